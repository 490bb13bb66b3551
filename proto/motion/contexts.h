/* Context modelling: the state that encoder and decoder keep in step, and which context each binary
 * decision is coded with. The maps are never cleared. A b4 that this frame has not reached yet
 * still holds the previous frame's entry, which predicts as well, so no neighbour is missing. */
#ifndef PROTO_MOTION_CONTEXTS_H
#define PROTO_MOTION_CONTEXTS_H

#include "proto/motion/format.h"
#include "proto/motion/range_coder.h"

enum {
    CONTEXT_INCREMENTS = 4, /* 0 to 3, from the left, above and co-located b4s */
    PLANE_KINDS = 2,        /* luma and chroma */
    INTRA_KINDS = 3,        /* luma; chroma, by what the previous plane did */
    CBF_KINDS = 5,          /* luma; each chroma plane, likewise */
    BANDS = 4,              /* of frequencies */
    TEMPLATE_CONTEXTS = 6,  /* classes of the sum of the neighbouring magnitudes */
    MAGNITUDE_CONTEXTS = 3,
    SKIP_SIZES = 2, /* the block sizes that may skip the transform: the smallest */
    RESIDUAL_KINDS = PLANE_KINDS * BLOCK_SIZES + SKIP_SIZES,
    SIGNIFICANT_CONTEXTS = BANDS * TEMPLATE_CONTEXTS + 2, /* for each kind and quantiser */
    MAGNITUDE_KINDS = 2 * PLANE_KINDS + 1,                /* DC or not; and with no transform */

    /* Binarisation is truncated unary, with an Exp-Golomb suffix from the limit on. */
    LEVEL_LIMIT = 12,
    EOB_CONTEXTS = 12,
    MVD_LIMIT = 8,
    MVD_CONTEXTS = 4,
    DELTA_CONTEXTS = 3,
    MAX_ESCAPE = 12,
};

/* The fixed probability that a packet ends before its pass does. */
#define PROB_PARTIAL_PASS ((struct probs){0xC000, PROB_LAST_SHIFT, 0})

/* Whether a motion vector has a difference is coded apart for each of these. */
enum mvd_kind {
    MVD_SAME_REFS, /* as the candidate has */
    MVD_OTHER_REFS,
    MVD_FIRST_OF_TWO,
    MVD_SECOND_AFTER_NONE,
    MVD_SECOND_AFTER_ONE,
    MVD_KINDS
};

/* The first context of each syntax element. Each layer has its own of the first LAYER_CONTEXTS. */
enum context {
    CONTEXT_QP_DELTA,
    CONTEXT_QP_OFFSET_DELTA = CONTEXT_QP_DELTA + DELTA_CONTEXTS,
    CONTEXT_MV_SPLIT = CONTEXT_QP_OFFSET_DELTA + DELTA_CONTEXTS,
    CONTEXT_CANDIDATE = CONTEXT_MV_SPLIT + (BLOCK_SIZES - 1) * CONTEXT_INCREMENTS,
    CONTEXT_MVD_FLAG = CONTEXT_CANDIDATE + MV_CANDIDATES * MV_CANDIDATES,
    CONTEXT_MVD = CONTEXT_MVD_FLAG + BLOCK_SIZES * MV_CANDIDATES,
    CONTEXT_BOTH_REFS = CONTEXT_MVD + 2 * MVD_CONTEXTS,
    CONTEXT_SECOND_REF = CONTEXT_BOTH_REFS + REF_BOTH + 1,
    CONTEXT_LINKED = CONTEXT_SECOND_REF + REF_BOTH + 1,
    CONTEXT_HAS_MVD,
    CONTEXT_SPLIT = CONTEXT_HAS_MVD + MVD_KINDS,
    CONTEXT_INTRA = CONTEXT_SPLIT + PLANE_KINDS * (BLOCK_SIZES - 1) * CONTEXT_INCREMENTS * 2,
    CONTEXT_CBF = CONTEXT_INTRA + INTRA_KINDS * CONTEXT_INCREMENTS,
    LAYER_CONTEXTS = CONTEXT_CBF + CBF_KINDS * BLOCK_SIZES * (CONTEXT_INCREMENTS + 1),

    CONTEXT_DITHER = LAYER_CONTEXTS,
    CONTEXT_ADVANCE,
    CONTEXT_STORED = CONTEXT_ADVANCE + DELTA_CONTEXTS,
    CONTEXT_EXPECTED_TIME = CONTEXT_STORED + 2,
    CONTEXT_DIRTY,
    CONTEXT_PRED_MODE = CONTEXT_DIRTY + 2 * CONTEXT_INCREMENTS,
    CONTEXT_SKIP = CONTEXT_PRED_MODE + PLANE_KINDS * PRED_MODES,
    CONTEXT_EOB = CONTEXT_SKIP + PLANE_KINDS * SKIP_SIZES,
    CONTEXT_SIGNIFICANT = CONTEXT_EOB + RESIDUAL_KINDS * EOB_CONTEXTS,
    CONTEXT_MAGNITUDE = CONTEXT_SIGNIFICANT + RESIDUAL_KINDS * 2 * SIGNIFICANT_CONTEXTS,
    CONTEXTS = CONTEXT_MAGNITUDE + MAGNITUDE_KINDS * TEMPLATE_CONTEXTS * MAGNITUDE_CONTEXTS,
};

/* A macroblock has four quadtrees: one for its motion, then one for each plane. */
enum {
    MV_TREE = PLANE_Y - 1,
    TREES = PLANES + 1,
};

/* Mode info: what a tree says of the block that covers a b4. */
enum {
    MI_DEPTH = 0x03,   /* its depth in the quadtree */
    MI_CBF = 0x04,     /* in a plane, the coded block flag: it has a residual */
    MI_INTRA = 0x08,   /* in a plane: its mode is not PRED_INTER */
    MI_REFS_SHIFT = 2, /* in MV_TREE, the ref_choice is above the depth */
};

static inline unsigned mode_info_of(bool is_intra, bool has_residual)
{
    return (is_intra ? MI_INTRA : 0U) | (has_residual ? MI_CBF : 0U);
}

struct b4 {
    _Alignas(uint32_t) struct mv mvs[MAX_REFS];
    uint8_t mode_info[TREES]; /* by tree - MV_TREE */
};

static inline unsigned b4_info(const struct b4 *b4, int tree)
{
    return b4->mode_info[tree - MV_TREE];
}

static inline struct motion b4_motion(const struct b4 *b4)
{
    return (struct motion){{b4->mvs[0], b4->mvs[1]},
                           (uint8_t)(b4_info(b4, MV_TREE) >> MI_REFS_SHIFT)};
}

struct motion_state {
    struct motion_format format;
    int b4_columns;
    struct b4 *b4s;
    uint8_t *qp_offsets; /* each macroblock's delta QP, in units of -QP_PER_OFFSET */
    uint8_t *dirty;      /* by rectangle */
    uint8_t qp;
    uint8_t default_refs; /* of the frame: the ref_choice of a candidate that is no neighbour's */
    struct probs probs[CONTEXTS];
};

/* The block's top left b4. */
static inline struct b4 *b4_of(const struct motion_state *state, struct block block)
{
    return state->b4s + (block.y >> B4_LOG2) * state->b4_columns + (block.x >> B4_LOG2);
}

/* Levels, with two rows and columns of zeros after the block's, for template_context(). */
enum {
    LEVEL_STRIDE = MB_SIZE + 2
};

void set_mode_info(struct motion_state *state, int plane, struct block block, unsigned mode_info);
void set_motion(struct motion_state *state, struct block block, const struct motion *motion);

/* Lists the block's distinct predictors of motion, and returns their count. */
int motion_candidates(const struct motion_state *state, struct block block,
                      struct motion *candidates);

int context_split(const struct motion_state *state, int tree, struct block block);
int context_intra(const struct motion_state *state, int plane, struct block block);
int context_cbf(const struct motion_state *state, int plane, struct block block, bool is_intra);
int context_dirty(const struct motion_state *state, int column, int row);

/* The rows of dirty rectangles that are final once that row of macroblocks is: the first, and the
 * one after the last. The bottom of a macroblock waits for the deblocking of the edge below it. */
static inline int first_rect_row(int mb_row)
{
    return mb_row == 0 ? 0 : RECTS_PER_MB * mb_row - 1;
}

static inline int end_rect_row(const struct motion_format *format, int mb_row)
{
    bool is_last = (mb_row + 1) * MB_SIZE == format->height;
    return first_rect_row(mb_row + 1) + is_last;
}

static inline int context_candidate(int count)
{
    return CONTEXT_CANDIDATE + (count - 1) * MV_CANDIDATES;
}

static inline int context_mvd_flag(struct block block, int count)
{
    return CONTEXT_MVD_FLAG + (block.log2_size - B4_LOG2) * MV_CANDIDATES + count - 1;
}

static inline int context_pred_mode(int plane)
{
    return CONTEXT_PRED_MODE + (plane != PLANE_Y) * PRED_MODES;
}

static inline bool may_skip_transform(unsigned tools, int log2_size)
{
    return tools & TOOL_TRANSFORM_SKIP && log2_size < B4_LOG2 + SKIP_SIZES;
}

static inline int context_skip(int plane, int log2_size)
{
    return CONTEXT_SKIP + (plane != PLANE_Y) * SKIP_SIZES + log2_size - B4_LOG2;
}

/* All that the coding of a block's levels depends on. */
struct residual {
    int plane;
    int log2_size;
    bool skips_transform;
    bool has_trellis;
};

static inline int residual_kind(const struct residual *residual)
{
    int family = residual->skips_transform ? PLANE_KINDS : residual->plane != PLANE_Y;
    return family * BLOCK_SIZES + residual->log2_size - B4_LOG2;
}

static inline int context_eob(const struct residual *residual)
{
    return CONTEXT_EOB + residual_kind(residual) * EOB_CONTEXTS;
}

/* The first row that has a coefficient on that diagonal. */
static inline int diagonal_top(int log2_size, int diagonal)
{
    return diagonal >> log2_size == 0 ? 0 : diagonal - (1 << log2_size) + 1;
}

enum {
    MAX_TEMPLATE_SUM = 7 /* more makes no difference */
};

/* The sum is of the template_magnitude()s of five neighbours that are coded before this level. */
static ALWAYS_INLINE int template_of_sum(int sum)
{
    static const uint8_t contexts[5 * MAX_TEMPLATE_SUM + 1] = {
        0, 1, 2, 3, 3, 4, 4, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5,
        5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5,
    };
    return contexts[sum];
}

static ALWAYS_INLINE uint8_t template_magnitude(int magnitude)
{
    return (uint8_t)(magnitude < MAX_TEMPLATE_SUM ? magnitude : MAX_TEMPLATE_SUM);
}

/* From a map of template_magnitude()s. */
static ALWAYS_INLINE int template_context(const uint8_t *magnitude)
{
    int near = magnitude[1] + magnitude[LEVEL_STRIDE];
    int far = magnitude[2] + magnitude[LEVEL_STRIDE + 1] + magnitude[2 * LEVEL_STRIDE];
    return template_of_sum(near + far);
}

/* Add template_context() to the result. On the last diagonal, add instead whether a level has been
 * found yet. Add SIGNIFICANT_CONTEXTS for the odd quantiser. */
static inline int context_significant(const struct residual *residual, int diagonal, bool is_last)
{
    int band = diagonal < 2 ? diagonal : diagonal < 2 + residual->log2_size ? 2 : 3;
    return CONTEXT_SIGNIFICANT + residual_kind(residual) * 2 * SIGNIFICANT_CONTEXTS +
           (is_last ? BANDS : band) * TEMPLATE_CONTEXTS;
}

/* Add MAGNITUDE_CONTEXTS times template_context() to the result. */
static inline int context_magnitude(const struct residual *residual, int diagonal)
{
    int kind = residual->skips_transform ? MAGNITUDE_KINDS - 1
                                         : (residual->plane != PLANE_Y) * 2 + (diagonal > 0);
    return CONTEXT_MAGNITUDE + kind * TEMPLATE_CONTEXTS * MAGNITUDE_CONTEXTS;
}

/* Trellis-coded quantisation. One quantiser has the even multiples of half a step, and the other
 * has the odd ones and zero. The parities of the levels so far decide which is used, through a
 * state that is 0 at the start of a block. Without the trellis it stays 0. */
enum {
    TRELLIS_STATES = 4,
    TRELLIS_TABLE = 0x7D28, /* two bits for each state and parity: 0 2, 2 0, 1 3 and 3 1 */
};

static inline unsigned trellis_table(const struct residual *residual)
{
    return residual->has_trellis ? TRELLIS_TABLE : 0;
}

static ALWAYS_INLINE int trellis_next(unsigned table, int state, int magnitude)
{
    return (int)(table >> (4 * state + 2 * (magnitude & 1)) & (TRELLIS_STATES - 1));
}

static ALWAYS_INLINE int has_odd_quantiser(int state)
{
    return state >> 1;
}

/* What a magnitude other than 0 stands for, in the units of level_unit(). */
static ALWAYS_INLINE int level_value(bool has_trellis, int state, int magnitude)
{
    return (magnitude << has_trellis) - has_odd_quantiser(state);
}

static inline int level_unit(const struct residual *residual, int step)
{
    return step >> residual->has_trellis;
}

#endif
