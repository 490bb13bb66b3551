#include "host/feed/spelling.h"

#include <dirent.h>
#include <limits.h>
#include <locale.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <wchar.h>
#include <wctype.h>

#include "host/text/font.h"

/* A byte that begins no character stands for itself. */
static uint32_t next_character(const char **text)
{
    wchar_t character = 0;
    size_t length = mbrtowc(&character, *text, strnlen(*text, MB_LEN_MAX), &(mbstate_t){0});
    if (length > MB_LEN_MAX && **text != '\0') {
        return (uint8_t) * (*text)++;
    }
    *text += character != 0 ? length : 0;
    return (uint32_t)character;
}

/* In lower case, and with its accents. 0 at the end. */
static uint32_t next_letter(const char **text)
{
    uint32_t letter = next_character(text);
    for (;;) {
        const char *after = *text;
        uint32_t composed = font_compose(letter, next_character(&after));
        if (composed == 0) {
            return towlower(letter);
        }
        letter = composed;
        *text = after;
    }
}

static bool is_spelt_alike(const char *a, const char *b)
{
    while (*a != '\0' || *b != '\0') {
        if (next_letter(&a) != next_letter(&b)) {
            return false;
        }
    }
    return true;
}

/* `name` is the end of `path`. */
static bool correct_name(char *path, char *name)
{
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s.", (int)(name - path), path);
    DIR *entries = opendir(folder);
    if (entries == NULL) {
        return false;
    }
    const struct dirent *entry = readdir(entries);
    while (entry != NULL && !is_spelt_alike(entry->d_name, name)) {
        entry = readdir(entries);
    }
    int room = PATH_MAX - (int)(name - path);
    bool is_found = entry != NULL && snprintf(name, (size_t)room, "%s", entry->d_name) < room;
    closedir(entries);
    return is_found;
}

static bool correct_each_name(char *path)
{
    char wanted[PATH_MAX];
    snprintf(wanted, sizeof wanted, "%s", path);
    char *end = path;
    for (const char *rest = wanted; *rest != '\0'; end += strlen(end)) {
        int slashes = (int)strspn(rest, "/");
        int length = slashes + (int)strcspn(rest + slashes, "/");
        int room = PATH_MAX - (int)(end - path);
        if (snprintf(end, (size_t)room, "%.*s", length, rest) >= room ||
            (access(path, F_OK) != 0 && !correct_name(path, end + slashes))) {
            return false;
        }
        rest += length;
    }
    return true;
}

bool correct_spelling(char *path)
{
    if (access(path, F_OK) == 0) {
        return true;
    }
    /* Without this locale, only the case of ASCII letters is ignored. */
    locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
    locale_t before = uselocale(unicode);
    bool exists = correct_each_name(path);
    uselocale(before);
    if (unicode != NULL) {
        freelocale(unicode);
    }
    return exists;
}
