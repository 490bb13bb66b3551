#include "host/feed/playlist.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/output.h"
#include "base/random.h"
#include "host/feed/folder.h"
#include "host/feed/m3u.h"
#include "media/address.h"
#include "media/file_kind.h"
#include "media/identify.h"

enum {
    FIRST_CAPACITY = 8,
    MAX_ENTRIES = 1000000,
    MAX_LIST_DEPTH = 8,
};

/* The adding of one input, or of one list's entries. */
struct expansion {
    struct playlist *playlist;
    const struct source_options *options;
    const char *list;               /* NULL for an input */
    const struct expansion *parent; /* likewise */
    int depth;
};

static bool make_room(struct playlist *playlist, struct error *error)
{
    if (playlist->count == MAX_ENTRIES) {
        return fail(error, "there are more than %d items to play; name fewer", MAX_ENTRIES);
    }
    if (playlist->count < playlist->capacity) {
        return true;
    }
    int capacity = playlist->capacity > 0 ? 2 * playlist->capacity : FIRST_CAPACITY;
    struct playlist_entry *entries = realloc(playlist->entries, (size_t)capacity * sizeof *entries);
    if (entries == NULL) {
        return fail_no_memory(error);
    }
    playlist->entries = entries;
    playlist->capacity = capacity;
    return true;
}

static bool append(struct playlist *playlist, const char *path, const struct error *problem,
                   struct error *error)
{
    if (!make_room(playlist, error)) {
        return false;
    }
    struct playlist_entry *entry = &playlist->entries[playlist->count++];
    *entry = (struct playlist_entry){.path = strdup(path),
                                     .problem = problem != NULL ? strdup(problem->text) : NULL};
    return (entry->path != NULL && (problem == NULL || entry->problem != NULL)) ||
           fail_no_memory(error);
}

/* A file that is named like media is kept whatever it holds, so that the user hears of damage. */
static bool is_media(const char *path, bool wants_songs)
{
    enum file_kind kind = file_kind_of(path);
    if (kind == FILE_OTHER) {
        kind = media_identify(path);
    }
    return is_media_kind(kind) && (kind != FILE_SONG || wants_songs);
}

static bool add_from_folder(void *context, const char *path, const struct error *problem,
                            struct error *error)
{
    const struct expansion *expansion = context;
    bool is_wanted = problem != NULL || is_media(path, expansion->options->sound.is_wanted);
    return !is_wanted || append(expansion->playlist, path, problem, error);
}

static bool add_folder(struct expansion *expansion, const char *path, struct error *error)
{
    struct playlist *playlist = expansion->playlist;
    int count_before = playlist->count;
    if (!folder_walk(path, add_from_folder, expansion, error)) {
        return false;
    }
    struct error problem;
    fail(&problem, "%s is a directory with no video or picture in it; name another%s", path,
         expansion->options->sound.is_wanted ? "" : ", or add --audio if it has songs");
    return playlist->count > count_before || append(playlist, path, &problem, error);
}

static bool is_within_itself(const struct expansion *expansion, const char *list)
{
    for (; expansion->list != NULL; expansion = expansion->parent) {
        if (strcmp(expansion->list, list) == 0 || is_same_file(expansion->list, list)) {
            return true;
        }
    }
    return false;
}

static path_visitor add_path;

static bool add_list(const struct expansion *expansion, const char *path, struct error *error)
{
    struct playlist *playlist = expansion->playlist;
    struct error problem;
    if (expansion->depth == MAX_LIST_DEPTH || is_within_itself(expansion, path)) {
        fail(&problem,
             "%s is a list within itself, or within too many others; use --loop to repeat", path);
        return append(playlist, path, &problem, error);
    }
    struct source_options options = *expansion->options;
    options.path = path;
    struct m3u list;
    if (!m3u_read(&list, &options, &problem)) {
        return append(playlist, path, &problem, error);
    }
    struct expansion inner = {playlist, expansion->options, path, expansion, expansion->depth + 1};
    bool ok = m3u_is_stream(&list) ? append(playlist, path, NULL, error)
                                   : m3u_visit(&list, add_path, &inner, error);
    m3u_free(&list);
    return ok;
}

static bool add_path(void *context, const char *path, const struct error *problem,
                     struct error *error)
{
    struct expansion *expansion = context;
    if (problem != NULL || expansion->options->format != NULL || strcmp(path, "-") == 0) {
        return append(expansion->playlist, path, problem, error);
    }
    struct stat status;
    if (!is_address(path) && stat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
        return add_folder(expansion, path, error);
    }
    bool is_list = file_kind_of(path) == FILE_LIST && !is_rtsp_address(path);
    return is_list ? add_list(expansion, path, error)
                   : append(expansion->playlist, path, NULL, error);
}

bool playlist_add(struct playlist *playlist, const struct source_options *input,
                  struct error *error)
{
    struct expansion expansion = {.playlist = playlist, .options = input};
    return add_path(&expansion, input->path, NULL, error);
}

void playlist_shuffle(struct playlist *playlist, uint64_t seed)
{
    struct random random = {seed};
    for (int i = playlist->count - 1; i > 0; i--) {
        struct playlist_entry *other = &playlist->entries[random_below(&random, (uint32_t)i + 1)];
        struct playlist_entry kept = *other;
        *other = playlist->entries[i];
        playlist->entries[i] = kept;
    }
}

void playlist_free(struct playlist *playlist)
{
    for (int i = 0; i < playlist->count; i++) {
        free(playlist->entries[i].path);
        free(playlist->entries[i].problem);
    }
    free(playlist->entries);
    *playlist = (struct playlist){0};
}
