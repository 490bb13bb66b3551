/* Reads a picture file's header, to tell its format and whether FFmpeg alone would show it right.
 * This is what keeps libvips from being loaded for a plain picture. */
#ifndef MEDIA_IMAGE_SURVEY_H
#define MEDIA_IMAGE_SURVEY_H

#include "media/ffmpeg.h"

enum image_format {
    IMAGE_OTHER, /* video, or a picture that is left to FFmpeg */
    IMAGE_JPEG,
    IMAGE_PNG,
    IMAGE_WEBP,
    IMAGE_TIFF,
    IMAGE_HEIF, /* HEIC and AVIF */
    IMAGE_SVG,
    IMAGE_ICO,
};

struct survey {
    enum image_format format;
    const char *need; /* what takes libvips, worded to follow "has"; NULL if nothing does */
    int64_t width;    /* 0 if it is not known */
    int64_t height;
    bool is_streamed; /* it can be decoded a few rows at a time */

    /* JPEG */
    bool has_exif;
    bool has_attachments; /* the header lists further pictures, such as a gain map */
    bool is_grey;

    /* PNG, in which neither library finds every EXIF orientation. 0 if there is none. */
    int orientation;

    /* TIFF */
    bool has_tiled_planes; /* libvips refuses these, and FFmpeg shows them black */

    /* HEIF, whose colour tags libvips ignores. 0 if there are none. */
    enum AVColorPrimaries primaries;
    enum AVColorTransferCharacteristic transfer;

    /* ICO */
    int largest_icon;
};

/* `io` must be at its first byte, and is left there. Of a pipe, only the bytes that are already
 * buffered are looked at. `name` matters only for SVG. */
struct survey survey_file(AVIOContext *io, const char *name);

struct survey survey_packet(const AVPacket *packet);

/* Returns whether FFmpeg would take much more time and memory over it than libvips. */
bool survey_is_large(const struct survey *survey);

/* Returns whether libvips should decode it, if that is installed. */
bool survey_wants_libvips(const struct survey *survey);

#endif
