#include <stdlib.h>

#include "host/feed/feed.h"

struct frames_feed {
    struct feed feed;
    const struct source_frame *frames;
    size_t count;
    size_t next;
};

static bool start(struct feed *feed, int width, int height, struct error *error)
{
    const struct frames_feed *self = (struct frames_feed *)feed;
    const struct picture *picture = &self->frames[0].picture;
    return (picture->width == width && picture->height == height) ||
           fail(error, "the pictures are %dx%d, but the panel is %dx%d", picture->width,
                picture->height, width, height);
}

static enum source_status peek(struct feed *feed, int ahead, nanos timeout,
                               const struct source_frame **frame, struct error *error)
{
    (void)timeout;
    (void)error;
    const struct frames_feed *self = (struct frames_feed *)feed;
    size_t index = self->next + (size_t)ahead;
    if (index >= self->count) {
        return SOURCE_ENDED;
    }
    *frame = &self->frames[index];
    return SOURCE_READY;
}

static void pop(struct feed *feed)
{
    ((struct frames_feed *)feed)->next++;
}

static void destroy(struct feed *feed)
{
    free(feed);
}

struct feed *frames_feed_create(const struct source_frame *frames, size_t count)
{
    static const struct feed_ops ops = {start, peek, pop, NULL, destroy, NULL, NULL};

    struct frames_feed *self = malloc(sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    nanos length = frames[count - 1].time + frames[count - 1].duration;
    *self = (struct frames_feed){{&ops, false, length, count > 1, true}, frames, count, 0};
    return &self->feed;
}
