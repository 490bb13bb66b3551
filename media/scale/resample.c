#include "media/scale/resample.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define KERNEL_RADIUS 2.0

enum {
    LANES = RESAMPLE_PADDING
};

typedef float lanes __attribute__((vector_size(LANES * sizeof(float))));

/* The Catmull-Rom kernel. It is 1 at distance 0 and 0 at every other whole distance, so a picture
 * that is not scaled is copied exactly. */
static double kernel(double distance)
{
    double x = fabs(distance);
    if (x < 1) {
        return (1.5 * x - 2.5) * x * x + 1;
    }
    return x < KERNEL_RADIUS ? ((2.5 - 0.5 * x) * x - 4) * x + 2 : 0;
}

static int clamp_index(int index, int samples)
{
    if (index < 0) {
        return 0;
    }
    return index < samples ? index : samples - 1;
}

/* Taps beyond the edge of the picture use the outermost sample. */
static struct taps compute_taps(float *weights, int samples, double centre, double filter_scale)
{
    int low = (int)floor(centre - KERNEL_RADIUS * filter_scale) + 1;
    int high = (int)ceil(centre + KERNEL_RADIUS * filter_scale) - 1;
    if (filter_scale == 1 && centre == floor(centre)) {
        low = high = (int)centre;
    }
    int first = clamp_index(low, samples);
    double total = 0;
    for (int i = low; i <= high; i++) {
        total += kernel((i - centre) / filter_scale);
    }
    for (int i = low; i <= high; i++) {
        weights[clamp_index(i, samples) - first] +=
            (float)(kernel((i - centre) / filter_scale) / total);
    }
    return (struct taps){first, clamp_index(high, samples) - first + 1};
}

/* Rounding the running total, rather than each weight, makes the weights add up to exactly
 * VSCALE_UNITY, so that flat colours do not change. */
static void round_weights(const float *weights, int count, int16_t *fixed_weights)
{
    double total = 0;
    long previous_total = 0;
    for (int i = 0; i < count; i++) {
        total += weights[i];
        long rounded_total = lrint(total * VSCALE_UNITY);
        fixed_weights[i] = (int16_t)(rounded_total - previous_total);
        previous_total = rounded_total;
    }
}

bool filter_init(struct filter *filter, int samples, double start, double length, int outputs,
                 bool is_nearest)
{
    assert(samples > 0 && length > 0 && outputs > 0);

    double step = length / outputs;
    double filter_scale = is_nearest ? 1 : fmax(step, 1);

    filter_free(filter);
    filter->outputs = outputs;
    filter->stride = (int)ceil(2 * KERNEL_RADIUS * filter_scale) + LANES;
    filter->taps = calloc((size_t)outputs, sizeof *filter->taps);
    size_t weight_count = (size_t)outputs * (size_t)filter->stride;
    filter->weights = calloc(weight_count, sizeof *filter->weights);
    filter->fixed_weights = calloc(weight_count, sizeof *filter->fixed_weights);
    if (filter->taps == NULL || filter->weights == NULL || filter->fixed_weights == NULL) {
        return false;
    }
    for (int i = 0; i < outputs; i++) {
        float *weights = filter->weights + i * filter->stride;
        double centre = start + (i + 0.5) * step;
        centre = is_nearest ? floor(centre) : centre - 0.5;
        filter->taps[i] = compute_taps(weights, samples, centre, filter_scale);
        round_weights(weights, filter->taps[i].count, filter->fixed_weights + i * filter->stride);
    }
    return true;
}

void filter_free(struct filter *filter)
{
    free(filter->taps);
    free(filter->weights);
    free(filter->fixed_weights);
    *filter = (struct filter){0};
}

void resample_vertical(const struct filter *filter, int output, const struct plane *plane,
                       float *row)
{
    assert(output >= 0 && output < filter->outputs);

    struct taps taps = filter->taps[output];
    struct plane part = *plane;
    part.top += taps.first * plane->stride;
    vscale_row(&part, filter->fixed_weights + output * filter->stride, taps.count, row);
}

static lanes load_lanes(const float *numbers)
{
    lanes loaded;
    memcpy(&loaded, numbers, sizeof loaded);
    return loaded;
}

void resample_horizontal(const struct filter *filter, const float *row, float *outputs)
{
    for (int i = 0; i < filter->outputs; i++) {
        struct taps taps = filter->taps[i];
        const float *weights = filter->weights + i * filter->stride;
        lanes sum = {0};
        for (int tap = 0; tap < taps.count; tap += LANES) {
            sum += load_lanes(weights + tap) * load_lanes(row + taps.first + tap);
        }
        outputs[i] = (sum[0] + sum[2]) + (sum[1] + sum[3]);
    }
}
