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

/* Down one column of levels, most of which are zero. False if all are. */
static bool transform_column(const int16_t *levels, int count, int step, int log2_size,
                             int32_t *out)
{
    int half = 1 << (log2_size - 1);
    int32_t sums[2][MB_SIZE / 2]; /* of the even frequencies, and of the odd */
    bool has_any = false;
    for (int frequency = 0; frequency < count; frequency++, levels += LEVEL_STRIDE) {
        if (*levels == 0) {
            continue;
        }
        for (int i = 0; i < half && !has_any; i++) {
            sums[0][i] = 1 << (FIRST_SHIFT - 1);
            sums[1][i] = 0;
        }
        has_any = true;
        int coefficient = clamp_int(*levels * step, -MAX_COEFFICIENT, MAX_COEFFICIENT);
        const int8_t *basis = dct_row(log2_size, frequency);
        for (int i = 0; i < half; i++) {
            sums[frequency & 1][i] += coefficient * basis[i];
        }
    }
    for (int i = 0; i < half && has_any; i++) {
        out[i] = (sums[0][i] + sums[1][i]) >> FIRST_SHIFT;
        out[2 * half - 1 - i] = (sums[0][i] - sums[1][i]) >> FIRST_SHIFT;
    }
    return has_any;
}

/* The columns that are not all zero: even frequencies from the front, and odd ones from the back.
 */
struct columns {
    int even_end;
    int odd_start;
    const int8_t *bases[MB_SIZE];
    int32_t values[MB_SIZE][MB_SIZE];
};

/* Two samples at a time, which halves the loads. */
static inline void sum_columns(const struct columns *columns, int first, int end, int x, int y,
                               int32_t *sums)
{
    for (int i = first; i < end; i++) {
        /* NOLINTNEXTLINE(clang-analyzer-core.*): each column that is counted has been filled */
        int32_t value = columns->values[i][y];
        sums[0] += value * columns->bases[i][x];
        sums[1] += value * columns->bases[i][x + 1];
    }
}

int inverse_dct_add(const int16_t *levels, int eob_diagonal, int step, int log2_size, uint8_t *out, int stride)
{
    PRECONDITION(log2_size >= B4_LOG2 && log2_size <= MB_LOG2);
    PRECONDITION(eob_diagonal >= 0 && eob_diagonal <= (2 << log2_size) - 2);
    int size = 1 << log2_size;
    struct columns columns;
    columns.even_end = 0;
    columns.odd_start = size;
    for (int frequency = 0; frequency < size && frequency <= eob_diagonal; frequency++) {
        int count = eob_diagonal - frequency + 1;
        int slot = frequency & 1 ? columns.odd_start - 1 : columns.even_end;
        if (transform_column(levels + frequency, count < size ? count : size, step, log2_size,
                             columns.values[slot])) {
            columns.bases[slot] = dct_row(log2_size, frequency);
            columns.odd_start -= frequency & 1;
            columns.even_end += ~frequency & 1;
        }
    }
    int shift = SECOND_SHIFT + log2_size;
    for (int y = 0; y < size; y++, out += stride) {
        for (int x = 0; x < size / 2; x += 2) {
            int32_t even[2] = {1 << (shift - 1), 1 << (shift - 1)};
            int32_t odd[2] = {0, 0};
            sum_columns(&columns, 0, columns.even_end, x, y, even);
            sum_columns(&columns, columns.odd_start, size, x, y, odd);
            uint8_t *left = out + x;
            uint8_t *right = out + size - 1 - x;
            left[0] = clamp_sample(left[0] + ((even[0] + odd[0]) >> shift));
            left[1] = clamp_sample(left[1] + ((even[1] + odd[1]) >> shift));
            right[0] = clamp_sample(right[0] + ((even[0] - odd[0]) >> shift));
            right[-1] = clamp_sample(right[-1] + ((even[1] - odd[1]) >> shift));
        }
    }
    return (columns.even_end + size - columns.odd_start) * size * size / 2;
}
