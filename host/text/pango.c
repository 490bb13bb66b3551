#include "host/text/pango.h"

#include <pthread.h>

#include "base/count.h"
#include "base/shared_library.h"

enum {
    LOG_LEVELS_BELOW_ERROR = 0xF8,
    FC_HINT_FULL = 3,
};

typedef void log_handler(const char *domain, int level, const char *message, void *context);
typedef void pattern_editor(void *pattern, void *context);

static struct pango library;

static struct {
    struct pango_font_map *(*pango_ft2_font_map_new)(void);
    void (*pango_ft2_font_map_set_default_substitute)(struct pango_font_map *map, pattern_editor *,
                                                      void *context, void *release);
    unsigned (*g_log_set_handler)(const char *domain, int levels, log_handler *, void *context);
    int (*FcPatternDel)(void *pattern, const char *key);
    int (*FcPatternAddBool)(void *pattern, const char *key, int value);
    int (*FcPatternAddInteger)(void *pattern, const char *key, int value);
} setup;

static void ignore_message(const char *domain, int level, const char *message, void *context)
{
    (void)domain;
    (void)level;
    (void)message;
    (void)context;
}

/* A one-bit panel would dither grey edges into noise. */
static void ask_for_whole_pixels(void *pattern, void *context)
{
    (void)context;
    setup.FcPatternDel(pattern, "antialias");
    setup.FcPatternAddBool(pattern, "antialias", false);
    setup.FcPatternDel(pattern, "hintstyle");
    setup.FcPatternAddInteger(pattern, "hintstyle", FC_HINT_FULL);
}

static void load(void)
{
    const struct symbol symbols[] = {
        SYMBOL_OF(setup, pango_ft2_font_map_new),
        SYMBOL_OF(setup, pango_ft2_font_map_set_default_substitute),
        SYMBOL_OF(setup, g_log_set_handler),
        SYMBOL_OF(setup, FcPatternDel),
        SYMBOL_OF(setup, FcPatternAddBool),
        SYMBOL_OF(setup, FcPatternAddInteger),
        SYMBOL_OF(library, pango_font_map_create_context),
        SYMBOL_OF(library, pango_context_load_fontset),
        SYMBOL_OF(library, pango_language_get_default),
        SYMBOL_OF(library, pango_fontset_get_font),
        SYMBOL_OF(library, pango_font_has_char),
        SYMBOL_OF(library, pango_font_describe),
        SYMBOL_OF(library, pango_font_description_from_string),
        SYMBOL_OF(library, pango_font_description_get_family),
        SYMBOL_OF(library, pango_font_description_set_absolute_size),
        SYMBOL_OF(library, pango_font_description_free),
        SYMBOL_OF(library, pango_layout_new),
        SYMBOL_OF(library, pango_layout_set_font_description),
        SYMBOL_OF(library, pango_layout_set_width),
        SYMBOL_OF(library, pango_layout_set_wrap),
        SYMBOL_OF(library, pango_layout_set_text),
        SYMBOL_OF(library, pango_layout_get_line_count),
        SYMBOL_OF(library, pango_layout_get_line_readonly),
        SYMBOL_OF(library, pango_layout_line_get_pixel_extents),
        SYMBOL_OF(library, pango_find_base_dir),
        SYMBOL_OF(library, pango_ft2_render_layout_line),
        SYMBOL_OF(library, g_ucs4_to_utf8),
        SYMBOL_OF(library, g_object_unref),
        SYMBOL_OF(library, g_free),
    };

    if (shared_library_load("libpangoft2-1.0.so.0", symbols, COUNT_OF(symbols))) {
        setup.g_log_set_handler("Pango", LOG_LEVELS_BELOW_ERROR, ignore_message, NULL);
        library.font_map = setup.pango_ft2_font_map_new();
        setup.pango_ft2_font_map_set_default_substitute(library.font_map, ask_for_whole_pixels,
                                                        NULL, NULL);
    }
}

const struct pango *pango_load(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    return library.font_map != NULL ? &library : NULL;
}
