#include "host/encode/motion/mb_error.h"

#include <math.h>

#define SATD_THRESHOLD 3.0F /* in bits, at lambda: a coefficient with more error will be coded */
#define SCATTER        UINT64_C(0x9E3779B97F4A7C15)

void mb_error_start(struct mb_error *self, const struct search *search, struct block mb)
{
    self->search = search;
    self->mb = mb;
    self->satd_threshold = sqrtf(SATD_THRESHOLD * search->lambda / plane_weight(PLANE_Y));
    for (int b8 = 0; b8 < B8_PER_MB; b8++) {
        struct b8_memo *memo = &self->b8s[b8];
        memset(memo->pred_keys, 0, sizeof memo->pred_keys);
        memset(memo->error_keys, 0, sizeof memo->error_keys);
        target_b8(&search->state->format, search->target, block_quarter(mb, b8), &memo->source);
    }
}

static uint32_t key_of(struct mv mv)
{
    return UINT32_C(1) << 2 * CHAR_BIT | (uint32_t)(uint8_t)mv.y << CHAR_BIT | (uint8_t)mv.x;
}

static const struct b8_samples *prediction(struct mb_error *self, int b8, int ref, struct mv mv)
{
    enum {
        SLOTS_ACROSS = 8
    };
    struct b8_memo *memo = &self->b8s[b8];
    unsigned slot = (unsigned)(mv.x + SLOTS_ACROSS * mv.y) % PRED_SLOTS;
    if (memo->pred_keys[ref][slot] != key_of(mv)) {
        memo->pred_keys[ref][slot] = key_of(mv);
        b8_predict(&self->search->refs[ref], block_quarter(self->mb, b8), mv,
                   &memo->preds[ref][slot]);
    }
    return &memo->preds[ref][slot];
}

/* For each of the b8's four b4s. */
static const float *b8_errors(struct mb_error *self, int b8, const struct motion *motion)
{
    uint64_t key = (motion_uses(motion, 0) ? key_of(motion->mvs[0]) : 0) |
                   (motion_uses(motion, 1) ? (uint64_t)key_of(motion->mvs[1]) << 32 : 0);
    struct b8_memo *memo = &self->b8s[b8];
    size_t slot = key * SCATTER / (UINT64_MAX / ERROR_SLOTS + 1);
    if (memo->error_keys[slot] != key) {
        int ref = motion->refs == REF_SECOND;
        const struct b8_samples *pred = prediction(self, b8, ref, motion->mvs[ref]);
        struct b8_samples mean;
        if (motion->refs == REF_BOTH) {
            b8_average(pred, prediction(self, b8, 1, motion->mvs[1]), &mean);
            pred = &mean;
        }
        b8_satd(&memo->source, pred, self->satd_threshold, memo->errors[slot]);
        memo->error_keys[slot] = key;
    }
    return memo->errors[slot];
}

static int quarter_at(struct block block, int log2_size)
{
    return (block.x >> log2_size & 1) + 2 * (block.y >> log2_size & 1);
}

float block_error(struct mb_error *self, struct block block, const struct motion *motion,
                  float enough)
{
    int first = quarter_at(block, B8_LOG2);
    if (block.log2_size == B4_LOG2) {
        return plane_weight(PLANE_Y) * b8_errors(self, first, motion)[quarter_at(block, B4_LOG2)];
    }
    int end = block.log2_size == MB_LOG2 ? B8_PER_MB : first + 1;
    float error = 0;
    for (int b8 = first; b8 < end && error < enough; b8++) {
        const float *b4s = b8_errors(self, b8, motion);
        error += plane_weight(PLANE_Y) * (b4s[0] + b4s[1] + b4s[2] + b4s[3]);
    }
    return error;
}
