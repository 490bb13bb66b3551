/* Measures judder. A frame's offset is the time from when it is due until its drawing ends, and the
 * beat is the median offset of a playback, so a steady delay is no judder. */
#ifndef HOST_PLAY_JUDDER_H
#define HOST_PLAY_JUDDER_H

#include "host/play/frame_tracker.h"

#define BEAT_TOLERANCE (10 * MILLISECOND)

enum {
    JUDDER_BINS = 1 << 16
};

/* A histogram of offsets, so that endless play takes no more memory. Starts zeroed. */
struct judder {
    int64_t frames_drawn;
    int64_t frames_dropped;
    uint32_t bins[JUDDER_BINS];
};

/* A frame that the panel showed already, and that needed no drawing, does not count. */
void judder_add(struct judder *judder, const struct outcome *outcome);

/* The median offset, to 0.1 ms; 0 if nothing was drawn. */
nanos judder_beat(const struct judder *judder);

/* The share of the frames that were drawn within BEAT_TOLERANCE of the beat. A dropped frame has
 * missed its beat. 1 if no frame counts. */
double judder_on_beat(const struct judder *judder, nanos beat);

#endif
