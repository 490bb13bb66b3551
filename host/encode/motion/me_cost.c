#include "host/encode/motion/me_cost.h"

#include <math.h>

#define TAP_SCALE  (1.0F / (1 << MC_TAP_BITS))
#define SATD_SLOPE 0.8F

enum {
    PADDING = B8_SIZE + B4_SIZE, /* further out, a b8 would see nothing but the repeated edge */
    WINDOW_ROWS = B8_SIZE + MC_TAPS - 1,
    B8_VECTORS = B8_PIXELS / LANES,
};

_Static_assert(LANES == B4_SIZE, "a vector is one row of a b4");

void me_ref_lay_out(struct me_ref *ref, const struct motion_format *format, struct arena *arena)
{
    ref->width = format->width;
    ref->height = format->height;
    ref->stride = format->width + 2 * PADDING;
    ref->phases = arena_take(arena, MV_PHASES * ref->height * ref->stride, sizeof(float));
    ref->padded_row = arena_take(arena, ref->stride + MC_TAPS, sizeof(float));
}

void me_ref_load(struct me_ref *ref, const uint8_t *luma)
{
    floats taps[MV_PHASES][MC_TAPS];
    for (int phase = 0; phase < MV_PHASES; phase++) {
        for (int tap = 0; tap < MC_TAPS; tap++) {
            taps[phase][tap] = all_floats(mc_filters[phase][tap] * TAP_SCALE);
        }
    }
    const int stride = ref->stride;
    const int phase_step = ref->height * stride;
    float *row = ref->padded_row;
    for (int y = 0; y < ref->height; y++, luma += ref->width) {
        for (int x = 0; x < stride + MC_TAPS; x++) {
            row[x] = luma[clamp_int(x - PADDING - MC_TAPS_BEFORE, 0, ref->width - 1)];
        }
        float *out = ref->phases + y * stride;
        for (int x = 0; x < stride; x += LANES) {
            floats in[MC_TAPS];
            for (int tap = 0; tap < MC_TAPS; tap++) {
                in[tap] = load_floats(row + x + tap);
            }
            store_floats(out + x, in[MC_TAPS_BEFORE]);
            for (int phase = 1; phase < MV_PHASES; phase++) {
                floats sum = taps[phase][0] * in[0];
                for (int tap = 1; tap < MC_TAPS; tap++) {
                    sum += taps[phase][tap] * in[tap];
                }
                store_floats(out + phase * phase_step + x, sum);
            }
        }
    }
}

void b8_load(const uint8_t *first, int stride, struct b8_samples *samples)
{
    for (int i = 0; i < B8_VECTORS; i++) {
        const uint8_t *at = first + i % B8_SIZE * stride + i / B8_SIZE * B4_SIZE;
        samples->rows[i] = to_floats((ints){at[0], at[1], at[2], at[3]});
    }
}

void b8_store(const struct b8_samples *samples, uint8_t *first, int stride)
{
    for (int i = 0; i < B8_VECTORS; i++) {
        uint8_t *at = first + i % B8_SIZE * stride + i / B8_SIZE * B4_SIZE;
        ints rounded = to_ints(clamp_floats(samples->rows[i], 0, UINT8_MAX) + 0.5F);
        for (int lane = 0; lane < LANES; lane++) {
            at[lane] = (uint8_t)rounded[lane];
        }
    }
}

void b8_predict(const struct me_ref *ref, struct block b8, struct mv mv, struct b8_samples *pred)
{
    int x = clamp_int(b8.x + (mv.x >> MV_FRACTION_BITS) + PADDING, 0, ref->stride - B8_SIZE);
    int y = b8.y + (mv.y >> MV_FRACTION_BITS) - MC_TAPS_BEFORE;
    const float *column = ref->phases + (mv.x & (MV_PHASES - 1)) * ref->height * ref->stride + x;
    int offsets[WINDOW_ROWS];
    if (y >= 0 && y + WINDOW_ROWS <= ref->height) {
        for (int row = 0; row < WINDOW_ROWS; row++) {
            offsets[row] = (y + row) * ref->stride;
        }
    } else {
        for (int row = 0; row < WINDOW_ROWS; row++) {
            offsets[row] = clamp_int(y + row, 0, ref->height - 1) * ref->stride;
        }
    }
    floats taps[MC_TAPS];
    for (int tap = 0; tap < MC_TAPS; tap++) {
        taps[tap] = all_floats(mc_filters[mv.y & (MV_PHASES - 1)][tap] * TAP_SCALE);
    }
    for (int half = 0; half < 2; half++) {
        floats window[WINDOW_ROWS];
        for (int row = 0; row < WINDOW_ROWS; row++) {
            window[row] = load_floats(column + offsets[row] + half * B4_SIZE);
        }
        for (int row = 0; row < B8_SIZE; row++) {
            floats sum = taps[0] * window[row];
            for (int tap = 1; tap < MC_TAPS; tap++) {
                sum += taps[tap] * window[row + tap];
            }
            pred->rows[half * B8_SIZE + row] = sum;
        }
    }
}

void b8_average(const struct b8_samples *a, const struct b8_samples *b, struct b8_samples *mean)
{
    for (int i = 0; i < B8_VECTORS; i++) {
        mean->rows[i] = (a->rows[i] + b->rows[i]) * 0.5F;
    }
}

static inline float sum_of(floats values)
{
    return (values[0] + values[1]) + (values[2] + values[3]);
}

float b8_mse(const struct b8_samples *source, const struct b8_samples *pred)
{
    floats sums[2] = {{0}};
    for (int i = 0; i < B8_VECTORS; i++) {
        floats error = source->rows[i] - pred->rows[i];
        sums[i % 2] += error * error;
    }
    return sum_of(sums[0] + sums[1]) / B8_PIXELS;
}

float b8_variance(const struct b8_samples *source)
{
    floats sum = all_floats(0);
    floats sum_of_squares = all_floats(0);
    for (int i = 0; i < B8_VECTORS; i++) {
        sum += source->rows[i];
        sum_of_squares += source->rows[i] * source->rows[i];
    }
    float mean = sum_of(sum) / B8_PIXELS;
    return fmaxf(sum_of(sum_of_squares) / B8_PIXELS - mean * mean, 0);
}

static ALWAYS_INLINE void butterflies(floats *rows)
{
    floats sums[] = {rows[0] + rows[1], rows[0] - rows[1], rows[2] + rows[3], rows[2] - rows[3]};
    rows[0] = sums[0] + sums[2];
    rows[1] = sums[1] + sums[3];
    rows[2] = sums[0] - sums[2];
    rows[3] = sums[1] - sums[3];
}

static ALWAYS_INLINE void transpose(floats *rows)
{
    floats pairs[] = {
        {rows[0][0], rows[1][0], rows[0][1], rows[1][1]},
        {rows[2][0], rows[3][0], rows[2][1], rows[3][1]},
        {rows[0][2], rows[1][2], rows[0][3], rows[1][3]},
        {rows[2][2], rows[3][2], rows[2][3], rows[3][3]},
    };
    for (int i = 0; i < B4_SIZE; i += 2) {
        rows[i] = (floats){pairs[i][0], pairs[i][1], pairs[i + 1][0], pairs[i + 1][1]};
        rows[i + 1] = (floats){pairs[i][2], pairs[i][3], pairs[i + 1][2], pairs[i + 1][3]};
    }
}

/* The transform is not scaled, so `satd_threshold` is B4_SIZE times the caller's. */
static ALWAYS_INLINE float b4_satd(floats *rows, float satd_threshold)
{
    butterflies(rows);
    transpose(rows);
    butterflies(rows);
    floats sum = all_floats(0);
    for (int i = 0; i < B4_SIZE; i++) {
        floats size = (floats)((ints)rows[i] & INT32_MAX);
        floats low = min_floats(size, all_floats(satd_threshold));
        sum += low * low + (size - low) * (satd_threshold * SATD_SLOPE);
    }
    return sum_of(sum) * (1.0F / (B4_SIZE * B4_SIZE));
}

void b8_satd(const struct b8_samples *source, const struct b8_samples *pred, float satd_threshold,
             float *b4_costs)
{
    for (int b4 = 0; b4 < 4; b4++) {
        int first = (b4 & 1) * B8_SIZE + (b4 >> 1) * B4_SIZE;
        floats rows[B4_SIZE];
        for (int row = 0; row < B4_SIZE; row++) {
            rows[row] = source->rows[first + row] - pred->rows[first + row];
        }
        b4_costs[b4] = b4_satd(rows, satd_threshold * B4_SIZE);
    }
}
