#include "proto/motion/contexts.h"
#include "proto/precondition.h"

enum {
    NEIGHBOURS = 5 /* that candidates are taken from */
};

static int b4s_across(struct block block)
{
    return 1 << (block.log2_size - B4_LOG2);
}

void set_mode_info(struct motion_state *state, int plane, struct block block, unsigned mode_info)
{
    PRECONDITION(block_is_valid(&state->format, block));
    PRECONDITION((mode_info & MI_DEPTH) == 0);
    uint8_t value = (uint8_t)(mode_info | (unsigned)(MB_LOG2 - block.log2_size));
    int side = b4s_across(block);
    int columns = state->b4_columns;
    struct b4 *first = b4_of(state, block);
    for (int row = 0; row < side; row++) {
        for (int column = 0; column < side; column++) {
            first[row * columns + column].mode_info[plane - MV_TREE] = value;
        }
    }
}

void set_motion(struct motion_state *state, struct block block, const struct motion *motion)
{
    set_mode_info(state, MV_TREE, block, (unsigned)motion->refs << MI_REFS_SHIFT);
    const struct mv mvs[MAX_REFS] = {motion->mvs[0], motion->mvs[1]};
    int side = b4s_across(block);
    int columns = state->b4_columns;
    struct b4 *first = b4_of(state, block);
    for (int row = 0; row < side; row++) {
        for (int column = 0; column < side; column++) {
            first[row * columns + column].mvs[0] = mvs[0];
            first[row * columns + column].mvs[1] = mvs[1];
        }
    }
}

int motion_candidates(const struct motion_state *state, struct block block,
                      struct motion *candidates)
{
    int size = b4s_across(block);
    int columns = state->b4_columns;
    const struct b4 *own = b4_of(state, block);
    const struct b4 *above = block.y > 0 ? own - columns : own;
    bool has_right = (block.x >> B4_LOG2) + size < columns;
    const struct b4 zero = {.mode_info = {(uint8_t)(state->default_refs << MI_REFS_SHIFT)}};
    const struct b4 *const neighbours[NEIGHBOURS] = {
        own + (size - 1) * columns - (block.x > 0),
        above + size - 1,
        own + size / 2 * (columns + 1), /* co-located: still an earlier frame's */
        above + size - !has_right,
        &zero,
    };
    int count = 0;
    for (int i = 0; i < NEIGHBOURS && count < MV_CANDIDATES; i++) {
        candidates[count] = b4_motion(neighbours[i]);
        int known = 0;
        while (known < count && !motion_equal(&candidates[known], &candidates[count])) {
            known++;
        }
        count += known == count;
    }
    return count;
}

/* The context increment: how many of three b4s have a value above `limit` in the bits of `mask`. */
static ALWAYS_INLINE int context_increment(const struct motion_state *state, int tree,
                                           struct block block, unsigned mask, unsigned limit)
{
    const struct b4 *own = b4_of(state, block);
    const struct b4 *left = own - (block.x > 0);
    const struct b4 *above = block.y > 0 ? own - state->b4_columns : own;
    return ((b4_info(own, tree) & mask) > limit) + ((b4_info(left, tree) & mask) > limit) +
           ((b4_info(above, tree) & mask) > limit);
}

int context_split(const struct motion_state *state, int tree, struct block block)
{
    PRECONDITION(block.log2_size > B4_LOG2);
    int depth = MB_LOG2 - block.log2_size;
    int first = CONTEXT_MV_SPLIT + depth * CONTEXT_INCREMENTS;
    if (tree != MV_TREE) {
        bool guide_splits = (int)(b4_info(b4_of(state, block), tree - 1) & MI_DEPTH) > depth;
        int kind = ((tree != PLANE_Y) * (BLOCK_SIZES - 1) + depth) * 2 + guide_splits;
        first = CONTEXT_SPLIT + kind * CONTEXT_INCREMENTS;
    }
    return first + context_increment(state, tree, block, MI_DEPTH, (unsigned)depth);
}

static ALWAYS_INLINE bool has_flag(const struct motion_state *state, int plane, struct block block,
                                   unsigned mode_info)
{
    return (b4_info(b4_of(state, block), plane) & mode_info) != 0;
}

int context_intra(const struct motion_state *state, int plane, struct block block)
{
    int kind = plane == PLANE_Y ? 0 : 1 + has_flag(state, plane - 1, block, MI_INTRA);
    return CONTEXT_INTRA + kind * CONTEXT_INCREMENTS +
           context_increment(state, plane, block, MI_INTRA, 0);
}

int context_cbf(const struct motion_state *state, int plane, struct block block, bool is_intra)
{
    int kind = plane == PLANE_Y ? 0 : 2 * plane - has_flag(state, plane - 1, block, MI_CBF);
    int increment =
        is_intra ? CONTEXT_INCREMENTS : context_increment(state, plane, block, MI_CBF, 0);
    return CONTEXT_CBF +
           (kind * BLOCK_SIZES + block.log2_size - B4_LOG2) * (CONTEXT_INCREMENTS + 1) + increment;
}

int context_dirty(const struct motion_state *state, int column, int row)
{
    const struct b4 *b4 = b4_of(state, (struct block){column * RECT_WIDTH, row * RECT_HEIGHT, 0});
    bool is_busy = b4->mvs[0].x != 0 || b4->mvs[0].y != 0 || b4_info(b4, PLANE_Y) != 0;
    int columns = mb_columns(&state->format);
    const uint8_t *own = state->dirty + row * columns + column;
    int increment = *own + own[-(column > 0)] + own[row > 0 ? -columns : 0];
    return CONTEXT_DIRTY + is_busy * CONTEXT_INCREMENTS + increment;
}
