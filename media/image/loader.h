/* Decodes a picture or a WebP animation with libvips, into frames like FFmpeg's: sRGB, with
 * straight alpha, and with the orientation as a tag. A large picture is shrunk while it is decoded,
 * so that it is never in memory whole. */
#ifndef MEDIA_IMAGE_LOADER_H
#define MEDIA_IMAGE_LOADER_H

#include "base/error.h"
#include "media/image/libvips.h"
#include "media/image/survey.h"
#include "media/source_types.h"

struct image_request {
    const char *name; /* for messages */
    struct survey survey;
    const AVPacket *packet; /* holds the file; NULL to read all of `descriptor` */
    int descriptor;
    AVIOInterruptCB interrupt;
    bool keeps_size; /* shrink it only if a side exceeds SOURCE_MAX_SIDE */
    int width;       /* of the panel, for a drawing; 0 if it is not known yet */
    int height;
    enum fit_mode fit;
};

struct image_loader {
    const struct libvips *vips;
    struct image_request request;
    struct vips_source *source;
    struct vips_image *image; /* all frames, one above the other */
    int frames;
    int next_frame;
    double sample_aspect;
    bool has_header;
    bool has_profile;
    bool is_damaged;
    bool is_too_large; /* the reason for a failure */
};

/* Decodes the first frame. libvips_load() must have succeeded, and the request's bytes must outlive
 * the loader. `loader` must be zeroed or closed. Close it afterwards even if this fails.
 * An animation's frames have a duration in milliseconds. */
bool image_loader_open(struct image_loader *loader, const struct image_request *request,
                       AVFrame *frame, struct error *error);

/* Decodes an animation's next frame. Returns false at the end, or at damage. */
bool image_loader_next(struct image_loader *loader, AVFrame *frame);

void image_loader_close(struct image_loader *loader);

#endif
