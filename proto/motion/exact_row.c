/* The inner loops of exact frames. They are apart so that they can be compiled for speed. */
#include "proto/motion/exact_decoder.h"

static ALWAYS_INLINE bool read_quick(struct range_decoder *range, quick_prob *prob)
{
    bool bit = range_decide(range, *prob);
    quick_prob_adapt(prob, bit);
    return bit;
}

static ALWAYS_INLINE int read_magnitude(struct range_decoder *range, quick_prob *probs)
{
    int magnitude = 1;
    while (magnitude < EXACT_MAX_MAGNITUDE && read_quick(range, probs)) {
        probs += magnitude++ < EXACT_MAGNITUDE_CONTEXTS;
    }
    return magnitude;
}

NEVER_INLINE void exact_decode_channel(struct motion_decoder *decoder, struct exact_walk *walk,
                                       int channel)
{
    struct range_decoder range = decoder->range;
    struct exact_scan scan = exact_scan_begin(walk, channel);
    while (scan.cell <= walk->cells + RECT_WIDTH) {
        if (!USUALLY(scan.cell->match == MATCH_NONE)) {
            exact_repeat(&scan);
            continue;
        }
        struct exact_guess guess = exact_predict(&scan);
        int level = guess.level;
        if (!USUALLY(!read_quick(&range, &guess.probs->nonzero[guess.fraction]))) {
            bool is_positive = read_quick(&range, &guess.probs->positive[guess.fraction / 2]);
            int magnitude = read_magnitude(&range, guess.probs->magnitude);
            count_work(decoder, WORK_EXACT_STEP, magnitude);
            level = (is_positive ? level + magnitude : level - magnitude) & exact_top_level(&scan);
            exact_adapt(&scan, &guess, level);
        }
        exact_take_level(&scan, &guess, level);
    }
    decoder->range = range;
}

NEVER_INLINE int exact_decode_matches(struct motion_decoder *decoder, struct exact_walk *walk)
{
    struct range_decoder range = decoder->range;
    uint16_t corner = walk->cells[1].colours[EXACT_OWN];
    int unmatched = 0;
    for (int column = 0; column < RECT_WIDTH; column++) {
        struct exact_cell *cell = &walk->cells[1 + column];
        quick_prob *probs = exact_match_probs(walk, cell, corner);
        int match = 0;
        while (match < MATCH_NONE &&
               !(exact_offers(cell, column, match) && read_quick(&range, probs + match))) {
            match++;
        }
        unmatched += match == MATCH_NONE;
        corner = cell->colours[EXACT_OWN];
        exact_take_match(cell, match);
    }
    decoder->range = range;
    return unmatched;
}
