/* Entropy decoding of numbers, and of a block's coefficient levels. */
#ifndef PROTO_MOTION_SYMBOLS_H
#define PROTO_MOTION_SYMBOLS_H

#include "proto/motion/contexts.h"

/* A truncated unary code. Each of its first `context_count` bins has its own context, and later
 * ones share the last. */
int read_unary(struct range_decoder *range, struct probs *probs, int context_count, int max);

/* A unary code, to which an Exp-Golomb code adds from `limit` on. */
int read_unary_golomb(struct range_decoder *range, struct probs *probs, int context_count,
                      int limit);

/* A small signed number, with DELTA_CONTEXTS contexts. */
int read_delta(struct range_decoder *range, struct probs *probs);

/* Reads a sign, unless the magnitude is 0. */
int with_sign(struct range_decoder *range, int magnitude);

/* Both have rows LEVEL_STRIDE apart, and are all zero between blocks. */
struct levels {
    uint8_t magnitudes[LEVEL_STRIDE * LEVEL_STRIDE]; /* for template_context() */
    int16_t values[LEVEL_STRIDE * MB_SIZE];
};

/* `probs` is the first of all the contexts. Returns the number of positions that it scanned. */
int read_levels(struct range_decoder *decoder, struct probs *probs, const struct residual *residual,
                int eob_diagonal, struct levels *levels);

void clear_levels(struct levels *levels, int log2_size, int eob_diagonal);

#endif
