#include "host/web/browser_feed.h"

#include <stdlib.h>

#include "host/play/frame_history.h"
#include "host/web/browser.h"

enum {
    /* Each of the frames between the decoder and the panel may be of another item. */
    ITEMS_REMEMBERED = SOURCE_LOOKAHEAD + HISTORY_FRAMES
};

/* Frames count from 0, and those from `first` up to `end` are in the ring. */
struct browser_feed {
    struct feed feed;
    const struct request *request;
    int64_t first;
    int64_t end;
    nanos next_time;
    struct source_frame ring[SOURCE_LOOKAHEAD];
    nanos item_starts_at[ITEMS_REMEMBERED];
};

static struct source_frame *frame_at(struct browser_feed *self, int64_t number)
{
    return &self->ring[number % SOURCE_LOOKAHEAD];
}

static bool feed_seek(struct feed *feed, int item, nanos position)
{
    struct browser_feed *self = (struct browser_feed *)feed;
    const struct picture *size = &self->ring[0].picture;
    if (item < 0 || feed->is_live) {
        return false;
    }
    if (self->first < self->end) {
        self->next_time = frame_at(self, self->first)->time;
    }
    self->end = self->first;
    browser_read_from(size->width, size->height, item, to_seconds(position));
    return true;
}

static bool feed_start(struct feed *feed, int width, int height, struct error *error)
{
    struct browser_feed *self = (struct browser_feed *)feed;
    for (int i = 0; i < SOURCE_LOOKAHEAD; i++) {
        if (!picture_alloc(&self->ring[i].picture, width, height)) {
            return fail_no_memory(error);
        }
    }
    browser_read_from(width, height, self->request->item, to_seconds(self->request->position));
    return true;
}

static enum source_status take_frame(struct browser_feed *self)
{
    struct source_frame *frame = frame_at(self, self->end);
    struct browser_frame taken;
    enum source_status status = (enum source_status)browser_take_frame(&taken, frame->picture.rgb);
    if (status != SOURCE_READY) {
        return status;
    }
    frame->time = self->next_time;
    frame->duration = max_nanos(from_seconds(taken.duration), MILLISECOND);
    frame->position = from_seconds(taken.position);
    frame->item = (int)taken.item;
    self->item_starts_at[frame->item % ITEMS_REMEMBERED] = frame->time - frame->position;
    self->next_time += frame->duration;
    self->end++;
    return SOURCE_READY;
}

/* It never fails: the page tells of a file that cannot be decoded, and goes on to the next. */
static enum source_status feed_peek(struct feed *feed, int ahead, nanos timeout,
                                    const struct source_frame **frame, struct error *error)
{
    (void)error;
    struct browser_feed *self = (struct browser_feed *)feed;
    nanos deadline = clock_now() + timeout;
    if (ahead >= SOURCE_LOOKAHEAD) {
        return SOURCE_WAITING;
    }
    while (self->first + ahead >= self->end) {
        enum source_status status = take_frame(self);
        if (status == SOURCE_WAITING && clock_now() < deadline && !is_cancelled(&browser_cancel)) {
            clock_sleep_until(deadline);
        } else if (status != SOURCE_READY) {
            return status;
        }
    }
    *frame = frame_at(self, self->first + ahead);
    return SOURCE_READY;
}

static void feed_pop(struct feed *feed)
{
    ((struct browser_feed *)feed)->first++;
}

static void feed_close(struct feed *feed)
{
    struct browser_feed *self = (struct browser_feed *)feed;
    for (int i = 0; i < SOURCE_LOOKAHEAD; i++) {
        picture_free(&self->ring[i].picture);
    }
    free(self);
}

struct feed *browser_feed_create(const struct request *request)
{
    static const struct feed_ops ops = {.start = feed_start,
                                        .peek = feed_peek,
                                        .pop = feed_pop,
                                        .seek = feed_seek,
                                        .close = feed_close};

    struct browser_feed *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    self->feed = (struct feed){.ops = &ops,
                               .is_live = request->source == REQUEST_LIVE,
                               .is_video = request->source != REQUEST_STILLS,
                               .is_stored = request->source != REQUEST_LIVE};
    self->request = request;
    return &self->feed;
}

nanos browser_feed_position(const struct feed *feed, int item, nanos time)
{
    return time - ((const struct browser_feed *)feed)->item_starts_at[item % ITEMS_REMEMBERED];
}
