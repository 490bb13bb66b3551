#include "host/feed/item_queue.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "media/address.h"

#define OPEN_AHEAD (10 * SECOND) /* no sooner, or a server would hang up on the idle item */

const struct playlist_entry *item_queue_entry(const struct item_queue *queue, int number)
{
    return &queue->playlist->entries[number % queue->playlist->count];
}

static void drop_item(struct item_queue *queue, int index)
{
    struct item *item = queue->items[index];
    if (item->is_settled && item->source != NULL) {
        records_warn(&queue->records, item->number, source_warning(item->source));
    }
    item_opener_release(&queue->opener, item);
    queue->count--;
    for (int i = index; i < queue->count; i++) {
        queue->items[i] = queue->items[i + 1];
    }
}

static bool is_pipe(const char *path)
{
    struct stat status;
    return strcmp(path, "-") == 0 || (stat(path, &status) == 0 && S_ISFIFO(status.st_mode));
}

/* Appends the next item, unopened. It is settled already if it cannot be played. NULL if there is
 * none, or no room for it. */
static struct item *add_item(struct item_queue *queue)
{
    bool can_add = queue->count < MAX_OPEN_ITEMS &&
                   records_have_item(&queue->records, queue->next_number) &&
                   queue->failures_in_a_row < queue->playlist->count;
    struct item *item = can_add ? calloc(1, sizeof *item) : NULL;
    if (item == NULL) {
        return NULL;
    }
    queue->items[queue->count++] = item;
    item->number = queue->next_number++;
    const struct playlist_entry *entry = item_queue_entry(queue, item->number);
    item->options = queue->options->source;
    item->options.path = entry->path;
    item->options.still_time = queue->options->still_time;
    item->options.loop &= queue->is_lone;
    item->options.duration = queue->is_lone ? item->options.duration : 0;
    item->options.sound.track = queue->options->soundtrack != NULL ? track_create() : NULL;
    if (entry->problem != NULL) {
        fail(&item->error, "%s", entry->problem);
        item->is_settled = true;
    } else if (record_of(&queue->records, item->number)->is_used_up) {
        fail(&item->error, "%s cannot be rewound, so it plays once; save it to a file to loop it",
             strcmp(entry->path, "-") == 0 ? "standard input" : entry->path);
        records_warn(&queue->records, item->number, item->error.text);
        item->is_settled = true;
    }
    return item;
}

bool item_queue_submit(struct item_queue *queue, nanos position)
{
    struct item *item = add_item(queue);
    if (item != NULL && !item->is_settled) {
        item->position = position;
        item->has_moved = position > 0;
        item_opener_submit(&queue->opener, item);
    }
    return item != NULL;
}

bool item_queue_take_outcome(struct item_queue *queue, int index)
{
    struct item *item = queue->items[index];
    struct entry_record *record = record_of(&queue->records, item->number);
    if (item->source == NULL) {
        queue->failures_in_a_row++;
        records_note_failure(&queue->records, item->number, &item->error);
        drop_item(queue, index);
        return false;
    }
    if (!item->is_known) {
        item->is_known = true;
        const struct error *warning = source_subtitle_warning(item->source);
        if (warning != NULL && !record->was_opened) {
            queue->options->tell(queue->options->context, warning);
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

void item_queue_open_ahead(struct item_queue *queue, int index, nanos position)
{
    while (is_near_end(queue->items[index], position)) {
        if (index + 1 == queue->count && !item_queue_submit(queue, 0)) {
            return;
        }
        if (!queue->items[index + 1]->is_settled || item_queue_take_outcome(queue, index + 1)) {
            return;
        }
    }
}

void item_queue_drop_played(struct item_queue *queue)
{
    while (queue->count > 1 && queue->items[0]->is_read && queue->items[0]->peeked == 0) {
        drop_item(queue, 0);
    }
}

int item_queue_first_unread(const struct item_queue *queue)
{
    int index = 0;
    while (index < queue->count && queue->items[index]->is_read) {
        index++;
    }
    return index;
}

/* Returns whether the item is open, and now goes on from `position`. */
static bool seek_open_item(struct item_queue *queue, int number, nanos position)
{
    for (int i = 0; i < queue->count; i++) {
        struct item *item = queue->items[i];
        if (item->number != number || !item->is_known) {
            continue;
        }
        if (!item->has_moved && position == 0) {
            return true;
        }
        bool restarts = position == 0 && queue->playlist->count > 1;
        if (source_seek(item->source, restarts ? item->options.start : position)) {
            item->position = position;
            item->has_moved = true;
            return true;
        }
    }
    return false;
}

bool item_queue_seek(struct item_queue *queue, int number, nanos position)
{
    if (!records_have_item(&queue->records, number)) {
        return false;
    }
    const struct entry_record *record = record_of(&queue->records, number);
    bool is_open = seek_open_item(queue, number, position);
    bool is_within = position > 0 || queue->playlist->count == 1;
    if (!is_open && (record->is_used_up || (record->cannot_seek && is_within))) {
        return false;
    }
    while (queue->count > 0 && !(is_open && queue->items[0]->number == number)) {
        drop_item(queue, 0);
    }
    for (int i = 0; i < queue->count; i++) {
        queue->items[i]->peeked = 0;
        queue->items[i]->has_offset = false;
        queue->items[i]->is_read = false;
    }
    if (!is_open) {
        queue->next_number = number;
        queue->failures_in_a_row = 0;
        item_queue_submit(queue, position);
    }
    return true;
}

static bool open_first(struct item_queue *queue, struct error *error)
{
    for (struct item *item = add_item(queue); item != NULL; item = add_item(queue)) {
        if (!item->is_settled) {
            item_open_now(item);
        }
        bool is_final = queue->playlist->count == 1 || is_cancelled(queue->options->source.cancel);
        if (item->source == NULL && is_final) {
            *error = item->error;
            return false;
        }
        if (item_queue_take_outcome(queue, 0)) {
            return true;
        }
    }
    return fail(error, "none of the %d items can be played; give a video or picture",
                queue->playlist->count);
}

/* Rewinding a source would discard the sound that is yet to be heard. Many servers cannot seek, and
 * a picture there may have changed. */
static bool loops_by_reopening(const struct playlist *playlist,
                               const struct source_options *options)
{
    return options->loop && (options->sound.is_wanted ||
                             (options->format == NULL && is_address(playlist->entries[0].path)));
}

bool item_queue_open(struct item_queue *queue, const struct playlist *playlist,
                     const struct playlist_options *options, struct error *error)
{
    item_opener_init(&queue->opener);
    queue->playlist = playlist;
    queue->options = options;
    queue->is_lone = playlist->count == 1 && !loops_by_reopening(playlist, &options->source);
    struct entry_record *records = calloc((size_t)playlist->count, sizeof *records);
    if (records == NULL) {
        return fail_no_memory(error);
    }
    queue->records = (struct entry_records){.records = records,
                                            .count = playlist->count,
                                            .loops = options->source.loop && !queue->is_lone,
                                            .tell = options->tell,
                                            .context = options->context};
    /* Otherwise each item would fail in turn, for the same reason. */
    bool is_checked = playlist->count == 1 || source_check_options(&options->source, error);
    return is_checked && open_first(queue, error);
}

void item_queue_close(struct item_queue *queue)
{
    while (queue->count > 0) {
        drop_item(queue, 0);
    }
    item_opener_finish(&queue->opener);
    free(queue->records.records);
}
