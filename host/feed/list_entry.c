#include "host/feed/list_entry.h"

#include <ctype.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/count.h"
#include "host/feed/spelling.h"
#include "media/address.h"

#define FILE_SCHEME "file:"
#define HEX_DIGITS  "0123456789abcdefABCDEF"

enum {
    HEX = 16,
    ESCAPE_SIZE = sizeof "%20",
};

/* The length of what is before the colon in "http:" or "C:", or 0. */
static size_t scheme_length(const char *text)
{
    size_t length = 0;
    while (isalnum((unsigned char)text[length])) {
        length++;
    }
    return text[length] == ':' ? length : 0;
}

static bool is_file_uri(const char *entry)
{
    return strncasecmp(entry, FILE_SCHEME, strlen(FILE_SCHEME)) == 0;
}

static void turn_backslashes(char *text)
{
    for (; (text = strchr(text, '\\')) != NULL; text++) {
        *text = '/';
    }
}

static void unescape(char *text)
{
    char *out = text;
    for (; *text != '\0'; text++) {
        if (*text == '%' && strspn(text + 1, HEX_DIGITS) >= 2) {
            const char digits[] = {text[1], text[2], '\0'};
            *out++ = (char)strtol(digits, NULL, HEX);
            text += 2;
        } else {
            *out++ = *text;
        }
    }
    *out = '\0';
}

static bool find_beside(const char *list, const char *name, char *path)
{
    const char *slash = strrchr(list, '/');
    int folder_length = slash != NULL && *name != '/' ? (int)(slash + 1 - list) : 0;
    /* Such a file must not be taken for standard input or an address. */
    bool is_misleading = folder_length == 0 && (strcmp(name, "-") == 0 || is_address(name));
    int length =
        snprintf(path, PATH_MAX, "%s%.*s%s", is_misleading ? "./" : "", folder_length, list, name);
    return *name != '\0' && length < PATH_MAX && correct_spelling(path);
}

/* A whole path from another computer means nothing here. If the list was copied along with its
 * files, some tail of that path leads from the list to the file. */
static bool find_tail(const char *list, const char *name, char *path)
{
    for (; (name = strchr(name, '/')) != NULL; name++) {
        if (name[1] != '/' && find_beside(list, name + 1, path)) {
            return true;
        }
    }
    return false;
}

static bool find_foreign(const char *list, const char *name, bool is_from_windows, char *path)
{
    bool has_drive = scheme_length(name + (*name == '/')) == 1;
    return find_beside(list, name, path) ||
           ((has_drive || (is_from_windows && *name == '/')) && find_tail(list, name, path));
}

static const char *path_of_uri(const char *uri)
{
    static const char *const hosts[] = {"//localhost/", "///"};

    const char *rest = uri + strlen(FILE_SCHEME);
    for (size_t i = 0; i < COUNT_OF(hosts); i++) {
        if (strncasecmp(rest, hosts[i], strlen(hosts[i])) == 0) {
            return rest + strlen(hosts[i]) - 1;
        }
    }
    return rest;
}

bool entry_find_file(const char *list, const char *entry, char *path)
{
    if (find_beside(list, entry, path)) {
        return true;
    }
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%s", is_file_uri(entry) ? path_of_uri(entry) : entry);
    turn_backslashes(name);
    bool is_from_windows = *entry == '\\' || strncmp(name, "//", 2) == 0;
    if (find_foreign(list, name, is_from_windows, path)) {
        return true;
    }
    unescape(name); /* VLC escapes relative names too */
    return find_foreign(list, name, is_from_windows, path);
}

/* How much of the list's address goes before the entry. */
static size_t base_length(const char *list, const char *entry)
{
    size_t scheme = scheme_length(list) + strlen(":");
    size_t host = scheme + strlen("//") + strcspn(list + scheme + strlen("//"), "/?#");
    if (*entry == '/') {
        return entry[1] == '/' ? scheme : host;
    }
    size_t length = strcspn(list, "?#");
    while (length > host && list[length - 1] != '/') {
        length--;
    }
    return length;
}

static void resolve_address(const char *list, const char *entry, char *path)
{
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%s", entry);
    turn_backslashes(name);
    int base = is_address(name) ? 0 : (int)base_length(list, name);
    size_t length = (size_t)snprintf(path, PATH_MAX, "%.*s", base, list);
    for (const char *in = name; *in != '\0' && length + ESCAPE_SIZE < PATH_MAX; in++) {
        unsigned char byte = (unsigned char)*in;
        length += (size_t)(isgraph(byte) ? snprintf(path + length, ESCAPE_SIZE, "%c", byte)
                                         : snprintf(path + length, ESCAPE_SIZE, "%%%02X", byte));
    }
}

bool entry_resolve(const char *list, const char *entry, char *path, struct error *error)
{
    size_t scheme = scheme_length(entry);
    if (is_address(entry) || (is_address(list) && scheme == 0)) {
        resolve_address(list, entry, path);
        return true;
    }
    char name[ADDRESS_NAME_SIZE];
    if (is_address(list)) {
        return fail(error, "%s names %s, but a remote list may name only " ADDRESS_KINDS,
                    address_without_password(list, name), entry);
    }
    if (entry_find_file(list, entry, path)) {
        return true;
    }
    if (scheme > 1 && strncmp(entry + scheme, "://", strlen("://")) == 0 && !is_file_uri(entry)) {
        return fail(error, "%s names %s, but a list may name only files and " ADDRESS_KINDS, list,
                    entry);
    }
    return fail(error, "%s names %s, which is not there; correct the list", list, entry);
}
