#include "media/decode/length_check.h"

#include <libavutil/opt.h>

#include "media/decode/gif.h"

#define LENGTH_TOLERANCE (500 * MILLISECOND)

enum {
    MAX_TRAILER_BYTES = 256, /* bytes that may follow the last frame, such as a comment */
};

void length_check_init(struct length_check *check, const AVFormatContext *container,
                       const AVStream *video)
{
    *check = (struct length_check){0};
    if (container->duration_estimation_method == AVFMT_DURATION_FROM_BITRATE) {
        return;
    }
    if (video->duration > 0) {
        check->length = ffmpeg_to_nanos(video->duration, video->time_base);
        return;
    }
    check->length = ffmpeg_to_nanos(FFMAX(container->duration, 0), AV_TIME_BASE_Q);
}

/* Some formats state when they end rather than how long they last. */
static void subtract_start(struct length_check *check, const AVFormatContext *container,
                           nanos start)
{
    if (av_match_list(container->iformat->name, "matroska,nut", ',') && start > 0 &&
        start < check->length) {
        check->length -= start;
    }
}

void length_check_add_packet(struct length_check *check, const AVFormatContext *container,
                             const AVPacket *packet)
{
    AVRational time_base = container->streams[packet->stream_index]->time_base;
    int64_t timestamp = packet->pts != AV_NOPTS_VALUE ? packet->pts : packet->dts;
    check->last_byte = packet->pos >= 0 ? packet->pos + packet->size : INT64_MAX;
    if (timestamp == AV_NOPTS_VALUE) {
        return;
    }
    nanos start = ffmpeg_to_nanos(timestamp, time_base);
    nanos end = start + ffmpeg_to_nanos(packet->duration, time_base);
    if (check->has_packets) {
        check->max_step = max_nanos(check->max_step, end - check->max_end);
    } else {
        subtract_start(check, container, start);
    }
    check->max_end = max_nanos(check->max_end, end);
    check->has_packets = true;
}

/* A transport stream states no length, but is made of packets of one size. */
static bool ends_in_mid_packet(AVFormatContext *container)
{
    int64_t packet_size = 0;
    if (container->pb == NULL ||
        av_opt_get_int(container, "ts_packetsize", AV_OPT_SEARCH_CHILDREN, &packet_size) < 0) {
        return false;
    }
    return packet_size > 0 && avio_size(container->pb) % packet_size > 0;
}

bool length_check_is_truncated(const struct length_check *check, AVFormatContext *container)
{
    if (container->iformat->flags & AVFMT_TS_DISCONT) {
        return ends_in_mid_packet(container);
    }
    if (container->pb != NULL && av_match_name(container->iformat->name, "gif")) {
        return gif_is_truncated(container->pb);
    }
    /* This demuxer silently drops a truncated frame, which leaves bytes after the last packet. */
    if (container->pb != NULL && av_match_name(container->iformat->name, "yuv4mpegpipe")) {
        return avio_tell(container->pb) - MAX_TRAILER_BYTES > check->last_byte;
    }
    /* The last packet may not say how long it lasts. */
    return check->has_packets &&
           check->max_end + check->max_step + LENGTH_TOLERANCE < check->length;
}
