#include "host/encode/motion/tokens.h"

#include <assert.h>
#include <math.h>
#include <string.h>

static void price(struct token_buffer *tokens, int context, unsigned p_zero)
{
    tokens->costs[2 * context] = PROB_BITS - log2f((float)p_zero);
    tokens->costs[2 * context + 1] = PROB_BITS - log2f((float)((1U << PROB_BITS) - p_zero));
}

static void price_magnitudes(struct token_buffer *tokens)
{
    for (int set = 0; set < MAGNITUDE_KINDS * TEMPLATE_CONTEXTS; set++) {
        int first = CONTEXT_MAGNITUDE + set * MAGNITUDE_CONTEXTS;
        float *costs = tokens->magnitude_costs[set];
        float bits = 1;
        for (int count = 0; count < LEVEL_LIMIT; count++) {
            int context = unary_context(first, MAGNITUDE_CONTEXTS, count);
            costs[count + 1] = bits + bit_cost(tokens, context, false);
            bits += bit_cost(tokens, context, true);
        }
        costs[0] = 0;
        costs[LEVEL_LIMIT + 1] = bits;
    }
}

void tokens_price(struct token_buffer *tokens, const struct motion_state *state)
{
    for (int context = 0; context < CONTEXTS; context++) {
        price(tokens, context, state->probs[context].p_zero);
    }
    price(tokens, CONTEXT_BYPASS, PROB_HALF);
    price_magnitudes(tokens);
}

void tokens_adapt(struct token_buffer *tokens, struct motion_state *state)
{
    bool is_stale[CONTEXTS] = {false};
    for (; tokens->adapted < tokens->count; tokens->adapted++) {
        token *item = &tokens->items[tokens->adapted];
        token context = *item >> 1;
        bool bit = *item & 1;
        token p_zero = PROB_HALF;
        if (context != CONTEXT_BYPASS) {
            p_zero = state->probs[context].p_zero;
            prob_adapt(&state->probs[context], bit);
            is_stale[context] = true;
        }
        *item = 2 * p_zero + bit;
    }
    for (int context = 0; context < CONTEXTS; context++) {
        if (is_stale[context]) {
            price(tokens, context, state->probs[context].p_zero);
        }
    }
    price_magnitudes(tokens);
}

void tokens_cut(struct token_buffer *tokens, struct checkpoint from, struct checkpoint to)
{
    assert(from.count <= to.count && to.count <= tokens->count);
    memmove(tokens->items + from.count, tokens->items + to.count,
            (tokens->count - to.count) * sizeof(token));
    tokens->count -= to.count - from.count;
    tokens->bits -= to.bits - from.bits;
}

void put_unary(struct token_buffer *tokens, int context, int context_count, int max, int count)
{
    for (int i = 0; i <= count && i < max; i++) {
        put_bit(tokens, unary_context(context, context_count, i), i < count);
    }
}

void put_bypass(struct token_buffer *tokens, int count, int value)
{
    while (count-- > 0) {
        put_bit(tokens, CONTEXT_BYPASS, value >> count & 1);
    }
}

static void put_unary_golomb(struct token_buffer *tokens, int context, int context_count, int limit,
                             int number)
{
    put_unary(tokens, context, context_count, limit, number);
    if (number < limit) {
        return;
    }
    int length = escape_length(number - limit);
    put_unary(tokens, CONTEXT_BYPASS, 1, MAX_ESCAPE, length);
    put_bypass(tokens, length, number - limit + 1);
}

static void put_sign(struct token_buffer *tokens, int value)
{
    if (value != 0) {
        put_bit(tokens, CONTEXT_BYPASS, value < 0);
    }
}

void put_delta(struct token_buffer *tokens, int context, int change)
{
    put_unary_golomb(tokens, context, DELTA_CONTEXTS, DELTA_CONTEXTS, abs_int(change));
    put_sign(tokens, change);
}

static void put_mvd(struct token_buffer *tokens, struct mv from, struct mv to)
{
    int x = to.x - from.x;
    int y = to.y - from.y;
    assert(x != 0 || y != 0);
    put_unary_golomb(tokens, CONTEXT_MVD, MVD_CONTEXTS, MVD_LIMIT, abs_int(x));
    put_sign(tokens, x);
    put_unary_golomb(tokens, CONTEXT_MVD + MVD_CONTEXTS * (x != 0), MVD_CONTEXTS, MVD_LIMIT,
                     abs_int(y) - (x == 0));
    put_sign(tokens, y);
}

static bool put_any_mvd(struct token_buffer *tokens, enum mvd_kind kind, struct mv from,
                        struct mv to)
{
    bool has_mvd = !mv_equal(from, to);
    put_bit(tokens, CONTEXT_HAS_MVD + (int)kind, has_mvd);
    if (has_mvd) {
        put_mvd(tokens, from, to);
    }
    return has_mvd;
}

static void put_motion_change(struct token_buffer *tokens, const struct motion *from,
                              const struct motion *to, bool is_linked)
{
    put_bit(tokens, CONTEXT_BOTH_REFS + from->refs, to->refs == REF_BOTH);
    if (to->refs != REF_BOTH) {
        put_bit(tokens, CONTEXT_SECOND_REF + from->refs, to->refs == REF_SECOND);
        put_any_mvd(tokens, to->refs == from->refs ? MVD_SAME_REFS : MVD_OTHER_REFS,
                    from->mvs[to->refs], to->mvs[to->refs]);
        return;
    }
    put_bit(tokens, CONTEXT_LINKED, is_linked);
    if (is_linked) {
        put_mvd(tokens, from->mvs[0], to->mvs[0]);
    } else {
        bool had_one = put_any_mvd(tokens, MVD_FIRST_OF_TWO, from->mvs[0], to->mvs[0]);
        put_any_mvd(tokens, had_one ? MVD_SECOND_AFTER_ONE : MVD_SECOND_AFTER_NONE, from->mvs[1],
                    to->mvs[1]);
    }
}

void put_motion(struct token_buffer *tokens, const struct frame_place *place, struct block block,
                const struct motion *candidates, int count, struct motion_code code,
                const struct motion *motion)
{
    assert(code.index >= 0 && code.index < count && count <= MV_CANDIDATES);
    const struct motion *candidate = &candidates[code.index];
    put_unary(tokens, context_candidate(count), count, count - 1, code.index);
    put_bit(tokens, context_mvd_flag(block, count), code.is_changed);
    if (code.is_changed && place->ref_count == 1) {
        put_mvd(tokens, candidate->mvs[0], motion->mvs[0]);
    } else if (code.is_changed) {
        put_motion_change(tokens, candidate, motion, code.is_linked);
    }
}

void put_levels(struct token_buffer *tokens, const struct residual *residual, const int16_t *levels,
                int eob_diagonal)
{
    int log2_size = residual->log2_size;
    put_unary(tokens, context_eob(residual), EOB_CONTEXTS, (2 << log2_size) - 2, eob_diagonal);
    uint8_t magnitudes[LEVEL_STRIDE * LEVEL_STRIDE];
    memset(magnitudes, 0, LEVEL_STRIDE * (((size_t)1 << log2_size) + 2));
    int state = 0;
    bool has_any = false;
    for (int diagonal = eob_diagonal; diagonal >= 0; diagonal--) {
        bool is_last = diagonal == eob_diagonal;
        int significant = context_significant(residual, diagonal, is_last);
        int top = diagonal_top(log2_size, diagonal);
        for (int y = diagonal - top; y >= top; y--) {
            int at = y * LEVEL_STRIDE + diagonal - y;
            int magnitude = abs_int(levels[at]);
            int template_ctx = template_context(magnitudes + at);
            int context = significant + has_odd_quantiser(state) * SIGNIFICANT_CONTEXTS +
                          (is_last ? has_any : template_ctx);
            if (has_any || y > top) {
                put_bit(tokens, context, magnitude != 0);
            }
            if (magnitude != 0) {
                put_unary_golomb(tokens,
                                 context_magnitude(residual, diagonal) +
                                     template_ctx * MAGNITUDE_CONTEXTS,
                                 MAGNITUDE_CONTEXTS, LEVEL_LIMIT, magnitude - 1);
                put_sign(tokens, levels[at]);
                magnitudes[at] = template_magnitude(magnitude);
                has_any = true;
            }
            state = trellis_next(trellis_table(residual), state, magnitude);
        }
    }
}
