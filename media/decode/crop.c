#include "media/decode/crop.h"

#include <libavutil/intreadwrite.h>
#include <limits.h>

static bool leaves_something(struct crop crop, int width, int height)
{
    return (int64_t)crop.left + crop.right < width && (int64_t)crop.top + crop.bottom < height;
}

#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(61, 10, 100)

struct crop crop_of_stream(AVFormatContext *container, AVStream *stream)
{
    (void)container;
    const uint32_t *edges = ffmpeg_stream_side_data(stream, AV_PKT_DATA_FRAME_CROPPING);
    if (edges == NULL) {
        return (struct crop){0};
    }
    return (struct crop){AV_RL32(edges), AV_RL32(edges + 1), AV_RL32(edges + 2),
                         AV_RL32(edges + 3)};
}

#else /* Before 7.1, FFmpeg does not read the crop, so Matroska's is looked up here. */

enum element {
    SEGMENT = 0x18538067,
    TRACKS = 0x1654AE6B,
    TRACK_ENTRY = 0xAE,
    VIDEO = 0xE0,
    CLUSTER = 0x1F43B675,
    CROP_BOTTOM = 0x54AA,
    CROP_TOP = 0x54BB,
    CROP_LEFT = 0x54CC,
    CROP_RIGHT = 0x54DD,
    DISPLAY_WIDTH = 0x54B0,
};

enum {
    MAX_ELEMENTS = 4096 /* before the first cluster */
};

struct track {
    struct crop crop;
    uint32_t display_width; /* 0 if it is not stated */
};

static uint64_t read_more(AVIOContext *io, uint64_t value, uint64_t bytes)
{
    for (uint64_t i = 0; i < FFMIN(bytes, sizeof value); i++) {
        value = value << CHAR_BIT | (uint64_t)avio_r8(io);
    }
    return value;
}

/* An EBML number has one more byte for each leading zero. An ID keeps the one that ends those. */
static uint64_t read_number(AVIOContext *io, bool is_id)
{
    unsigned first = (unsigned)avio_r8(io);
    int marker = av_log2(first);
    return read_more(io, is_id ? first : first & ~(1U << marker),
                     (uint64_t)(CHAR_BIT - 1 - marker));
}

static uint32_t *field_of(struct track *track, uint64_t id)
{
    switch (id) {
    case CROP_TOP:
        return &track->crop.top;
    case CROP_BOTTOM:
        return &track->crop.bottom;
    case CROP_LEFT:
        return &track->crop.left;
    case CROP_RIGHT:
        return &track->crop.right;
    case DISPLAY_WIDTH:
        return &track->display_width;
    default:
        return NULL;
    }
}

static struct track read_track(AVIOContext *io, int wanted)
{
    struct track track = {0};
    int index = -1;
    for (int i = 0; i < MAX_ELEMENTS && index <= wanted && !avio_feof(io); i++) {
        uint64_t id = read_number(io, true);
        uint64_t size = read_number(io, false);
        uint32_t *field = index == wanted ? field_of(&track, id) : NULL;
        bool is_entered = id == SEGMENT || id == TRACKS || id == TRACK_ENTRY || id == VIDEO;
        index += id == TRACK_ENTRY;
        if (field != NULL) {
            *field = (uint32_t)read_more(io, 0, size);
        } else if (id == CLUSTER ||
                   (!is_entered && (size > INT_MAX || avio_skip(io, (int)size) < 0))) {
            break;
        }
    }
    return track;
}

struct crop crop_of_stream(AVFormatContext *container, AVStream *stream)
{
    AVIOContext *io = container->pb;
    if (io == NULL || !(io->seekable & AVIO_SEEKABLE_NORMAL) ||
        !av_match_list(container->iformat->name, "matroska", ',')) {
        return (struct crop){0};
    }
    int64_t position = avio_tell(io);
    avio_seek(io, 0, SEEK_SET);
    struct track track = read_track(io, stream->index);
    avio_seek(io, position, SEEK_SET);

    /* FFmpeg has taken the display size for that of the whole frame. */
    struct crop crop = track.crop;
    int width = stream->codecpar->width;
    int height = stream->codecpar->height;
    if (track.display_width > 0 && leaves_something(crop, width, height)) {
        AVRational across = {width, width - (int)(crop.left + crop.right)};
        AVRational down = {height - (int)(crop.top + crop.bottom), height};
        stream->sample_aspect_ratio = av_mul_q(stream->sample_aspect_ratio, av_mul_q(across, down));
    }
    return crop;
}

#endif

void crop_frame(struct crop crop, AVFrame *frame)
{
    if (leaves_something(crop, frame->width, frame->height)) {
        frame->crop_top = crop.top;
        frame->crop_bottom = crop.bottom;
        frame->crop_left = crop.left;
        frame->crop_right = crop.right;
        av_frame_apply_cropping(frame, AV_FRAME_CROP_UNALIGNED);
    }
}
