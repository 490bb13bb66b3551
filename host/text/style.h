/* What the user can choose of how text looks. */
#ifndef HOST_TEXT_STYLE_H
#define HOST_TEXT_STYLE_H

#include "base/error.h"

enum {
    MIN_FONT_SIZE = 8,
    MAX_FONT_SIZE = 256,
};

/* Zero is a valid default for every field. */
struct text_style {
    const char *font;                                      /* an installed one, for all the text */
    int size;                                              /* in pixels */
    void (*tell)(void *context, const struct error *line); /* hears once of each thing missing */
    void *context;
};

#endif
