#include "host/feed/folder.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define DIGITS "0123456789"

struct walk {
    path_visitor *visit;
    void *context;
    struct error *error;
};

/* The folders that are being walked, so that a symlink to one of them is not followed. */
struct ancestor {
    struct stat status;
    const struct ancestor *parent;
};

/* Advances both past their numbers. */
static int compare_numbers(const char **a, const char **b)
{
    *a += strspn(*a, "0");
    *b += strspn(*b, "0");
    size_t a_length = strspn(*a, DIGITS);
    size_t b_length = strspn(*b, DIGITS);
    if (a_length != b_length) {
        return a_length < b_length ? -1 : 1;
    }
    int order = strncmp(*a, *b, a_length);
    *a += a_length;
    *b += b_length;
    return order;
}

/* A dot ranks first, so that "clip.mp4" comes before "clip 2.mp4". */
static int rank_of(char letter)
{
    return letter == '.' ? 1 : tolower((unsigned char)letter);
}

int compare_naturally(const char *a, const char *b)
{
    const char *in_a = a;
    const char *in_b = b;
    int order = 0;
    while (order == 0 && (*in_a != '\0' || *in_b != '\0')) {
        if (isdigit((unsigned char)*in_a) && isdigit((unsigned char)*in_b)) {
            order = compare_numbers(&in_a, &in_b);
        } else {
            order = rank_of(*in_a++) - rank_of(*in_b++);
        }
    }
    return order != 0 ? order : strcmp(a, b);
}

static int compare_entries(const struct dirent **a, const struct dirent **b)
{
    return compare_naturally((*a)->d_name, (*b)->d_name);
}

/* The others are what Windows, Linux and a Synology NAS keep for themselves. */
static int is_shown(const struct dirent *entry)
{
    const char *name = entry->d_name;
    return name[0] != '.' && strcasecmp(name, "$RECYCLE.BIN") != 0 &&
           strcmp(name, "System Volume Information") != 0 && strcmp(name, "lost+found") != 0 &&
           strcmp(name, "@eaDir") != 0;
}

static bool is_among(const struct ancestor *ancestor, const struct stat *status)
{
    for (; ancestor != NULL; ancestor = ancestor->parent) {
        if (ancestor->status.st_dev == status->st_dev &&
            ancestor->status.st_ino == status->st_ino) {
            return true;
        }
    }
    return false;
}

static bool walk_folder(const struct walk *walk, const char *path, const struct ancestor *folder);

/* NOLINTNEXTLINE(misc-no-recursion): it goes as deep as the folders do */
static bool walk_entry(const struct walk *walk, const char *path, const struct ancestor *parent,
                       bool wants_folder)
{
    struct ancestor self = {.parent = parent};
    bool exists = stat(path, &self.status) == 0;
    if (wants_folder) {
        bool is_new = exists && S_ISDIR(self.status.st_mode) && !is_among(parent, &self.status);
        return !is_new || walk_folder(walk, path, &self);
    }
    /* A broken symlink is visited, so that the user hears of it. */
    bool is_file = !exists || S_ISREG(self.status.st_mode);
    return !is_file || walk->visit(walk->context, path, NULL, walk->error);
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static bool walk_folder(const struct walk *walk, const char *path, const struct ancestor *folder)
{
    struct dirent **entries;
    int count = scandir(path, &entries, is_shown, compare_entries);
    if (count < 0) {
        struct error problem;
        fail(&problem, "cannot read %s: %s; check its permissions", path, strerror(errno));
        return walk->visit(walk->context, path, &problem, walk->error);
    }
    const char *slash = path[strlen(path) - 1] == '/' ? "" : "/";
    bool ok = true;
    for (int wants_folder = 0; wants_folder <= 1; wants_folder++) {
        for (int i = 0; ok && i < count; i++) {
            char *inner;
            if (asprintf(&inner, "%s%s%s", path, slash, entries[i]->d_name) < 0) {
                ok = fail_no_memory(walk->error);
            } else {
                ok = walk_entry(walk, inner, folder, wants_folder);
                free(inner);
            }
        }
    }
    for (int i = 0; i < count; i++) {
        free(entries[i]);
    }
    free((void *)entries);
    return ok;
}

bool folder_walk(const char *path, path_visitor *visit, void *context, struct error *error)
{
    const struct walk walk = {visit, context, error};
    return walk_entry(&walk, path, NULL, true);
}
