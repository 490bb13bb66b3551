/* Reads a colour as the user writes it. */
#ifndef MEDIA_COLOUR_NAME_H
#define MEDIA_COLOUR_NAME_H

#include "base/picture.h"

/* Takes a CSS name such as navy, or RRGGBB or RGB in hexadecimal, with or without a #. */
bool colour_name_parse(const char *text, uint8_t rgb[CHANNELS]);

#endif
