#include "media/scale/scaler.h"

#include <assert.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_SAMPLES_PER_PIXEL = 4,
    MIN_INTERLACED_ROWS = 4, /* so that each field has a row of chroma */
};

/* Where the scaled pixels go in the picture. The steps are in bytes, and rotate or mirror the frame
 * as it is written. */
struct output_window {
    uint8_t *first;
    ptrdiff_t pixel_step;
    ptrdiff_t row_step;
};

/* Only the earlier field of an interlaced frame is shown, because blending the two fields would
 * show moving objects twice. */
static struct frame_params params_of(const AVFrame *frame, enum AVPixelFormat format,
                                     bool is_transposed)
{
    bool is_interlaced = ffmpeg_is_interlaced(frame) && frame->height >= MIN_INTERLACED_ROWS;
    AVRational aspect = frame->sample_aspect_ratio;
    return (struct frame_params){
        .width = frame->width,
        .height = frame->height,
        .format = format,
        .chroma_location = (int)frame->chroma_location,
        .is_transposed = is_transposed,
        .fields = is_interlaced ? 2 : 1,
        .field = is_interlaced && !ffmpeg_is_top_field_first(frame),
        .sample_aspect = aspect.num > 0 && aspect.den > 0 ? aspect : (AVRational){1, 1},
    };
}

/* These two functions give the chroma siting, which is where a chroma sample lies among the pixels
 * that share it: -1 on the first, 0 in the middle and 1 on the last. */
static int horizontal_siting(int location)
{
    bool is_left = location == AVCHROMA_LOC_LEFT || location == AVCHROMA_LOC_TOPLEFT ||
                   location == AVCHROMA_LOC_BOTTOMLEFT;
    return is_left ? -1 : 0;
}

static int vertical_siting(int location)
{
    if (location == AVCHROMA_LOC_TOP || location == AVCHROMA_LOC_TOPLEFT) {
        return -1;
    }
    return location == AVCHROMA_LOC_BOTTOM || location == AVCHROMA_LOC_BOTTOMLEFT;
}

/* Sets up the filter for an axis that is `pixels` long and has one sample for every `spacing`
 * pixels. */
static bool init_axis(struct filter *filter, struct fit_axis axis, int pixels, int samples,
                      int spacing, int siting, bool is_nearest)
{
    double start = (pixels - axis.src_size) / 2 - (is_nearest ? 0 : siting * (spacing - 1) / 2.0);
    return filter_init(filter, samples, start / spacing, axis.src_size / spacing, axis.dst_size,
                       is_nearest);
}

static bool resize_row(float **row, int count)
{
    free(*row);
    *row = calloc((size_t)count + RESAMPLE_PADDING, sizeof **row);
    return *row != NULL;
}

static bool configure_component(struct scaler *scaler, int index)
{
    const struct frame_params *params = &scaler->params;
    const struct fit_geometry *geometry = &scaler->geometry;
    const AVPixFmtDescriptor *format = av_pix_fmt_desc_get(params->format);
    struct component *component = &scaler->components[index];
    int shift_x = index > 0 ? format->log2_chroma_w : 0;
    int shift_y = index > 0 ? format->log2_chroma_h : 0;
    int height = AV_CEIL_RSHIFT(params->height, shift_y);

    component->width = AV_CEIL_RSHIFT(params->width, shift_x);
    component->row_step = FFMIN(params->fields, height);
    component->first_row = FFMIN(params->field, height - 1);
    int rows = (height - component->first_row + component->row_step - 1) / component->row_step;
    int siting =
        params->fields > 1 ? 2 * params->field - 1 : vertical_siting(params->chroma_location);
    return resize_row(&component->scaled, geometry->horizontal.dst_size) &&
           init_axis(&component->horizontal, geometry->horizontal, params->width, component->width,
                     1 << shift_x, horizontal_siting(params->chroma_location),
                     scaler->is_nearest) &&
           init_axis(&component->vertical, geometry->vertical, params->height, rows,
                     component->row_step << shift_y, siting, scaler->is_nearest);
}

static void choose_kernel(struct scaler *scaler)
{
    enum scale_mode mode = scaler->shaping.scale;
    bool is_integer = mode == SCALE_INTEGER && fit_geometry_enlarges(&scaler->geometry);
    scaler->is_nearest = mode == SCALE_NEAREST || is_integer;
    if (is_integer && scaler->fit == FIT_CONTAIN) {
        fit_geometry_make_whole(&scaler->geometry, av_q2d(scaler->params.sample_aspect));
    }
}

static void fill(struct picture *picture, const uint8_t colour[CHANNELS])
{
    for (size_t i = 0; i < picture_pixels(picture); i++) {
        memcpy(picture->rgb + i * CHANNELS, colour, CHANNELS);
    }
}

static bool configure(struct scaler *scaler, struct frame_params params, struct picture *picture)
{
    scaler->params = params;
    scaler->geometry =
        fit_geometry_compute(params.width, params.height, av_q2d(params.sample_aspect),
                             params.is_transposed ? picture->height : picture->width,
                             params.is_transposed ? picture->width : picture->height, scaler->fit);
    choose_kernel(scaler);
    fill(picture, scaler->shaping.background);
    bool ok = resize_row(&scaler->plane_row, params.width * MAX_SAMPLES_PER_PIXEL) &&
              resize_row(&scaler->component_row, params.width);
    for (int i = 0; ok && i < CHANNELS; i++) {
        ok = configure_component(scaler, i);
    }
    if (!ok) {
        scaler->params = (struct frame_params){0};
    }
    return ok;
}

static struct output_window output_window_of(const struct fit_geometry *geometry,
                                             struct orientation orientation,
                                             const struct picture *picture)
{
    int width = orientation.transpose ? geometry->vertical.dst_size : geometry->horizontal.dst_size;
    int height =
        orientation.transpose ? geometry->horizontal.dst_size : geometry->vertical.dst_size;
    int x = (picture->width - width) / 2 + (orientation.flip_x ? width - 1 : 0);
    int y = (picture->height - height) / 2 + (orientation.flip_y ? height - 1 : 0);
    ptrdiff_t step_x = orientation.flip_x ? -CHANNELS : CHANNELS;
    ptrdiff_t step_y = (ptrdiff_t)picture->width * (orientation.flip_y ? -CHANNELS : CHANNELS);
    return (struct output_window){picture_at(picture, x, y),
                                  orientation.transpose ? step_y : step_x,
                                  orientation.transpose ? step_x : step_y};
}

/* Components that are interleaved in one plane share a single vertical pass. */
static void scale_component_row(struct scaler *scaler, const AVFrame *frame, int index, int y)
{
    const AVComponentDescriptor *descs = av_pix_fmt_desc_get(frame->format)->comp;
    const AVComponentDescriptor *desc = &descs[index];
    const struct component *component = &scaler->components[index];
    int sample_size = desc->depth > CHAR_BIT ? 2 : 1;
    int step = desc->step / sample_size;

    if (index == 0 || desc->plane != descs[index - 1].plane) {
        ptrdiff_t stride = frame->linesize[desc->plane];
        /* Packed 4:2:2 stores whole pairs of pixels. */
        int width = step > 1 ? FFALIGN(component->width, 2) : component->width;
        struct plane plane = {.top = frame->data[desc->plane] + component->first_row * stride,
                              .stride = stride * component->row_step,
                              .row_samples = FFMIN(width * step, abs((int)stride) / sample_size),
                              .is_16bit = sample_size > 1};
        resample_vertical(&component->vertical, y, &plane, scaler->plane_row);
    }
    const float *row = scaler->plane_row + desc->offset / sample_size;
    if (step > 1) {
        for (int x = 0; x < component->width; x++) {
            scaler->component_row[x] = row[x * step];
        }
        row = scaler->component_row;
    }
    resample_horizontal(&component->horizontal, row, component->scaled);
}

static void invert(uint8_t *rgb, int count, ptrdiff_t step)
{
    for (int x = 0; x < count; x++) {
        for (int c = 0; c < CHANNELS; c++) {
            rgb[x * step + c] = UINT8_MAX - rgb[x * step + c];
        }
    }
}

static void scale_rows(struct scaler *scaler, const AVFrame *frame, struct output_window window)
{
    bool is_grey = av_pix_fmt_desc_get(frame->format)->nb_components < CHANNELS;
    int width = scaler->geometry.horizontal.dst_size;
    float *rows[CHANNELS];
    for (int y = 0; y < scaler->geometry.vertical.dst_size; y++) {
        for (int i = 0; i < CHANNELS; i++) {
            rows[i] = scaler->components[i].scaled;
            if (is_grey && i > 0) {
                memcpy(rows[i], rows[0], (size_t)width * sizeof *rows[0]);
            } else {
                scale_component_row(scaler, frame, i, y);
            }
        }
        uint8_t *rgb = window.first + y * window.row_step;
        colour_convert(&scaler->colour, rows, width, rgb, window.pixel_step);
        if (scaler->shaping.invert) {
            invert(rgb, width, window.pixel_step);
        }
    }
}

bool scaler_scale(struct scaler *scaler, const AVFrame *frame, struct picture *picture,
                  struct error *error)
{
    assert(frame->width > 0 && frame->height > 0);
    assert(picture->rgb != NULL);

    /* Inverting the whole picture later turns the backdrop into the background again. */
    memcpy(scaler->converter.backdrop, scaler->shaping.background, CHANNELS);
    if (scaler->shaping.invert) {
        invert(scaler->converter.backdrop, 1, CHANNELS);
    }
    const AVFrame *supported = format_convert(&scaler->converter, frame, error);
    if (supported == NULL) {
        return false;
    }
    struct orientation orientation = orientation_of(frame);
    orientation.flip_x ^= scaler->shaping.mirror;
    struct frame_params params = params_of(frame, supported->format, orientation.transpose);
    if (memcmp(&params, &scaler->params, sizeof params) != 0 &&
        !configure(scaler, params, picture)) {
        return fail_no_memory(error);
    }
    tonemap_update_peak(&scaler->colour.tonemap, frame);
    colour_configure(&scaler->colour, supported);
    scale_rows(scaler, supported, output_window_of(&scaler->geometry, orientation, picture));
    return true;
}

bool scaler_is_hidden(const struct scaler *scaler)
{
    return scaler->converter.has_seen_transparency && !scaler->converter.has_seen_contrast;
}

void scaler_free(struct scaler *scaler)
{
    for (int i = 0; i < CHANNELS; i++) {
        filter_free(&scaler->components[i].horizontal);
        filter_free(&scaler->components[i].vertical);
        free(scaler->components[i].scaled);
    }
    free(scaler->plane_row);
    free(scaler->component_row);
    format_converter_free(&scaler->converter);
}
