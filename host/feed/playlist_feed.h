/* Plays a playlist as one feed. Each item begins when the one before it ends, and is opened while
 * that one still plays. Items are numbered from 0, on through every loop. */
#ifndef HOST_FEED_PLAYLIST_FEED_H
#define HOST_FEED_PLAYLIST_FEED_H

#include "host/feed/entry_records.h"
#include "host/feed/feed.h"
#include "host/feed/playlist.h"
#include "host/sound/soundtrack.h"

struct playlist_options {
    /* For every item, but `loop` and `duration` are for the whole. `path` and `still_time`
     * are ignored. */
    struct source_options source;
    nanos still_time;              /* 0 for the default; a picture on its own then ends at once */
    struct soundtrack *soundtrack; /* gets the sound of the frames; may be NULL */
    news_listener *tell;           /* hears once of each entry that is skipped or damaged */
    void *context;
};

struct item_info {
    const char *path;
    int index; /* in the playlist */
    int count;
    nanos length; /* 0 if it is unknown */
};

/* Opens the first item that can be played, and fails if there is none. The playlist must have an
 * entry, and outlive the feed. */
struct feed *playlist_feed_open(const struct playlist *playlist,
                                const struct playlist_options *options, struct error *error);

struct item_info playlist_feed_describe(const struct feed *feed, int item);

/* As records_step(). */
int playlist_feed_step(const struct feed *feed, int item, int steps);

/* Tells that a frame has been shown until `time`, popped or not, so that a seek goes on from there.
 */
void playlist_feed_note_shown(struct feed *feed, nanos time);

/* Returns how many entries have been skipped. */
int playlist_feed_failures(const struct feed *feed);

#endif
