#include "host/feed/playlist_feed.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "host/feed/item_opener.h"
#include "media/address.h"
#include "media/file_kind.h"

#define OPEN_AHEAD       (10 * SECOND) /* no sooner, or a server would hang up on the idle item */
#define MAX_RESUME_DELAY (100 * MILLISECOND) /* a seek cuts a long frame short */
#define MIN_STILL_TIME   (40 * MILLISECOND)  /* after a seek past its end */

enum {
    MAX_ITEMS = 3, /* open at once */
    WINDOW_SIZE = SOURCE_LOOKAHEAD + 4,
};

struct playlist_feed {
    struct feed feed;
    const struct playlist *playlist;
    struct playlist_options options;
    struct entry_records records;
    bool is_lone; /* there is one item, whose source does the looping and keeps to the duration */
    int failures_in_a_row;

    struct item_opener opener;
    struct item *items[MAX_ITEMS]; /* in the order of playing */
    int item_count;
    int next_number;

    /* The frames that have been peeked at. Their pictures stay in the sources' queues. */
    struct source_frame window[WINDOW_SIZE];
    int head;
    int count;
    nanos end_time;    /* of the newest of them, where the next item would begin */
    nanos resume_time; /* for the first frame after a seek */
};

static const struct playlist_entry *entry_of(const struct playlist_feed *self, int number)
{
    return &self->playlist->entries[number % self->playlist->count];
}

static void drop_item(struct playlist_feed *self, int index)
{
    struct item *item = self->items[index];
    if (item->is_settled && item->source != NULL) {
        records_warn(&self->records, item->number, source_warning(item->source));
    }
    item_opener_release(&self->opener, item);
    self->item_count--;
    for (int i = index; i < self->item_count; i++) {
        self->items[i] = self->items[i + 1];
    }
}

static bool is_pipe(const char *path)
{
    struct stat status;
    return strcmp(path, "-") == 0 || (stat(path, &status) == 0 && S_ISFIFO(status.st_mode));
}

/* Appends the next item, unopened. It is settled already if it cannot be played. NULL if there is
 * none, or no room for it. */
static struct item *add_item(struct playlist_feed *self)
{
    bool can_add = self->item_count < MAX_ITEMS &&
                   records_have_item(&self->records, self->next_number) &&
                   self->failures_in_a_row < self->playlist->count;
    struct item *item = can_add ? calloc(1, sizeof *item) : NULL;
    if (item == NULL) {
        return NULL;
    }
    self->items[self->item_count++] = item;
    item->number = self->next_number++;
    const struct playlist_entry *entry = entry_of(self, item->number);
    item->options = self->options.source;
    item->options.path = entry->path;
    item->options.loop &= self->is_lone;
    item->options.duration = self->is_lone ? item->options.duration : 0;
    item->options.sound.track = self->options.soundtrack != NULL ? track_create() : NULL;
    if (entry->problem != NULL) {
        fail(&item->error, "%s", entry->problem);
        item->is_settled = true;
    } else if (record_of(&self->records, item->number)->is_used_up) {
        fail(&item->error, "%s cannot be rewound, so it plays once; save it to a file to loop it",
             strcmp(entry->path, "-") == 0 ? "standard input" : entry->path);
        records_warn(&self->records, item->number, item->error.text);
        item->is_settled = true;
    }
    return item;
}

static bool submit_item(struct playlist_feed *self, nanos position)
{
    struct item *item = add_item(self);
    if (item != NULL && !item->is_settled) {
        item->position = position;
        item->has_moved = position > 0;
        item_opener_submit(&self->opener, item);
    }
    return item != NULL;
}

/* For a settled item. Returns false if it has failed, and is gone. */
static bool take_outcome(struct playlist_feed *self, int index)
{
    struct item *item = self->items[index];
    struct entry_record *record = record_of(&self->records, item->number);
    if (item->source == NULL) {
        self->failures_in_a_row++;
        records_note_failure(&self->records, item->number, &item->error);
        drop_item(self, index);
        return false;
    }
    if (!item->is_known) {
        item->is_known = true;
        const struct error *warning = source_subtitle_warning(item->source);
        if (warning != NULL && !record->was_opened) {
            self->options.tell(self->options.context, warning);
        }
        record->was_opened = true;
        record->is_bad = false;
        record->length = source_length(item->source);
        record->cannot_seek = !source_can_seek(item->source) && !source_is_still(item->source);
        record->is_used_up = is_pipe(item->options.path);
    }
    return true;
}

static bool is_near_end(const struct item *item, nanos position)
{
    nanos length = source_length(item->source);
    if (length > 0) {
        return length - position < OPEN_AHEAD;
    }
    return source_is_still(item->source) || !is_address(item->options.path);
}

/* Sees that a good item follows the one at `index`, which has been read as far as `position`. */
static void open_ahead(struct playlist_feed *self, int index, nanos position)
{
    while (is_near_end(self->items[index], position)) {
        if (index + 1 == self->item_count && !submit_item(self, 0)) {
            return;
        }
        if (!self->items[index + 1]->is_settled || take_outcome(self, index + 1)) {
            return;
        }
    }
}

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
        self->failures_in_a_row = 0;
        self->feed.is_stored = source_can_seek(item->source);
    }
    frame.time += item->offset;
    frame.item = item->number;
    if (self->options.still_time > 0 && source_is_still(item->source)) {
        frame.position = item->position;
        frame.duration = max_nanos(self->options.still_time - item->position,
                                   item->position > 0 ? MIN_STILL_TIME : 0);
    }
    nanos limit = self->options.source.duration;
    if (limit > 0 && !self->is_lone) {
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

/* The last item stays, for a seek back into it. */
static void drop_played_items(struct playlist_feed *self)
{
    while (self->item_count > 1 && self->items[0]->is_read && self->items[0]->peeked == 0) {
        drop_item(self, 0);
    }
}

static int first_unread(const struct playlist_feed *self)
{
    int index = 0;
    while (index < self->item_count && self->items[index]->is_read) {
        index++;
    }
    return index;
}

/* Adds one frame to the window. */
static enum source_status read_frame(struct playlist_feed *self, nanos deadline,
                                     struct error *error)
{
    for (;;) {
        drop_played_items(self);
        int index = first_unread(self);
        if (index == self->item_count && !submit_item(self, 0)) {
            return SOURCE_ENDED;
        }
        struct item *item = self->items[index];
        if (!item_opener_await(&self->opener, item, deadline)) {
            return SOURCE_WAITING;
        }
        if (!take_outcome(self, index)) {
            continue;
        }
        const struct source_frame *frame;
        nanos timeout = deadline > 0 ? deadline - clock_now() : 0;
        enum source_status status = source_peek(item->source, item->peeked, timeout, &frame);
        if (status == SOURCE_READY) {
            open_ahead(self, index, frame->position);
            return take_frame(self, item, *frame) ? SOURCE_READY : SOURCE_ENDED;
        }
        if (status == SOURCE_FAILED) {
            *error = *source_error(item->source);
        }
        if (status == SOURCE_WAITING || (status == SOURCE_FAILED && self->is_lone)) {
            return status;
        }
        if (status == SOURCE_FAILED) {
            records_note_failure(&self->records, item->number, error);
        }
        self->failures_in_a_row += !item->has_offset && !item->has_moved; /* it gave no frame */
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
    drop_played_items(self);
    struct item *item = self->items[0];
    if (source_is_still(item->source)) { /* which may stay, looking wrong, until it is stopped */
        records_warn(&self->records, item->number, source_warning(item->source));
    }
    source_pop(item->source);
    item->peeked--;
    item->has_moved = true;
}

/* Returns whether the item is open, and now goes on from `position`. */
static bool seek_open_item(struct playlist_feed *self, int number, nanos position)
{
    for (int i = 0; i < self->item_count; i++) {
        struct item *item = self->items[i];
        if (item->number != number || !item->is_known) {
            continue;
        }
        if (!item->has_moved && position == 0) {
            return true;
        }
        bool restarts = position == 0 && self->playlist->count > 1;
        if (source_seek(item->source, restarts ? item->options.start : position)) {
            item->position = position;
            item->has_moved = true;
            return true;
        }
    }
    return false;
}

static bool seek(struct feed *feed, int number, nanos position)
{
    struct playlist_feed *self = (struct playlist_feed *)feed;
    if (!records_have_item(&self->records, number)) {
        return false;
    }
    const struct entry_record *record = record_of(&self->records, number);
    bool is_open = seek_open_item(self, number, position);
    bool is_within = position > 0 || self->playlist->count == 1;
    if (!is_open && (record->is_used_up || (record->cannot_seek && is_within))) {
        return false;
    }
    while (self->item_count > 0 && !(is_open && self->items[0]->number == number)) {
        drop_item(self, 0);
    }
    for (int i = 0; i < self->item_count; i++) {
        self->items[i]->peeked = 0;
        self->items[i]->has_offset = false;
        self->items[i]->is_read = false;
    }
    self->count = 0;
    self->end_time = self->resume_time;
    if (self->options.soundtrack != NULL) {
        soundtrack_clear(self->options.soundtrack);
    }
    if (!is_open) {
        self->next_number = number;
        self->failures_in_a_row = 0;
        submit_item(self, position);
    }
    return true;
}

static void set_clock(struct feed *feed, nanos time)
{
    const struct playlist_feed *self = (struct playlist_feed *)feed;
    for (int i = 0; i < self->item_count; i++) {
        if (self->items[i]->has_offset) {
            source_set_clock(self->items[i]->source, time - self->items[i]->offset);
        }
    }
}

static bool is_starved(struct feed *feed)
{
    const struct playlist_feed *self = (struct playlist_feed *)feed;
    int index = first_unread(self);
    return index < self->item_count &&
           (!self->items[index]->is_known || source_is_starved(self->items[index]->source));
}

static bool start(struct feed *feed, int width, int height, struct error *error)
{
    struct playlist_feed *self = (struct playlist_feed *)feed;
    self->opener.width = width;
    self->opener.height = height;
    return source_start(self->items[0]->source, width, height, error);
}

static void destroy(struct feed *feed)
{
    struct playlist_feed *self = (struct playlist_feed *)feed;
    while (self->item_count > 0) {
        drop_item(self, 0);
    }
    item_opener_finish(&self->opener);
    free(self->records.records);
    free(self);
}

static bool open_first(struct playlist_feed *self, struct error *error)
{
    for (struct item *item = add_item(self); item != NULL; item = add_item(self)) {
        if (!item->is_settled) {
            item_open_now(item);
        }
        bool is_final = self->playlist->count == 1 || is_cancelled(self->options.source.cancel);
        if (item->source == NULL && is_final) {
            *error = item->error;
            return false;
        }
        if (take_outcome(self, 0)) {
            return true;
        }
    }
    return fail(error, "none of the %d items can be played; give a video or picture",
                self->playlist->count);
}

static bool has_video(const struct playlist_feed *self)
{
    for (int i = self->next_number; i < self->playlist->count; i++) {
        const struct playlist_entry *entry = &self->playlist->entries[i];
        enum file_kind kind = file_kind_of(entry->path);
        if (kind != FILE_PICTURE && kind != FILE_SONG && entry->problem == NULL) {
            return true;
        }
    }
    const struct item *first = self->items[0];
    return !source_is_still(first->source) && file_kind_of(first->options.path) != FILE_SONG;
}

/* Rewinding a source would discard the sound that is yet to be heard. Many servers cannot seek, and
 * a picture there may have changed. */
static bool loops_by_reopening(const struct playlist *playlist,
                               const struct source_options *options)
{
    return options->loop && (options->sound.is_wanted ||
                             (options->format == NULL && is_address(playlist->entries[0].path)));
}

/* 0 leaves it to the source. */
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
    struct entry_record *records = calloc((size_t)playlist->count, sizeof *records);
    if (self == NULL || records == NULL) {
        free(self);
        free(records);
        fail_no_memory(error);
        return NULL;
    }
    self->playlist = playlist;
    self->options = *options;
    self->is_lone = playlist->count == 1 && !loops_by_reopening(playlist, &options->source);
    self->records = (struct entry_records){.records = records,
                                           .count = playlist->count,
                                           .loops = options->source.loop && !self->is_lone,
                                           .tell = options->tell,
                                           .context = options->context};
    self->options.still_time = choose_still_time(options, self->is_lone);
    item_opener_init(&self->opener);
    if (!open_first(self, error)) {
        destroy(&self->feed);
        return NULL;
    }
    const struct source *first = self->items[0]->source;
    self->feed = (struct feed){.ops = &ops,
                               .is_live = source_is_live(first),
                               .length = playlist->count == 1 ? source_length(first) : 0,
                               .is_video = has_video(self),
                               .is_stored = source_can_seek(first)};
    return &self->feed;
}

struct item_info playlist_feed_describe(const struct feed *feed, int item)
{
    const struct playlist_feed *self = (const struct playlist_feed *)feed;
    int count = self->playlist->count;
    return (struct item_info){entry_of(self, item)->path, item % count, count,
                              record_of(&self->records, item)->length};
}

int playlist_feed_step(const struct feed *feed, int item, int steps)
{
    return records_step(&((const struct playlist_feed *)feed)->records, item, steps);
}

void playlist_feed_note_shown(struct feed *feed, nanos time)
{
    struct playlist_feed *self = (struct playlist_feed *)feed;
    self->resume_time = max_nanos(self->resume_time, time);
}

int playlist_feed_failures(const struct feed *feed)
{
    return ((const struct playlist_feed *)feed)->records.failures;
}
