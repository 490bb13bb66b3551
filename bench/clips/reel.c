#include "bench/clips/reel.h"

#include <stdlib.h>
#include <string.h>

struct reel_feed {
    struct feed feed;
    struct feed *frames;
    void (*on_taken)(void *context);
    void *context;
};

static bool copy_upside_down(struct picture *copy, const struct picture *picture)
{
    if (!picture_alloc(copy, picture->width, picture->height)) {
        return false;
    }
    for (int y = 0; y < picture->height; y++) {
        memcpy(picture_at(copy, 0, y), picture_at(picture, 0, picture->height - 1 - y),
               (size_t)picture->width * CHANNELS);
    }
    return true;
}

static bool make_padding(struct footage *padding, const struct footage *clip)
{
    padding->frames = calloc(clip->count, sizeof *padding->frames);
    bool ok = padding->frames != NULL;
    for (size_t i = 0; ok && i < clip->count && clip->frames[i].time < REEL_PADDING; i++) {
        padding->frames[i] = clip->frames[i];
        ok = copy_upside_down(&padding->frames[i].picture, &clip->frames[i].picture);
        padding->count += ok;
    }
    return ok;
}

static void append(struct reel *reel, const struct footage *clip)
{
    const struct source_frame *last = reel->count > 0 ? &reel->frames[reel->count - 1] : NULL;
    nanos start = last != NULL ? last->time + last->duration : 0;
    for (size_t i = 0; i < clip->count; i++) {
        struct source_frame *frame = &reel->frames[reel->count++];
        *frame = clip->frames[i];
        frame->time += start;
        frame->position += start;
    }
}

bool reel_make(struct reel *reel, const struct footage *const *clips, size_t count, bool is_padded,
               struct error *error)
{
    *reel = (struct reel){.clip_count = count};
    if (is_padded && !make_padding(&reel->padding, clips[0])) {
        return fail_no_memory(error);
    }
    size_t total = 2 * reel->padding.count;
    for (size_t i = 0; i < count; i++) {
        total += clips[i]->count;
    }
    if (total == 0) {
        return fail(error, "there are no frames to play; give a video");
    }
    reel->frames = calloc(total, sizeof *reel->frames);
    if (reel->frames == NULL) {
        return fail_no_memory(error);
    }
    append(reel, &reel->padding);
    for (size_t i = 0; i < count; i++) {
        reel->starts[i] = reel->count;
        append(reel, clips[i]);
    }
    reel->starts[count] = reel->count;
    append(reel, &reel->padding);
    return true;
}

static struct feed *frames_of(struct feed *feed)
{
    return ((struct reel_feed *)feed)->frames;
}

static bool start(struct feed *feed, int width, int height, struct error *error)
{
    return frames_of(feed)->ops->start(frames_of(feed), width, height, error);
}

static enum source_status peek(struct feed *feed, int ahead, nanos timeout,
                               const struct source_frame **frame, struct error *error)
{
    return frames_of(feed)->ops->peek(frames_of(feed), ahead, timeout, frame, error);
}

static void pop(struct feed *feed)
{
    struct reel_feed *self = (struct reel_feed *)feed;
    self->frames->ops->pop(self->frames);
    self->on_taken(self->context);
}

static void destroy(struct feed *feed)
{
    frames_of(feed)->ops->close(frames_of(feed));
    free(feed);
}

struct feed *reel_feed_create(const struct reel *reel, void (*on_taken)(void *context),
                              void *context)
{
    static const struct feed_ops ops = {.start = start, .peek = peek, .pop = pop, .close = destroy};

    struct reel_feed *self = malloc(sizeof *self);
    struct feed *frames = self != NULL ? frames_feed_create(reel->frames, reel->count) : NULL;
    if (frames == NULL) {
        free(self);
        return NULL;
    }
    *self = (struct reel_feed){*frames, frames, on_taken, context};
    self->feed.ops = &ops;
    bool is_all_stills = reel->starts[reel->clip_count] - reel->starts[0] == reel->clip_count;
    self->feed.is_video = !is_all_stills;
    return &self->feed;
}

void reel_free(struct reel *reel)
{
    footage_free(&reel->padding);
    free(reel->frames);
}
