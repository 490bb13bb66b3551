#include "host/encode/motion/exact_rect.h"

#include <math.h>

static inline void put_decision(struct coded_rect *coded, uint16_t p_zero, bool bit)
{
    coded->decisions[coded->count++] = (struct decision){p_zero, bit};
}

static inline void put(struct coded_rect *coded, struct probs *probs, bool bit)
{
    put_decision(coded, probs->p_zero, bit);
    prob_adapt(probs, bit);
}

static void put_unary_code(struct coded_rect *coded, struct probs *probs, int context_count,
                           int max, int number)
{
    for (int count = 0; count <= number && count < max; count++) {
        put(coded, probs + (count < context_count ? count : context_count - 1), count < number);
    }
}

/* No number here is large enough for the longest escape, which has no zero to end it. */
static void put_golomb_code(struct coded_rect *coded, struct probs *probs, int context_count,
                            int limit, int number)
{
    put_unary_code(coded, probs, context_count, limit, number);
    if (number < limit) {
        return;
    }
    int escape = number - limit + 1;
    int length = 0;
    for (; escape >> (length + 1) != 0; length++) {
        put_decision(coded, PROB_HALF, true);
    }
    put_decision(coded, PROB_HALF, false);
    while (length-- > 0) {
        put_decision(coded, PROB_HALF, escape >> length & 1);
    }
}

static void put_mv_delta(struct coded_rect *coded, struct probs *probs, int change)
{
    put_golomb_code(coded, probs, DELTA_CONTEXTS, DELTA_CONTEXTS, abs_int(change));
    if (change != 0) {
        put_decision(coded, PROB_HALF, change < 0);
    }
}

static inline void put_quick(struct coded_rect *coded, quick_prob *prob, bool bit)
{
    put_decision(coded, *prob, bit);
    quick_prob_adapt(prob, bit);
}

/* Levels wrap round, so the shorter way is coded. */
static inline void put_residual(struct coded_rect *coded, const struct exact_guess *guess,
                                int level, int top_level)
{
    int half = (top_level + 1) / 2;
    int residual = ((level - guess->level + half) & top_level) - half;
    put_quick(coded, &guess->probs->nonzero[guess->fraction], residual != 0);
    if (residual == 0) {
        return;
    }
    put_quick(coded, &guess->probs->positive[guess->fraction / 2], residual > 0);
    int magnitude = abs_int(residual);
    for (int step = 1; step <= magnitude && step < EXACT_MAX_MAGNITUDE; step++) {
        int context = clamp_int(step, 1, EXACT_MAGNITUDE_CONTEXTS) - 1;
        put_quick(coded, &guess->probs->magnitude[context], step < magnitude);
    }
    coded->steps += magnitude;
}

static void put_channel(struct coded_rect *coded, struct exact_walk *walk, int channel,
                        const uint16_t *colours)
{
    struct exact_scan scan = exact_scan_begin(walk, channel);
    for (int column = 0; column < RECT_WIDTH; column++) {
        if (scan.cell->match != MATCH_NONE) {
            exact_repeat(&scan);
            continue;
        }
        struct exact_guess guess = exact_predict(&scan);
        int level = exact_level_of(&scan, colours[column]);
        put_residual(coded, &guess, level, exact_top_level(&scan));
        if (level != guess.level) {
            exact_adapt(&scan, &guess, level);
        }
        exact_take_level(&scan, &guess, level);
        coded->predicted_pixels += channel == EXACT_GREEN;
    }
}

static void put_matches(struct coded_rect *coded, struct exact_walk *walk, const uint16_t *colours)
{
    uint16_t corner = walk->cells[1].colours[EXACT_OWN];
    for (int column = 0; column < RECT_WIDTH; column++) {
        struct exact_cell *cell = &walk->cells[1 + column];
        const uint16_t candidates[MATCH_NONE] = {[MATCH_REF] = cell->colours[EXACT_REF],
                                                 [MATCH_ABOVE] = cell->colours[EXACT_OWN],
                                                 [MATCH_LEFT] = colours[column - (column > 0)]};
        quick_prob *probs = exact_match_probs(walk, cell, corner);
        int match = 0;
        for (; match < MATCH_NONE; match++) {
            if (exact_offers(cell, column, match)) {
                put_quick(coded, probs + match, candidates[match] == colours[column]);
                if (candidates[match] == colours[column]) {
                    break;
                }
            }
        }
        corner = cell->colours[EXACT_OWN];
        exact_take_match(cell, match);
    }
}

static void put_pixels(struct coded_rect *coded, struct exact_walk *walk, const uint16_t *exact)
{
    exact_walk_start(walk);
    for (int row = 0; row < RECT_HEIGHT; row++) {
        const uint16_t *colours = exact + (walk->y + row) * walk->format->width + walk->x;
        exact_row_begin(walk);
        if (walk->is_matched) {
            put_matches(coded, walk, colours);
        }
        for (int channel = 0; channel < EXACT_CHANNELS; channel++) {
            put_channel(coded, walk, channel, colours);
        }
        exact_row_end(walk);
    }
}

/* Probabilities are multiplied in batches, because a logarithm for each would be slow. */
static double count_bits(const struct coded_rect *coded)
{
    enum {
        BATCH = 32
    };
    double bits = (double)coded->count * PROB_BITS;
    for (int first = 0; first < coded->count; first += BATCH) {
        double product = 1;
        for (int i = first; i < first + BATCH && i < coded->count; i++) {
            struct decision decision = coded->decisions[i];
            product *= decision.bit ? (1 << PROB_BITS) - decision.p_zero : decision.p_zero;
        }
        bits -= log2(product);
    }
    return bits;
}

void exact_code_rect(const struct exact_walk *place, enum exact_mode mode, struct mv mv,
                     const uint16_t *exact, struct coded_rect *coded)
{
    struct exact_state *state = &coded->state;
    struct exact_walk walk = *place;
    *state = *place->state;
    walk.state = state;
    walk.is_matched = mode == EXACT_MATCHED;
    coded->mode = mode;
    coded->count = 0;
    coded->predicted_pixels = 0;
    coded->steps = 0;

    put_unary_code(coded, state->header_probs + exact_mode_context(state), EXACT_MODES - 1,
                   EXACT_MODES - 1, (int)mode);
    state->last_mode = (uint8_t)mode;
    if (mode != EXACT_SKIPPED) {
        put_mv_delta(coded, state->header_probs + EXACT_CONTEXT_MV_X, mv.x - state->mv.x);
        put_mv_delta(coded, state->header_probs + EXACT_CONTEXT_MV_Y, mv.y - state->mv.y);
        state->mv = mv;
    }
    if (mode == EXACT_SKIPPED || mode == EXACT_COPIED) {
        exact_copy(&walk, mode == EXACT_COPIED ? mv : (struct mv){0, 0});
    } else {
        put_pixels(coded, &walk, exact);
    }
    coded->bits = count_bits(coded);
}
