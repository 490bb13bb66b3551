/* Fetches a list or subtitles, from a file or from a server. */
#ifndef MEDIA_DOWNLOAD_H
#define MEDIA_DOWNLOAD_H

#include "base/error.h"
#include "media/source_types.h"

/* Returns the bytes of the file or address `options->path`, and in `location` where they came from
 * after any redirection. The caller frees both, and `location` even after a failure. */
uint8_t *download_text(const struct source_options *options, size_t *size, char **location,
                       struct error *error);

#endif
