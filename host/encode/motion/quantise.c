#include "host/encode/motion/quantise.h"

#include <assert.h>
#include <float.h>
#include <math.h>
#include <pthread.h>
#include <string.h>

#include "host/encode/lanes.h"

/* In steps: a smaller coefficient, or a smaller squared error in all, does not pay for a level. */
#define WORTH_TRYING 0.66F
#define WORTH_CODING 0.8F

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
                                     float *coefficients)
{
    int size = 1 << log2_size;
    float residual[MB_PIXELS];
    float intermediate[MB_PIXELS];
    for (int y = 0; y < size; y++) {
        for (int x = 0; x < size; x++) {
            residual[y * size + x] =
                (float)(source[y * MB_SIZE + x] - FINE_ONE * pred[y * MB_SIZE + x]) / FINE_ONE;
        }
    }
    multiply(dct_basis[log2_size - B4_LOG2], residual, size, intermediate);
    multiply(intermediate, transposed_basis[log2_size - B4_LOG2], size, coefficients);
}

/* Each size gets code of its own, with its loops unrolled. */
static void forward_dct(const fine_sample *source, const uint8_t *pred, int log2_size,
                        float *coefficients)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_basis);

    if (log2_size == B4_LOG2) {
        forward_dct_sized(source, pred, B4_LOG2, coefficients);
    } else if (log2_size == MB_LOG2) {
        forward_dct_sized(source, pred, MB_LOG2, coefficients);
    } else {
        forward_dct_sized(source, pred, B4_LOG2 + 1, coefficients);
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

/* One block's RDOQ, all in units of the quantiser step. */
struct rdoq {
    const struct token_buffer *tokens;
    int plane;
    int log2_size;
    float lambda;
    float position_bits;
    float coefficients[MB_PIXELS];
    float gains[2 * MB_SIZE]; /* for each diagonal: error saved, less lambda x bits */
    float saved[2 * MB_SIZE];
    float last_bonus[2 * MB_SIZE]; /* bits saved as the last; negative if it is empty */
};

static int last_worth_trying(const struct rdoq *rdoq, float threshold)
{
    int size = 1 << rdoq->log2_size;
    int last = NO_LEVELS;
    for (int y = 0; y < size; y++) {
        for (int x = size - 1; x >= 0 && x + y > last; x--) {
            if (fabsf(rdoq->coefficients[y * size + x]) > threshold) {
                last = x + y;
            }
        }
    }
    return last;
}

/* The contexts are right, because all that they depend on has been decided. */
static void decide_diagonal(struct rdoq *rdoq, int diagonal, float per_step,
                            struct quantised *result)
{
    const struct token_buffer *tokens = rdoq->tokens;
    int significant = context_significant(rdoq->plane, rdoq->log2_size, diagonal, false);
    int top = diagonal_top(rdoq->log2_size, diagonal);
    float saved = 0;
    float bits = 0;
    float bonus = -1;
    for (int y = diagonal - top; y >= top; y--) {
        int at = y * LEVEL_STRIDE + diagonal - y;
        float coefficient = rdoq->coefficients[(y << rdoq->log2_size) + diagonal - y];
        float size = fabsf(coefficient) * per_step;
        int template_ctx = template_context(result->magnitudes + at);
        int best = 0;
        float best_bits = bit_cost(tokens, significant + template_ctx, false);
        float best_saved = 0;
        int max_level = size < MAX_LEVEL ? (int)(size + 0.5F) : MAX_LEVEL;
        for (int level = max_level; level >= max_level - 1 && level > 0; level--) {
            float level_saved = (2 * size - (float)level) * (float)level;
            float level_bits =
                bit_cost(tokens, significant + template_ctx, true) + 1 +
                unary_golomb_cost(tokens, context_magnitude(rdoq->plane, diagonal, template_ctx),
                                  MAGNITUDE_CONTEXTS, LEVEL_LIMIT, level - 1);
            if (level_saved - best_saved > rdoq->lambda * (level_bits - best_bits)) {
                best = level;
                best_bits = level_bits;
                best_saved = level_saved;
            }
        }
        if (best != 0 && bonus < 0) {
            bonus = fmaxf(bit_cost(tokens, significant + template_ctx, true) -
                              log2f((float)(diagonal - 2 * top + 1)),
                          0);
        }
        result->magnitudes[at] = (int16_t)best;
        result->levels[at] = (int16_t)(coefficient < 0 ? -best : best);
        saved += best_saved;
        bits += best_bits + rdoq->position_bits;
    }
    rdoq->saved[diagonal] = saved;
    rdoq->gains[diagonal] = saved - rdoq->lambda * bits;
    rdoq->last_bonus[diagonal] = bonus;
}

static int choose_eob(const struct rdoq *rdoq, int tried)
{
    int context = context_eob(rdoq->plane, rdoq->log2_size);
    int best = NO_LEVELS;
    float best_gain = -FLT_MAX;
    float gain = 0;
    for (int diagonal = 0; diagonal <= tried; diagonal++) {
        int step = context + (diagonal < EOB_CONTEXTS ? diagonal : EOB_CONTEXTS - 1);
        gain += rdoq->gains[diagonal];
        float as_last = gain + rdoq->lambda * (rdoq->last_bonus[diagonal] -
                                               bit_cost(rdoq->tokens, step, false));
        if (rdoq->last_bonus[diagonal] >= 0 && as_last > best_gain) {
            best = diagonal;
            best_gain = as_last;
        }
        gain -= rdoq->lambda * bit_cost(rdoq->tokens, step, true);
    }
    return best;
}

static void clear_diagonal(int log2_size, int diagonal, struct quantised *result)
{
    int top = diagonal_top(log2_size, diagonal);
    for (int y = diagonal - top; y >= top; y--) {
        result->magnitudes[y * LEVEL_STRIDE + diagonal - y] = 0;
        result->levels[y * LEVEL_STRIDE + diagonal - y] = 0;
    }
}

void quantise(const struct search *search, int plane, int log2_size, const fine_sample *source,
              const uint8_t *pred, struct quantised *result)
{
    assert(log2_size >= B4_LOG2 && log2_size <= MB_LOG2);
    float step = (float)qp_step(search->qp, plane) / (1 << STEP_FRACTION_BITS);
    float unit = plane_weight(plane) * step * step;
    result->eob_diagonal = NO_LEVELS;
    result->pred_sse = plane_weight(plane) * block_sse(source, pred, log2_size);
    if (result->pred_sse < unit * WORTH_CODING) {
        return;
    }
    struct rdoq rdoq;
    rdoq.tokens = &search->tokens;
    rdoq.plane = plane;
    rdoq.log2_size = log2_size;
    rdoq.lambda = search->lambda / unit;
    rdoq.position_bits = work_bits(search, WORK_MOTION_LEVEL, 1);
    forward_dct(source, pred, log2_size, rdoq.coefficients);
    int tried = last_worth_trying(&rdoq, WORTH_TRYING * step);
    if (tried == NO_LEVELS) {
        return;
    }
    memset(result->levels, 0, sizeof(int16_t) * LEVEL_STRIDE << log2_size);
    memset(result->magnitudes, 0, sizeof(int16_t) * LEVEL_STRIDE * ((1U << log2_size) + 2));
    for (int diagonal = tried; diagonal >= 0; diagonal--) {
        decide_diagonal(&rdoq, diagonal, 1 / step, result);
    }
    result->eob_diagonal = choose_eob(&rdoq, tried);
    result->sse = result->pred_sse;
    result->positions = 0;
    for (int diagonal = 0; diagonal <= tried; diagonal++) {
        if (diagonal > result->eob_diagonal) {
            clear_diagonal(log2_size, diagonal, result);
        } else {
            result->sse -= unit * rdoq.saved[diagonal];
            result->positions += diagonal - 2 * diagonal_top(log2_size, diagonal) + 1;
        }
    }
}
