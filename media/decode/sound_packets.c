#include "media/decode/sound_packets.h"

#include <stdlib.h>

#define MAX_PACKET_TIME SECOND              /* a longer step to the next timestamp is a gap */
#define PREROLL         (100 * MILLISECOND) /* for a decoder to settle; Opus needs 80 ms */

enum {
    MAX_BYTES = 64 * 1024 * 1024, /* all the sound comes at once while a video has no frames */
    PACKET_OVERHEAD = 512,
    FIRST_CAPACITY = 256,
};

static struct sound_packet *at(const struct sound_packets *packets, int64_t number)
{
    return &packets->ring[number % packets->capacity];
}

static bool has(const struct sound_packets *packets, int64_t number)
{
    return number >= packets->first && number < packets->end;
}

static void free_oldest(struct sound_packets *packets)
{
    struct sound_packet *oldest = at(packets, packets->first++);
    packets->bytes -= (size_t)oldest->packet->size + PACKET_OVERHEAD;
    av_packet_free(&oldest->packet);
}

void sound_packets_init(struct sound_packets *packets)
{
    pthread_mutex_init(&packets->lock, NULL);
}

void sound_packets_flush(struct sound_packets *packets)
{
    pthread_mutex_lock(&packets->lock);
    while (packets->first < packets->end) {
        free_oldest(packets);
    }
    packets->first = ++packets->end; /* so that a reader who has had them all notices too */
    pthread_mutex_unlock(&packets->lock);
}

void sound_packets_free(struct sound_packets *packets)
{
    sound_packets_flush(packets);
    free(packets->ring);
    pthread_mutex_destroy(&packets->lock);
}

static bool make_room(struct sound_packets *packets)
{
    while (packets->bytes > MAX_BYTES) {
        free_oldest(packets);
    }
    if (packets->end - packets->first < packets->capacity) {
        return true;
    }
    int64_t capacity = FFMAX(2 * packets->capacity, FIRST_CAPACITY);
    struct sound_packet *ring = calloc((size_t)capacity, sizeof *ring);
    if (ring == NULL) {
        return false;
    }
    for (int64_t number = packets->first; packets->capacity > 0 && number < packets->end;
         number++) {
        ring[number % capacity] = *at(packets, number);
    }
    free(packets->ring);
    packets->ring = ring;
    packets->capacity = capacity;
    return true;
}

/* Durations are often rounded or missing, so the last packet with a timestamp is made to last until
 * the next. */
static void extend_last(struct sound_packets *packets, nanos time)
{
    int64_t number = packets->end - 1;
    while (has(packets, number) && !at(packets, number)->is_timed) {
        number--;
    }
    if (has(packets, number) && time - at(packets, number)->time < MAX_PACKET_TIME) {
        at(packets, number)->end = max_nanos(at(packets, number)->end, time);
    }
}

void sound_packets_add(struct sound_packets *packets, const AVPacket *packet, AVRational time_base)
{
    struct sound_packet entry = {.packet = av_packet_clone(packet),
                                 .is_timed = packet->pts != AV_NOPTS_VALUE};
    pthread_mutex_lock(&packets->lock);
    if (entry.packet == NULL || !make_room(packets)) {
        av_packet_free(&entry.packet);
    } else {
        if (entry.is_timed) {
            entry.time = ffmpeg_to_nanos(packet->pts, time_base);
            entry.end = entry.time + ffmpeg_to_nanos(packet->duration, time_base);
            extend_last(packets, entry.time);
        } else if (has(packets, packets->end - 1)) {
            entry.time = entry.end = at(packets, packets->end - 1)->time;
        }
        *at(packets, packets->end++) = entry;
        packets->bytes += (size_t)packet->size + PACKET_OVERHEAD;
    }
    pthread_mutex_unlock(&packets->lock);
}

static bool holds(const struct sound_packets *packets, int64_t number, nanos time)
{
    return has(packets, number) && at(packets, number)->time <= time &&
           time < at(packets, number)->end;
}

static int64_t step_back(const struct sound_packets *packets, int64_t number)
{
    nanos time = at(packets, number)->time;
    while (has(packets, number - 1) && at(packets, number)->time > time - PREROLL &&
           at(packets, number - 1)->time <= at(packets, number)->time &&
           at(packets, number - 1)->time > time - MAX_PACKET_TIME) {
        number--;
    }
    return number;
}

int64_t sound_packets_find(struct sound_packets *packets, nanos time, int64_t near)
{
    int64_t found = -1;
    pthread_mutex_lock(&packets->lock);
    int64_t later = av_clip64(near, packets->first, packets->end);
    int64_t earlier = later - 1;
    for (; found < 0 && (has(packets, earlier) || has(packets, later)); earlier--, later++) {
        if (holds(packets, later, time)) {
            found = step_back(packets, later);
        } else if (holds(packets, earlier, time)) {
            found = step_back(packets, earlier);
        }
    }
    pthread_mutex_unlock(&packets->lock);
    return found;
}

bool sound_packets_get(struct sound_packets *packets, int64_t number, AVPacket *packet)
{
    pthread_mutex_lock(&packets->lock);
    bool ok = has(packets, number) && av_packet_ref(packet, at(packets, number)->packet) == 0;
    pthread_mutex_unlock(&packets->lock);
    return ok;
}

void sound_packets_forget(struct sound_packets *packets, int64_t number, nanos time, nanos margin)
{
    pthread_mutex_lock(&packets->lock);
    while (packets->first < FFMIN(number, packets->end) &&
           llabs(at(packets, packets->first)->time - time) > margin) {
        free_oldest(packets);
    }
    pthread_mutex_unlock(&packets->lock);
}
