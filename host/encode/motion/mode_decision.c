/* Rate-distortion mode decision for one plane of a macroblock: its quadtree, and for each block
 * inter or intra prediction and the levels. */
#include <float.h>
#include <string.h>

#include "host/encode/motion/quantise.h"

/* Early terminations. The first two are in bits, at lambda. */
#define WORTH_INTRA     8.0F
#define WORTH_SPLITTING 20.0F
#define WORTH_ANGULAR   1.5F /* the best intra mode's prediction SSE, over that of PRED_INTER */

/* Prediction SSE overstates the final distortion, so the bits set against it are scaled too. */
#define MODE_BIT_WEIGHT 2.0F

/* Blocks of every size are kept with rows MB_SIZE apart. */
typedef uint8_t block_samples[MB_PIXELS];

struct plane_search {
    struct search *search;
    int plane;
    uint8_t *samples; /* the frame's plane */
    int stride;
    fine_sample source[MB_PIXELS];
    block_samples inter;
};

struct leaf {
    float cost;
    int mode;
    struct quantised quantised;
    block_samples samples; /* the prediction */
};

static void copy_block(uint8_t *to, int to_stride, const uint8_t *from, int log2_size)
{
    for (int y = 0; y < 1 << log2_size; y++, to += to_stride, from += MB_SIZE) {
        for (int x = 0; x < 1 << log2_size; x += B4_SIZE) {
            memcpy(to + x, from + x, B4_SIZE);
        }
    }
}

static int offset_in_mb(struct block block)
{
    return (block.y & (MB_SIZE - 1)) * MB_SIZE + (block.x & (MB_SIZE - 1));
}

static uint8_t *frame_block(const struct plane_search *self, struct block block)
{
    return self->samples + block.y * self->stride + block.x;
}

static const uint8_t *inter_block(const struct plane_search *self, struct block block)
{
    return self->inter + offset_in_mb(block);
}

static const fine_sample *source_block(const struct plane_search *self, struct block block)
{
    return self->source + offset_in_mb(block);
}

static void put_pred_mode(const struct plane_search *self, struct block block, int mode)
{
    struct search *search = self->search;
    put_bit(&search->tokens, context_intra(search->state, self->plane, block), mode != PRED_INTER);
    if (mode != PRED_INTER) {
        put_unary(&search->tokens, context_pred_mode(self->plane), PRED_MODES, PRED_MODES - 2,
                  mode - 1);
    }
}

static float residual_work(const struct search *search, int log2_size,
                           const struct quantised *quantised)
{
    int samples = 1 << 2 * log2_size;
    int columns = clamp_int(quantised->chosen.eob_diagonal * 2 / 3 + 1, 1, 1 << log2_size);
    return work_bits(search, WORK_MOTION_RESIDUAL, samples) +
           work_bits(search, WORK_MOTION_IDCT, columns * samples / 2) +
           work_bits(search, WORK_MOTION_LEVEL, quantised->chosen.positions);
}

/* Writes the block with the leaf's mode, whose prediction is in its samples, and with levels if
 * they pay. */
static void put_leaf(const struct plane_search *self, struct block block, struct leaf *leaf)
{
    struct search *search = self->search;
    struct token_buffer *tokens = &search->tokens;
    struct quantised *quantised = &leaf->quantised;
    bool is_intra = leaf->mode != PRED_INTER;
    float bits = work_bits(search, WORK_MOTION_BLOCK, 1) - tokens->bits +
                 work_bits(search, WORK_MOTION_INTRA, is_intra << 2 * block.log2_size);
    put_pred_mode(self, block, leaf->mode);
    struct checkpoint after_mode = tokens_checkpoint(tokens);
    int cbf = context_cbf(search->state, self->plane, block, is_intra);
    quantise(search, self->plane, block.log2_size, source_block(self, block), leaf->samples,
             quantised);
    float bare_bits = bits + tokens->bits + bit_cost(tokens, cbf, false);
    /* NOLINTNEXTLINE(clang-analyzer-core.*): it takes all the leaf for const, as the samples are */
    leaf->cost = quantised->pred_sse + search->lambda * bare_bits;

    if (quantised->chosen.eob_diagonal != NO_LEVELS) {
        put_bit(tokens, cbf, true);
        if (may_skip_transform(search->stream->tools, block.log2_size)) {
            put_bit(tokens, context_skip(self->plane, block.log2_size),
                    quantised->residual.skips_transform);
        }
        put_levels(tokens, &quantised->residual, quantised->chosen.levels,
                   quantised->chosen.eob_diagonal);
        float cost = quantised->sse +
                     search->lambda *
                         (bits + tokens->bits + residual_work(search, block.log2_size, quantised));
        if (cost < leaf->cost) {
            leaf->cost = cost;
            return;
        }
        quantised->chosen.eob_diagonal = NO_LEVELS;
        tokens_rewind(tokens, after_mode);
    }
    put_bit(tokens, cbf, false);
}

static float intra_cost(const struct plane_search *self, struct block block,
                        const struct intra_edge *edge, int mode, uint8_t *samples)
{
    struct token_buffer *tokens = &self->search->tokens;
    struct checkpoint start = tokens_checkpoint(tokens);
    put_pred_mode(self, block, mode);
    float bits = tokens->bits - start.bits;
    tokens_rewind(tokens, start);
    if (mode == PRED_INTER_INTRA) {
        copy_block(samples, MB_SIZE, inter_block(self, block), block.log2_size);
    }
    intra_predict(edge, block.log2_size, mode, samples, MB_SIZE);
    return plane_weight(self->plane) *
               block_sse(source_block(self, block), samples, block.log2_size) +
           MODE_BIT_WEIGHT * self->search->lambda * bits;
}

/* Finds the intra mode that predicts best. False if none is worth a full trial. */
static bool find_intra_mode(const struct plane_search *self, struct block block,
                            const struct leaf *inter, struct leaf *leaf)
{
    const struct search *search = self->search;
    if (inter->cost < WORTH_INTRA * search->lambda) {
        return false;
    }
    struct intra_edge edge;
    intra_edge_read(frame_block(self, block), self->stride, block, &edge);
    float costs[PRED_MODES] = {0};
    float best_cost = FLT_MAX;
    for (int mode = PRED_INTER_INTRA; mode < PRED_MODES; mode++) {
        if (mode == PRED_FIRST_ANGULAR && best_cost > WORTH_ANGULAR * inter->quantised.pred_sse) {
            return false;
        }
        /* Diagonal modes are tried only on the side, top or left, whose straight mode was better.
         */
        bool is_diagonal = mode >= PRED_FIRST_ANGULAR + 2 && mode < PRED_MODES - 2;
        if (is_diagonal && (mode - PRED_FIRST_ANGULAR) % 2 !=
                               (costs[PRED_FIRST_ANGULAR + 1] < costs[PRED_FIRST_ANGULAR])) {
            continue;
        }
        float cost = costs[mode] = intra_cost(self, block, &edge, mode, leaf->samples);
        if (cost < best_cost) {
            best_cost = cost;
            leaf->mode = mode;
        }
    }
    intra_cost(self, block, &edge, leaf->mode, leaf->samples);
    return true;
}

/* Writes the best way of coding the block whole. Returns which of the two leaves that is. */
static const struct leaf *put_best_leaf(const struct plane_search *self, struct block block,
                                        struct leaf *leaves)
{
    struct token_buffer *tokens = &self->search->tokens;
    struct checkpoint start = tokens_checkpoint(tokens);
    leaves[0].mode = PRED_INTER;
    copy_block(leaves[0].samples, MB_SIZE, inter_block(self, block), block.log2_size);
    put_leaf(self, block, &leaves[0]);
    if (!find_intra_mode(self, block, &leaves[0], &leaves[1])) {
        return &leaves[0];
    }
    struct checkpoint between = tokens_checkpoint(tokens);
    put_leaf(self, block, &leaves[1]);
    if (leaves[1].cost < leaves[0].cost) {
        tokens_cut(tokens, start, between);
        return &leaves[1];
    }
    tokens_rewind(tokens, between);
    return &leaves[0];
}

static void commit(const struct plane_search *self, struct block block, const struct leaf *leaf)
{
    struct search *search = self->search;
    uint8_t *out = frame_block(self, block);
    bool has_residual = leaf->quantised.chosen.eob_diagonal != NO_LEVELS;
    copy_block(out, self->stride, leaf->samples, block.log2_size);
    if (has_residual) {
        const struct chosen_levels *chosen = &leaf->quantised.chosen;
        add_residual(&leaf->quantised.residual, chosen->values, chosen->eob_diagonal,
                     qp_step(search->qp, self->plane), out, self->stride);
    }
    set_mode_info(search->state, self->plane, block,
                  mode_info_of(leaf->mode != PRED_INTER, has_residual));
}

/* NOLINTNEXTLINE(misc-no-recursion): three levels deep */
static float search_block(const struct plane_search *self, struct block block)
{
    struct search *search = self->search;
    struct token_buffer *tokens = &search->tokens;
    bool can_split = block.log2_size > B4_LOG2;
    int split = can_split ? context_split(search->state, self->plane, block) : 0;
    struct checkpoint start = tokens_checkpoint(tokens);
    if (can_split) {
        put_bit(tokens, split, false);
    }
    float whole_cost = search->lambda * (tokens->bits - start.bits);
    struct leaf leaves[2];
    const struct leaf *leaf = put_best_leaf(self, block, leaves);
    whole_cost += leaf->cost;

    if (can_split && whole_cost > WORTH_SPLITTING * search->lambda) {
        struct checkpoint between = tokens_checkpoint(tokens);
        put_bit(tokens, split, true);
        float cost = search->lambda * bit_cost(tokens, split, true);
        for (int quarter = 0; quarter < 4 && cost < whole_cost; quarter++) {
            cost += search_block(self, block_quarter(block, quarter));
        }
        if (cost < whole_cost) {
            tokens_cut(tokens, start, between);
            return cost;
        }
        tokens_rewind(tokens, between);
    }
    commit(self, block, leaf);
    return whole_cost;
}

float mode_decision(struct search *search, int plane, struct block mb)
{
    struct plane_search self;
    self.search = search;
    self.plane = plane;
    const struct motion_format *format = &search->state->format;
    self.samples = search->frame + plane * plane_samples(format);
    self.stride = format->width;
    const fine_sample *source = search->target + plane * plane_samples(format);
    for (int y = 0, at = sample_offset(format, mb); y < MB_SIZE; y++, at += format->width) {
        memcpy(self.source + y * MB_SIZE, source + at, MB_SIZE * sizeof *source);
        memcpy(self.inter + y * MB_SIZE, self.samples + at, MB_SIZE);
    }
    return search_block(&self, mb);
}
