/* Tells media from other files, by their first bytes and their names. */
#ifndef MEDIA_IDENTIFY_H
#define MEDIA_IDENTIFY_H

#include <stdbool.h>

/* Returns whether an ordinary file is video, a picture or sound, rather than text, subtitles or a
 * list. A file with the name of one counts even if it is damaged, so that opening it says so. */
bool media_is_playable(const char *path);

#endif
