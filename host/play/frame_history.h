/* Stands between the player and its feed, and keeps the frames that were sent ahead of their time.
 * After a pause or an outage they are read again, which a feed that cannot seek could not do. */
#ifndef HOST_PLAY_FRAME_HISTORY_H
#define HOST_PLAY_FRAME_HISTORY_H

#include "host/feed/feed.h"
#include "host/play/buffer_pool.h"

enum {
    HISTORY_FRAMES = 72
};

struct kept_frame {
    struct source_frame frame;
    nanos due;
};

/* Set `feed`, and zero the rest. Frames count from 0, and first <= next <= end. */
struct frame_history {
    struct feed *feed;
    int size;
    int64_t first; /* is on the panel, or was taken before any other that is kept */
    int64_t next;  /* to be read */
    int64_t end;
    struct buffer_pool pictures;
    struct kept_frame kept[HISTORY_FRAMES];
};

/* Makes room to keep so many frames ahead of the panel. False if memory ran out. */
bool history_allocate(struct frame_history *history, int depth, int width, int height);

/* As the feed's own. */
enum source_status history_peek(struct frame_history *history, int ahead, nanos timeout,
                                const struct source_frame **frame, struct error *error);

/* Pops `frame`, which is the oldest, and keeps it. With no room, the first that is kept makes way.
 */
void history_keep(struct frame_history *history, const struct source_frame *frame, nanos due);

/* Pops the oldest, and forgets it and all before it. */
void history_pop(struct frame_history *history);

bool history_has_room(const struct frame_history *history);

/* Returns the last frame that was due before `time`, or NULL, and forgets those before it. */
const struct source_frame *history_advance(struct frame_history *history, nanos time);

/* The same; and the frames that were due from `time` on will be read again. */
const struct source_frame *history_rewind(struct frame_history *history, nanos time);

/* For after a seek. */
void history_clear(struct frame_history *history);

void history_free(struct frame_history *history);

#endif
