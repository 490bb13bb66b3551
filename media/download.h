/* Fetches a small file, such as a list, from a server. */
#ifndef MEDIA_DOWNLOAD_H
#define MEDIA_DOWNLOAD_H

#include "base/error.h"
#include "media/source_types.h"

/* Returns the bytes at the http or https address `options->path`, and in `location` the address
 * that they came from after any redirection. The caller frees both. */
uint8_t *download(const struct source_options *options, size_t max_size, size_t *size,
                  char **location, struct error *error);

#endif
