/* What motion search and mode decision share while they decide one macroblock. Each minimises
 * distortion + lambda x bits, where distortion is squared RGB error, and the board's time is priced
 * in bits too. */
#ifndef HOST_ENCODE_MOTION_SEARCH_H
#define HOST_ENCODE_MOTION_SEARCH_H

#include "host/encode/motion/me_cost.h"
#include "host/encode/motion/target.h"
#include "host/encode/motion/tokens.h"
#include "proto/messages.h"
#include "proto/motion/stream.h"

struct search {
    struct motion_stream *stream; /* as the decoder's will be */
    struct motion_state *state;   /* the stream's */
    uint8_t *frame;               /* its store for this frame */
    const fine_sample *target;
    const struct mv *hints[MAX_REFS]; /* how the source itself moves, by b8; or NULL */
    struct me_ref refs[MAX_REFS];
    float work_bits[MOTION_WORK_KINDS];
    int motion_tries;

    float lambda;
    int qp;
    struct token_buffer tokens;
};

static inline float work_bits(const struct search *search, enum work work, int amount)
{
    return search->work_bits[work - WORK_MOTION] * (float)amount;
}

/* What a squared error in that plane is in RGB. */
static inline float plane_weight(int plane)
{
    return plane == PLANE_Y ? 3.0F : plane == PLANE_U ? 2.0F : 8.0F / 3;
}

/* Writes the plane's tokens, and its part of the state and of the frame, which holds the inter
 * prediction. Returns its cost. */
float mode_decision(struct search *search, int plane, struct block mb);

#endif
