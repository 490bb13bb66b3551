/* Chooses the motion of a macroblock, by estimates of what its residual will cost. */
#ifndef HOST_ENCODE_MOTION_MOTION_SEARCH_H
#define HOST_ENCODE_MOTION_MOTION_SEARCH_H

#include "host/encode/motion/mb_error.h"

struct motion_aim {
    int min_log2_size;
    float bit_weight; /* of the motion's bits against those estimates; 1 is the best guess */
};

/* For the macroblock that `error` was started with. Writes its tokens and its b4s. */
void motion_search(struct search *search, struct mb_error *error, struct motion_aim aim);

/* Puts the block's inter prediction into the frame. Returns the board's work for that, in bits. */
float compensate(struct search *search, struct block block);

#endif
