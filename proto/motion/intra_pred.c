/* Intra prediction: planar and angular, from the samples above a block and to its left. */
#include "proto/motion/recon.h"
#include "proto/precondition.h"

void intra_edge_read(const uint8_t *first, int stride, struct block block, struct intra_edge *edge)
{
    int size = 1 << block.log2_size;
    uint8_t *corner = edge->samples + MB_SIZE;
    bool has_left = block.x > 0;
    bool has_above = block.y > 0;
    /* A side that is missing repeats the nearest sample of the other. */
    *corner = has_left || has_above ? first[-has_left - has_above * stride] : MID_SAMPLE;
    for (int i = 0; i < size; i++) {
        corner[1 + i] = has_above ? first[i - stride] : *corner;
        corner[-1 - i] = has_left ? first[i * stride - 1] : *corner;
    }
}

static void predict_planar(const uint8_t *corner, int log2_size, bool is_inter_intra, uint8_t *out,
                           int stride)
{
    int size = 1 << log2_size;
    for (int y = 0; y < size; y++, out += stride) {
        int slope = corner[size] - corner[-1 - y];
        int sum = corner[-1 - y] * size + corner[-size] * (y + 1) + size;
        for (int x = 0; x < size; x++) {
            sum += slope;
            int value = (sum + corner[1 + x] * (size - 1 - y)) >> (log2_size + 1);
            out[x] = (uint8_t)(is_inter_intra ? (value + out[x] + 1) >> 1 : value);
        }
    }
}

/* Each sample follows its direction back to the edge. Even angles start from the top, and odd ones
 * from the left. */
static void predict_angular(const uint8_t *corner, int log2_size, int angle, uint8_t *restrict out,
                            int stride)
{
    static const int8_t slopes[PRED_ANGLES / 2] = {0, -1, 1, -2}; /* in half samples a step */

    int size = 1 << log2_size;
    int slope = slopes[angle / 2];
    int direction = angle % 2 == 0 ? 1 : -1;
    if (angle == PRED_ANGLES - 1) {
        slope = -slope; /* the diagonal through the corner is its own mirror image */
        direction = 1;
    }
    /* The edge as one line. Past the corner, a steep direction skips along the other side. */
    uint8_t line[3 * MB_SIZE + 2];
    for (int i = -size; i <= 2 * size + 1; i++) {
        int position = i < 0 && slope == -1 ? 2 * i : i;
        line[MB_SIZE + i] = corner[direction * clamp_int(position, -size, size)];
    }
    int along = direction > 0 ? 1 : stride;
    for (int far = 1; far <= size; far++, out += stride + 1 - along) {
        const uint8_t *low = line + MB_SIZE + 1 + (far * slope >> 1);
        const uint8_t *high = low + (far * slope & 1);
        for (int i = 0; i < size; i++) {
            out[i * along] = (uint8_t)((low[i] + high[i] + 1) >> 1);
        }
    }
}

void intra_predict(const struct intra_edge *edge, int log2_size, int mode, uint8_t *out, int stride)
{
    PRECONDITION(log2_size >= B4_LOG2 && log2_size <= MB_LOG2);
    PRECONDITION(mode > PRED_INTER && mode < PRED_MODES);
    const uint8_t *corner = edge->samples + MB_SIZE;
    if (mode < PRED_FIRST_ANGULAR) {
        predict_planar(corner, log2_size, mode == PRED_INTER_INTRA, out, stride);
    } else {
        predict_angular(corner, log2_size, mode - PRED_FIRST_ANGULAR, out, stride);
    }
}
