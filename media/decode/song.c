#include "media/decode/song.h"

#include <string.h>

#include "base/count.h"

#define FRAME_TIME (100 * MILLISECOND)
#define PREROLL    (300 * MILLISECOND)

enum {
    NOTE_ZOOM = 16 /* so that it is scaled down for any panel, and stays sharp */
};

static AVFrame *draw_note(void)
{
    /* clang-format off */
    static const char rows[][sizeof "................"] = {
        "................",
        "................",
        "................",
        "......#######...",
        "......#######...",
        "......#.....#...",
        "......#.....#...",
        "......#.....#...",
        "......#.....#...",
        "....###...###...",
        "...####..####...",
        "...####..####...",
        "....##....##....",
        "................",
        "................",
        "................",
    };
    /* clang-format on */

    AVFrame *frame = av_frame_alloc();
    if (frame == NULL) {
        return NULL;
    }
    frame->format = AV_PIX_FMT_GRAY8;
    frame->color_range = AVCOL_RANGE_JPEG;
    frame->width = frame->height = (int)COUNT_OF(rows) * NOTE_ZOOM;
    if (av_frame_get_buffer(frame, 0) < 0) {
        av_frame_free(&frame);
        return NULL;
    }
    for (int y = 0; y < frame->height; y++) {
        uint8_t *row = frame->data[0] + (ptrdiff_t)y * frame->linesize[0];
        for (int x = 0; x < frame->width; x++) {
            row[x] = rows[y / NOTE_ZOOM][x / NOTE_ZOOM] == '#' ? UINT8_MAX : 0;
        }
    }
    return frame;
}

bool song_open(struct song *song, struct input *input, const AVFrame *cover, struct error *error)
{
    const AVStream *stream = input->sound.stream;
    song->picture = cover != NULL ? av_frame_clone(cover) : draw_note();
    song->packet = av_packet_alloc();
    if (stream->start_time != AV_NOPTS_VALUE) {
        song->origin = ffmpeg_to_nanos(stream->start_time, stream->time_base);
    }
    input->sound.is_song = true;
    sound_tap_set_origin(&input->sound, song->origin);
    length_check_init(&input->length_check, input->container, stream);
    return (song->picture != NULL && song->packet != NULL) || fail_no_memory(error);
}

enum source_status song_next(struct song *song, struct input *input, struct timed_frame *timed,
                             struct error *error)
{
    const struct sound_tap *sound = &input->sound;
    while (song->end_code == 0 && sound_tap_is_behind(sound, song->origin + song->position)) {
        song->end_code = input_read(input, song->packet);
        av_packet_unref(song->packet);
    }
    nanos time_left = sound->has_end ? sound->end - song->origin - song->position : 0;
    if (time_left < PTS_TOLERANCE) {
        return input_end_status(input, song->end_code, error);
    }
    av_frame_unref(timed->frame);
    if (av_frame_ref(timed->frame, song->picture) < 0) {
        fail_no_memory(error);
        return SOURCE_FAILED;
    }
    timed->pts = song->position;
    timed->duration = min_nanos(time_left, FRAME_TIME);
    song->position += timed->duration;
    return SOURCE_READY;
}

bool song_seek(struct song *song, struct input *input, nanos position, struct error *error)
{
    nanos length = input->length_check.length;
    song->end_code = 0;
    song->position = min_nanos(position, length - FRAME_TIME);
    if (song->position > PREROLL && input_seek(input, 0, song->origin + song->position - PREROLL)) {
        return true;
    }
    song->position = 0;
    if (!input_rewind(input, error)) {
        return false;
    }
    input->length_check.length = length;
    return true;
}

void song_close(struct song *song)
{
    av_frame_free(&song->picture);
    av_packet_free(&song->packet);
}
