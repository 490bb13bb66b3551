/* Predicts the pixels of an exact frame. Encoder and decoder walk a rectangle through these same
 * functions: row by row, and in each row the matches, green, red and then blue.
 *
 * Predictions are in fine levels, which are 64ths of an RGB565 level. A pixel's fine level is the
 * middle of those that its place in the dither pattern turns into its level, so dither is no noise
 * to the predictor. */
#ifndef PROTO_MOTION_EXACT_MODEL_H
#define PROTO_MOTION_EXACT_MODEL_H

#include "proto/motion/exact_state.h"
#include "proto/motion/recon.h"

enum {
    FINE_PER_LEVEL = 1 << DITHER_FRACTION_BITS,
    EXACT_WEIGHT_BITS = 16,
    EXACT_ERROR_SUM_SHIFT = 4,
    EXACT_ERROR_SUMS = 64,
};

enum exact_source {
    EXACT_OWN,
    EXACT_REF,       /* what the vector points at */
    EXACT_REF_ABOVE, /* and the pixel above that */
    EXACT_SOURCES
};

struct exact_sample {
    int16_t fine[EXACT_SOURCES];
    int16_t error; /* a local mean of how wrong the predictions are */
    int16_t rise;  /* above the mean of its neighbours; green's helps to predict the others */
};

/* A column of the rectangle. It holds the row above until the present row takes its place. */
struct exact_cell {
    struct exact_sample samples[EXACT_CHANNELS];
    uint16_t colours[EXACT_REF + 1]; /* the reference's only in a matched rectangle */
    uint8_t threshold;
    uint8_t match;
};

/* Set the fields down to `is_matched`, and then call exact_walk_start(). */
struct exact_walk {
    const struct dither_lut *dither_lut;
    const struct motion_format *format;
    struct exact_state *state;
    const uint8_t *ref;
    uint8_t *cur;
    int x; /* of the rectangle */
    int y;
    bool dithers;
    bool is_matched;

    int row;
    struct exact_cell cells[1 + RECT_WIDTH]; /* the first is to the left of the rectangle */
};

void exact_walk_start(struct exact_walk *walk);

/* The second sets the colours, puts them into the current frame, and moves on. */
void exact_row_begin(struct exact_walk *walk);
void exact_row_end(struct exact_walk *walk);

/* Copies the rectangle that `mv` points at into the current frame. It needs no start. */
void exact_copy(const struct exact_walk *walk, struct mv mv);

extern const uint8_t exact_error_classes[EXACT_ERROR_SUMS];

/* Between fine levels and a store's eight bits: 4032 / 255 for green, 1984 / 255 for the others. */
enum {
    EXACT_GREEN_TO_FINE = 506,
    EXACT_OTHERS_TO_FINE = 249,
    EXACT_TO_FINE_BITS = 5,
    EXACT_GREEN_FROM_FINE = 259,
    EXACT_OTHERS_FROM_FINE = 526,
    EXACT_FROM_FINE_BITS = 12,
};

static ALWAYS_INLINE int exact_fine_level(int level, int threshold)
{
    return level * FINE_PER_LEVEL + DITHER_NEAREST - threshold;
}

static inline struct rgb exact_fine_levels(uint16_t colour, int threshold)
{
    return (struct rgb){exact_fine_level(rgb565_red(colour), threshold),
                        exact_fine_level(rgb565_green(colour), threshold),
                        exact_fine_level(rgb565_blue(colour), threshold)};
}

/* Sets a pixel's three samples, which are `plane_size` apart, from its fine levels. They come back
 * near enough to give the same colour. Only a dithered red or blue at either end of its range may
 * not, which costs a few bits in the next frame. */
static ALWAYS_INLINE void exact_store(uint8_t *luma, int plane_size, struct rgb fine)
{
    enum {
        HALF = 1 << (EXACT_FROM_FINE_BITS - 1)
    };
    struct rgb rgb = rgb_clamp((struct rgb){
        (fine.red * EXACT_OTHERS_FROM_FINE + HALF) >> EXACT_FROM_FINE_BITS,
        (fine.green * EXACT_GREEN_FROM_FINE + HALF) >> EXACT_FROM_FINE_BITS,
        (fine.blue * EXACT_OTHERS_FROM_FINE + HALF) >> EXACT_FROM_FINE_BITS,
    });
    int v = (rgb.red + rgb.blue - 2 * rgb.green + 1) >> 2;
    luma[0] = clamp_sample(rgb.green + 2 * v - lift_of(v));
    luma[PLANE_U * plane_size] = (uint8_t)(((rgb.red - rgb.blue) >> 1) + MID_SAMPLE);
    luma[PLANE_V * plane_size] = (uint8_t)(v + MID_SAMPLE);
}

/* The contexts of a pixel's match. `corner` is the colour above the pixel before. */
static ALWAYS_INLINE quick_prob *exact_match_probs(const struct exact_walk *walk,
                                                   const struct exact_cell *cell, uint16_t corner)
{
    uint16_t above = cell->colours[EXACT_OWN];
    int pattern = cell[-1].match * MATCH_KINDS + cell->match;
    pattern = 4 * pattern + 2 * (above == corner) + (above == cell->colours[EXACT_REF]);
    return walk->state->probs.matches[pattern];
}

/* A match is not offered if it is the same as an earlier one, or lies outside the rectangle. */
static ALWAYS_INLINE bool exact_offers(const struct exact_cell *cell, int column, int match)
{
    if (match == MATCH_ABOVE) {
        return cell->colours[EXACT_OWN] != cell->colours[EXACT_REF];
    }
    return match == MATCH_REF || column > 0;
}

static ALWAYS_INLINE void exact_take_match(struct exact_cell *cell, int match)
{
    cell->match = (uint8_t)match;
    if (match == MATCH_REF) {
        cell->colours[EXACT_OWN] = cell->colours[EXACT_REF];
    }
}

/* One channel on its way along a row. It is meant to live in registers. */
struct exact_scan {
    struct exact_cell *cell;
    int channel;
    int top_fine;
    struct residual_probs *probs;
    uint32_t *weights; /* signed, but they may wrap round on bytes that no host sends */
    int fine;          /* these three are of the pixel before */
    int ref;
    int error;
};

static ALWAYS_INLINE struct exact_scan exact_scan_begin(struct exact_walk *walk, int channel)
{
    const struct exact_sample *left = &walk->cells[0].samples[channel];
    return (struct exact_scan){
        .cell = &walk->cells[1],
        .channel = channel,
        .top_fine = (channel == EXACT_GREEN ? RGB565_MAX6 : RGB565_MAX5) * FINE_PER_LEVEL,
        .probs = walk->state->probs.residuals[channel != EXACT_GREEN],
        .weights = walk->state->weights[channel],
        .fine = left->fine[EXACT_OWN],
        .ref = left->fine[EXACT_REF],
        .error = walk->cells[1].samples[channel].error,
    };
}

static ALWAYS_INLINE int exact_top_level(const struct exact_scan *scan)
{
    return scan->top_fine >> DITHER_FRACTION_BITS;
}

static ALWAYS_INLINE int exact_level_of(const struct exact_scan *scan, uint16_t colour)
{
    static const uint8_t shifts[EXACT_CHANNELS] = {RGB565_GREEN_SHIFT, RGB565_RED_SHIFT, 0};
    return colour >> shifts[scan->channel] & exact_top_level(scan);
}

struct exact_guess {
    int inputs[EXACT_TAPS];
    int mean;   /* of the neighbours to the left and above */
    int errors; /* the sum of theirs */
    int threshold;
    int fine;
    int level;
    int fraction;
    struct residual_probs *probs;
};

static ALWAYS_INLINE struct exact_guess exact_predict(const struct exact_scan *scan)
{
    const struct exact_sample *sample = &scan->cell->samples[scan->channel];
    int mean = (scan->fine + sample->fine[EXACT_OWN]) >> 1;
    int ref_mean = (scan->ref + sample->fine[EXACT_REF_ABOVE]) >> 1;
    struct exact_guess guess = {
        .inputs = {sample->fine[EXACT_REF] - ref_mean, mean - ref_mean,
                   scan->cell->samples[EXACT_GREEN].rise},
        .mean = mean,
        .errors = scan->error + sample->error,
        .threshold = scan->cell->threshold,
    };
    uint32_t sum = scan->weights[0] * (uint32_t)guess.inputs[0] +
                   scan->weights[1] * (uint32_t)guess.inputs[1] +
                   scan->weights[2] * (uint32_t)guess.inputs[2];
    guess.fine = mean + ((int32_t)sum >> EXACT_WEIGHT_BITS);
    if (!USUALLY((unsigned)guess.fine <= (unsigned)scan->top_fine)) {
        guess.fine = guess.fine < 0 ? 0 : scan->top_fine;
    }
    unsigned dithered = (unsigned)(guess.fine + guess.threshold);
    guess.level = (int)(dithered / FINE_PER_LEVEL);
    guess.fraction = (int)(dithered / (FINE_PER_LEVEL / EXACT_FRACTIONS) % EXACT_FRACTIONS);
    int errors = guess.errors >> EXACT_ERROR_SUM_SHIFT;
    guess.probs = scan->probs + (USUALLY(errors < EXACT_ERROR_SUMS) ? exact_error_classes[errors]
                                                                    : EXACT_ERROR_CLASSES - 1);
    return guess;
}

static ALWAYS_INLINE void exact_move_on(struct exact_scan *scan, int fine, int error)
{
    struct exact_sample *sample = &scan->cell->samples[scan->channel];
    scan->fine = fine;
    scan->ref = sample->fine[EXACT_REF];
    scan->error = error;
    sample->fine[EXACT_OWN] = (int16_t)fine;
    sample->fine[EXACT_REF_ABOVE] = (int16_t)scan->ref;
    sample->error = (int16_t)error;
    scan->cell++;
}

/* For a pixel that has a match. */
static ALWAYS_INLINE void exact_repeat(struct exact_scan *scan)
{
    const struct exact_cell *cell = scan->cell;
    int level = cell->match == MATCH_LEFT
                    ? (scan->fine + cell[-1].threshold) >> DITHER_FRACTION_BITS
                    : exact_level_of(scan, cell->colours[EXACT_OWN]);
    exact_move_on(scan, exact_fine_level(level, cell->threshold),
                  (scan->error + cell->samples[scan->channel].error) >> 1);
}

/* After a wrong guess, the weights move by the sign of the error, as in sign-error LMS. */
static ALWAYS_INLINE void exact_adapt(const struct exact_scan *scan,
                                      const struct exact_guess *guess, int level)
{
    int step = level > guess->level ? 1 : -1;
    scan->weights[0] += (uint32_t)(step * guess->inputs[0]);
    scan->weights[1] += (uint32_t)(step * guess->inputs[1]);
    scan->weights[2] += (uint32_t)(step * guess->inputs[2]);
}

static ALWAYS_INLINE void exact_take_level(struct exact_scan *scan, const struct exact_guess *guess,
                                           int level)
{
    int fine = exact_fine_level(level, guess->threshold);
    scan->cell->samples[scan->channel].rise = (int16_t)(fine - guess->mean);
    exact_move_on(scan, fine, (2 * abs_int(fine - guess->fine) + guess->errors) >> 2);
}

#endif
