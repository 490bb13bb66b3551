/* Text in the fonts of the PC, for the scripts that the built-in font lacks. */
#ifndef HOST_TEXT_INSTALLED_FONT_H
#define HOST_TEXT_INSTALLED_FONT_H

#include "base/picture.h"
#include "host/text/style.h"

struct installed_font {
    struct text_style style;
    struct pango_layout *layout;
    struct pango_fontset *fontset;
    bool has_tried;
    unsigned told; /* a bit for each package that the user has been told of */
};

struct line_size {
    int width;
    int height;
};

struct paragraph {
    int line_count;
    bool is_right_to_left;
};

/* Without a size in the style, it matches the built-in font at that scale. Nothing is loaded until
 * it is needed. */
void installed_font_init(struct installed_font *font, const struct text_style *style, int scale);

/* Returns the character to draw for this one, which is a box if no font has it. Sets `*is_needed`
 * if that takes an installed font; the functions below are for such text alone. */
uint32_t installed_font_admit(struct installed_font *font, uint32_t character, bool *is_needed);

/* Breaks admitted characters into lines of at most `width`, in place of the last paragraph. */
struct paragraph installed_font_lay_out(struct installed_font *font, const uint32_t *text,
                                        size_t count, int width);

struct line_size installed_font_measure(const struct installed_font *font, int line);

/* Sets the line's pixels to white, with its top left at (x, y). What falls outside the picture is
 * left out. */
void installed_font_draw(const struct installed_font *font, int line, struct picture *picture,
                         int x, int y);

void installed_font_close(struct installed_font *font);

#endif
