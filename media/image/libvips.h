/* The part of libvips that is used, which is loaded on demand. It is declared here because the
 * library's own headers come with 140 packages. Its ABI has been stable since 2014. */
#ifndef MEDIA_IMAGE_LIBVIPS_H
#define MEDIA_IMAGE_LIBVIPS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define LIBVIPS_PACKAGE "libvips42"

struct vips_image;
struct vips_region;
struct vips_source;

/* Values of the library's enums. */
enum {
    VIPS_ACCESS_SEQUENTIAL = 1,
    VIPS_FAIL_ON_NONE = 0,
    VIPS_FAIL_ON_ERROR = 2,
    VIPS_FORMAT_UCHAR = 0,
    VIPS_FORMAT_USHORT = 2,
    VIPS_INTERPRETATION_SRGB = 22,
};

struct libvips {
    /* Runs an operation: its required arguments, then pairs of a name and a value, then NULL. */
    int (*vips_call)(const char *operation, ...);
    char *(*vips_error_buffer_copy)(void);

    struct vips_source *(*vips_source_new_from_descriptor)(int descriptor);
    struct vips_source *(*vips_source_new_from_memory)(const void *bytes, size_t size);

    int (*vips_image_get_width)(const struct vips_image *image);
    int (*vips_image_get_height)(const struct vips_image *image);
    int (*vips_image_get_page_height)(struct vips_image *image);
    int (*vips_image_get_bands)(const struct vips_image *image);
    int (*vips_image_get_format)(const struct vips_image *image);
    double (*vips_image_get_xres)(const struct vips_image *image);
    double (*vips_image_get_yres)(const struct vips_image *image);
    int (*vips_image_get_orientation)(struct vips_image *image);
    int (*vips_image_hasalpha)(struct vips_image *image);
    size_t (*vips_image_get_typeof)(const struct vips_image *image, const char *field);
    int (*vips_image_get_array_int)(struct vips_image *image, const char *field, int **values,
                                    int *count);

    struct vips_region *(*vips_region_new)(struct vips_image *image);
    uint8_t *(*vips_region_fetch)(struct vips_region *region, int left, int top, int width,
                                  int height, size_t *size);

    void (*g_object_unref)(void *object);
    void (*g_free)(void *memory);
};

/* Loads the library at the first call, from any thread. Returns NULL if it is not installed. */
const struct libvips *libvips_load(void);

#endif
