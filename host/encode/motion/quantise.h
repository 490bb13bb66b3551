/* The forward DCT, and rate-distortion optimised quantisation (RDOQ). */
#ifndef HOST_ENCODE_MOTION_QUANTISE_H
#define HOST_ENCODE_MOTION_QUANTISE_H

#include "host/encode/motion/search.h"

enum {
    NO_LEVELS = -1
};

struct quantised {
    int eob_diagonal; /* or NO_LEVELS, and then only `pred_sse` is set */
    float pred_sse;   /* with no levels; in RGB, like the next */
    float sse;
    int positions; /* that the decoder will scan */
    int16_t levels[LEVEL_STRIDE * LEVEL_STRIDE];
    int16_t magnitudes[LEVEL_STRIDE * LEVEL_STRIDE];
};

/* `source` and `pred` are the block's first samples, with rows MB_SIZE apart. */
void quantise(const struct search *search, int plane, int log2_size, const fine_sample *source,
              const uint8_t *pred, struct quantised *result);

/* The sum of squared errors between two blocks, with rows MB_SIZE apart. */
float block_sse(const fine_sample *source, const uint8_t *pred, int log2_size);

#endif
