#include "host/feed/playlist_feed.h"

#include <assert.h>
#include <stdlib.h>

#include "host/feed/item_queue.h"
#include "media/file_kind.h"

#define MAX_RESUME_DELAY (100 * MILLISECOND) /* a seek cuts a long frame short */
#define MIN_STILL_TIME   (40 * MILLISECOND)  /* after a seek past its end */

enum {
    WINDOW_SIZE = SOURCE_LOOKAHEAD + 4
};

struct playlist_feed {
    struct feed feed;
    struct playlist_options options;
    struct item_queue queue;
    nanos still_time; /* 0 leaves it to the source */

    /* The frames that have been peeked at. Their pictures stay in the sources' queues. */
    struct source_frame window[WINDOW_SIZE];
    int head;
    int count;
    nanos end_time;    /* of the newest of them, where the next item would begin */
    nanos resume_time; /* for the first frame after a seek */
};

static void note_sound(const struct playlist_feed *self, nanos time, struct track *track,
                       nanos position)
{
    if (self->options.soundtrack != NULL) {
        soundtrack_add(self->options.soundtrack, time, track, position);
    }
}

/* Returns false if the frame is past the duration. */
static bool take_frame(struct playlist_feed *self, struct item *item, struct source_frame frame)
{
    if (!item->has_offset) {
        item->offset = self->end_time - frame.time;
        item->has_offset = true;
        self->queue.failures_in_a_row = 0;
    }
    frame.time += item->offset;
    frame.item = item->number;
    frame.is_streamed = !source_can_seek(item->source) && !source_is_still(item->source);
    if (self->still_time > 0 && source_is_still(item->source)) {
        frame.position = item->position;
        frame.duration =
            max_nanos(self->still_time - item->position, item->position > 0 ? MIN_STILL_TIME : 0);
    }
    nanos limit = self->options.source.duration;
    if (limit > 0 && !self->queue.is_lone) {
        if (frame.time > 0 && frame.time + MICROSECOND >= limit) {
            return false;
        }
        frame.duration = min_nanos(frame.duration, limit - frame.time);
    }
    self->window[(self->head + self->count++) % WINDOW_SIZE] = frame;
    self->end_time = frame.time + frame.duration;
    item->peeked++;
    note_sound(self, frame.time, item->options.sound.track, frame.position);
    return true;
}

/* Adds one frame to the window. */
static enum source_status read_frame(struct playlist_feed *self, nanos deadline,
                                     struct error *error)
{
    struct item_queue *queue = &self->queue;
    for (;;) {
        item_queue_drop_played(queue);
        int index = item_queue_first_unread(queue);
        if (index == queue->count && !item_queue_submit(queue, 0)) {
            return SOURCE_ENDED;
        }
        struct item *item = queue->items[index];
        if (!item_opener_await(&queue->opener, item, deadline)) {
            return SOURCE_WAITING;
        }
        if (!item_queue_take_outcome(queue, index)) {
            continue;
        }
        const struct source_frame *frame;
        nanos timeout = deadline > 0 ? deadline - clock_now() : 0;
        enum source_status status = source_peek(item->source, item->peeked, timeout, &frame);
        if (status == SOURCE_READY) {
            item_queue_open_ahead(queue, index, frame->position);
            return take_frame(self, item, *frame) ? SOURCE_READY : SOURCE_ENDED;
        }
        if (status == SOURCE_FAILED) {
            *error = *source_error(item->source);
        }
        if (status == SOURCE_WAITING || (status == SOURCE_FAILED && queue->is_lone)) {
            return status;
        }
        if (status == SOURCE_FAILED) {
            records_note_failure(&queue->records, item->number, error);
        }
        queue->failures_in_a_row += !item->has_offset && !item->has_moved; /* it gave no frame */
        item->is_read = true;
    }
}

static enum source_status widen_window(struct playlist_feed *self, nanos deadline,
                                       struct error *error)
{
    enum source_status status = read_frame(self, deadline, error);
    if (status == SOURCE_ENDED) {
        note_sound(self, self->end_time, NULL, 0);
    }
    return status;
}

static enum source_status peek(struct feed *feed, int ahead, nanos timeout,
                               const struct source_frame **frame, struct error *error)
{
    assert(ahead < WINDOW_SIZE);

    struct playlist_feed *self = (struct playlist_feed *)feed;
    nanos deadline = timeout > 0 ? clock_now() + min_nanos(timeout, NEVER) : 0;
    while (self->count <= ahead) {
        enum source_status status = widen_window(self, deadline, error);
        if (status != SOURCE_READY) {
            return status;
        }
    }
    /* The speaker is given its samples early, so it must know early which track comes next. */
    struct error later;
    while (self->options.soundtrack != NULL && !feed->is_live && self->count < SOURCE_LOOKAHEAD &&
           widen_window(self, 0, &later) == SOURCE_READY) {
    }
    *frame = &self->window[(self->head + ahead) % WINDOW_SIZE];
    return SOURCE_READY;
}

static void pop(struct feed *feed)
{
    struct playlist_feed *self = (struct playlist_feed *)feed;
    assert(self->count > 0);

    const struct source_frame *frame = &self->window[self->head];
    self->resume_time = frame->time + min_nanos(frame->duration, MAX_RESUME_DELAY);
    self->head = (self->head + 1) % WINDOW_SIZE;
    self->count--;
    item_queue_drop_played(&self->queue);
    struct item *item = self->queue.items[0];
    if (source_is_still(item->source)) { /* which may stay, looking wrong, until it is stopped */
        records_warn(&self->queue.records, item->number, source_warning(item->source));
    }
    source_pop(item->source);
    item->peeked--;
    item->has_moved = true;
}

static bool seek(struct feed *feed, int number, nanos position)
{
    struct playlist_feed *self = (struct playlist_feed *)feed;
    if (!item_queue_seek(&self->queue, number, position)) {
        return false;
    }
    self->count = 0;
    self->end_time = self->resume_time;
    if (self->options.soundtrack != NULL) {
        soundtrack_clear(self->options.soundtrack);
    }
    return true;
}

static void set_clock(struct feed *feed, nanos time)
{
    const struct playlist_feed *self = (struct playlist_feed *)feed;
    for (int i = 0; i < self->queue.count; i++) {
        if (self->queue.items[i]->has_offset) {
            source_set_clock(self->queue.items[i]->source, time - self->queue.items[i]->offset);
        }
    }
}

static bool is_starved(struct feed *feed)
{
    const struct playlist_feed *self = (struct playlist_feed *)feed;
    int index = item_queue_first_unread(&self->queue);
    return index < self->queue.count && (!self->queue.items[index]->is_known ||
                                         source_is_starved(self->queue.items[index]->source));
}

static bool start(struct feed *feed, int width, int height, struct error *error)
{
    struct playlist_feed *self = (struct playlist_feed *)feed;
    self->queue.opener.width = width;
    self->queue.opener.height = height;
    return source_start(self->queue.items[0]->source, width, height, error);
}

static void destroy(struct feed *feed)
{
    struct playlist_feed *self = (struct playlist_feed *)feed;
    item_queue_close(&self->queue);
    free(self);
}

static bool has_video(const struct playlist_feed *self)
{
    for (int i = self->queue.next_number; i < self->queue.playlist->count; i++) {
        const struct playlist_entry *entry = &self->queue.playlist->entries[i];
        enum file_kind kind = file_kind_of(entry->path);
        if (kind != FILE_PICTURE && kind != FILE_SONG && entry->problem == NULL) {
            return true;
        }
    }
    const struct item *first = self->queue.items[0];
    return !source_is_still(first->source) && file_kind_of(first->options.path) != FILE_SONG;
}

static nanos choose_still_time(const struct playlist_options *options, bool is_lone)
{
    if (is_lone) {
        return options->source.loop || options->source.duration > 0 ? 0 : options->still_time;
    }
    return options->still_time > 0 ? options->still_time : DEFAULT_STILL_TIME;
}

struct feed *playlist_feed_open(const struct playlist *playlist,
                                const struct playlist_options *options, struct error *error)
{
    static const struct feed_ops ops = {start, peek, pop, seek, destroy, set_clock, is_starved};

    struct playlist_feed *self = calloc(1, sizeof *self);
    if (self == NULL) {
        fail_no_memory(error);
        return NULL;
    }
    self->options = *options;
    if (!item_queue_open(&self->queue, playlist, &self->options, error)) {
        destroy(&self->feed);
        return NULL;
    }
    self->still_time = choose_still_time(options, self->queue.is_lone);
    const struct source *first = self->queue.items[0]->source;
    self->feed = (struct feed){.ops = &ops,
                               .is_live = source_is_live(first),
                               .length = playlist->count == 1 ? source_length(first) : 0,
                               .is_video = has_video(self),
                               .is_stored = true};
    return &self->feed;
}

struct item_info playlist_feed_describe(const struct feed *feed, int item)
{
    const struct playlist_feed *self = (const struct playlist_feed *)feed;
    int count = self->queue.playlist->count;
    return (struct item_info){item_queue_entry(&self->queue, item)->path, item % count, count,
                              record_of(&self->queue.records, item)->length};
}

int playlist_feed_step(const struct feed *feed, int item, int steps)
{
    return records_step(&((const struct playlist_feed *)feed)->queue.records, item, steps);
}

void playlist_feed_note_shown(struct feed *feed, nanos time)
{
    struct playlist_feed *self = (struct playlist_feed *)feed;
    self->resume_time = max_nanos(self->resume_time, time);
}

int playlist_feed_failures(const struct feed *feed)
{
    return ((const struct playlist_feed *)feed)->queue.records.failures;
}
