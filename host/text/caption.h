/* A subtitle as it is drawn: white on black strips, centred at the foot of the picture. One that
 * would hide more than half of the picture is divided into pages. */
#ifndef HOST_TEXT_CAPTION_H
#define HOST_TEXT_CAPTION_H

#include "host/text/installed_font.h"

enum {
    CAPTION_MAX_LINES = 128
};

struct caption {
    int width; /* of the pictures */
    int height;
    int scale; /* of the built-in font */
    struct installed_font font;
    struct picture lines[CAPTION_MAX_LINES];
    int line_count;
    int page_count; /* 0 with no text */
};

void caption_open(struct caption *caption, int width, int height, const struct text_style *style);

/* Takes lines of UTF-8, in place of those before. False if memory ran out. */
bool caption_set_text(struct caption *caption, const char *text);

/* Returns the first line of a page, or `line_count` for the page after the last. */
int caption_first_line(const struct caption *caption, int page);

void caption_draw(const struct caption *caption, int page, struct picture *picture);

/* Safe on a zeroed caption. */
void caption_close(struct caption *caption);

#endif
