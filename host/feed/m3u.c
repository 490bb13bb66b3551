#include "host/feed/m3u.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text_file.h"
#include "host/feed/list_entry.h"
#include "media/address.h"
#include "media/download.h"

#define BLANKS " \t"

enum {
    FIRST_NON_ASCII = 0x80,
    TELLING_ENTRIES = 16, /* are enough to tell which code page a list is in */
};

/* Copies the next entry into PATH_MAX bytes, and advances `text` past it. False at the end. */
static bool next_entry(const char **text, char *entry)
{
    while (**text != '\0') {
        const char *line = *text + strspn(*text, BLANKS);
        size_t length = strcspn(line, "\n");
        *text = line + length + (line[length] == '\n');
        while (length > 0 && strchr(BLANKS, line[length - 1]) != NULL) {
            length--;
        }
        if (length > 0 && *line != '#') {
            /* Windows' "Copy as path" adds quotes. */
            int quotes = length > 2 && line[0] == '"' && line[length - 1] == '"';
            snprintf(entry, PATH_MAX, "%.*s", (int)length - 2 * quotes, line + quotes);
            return true;
        }
    }
    return false;
}

static bool is_ascii(const char *text)
{
    while (*text != '\0' && (unsigned char)*text < FIRST_NON_ASCII) {
        text++;
    }
    return *text == '\0';
}

static int count_telling_files(const char *location, const char *text)
{
    char entry[PATH_MAX];
    char path[PATH_MAX];
    int found = 0;
    for (int tried = 0; tried < TELLING_ENTRIES && next_entry(&text, entry);) {
        if (!is_ascii(entry)) {
            tried++;
            found += entry_find_file(location, entry, path);
        }
    }
    return found;
}

/* A few names are too little to guess a code page from, but under the right one the files exist. */
static void try_code_pages(struct m3u *list, const uint8_t *bytes, size_t size)
{
    int best = count_telling_files(list->location, list->text);
    for (const char *const *page = text_code_pages; *page != NULL; page++) {
        struct error ignored;
        char *text = text_decode(bytes, size, *page, &ignored);
        int found = text != NULL ? count_telling_files(list->location, text) : 0;
        if (found > best) {
            best = found;
            free(list->text);
            list->text = text;
        } else {
            free(text);
        }
    }
}

static bool decode(struct m3u *list, const uint8_t *bytes, size_t size, struct error *error)
{
    const char *encoding = text_guess_encoding(bytes, size);
    list->text = text_decode(bytes, size, encoding, error);
    if (list->text == NULL) {
        return false;
    }
    if (strncmp(encoding, "UTF", strlen("UTF")) != 0 && !is_address(list->location)) {
        try_code_pages(list, bytes, size);
    }
    return true;
}

/* Text has no control characters but its line ends and tabs. */
static bool check_entries(const struct m3u *list, const char *name, struct error *error)
{
    if (strpbrk(list->text, "\x01\x02\x03\x04\x05\x06\x07\x08") != NULL) {
        return fail(error, "%s is not a list of names; give it the extension of what it is", name);
    }
    const char *text = list->text;
    char entry[PATH_MAX];
    return m3u_is_stream(list) || next_entry(&text, entry) ||
           fail(error, "%s is an empty list; write a file's name on each line", name);
}

bool m3u_read(struct m3u *list, const struct source_options *options, struct error *error)
{
    *list = (struct m3u){0};
    size_t size;
    uint8_t *bytes = download_text(options, &size, &list->location, error);
    char name[ADDRESS_NAME_SIZE];
    bool ok = bytes != NULL && (list->location != NULL || fail_no_memory(error)) &&
              decode(list, bytes, size, error) &&
              check_entries(list, address_without_password(options->path, name), error);
    free(bytes);
    if (!ok) {
        m3u_free(list);
    }
    return ok;
}

bool m3u_is_stream(const struct m3u *list)
{
    return strstr(list->text, "#EXT-X-TARGETDURATION") != NULL ||
           strstr(list->text, "#EXT-X-STREAM-INF") != NULL ||
           strstr(list->text, "#EXT-X-MEDIA-SEQUENCE") != NULL;
}

bool m3u_visit(const struct m3u *list, path_visitor *visit, void *context, struct error *error)
{
    const char *text = list->text;
    char entry[PATH_MAX];
    char path[PATH_MAX];
    bool ok = true;
    while (ok && next_entry(&text, entry)) {
        struct error problem;
        ok = entry_resolve(list->location, entry, path, &problem)
                 ? visit(context, path, NULL, error)
                 : visit(context, "", &problem, error);
    }
    return ok;
}

void m3u_free(struct m3u *list)
{
    free(list->location);
    free(list->text);
}
