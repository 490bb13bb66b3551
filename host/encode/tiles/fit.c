/* Each lane of a vector is one tile, so the code below reads as if for a single tile. */
#include "host/encode/tiles/fit.h"

#include <float.h>

#include "host/encode/lanes.h"
#include "proto/rgb565.h"

#ifndef TILE_FIT_NAME
#define TILE_FIT_NAME tile_fit_vector
#endif

/* A little under half a level, and exact in binary, so that sums of squares are exact too. */
#define REACH5 3.875F
#define REACH6 1.875F
#define TINY   1e-3F /* keeps a flat tile from dividing by zero */

enum {
    AXIS_ROUNDS = 2,
    INDEX_ROUNDS = 2,
    SLOPES = 1 << TILE_SLOPE_BITS,
};

struct batch {
    floats goal[CHANNELS][TILE_PIXELS];
    ints exact[CHANNELS][TILE_PIXELS]; /* in levels */
    floats exact_error;
    floats mean[CHANNELS];
    floats along[TILE_PIXELS]; /* each pixel's place on the tile's main axis, from 0 to 1 */
};

static inline int top_level(int channel)
{
    return channel == GREEN ? RGB565_MAX6 : RGB565_MAX5;
}

static inline floats widen(ints level, int channel)
{
    return to_floats(channel == GREEN ? RGB565_WIDEN6(level) : RGB565_WIDEN5(level));
}

static inline ints level_of(ints rgb565, int channel)
{
    static const int shifts[CHANNELS] = {RGB565_RED_SHIFT, RGB565_GREEN_SHIFT, 0};
    return rgb565 >> shifts[channel] & top_level(channel);
}

static inline floats square(floats value)
{
    return value * value;
}

static inline ints pack_channels(const ints *values)
{
    return values[RED] | values[GREEN] << TILE_CHANNEL_BITS | values[BLUE] << 2 * TILE_CHANNEL_BITS;
}

static inline ints unsigned_code_bits(ints value, int order)
{
    return 2 * log2_ints(value + all_ints(1 << order)) + all_ints(1 - order);
}

static inline ints signed_code_bits(ints value, int order)
{
    return unsigned_code_bits(pick_ints(value < 0, -2 * value - 1, 2 * value), order);
}

static float mode_bits(int mode)
{
    return mode < TILE_MODE_ESCAPE ? TILE_MODE_BITS : 2 * TILE_MODE_BITS;
}

/* The goal is the source, moved just far enough that its dithered colour is the nearest one. So
 * coarse modes spend nothing on dither, and yet the least error is always the exact tile's. */
static void load_batch(const struct tile_pixels *pixels, int first, struct batch *batch)
{
    batch->exact_error = all_floats(0);
    for (int c = 0; c < CHANNELS; c++) {
        float reach = c == GREEN ? REACH6 : REACH5;
        floats sum = all_floats(0);
        for (int p = 0; p < TILE_PIXELS; p++) {
            ints source = load_ints(&pixels->source[p][first]) >> c * TILE_CHANNEL_BITS & UINT8_MAX;
            batch->exact[c][p] = level_of(load_ints(&pixels->exact[p][first]), c);
            floats exact = widen(batch->exact[c][p], c);
            floats offset = clamp_floats(to_floats(source) - exact, -reach, reach);
            batch->goal[c][p] = exact + offset;
            batch->exact_error += square(offset);
            sum += batch->goal[c][p];
        }
        batch->mean[c] = sum * (1.0F / TILE_PIXELS);
    }
}

static floats skip_error(const struct tile_pixels *pixels, int first, const struct batch *batch)
{
    floats error = -batch->exact_error;
    for (int c = 0; c < CHANNELS; c++) {
        for (int p = 0; p < TILE_PIXELS; p++) {
            ints shown = level_of(load_ints(&pixels->shown[p][first]), c);
            error += square(widen(shown, c) - batch->goal[c][p]);
        }
    }
    return error;
}

/* Rounded down, after adding `bias`. */
static inline ints to_level(floats value, int channel, float bias)
{
    float top = (float)top_level(channel);
    return to_ints(clamp_floats(value * (top / UINT8_MAX) + bias, 0, top));
}

static void fit_fill(const struct batch *batch, int first, struct tile_fits *fits)
{
    ints colour[CHANNELS];
    floats error = -batch->exact_error;
    for (int c = 0; c < CHANNELS; c++) {
        ints low = to_level(batch->mean[c], c, 0);
        ints high = to_level(batch->mean[c], c, 1);
        ints is_high = 2 * batch->mean[c] > widen(low, c) + widen(high, c);
        colour[c] = pick_ints(is_high, high, low);
        floats value = widen(colour[c], c);
        for (int p = 0; p < TILE_PIXELS; p++) {
            error += square(value - batch->goal[c][p]);
        }
    }
    store_floats(&fits->error[TILE_FILL][first], error);
    store_floats(&fits->bits[TILE_FILL][first], all_floats(mode_bits(TILE_FILL)));
    store_ints(&fits->centre[TILE_FILL][first], pack_channels(colour));
}

/* The direction in which the colours vary most, by power iteration, with green not falling. */
static void find_axis(const struct batch *batch, floats *axis)
{
    floats covariance[CHANNELS][CHANNELS];
    for (int a = 0; a < CHANNELS; a++) {
        for (int b = a; b < CHANNELS; b++) {
            floats sum = all_floats(0);
            for (int p = 0; p < TILE_PIXELS; p++) {
                sum += (batch->goal[a][p] - batch->mean[a]) * (batch->goal[b][p] - batch->mean[b]);
            }
            covariance[a][b] = sum;
            covariance[b][a] = sum;
        }
    }
    /* Start from the widest channel: starting from grey would miss an edge between equal greys. */
    floats widest = all_floats(-1);
    for (int row = 0; row < CHANNELS; row++) {
        ints is_wider = covariance[row][row] > widest;
        widest = max_floats(widest, covariance[row][row]);
        for (int c = 0; c < CHANNELS; c++) {
            axis[c] = pick_floats(is_wider, covariance[row][c], axis[c]);
        }
    }
    floats scale = 1 / (widest + TINY);
    for (int round = 0; round < AXIS_ROUNDS; round++) {
        floats before[CHANNELS] = {axis[RED] * scale, axis[GREEN] * scale, axis[BLUE] * scale};
        for (int c = 0; c < CHANNELS; c++) {
            axis[c] = covariance[c][RED] * before[RED] + covariance[c][GREEN] * before[GREEN] +
                      covariance[c][BLUE] * before[BLUE];
        }
    }
    ints is_falling = axis[GREEN] < 0;
    for (int c = 0; c < CHANNELS; c++) {
        axis[c] = pick_floats(is_falling, -axis[c], axis[c]) * scale;
    }
}

static void place_along_axis(struct batch *batch)
{
    floats axis[CHANNELS] = {{0}};
    find_axis(batch, axis);
    floats min = all_floats(FLT_MAX);
    floats max = all_floats(-FLT_MAX);
    for (int p = 0; p < TILE_PIXELS; p++) {
        batch->along[p] = batch->goal[RED][p] * axis[RED] + batch->goal[GREEN][p] * axis[GREEN] +
                          batch->goal[BLUE][p] * axis[BLUE];
        min = min_floats(min, batch->along[p]);
        max = max_floats(max, batch->along[p]);
    }
    floats scale = 1 / (max - min + TINY);
    for (int p = 0; p < TILE_PIXELS; p++) {
        batch->along[p] = (batch->along[p] - min) * scale;
    }
}

struct line {
    floats start; /* at index 0 */
    floats slope;
};

/* The least-squares line through the values, against the indices. */
static inline struct line fit_line(const floats *index, const floats *values)
{
    floats sum_index = all_floats(0);
    floats sum_value = all_floats(0);
    floats sum_squares = all_floats(0);
    floats sum_products = all_floats(0);
    for (int p = 0; p < TILE_PIXELS; p++) {
        sum_index += index[p];
        sum_value += values[p];
        sum_squares += square(index[p]);
        sum_products += index[p] * values[p];
    }
    floats mean_index = sum_index * (1.0F / TILE_PIXELS);
    floats slope =
        (sum_products - mean_index * sum_value) / (sum_squares - mean_index * sum_index + TINY);
    return (struct line){sum_value * (1.0F / TILE_PIXELS) - slope * mean_index, slope};
}

static void choose_indices(const struct batch *batch, int bits, floats *index)
{
    float last = (float)((1 << bits) - 1);
    floats scale = all_floats(last + 1);
    floats offset = all_floats(0);
    for (int round = 0;; round++) {
        for (int p = 0; p < TILE_PIXELS; p++) {
            index[p] = to_floats(to_ints(clamp_floats(batch->along[p] * scale + offset, 0, last)));
        }
        if (round == INDEX_ROUNDS) {
            return;
        }
        struct line line = fit_line(index, batch->along);
        scale = 1 / max_floats(line.slope, all_floats(TINY));
        offset = 0.5F - line.start * scale;
    }
}

/* One channel of an indexed tile, as the decoder will work it out. Floats hold these integers
 * exactly. */
struct endpoints {
    ints first;
    ints delta;
    floats origin;
    floats step;
};

static inline struct endpoints make_endpoints(ints first, ints delta, int bits)
{
    float step = TILE_LERP_STEP(bits);
    return (struct endpoints){first, delta, to_floats(TILE_LERP_ORIGIN(first)),
                              to_floats(delta) * step};
}

static inline floats palette_value(const struct endpoints *endpoints, floats index, int channel)
{
    ints level = whole_to_ints(endpoints->origin + endpoints->step * index) >> TILE_LERP_BITS;
    return widen(level, channel);
}

/* Tries each end rounded both ways, because the colours between the ends are rounded too. */
static inline struct endpoints fit_channel(const struct batch *batch, const floats *index, int bits,
                                           int channel)
{
    struct line line = fit_line(index, batch->goal[channel]);
    floats end = line.start + line.slope * (float)((1 << bits) - 1);
    floats best_error = all_floats(FLT_MAX);
    ints best_first = all_ints(0);
    ints best_delta = all_ints(0);
    for (int rounding = 0; rounding < 4; rounding++) {
        ints first = to_level(line.start, channel, (float)(rounding & 1));
        ints delta = to_level(end, channel, (float)(rounding >> 1)) - first;
        if (channel == GREEN) {
            delta = max_ints(delta, all_ints(0));
        }
        struct endpoints endpoints = make_endpoints(first, delta, bits);
        floats error = all_floats(0);
        for (int p = 0; p < TILE_PIXELS; p++) {
            error += square(palette_value(&endpoints, index[p], channel) - batch->goal[channel][p]);
        }
        ints is_better = error < best_error;
        best_error = min_floats(best_error, error);
        best_first = pick_ints(is_better, first, best_first);
        best_delta = pick_ints(is_better, delta, best_delta);
    }
    return make_endpoints(best_first, best_delta, bits);
}

static inline floats palette_error(const struct batch *batch, const struct endpoints *endpoints,
                                   int pixel, floats index)
{
    return square(palette_value(&endpoints[RED], index, RED) - batch->goal[RED][pixel]) +
           square(palette_value(&endpoints[GREEN], index, GREEN) - batch->goal[GREEN][pixel]) +
           square(palette_value(&endpoints[BLUE], index, BLUE) - batch->goal[BLUE][pixel]);
}

/* Lets each pixel move to a neighbouring colour of the real palette. Returns the tile's error. */
static floats refine_indices(const struct batch *batch, const struct endpoints *endpoints, int bits,
                             floats *index)
{
    floats last = all_floats((float)((1 << bits) - 1));
    floats total = -batch->exact_error;
    for (int p = 0; p < TILE_PIXELS; p++) {
        const floats neighbours[] = {max_floats(index[p] - 1, all_floats(0)),
                                     min_floats(index[p] + 1, last)};
        floats best_error = palette_error(batch, endpoints, p, index[p]);
        for (int side = 0; side < 2; side++) {
            floats error = palette_error(batch, endpoints, p, neighbours[side]);
            index[p] = pick_floats(error < best_error, neighbours[side], index[p]);
            best_error = min_floats(best_error, error);
        }
        total += best_error;
    }
    return total;
}

static void store_indexed(const struct endpoints *endpoints, const floats *index, int mode,
                          int first, struct tile_fits *fits)
{
    ints centre[CHANNELS];
    ints shape[CHANNELS];
    ints code_bits = unsigned_code_bits(endpoints[GREEN].delta, TILE_ORDER_DELTA);
    for (int c = 0; c < CHANNELS; c++) {
        centre[c] = endpoints[c].first + TILE_HALF(endpoints[c].delta);
        shape[c] = endpoints[c].delta + TILE_DELTA_BIAS;
        if (c != GREEN) {
            ints chroma = endpoints[c].delta - TILE_HALF(endpoints[GREEN].delta);
            code_bits += signed_code_bits(chroma, TILE_ORDER_DELTA_CHROMA);
        }
    }
    store_ints(&fits->centre[mode][first], pack_channels(centre));
    store_ints(&fits->shape[mode][first], pack_channels(shape));
    store_floats(&fits->bits[mode][first],
                 to_floats(code_bits + mode * TILE_PIXELS) + mode_bits(mode));

    for (int word = 0; word < TILE_PIXELS / TILE_INDICES_PER_WORD; word++) {
        words packed = {0};
        for (int i = 0; i < TILE_INDICES_PER_WORD; i++) {
            packed |= (words)to_ints(index[word * TILE_INDICES_PER_WORD + i])
                      << i * TILE_INDEX_BITS;
        }
        store_words(&fits->indices[mode][word][first], packed);
    }
}

static void fit_indexed(const struct batch *batch, int mode, int first, struct tile_fits *fits)
{
    floats index[TILE_PIXELS];
    choose_indices(batch, mode, index);
    const struct endpoints endpoints[CHANNELS] = {
        fit_channel(batch, index, mode, RED),
        fit_channel(batch, index, mode, GREEN),
        fit_channel(batch, index, mode, BLUE),
    };
    store_floats(&fits->error[mode][first], refine_indices(batch, endpoints, mode, index));
    store_indexed(endpoints, index, mode, first, fits);
}

/* The least and the width of a channel's levels, after taking away what follows green. */
static inline void measure_field(const struct batch *batch, int channel, int slope, ints *min,
                                 ints *width)
{
    ints max = all_ints(INT32_MIN);
    *min = all_ints(INT32_MAX);
    for (int p = 0; p < TILE_PIXELS; p++) {
        ints value = batch->exact[channel][p] - TILE_FOLLOW(batch->exact[GREEN][p], slope);
        *min = min_ints(*min, value);
        max = max_ints(max, value);
    }
    *width = log2_ints(2 * (max - *min) + 1);
}

static void fit_packed(const struct batch *batch, int first, struct tile_fits *fits)
{
    ints centre[CHANNELS];
    ints shape[CHANNELS];
    ints min;
    measure_field(batch, GREEN, 0, &min, &shape[GREEN]);
    centre[GREEN] = (min + TILE_FIELD_MIDDLE(shape[GREEN])) & RGB565_MAX6;
    ints bits = shape[GREEN] * TILE_PIXELS + (TILE_GREEN_WIDTH_BITS + 2 * TILE_SLOPE_BITS);

    for (int c = RED; c <= BLUE; c += BLUE - RED) {
        ints best_width = all_ints(INT32_MAX);
        centre[c] = all_ints(0);
        shape[c] = all_ints(0);
        for (int slope = 0; slope < SLOPES; slope++) {
            ints width;
            measure_field(batch, c, slope, &min, &width);
            ints is_better = width < best_width;
            ints middle = min + TILE_FIELD_MIDDLE(width) + TILE_FOLLOW(centre[GREEN], slope);
            centre[c] = pick_ints(is_better, middle & RGB565_MAX5, centre[c]);
            shape[c] = pick_ints(is_better, width | slope << TILE_SLOPE_SHIFT, shape[c]);
            best_width = min_ints(best_width, width);
        }
        bits += best_width * TILE_PIXELS + unsigned_code_bits(best_width, TILE_ORDER_CHROMA_WIDTH);
    }
    store_floats(&fits->error[TILE_PACKED][first], all_floats(0));
    store_floats(&fits->bits[TILE_PACKED][first], to_floats(bits) + mode_bits(TILE_PACKED));
    store_ints(&fits->centre[TILE_PACKED][first], pack_channels(centre));
    store_ints(&fits->shape[TILE_PACKED][first], pack_channels(shape));

    store_floats(&fits->error[TILE_RAW][first], all_floats(0));
    store_floats(&fits->bits[TILE_RAW][first],
                 all_floats(mode_bits(TILE_RAW) + 8 * TILE_RAW_BYTES));
}

void TILE_FIT_NAME(const struct tile_pixels *pixels, int count, struct tile_fits *fits)
{
    for (int first = 0; first < count; first += LANES) {
        struct batch batch;
        load_batch(pixels, first, &batch);
        floats error = skip_error(pixels, first, &batch);
        store_floats(&fits->error[TILE_SKIP][first], error);
        if (!any_lane(error > 0)) {
            continue;
        }
        fit_fill(&batch, first, fits);
        place_along_axis(&batch);
        for (int mode = TILE_INDEXED_2; mode <= TILE_INDEXED_16; mode++) {
            fit_indexed(&batch, mode, first, fits);
        }
        fit_packed(&batch, first, fits);
    }
}
