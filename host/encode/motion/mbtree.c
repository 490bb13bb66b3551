#include "host/encode/motion/mbtree.h"

#include <math.h>

#include "host/encode/motion/frame.h"

#define MAX_PROPAGATION 16.0F /* in frames, beyond those that are known */
#define KEPT_ERROR      3.0F  /* times the coding error: a b8 with so much inter cost keeps half */
#define BI_SHARE        0.5F  /* of a bi-predicted b8's error, from each reference */

float mbtree_precision(float weight)
{
    return exp2f(-mbtree_qp(0, log2f(weight)) * 2 / QP_PER_OCTAVE);
}

/* The share of a b8's error that carries over from its reference. It is small where the inter cost
 * is so high that the b8 will be coded afresh. */
static float propagate_fraction(float inter_cost, float coding_mse)
{
    return KEPT_ERROR * coding_mse / (KEPT_ERROR * coding_mse + inter_cost);
}

/* Adds to the weights of the b8s that a b8 is predicted from. */
static void spread(const struct motion_format *format, struct block block, struct mv mv,
                   float amount, float *weights)
{
    int x = block.x + mv.x / MV_PHASES;
    int y = block.y + mv.y / MV_PHASES;
    for (int corner = 0; corner < 4; corner++) {
        int left = (x & -B8_SIZE) + (corner & 1) * B8_SIZE;
        int top = (y & -B8_SIZE) + (corner >> 1) * B8_SIZE;
        int overlap = (B8_SIZE - abs_int(left - x)) * (B8_SIZE - abs_int(top - y));
        if (left >= 0 && left < format->width && top >= 0 && top < format->height) {
            weights[b8_at(format, left, top)] += amount * (float)overlap / B8_PIXELS;
        }
    }
}

/* `ref_weights` has NULL for a reference that has been coded already. */
static void propagate(const struct motion_format *format, const struct planned_frame *frame,
                      float base_mse, float *const *ref_weights)
{
    for (int b8 = 0; b8 < b8_count(format); b8++) {
        const struct motion *motion = &frame->costs->motions[b8];
        float weight = frame->b8_weights[b8];
        float coding_mse = base_mse / mbtree_precision(weight);
        float kept = weight * propagate_fraction(frame->costs->errors[b8], coding_mse);
        kept *= motion->refs == REF_BOTH ? BI_SHARE : 1;
        for (int ref = 0; ref < MAX_REFS; ref++) {
            if (ref_weights[ref] != NULL && motion_uses(motion, ref)) {
                spread(format, block_of_b8(format, b8), motion->mvs[ref], kept, ref_weights[ref]);
            }
        }
    }
}

/* NULL unless one of the first `count` frames has that time. */
static float *weights_at(struct schedule *schedule, int count, int time)
{
    for (int i = count - 1; i >= 0; i--) {
        if (schedule->frames[i].time == time) {
            return schedule->frames[i].b8_weights;
        }
    }
    return NULL;
}

/* Beyond the lookahead, frames are assumed to be like its last anchor. */
static void start_weights(struct schedule *schedule, int b8s, float base_mse)
{
    const struct planned_frame *last = NULL;
    for (int i = 0; i < schedule->count; i++) {
        const struct planned_frame *frame = &schedule->frames[i];
        last = frame->layer == 0 ? frame : last;
        for (int b8 = 0; b8 < b8s; b8++) {
            frame->b8_weights[b8] = 1;
        }
    }
    float coding_mse = base_mse / mbtree_precision(sqrtf(MAX_PROPAGATION));
    for (int b8 = 0; b8 < b8s && last != NULL; b8++) {
        float frames = fmaxf((float)last->costs->distances[0], 1);
        float lost = 1 - propagate_fraction(last->costs->errors[b8] / frames, coding_mse);
        last->b8_weights[b8] = 1 / fmaxf(lost, 1 / MAX_PROPAGATION);
    }
}

void mbtree_weigh(struct schedule *schedule, const struct motion_format *format, float base_qp)
{
    float base_mse = qp_to_mse(base_qp);
    start_weights(schedule, b8_count(format), base_mse);
    for (int i = schedule->count - 1; i > 0; i--) {
        const struct planned_frame *frame = &schedule->frames[i];
        float *ref_weights[MAX_REFS];
        for (int ref = 0; ref < MAX_REFS; ref++) {
            ref_weights[ref] = weights_at(schedule, i, frame->time - frame->costs->distances[ref]);
        }
        propagate(format, frame, base_mse, ref_weights);
    }
}

float mbtree_mb_weights(const struct planned_frame *frame, const struct motion_format *format,
                        float *mb_weights)
{
    int count = mb_count(format);
    memset(mb_weights, 0, (size_t)count * sizeof *mb_weights);
    for (int b8 = 0; b8 < b8_count(format); b8++) {
        mb_weights[mb_of(format, block_of_b8(format, b8))] += frame->b8_weights[b8] / B8_PER_MB;
    }
    float frame_weight = 0;
    for (int mb = 0; mb < count; mb++) {
        mb_weights[mb] = log2f(mb_weights[mb]);
        frame_weight += mb_weights[mb] / (float)count;
    }
    for (int mb = 0; mb < count; mb++) {
        mb_weights[mb] -= frame_weight;
    }
    return frame_weight;
}
