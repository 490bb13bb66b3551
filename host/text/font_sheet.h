/* The data of the built-in font. */
#ifndef HOST_TEXT_FONT_SHEET_H
#define HOST_TEXT_FONT_SHEET_H

#include <uchar.h>

#include "host/text/font.h"

enum {
    FONT_PAIR_PITCH = 3 /* in a string of pairs, each two characters are followed by a space */
};

/* Glyphs of one width, side by side with a space between them. */
struct font_band {
    const char32_t *characters;
    const char *rows[FONT_SIDE];
};

struct font_accent {
    char32_t accent;
    const char32_t *pairs; /* a letter with the accent, and the same without */
};

/* Each ends with a zeroed entry. */
extern const struct font_band font_bands[];
extern const struct font_accent font_accents[];

/* Pairs: a character, and another whose glyph it shares. */
extern const char32_t font_lookalikes[];

#endif
