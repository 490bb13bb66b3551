/* Clips joined end to end, each at its own frame rate. For steady state a reel is padded at both
 * ends, so that no clip has the start-up before it, or an idle line after it. */
#ifndef BENCH_CLIPS_REEL_H
#define BENCH_CLIPS_REEL_H

#include "bench/clips/footage.h"
#include "host/feed/feed.h"

/* The padding is so much of the first clip, upside down, or all of it if it is shorter. */
#define REEL_PADDING (2 * SECOND)

struct reel {
    struct source_frame *frames; /* which borrow the clips' pictures */
    size_t count;
    size_t clip_count;
    size_t starts[MAX_CLIPS + 1]; /* each clip's first frame, and then the last clip's end */
    struct footage padding;       /* without frames if there is none */
};

/* The clips must outlive it. Call reel_free() even if it fails. */
bool reel_make(struct reel *reel, const struct footage *const *clips, size_t count, bool is_padded,
               struct error *error);

/* `on_taken` is called each time that the player has finished with a frame, which may be long
 * before the panel shows it. NULL if memory ran out. */
struct feed *reel_feed_create(const struct reel *reel, void (*on_taken)(void *context),
                              void *context);

void reel_free(struct reel *reel);

#endif
