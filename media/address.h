/* Inputs on the network. */
#ifndef MEDIA_ADDRESS_H
#define MEDIA_ADDRESS_H

#include "base/error.h"
#include "media/source_types.h"

#define ADDRESS_KINDS "http, https and rtsp addresses"

enum {
    ADDRESS_NAME_SIZE = 512
};

/* Whether it is one of ADDRESS_KINDS. */
bool is_address(const char *path);

bool is_rtsp_address(const char *path);

/* Finds the extension, without its dot, of a path or an address. Its length is 0 if it has none. */
const char *extension_of(const char *path, size_t *length);

/* Returns the path as messages should give it. That may be a copy in `name`, of ADDRESS_NAME_SIZE
 * bytes. */
const char *address_without_password(const char *path, char *name);

#endif
