#include "host/encode/motion/mv_field.h"

#include <float.h>

/* Mean squared errors. */
#define GOOD_ENOUGH 1.0F
#define FAR_OFF     100.0F

#define CHROMA_WEIGHT 0.5F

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

static int b8_sum(const uint8_t *first, int stride)
{
    int sum = 0;
    for (int y = 0; y < B8_SIZE; y++, first += stride) {
        for (int x = 0; x < B8_SIZE; x++) {
            sum += first[x];
        }
    }
    return sum;
}

/* Of the b8's mean colour, which is all that it is worth the time to look at. */
static float chroma_error(const struct motion_format *format, const uint8_t *frame,
                          const uint8_t *ref_frame, struct block b8, struct mv mv)
{
    struct block moved = {
        clamp_int(b8.x + ((mv.x + MV_PHASES / 2) >> MV_FRACTION_BITS), 0, format->width - B8_SIZE),
        clamp_int(b8.y + ((mv.y + MV_PHASES / 2) >> MV_FRACTION_BITS), 0, format->height - B8_SIZE),
        B8_LOG2};
    float error = 0;
    for (int plane = PLANE_U; plane < PLANES; plane++) {
        int first = plane * plane_samples(format);
        int change = b8_sum(frame + first + sample_offset(format, b8), format->width) -
                     b8_sum(ref_frame + first + sample_offset(format, moved), format->width);
        error += (float)(change * change) / (B8_PIXELS * B8_PIXELS);
    }
    return CHROMA_WEIGHT * error;
}

void mv_field_estimate(const struct motion_format *format, const uint8_t *frame,
                       const uint8_t *ref_frame, struct me_ref *ref, struct mv_field *field)
{
    me_ref_load(ref, ref_frame);
    int columns = format->width / B8_SIZE;
    for (int b8 = 0; b8 < b8_count(format); b8++) {
        struct match match = {.ref = ref, .b8 = block_of_b8(format, b8), .best_error = FLT_MAX};
        int offset = sample_offset(format, match.b8);
        b8_load(frame + offset, format->width, &match.source);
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
        field->errors[b8] =
            match.best_error + chroma_error(format, frame, ref_frame, match.b8, match.best);
        struct b8_samples pred;
        b8_predict(ref, match.b8, match.best, &pred);
        b8_store(&pred, field->prediction + offset, format->width);
    }
}
