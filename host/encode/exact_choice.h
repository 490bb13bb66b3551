/* Decides which passes are exact frames of `motion`, and makes them. One is used where it makes the
 * picture exact sooner than `tiles` would, and the pass has the time. */
#ifndef HOST_ENCODE_EXACT_CHOICE_H
#define HOST_ENCODE_EXACT_CHOICE_H

#include "host/encode/motion/exact_pass.h"

struct exact_choice {
    struct exact_pass *pass; /* NULL if the board has no exact frames */
    struct encoder *motion;
    struct encoder *tiles; /* of its own, only to ask how long it would take */
    bool is_first;         /* this pass begins a stream, on a board that has a clock */
    bool is_running;       /* the last pass was an exact frame */
    double load;           /* the share of the link's time that the run has lately taken */
    nanos board_debt; /* what that run has taken of the board's time, beyond its frames' periods */
    int rest;         /* passes until it is tried again */
    int last_rest;
};

struct exact_occasion {
    bool is_finishing; /* the picture stays, and may become exact over several passes */
    bool is_stale;     /* `tiles` has drawn since the reference frame was shown */
};

/* `motion` stays the caller's. False if memory ran out; call exact_choice_free() even then. */
bool exact_choice_start(struct exact_choice *choice, const struct board_info *board,
                        struct encoder *motion);

void exact_choice_free(struct exact_choice *choice);

/* False if the pass is left to another codec. The job is fresh if it would be so to `motion`. */
bool exact_choice_encode(struct exact_choice *choice, const struct encode_job *job,
                         struct exact_occasion occasion);

#endif
