#include "host/play/frame_tracker.h"

#include <stdlib.h>

static struct tracker_entry *entry_at(struct frame_tracker *tracker, size_t number)
{
    return &tracker->entries[number % TRACKER_FRAMES];
}

static void release_source(struct frame_tracker *tracker, const struct tracker_entry *entry)
{
    if (entry->outcome.source != NULL) {
        tracker->spare[tracker->spare_count++] = (struct picture *)entry->outcome.source;
    }
}

static void report_oldest(struct frame_tracker *tracker)
{
    struct tracker_entry *entry = entry_at(tracker, tracker->first++);
    entry->outcome.is_exact &= entry->last_pass <= tracker->passes_done;
    tracker->visit(tracker->context, &entry->outcome);
    release_source(tracker, entry);
}

static bool has_had_turn(const struct frame_tracker *tracker, const struct tracker_entry *entry)
{
    return (entry->has_pass && !entry->needs_no_pass) || entry->due <= tracker->now;
}

static void settle(struct frame_tracker *tracker)
{
    for (size_t number = tracker->first; number != tracker->end; number++) {
        struct tracker_entry *entry = entry_at(tracker, number);
        if (entry->has_pass && !entry->outcome.was_shown &&
            entry->first_pass <= tracker->passes_done && has_had_turn(tracker, entry)) {
            entry->outcome.was_shown = true;
            entry->outcome.was_drawn = !entry->needs_no_pass;
            tracker->frames_shown++;
            entry->outcome.offset = tracker->last_done_at - entry->due;
            entry->outcome.lateness = max_nanos(entry->outcome.offset, 0);
        }
    }
    while (tracker->end - tracker->first > (tracker->newest_is_open ? 1 : 0) &&
           entry_at(tracker, tracker->first)->last_pass <= tracker->passes_done &&
           has_had_turn(tracker, entry_at(tracker, tracker->first))) {
        report_oldest(tracker);
    }
}

bool tracker_reserve(struct frame_tracker *tracker, size_t count, int width, int height)
{
    struct picture shape = {width, height, NULL};
    while (tracker->spare_count < count) {
        struct picture *picture = malloc(sizeof *picture + picture_bytes(&shape));
        if (picture == NULL) {
            return false;
        }
        *picture = (struct picture){width, height, (uint8_t *)(picture + 1)};
        tracker->spare[tracker->spare_count++] = picture;
    }
    return true;
}

/* Pictures are used again, so that steady play allocates nothing. */
static const struct picture *keep_copy(struct frame_tracker *tracker, const struct picture *source)
{
    if (!tracker_reserve(tracker, 1, source->width, source->height)) {
        return NULL;
    }
    struct picture *copy = tracker->spare[--tracker->spare_count];
    picture_copy(copy, source);
    return copy;
}

bool tracker_add(struct frame_tracker *tracker, const struct picture *source, nanos time,
                 nanos duration, nanos due)
{
    tracker->newest_is_open = false;
    settle(tracker);
    if (tracker->end - tracker->first == TRACKER_FRAMES) {
        report_oldest(tracker);
    }
    const struct picture *copy = source != NULL ? keep_copy(tracker, source) : NULL;
    if (source != NULL && copy == NULL) {
        return false;
    }
    *entry_at(tracker, tracker->end++) = (struct tracker_entry){
        .outcome = {.source = copy, .time = time, .duration = duration},
        .due = due,
        .last_pass = tracker->passes_sent,
    };
    tracker->newest_is_open = true;
    return true;
}

/* `wire_bytes` is 0 if the frame needs no pass. */
static void credit_open_frame(struct frame_tracker *tracker, bool is_exact, int64_t wire_bytes)
{
    if (!tracker->newest_is_open) {
        return;
    }
    struct tracker_entry *entry = entry_at(tracker, tracker->end - 1);
    if (!entry->has_pass) {
        entry->has_pass = true;
        entry->needs_no_pass = wire_bytes == 0;
        entry->first_pass = tracker->passes_sent;
    }
    entry->last_pass = tracker->passes_sent;
    entry->outcome.is_exact = is_exact;
    entry->outcome.wire_bytes += wire_bytes;
    settle(tracker);
}

void tracker_note_pass(struct frame_tracker *tracker, bool makes_exact, int64_t wire_bytes)
{
    tracker->passes_sent++;
    credit_open_frame(tracker, makes_exact, wire_bytes);
}

void tracker_note_exact(struct frame_tracker *tracker)
{
    credit_open_frame(tracker, true, 0);
}

void tracker_set_time(struct frame_tracker *tracker, nanos now)
{
    tracker->now = now;
    settle(tracker);
}

/* A pass that is a little early ends the turn of the frames before it. */
void tracker_before_pass_done(struct frame_tracker *tracker)
{
    nanos now = tracker->now;
    if (tracker->passes_done < tracker->passes_sent) {
        tracker_set_time(tracker, NEVER);
    }
    tracker->now = now;
}

void tracker_withdraw(struct frame_tracker *tracker, int passes, nanos from)
{
    tracker->passes_sent -= passes;
    while (tracker->end != tracker->first && entry_at(tracker, tracker->end - 1)->due >= from) {
        release_source(tracker, entry_at(tracker, --tracker->end));
        tracker->newest_is_open = false;
    }
    for (size_t number = tracker->first; number != tracker->end; number++) {
        struct tracker_entry *entry = entry_at(tracker, number);
        entry->has_pass &= entry->first_pass <= tracker->passes_sent;
        if (entry->last_pass > tracker->passes_sent) {
            entry->last_pass = tracker->passes_sent;
            entry->outcome.is_exact = false;
        }
    }
    tracker_set_time(tracker, max_nanos(tracker->now, from));
}

void tracker_pass_done(struct frame_tracker *tracker, nanos time)
{
    if (tracker->passes_done < tracker->passes_sent) {
        tracker->passes_done++;
        tracker->last_done_at = time;
        settle(tracker);
    }
}

void tracker_restart(struct frame_tracker *tracker)
{
    for (size_t number = tracker->first; number != tracker->end; number++) {
        struct tracker_entry *entry = entry_at(tracker, number);
        entry->has_pass = entry->outcome.was_shown;
        entry->outcome.is_exact = false;
    }
    tracker->passes_done = tracker->passes_sent;
    settle(tracker);
}

void tracker_close(struct frame_tracker *tracker)
{
    while (tracker->first != tracker->end) {
        report_oldest(tracker);
    }
    while (tracker->spare_count > 0) {
        free(tracker->spare[--tracker->spare_count]);
    }
}
