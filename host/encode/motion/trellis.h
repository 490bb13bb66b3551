/* Rate-distortion optimised quantisation: a Viterbi search for a block's levels, through the states
 * of trellis-coded quantisation. Without that tool there is one state, and the search is greedy. */
#ifndef HOST_ENCODE_MOTION_TRELLIS_H
#define HOST_ENCODE_MOTION_TRELLIS_H

#include "host/encode/motion/tokens.h"

enum {
    NO_LEVELS = -1
};

struct trellis_problem {
    const struct token_buffer *tokens;
    const struct residual *residual;
    const float *coefficients; /* with rows as long as the block's side */
    float unit;                /* of level_value(), in those of the coefficients */
    float lambda;
    float position_bits; /* the price of each position that the decoder scans */
};

struct chosen_levels {
    int eob_diagonal; /* or NO_LEVELS, and then nothing else is set */
    int positions;    /* that the decoder will scan */
    float saved_error;
    float cost; /* lambda x bits, less the saved error */

    /* With rows LEVEL_STRIDE apart: what is coded, and what it stands for. */
    int16_t levels[LEVEL_STRIDE * MB_SIZE];
    int16_t values[LEVEL_STRIDE * MB_SIZE];
};

/* Finds the best levels that are not all zero. They may still be worse than none. */
void trellis_choose(const struct trellis_problem *problem, struct chosen_levels *chosen);

#endif
