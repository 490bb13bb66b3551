#include "host/text/pango.h"

#include <pthread.h>

#include "base/count.h"
#include "base/shared_library.h"

enum {
    LOG_LEVELS_BELOW_ERROR = 0xF8
};

typedef void log_handler(const char *domain, int level, const char *message, void *context);

/* These come after the PC's own rules for fontconfig. A colour font, as for emoji, would be drawn
 * at a size of its own over everything. A one-bit panel would dither grey edges into noise. */
static const char font_rules[] =
    "<fontconfig>"
    "  <selectfont><rejectfont><pattern>"
    "    <patelt name='color'><bool>true</bool></patelt>"
    "  </pattern></rejectfont></selectfont>"
    "  <match target='font'>"
    "    <edit name='antialias' mode='assign_replace'><bool>false</bool></edit>"
    "    <edit name='hintstyle' mode='assign_replace'><const>hintfull</const></edit>"
    "  </match>"
    "</fontconfig>";

static struct pango library;

static struct {
    struct pango_font_map *(*pango_ft2_font_map_new)(void);
    void (*pango_fc_font_map_set_config)(struct pango_font_map *map, void *config);
    unsigned (*g_log_set_handler)(const char *domain, int levels, log_handler *, void *context);
    void *(*FcInitLoadConfig)(void);
    int (*FcConfigParseAndLoadFromMemory)(void *config, const char *rules, int complains);
    int (*FcConfigBuildFonts)(void *config);
} setup;

static void ignore_message(const char *domain, int level, const char *message, void *context)
{
    (void)domain;
    (void)level;
    (void)message;
    (void)context;
}

static struct pango_font_map *create_font_map(void)
{
    void *config = setup.FcInitLoadConfig();
    if (config == NULL) {
        return NULL;
    }
    setup.FcConfigParseAndLoadFromMemory(config, font_rules, false);
    setup.FcConfigBuildFonts(config);
    struct pango_font_map *map = setup.pango_ft2_font_map_new();
    setup.pango_fc_font_map_set_config(map, config);
    return map;
}

static void load(void)
{
    const struct symbol symbols[] = {
        SYMBOL_OF(setup, pango_ft2_font_map_new),
        SYMBOL_OF(setup, pango_fc_font_map_set_config),
        SYMBOL_OF(setup, g_log_set_handler),
        SYMBOL_OF(setup, FcInitLoadConfig),
        SYMBOL_OF(setup, FcConfigParseAndLoadFromMemory),
        SYMBOL_OF(setup, FcConfigBuildFonts),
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
        library.font_map = create_font_map();
    }
}

const struct pango *pango_load(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    return library.font_map != NULL ? &library : NULL;
}
