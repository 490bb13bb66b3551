/* Motion compensation (inter prediction), with sub-pixel interpolation. Nothing is rounded between
 * the two filters, so their order is free. The vertical one goes first: its inputs are bytes, and
 * one multiplication serves two of them. */
#include "proto/motion/recon.h"
#include "proto/precondition.h"

#define EVEN_BYTES UINT32_C(0x00FF00FF)
#define EACH_HALF  UINT32_C(0x00010001)
#define EACH_BYTE  UINT32_C(0x01010101)

enum {
    WORD = sizeof(uint32_t),
    HALF_BITS = 16,
    RUN = B4_SIZE,             /* samples are filtered so many at a time, */
    REACH = RUN + MC_TAPS - 1, /* from so many */
    MAX_ROWS = MB_SIZE + MC_TAPS - 1,
    MAX_COLUMNS = MB_SIZE + 2 * WORD, /* the same, in whole words */
    BIAS = 1 << 13,                   /* keeps what the first filter gives above zero */
    SHIFT = 2 * MC_TAP_BITS,
};

/* Windowed sincs. A picture that has been scaled down this far is detailed right up to its last
 * pixel, so precision pays. At 115,200 baud, eighths of a pixel save 5% of the bytes against
 * quarters, six taps save 3% against four, and using them for chroma too saves 2%. */
const int8_t mc_filters[MV_PHASES][MC_TAPS] = {
    {0, 0, 64, 0, 0, 0},     {1, -5, 62, 8, -3, 1},  {2, -9, 57, 17, -4, 1},
    {2, -10, 49, 28, -7, 2}, {2, -9, 39, 39, -9, 2}, {2, -7, 28, 49, -10, 2},
    {1, -4, 17, 57, -9, 2},  {1, -3, 8, 62, -5, 1},
};

/* The part of a reference that a block needs. Its columns begin at a whole word. */
struct window {
    int size;
    int left;
    int right;
    int skipped;        /* columns before the first that is needed */
    int rows[MAX_ROWS]; /* where each begins in the plane */
};

/* The same after the vertical filter, with BIAS. */
typedef uint16_t filtered_rows[MB_SIZE][MAX_COLUMNS];

/* A word's first byte is its lowest. */
static ALWAYS_INLINE uint32_t load_word(const uint8_t *at)
{
    uint32_t word;
    __builtin_memcpy(&word, __builtin_assume_aligned(at, WORD), WORD);
    return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap32(word) : word;
}

static ALWAYS_INLINE void store_word(uint8_t *at, uint32_t word)
{
    word = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap32(word) : word;
    __builtin_memcpy(__builtin_assume_aligned(at, WORD), &word, WORD);
}

/* A copy in locals, which stay in registers. Sums wrap round on the way, and end in range. */
struct taps {
    uint32_t of[MC_TAPS];
};

static ALWAYS_INLINE struct taps taps_of(int phase)
{
    const int8_t *filter = mc_filters[phase];
    return (struct taps){{(uint32_t)filter[0], (uint32_t)filter[1], (uint32_t)filter[2],
                          (uint32_t)filter[3], (uint32_t)filter[4], (uint32_t)filter[5]}};
}

static ALWAYS_INLINE uint32_t filter(const struct taps *taps, const uint32_t *in)
{
    return taps->of[0] * in[0] + taps->of[1] * in[1] + taps->of[2] * in[2] + taps->of[3] * in[3] +
           taps->of[4] * in[4] + taps->of[5] * in[5];
}

/* The analyser does not know that a side is 4, 8 or 16, and to clear the buffers would be slow. */
/* NOLINTBEGIN(clang-analyzer-core.*) */

/* RUN rows of so many words' columns. */
static NEVER_INLINE void filter_vertical(const uint8_t *in, const int *rows, int words, int phase,
                                         uint16_t *out)
{
    const struct taps taps = taps_of(phase);
    for (const uint8_t *end = in + words * WORD; in != end; in += WORD, out += WORD) {
        uint32_t whole[REACH];
#pragma GCC unroll 9
        for (int i = 0; i < REACH; i++) {
            whole[i] = load_word(in + rows[i]);
        }
#pragma GCC unroll 2
        for (int odd = 0; odd < 2; odd++) {
            uint32_t pairs[REACH];
#pragma GCC unroll 9
            for (int i = 0; i < REACH; i++) {
                pairs[i] = whole[i] >> 8 * odd & EVEN_BYTES;
            }
#pragma GCC unroll 4
            for (int i = 0; i < RUN; i++) {
                uint32_t sums = filter(&taps, pairs + i) + BIAS * EACH_HALF;
                out[i * MAX_COLUMNS + odd] = (uint16_t)sums;
                out[i * MAX_COLUMNS + odd + 2] = (uint16_t)(sums >> HALF_BITS);
            }
        }
    }
}

/* What the vertical filter gives for one row at phase 0. */
static void widen_row(const uint8_t *in, int words, uint16_t *restrict out)
{
    for (const uint8_t *end = in + words * WORD; in != end; in += WORD, out += WORD) {
#pragma GCC unroll 4
        for (int i = 0; i < WORD; i++) {
            out[i] = (uint16_t)((in[i] << MC_TAP_BITS) + BIAS);
        }
    }
}

static void fill_columns(filtered_rows out, int rows, int first, int end, int from)
{
    for (int row = 0; row < rows; row++) {
        uint16_t edge = out[row][from];
        for (int column = first; column < end; column++) {
            out[row][column] = edge;
        }
    }
}

/* At least one word of the window is inside the plane. */
static void filter_window(const uint8_t *plane, int width, const struct window *window, int phase,
                          filtered_rows out)
{
    int left = window->left > 0 ? window->left : 0;
    int words = ((window->right < width ? window->right : width) - left) / WORD;
    int first = left - window->left;
    for (int row = 0; row < window->size; row += phase != 0 ? RUN : 1) {
        if (phase != 0) {
            filter_vertical(plane + left, window->rows + row, words, phase, &out[row][first]);
        } else {
            widen_row(plane + left + window->rows[row + MC_TAPS_BEFORE], words, &out[row][first]);
        }
    }
    if (first > 0) {
        fill_columns(out, window->size, 0, first, first);
    }
    if (window->right > width) {
        int end = first + words * WORD;
        fill_columns(out, window->size, end, window->right - window->left, end - 1);
    }
}

static NEVER_INLINE void filter_horizontal(const uint16_t *in, int phase, int size,
                                           uint8_t *restrict out, int stride)
{
    const struct taps taps = taps_of(phase);
    const uint32_t rounding = (1U << (SHIFT - 1)) - ((uint32_t)BIAS << MC_TAP_BITS);
    for (int row = 0; row < size; row++, in += MAX_COLUMNS - size, out += stride - size) {
        for (const uint8_t *end = out + size; out != end; in += RUN, out += RUN) {
            uint32_t values[REACH];
#pragma GCC unroll 9
            for (int i = 0; i < REACH; i++) {
                values[i] = in[i];
            }
#pragma GCC unroll 4
            for (int i = 0; i < RUN; i++) {
                out[i] = clamp_sample((int32_t)(filter(&taps, values + i) + rounding) >> SHIFT);
            }
        }
    }
}

/* What the horizontal filter gives at phase 0. */
static void narrow_rows(const uint16_t *in, int size, uint8_t *restrict out, int stride)
{
    for (int row = 0; row < size; row++, in += MAX_COLUMNS - size, out += stride - size) {
        for (const uint8_t *end = out + size; out != end; in += RUN, out += RUN) {
#pragma GCC unroll 4
            for (int i = 0; i < RUN; i++) {
                out[i] = clamp_sample((in[i] + (1 << (MC_TAP_BITS - 1)) - BIAS) >> MC_TAP_BITS);
            }
        }
    }
}

static void copy_window(const uint8_t *plane, const struct window *window, uint8_t *out, int stride)
{
    for (int row = 0; row < window->size; row++, out += stride) {
        const uint8_t *in = plane + window->rows[row + MC_TAPS_BEFORE] + window->left;
        for (int x = 0; x < window->size; x += WORD) {
            store_word(out + x, load_word(in + x));
        }
    }
}

static void find_window(const struct motion_format *format, struct block block, struct mv mv,
                        struct window *window)
{
    int size = 1 << block.log2_size;
    bool filters_across = mv.x % MV_PHASES != 0;
    int needed = filters_across ? size + MC_TAPS - 1 : size;
    int x = block.x + (mv.x >> MV_FRACTION_BITS) - (filters_across ? MC_TAPS_BEFORE : 0);
    x = clamp_int(x, 1 - needed, format->width - 1); /* further out, all is the same */
    window->size = size;
    window->left = x & -WORD;
    window->right = (x + needed + WORD - 1) & -WORD;
    window->skipped = x - window->left;
    int y = block.y + (mv.y >> MV_FRACTION_BITS) - MC_TAPS_BEFORE;
    for (int row = 0; row < size + MC_TAPS - 1; row++) {
        window->rows[row] = clamp_int(y + row, 0, format->height - 1) * format->width;
    }
}

void motion_compensate(const struct motion_format *format, const uint8_t *ref, struct block block,
                       struct mv mv, uint8_t *out, int stride, int plane_step)
{
    PRECONDITION(block_is_valid(format, block));
    struct window window;
    find_window(format, block, mv, &window);
    int across = mv.x & (MV_PHASES - 1);
    int down = mv.y & (MV_PHASES - 1);
    bool is_copy =
        (across | down | window.skipped) == 0 && window.left >= 0 && window.right <= format->width;
    for (int plane = 0; plane < PLANES; plane++) {
        const uint8_t *samples = ref + plane * plane_samples(format);
        uint8_t *to = out + plane * plane_step;
        if (is_copy) {
            copy_window(samples, &window, to, stride);
            continue;
        }
        filtered_rows filtered;
        filter_window(samples, format->width, &window, down, filtered);
        if (across != 0) {
            filter_horizontal(&filtered[0][window.skipped], across, window.size, to, stride);
        } else {
            narrow_rows(&filtered[0][window.skipped], window.size, to, stride);
        }
    }
}

/* Halves round to even. Otherwise each layer of B-frames would be brighter than the one before. */
static void average(const uint8_t *in, int size, uint8_t *out, int stride)
{
    for (int row = 0; row < size; row++, out += stride - size) {
        for (const uint8_t *end = out + size; out != end; in += WORD, out += WORD) {
            uint32_t a = load_word(in);
            uint32_t b = load_word(out);
            uint32_t low = (a & b) + (((a ^ b) & ~EACH_BYTE) >> 1);
            store_word(out, low + ((a ^ b) & low & EACH_BYTE));
        }
    }
}
/* NOLINTEND(clang-analyzer-core.*) */

void predict_inter(const struct motion_format *format, const uint8_t *const *refs,
                   struct block block, const struct motion *motion, uint8_t *frame)
{
    int samples = plane_samples(format);
    uint8_t *out = frame + sample_offset(format, block);
    int ref = motion->refs == REF_SECOND;
    motion_compensate(format, refs[ref], block, motion->mvs[ref], out, format->width, samples);
    if (motion->refs == REF_BOTH) {
        _Alignas(uint32_t) uint8_t second[PLANES][MB_PIXELS];
        int size = 1 << block.log2_size;
        motion_compensate(format, refs[1], block, motion->mvs[1], second[0], size, MB_PIXELS);
        for (int plane = 0; plane < PLANES; plane++) {
            average(second[plane], size, out + plane * samples, format->width);
        }
    }
}

int interpolated_samples(struct block block, const struct motion *motion)
{
    int size = 1 << block.log2_size;
    int count = 0;
    for (int ref = 0; ref < MAX_REFS; ref++) {
        int across = motion->mvs[ref].x % MV_PHASES != 0;
        int down = motion->mvs[ref].y % MV_PHASES != 0;
        if (motion_uses(motion, ref)) {
            count += size * (across * (size + down * (MC_TAPS - 1)) + down * size);
        }
    }
    return count;
}
