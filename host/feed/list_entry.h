/* Finds what a line of a list means. `list` is the list's own path or address, and `path` has
 * PATH_MAX bytes. */
#ifndef HOST_FEED_LIST_ENTRY_H
#define HOST_FEED_LIST_ENTRY_H

#include "base/error.h"

/* For a local list, and a file that exists. The entry may be a path, a file: URI, or a path from
 * Windows, with backslashes, a drive and letters in the wrong case. */
bool entry_find_file(const char *list, const char *entry, char *path);

/* Gives a file or an address. For a remote list, it is always an address. */
bool entry_resolve(const char *list, const char *entry, char *path, struct error *error);

#endif
