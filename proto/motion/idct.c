/* Dequantisation, and the inverse DCT. */
#include "proto/motion/recon.h"
#include "proto/precondition.h"

enum {
    MAX_COEFFICIENT = 4096 << STEP_FRACTION_BITS, /* no sum can then overflow */
    DCT_BITS = 6,
    FIRST_SHIFT = 9,
    SECOND_SHIFT = 2 * DCT_BITS + STEP_FRACTION_BITS - FIRST_SHIFT,
};

/* The DCT-II matrix: 64 sqrt(2) cos((2n + 1) k pi / 32), and 64 for k = 0. The second half of each
 * row mirrors the first, negated where k is odd. Smaller transforms take every second or fourth
 * row. */
static const int8_t dct_matrix[MB_SIZE][MB_SIZE / 2] = {
    {64, 64, 64, 64, 64, 64, 64, 64},     {90, 87, 80, 70, 57, 43, 26, 9},
    {89, 75, 50, 18, -18, -50, -75, -89}, {87, 57, 9, -43, -80, -90, -70, -26},
    {84, 35, -35, -84, -84, -35, 35, 84}, {80, 9, -70, -87, -26, 57, 90, 43},
    {75, -18, -89, -50, 50, 89, 18, -75}, {70, -43, -87, 9, 90, 26, -80, -57},
    {64, -64, -64, 64, 64, -64, -64, 64}, {57, -80, -26, 90, -9, -87, 43, 70},
    {50, -89, 18, 75, -75, -18, 89, -50}, {43, -90, 57, 26, -87, 70, 9, -80},
    {35, -84, 84, -35, -35, 84, -84, 35}, {26, -70, 90, -80, 43, 9, -57, 87},
    {18, -50, 75, -89, 89, -75, 50, -18}, {9, -26, 43, -57, 70, -80, 87, -90},
};

const int8_t *dct_row(int log2_size, int frequency)
{
    return dct_matrix[frequency << (MB_LOG2 - log2_size)];
}

int mb_qp(const struct motion_state *state, int mb)
{
    int qp = state->qp - QP_PER_OFFSET * state->qp_offsets[mb];
    return qp > 0 ? qp : 0;
}

int qp_step(int qp, int plane)
{
    PRECONDITION(qp >= 0 && qp <= MAX_QP);
    static const uint8_t first_octave[QP_PER_OCTAVE] = {20, 22, 25, 28, 32, 36};
    static const uint8_t plane_qp_offsets[PLANES] = {0, 1, 0}; /* evens out the planes' scales */

    int octave = 0;
    for (qp += plane_qp_offsets[plane]; qp >= QP_PER_OCTAVE; octave++) {
        qp -= QP_PER_OCTAVE;
    }
    return first_octave[qp] << octave;
}

/* The terms of a transform that are not zero: even frequencies from the front, and odd ones from
 * the back. */
struct terms {
    int even_end;
    int odd_start;
    const int8_t *bases[MB_SIZE];
};

/* Returns its slot. */
static ALWAYS_INLINE int add_term(struct terms *terms, int log2_size, int frequency)
{
    int slot = frequency & 1 ? --terms->odd_start : terms->even_end++;
    terms->bases[slot] = dct_row(log2_size, frequency);
    return slot;
}

/* The analyser does not see that each term that is counted has been filled. */
/* NOLINTBEGIN(clang-analyzer-core.*) */

/* Two samples at a time, which halves the loads. */
static ALWAYS_INLINE void sum_terms(const struct terms *terms, const int32_t *values, int first,
                                    int end, int at, int32_t *sums)
{
    for (int i = first; i < end; i++) {
        sums[0] += values[i] * terms->bases[i][at];
        sums[1] += values[i] * terms->bases[i][at + 1];
    }
}

/* Down one column of levels, most of which are zero. False if all are. */
static bool transform_column(const int16_t *levels, int count, int step, int log2_size,
                             int32_t *out)
{
    int size = 1 << log2_size;
    struct terms terms;
    terms.even_end = 0;
    terms.odd_start = size;
    int32_t coefficients[MB_SIZE];
    for (int frequency = 0; frequency < count; frequency++, levels += LEVEL_STRIDE) {
        if (*levels != 0) {
            coefficients[add_term(&terms, log2_size, frequency)] =
                clamp_int(*levels * step, -MAX_COEFFICIENT, MAX_COEFFICIENT);
        }
    }
    if (terms.even_end == 0 && terms.odd_start == size) {
        return false;
    }
    for (int y = 0; y < size / 2; y += 2) {
        int32_t even[2] = {1 << (FIRST_SHIFT - 1), 1 << (FIRST_SHIFT - 1)};
        int32_t odd[2] = {0, 0};
        sum_terms(&terms, coefficients, 0, terms.even_end, y, even);
        sum_terms(&terms, coefficients, terms.odd_start, size, y, odd);
        out[y] = (even[0] + odd[0]) >> FIRST_SHIFT;
        out[y + 1] = (even[1] + odd[1]) >> FIRST_SHIFT;
        out[size - 1 - y] = (even[0] - odd[0]) >> FIRST_SHIFT;
        out[size - 2 - y] = (even[1] - odd[1]) >> FIRST_SHIFT;
    }
    return true;
}

/* The columns that are not all zero, after their transform. */
struct columns {
    struct terms terms;
    int32_t values[MB_SIZE][MB_SIZE];
};

enum {
    TILE_ROWS =
        4, /* the rows' transform works on so many, by two samples and their mirror images */
    TILE_SUMS = 2 * TILE_ROWS,
};

static ALWAYS_INLINE void sum_columns(const struct columns *columns, int first, int end, int x,
                                      int y, int32_t *sums)
{
    for (int i = first; i < end; i++) {
        const int8_t *basis = columns->terms.bases[i] + x;
#pragma GCC unroll 8
        for (int at = 0; at < TILE_SUMS; at++) {
            sums[at] += columns->values[i][y + at / 2] * basis[at % 2];
        }
    }
}

static NEVER_INLINE void add_tile(const struct columns *columns, int log2_size, int x, int y,
                                  uint8_t *out, int stride)
{
    int size = 1 << log2_size;
    int shift = SECOND_SHIFT + log2_size;
    int32_t half = 1 << (shift - 1);
    int32_t even[TILE_SUMS] = {half, half, half, half, half, half, half, half};
    int32_t odd[TILE_SUMS] = {0};
    sum_columns(columns, 0, columns->terms.even_end, x, y, even);
    sum_columns(columns, columns->terms.odd_start, size, x, y, odd);
    uint8_t *left = out + x;
    uint8_t *right = out + size - 1 - x;
    for (int at = 0; at < TILE_SUMS; at += 2, left += stride, right += stride) {
        left[0] = clamp_sample(left[0] + ((even[at] + odd[at]) >> shift));
        left[1] = clamp_sample(left[1] + ((even[at + 1] + odd[at + 1]) >> shift));
        right[0] = clamp_sample(right[0] + ((even[at] - odd[at]) >> shift));
        right[-1] = clamp_sample(right[-1] + ((even[at + 1] - odd[at + 1]) >> shift));
    }
}

int inverse_dct_add(const int16_t *levels, int eob_diagonal, int step, int log2_size, uint8_t *out,
                    int stride)
{
    PRECONDITION(log2_size >= B4_LOG2 && log2_size <= MB_LOG2);
    PRECONDITION(eob_diagonal >= 0 && eob_diagonal <= (2 << log2_size) - 2);
    int size = 1 << log2_size;
    struct columns columns;
    struct terms *terms = &columns.terms;
    terms->even_end = 0;
    terms->odd_start = size;
    for (int frequency = 0; frequency < size && frequency <= eob_diagonal; frequency++) {
        int count = eob_diagonal - frequency + 1;
        int slot = frequency & 1 ? terms->odd_start - 1 : terms->even_end;
        if (transform_column(levels + frequency, count < size ? count : size, step, log2_size,
                             columns.values[slot])) {
            add_term(terms, log2_size, frequency);
        }
    }
    for (int y = 0; y < size; y += TILE_ROWS) {
        for (int x = 0; x < size / 2; x += 2) {
            add_tile(&columns, log2_size, x, y, out + y * stride, stride);
        }
    }
    return (terms->even_end + size - terms->odd_start) * size * size / 2;
}
/* NOLINTEND(clang-analyzer-core.*) */

int add_residual(const struct residual *residual, const int16_t *values, int eob_diagonal, int step,
                 uint8_t *out, int stride)
{
    int unit = level_unit(residual, step);
    if (!residual->skips_transform) {
        return inverse_dct_add(values, eob_diagonal, unit, residual->log2_size, out, stride);
    }
    int size = 1 << residual->log2_size;
    for (int y = 0; y < size; y++, out += stride, values += LEVEL_STRIDE) {
        for (int x = 0; x < size; x++) {
            int change = (values[x] * unit + (1 << (STEP_FRACTION_BITS - 1))) >> STEP_FRACTION_BITS;
            out[x] = clamp_sample(out[x] + change);
        }
    }
    return 0;
}
