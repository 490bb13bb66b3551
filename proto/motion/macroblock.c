/* Parses and reconstructs one macroblock. */
#include "proto/motion/decoder.h"

/* One component of a motion vector difference (MVD), whose magnitude is at least `min`. */
static int read_mvd_component(struct motion_decoder *decoder, int context, int min)
{
    struct range_decoder *range = &decoder->range;
    return with_sign(
        range, min + read_unary_golomb(range, prob_of(decoder, context), MVD_CONTEXTS, MVD_LIMIT));
}

/* Adds an MVD, which is not zero, to one vector. If `is_linked`, the other moves in proportion. */
static void read_mvd(struct motion_decoder *decoder, struct motion *motion, int ref, bool is_linked)
{
    int x = read_mvd_component(decoder, CONTEXT_MVD, 0);
    int y = read_mvd_component(decoder, CONTEXT_MVD + MVD_CONTEXTS * (x != 0), x == 0);
    struct mv *mvs = motion->mvs;
    mvs[ref] = clamped_mv(mvs[ref].x + x, mvs[ref].y + y);
    if (is_linked) {
        struct mv change = mv_for_other_ref(&decoder->stream.place, ref, x, y);
        mvs[!ref] = clamped_mv(mvs[!ref].x + change.x, mvs[!ref].y + change.y);
    }
}

static bool read_any_mvd(struct motion_decoder *decoder, struct motion *motion, int ref,
                         enum mvd_kind kind)
{
    bool has_mvd = read_bit(decoder, CONTEXT_HAS_MVD + (int)kind);
    if (has_mvd) {
        read_mvd(decoder, motion, ref, false);
    }
    return has_mvd;
}

/* Changes a candidate, in a frame that has two references. */
static void read_motion_change(struct motion_decoder *decoder, struct motion *motion)
{
    int old_refs = motion->refs;
    if (!read_bit(decoder, CONTEXT_BOTH_REFS + old_refs)) {
        int ref = read_bit(decoder, CONTEXT_SECOND_REF + old_refs);
        motion->refs = (uint8_t)ref;
        read_any_mvd(decoder, motion, ref, ref == old_refs ? MVD_SAME_REFS : MVD_OTHER_REFS);
        motion->mvs[!ref] =
            mv_for_other_ref(&decoder->stream.place, ref, motion->mvs[ref].x, motion->mvs[ref].y);
        return;
    }
    motion->refs = REF_BOTH;
    if (read_bit(decoder, CONTEXT_LINKED)) {
        read_mvd(decoder, motion, 0, true);
    } else {
        bool had_one = read_any_mvd(decoder, motion, 0, MVD_FIRST_OF_TWO);
        read_any_mvd(decoder, motion, 1, had_one ? MVD_SECOND_AFTER_ONE : MVD_SECOND_AFTER_NONE);
    }
}

static void decode_motion(struct motion_decoder *decoder, struct block block)
{
    struct motion_state *state = &decoder->stream.state;
    struct motion candidates[MV_CANDIDATES];
    int count = motion_candidates(state, block, candidates);
    int index =
        read_unary(&decoder->range, prob_of(decoder, context_candidate(count)), count, count - 1);
    struct motion *motion = &candidates[index];
    if (read_bit(decoder, context_mvd_flag(block, count))) {
        if (decoder->stream.place.ref_count == 1) {
            read_mvd(decoder, motion, 0, false);
        } else {
            read_motion_change(decoder, motion);
        }
    }
    set_motion(state, block, motion);
    count_work(decoder, WORK_MOTION_MV, motion->refs == REF_BOTH ? 2 : 1);
    count_work(decoder, WORK_MOTION_INTERPOLATION, interpolated_samples(block, motion));
    predict_inter(&state->format, decoder->refs, block, motion, decoder->cur);
}

static void decode_residual(struct motion_decoder *decoder, int plane, int log2_size, uint8_t *out)
{
    struct motion_state *state = &decoder->stream.state;
    struct range_decoder *range = &decoder->range;
    struct levels *levels = &decoder->levels;
    unsigned tools = decoder->stream.tools;
    const struct residual residual = {
        .plane = plane,
        .log2_size = log2_size,
        .skips_transform = may_skip_transform(tools, log2_size) &&
                           read_bit(decoder, context_skip(plane, log2_size)),
        .has_trellis = tools & TOOL_TRELLIS,
    };
    int last = read_unary(range, prob_of(decoder, context_eob(&residual)), EOB_CONTEXTS,
                          (2 << log2_size) - 2);
    count_work(decoder, WORK_MOTION_LEVEL,
               read_levels(range, state->probs, &residual, last, levels));
    int step = qp_step(mb_qp(state, decoder->next_mb), plane);
    count_work(decoder, WORK_MOTION_IDCT,
               add_residual(&residual, levels->values, last, step, out, state->format.width));
    count_work(decoder, WORK_MOTION_RESIDUAL, 1 << 2 * log2_size);
    clear_levels(levels, log2_size, last);
}

static void decode_block(struct motion_decoder *decoder, int plane, struct block block)
{
    struct motion_state *state = &decoder->stream.state;
    const struct motion_format *format = &state->format;
    uint8_t *out = decoder->cur + plane * plane_samples(format) + sample_offset(format, block);
    bool is_intra = read_bit(decoder, context_intra(state, plane, block));
    if (is_intra) {
        int mode = 1 + read_unary(&decoder->range, prob_of(decoder, context_pred_mode(plane)),
                                  PRED_MODES, PRED_MODES - 2);
        struct intra_edge edge;
        intra_edge_read(out, format->width, block, &edge);
        intra_predict(&edge, block.log2_size, mode, out, format->width);
        count_work(decoder, WORK_MOTION_INTRA, 1 << 2 * block.log2_size);
    }
    bool has_residual = read_bit(decoder, context_cbf(state, plane, block, is_intra));
    if (has_residual) {
        decode_residual(decoder, plane, block.log2_size, out);
    }
    set_mode_info(state, plane, block, mode_info_of(is_intra, has_residual));
    count_work(decoder, WORK_MOTION_BLOCK, 1);
}

/* NOLINTNEXTLINE(misc-no-recursion): three levels deep */
static void decode_tree(struct motion_decoder *decoder, int tree, struct block block)
{
    if (block.log2_size > B4_LOG2 &&
        read_bit(decoder, context_split(&decoder->stream.state, tree, block))) {
        for (int quarter = 0; quarter < 4; quarter++) {
            decode_tree(decoder, tree, block_quarter(block, quarter));
        }
    } else if (tree == MV_TREE) {
        decode_motion(decoder, block);
    } else {
        decode_block(decoder, tree, block);
    }
}

void decode_macroblock(struct motion_decoder *decoder, struct block mb)
{
    uint8_t *qp_offset = &decoder->stream.state.qp_offsets[decoder->next_mb];
    int change = read_delta(&decoder->range, prob_of(decoder, CONTEXT_QP_OFFSET_DELTA));
    *qp_offset = (uint8_t)clamp_int(*qp_offset + change, 0, MAX_QP_OFFSET);
    for (int tree = MV_TREE; tree < PLANES; tree++) {
        decode_tree(decoder, tree, mb);
    }
    count_work(decoder, WORK_MOTION_MACROBLOCK, 1);
}
