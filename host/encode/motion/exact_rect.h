/* Turns one rectangle of an exact frame into binary decisions: the mirror of
 * proto/motion/exact_decoder.c. */
#ifndef HOST_ENCODE_MOTION_EXACT_RECT_H
#define HOST_ENCODE_MOTION_EXACT_RECT_H

#include "proto/motion/exact_model.h"

enum {
    /* A sample has a flag, a side and a unary code at most. Those of one more cover the header. */
    EXACT_MAX_DECISIONS =
        (RECT_PIXELS + 1) * EXACT_CHANNELS * (2 + EXACT_MAX_MAGNITUDE) + RECT_PIXELS * MATCH_NONE,
};

struct decision {
    uint16_t p_zero;
    bool bit;
};

struct coded_rect {
    enum exact_mode mode;
    struct exact_state state; /* after it */
    double bits;
    int predicted_pixels;
    int steps; /* the sum of its residuals' magnitudes */
    int count;
    struct decision decisions[EXACT_MAX_DECISIONS];
};

/* Codes the rectangle that `place` is aimed at, and puts it into the current frame. The state is
 * left as it was. `exact` is the whole picture; a copied or skipped rectangle takes no heed of it.
 */
void exact_code_rect(const struct exact_walk *place, enum exact_mode mode, struct mv mv,
                     const uint16_t *exact, struct coded_rect *coded);

#endif
