/* An input's sound. The source's thread adds its packets as it meets them, and one other thread
 * decodes them by position. Packets are kept for some seconds after they have been played, so that
 * the player can go back that far without a seek. */
#ifndef MEDIA_TRACK_H
#define MEDIA_TRACK_H

#include <stdbool.h>

#include "base/clock.h"

#define TRACK_HISTORY (6 * SECOND)

enum {
    SOUND_RATE = 48000
};

/* One instant of sound. */
struct sample {
    int16_t left;
    int16_t right;
};

static inline int64_t samples_in(nanos time)
{
    return time / SECOND * SOUND_RATE + time % SECOND * SOUND_RATE / SECOND;
}

static inline nanos time_of_samples(int64_t count)
{
    return count / SOUND_RATE * SECOND + count % SOUND_RATE * SECOND / SOUND_RATE;
}

struct track;
struct AVPacket;
struct AVStream;

/* It has one holder. NULL if memory ran out. */
struct track *track_create(void);

/* The last release frees it. Both allow NULL. */
struct track *track_hold(struct track *track);
void track_release(struct track *track);

/* For the source. Only the first call of track_open() counts, and it returns false if FFmpeg cannot
 * decode the stream. `origin` is the timestamp, as a time, of position 0. */
bool track_open(struct track *track, const struct AVStream *stream);
void track_set_origin(struct track *track, nanos origin);
void track_add(struct track *track, const struct AVPacket *packet);
void track_flush(struct track *track);

/* Fills in `count` samples from `position`, which is in samples too. Where the track has nothing,
 * it gives silence. */
void track_read(struct track *track, int64_t position, struct sample *samples, int count);

/* Forgets what track_read() would, and decodes nothing. */
void track_pass(struct track *track, int64_t position);

#endif
