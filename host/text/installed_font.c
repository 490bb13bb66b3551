#include "host/text/installed_font.h"

#include <stdlib.h>
#include <string.h>

#include "base/count.h"
#include "host/text/font.h"
#include "host/text/pango.h"

#define DEFAULT_FONT "sans-serif"

enum {
    DELETE = 0x7F,
    FIRST_AFTER_CONTROLS = 0xA0,
    LAST_CHARACTER = 0x10FFFF,
    DIRECTION_RIGHT_TO_LEFT = 1,
    GREY_LEVELS = 256,
    EXTRA_SIZE = 4,     /* Chinese cannot be read below 12 pixels */
    ASCENT_EIGHTHS = 7, /* of the font's size */
};

/* Debian's packages. The first range that holds the character counts. */
static const struct {
    uint32_t first;
    uint32_t last;
    const char *package;
} font_packages[] = {
    {0x1100, 0x11FF, "fonts-noto-cjk"},  {0x2190, 0x2BFF, "fonts-symbola"},
    {0x2E80, 0x9FFF, "fonts-noto-cjk"},  {0xAC00, 0xD7FF, "fonts-noto-cjk"},
    {0xF900, 0xFAFF, "fonts-noto-cjk"},  {0xFF00, 0xFFEF, "fonts-noto-cjk"},
    {0x1F000, 0x1FAFF, "fonts-symbola"}, {0x20000, 0x3FFFF, "fonts-noto-cjk"},
    {0, UINT32_MAX, "fonts-noto-core"},
};

void installed_font_init(struct installed_font *font, const struct text_style *style, int scale)
{
    *font = (struct installed_font){.style = *style};
    bool is_too_small = style->font == NULL && style->size < FONT_SIDE + EXTRA_SIZE;
    if (style->size == 0 || is_too_small) {
        font->style.size = FONT_SIDE * scale + EXTRA_SIZE;
    }
}

static void tell(const struct installed_font *font, const struct error *line)
{
    if (font->style.tell != NULL) {
        font->style.tell(font->style.context, line);
    }
}

static void tell_of_missing_font(struct installed_font *font, uint32_t character)
{
    size_t range = 0;
    while (character < font_packages[range].first || character > font_packages[range].last) {
        range++;
    }
    const char *package = font_packages[range].package;
    size_t bit = 0;
    while (strcmp(font_packages[bit].package, package) != 0) {
        bit++;
    }
    if ((font->told >> bit & 1) == 0) {
        struct error line;
        fail(&line, "no installed font has U+%04X, so it shows as a box; install the package %s",
             character, package);
        tell(font, &line);
        font->told |= 1U << bit;
    }
}

/* fontconfig answers any name with some font. */
static void check_name(const struct installed_font *font, const struct pango_description *wanted)
{
    static const char *const generic[] = {"sans", "sans-serif", "serif", "mono", "monospace"};

    const struct pango *pango = pango_load();
    const char *name = pango->pango_font_description_get_family(wanted);
    for (size_t i = 0; i < COUNT_OF(generic); i++) {
        if (name == NULL || strcasecmp(name, generic[i]) == 0) {
            return;
        }
    }
    struct pango_font *first = pango->pango_fontset_get_font(font->fontset, ' ');
    if (first == NULL) {
        return;
    }
    struct pango_description *found = pango->pango_font_describe(first);
    const char *family = pango->pango_font_description_get_family(found);
    if (family != NULL && strcasecmp(family, name) != 0) {
        struct error line;
        fail(&line, "no font '%s' is installed, so %s stands in; `fc-list : family` names them",
             name, family);
        tell(font, &line);
    }
    pango->pango_font_description_free(found);
    pango->g_object_unref(first);
}

static void open_fonts(struct installed_font *font)
{
    const struct pango *pango = pango_load();
    if (pango == NULL) {
        struct error line;
        fail(&line, "this text needs an installed font, which needs Pango; install the package %s",
             PANGO_PACKAGE);
        tell(font, &line);
        return;
    }
    struct pango_context *context = pango->pango_font_map_create_context(pango->font_map);
    struct pango_description *description = pango->pango_font_description_from_string(
        font->style.font != NULL ? font->style.font : DEFAULT_FONT);
    pango->pango_font_description_set_absolute_size(description, font->style.size * PANGO_SCALE);
    font->fontset = pango->pango_context_load_fontset(context, description,
                                                      pango->pango_language_get_default());
    font->layout = pango->pango_layout_new(context);
    pango->pango_layout_set_font_description(font->layout, description);
    pango->pango_layout_set_wrap(font->layout, PANGO_WRAP_WORD_CHAR);
    if (font->fontset != NULL) {
        check_name(font, description);
    }
    pango->pango_font_description_free(description);
    pango->g_object_unref(context);
}

static bool is_installed(struct installed_font *font, uint32_t character)
{
    if (!font->has_tried) {
        font->has_tried = true;
        open_fonts(font);
    }
    if (font->fontset == NULL) {
        return false;
    }
    const struct pango *pango = pango_load();
    struct pango_font *best = pango->pango_fontset_get_font(font->fontset, character);
    bool has = best != NULL && pango->pango_font_has_char(best, character);
    if (best != NULL) {
        pango->g_object_unref(best);
    }
    return has;
}

/* Unicode's wide, narrow and unbreakable spaces. */
static bool is_space(uint32_t character)
{
    static const uint32_t first_of_run = 0x2000;
    static const uint32_t last_of_run = 0x200A;
    static const uint32_t others[] = {0x00A0, 0x202F, 0x205F, 0x3000};

    for (size_t i = 0; i < COUNT_OF(others); i++) {
        if (character == others[i]) {
            return true;
        }
    }
    return character >= first_of_run && character <= last_of_run;
}

uint32_t installed_font_admit(struct installed_font *font, uint32_t character, bool *is_needed)
{
    if (character < ' ' || (character >= DELETE && character < FIRST_AFTER_CONTROLS) ||
        character > LAST_CHARACTER) {
        return FONT_BOX;
    }
    if (is_space(character)) {
        return ' ';
    }
    bool is_built_in = font_has(character);
    if (is_built_in && font->style.font == NULL) {
        return character;
    }
    if (is_installed(font, character)) {
        *is_needed = true;
        return character;
    }
    if (!is_built_in && font->layout != NULL) {
        tell_of_missing_font(font, character);
    }
    return is_built_in ? character : FONT_BOX;
}

struct paragraph installed_font_lay_out(struct installed_font *font, const uint32_t *text,
                                        size_t count, int width)
{
    const struct pango *pango = pango_load();
    char *converted = pango->g_ucs4_to_utf8(text, (long)count, NULL, NULL, NULL);
    const char *utf8 = converted != NULL ? converted : "";
    pango->pango_layout_set_width(font->layout, width * PANGO_SCALE);
    pango->pango_layout_set_text(font->layout, utf8, -1);
    bool is_right_to_left = pango->pango_find_base_dir(utf8, -1) == DIRECTION_RIGHT_TO_LEFT;
    pango->g_free(converted);
    return (struct paragraph){pango->pango_layout_get_line_count(font->layout), is_right_to_left};
}

/* Relative to the line's origin on its baseline. The spacing that fonts ask for would waste a third
 * of a small panel, so a line has the font's size, and more only where its ink needs that. */
static struct pango_rectangle box_of(const struct installed_font *font, struct pango_line *line)
{
    struct pango_rectangle ink;
    pango_load()->pango_layout_line_get_pixel_extents(line, &ink, NULL);
    int top = -font->style.size * ASCENT_EIGHTHS / FONT_SIDE;
    int bottom = top + font->style.size;
    top = ink.y < top ? ink.y : top;
    bottom = ink.y + ink.height > bottom ? ink.y + ink.height : bottom;
    int left = ink.x < 0 ? ink.x : 0;
    return (struct pango_rectangle){left, top, ink.x + ink.width - left + 1, bottom - top + 1};
}

struct line_size installed_font_measure(const struct installed_font *font, int line)
{
    struct pango_rectangle box =
        box_of(font, pango_load()->pango_layout_get_line_readonly(font->layout, line));
    return (struct line_size){box.width, box.height};
}

void installed_font_draw(const struct installed_font *font, int line, struct picture *picture,
                         int x, int y)
{
    const struct pango *pango = pango_load();
    struct freetype_bitmap bitmap = {.rows = (unsigned)picture->height,
                                     .width = (unsigned)picture->width,
                                     .pitch = picture->width,
                                     .buffer = calloc(picture_pixels(picture), 1),
                                     .num_grays = GREY_LEVELS,
                                     .pixel_mode = FT_PIXEL_MODE_GRAY};
    if (bitmap.buffer == NULL) {
        return;
    }
    struct pango_line *glyphs = pango->pango_layout_get_line_readonly(font->layout, line);
    struct pango_rectangle box = box_of(font, glyphs);
    pango->pango_ft2_render_layout_line(&bitmap, glyphs, x - box.x, y - box.y);
    for (size_t i = 0; i < picture_pixels(picture); i++) {
        if (bitmap.buffer[i] >= GREY_LEVELS / 2) {
            memset(picture->rgb + i * CHANNELS, UINT8_MAX, CHANNELS);
        }
    }
    free(bitmap.buffer);
}

void installed_font_close(struct installed_font *font)
{
    if (font->layout != NULL) {
        pango_load()->g_object_unref(font->layout);
    }
    if (font->fontset != NULL) {
        pango_load()->g_object_unref(font->fontset);
    }
}
