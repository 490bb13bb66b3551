#include "media/decode/frame_tags.h"

#include <libavutil/mastering_display_metadata.h>
#include <string.h>

/* Decoders overwrite the container's tags with the bitstream's, even where that has none. */
static void complete_colour(const AVCodecParameters *stated, AVFrame *frame)
{
    if (frame->colorspace == AVCOL_SPC_UNSPECIFIED || frame->colorspace == AVCOL_SPC_RESERVED ||
        (frame->colorspace == AVCOL_SPC_RGB && stated->color_space != AVCOL_SPC_UNSPECIFIED)) {
        frame->colorspace = stated->color_space;
    }
    if (frame->color_primaries == AVCOL_PRI_UNSPECIFIED ||
        frame->color_primaries == AVCOL_PRI_RESERVED0) {
        frame->color_primaries = stated->color_primaries;
    }
    if (frame->color_trc == AVCOL_TRC_UNSPECIFIED || frame->color_trc == AVCOL_TRC_RESERVED0) {
        frame->color_trc = stated->color_trc;
    }
    if (frame->color_range == AVCOL_RANGE_UNSPECIFIED) {
        frame->color_range = stated->color_range;
    }
}

static bool copy_side_data(const void *data, size_t size, AVFrame *frame,
                           enum AVFrameSideDataType type)
{
    if (data == NULL || av_frame_get_side_data(frame, type) != NULL) {
        return true;
    }
    AVFrameSideData *copy = av_frame_new_side_data(frame, type, size);
    if (copy != NULL) {
        memcpy(copy->data, data, size);
    }
    return copy != NULL;
}

/* The tone mapper keeps the peak, so the first frame is enough, and a later one can change it. */
static bool complete_peak(struct frame_tags *tags, const AVStream *stream, AVFrame *frame)
{
    if (tags->has_given_peak) {
        return true;
    }
    tags->has_given_peak = true;
    return copy_side_data(ffmpeg_stream_side_data(stream, AV_PKT_DATA_CONTENT_LIGHT_LEVEL),
                          sizeof(AVContentLightMetadata), frame,
                          AV_FRAME_DATA_CONTENT_LIGHT_LEVEL) &&
           copy_side_data(ffmpeg_stream_side_data(stream, AV_PKT_DATA_MASTERING_DISPLAY_METADATA),
                          sizeof(AVMasteringDisplayMetadata), frame,
                          AV_FRAME_DATA_MASTERING_DISPLAY_METADATA);
}

bool frame_tags_complete(struct frame_tags *tags, const struct input *input, AVFrame *frame)
{
    AVStream *stream = input->stream;
    frame->sample_aspect_ratio = av_guess_sample_aspect_ratio(input->container, stream, frame);
    complete_colour(stream->codecpar, frame);
    crop_frame(input->crop, frame);
    if (input->holds_images || stream->codecpar->codec_id == AV_CODEC_ID_MJPEG) {
        tags->orientation = (struct orientation){0};
    }
    if (!input->holds_images || input->is_for_libvips) { /* otherwise each packet has a survey */
        orientation_tag(frame, input->survey.orientation);
    }
    orientation_update(&tags->orientation, frame,
                       ffmpeg_stream_side_data(stream, AV_PKT_DATA_DISPLAYMATRIX));
    return orientation_store(tags->orientation, frame) && complete_peak(tags, stream, frame);
}
