/* Which frames each pass will carry, as far as the lookahead reaches. An anchor is predicted from
 * the past alone. The frames between two anchors are a group of B-frames, coded by halving. */
#ifndef HOST_ENCODE_MOTION_SCHEDULE_H
#define HOST_ENCODE_MOTION_SCHEDULE_H

#include "host/encode/motion/lookahead.h"
#include "proto/motion/timeline.h"

struct planned_frame {
    int time;
    int pass; /* the time of the frame that its pass shows */
    int layer;
    const struct inter_costs *costs;
    const float *ref_errors[MAX_REFS]; /* the references' coded_errors; NULL where it has none */

    /* From the macroblock tree: for each b8, in how many frames its error will be seen. */
    float *b8_weights;
};

struct schedule {
    int count;
    bool reaches_end; /* of the input */
    int passes;       /* that are whole with the first `grouped` frames */
    int grouped;      /* the frames after so many are only there to be looked at, as a chain */
    struct planned_frame frames[LOOKAHEAD_FRAMES]; /* in coding order */
};

void schedule_lay_out(struct schedule *schedule, const struct motion_format *format,
                      struct arena *scratch);

struct group_limits {
    int max_size;      /* 1 plans no new hidden frames */
    bool grows_slowly; /* to at most twice the last, so that no pass has many frames to decode */
};

/* `timeline` is the board's, once it has advanced for this pass. If `recodes`, the frame of time 0
 * is coded even if the board holds it. */
void schedule_make(struct schedule *schedule, struct lookahead *lookahead,
                   const struct timeline *timeline, struct group_limits limits, bool recodes);

#endif
