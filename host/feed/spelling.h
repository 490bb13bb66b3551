/* Windows and macOS ignore the case of a file's name, and macOS also whether an accent is a
 * character of its own. A list that was written there can therefore spell a name otherwise. */
#ifndef HOST_FEED_SPELLING_H
#define HOST_FEED_SPELLING_H

#include <stdbool.h>

/* Returns whether the file exists in some spelling, and changes `path` to that. It has room for
 * PATH_MAX bytes. */
bool correct_spelling(char *path);

#endif
