#include "host/encode/motion/mv_field.h"

#include <float.h>

/* Mean squared errors. */
#define GOOD_ENOUGH 1.0F
#define FAR_OFF     100.0F

enum {
    MAX_ROUNDS = 8,
    LONG_STRIDE = 4 * MV_PHASES,
    SHORT_STRIDE = MV_PHASES / 2,
};

struct match {
    const struct me_ref *ref;
    struct block b8;
    struct b8_samples source;
    struct mv best;
    float best_error;
};

void mv_field_lay_out(struct mv_field *field, const struct motion_format *format,
                      struct arena *arena)
{
    field->mvs = arena_take(arena, b8_count(format), sizeof *field->mvs);
    field->errors = arena_take(arena, b8_count(format), sizeof *field->errors);
    field->prediction = arena_take(arena, plane_samples(format), 1);
}

/* True if it is the best so far. */
static bool try_step(struct match *match, struct mv from, int x, int y)
{
    struct mv mv = clamped_mv(from.x + x, from.y + y);
    if (match->best_error < FLT_MAX && mv_equal(mv, match->best)) {
        return false;
    }
    struct b8_samples pred;
    b8_predict(match->ref, match->b8, mv, &pred);
    float error = b8_mse(&match->source, &pred);
    if (error >= match->best_error) {
        return false;
    }
    match->best = mv;
    match->best_error = error;
    return true;
}

static void refine(struct match *match, int stride)
{
    bool has_moved = true;
    for (int round = 0; round < MAX_ROUNDS && has_moved && match->best_error > GOOD_ENOUGH;
         round++) {
        has_moved =
            try_step(match, match->best, -stride, 0) || try_step(match, match->best, stride, 0);
        has_moved |=
            try_step(match, match->best, 0, -stride) || try_step(match, match->best, 0, stride);
    }
}

void mv_field_estimate(const struct motion_format *format, const uint8_t *luma,
                       const struct me_ref *ref, struct mv_field *field)
{
    int columns = format->width / B8_SIZE;
    for (int b8 = 0; b8 < b8_count(format); b8++) {
        struct match match = {.ref = ref, .b8 = block_of_b8(format, b8), .best_error = FLT_MAX};
        int offset = sample_offset(format, match.b8);
        b8_load(luma + offset, format->width, &match.source);
        try_step(&match, (struct mv){0, 0}, 0, 0);
        try_step(&match, field->mvs[b8], 0, 0);
        if (b8 > 0) {
            try_step(&match, field->mvs[b8 - 1], 0, 0);
        }
        if (b8 >= columns) {
            try_step(&match, field->mvs[b8 - columns], 0, 0);
        }
        for (int stride = match.best_error > FAR_OFF ? LONG_STRIDE : SHORT_STRIDE; stride > 0;
             stride /= 2) {
            refine(&match, stride);
        }
        field->mvs[b8] = match.best;
        field->errors[b8] = match.best_error;
        struct b8_samples pred;
        b8_predict(ref, match.b8, match.best, &pred);
        b8_store(&pred, field->prediction + offset, format->width);
    }
}
