/* Rate control for a low delay: how long a frame may take, and the QP that gives that. It keeps the
 * picture as even as the link's short queue allows, which also empties that queue before a cut. */
#ifndef HOST_ENCODE_MOTION_RATE_CONTROL_H
#define HOST_ENCODE_MOTION_RATE_CONTROL_H

#include "host/encode/motion/schedule.h"
#include "host/encode/motion/search.h"

/* One try at a frame. */
struct attempt {
    float float_qp;
    double duration; /* for which it keeps the link or the board busy; 0 if there is none */
    double span;     /* until its last pixel is drawn */
};

struct rate_control {
    float float_qp;             /* to try next; after a frame, what it was sent with */
    double time_per_complexity; /* of recent frames; 0 before the first */
    double tail;                /* by how much a frame's span exceeds its duration */
    double mean_share;

    /* The rest is for one frame. */
    struct motion_format format;
    const struct schedule *schedule;
    float *mb_weights;
    struct frame_budget budget;
    float *errors; /* of each b8, against the board's reference frame */
    double target_duration;
    int attempts;
    struct attempt too_long;
    struct attempt too_short;
};

void rc_lay_out(struct rate_control *rc, const struct motion_format *format, struct arena *scratch);

void rc_start(struct rate_control *rc);

/* Begins the schedule's first frame, for which the search has its target and references. */
void rc_plan_frame(struct rate_control *rc, const struct schedule *schedule,
                   const struct search *search, const struct frame_budget *budget);

/* True if that try is to be sent. After a few, one always is. */
bool rc_accepts(struct rate_control *rc, double duration, double span);

#endif
