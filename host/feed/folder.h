/* The files of a folder, in the order that people expect. */
#ifndef HOST_FEED_FOLDER_H
#define HOST_FEED_FOLDER_H

#include "base/error.h"

/* `problem` is NULL unless the path is already known to be of no use. Returning false ends the
 * visits. */
typedef bool path_visitor(void *context, const char *path, const struct error *problem,
                          struct error *error);

/* Like strcmp(), but it ignores case, and 2 comes before 10. */
int compare_naturally(const char *a, const char *b);

/* Visits the folder's files in natural order, and then those of its subfolders. It leaves out
 * hidden names, devices and pipes. */
bool folder_walk(const char *path, path_visitor *visit, void *context, struct error *error);

#endif
