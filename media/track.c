#include "media/track.h"

#include <libswresample/swresample.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "media/decode/sound_packets.h"

enum {
    /* Timestamps are rounded and may jitter. Within this, one frame follows the other directly. */
    MAX_SLIP = SOUND_RATE / 50,
    MAX_RUN_UP = SOUND_RATE, /* so far, it decodes on towards a position rather than jump */
};

struct track {
    atomic_int holders;
    struct sound_packets packets;
    _Atomic nanos origin;
    AVRational time_base;
    AVCodecContext *codec;
    atomic_bool is_open; /* the two above are set */

    /* These belong to the reader. */
    SwrContext *resampler;
    AVPacket *packet;
    AVFrame *decoded;
    AVFrame *converted; /* the samples from `start` to `end` */
    int64_t next_packet;
    bool has_position; /* the three below hold */
    int64_t gap_start; /* from here to `start`, the track has no sound */
    int64_t start;
    int64_t end;
};

struct track *track_create(void)
{
    struct track *track = calloc(1, sizeof *track);
    if (track != NULL) {
        track->holders = 1;
        sound_packets_init(&track->packets);
    }
    return track;
}

struct track *track_hold(struct track *track)
{
    if (track != NULL) {
        track->holders++;
    }
    return track;
}

void track_release(struct track *track)
{
    if (track == NULL || --track->holders > 0) {
        return;
    }
    sound_packets_free(&track->packets);
    avcodec_free_context(&track->codec);
    swr_free(&track->resampler);
    av_packet_free(&track->packet);
    av_frame_free(&track->decoded);
    av_frame_free(&track->converted);
    free(track);
}

bool track_open(struct track *track, const AVStream *stream)
{
    const AVCodec *implementation = avcodec_find_decoder(stream->codecpar->codec_id);
    if (track->codec != NULL || implementation == NULL) {
        return track->is_open;
    }
    track->codec = avcodec_alloc_context3(implementation);
    if (track->codec == NULL || avcodec_parameters_to_context(track->codec, stream->codecpar) < 0) {
        return false;
    }
    track->time_base = track->codec->pkt_timebase = stream->time_base;
    track->resampler = swr_alloc();
    track->packet = av_packet_alloc();
    track->decoded = av_frame_alloc();
    track->converted = av_frame_alloc();
    track->is_open = track->resampler != NULL && track->packet != NULL && track->decoded != NULL &&
                     track->converted != NULL && avcodec_open2(track->codec, NULL, NULL) == 0;
    return track->is_open;
}

void track_set_origin(struct track *track, nanos origin)
{
    track->origin = origin;
}

void track_add(struct track *track, const AVPacket *packet)
{
    if (track->is_open && packet->size > 0) {
        sound_packets_add(&track->packets, packet, track->time_base);
    }
}

void track_flush(struct track *track)
{
    sound_packets_flush(&track->packets);
}

/* A file may give only the number of its channels. */
static void set_layouts(AVFrame *decoded, AVFrame *converted)
{
#if LIBAVUTIL_VERSION_INT >= AV_VERSION_INT(57, 28, 100)
    if (decoded->ch_layout.order == AV_CHANNEL_ORDER_UNSPEC) {
        av_channel_layout_default(&decoded->ch_layout, decoded->ch_layout.nb_channels);
    }
    av_channel_layout_from_mask(&converted->ch_layout, AV_CH_LAYOUT_STEREO);
#else
    if (decoded->channel_layout == 0) {
        decoded->channel_layout = (uint64_t)av_get_default_channel_layout(decoded->channels);
    }
    converted->channel_layout = AV_CH_LAYOUT_STEREO;
#endif
}

static bool convert(struct track *track)
{
    AVFrame *converted = track->converted;
    av_frame_unref(converted);
    converted->format = AV_SAMPLE_FMT_S16;
    converted->sample_rate = SOUND_RATE;
    set_layouts(track->decoded, converted);
    if (swr_convert_frame(track->resampler, converted, track->decoded) == 0) {
        return true;
    }
    swr_close(track->resampler); /* the format has changed, as broadcasts do between programmes */
    return swr_convert_frame(track->resampler, converted, track->decoded) == 0;
}

static bool receive_frame(struct track *track)
{
    while (avcodec_receive_frame(track->codec, track->decoded) != 0) {
        if (!sound_packets_get(&track->packets, track->next_packet, track->packet)) {
            return false;
        }
        track->next_packet++;
        avcodec_send_packet(track->codec, track->packet); /* a damaged one leaves a gap */
        av_packet_unref(track->packet);
    }
    return true;
}

/* Returns false if the packets have run out. */
static bool decode_next(struct track *track)
{
    if (!receive_frame(track)) {
        return false;
    }
    int64_t start = track->end;
    if (track->decoded->pts != AV_NOPTS_VALUE) {
        int64_t stated =
            samples_in(ffmpeg_to_nanos(track->decoded->pts, track->time_base) - track->origin);
        if (!track->has_position || llabs(stated - start) > MAX_SLIP) {
            start = stated;
        }
        track->has_position = true;
    }
    track->gap_start = FFMIN(track->end, start);
    track->start = start;
    track->end = start + (convert(track) ? track->converted->nb_samples : 0);
    return true;
}

static bool find_packet(struct track *track, int64_t position)
{
    int64_t number = sound_packets_find(&track->packets, track->origin + time_of_samples(position),
                                        track->next_packet);
    if (number < 0) {
        return false;
    }
    track->next_packet = number;
    track->has_position = false;
    track->end = position;
    return true;
}

static bool is_at_hand(const struct track *track, int64_t position)
{
    return track->has_position && position >= track->gap_start && position < track->end;
}

static bool is_coming(const struct track *track, int64_t position)
{
    return track->has_position && position >= track->end && position < track->end + MAX_RUN_UP;
}

static bool decode_up_to(struct track *track, int64_t position)
{
    while (is_coming(track, position) && decode_next(track)) {
    }
    return is_at_hand(track, position);
}

static bool jump_to(struct track *track, int64_t position)
{
    if (!find_packet(track, position)) {
        return false;
    }
    avcodec_flush_buffers(track->codec);
    swr_close(track->resampler);
    while (!track->has_position && decode_next(track)) {
    }
    return decode_up_to(track, position);
}

static void forget_history(struct track *track, int64_t position)
{
    sound_packets_forget(&track->packets, track->next_packet,
                         track->origin + time_of_samples(position), TRACK_HISTORY);
}

void track_read(struct track *track, int64_t position, struct sample *samples, int count)
{
    memset(samples, 0, (size_t)count * sizeof *samples);
    if (!track->is_open || !(decode_up_to(track, position) || jump_to(track, position))) {
        return;
    }
    const int64_t end = position + count;
    for (int64_t next = position; next < end && decode_up_to(track, next); next = track->end) {
        int64_t from = FFMAX(next, track->start);
        int64_t length = FFMIN(end, track->end) - from;
        if (length > 0) {
            const struct sample *decoded = (const struct sample *)track->converted->data[0];
            memcpy(samples + (from - position), decoded + (from - track->start),
                   (size_t)length * sizeof *samples);
        }
    }
    forget_history(track, position);
}

void track_pass(struct track *track, int64_t position)
{
    if (track->is_open && find_packet(track, position)) {
        forget_history(track, position);
    }
}
