/* The built-in 8x8 font: Latin, Greek and Cyrillic, with their accents, and common signs. */
#ifndef HOST_TEXT_FONT_H
#define HOST_TEXT_FONT_H

#include "base/picture.h"

enum {
    FONT_SIDE = 8,
    FONT_BOX = 0x25A1,
};

struct glyph {
    uint8_t rows[FONT_SIDE]; /* the lowest bit is the leftmost pixel */
};

bool font_has(uint32_t character);

/* Whether it takes no room of its own: a combining accent, or a hint such as a direction mark. */
bool font_is_mark(uint32_t character);

/* Returns the one character for a letter and a combining accent, or 0. */
uint32_t font_compose(uint32_t letter, uint32_t accent);

/* Makes the glyph for the first of `count` characters and the marks that follow it, and returns how
 * many it has used. A character that the font lacks is a box. */
size_t font_next_glyph(const uint32_t *text, size_t count, struct glyph *glyph);

/* Sets a glyph's pixels to white, `scale` times enlarged, with its top left at (x, y). What falls
 * outside the picture is left out. */
void glyph_draw(struct picture *picture, const struct glyph *glyph, int x, int y, int scale);

/* The same, for one character. */
void font_draw(struct picture *picture, uint32_t character, int x, int y, int scale);

#endif
