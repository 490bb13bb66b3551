#include <stdlib.h>

#include "host/feed/feed.h"

struct source_feed {
    struct feed feed;
    struct source *source;
};

static struct source *source_of(struct feed *feed)
{
    return ((struct source_feed *)feed)->source;
}

static bool start(struct feed *feed, int width, int height, struct error *error)
{
    return source_start(source_of(feed), width, height, error);
}

static enum source_status peek(struct feed *feed, int ahead, nanos timeout,
                               const struct source_frame **frame, struct error *error)
{
    enum source_status status = source_peek(source_of(feed), ahead, timeout, frame);
    if (status == SOURCE_FAILED) {
        *error = *source_error(source_of(feed));
    }
    return status;
}

static void pop(struct feed *feed)
{
    source_pop(source_of(feed));
}

static bool seek(struct feed *feed, int item, nanos position)
{
    return item == 0 && source_seek(source_of(feed), position);
}

static void set_clock(struct feed *feed, nanos time)
{
    source_set_clock(source_of(feed), time);
}

static bool is_starved(struct feed *feed)
{
    return source_is_starved(source_of(feed));
}

static void destroy(struct feed *feed)
{
    free(feed);
}

struct feed *source_feed_create(struct source *source)
{
    static const struct feed_ops ops = {start, peek, pop, seek, destroy, set_clock, is_starved};

    struct source_feed *self = malloc(sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    *self = (struct source_feed){{&ops, source_is_live(source), source_length(source),
                                  !source_is_still(source), source_can_seek(source)},
                                 source};
    return &self->feed;
}
