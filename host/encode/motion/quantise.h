/* The forward DCT, and the choice of a block's levels. */
#ifndef HOST_ENCODE_MOTION_QUANTISE_H
#define HOST_ENCODE_MOTION_QUANTISE_H

#include "host/encode/motion/search.h"
#include "host/encode/motion/trellis.h"

struct quantised {
    struct residual residual;
    float pred_sse; /* with no levels; in RGB, like the next */
    float sse;
    struct chosen_levels chosen;
};

/* `source` and `pred` are the block's first samples, with rows MB_SIZE apart. If it finds no
 * levels, only the errors and `chosen.eob_diagonal` are set. */
void quantise(const struct search *search, int plane, int log2_size, const fine_sample *source,
              const uint8_t *pred, struct quantised *result);

/* The sum of squared errors between two blocks, with rows MB_SIZE apart. */
float block_sse(const fine_sample *source, const uint8_t *pred, int log2_size);

#endif
