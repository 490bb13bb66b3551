/* Finds a whole-pixel vector for each rectangle of an exact frame. */
#ifndef HOST_ENCODE_MOTION_EXACT_SEARCH_H
#define HOST_ENCODE_MOTION_EXACT_SEARCH_H

#include "proto/motion/exact_model.h"

/* `source` is the picture in RGB888. `guesses` are tried first, and the first is the cheapest to
 * code. */
struct mv exact_search(const struct exact_walk *place, const uint8_t *source,
                       const struct mv *guesses, int guess_count);

#endif
