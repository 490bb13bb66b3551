/* Decides one macroblock: its motion, and then its planes. */
#ifndef HOST_ENCODE_MOTION_MACROBLOCK_H
#define HOST_ENCODE_MOTION_MACROBLOCK_H

#include "host/encode/motion/search.h"

enum {
    MAX_MOTION_TRIES = 4
};

/* Writes its tokens, which take at most `max_bits`, and its part of the state and of the frame. It
 * codes the luma for up to `search->motion_tries` different motions, and keeps the best. */
void decide_macroblock(struct search *search, struct block mb, float max_bits);

#endif
