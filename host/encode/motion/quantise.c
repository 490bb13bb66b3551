#include "host/encode/motion/quantise.h"

#include <assert.h>
#include <math.h>
#include <pthread.h>
#include <string.h>

#include "host/encode/lanes.h"

#define WORTH_CODING 0.8F /* in squared steps: a smaller error in all does not pay for a level */
#define WORTH_SKIPPING                                                                             \
    1.15F /* the sum of the samples' magnitudes, over that of the coefficients                     \
           */

/* The decoder's own DCT basis, normalised: by size, then by frequency and position, or the reverse.
 */
static float dct_basis[BLOCK_SIZES][MB_PIXELS];
static float transposed_basis[BLOCK_SIZES][MB_PIXELS];

static void fill_basis(void)
{
    for (int log2_size = B4_LOG2; log2_size <= MB_LOG2; log2_size++) {
        int size = 1 << log2_size;
        for (int frequency = 0; frequency < size; frequency++) {
            const int8_t *row = dct_row(log2_size, frequency);
            for (int position = 0; position < size; position++) {
                int mirrored = frequency % 2 == 0 ? 1 : -1;
                int value =
                    position < size / 2 ? row[position] : mirrored * row[size - 1 - position];
                float scaled =
                    (float)value / ((float)dct_row(log2_size, 0)[0] * sqrtf((float)size));
                dct_basis[log2_size - B4_LOG2][frequency * size + position] = scaled;
                transposed_basis[log2_size - B4_LOG2][position * size + frequency] = scaled;
            }
        }
    }
}

static inline void multiply(const float *a, const float *b, int size, float *product)
{
    for (int row = 0; row < size; row++) {
        floats sums[MB_SIZE / LANES] = {{0}};
        for (int k = 0; k < size; k++) {
            for (int i = 0; i < size / LANES; i++) {
                sums[i] += a[row * size + k] * load_floats(b + k * size + i * LANES);
            }
        }
        memcpy(product + row * size, sums, (size_t)size * sizeof(float));
    }
}

static inline void forward_dct_sized(const fine_sample *source, const uint8_t *pred, int log2_size,
                                     float *samples, float *coefficients)
{
    int size = 1 << log2_size;
    float intermediate[MB_PIXELS];
    for (int y = 0; y < size; y++) {
        for (int x = 0; x < size; x++) {
            samples[y * size + x] =
                (float)(source[y * MB_SIZE + x] - FINE_ONE * pred[y * MB_SIZE + x]) / FINE_ONE;
        }
    }
    multiply(dct_basis[log2_size - B4_LOG2], samples, size, intermediate);
    multiply(intermediate, transposed_basis[log2_size - B4_LOG2], size, coefficients);
}

/* Gives the residual's samples too. Each size gets code of its own, with its loops unrolled. */
static void forward_dct(const fine_sample *source, const uint8_t *pred, int log2_size,
                        float *samples, float *coefficients)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_basis);

    if (log2_size == B4_LOG2) {
        forward_dct_sized(source, pred, B4_LOG2, samples, coefficients);
    } else if (log2_size == MB_LOG2) {
        forward_dct_sized(source, pred, MB_LOG2, samples, coefficients);
    } else {
        forward_dct_sized(source, pred, B4_LOG2 + 1, samples, coefficients);
    }
}

static inline int squared_error_sized(const fine_sample *source, const uint8_t *pred, int size)
{
    int sum = 0;
    for (int y = 0; y < size; y++, source += MB_SIZE, pred += MB_SIZE) {
#pragma GCC unroll 1
        for (int x = 0; x < size; x++) {
            int16_t error = (int16_t)(source[x] - FINE_ONE * pred[x]);
            sum += error * error;
        }
    }
    return sum;
}

float block_sse(const fine_sample *source, const uint8_t *pred, int log2_size)
{
    int sum = log2_size == B4_LOG2   ? squared_error_sized(source, pred, B4_SIZE)
              : log2_size == MB_LOG2 ? squared_error_sized(source, pred, MB_SIZE)
                                     : squared_error_sized(source, pred, 2 * B4_SIZE);
    return (float)sum / (FINE_ONE * FINE_ONE);
}

static float sum_of_magnitudes(const float *values, int log2_size)
{
    floats sum = all_floats(0);
    for (int i = 0; i < 1 << 2 * log2_size; i += LANES) {
        sum += (floats)((ints)load_floats(values + i) & INT32_MAX);
    }
    return (sum[0] + sum[1]) + (sum[2] + sum[3]);
}

/* Returns the change in cost that the levels make. */
static float choose(const struct search *search, const struct residual *residual,
                    const float *coefficients, struct chosen_levels *chosen)
{
    int unit = level_unit(residual, qp_step(search->qp, residual->plane));
    struct trellis_problem problem = {
        .tokens = &search->tokens,
        .residual = residual,
        .coefficients = coefficients,
        .unit = (float)unit / (1 << STEP_FRACTION_BITS),
        .lambda = search->lambda / plane_weight(residual->plane),
        .position_bits = work_bits(search, WORK_MOTION_LEVEL, 1),
    };
    trellis_choose(&problem, chosen);
    if (chosen->eob_diagonal == NO_LEVELS) {
        return INFINITY;
    }
    int context = context_skip(residual->plane, residual->log2_size);
    return chosen->cost +
           problem.lambda * bit_cost(&search->tokens, context, residual->skips_transform);
}

void quantise(const struct search *search, int plane, int log2_size, const fine_sample *source,
              const uint8_t *pred, struct quantised *result)
{
    assert(log2_size >= B4_LOG2 && log2_size <= MB_LOG2);
    unsigned tools = search->stream->tools;
    float step = (float)qp_step(search->qp, plane) / (1 << STEP_FRACTION_BITS);
    float sse = block_sse(source, pred, log2_size);
    result->chosen.eob_diagonal = NO_LEVELS;
    result->sse = result->pred_sse = plane_weight(plane) * sse;
    if (sse < WORTH_CODING * step * step) {
        return;
    }
    float samples[MB_PIXELS];
    float coefficients[MB_PIXELS];
    forward_dct(source, pred, log2_size, samples, coefficients);
    result->residual = (struct residual){plane, log2_size, false, tools & TOOL_TRELLIS};
    float cost = choose(search, &result->residual, coefficients, &result->chosen);
    if (may_skip_transform(tools, log2_size) &&
        sum_of_magnitudes(samples, log2_size) <
            WORTH_SKIPPING * sum_of_magnitudes(coefficients, log2_size)) {
        struct residual skipping = {plane, log2_size, true, tools & TOOL_TRELLIS};
        struct chosen_levels chosen;
        if (choose(search, &skipping, samples, &chosen) < cost) {
            result->residual = skipping;
            result->chosen = chosen;
        }
    }
    if (result->chosen.eob_diagonal != NO_LEVELS) {
        result->sse = result->pred_sse - plane_weight(plane) * result->chosen.saved_error;
    }
}
