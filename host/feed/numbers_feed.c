#include <stdlib.h>

#include "host/feed/feed.h"
#include "host/text/font.h"

struct numbers_feed {
    struct feed feed;
    int bands;
    bool is_over;
    struct source_frame frame;
};

static bool start(struct feed *feed, int width, int height, struct error *error)
{
    struct numbers_feed *self = (struct numbers_feed *)feed;
    if (!picture_alloc(&self->frame.picture, width, height)) {
        return fail_no_memory(error);
    }
    int band_height = height / self->bands;
    int scale = (band_height < width ? band_height : width) / FONT_SIDE;
    for (int band = 0; band < self->bands; band++) {
        font_draw(&self->frame.picture, (uint32_t)('0' + band), (width - scale * FONT_SIDE) / 2,
                  band * band_height + scale / 2, scale);
    }
    return true;
}

static enum source_status peek(struct feed *feed, int ahead, nanos timeout,
                               const struct source_frame **frame, struct error *error)
{
    (void)timeout;
    (void)error;
    const struct numbers_feed *self = (struct numbers_feed *)feed;
    *frame = &self->frame;
    return self->is_over || ahead > 0 ? SOURCE_ENDED : SOURCE_READY;
}

static void pop(struct feed *feed)
{
    ((struct numbers_feed *)feed)->is_over = true;
}

static void destroy(struct feed *feed)
{
    picture_free(&((struct numbers_feed *)feed)->frame.picture);
    free(feed);
}

struct feed *numbers_feed_create(int bands)
{
    static const struct feed_ops ops = {start, peek, pop, NULL, destroy, NULL, NULL};

    struct numbers_feed *self = malloc(sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    *self =
        (struct numbers_feed){.feed = {.ops = &ops}, .bands = bands, .frame.duration = MILLISECOND};
    return &self->feed;
}
