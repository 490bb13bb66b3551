/* Scales a decoded frame of any size and pixel format to the panel's size, converts it to RGB and
 * turns it upright.
 *
 * libswscale could do the scaling, but takes more CPU time on most inputs. "Scaling and colour" in
 * docs/benchmarks.md has the figures. */
#ifndef MEDIA_SCALE_SCALER_H
#define MEDIA_SCALE_SCALER_H

#include "media/scale/colour.h"
#include "media/scale/geometry.h"
#include "media/scale/orientation.h"
#include "media/scale/pixel_format.h"
#include "media/scale/resample.h"

/* The properties of a frame that the filters depend on. It holds only ints, so it has no padding
 * and memcmp() can compare it. */
struct frame_params {
    int width;
    int height;
    int format;
    int chroma_location;
    int is_transposed;
    int fields; /* 2 if interlaced, else 1 */
    int field;  /* the first row of the field that is shown */
    AVRational sample_aspect;
};

/* One of a frame's components, such as luma or red. */
struct component {
    struct filter horizontal;
    struct filter vertical;
    int width;
    int first_row;
    int row_step;
    float *scaled; /* one row */
};

/* Zero it and set `fit` and `shaping` before the first call. */
struct scaler {
    enum fit_mode fit;
    struct shaping shaping;

    struct format_converter converter;
    struct colour_converter colour;
    struct frame_params params;
    struct fit_geometry geometry; /* along the frame's own axes */
    bool is_nearest;
    struct component components[CHANNELS];
    float *plane_row;     /* a row that has been scaled vertically but not yet horizontally */
    float *component_row; /* the samples of one component, taken from an interleaved plane_row */
};

/* Scales `frame` into `picture`, which must be the same in every call. Memory is allocated only
 * when the frame's parameters change. */
bool scaler_scale(struct scaler *scaler, const AVFrame *frame, struct picture *picture,
                  struct error *error);

/* Returns whether the frames so far had transparency, and nothing that shows on the background. */
bool scaler_is_hidden(const struct scaler *scaler);

void scaler_free(struct scaler *scaler);

#endif
