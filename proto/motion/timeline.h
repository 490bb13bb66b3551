/* Which frame each store holds, and so which stores a new frame is predicted from and goes into.
 * The stream gives only the frame's time, and the rest follows by rule. A time counts frames from
 * the one that the present pass shows: that is at 0, and frames that are still hidden are above. */
#ifndef PROTO_MOTION_TIMELINE_H
#define PROTO_MOTION_TIMELINE_H

#include "proto/motion/format.h"

enum {
    TIME_BITS = 5,
    MAX_TIME = (1 << TIME_BITS) - 1,
    MAX_ADVANCE = MAX_TIME + 1, /* puts every store in the past */
    NO_STORE = -1,

    /* Frames of one layer have much the same statistics. 0 has those with no future reference, and
     * the others have B-frames whose references are ever closer together. */
    LAYERS = 4,
};

struct timeline {
    int stores;
    int8_t times[MAX_STORES];
    uint8_t latest_first[MAX_STORES]; /* the stores, in the order that they were last written */
    uint8_t anchor_distance;          /* of the last frame of layer 0, from its first reference */
};

/* All that follows from a frame's time. */
struct frame_place {
    int time;
    int target; /* the store that it goes into */
    int layer;
    int ref_count;
    int refs[MAX_REFS];      /* stores */
    int distances[MAX_REFS]; /* its time less theirs; negative for a future one */
    int parent;              /* the store of the reference that was decoded last */
};

/* Store 0 has the frame at time 0, and the others have none. */
void timeline_start(struct timeline *timeline, int stores);

/* Begins a pass that shows the frame so many after the last, from 0 to MAX_ADVANCE. */
void timeline_advance(struct timeline *timeline, int frames);

/* The store with the frame of that time, or NO_STORE. */
int timeline_find(const struct timeline *timeline, int time);

/* The time that costs least to code: it halves the first gap between stored frames. */
int timeline_expected(const struct timeline *timeline);

/* Changes nothing. `max_refs` is 1 or 2. */
struct frame_place timeline_place(const struct timeline *timeline, int time, int max_refs);

/* Notes that the frame is in its store. It takes the place of any other of the same time. */
void timeline_add(struct timeline *timeline, const struct frame_place *place);

/* A vector into reference `from`, made into one for the other reference at the same speed. */
struct mv mv_for_other_ref(const struct frame_place *place, int from, int x, int y);

#endif
