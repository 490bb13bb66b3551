/* The part of Pango that is used, which is loaded on demand. Pango finds fonts with fontconfig,
 * orders text with FriBidi, shapes it with HarfBuzz and draws it with FreeType. It is declared here
 * because its own headers would bring those of GLib, Cairo and X11 into every first build. */
#ifndef HOST_TEXT_PANGO_H
#define HOST_TEXT_PANGO_H

#include <stdint.h>

#define PANGO_PACKAGE "libpangoft2-1.0-0"

struct pango_context;
struct pango_description;
struct pango_font;
struct pango_font_map;
struct pango_fontset;
struct pango_layout;
struct pango_line;

/* Values from the libraries' headers. */
enum {
    PANGO_SCALE = 1024,
    PANGO_WRAP_WORD_CHAR = 2,
    FT_PIXEL_MODE_GRAY = 2,
};

struct pango_rectangle {
    int x;
    int y;
    int width;
    int height;
};

/* FreeType's FT_Bitmap. */
struct freetype_bitmap {
    unsigned rows;
    unsigned width;
    int pitch;
    unsigned char *buffer;
    unsigned short num_grays;
    unsigned char pixel_mode;
    unsigned char palette_mode;
    void *palette;
};

struct pango {
    struct pango_font_map *font_map; /* draws with no shades of grey */

    struct pango_context *(*pango_font_map_create_context)(struct pango_font_map *map);
    struct pango_fontset *(*pango_context_load_fontset)(struct pango_context *context,
                                                        const struct pango_description *description,
                                                        void *language);
    void *(*pango_language_get_default)(void);
    struct pango_font *(*pango_fontset_get_font)(struct pango_fontset *set, unsigned character);
    int (*pango_font_has_char)(struct pango_font *font, uint32_t character);
    struct pango_description *(*pango_font_describe)(struct pango_font *font);

    struct pango_description *(*pango_font_description_from_string)(const char *name);
    const char *(*pango_font_description_get_family)(const struct pango_description *description);
    void (*pango_font_description_set_absolute_size)(struct pango_description *description,
                                                     double size);
    void (*pango_font_description_free)(struct pango_description *description);

    struct pango_layout *(*pango_layout_new)(struct pango_context *context);
    void (*pango_layout_set_font_description)(struct pango_layout *layout,
                                              const struct pango_description *description);
    void (*pango_layout_set_width)(struct pango_layout *layout, int width);
    void (*pango_layout_set_wrap)(struct pango_layout *layout, int mode);
    void (*pango_layout_set_text)(struct pango_layout *layout, const char *text, int length);
    int (*pango_layout_get_line_count)(struct pango_layout *layout);
    struct pango_line *(*pango_layout_get_line_readonly)(struct pango_layout *layout, int index);
    void (*pango_layout_line_get_pixel_extents)(struct pango_line *line,
                                                struct pango_rectangle *ink,
                                                struct pango_rectangle *logical);
    int (*pango_find_base_dir)(const char *text, int length);
    void (*pango_ft2_render_layout_line)(struct freetype_bitmap *bitmap, struct pango_line *line,
                                         int x, int baseline);

    char *(*g_ucs4_to_utf8)(const uint32_t *text, long count, long *read, long *written,
                            void *error);
    void (*g_object_unref)(void *object);
    void (*g_free)(void *memory);
};

/* Loads the library at the first call. Returns NULL if it is not installed. Use it from one thread
 * only. */
const struct pango *pango_load(void);

#endif
