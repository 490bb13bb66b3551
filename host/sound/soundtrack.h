/* Which sound belongs to each moment of the feed's time. It learns that from the frames, so the
 * sound follows them through loops, items and jumps in the timestamps. Any thread may call these
 * functions. */
#ifndef HOST_SOUND_SOUNDTRACK_H
#define HOST_SOUND_SOUNDTRACK_H

#include <pthread.h>

#include "media/track.h"

enum {
    SOUNDTRACK_SEGMENTS = 128
};

/* It lasts until the next one starts. Both numbers are in samples. */
struct segment {
    int64_t start;
    int64_t offset;      /* from the feed's time to the position in the track */
    struct track *track; /* NULL for silence */
};

struct soundtrack {
    pthread_mutex_t lock;
    struct segment segments[SOUNDTRACK_SEGMENTS];
    int count;
};

void soundtrack_init(struct soundtrack *soundtrack);
void soundtrack_free(struct soundtrack *soundtrack);

/* Says that the track's `position` is due at `time`. Times must not go back. It holds the track for
 * as long as it needs it. */
void soundtrack_add(struct soundtrack *soundtrack, nanos time, struct track *track, nanos position);

void soundtrack_clear(struct soundtrack *soundtrack);

/* As track_read() and track_pass(), but by the feed's time in samples. */
void soundtrack_read(struct soundtrack *soundtrack, int64_t start, struct sample *samples,
                     int count);
void soundtrack_pass(struct soundtrack *soundtrack, int64_t start);

#endif
