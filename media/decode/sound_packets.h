/* The audio packets between the demuxer's thread and the one that decodes them. They are numbered
 * as they come, and their timestamps may jump. Either thread may call these functions. */
#ifndef MEDIA_DECODE_SOUND_PACKETS_H
#define MEDIA_DECODE_SOUND_PACKETS_H

#include <pthread.h>

#include "media/ffmpeg.h"

struct sound_packet {
    AVPacket *packet;
    nanos time; /* if it has no timestamp, that of the one before, and then it has no length */
    nanos end;
    bool is_timed;
};

struct sound_packets {
    pthread_mutex_t lock;
    struct sound_packet *ring;
    int64_t capacity;
    int64_t first; /* the number of the oldest */
    int64_t end;   /* the number that the next will get */
    size_t bytes;
};

/* `packets` must be zeroed. */
void sound_packets_init(struct sound_packets *packets);
void sound_packets_free(struct sound_packets *packets);

/* Keeps a reference to the packet. If there are far too many, the oldest makes room. */
void sound_packets_add(struct sound_packets *packets, const AVPacket *packet, AVRational time_base);

void sound_packets_flush(struct sound_packets *packets);

/* Returns the number of the packet from which to decode in order to reach `time`, or -1 if none
 * holds that time. Of several that do, it takes the nearest to the number `near`. */
int64_t sound_packets_find(struct sound_packets *packets, nanos time, int64_t near);

/* Makes `packet` a reference to the one of that number. False if that is gone, or yet to come. */
bool sound_packets_get(struct sound_packets *packets, int64_t number, AVPacket *packet);

/* Frees the packets before that number that are more than `margin` away from `time`. */
void sound_packets_forget(struct sound_packets *packets, int64_t number, nanos time, nanos margin);

#endif
