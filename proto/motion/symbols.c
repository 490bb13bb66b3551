#include "proto/motion/symbols.h"

NEVER_INLINE int read_unary(struct range_decoder *range, struct probs *probs, int context_count,
                            int max)
{
    int count = 0;
    while (count < max && range_decode(range, probs)) {
        probs += ++count < context_count;
    }
    return count;
}

static NEVER_INLINE int read_exp_golomb(struct range_decoder *range)
{
    int length = 0;
    while (length < MAX_ESCAPE && range_decode_bypass(range, 1)) {
        length++;
    }
    return (1 << length) - 1 + range_decode_bypass(range, length);
}

NEVER_INLINE int read_unary_golomb(struct range_decoder *range, struct probs *probs,
                                   int context_count, int limit)
{
    int count = read_unary(range, probs, context_count, limit);
    return count < limit ? count : limit + read_exp_golomb(range);
}

int read_delta(struct range_decoder *range, struct probs *probs)
{
    return with_sign(range, read_unary_golomb(range, probs, DELTA_CONTEXTS, DELTA_CONTEXTS));
}

NEVER_INLINE int with_sign(struct range_decoder *range, int magnitude)
{
    return magnitude != 0 && range_decode_bypass(range, 1) ? -magnitude : magnitude;
}

/* As read_unary_golomb() with 1 added. `range` stays in registers unless there is an escape. */
static ALWAYS_INLINE int read_magnitude(struct range_decoder *range, struct probs *probs)
{
    int magnitude = 1;
    while (range_decode_inline(range, probs)) {
        probs += magnitude < MAGNITUDE_CONTEXTS;
        if (++magnitude > LEVEL_LIMIT) {
            struct range_decoder in_memory = *range;
            magnitude += read_exp_golomb(&in_memory);
            *range = in_memory;
            return magnitude < MAX_LEVEL ? magnitude : MAX_LEVEL;
        }
    }
    return magnitude;
}

/* Each diagonal runs from the bottom left up. The last has at least one level. */
int read_levels(struct range_decoder *decoder, struct probs *probs, const struct residual *residual,
                int eob_diagonal, struct levels *levels)
{
    struct range_decoder range = *decoder;
    const unsigned table = trellis_table(residual);
    int state = 0;
    int positions = 0;
    bool has_any = false;
    for (int diagonal = eob_diagonal; diagonal >= 0; diagonal--) {
        bool is_last = diagonal == eob_diagonal;
        struct probs *significant = probs + context_significant(residual, diagonal, is_last);
        struct probs *magnitudes = probs + context_magnitude(residual, diagonal);
        int top = diagonal_top(residual->log2_size, diagonal);
        uint8_t *end = levels->magnitudes + top * (LEVEL_STRIDE - 1) + diagonal;
        uint8_t *at = levels->magnitudes + (diagonal - top) * (LEVEL_STRIDE - 1) + diagonal;
        for (;; at -= LEVEL_STRIDE - 1) {
            int template_ctx = template_context(at);
            int context = has_odd_quantiser(state) * SIGNIFICANT_CONTEXTS +
                          (is_last ? has_any : template_ctx);
            int magnitude = 0;
            if ((at == end && !has_any) || range_decode_inline(&range, significant + context)) {
                magnitude = read_magnitude(&range, magnitudes + template_ctx * MAGNITUDE_CONTEXTS);
                *at = template_magnitude(magnitude);
                int value = level_value(table != 0, state, magnitude);
                levels->values[at - levels->magnitudes] =
                    (int16_t)(range_decide(&range, PROB_HALF) ? -value : value);
                has_any = true;
            }
            state = trellis_next(table, state, magnitude);
            if (at == end) {
                break;
            }
        }
        positions += diagonal - 2 * top + 1;
    }
    *decoder = range;
    return positions;
}

void clear_levels(struct levels *levels, int log2_size, int eob_diagonal)
{
    for (int diagonal = 0; diagonal <= eob_diagonal; diagonal++) {
        int top = diagonal_top(log2_size, diagonal);
        for (int y = top; y <= diagonal - top; y++) {
            levels->magnitudes[y * (LEVEL_STRIDE - 1) + diagonal] = 0;
            levels->values[y * (LEVEL_STRIDE - 1) + diagonal] = 0;
        }
    }
}
