#include "media/image/libvips.h"

#include <pthread.h>

#include "base/count.h"
#include "base/shared_library.h"

enum {
    OLDEST_MINOR_VERSION = 12, /* of version 8: the first whose loaders have `fail_on` */
    VERSION_PART_MINOR = 1,
    LOG_LEVELS_BELOW_ERROR = 0xF8,
};

typedef void log_handler(const char *domain, int level, const char *message, void *context);

static struct libvips library;
static bool is_loaded;

static void ignore_message(const char *domain, int level, const char *message, void *context)
{
    (void)domain;
    (void)level;
    (void)message;
    (void)context;
}

static void load(void)
{
    struct {
        int (*vips_init)(const char *program);
        int (*vips_version)(int part);
        void (*vips_cache_set_max)(int operations);
        unsigned (*g_log_set_handler)(const char *domain, int levels, log_handler *, void *context);
    } setup;
    const struct symbol symbols[] = {
        SYMBOL_OF(setup, vips_init),
        SYMBOL_OF(setup, vips_version),
        SYMBOL_OF(setup, vips_cache_set_max),
        SYMBOL_OF(setup, g_log_set_handler),
        SYMBOL_OF(library, vips_call),
        SYMBOL_OF(library, vips_error_buffer_copy),
        SYMBOL_OF(library, vips_source_new_from_descriptor),
        SYMBOL_OF(library, vips_source_new_from_memory),
        SYMBOL_OF(library, vips_image_get_width),
        SYMBOL_OF(library, vips_image_get_height),
        SYMBOL_OF(library, vips_image_get_page_height),
        SYMBOL_OF(library, vips_image_get_bands),
        SYMBOL_OF(library, vips_image_get_format),
        SYMBOL_OF(library, vips_image_get_xres),
        SYMBOL_OF(library, vips_image_get_yres),
        SYMBOL_OF(library, vips_image_get_orientation),
        SYMBOL_OF(library, vips_image_hasalpha),
        SYMBOL_OF(library, vips_image_get_typeof),
        SYMBOL_OF(library, vips_image_get_array_int),
        SYMBOL_OF(library, vips_region_new),
        SYMBOL_OF(library, vips_region_fetch),
        SYMBOL_OF(library, g_object_unref),
        SYMBOL_OF(library, g_free),
    };

    if (!shared_library_load("libvips.so.42", symbols, COUNT_OF(symbols)) ||
        setup.vips_version(VERSION_PART_MINOR) < OLDEST_MINOR_VERSION) {
        return;
    }
    setup.g_log_set_handler("VIPS", LOG_LEVELS_BELOW_ERROR, ignore_message, NULL);
    is_loaded = setup.vips_init("oledstream") == 0;
    if (is_loaded) {
        setup.vips_cache_set_max(0); /* the cache would keep each picture of a slide show */
    }
}

const struct libvips *libvips_load(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    return is_loaded ? &library : NULL;
}
