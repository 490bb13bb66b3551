#include "media/scale/pixel_format.h"

#include <assert.h>
#include <libswscale/swscale.h>
#include <limits.h>
#include <stdlib.h>

#include "media/scale/colour.h"

enum {
    ALPHA = CHANNELS,
    RGBA_BYTES,
    MIN_CONTRAST = 40,   /* in any channel; less is hard to see on a small panel */
    SWS_UNITY = 1 << 16, /* contrast and saturation, for libswscale */
};

static bool has_alpha(const AVPixFmtDescriptor *format)
{
    return (format->flags & (AV_PIX_FMT_FLAG_ALPHA | AV_PIX_FMT_FLAG_PAL)) != 0;
}

static bool is_supported(enum AVPixelFormat id)
{
    const AVPixFmtDescriptor *format = av_pix_fmt_desc_get(id);
    bool is_16bit = format->comp[0].depth > CHAR_BIT;
    bool is_big_endian = (format->flags & AV_PIX_FMT_FLAG_BE) != 0;
    uint64_t unsupported_flags =
        AV_PIX_FMT_FLAG_BITSTREAM | AV_PIX_FMT_FLAG_BAYER | AV_PIX_FMT_FLAG_FLOAT;
    if (has_alpha(format) || (format->flags & unsupported_flags) ||
        (is_16bit && is_big_endian != AV_HAVE_BIGENDIAN) || id == AV_PIX_FMT_XYZ12 ||
        id == AV_PIX_FMT_UYYVYY411) {
        return false;
    }
    for (int i = 0; i < format->nb_components; i++) {
        const AVComponentDescriptor *component = &format->comp[i];
        bool fills_bytes =
            component->shift == 0 || component->shift + component->depth == 2 * CHAR_BIT;
        if (component->depth < CHAR_BIT || component->depth > 2 * CHAR_BIT || !fills_bytes) {
            return false;
        }
    }
    return true;
}

static enum AVPixelFormat supported_format_for(enum AVPixelFormat id)
{
    const AVPixFmtDescriptor *format = av_pix_fmt_desc_get(id);
    if (has_alpha(format)) {
        return AV_PIX_FMT_RGBA;
    }
    enum AVPixelFormat swapped = av_pix_fmt_swap_endianness(id);
    if (swapped != AV_PIX_FMT_NONE && is_supported(swapped)) {
        return swapped;
    }
    return format->comp[0].depth > CHAR_BIT ? AV_PIX_FMT_RGB48 : AV_PIX_FMT_RGB24;
}

static bool allocate_frame(struct format_converter *converter, const AVFrame *frame,
                           enum AVPixelFormat format)
{
    const AVFrame *old = converter->frame;
    if (old != NULL && old->data[0] != NULL && old->format == format &&
        old->width == frame->width && old->height == frame->height) {
        return true;
    }
    av_frame_free(&converter->frame);
    converter->frame = av_frame_alloc();
    if (converter->frame == NULL) {
        return false;
    }
    converter->frame->format = format;
    converter->frame->width = frame->width;
    converter->frame->height = frame->height;
    return av_frame_get_buffer(converter->frame, 0) == 0;
}

static void look_for_contrast(struct format_converter *converter)
{
    const AVFrame *frame = converter->frame;
    for (int y = 0; y < frame->height && !converter->has_seen_contrast; y++) {
        const uint8_t *pixel = frame->data[0] + (ptrdiff_t)y * frame->linesize[0];
        for (int x = 0; x < frame->width; x++, pixel += RGBA_BYTES) {
            converter->has_seen_transparency |= pixel[ALPHA] != UINT8_MAX;
            for (int c = 0; c < CHANNELS; c++) {
                int contrast = abs(pixel[c] - converter->backdrop[c]) * pixel[ALPHA] / UINT8_MAX;
                converter->has_seen_contrast |= contrast >= MIN_CONTRAST;
            }
        }
    }
}

/* This must come before scaling, or the colours of transparent pixels would bleed into their
 * neighbours. */
static void blend(AVFrame *frame, const uint8_t backdrop[CHANNELS])
{
    assert(frame->format == AV_PIX_FMT_RGBA);

    for (int y = 0; y < frame->height; y++) {
        uint8_t *pixel = frame->data[0] + (ptrdiff_t)y * frame->linesize[0];
        for (int x = 0; x < frame->width; x++, pixel += RGBA_BYTES) {
            for (int c = 0; c < CHANNELS && pixel[ALPHA] != UINT8_MAX; c++) {
                int sum = pixel[c] * pixel[ALPHA] + backdrop[c] * (UINT8_MAX - pixel[ALPHA]);
                pixel[c] = (uint8_t)((sum + UINT8_MAX / 2) / UINT8_MAX);
            }
        }
    }
}

static bool convert(struct format_converter *converter, const AVFrame *frame)
{
    AVFrame *converted = converter->frame;
    converter->sws =
        sws_getCachedContext(converter->sws, frame->width, frame->height, frame->format,
                             converted->width, converted->height, converted->format,
                             SWS_BICUBIC | SWS_FULL_CHR_H_INT | SWS_ACCURATE_RND, NULL, NULL, NULL);
    if (converter->sws == NULL) {
        return false;
    }
    struct colour_space space = colour_space_of(frame);
    const int *matrix = sws_getCoefficients((int)space.matrix);
    sws_setColorspaceDetails(converter->sws, matrix, space.is_full_range, matrix,
                             space.is_full_range, 0, SWS_UNITY, SWS_UNITY);
    return sws_scale(converter->sws, (const uint8_t *const *)frame->data, frame->linesize, 0,
                     frame->height, converted->data, converted->linesize) >= 0;
}

const AVFrame *format_convert(struct format_converter *converter, const AVFrame *frame,
                              struct error *error)
{
    if (is_supported(frame->format)) {
        return frame;
    }
    if (!allocate_frame(converter, frame, supported_format_for(frame->format))) {
        fail_no_memory(error);
        return NULL;
    }
    if (!convert(converter, frame)) {
        fail(error, "cannot show pictures in the pixel format %s; convert the file first",
             av_get_pix_fmt_name(frame->format));
        return NULL;
    }
    AVFrame *converted = converter->frame;
    if (converted->format == AV_PIX_FMT_RGBA) {
        look_for_contrast(converter);
        blend(converted, converter->backdrop);
    }
    converted->colorspace = frame->colorspace;
    converted->color_range = frame->color_range;
    converted->color_primaries = frame->color_primaries;
    converted->color_trc = frame->color_trc;
    return converted;
}

void format_converter_free(struct format_converter *converter)
{
    sws_freeContext(converter->sws);
    av_frame_free(&converter->frame);
}
