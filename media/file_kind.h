/* What a file is, going by its name alone. */
#ifndef MEDIA_FILE_KIND_H
#define MEDIA_FILE_KIND_H

#include <stdbool.h>

enum file_kind {
    FILE_OTHER,
    FILE_PICTURE,
    FILE_VIDEO,
    FILE_SONG,
    FILE_LIST,
    FILE_SUBTITLES,
};

/* `path` may be an address. */
enum file_kind file_kind_of(const char *path);

static inline bool is_media_kind(enum file_kind kind)
{
    return kind == FILE_PICTURE || kind == FILE_VIDEO || kind == FILE_SONG;
}

#endif
