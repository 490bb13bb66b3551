/* Bicubic resampling along one axis. When downscaling, the kernel is stretched by the scaling ratio
 * to prevent aliasing.
 *
 * The vertical pass comes first. It is the only pass that reads every source pixel, and it is a
 * weighted sum of whole rows, which suits SIMD however the components are interleaved. libswscale
 * does the horizontal pass first. */
#ifndef MEDIA_SCALE_RESAMPLE_H
#define MEDIA_SCALE_RESAMPLE_H

#include "media/scale/vscale.h"

/* resample_horizontal() reads up to this many values past the end of a row. They must be finite. */
enum {
    RESAMPLE_PADDING = 4
};

/* The range of input samples that contribute to one output sample. */
struct taps {
    int first;
    int count;
};

struct filter {
    int outputs;
    int stride; /* weights for each output, padded with zeros */
    struct taps *taps;
    float *weights;
    int16_t *fixed_weights; /* the same weights in fixed point, for vscale_row() */
};

/* Computes a filter that scales the range from `start` to `start + length` to `outputs` samples.
 * The input has `samples` samples, of which sample i covers i to i + 1. `filter` must be zeroed or
 * hold an earlier filter, which is freed. With `is_nearest`, each output copies one sample.
 * Returns false if memory ran out. */
bool filter_init(struct filter *filter, int samples, double start, double length, int outputs,
                 bool is_nearest);

void filter_free(struct filter *filter);

/* Computes output row number `output`, which has `plane->row_samples` values. */
void resample_vertical(const struct filter *filter, int output, const struct plane *plane,
                       float *row);

/* Scales one row to `filter->outputs` values. */
void resample_horizontal(const struct filter *filter, const float *row, float *outputs);

#endif
