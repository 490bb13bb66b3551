#include "host/encode/motion/macroblock.h"

#include <assert.h>
#include <math.h>

#include "host/encode/motion/motion_search.h"

#define OVERFLOW_FACTOR 2
#define COARSE_WEIGHT   3.0F
#define FINE_WEIGHT     0.3F

/* The search only estimates what a motion is worth, so these lead it to some others as well.
 * To judge them by their chroma too gains nothing. */
static const struct motion_aim aims[MAX_MOTION_TRIES] = {
    {B4_LOG2, 1},
    {B4_LOG2, COARSE_WEIGHT},
    {B4_LOG2, FINE_WEIGHT},
    {MB_LOG2, 1},
};

struct mb_b4s {
    struct b4 rows[B4_PER_MB_SIDE][B4_PER_MB_SIDE];
};

/* A try's results, but for its tokens. */
struct outcome {
    float cost;
    struct mb_b4s b4s;
    uint8_t samples[PLANES][MB_SIZE][MB_SIZE];
};

static void save_b4s(const struct motion_state *state, struct block mb, struct mb_b4s *b4s)
{
    for (int row = 0; row < B4_PER_MB_SIDE; row++) {
        memcpy(b4s->rows[row], b4_of(state, mb) + row * state->b4_columns, sizeof b4s->rows[row]);
    }
}

static void restore_b4s(struct motion_state *state, struct block mb, const struct mb_b4s *b4s)
{
    for (int row = 0; row < B4_PER_MB_SIDE; row++) {
        memcpy(b4_of(state, mb) + row * state->b4_columns, b4s->rows[row], sizeof b4s->rows[row]);
    }
}

static int row_offset(const struct search *search, struct block mb, int plane, int y)
{
    const struct motion_format *format = &search->state->format;
    return plane * plane_samples(format) + sample_offset(format, mb) + y * format->width;
}

static void save_outcome(const struct search *search, struct block mb, struct outcome *outcome)
{
    save_b4s(search->state, mb, &outcome->b4s);
    for (int plane = 0; plane < PLANES; plane++) {
        for (int y = 0; y < MB_SIZE; y++) {
            memcpy(outcome->samples[plane][y], search->frame + row_offset(search, mb, plane, y),
                   MB_SIZE);
        }
    }
}

static void restore_outcome(struct search *search, struct block mb, const struct outcome *outcome)
{
    restore_b4s(search->state, mb, &outcome->b4s);
    for (int plane = 0; plane < PLANES; plane++) {
        for (int y = 0; y < MB_SIZE; y++) {
            memcpy(search->frame + row_offset(search, mb, plane, y), outcome->samples[plane][y],
                   MB_SIZE);
        }
    }
}

static bool is_among(const struct mb_b4s *tried, int count)
{
    for (int i = 0; i < count; i++) {
        if (memcmp(&tried[i], &tried[count], sizeof *tried) == 0) {
            return true;
        }
    }
    return false;
}

static void decide_motion_and_luma(struct search *search, struct block mb,
                                   const struct mb_b4s *before)
{
    assert(search->motion_tries >= 1 && search->motion_tries <= MAX_MOTION_TRIES);
    struct token_buffer *tokens = &search->tokens;
    struct checkpoint start = tokens_checkpoint(tokens);
    struct mb_error error;
    mb_error_start(&error, search, mb);
    struct mb_b4s tried[MAX_MOTION_TRIES];
    struct outcome best = {.cost = INFINITY};
    for (int i = 0; i < search->motion_tries; i++) {
        struct checkpoint after_best = tokens_checkpoint(tokens);
        restore_b4s(search->state, mb, before);
        motion_search(search, &error, aims[i]);
        save_b4s(search->state, mb, &tried[i]);
        float cost = INFINITY;
        if (!is_among(tried, i)) {
            cost = search->lambda * (tokens->bits - after_best.bits + compensate(search, mb));
            cost += mode_decision(search, PLANE_Y, mb);
        }
        if (cost < best.cost) {
            tokens_cut(tokens, start, after_best);
            save_outcome(search, mb, &best);
            best.cost = cost;
        } else {
            tokens_rewind(tokens, after_best);
        }
    }
    restore_outcome(search, mb, &best);
}

void decide_macroblock(struct search *search, struct block mb, float max_bits)
{
    struct checkpoint start = tokens_checkpoint(&search->tokens);
    struct mb_b4s before;
    save_b4s(search->state, mb, &before);
    for (;;) {
        decide_motion_and_luma(search, mb, &before);
        mode_decision(search, PLANE_U, mb);
        mode_decision(search, PLANE_V, mb);
        if (search->tokens.bits - start.bits <= max_bits &&
            search->tokens.count - start.count <= MAX_KEPT_MB_TOKENS) {
            return;
        }
        tokens_rewind(&search->tokens, start);
        search->lambda *= OVERFLOW_FACTOR;
    }
}
