/* Reconstruction: prediction, inverse DCT, deblocking and output. The encoder calls these very
 * functions as it tries its choices. */
#ifndef PROTO_MOTION_RECON_H
#define PROTO_MOTION_RECON_H

#include "proto/dither.h"
#include "proto/motion/contexts.h"

enum {
    STEP_FRACTION_BITS = 5,

    MC_TAPS = 6,
    MC_TAPS_BEFORE = MC_TAPS / 2 - 1,
    MC_TAP_BITS = 6,
};

extern const int8_t mc_filters[MV_PHASES][MC_TAPS];

/* Where a function has `out`, that is a block's first sample, with rows `stride` apart. */

/* The block that `mv` points at, in each plane of the frame `ref`. Beyond its edges a plane repeats
 * them. The planes of `out` are `plane_step` apart. All is aligned to four bytes. */
void motion_compensate(const struct motion_format *format, const uint8_t *ref, struct block block,
                       struct mv mv, uint8_t *out, int stride, int plane_step);

/* The inter prediction from one or both of `refs`, into the block's own place in the frame. */
void predict_inter(const struct motion_format *format, const uint8_t *const *refs,
                   struct block block, const struct motion *motion, uint8_t *frame);

/* How many times that applies an interpolation filter, for the three planes together. */
int interpolated_samples(struct block block, const struct motion *motion);

/* The samples that intra prediction uses: up the left side, the corner, along the top. */
struct intra_edge {
    uint8_t samples[2 * MB_SIZE + 1];
};

/* `first` is the block's first sample in its plane. */
void intra_edge_read(const uint8_t *first, int stride, struct block block, struct intra_edge *edge);

/* For any mode but PRED_INTER. PRED_INTER_INTRA needs the inter prediction in `out` already. */
void intra_predict(const struct intra_edge *edge, int log2_size, int mode, uint8_t *out,
                   int stride);

/* A macroblock's QP, from 0 to MAX_QP. */
int mb_qp(const struct motion_state *state, int mb);

/* The quantiser step, with STEP_FRACTION_BITS. */
int qp_step(int qp, int plane);

/* Row `frequency` of the DCT matrix for that size, at about 64 times its true scale. */
const int8_t *dct_row(int log2_size, int frequency);

/* Adds the inverse DCT of levels x step. `levels` has rows LEVEL_STRIDE apart, and is zero beyond
 * the diagonal that ends the block (EOB). Returns the multiplications that it took. */
int inverse_dct_add(const int16_t *levels, int eob_diagonal, int step, int log2_size, uint8_t *out,
                    int stride);

/* The same for any kind of residual. `values` are as level_value() gives them, with their signs. */
int add_residual(const struct residual *residual, const int16_t *values, int eob_diagonal, int step,
                 uint8_t *out, int stride);

/* The deblocking filter, for one row of macroblocks and the edge above it. Returns the edges that
 * it tried. */
int deblock_row(const struct motion_state *state, uint8_t *frame, int mb_row);

struct rgb {
    int red;
    int green;
    int blue;
};

/* Two thirds of V, by which the mean of red and blue lies above Y. */
static ALWAYS_INLINE int lift_of(int v)
{
    enum {
        THIRD_BITS = 10,
        TWO_THIRDS = 683,
    };
    return (v * TWO_THIRDS + (1 << (THIRD_BITS - 1))) >> THIRD_BITS;
}

static ALWAYS_INLINE struct rgb rgb_clamp(struct rgb rgb)
{
    if (USUALLY((unsigned)(rgb.red | rgb.green | rgb.blue) <= UINT8_MAX)) {
        return rgb;
    }
    return (struct rgb){clamp_sample(rgb.red), clamp_sample(rgb.green), clamp_sample(rgb.blue)};
}

/* `u` and `v` are about 0. */
static ALWAYS_INLINE struct rgb rgb_of_samples(int y, int u, int v)
{
    int middle = y + lift_of(v);
    return rgb_clamp((struct rgb){middle + u, middle - 2 * v, middle - u});
}

struct dither_lut {
    uint16_t fine_levels[2][DITHER_VALUES];         /* for red and blue, and for green */
    uint8_t thresholds[2][RECT_HEIGHT][RECT_WIDTH]; /* plain and dithered */
};

void dither_lut_fill(struct dither_lut *dither_lut);

/* A rectangle in RGB565: column by column, each from the top. */
void render_rect(const struct dither_lut *dither_lut, const struct motion_format *format,
                 const uint8_t *frame, int column, int row, bool dithers, uint16_t *pixels);

#endif
