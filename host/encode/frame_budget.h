/* How long a pass of an encoder may take. */
#ifndef HOST_ENCODE_FRAME_BUDGET_H
#define HOST_ENCODE_FRAME_BUDGET_H

#include "base/clock.h"

/* Frames are promised within 100 ms. The rest is for the last packet's drawing, and for errors in
 * predicting the link. */
#define MAX_BACKLOG (80 * MILLISECOND)

/* A board with no clock draws a frame as it arrives, so frames look steady if their passes end at
 * steady times. A pass may end this much before or after its beat. */
#define BEAT_SWING (6 * MILLISECOND)

enum {
    MIN_PASS_BYTES = 60 /* with less, a pass is mostly framing */
};

/* The VBV bounds, as times: how long a pass may keep link and board busy. min <= target <= max. */
struct frame_budget {
    nanos min;    /* with less, the link would stand idle */
    nanos target; /* what can be kept up */
    nanos max;    /* with more, the frame would be late; for scene cuts */
    nanos span;   /* as `max`, but until the last pixel is drawn, for an encoder that can tell */
    nanos period; /* of the source's frames */
    nanos hold;   /* how long this picture is expected to stay, if it has already been drawn once */

    /* These are 0 unless the board has a clock, and the pass will wait in its queue. */
    nanos buffer;       /* the most by which the link may ever run ahead of the panel */
    nanos decode_ahead; /* for how long before it is due the board can work on a `motion` pass */
};

/* On a board with no clock, the longest pass that ends on its beat. */
static inline nanos beat_limit(const struct frame_budget *budget)
{
    return min_nanos(budget->min + 2 * BEAT_SWING, budget->max);
}

/* For a frame's first pass, if the link is busy for `backlog` beyond the time that it is due. */
struct frame_budget frame_budget_for(nanos period, nanos backlog, double byte_time);

#endif
