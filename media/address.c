#include "media/address.h"

#include <stdio.h>
#include <string.h>

static bool has_scheme(const char *path, const char *scheme)
{
    return strncasecmp(path, scheme, strlen(scheme)) == 0;
}

bool is_rtsp_address(const char *path)
{
    return has_scheme(path, "rtsp://");
}

bool is_address(const char *path)
{
    return has_scheme(path, "http://") || has_scheme(path, "https://") || is_rtsp_address(path);
}

static const char *authority_of(const char *address)
{
    return strchr(address, ':') + strlen("://");
}

const char *extension_of(const char *path, size_t *length)
{
    const char *end = path + strlen(path);
    if (is_address(path)) {
        path = authority_of(path);
        path += strcspn(path, "/?#");
        end = path + strcspn(path, "?#");
    }
    const char *dot = memrchr(path, '.', (size_t)(end - path));
    bool has_extension = dot != NULL && memchr(dot, '/', (size_t)(end - dot)) == NULL;
    *length = has_extension ? (size_t)(end - dot - 1) : 0;
    return end - *length;
}

const char *address_without_password(const char *path, char *name)
{
    if (!is_address(path)) {
        return path;
    }
    const char *user = authority_of(path);
    const char *at = memrchr(user, '@', strcspn(user, "/?#"));
    const char *colon = at != NULL ? memchr(user, ':', (size_t)(at - user)) : NULL;
    if (colon == NULL) {
        return path;
    }
    snprintf(name, ADDRESS_NAME_SIZE, "%.*s:***%s", (int)(colon - path), path, at);
    return name;
}
