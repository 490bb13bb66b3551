/* The in-loop deblocking filter. It softens small steps at block edges, where the picture is
 * otherwise flat. It saves about 2% of the bytes at 115,200 baud. */
#include "proto/motion/recon.h"
#include "proto/precondition.h"

enum {
    /* In sixteenths of the quantiser step. Anything larger is taken to be part of the picture. */
    MAX_DELTA = 10,
    MAX_ACTIVITY = 24,
    MAX_CLIP = 2,
    SHARE_BITS = 4,

    MVS_DIFFER = MV_PHASES / 2,
};

struct thresholds {
    int delta;
    int activity;
    int clip;
};

static struct thresholds thresholds_for(int qp, int plane)
{
    int step = qp_step(qp, plane) >> STEP_FRACTION_BITS;
    return (struct thresholds){step * MAX_DELTA >> SHARE_BITS, step * MAX_ACTIVITY >> SHARE_BITS,
                               (step * MAX_CLIP + (1 << SHARE_BITS) / 2) >> SHARE_BITS};
}

/* `at` is the first sample after the edge. */
static NEVER_INLINE void deblock_edge(uint8_t *at, int across, int along,
                                      const struct thresholds *thresholds)
{
    for (int i = 0; i < B4_SIZE; i++, at += along) {
        int p0 = at[-across];
        int q0 = at[0];
        int p1 = at[-2 * across];
        int q1 = at[across];
        /* Half of the step that is left once the slope through the edge is taken away. */
        int delta = (9 * (q0 - p0) - 3 * (q1 - p1) + 8) >> 4;
        if (delta == 0 || abs_int(delta) > thresholds->delta) {
            continue;
        }
        int activity =
            abs_int(at[-3 * across] - 2 * p1 + p0) + abs_int(at[2 * across] - 2 * q1 + q0);
        if (activity <= thresholds->activity) {
            delta = clamp_int(delta, -thresholds->clip, thresholds->clip);
            at[-across] = clamp_sample(p0 + delta);
            at[0] = clamp_sample(q0 - delta);
        }
    }
}

static ALWAYS_INLINE bool mvs_differ(struct mv a, struct mv b)
{
    return !mv_equal(a, b) && abs_int(a.x - b.x) + abs_int(a.y - b.y) >= MVS_DIFFER;
}

static ALWAYS_INLINE bool motion_differs(const struct b4 *a, const struct b4 *b)
{
    unsigned refs = b4_info(a, MV_TREE) >> MI_REFS_SHIFT;
    return refs != b4_info(b, MV_TREE) >> MI_REFS_SHIFT ||
           (refs != REF_SECOND && mvs_differ(a->mvs[0], b->mvs[0])) ||
           (refs != REF_FIRST && mvs_differ(a->mvs[1], b->mvs[1]));
}

/* Whether the edge begins a block of that tree. `place` counts b4s across the edge. */
static ALWAYS_INLINE bool is_block_edge(const struct b4 *b4, int tree, int place)
{
    return (place & (B4_PER_MB_SIDE - 1) >> (b4_info(b4, tree) & MI_DEPTH)) == 0;
}

/* The left or the upper edges of a macroblock's b4s, and the steps between them. */
struct edges {
    const struct b4 *b4s;
    uint8_t *samples;
    int first_place; /* 1 at the edge of the frame */
    int b4s_across;
    int b4s_along;
    int across;
    int along;
};

/* An edge is filtered if it lies between two blocks of which one is intra or has a residual, or
 * between different motions. */
static int deblock_mb(const struct edges *edges, int samples, const struct thresholds *thresholds)
{
    int count = 0;
    for (int place = edges->first_place; place < B4_PER_MB_SIDE; place++) {
        const struct b4 *b4 = edges->b4s + place * edges->b4s_across;
        uint8_t *at = edges->samples + place * B4_SIZE * edges->across;
        for (int i = 0; i < B4_PER_MB_SIDE; i++) {
            const struct b4 *other = b4 - edges->b4s_across;
            bool has_moved = is_block_edge(b4, MV_TREE, place) && motion_differs(b4, other);
#pragma GCC unroll 3
            for (int plane = 0; plane < PLANES; plane++) {
                bool is_coded = (b4_info(b4, plane) | b4_info(other, plane)) & (MI_CBF | MI_INTRA);
                if ((has_moved || (is_coded && is_block_edge(b4, plane, place))) &&
                    thresholds[plane].clip > 0) {
                    deblock_edge(at + plane * samples, edges->across, edges->along,
                                 &thresholds[plane]);
                    count++;
                }
            }
            b4 += edges->b4s_along;
            at += B4_SIZE * edges->along;
        }
    }
    return count;
}

int deblock_row(const struct motion_state *state, uint8_t *frame, int mb_row)
{
    const struct motion_format *format = &state->format;
    PRECONDITION(mb_row >= 0 && mb_row < format->height / MB_SIZE);
    int columns = mb_columns(format);
    int count = 0;
    for (int pass = 0; pass < 2 * columns; pass++) {
        bool above = pass >= columns;
        int column = above ? pass - columns : pass;
        struct thresholds thresholds[PLANES];
        for (int plane = 0; plane < PLANES; plane++) {
            thresholds[plane] = thresholds_for(mb_qp(state, mb_row * columns + column), plane);
        }
        struct block mb = {column * MB_SIZE, mb_row * MB_SIZE, MB_LOG2};
        struct edges edges = {
            .b4s = b4_of(state, mb),
            .samples = frame + sample_offset(format, mb),
            .first_place = (above ? mb_row : column) == 0,
            .b4s_across = above ? state->b4_columns : 1,
            .b4s_along = above ? 1 : state->b4_columns,
            .across = above ? format->width : 1,
            .along = above ? 1 : format->width,
        };
        if (thresholds[PLANE_U].clip > 0) { /* it has the largest step */
            count += deblock_mb(&edges, plane_samples(format), thresholds);
        }
    }
    return count;
}
