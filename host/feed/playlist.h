/* Turns the inputs that the user names into a flat list of things to play. */
#ifndef HOST_FEED_PLAYLIST_H
#define HOST_FEED_PLAYLIST_H

#include "base/error.h"
#include "media/source_types.h"

struct playlist_entry {
    char *path;    /* as in source_options */
    char *problem; /* why it cannot be played, if that is known already; otherwise NULL */
};

/* Start it zeroed. */
struct playlist {
    struct playlist_entry *entries;
    int count;
    int capacity;
};

/* Adds `input->path`, or what it holds if it is a folder or an .m3u list. One that cannot be read,
 * or is empty, becomes an entry with a problem. It fails only if the playlist cannot grow. */
bool playlist_add(struct playlist *playlist, const struct source_options *input,
                  struct error *error);

void playlist_shuffle(struct playlist *playlist, uint64_t seed);

void playlist_free(struct playlist *playlist);

#endif
