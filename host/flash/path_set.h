/* A few paths, to tell which drive or port has just appeared. */
#ifndef HOST_FLASH_PATH_SET_H
#define HOST_FLASH_PATH_SET_H

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum {
    MAX_PATHS = 32
};

struct path_set {
    int count;
    char paths[MAX_PATHS][PATH_MAX];
};

static inline bool path_set_has(const struct path_set *set, const char *path)
{
    for (int i = 0; i < set->count; i++) {
        if (strcmp(set->paths[i], path) == 0) {
            return true;
        }
    }
    return false;
}

/* A set that is full stays as it is. */
static inline void path_set_add(struct path_set *set, const char *path)
{
    if (set->count < MAX_PATHS && !path_set_has(set, path)) {
        snprintf(set->paths[set->count++], PATH_MAX, "%s", path);
    }
}

#endif
