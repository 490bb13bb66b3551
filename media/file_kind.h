/* What a file is, going by its name alone. */
#ifndef MEDIA_FILE_KIND_H
#define MEDIA_FILE_KIND_H

enum file_kind {
    FILE_OTHER,
    FILE_PICTURE,
    FILE_VIDEO,
    FILE_SONG,
    FILE_LIST,
};

/* `path` may be an address. */
enum file_kind file_kind_of(const char *path);

#endif
