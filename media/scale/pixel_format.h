/* Uses libswscale to convert a frame to a pixel format that the scaler supports: one without alpha,
 * whose samples are one or two whole bytes. Nearly all video needs no conversion. */
#ifndef MEDIA_SCALE_PIXEL_FORMAT_H
#define MEDIA_SCALE_PIXEL_FORMAT_H

#include "base/error.h"
#include "base/picture.h"
#include "media/ffmpeg.h"

/* Zero it before the first call. */
struct format_converter {
    struct SwsContext *sws;
    AVFrame *frame;
    uint8_t backdrop[CHANNELS]; /* the owner may set it */
    bool has_seen_transparency; /* until something has been visible */
    bool has_seen_contrast;     /* a pixel that stands out from the backdrop */
};

/* Returns `frame` itself if its format is supported. Otherwise returns a converted copy with the
 * same colour tags, which is valid until the next call. Transparent pixels are blended over the
 * backdrop. Returns NULL on failure. */
const AVFrame *format_convert(struct format_converter *converter, const AVFrame *frame,
                              struct error *error);

void format_converter_free(struct format_converter *converter);

#endif
