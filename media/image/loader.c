#include "media/image/loader.h"

#include <libavutil/imgutils.h>
#include <limits.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "media/scale/orientation.h"

#define MEGA             1e6
#define MIN_SVG_SCALE    0.001 /* the limits of libvips */
#define MAX_SVG_SCALE    100000.0
#define MAX_PIXEL_ASPECT 8.0 /* beyond this, a resolution is nonsense */

enum {
    MAX_SIDE = 65535,
    MAX_STREAMED_PIXELS = 16384 * 16384,
    MAX_WHOLE_PIXELS = SOURCE_MAX_SIDE * SOURCE_MAX_SIDE,
    WORKING_SIDE = 1024, /* shrinking leaves both sides at least this long, for the scaler */
    TRIAL_SIDE = 256,    /* of a drawing, until the panel's size is known */
    MAX_JPEG_SHRINK = 8,
    SVG_SIZING_ROUNDS = 2,
    STRIP_ROWS = 16,
    RGBA_BANDS = CHANNELS + 1,
    MAX_IGNORED_DELAY_MS = 10, /* web browsers show such a frame for the default time */
    DEFAULT_DELAY_MS = 100,
};

struct size {
    int width;
    int height;
};

struct load_options {
    int fail_on;
    double scale;
    bool is_thumbnail;
};

static struct size frame_size(const struct image_loader *loader)
{
    /* Only an animation is loaded with more than one page. */
    int height = loader->vips->vips_image_get_height(loader->image) / loader->frames;
    return (struct size){loader->vips->vips_image_get_width(loader->image), height};
}

static void release(const struct image_loader *loader, void *object)
{
    if (object != NULL) {
        loader->vips->g_object_unref(object);
    }
}

/* Makes the result of an operation the current image, if its `status` is that of success. */
static bool adopt(struct image_loader *loader, int status, struct vips_image *const *result)
{
    if (status == 0) {
        release(loader, loader->image);
        loader->image = *result;
    }
    return status == 0;
}

/* The loader is named rather than left to libvips to choose, which would also hand files to
 * ImageMagick. A source has no file name, so an SVG drawing can refer to no other file. */
static int call_loader(const struct image_loader *loader, struct load_options options,
                       struct vips_image **image)
{
#define LOAD(operation, ...)                                                                       \
    loader->vips->vips_call(operation, loader->source, image, "access", VIPS_ACCESS_SEQUENTIAL,    \
                            "fail_on", options.fail_on, __VA_ARGS__)

    switch (loader->request.survey.format) {
    case IMAGE_JPEG:
        return LOAD("jpegload_source", "shrink", (int)lround(1 / options.scale), NULL);
    case IMAGE_WEBP:
        return LOAD("webpload_source", "n", -1, "scale", options.scale, NULL);
    case IMAGE_HEIF:
        return LOAD("heifload_source", "thumbnail", (int)options.is_thumbnail, NULL);
    case IMAGE_SVG:
        return LOAD("svgload_source", "scale", options.scale, NULL);
    case IMAGE_TIFF:
        return LOAD("tiffload_source", NULL);
    default:
        return LOAD("pngload_source", NULL);
    }
#undef LOAD
}

/* This reads only the header. Pixels are decoded as they are fetched. */
static bool load(struct image_loader *loader, struct load_options options)
{
    const struct libvips *vips = loader->vips;
    struct vips_image *image = NULL;
    if (!adopt(loader, call_loader(loader, options, &image), &image)) {
        return false;
    }
    loader->frames = vips->vips_image_get_height(image) / vips->vips_image_get_page_height(image);
    return true;
}

static int max_pixels(const struct image_loader *loader)
{
    return loader->request.survey.is_streamed ? MAX_STREAMED_PIXELS : MAX_WHOLE_PIXELS;
}

static int max_side(const struct image_loader *loader)
{
    return loader->frames > 1 ? SOURCE_MAX_SIDE : MAX_SIDE;
}

static bool check_size(struct image_loader *loader, int64_t width, int64_t height)
{
    loader->is_too_large =
        FFMAX(width, height) > max_side(loader) || width * height > max_pixels(loader);
    return !loader->is_too_large;
}

static bool check_frame_size(struct image_loader *loader)
{
    struct size size = frame_size(loader);
    return check_size(loader, size.width, size.height);
}

static int shrink_factor(const struct image_loader *loader)
{
    struct size size = frame_size(loader);
    int needed = (FFMAX(size.width, size.height) + SOURCE_MAX_SIDE - 1) / SOURCE_MAX_SIDE;
    if (loader->request.keeps_size || loader->frames > 1) {
        return needed;
    }
    return FFMAX(needed, FFMIN(size.width, size.height) / WORKING_SIDE);
}

/* The JPEG and WebP decoders can shrink, which is much quicker than doing so afterwards. */
static bool shrink_on_load(struct image_loader *loader, struct load_options options)
{
    enum image_format format = loader->request.survey.format;
    struct size size = frame_size(loader);
    int factor = FFMIN3(shrink_factor(loader), size.width, size.height);
    if (factor == 1 || (format != IMAGE_JPEG && format != IMAGE_WEBP)) {
        return true;
    }
    if (format == IMAGE_JPEG) {
        factor = FFMIN(1 << av_log2((unsigned)factor), MAX_JPEG_SHRINK);
    }
    options.scale = 1.0 / factor;
    return load(loader, options);
}

/* Without premultiplying, the colours of transparent pixels would bleed into their neighbours. */
static bool shrink(struct image_loader *loader)
{
    const struct libvips *vips = loader->vips;
    struct size size = frame_size(loader);
    int factor = shrink_factor(loader);
    if (factor == 1) {
        return true;
    }
    double across = FFMIN(factor, size.width);
    double down = FFMIN(factor, size.height);
    loader->sample_aspect *= across / down;

    struct vips_image *out = NULL;
    int format = vips->vips_image_get_format(loader->image);
    if (!vips->vips_image_hasalpha(loader->image)) {
        return adopt(loader, vips->vips_call("shrink", loader->image, &out, across, down, NULL),
                     &out);
    }
    return adopt(loader, vips->vips_call("premultiply", loader->image, &out, NULL), &out) &&
           adopt(loader, vips->vips_call("shrink", loader->image, &out, across, down, NULL),
                 &out) &&
           adopt(loader, vips->vips_call("unpremultiply", loader->image, &out, NULL), &out) &&
           adopt(loader, vips->vips_call("cast", loader->image, &out, format, NULL), &out);
}

static double pixel_aspect(const struct image_loader *loader)
{
    double aspect = loader->vips->vips_image_get_yres(loader->image) /
                    loader->vips->vips_image_get_xres(loader->image);
    return aspect > 1 / MAX_PIXEL_ASPECT && aspect < MAX_PIXEL_ASPECT ? aspect : 1;
}

/* A HEIF picture is decoded whole, so a huge one is replaced by its own thumbnail. */
static bool load_raster(struct image_loader *loader, struct load_options options)
{
    const struct survey *survey = &loader->request.survey;
    if (!check_size(loader, survey->width, survey->height) || !load(loader, options)) {
        return false;
    }
    if (!check_frame_size(loader) && survey->format == IMAGE_HEIF) {
        options.is_thumbnail = true;
        if (!load(loader, options)) {
            return false;
        }
    }
    loader->sample_aspect = pixel_aspect(loader);
    return check_frame_size(loader) && shrink_on_load(loader, options) && shrink(loader);
}

static double enlargement(const struct image_loader *loader)
{
    const struct image_request *request = &loader->request;
    struct size size = frame_size(loader);
    double across = (double)(request->width > 0 ? request->width : TRIAL_SIDE) / size.width;
    double down = (double)(request->height > 0 ? request->height : TRIAL_SIDE) / size.height;
    double wanted = request->fit == FIT_CONTAIN ? fmin(across, down) : fmax(across, down);
    return fmin(wanted, (double)(SOURCE_MAX_SIDE - 1) / FFMAX(size.width, size.height));
}

/* libvips tells a drawing's size only in whole pixels, so the first scale can be a little off. */
static bool load_drawing(struct image_loader *loader, struct load_options options)
{
    loader->sample_aspect = 1;
    bool ok = load(loader, options);
    for (int i = 0; ok && i < SVG_SIZING_ROUNDS && enlargement(loader) != 1; i++) {
        options.scale = av_clipd(options.scale * enlargement(loader), MIN_SVG_SCALE, MAX_SVG_SCALE);
        ok = load(loader, options);
    }
    return ok && check_frame_size(loader) && shrink(loader);
}

/* A profile that cannot be used is ignored, as it is in web browsers. */
static bool convert_to_srgb(struct image_loader *loader)
{
    const struct libvips *vips = loader->vips;
    struct vips_image *out = NULL;
    /* With a change of depth, libvips 8.14 would clip the alpha instead of scaling it. */
    bool is_deep = vips->vips_image_get_format(loader->image) == VIPS_FORMAT_USHORT;
    int depth = is_deep ? 2 * CHAR_BIT : CHAR_BIT;
    loader->has_profile = vips->vips_image_get_typeof(loader->image, "icc-profile-data") != 0 &&
                          adopt(loader,
                                vips->vips_call("icc_transform", loader->image, &out, "srgb",
                                                "embedded", 1, "depth", depth, NULL),
                                &out);
    int status =
        vips->vips_call("colourspace", loader->image, &out, VIPS_INTERPRETATION_SRGB, NULL);
    if (!adopt(loader, status, &out)) {
        return false;
    }
    int bands = vips->vips_image_get_bands(loader->image) > CHANNELS ? RGBA_BANDS : CHANNELS;
    return adopt(loader, vips->vips_call("extract_band", loader->image, &out, 0, "n", bands, NULL),
                 &out) &&
           adopt(loader, vips->vips_call("cast", loader->image, &out, VIPS_FORMAT_UCHAR, NULL),
                 &out);
}

static bool fetch_strips(const struct image_loader *loader, struct vips_region *region,
                         AVFrame *frame)
{
    const AVIOInterruptCB *interrupt = &loader->request.interrupt;
    int top = loader->next_frame * frame->height;
    for (int y = 0; y < frame->height; y += STRIP_ROWS) {
        if (interrupt->callback(interrupt->opaque)) {
            return false;
        }
        int rows = FFMIN(STRIP_ROWS, frame->height - y);
        size_t size = 0;
        uint8_t *strip =
            loader->vips->vips_region_fetch(region, 0, top + y, frame->width, rows, &size);
        if (strip == NULL) {
            return false;
        }
        int row_size = (int)(size / (size_t)rows);
        av_image_copy_plane(frame->data[0] + (ptrdiff_t)y * frame->linesize[0], frame->linesize[0],
                            strip, row_size, row_size, rows);
        loader->vips->g_free(strip);
    }
    return true;
}

/* A region belongs to the thread that made it, and the next frame may be read by another. */
static bool fetch_pixels(const struct image_loader *loader, AVFrame *frame)
{
    struct vips_region *region = loader->vips->vips_region_new(loader->image);
    bool ok = region != NULL && fetch_strips(loader, region, frame);
    release(loader, region);
    return ok;
}

static int delay_ms(const struct image_loader *loader)
{
    int *delays = NULL;
    int count = 0;
    loader->vips->vips_image_get_array_int(loader->image, "delay", &delays, &count);
    int delay = loader->next_frame < count ? delays[loader->next_frame] : 0;
    return delay > MAX_IGNORED_DELAY_MS ? delay : DEFAULT_DELAY_MS;
}

static void tag_frame(const struct image_loader *loader, AVFrame *frame)
{
    const struct survey *survey = &loader->request.survey;
    frame->sample_aspect_ratio = av_d2q(loader->sample_aspect, SHRT_MAX);
    frame->color_primaries = AVCOL_PRI_BT709;
    frame->color_trc = AVCOL_TRC_IEC61966_2_1;
    if (!loader->has_profile && survey->primaries != 0) {
        frame->color_primaries = survey->primaries;
        frame->color_trc = survey->transfer;
    }
    /* libheif has turned a HEIF picture already, and its EXIF tag only repeats that. */
    if (survey->format != IMAGE_HEIF) {
        orientation_tag(frame, loader->vips->vips_image_get_orientation(loader->image));
    }
    if (loader->frames > 1) {
        ffmpeg_set_frame_duration(frame, delay_ms(loader));
    }
}

static bool read_frame(struct image_loader *loader, AVFrame *frame)
{
    struct size size = frame_size(loader);
    bool has_alpha = loader->vips->vips_image_get_bands(loader->image) == RGBA_BANDS;
    frame->format = has_alpha ? AV_PIX_FMT_RGBA : AV_PIX_FMT_RGB24;
    frame->width = size.width;
    frame->height = size.height;
    if (av_frame_get_buffer(frame, 0) < 0 || !fetch_pixels(loader, frame)) {
        av_frame_unref(frame);
        return false;
    }
    tag_frame(loader, frame);
    loader->next_frame++;
    return true;
}

static struct vips_source *open_source(const struct image_loader *loader)
{
    const struct image_request *request = &loader->request;
    if (request->packet != NULL) {
        return loader->vips->vips_source_new_from_memory(request->packet->data,
                                                         (size_t)request->packet->size);
    }
    lseek(request->descriptor, 0, SEEK_SET);
    return loader->vips->vips_source_new_from_descriptor(request->descriptor);
}

static bool try_to_open(struct image_loader *loader, const struct image_request *request,
                        int fail_on, AVFrame *frame)
{
    image_loader_close(loader);
    *loader = (struct image_loader){.vips = libvips_load(), .request = *request};
    loader->vips->g_free(loader->vips->vips_error_buffer_copy()); /* which clears it */
    loader->source = open_source(loader);
    if (loader->source == NULL) {
        return false;
    }
    struct load_options options = {.fail_on = fail_on, .scale = 1};
    bool is_drawing = request->survey.format == IMAGE_SVG;
    if (!(is_drawing ? load_drawing(loader, options) : load_raster(loader, options)) ||
        !convert_to_srgb(loader)) {
        return false;
    }
    loader->has_header = true;
    return read_frame(loader, frame);
}

static bool explain_failure(const struct image_loader *loader, struct error *error)
{
    const char *name = loader->request.name;
    if (loader->is_too_large) {
        return fail(error,
                    "%s is too large: the limit for its kind is %d megapixels, and %d pixels a "
                    "side; scale it down first",
                    name, (int)(max_pixels(loader) / MEGA), max_side(loader));
    }
    char *reason = loader->vips->vips_error_buffer_copy();
    fail(error, "%s has no picture that can be decoded (%.*s); check the file", name,
         (int)strcspn(reason, "\n"), reason);
    loader->vips->g_free(reason);
    return false;
}

bool image_loader_open(struct image_loader *loader, const struct image_request *request,
                       AVFrame *frame, struct error *error)
{
    if (try_to_open(loader, request, VIPS_FAIL_ON_ERROR, frame)) {
        return true;
    }
    /* If the header was sound, a second try shows as much as can be decoded. */
    explain_failure(loader, error);
    if (!loader->has_header || !try_to_open(loader, request, VIPS_FAIL_ON_NONE, frame)) {
        return false;
    }
    loader->is_damaged = true;
    return true;
}

bool image_loader_next(struct image_loader *loader, AVFrame *frame)
{
    if (loader->next_frame >= loader->frames) {
        return false;
    }
    if (!read_frame(loader, frame)) {
        loader->is_damaged = true;
        loader->next_frame = loader->frames;
        return false;
    }
    return true;
}

void image_loader_close(struct image_loader *loader)
{
    release(loader, loader->image);
    release(loader, loader->source);
    *loader = (struct image_loader){0};
}
