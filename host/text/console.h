/* A very small terminal: text in, white text on a picture out. It wraps and scrolls. A carriage
 * return lets the line be written afresh, a form feed clears, and escape sequences are left out. */
#ifndef HOST_TEXT_CONSOLE_H
#define HOST_TEXT_CONSOLE_H

#include "host/text/installed_font.h"

enum {
    CONSOLE_MAX_LINE = 1024
};

enum escape_state {
    ESCAPE_NONE,
    ESCAPE_BEGUN,
    ESCAPE_IN_SEQUENCE,
    ESCAPE_IN_STRING, /* a window's title, or a link's address */
};

struct console {
    struct picture *picture;
    int scale; /* of the built-in font */
    struct installed_font font;
    enum escape_state escape;

    /* The line that is being written. In an installed font it can take several rows. */
    uint32_t line[CONSOLE_MAX_LINE];
    size_t length;
    int column;
    bool needs_installed_font;
    int top;
    int bottom;         /* as it was last drawn */
    bool owes_new_line; /* put off, so that the last row can hold a whole line */
    bool owes_return;
};

/* `picture` is black, and at least 8x8. */
void console_open(struct console *console, struct picture *picture, const struct text_style *style);

void console_put(struct console *console, uint32_t character);

/* Brings the picture up to date. */
void console_draw(struct console *console);

/* Safe on a zeroed console. */
void console_close(struct console *console);

#endif
