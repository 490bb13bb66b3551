#include "media/decode/sound_tap.h"

#include <libavutil/bprint.h>
#include <stdlib.h>

#include "media/track.h"

#define SOUND_LEAD (500 * MILLISECOND)
#define MAX_GAP    SECOND

char *sound_tap_decoders(void)
{
    AVBPrint names;
    av_bprint_init(&names, 0, AV_BPRINT_SIZE_UNLIMITED);
    void *iterator = NULL;
    for (const AVCodec *codec; (codec = av_codec_iterate(&iterator)) != NULL;) {
        if (codec->type == AVMEDIA_TYPE_AUDIO && av_codec_is_decoder(codec)) {
            av_bprintf(&names, "%s,", codec->name);
        }
    }
    char *text = NULL;
    av_bprint_finalize(&names, &text);
    return text;
}

void sound_tap_open(struct sound_tap *tap, const struct sound_options *options,
                    AVFormatContext *container, const AVStream *video)
{
    tap->options = options;
    tap->stream = NULL;
    int related = video != NULL ? video->index : -1;
    int index = options->is_wanted
                    ? av_find_best_stream(container, AVMEDIA_TYPE_AUDIO, -1, related, NULL, 0)
                    : -1;
    if (index >= 0) {
        tap->stream = container->streams[index];
        tap->lacks_decoder = options->track != NULL && !track_open(options->track, tap->stream);
        sound_tap_flush(tap);
    }
}

/* A radio station may start its timestamps anew with each song. */
static void close_gap(struct sound_tap *tap, AVPacket *packet)
{
    AVRational time_base = tap->stream->time_base;
    int64_t expected = av_rescale_q(tap->end, NANOSECONDS, time_base);
    if (packet->pts == AV_NOPTS_VALUE) {
        packet->pts = expected;
        return;
    }
    int64_t gap = av_sat_sub64(av_sat_add64(packet->pts, tap->shift), expected);
    if (llabs(ffmpeg_to_nanos(gap, time_base)) > MAX_GAP) {
        tap->shift = av_sat_sub64(expected, packet->pts);
    }
    packet->pts = av_sat_add64(packet->pts, tap->shift);
}

void sound_tap_offer(struct sound_tap *tap, AVPacket *packet)
{
    if (tap->stream == NULL || packet->stream_index != tap->stream->index) {
        return;
    }
    if (tap->is_song && tap->has_end) {
        close_gap(tap, packet);
    }
    if (packet->pts != AV_NOPTS_VALUE) {
        tap->end =
            ffmpeg_to_nanos(av_sat_add64(packet->pts, packet->duration), tap->stream->time_base);
        tap->has_end = true;
    }
    if (tap->options->track != NULL) {
        track_add(tap->options->track, packet);
    }
}

void sound_tap_flush(struct sound_tap *tap)
{
    tap->has_end = false;
    tap->shift = 0;
    if (tap->stream != NULL && tap->options->track != NULL) {
        track_flush(tap->options->track);
    }
}

bool sound_tap_is_behind(const struct sound_tap *tap, nanos timestamp)
{
    return tap->stream != NULL &&
           (!tap->has_end ||
            tap->end < timestamp + SOUND_LEAD + max_nanos(-tap->options->delay, 0));
}

void sound_tap_set_origin(const struct sound_tap *tap, nanos timestamp)
{
    if (tap->stream != NULL && tap->options->track != NULL) {
        track_set_origin(tap->options->track, timestamp);
    }
}
