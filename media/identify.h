/* Tells media from other files, by their first bytes and their names. */
#ifndef MEDIA_IDENTIFY_H
#define MEDIA_IDENTIFY_H

#include "media/file_kind.h"

/* Returns FILE_OTHER for anything but an ordinary file. One with the name of a kind is of that kind
 * even if it is damaged, so that opening it says so. */
enum file_kind media_identify(const char *path);

#endif
