/* The cost functions of motion estimation (ME): SSE and SATD, on luma. Searching all three planes
 * would save 0.5% of the bytes, for half as much time again. The reference is filtered horizontally
 * once for each phase, and nothing is rounded, so the results are estimates. */
#ifndef HOST_ENCODE_MOTION_ME_COST_H
#define HOST_ENCODE_MOTION_ME_COST_H

#include "host/encode/lanes.h"
#include "host/encode/motion/arena.h"
#include "proto/motion/recon.h"

enum {
    B8_LOG2 = B4_LOG2 + 1, /* a b8 is an 8x8 unit of the frame */
    B8_SIZE = 1 << B8_LOG2,
    B8_PIXELS = B8_SIZE * B8_SIZE,
    B8_PER_MB = MB_PIXELS / B8_PIXELS,
};

static inline int b8_count(const struct motion_format *format)
{
    return plane_samples(format) / B8_PIXELS;
}

static inline int b8_at(const struct motion_format *format, int x, int y)
{
    return (y >> B8_LOG2) * (format->width >> B8_LOG2) + (x >> B8_LOG2);
}

static inline struct block block_of_b8(const struct motion_format *format, int b8)
{
    int columns = format->width >> B8_LOG2;
    return (struct block){b8 % columns * B8_SIZE, b8 / columns * B8_SIZE, B8_LOG2};
}

static inline int mb_of(const struct motion_format *format, struct block block)
{
    return (block.y >> MB_LOG2) * mb_columns(format) + (block.x >> MB_LOG2);
}

/* A plane to predict from. */
struct me_ref {
    int width;
    int height;
    int stride;
    float *phases;
    float *padded_row;
};

void me_ref_lay_out(struct me_ref *ref, const struct motion_format *format, struct arena *arena);
void me_ref_load(struct me_ref *ref, const uint8_t *luma);

/* The rows of a b8's left half, and then those of its right half. */
struct b8_samples {
    floats rows[2 * B8_SIZE];
};

void b8_load(const uint8_t *first, int stride, struct b8_samples *samples);
void b8_store(const struct b8_samples *samples, uint8_t *first, int stride);
void b8_predict(const struct me_ref *ref, struct block b8, struct mv mv, struct b8_samples *pred);
void b8_average(const struct b8_samples *a, const struct b8_samples *b, struct b8_samples *mean);

float b8_mse(const struct b8_samples *source, const struct b8_samples *pred);
float b8_variance(const struct b8_samples *source);

/* A soft SATD for each b4: what its residual will cost in the end, roughly. A coefficient of its
 * Hadamard transform counts as error while it is small, and beyond the threshold as bits, which
 * grow more slowly. */
void b8_satd(const struct b8_samples *source, const struct b8_samples *pred, float satd_threshold,
             float *b4_costs);

#endif
