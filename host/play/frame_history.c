#include "host/play/frame_history.h"

#include <assert.h>

enum {
    SPARE_FRAMES = 2 /* the one on the panel, and one that is sent when it is already due */
};

static struct kept_frame *kept_at(struct frame_history *history, int64_t number)
{
    return &history->kept[number % history->size];
}

bool history_allocate(struct frame_history *history, int depth, int width, int height)
{
    assert(depth + SPARE_FRAMES <= HISTORY_FRAMES);
    for (; history->size < depth + SPARE_FRAMES; history->size++) {
        if (!picture_alloc(&history->kept[history->size].frame.picture, width, height)) {
            return false;
        }
    }
    return true;
}

enum source_status history_peek(struct frame_history *history, int ahead, nanos timeout,
                                const struct source_frame **frame, struct error *error)
{
    int unread = (int)(history->end - history->next);
    if (ahead >= unread) {
        return history->feed->ops->peek(history->feed, ahead - unread, timeout, frame, error);
    }
    *frame = &kept_at(history, history->next + ahead)->frame;
    return SOURCE_READY;
}

void history_keep(struct frame_history *history, const struct source_frame *frame, nanos due)
{
    struct kept_frame *kept = kept_at(history, history->next);
    if (history->next == history->end) {
        history->first += history->end - history->first == history->size;
        struct picture copy = kept->frame.picture;
        picture_copy(&copy, &frame->picture);
        kept->frame = *frame;
        kept->frame.picture = copy;
        kept->frame.skipped = 0; /* they have been counted */
        history->feed->ops->pop(history->feed);
        history->end++;
    }
    kept->due = due;
    history->next++;
}

void history_pop(struct frame_history *history)
{
    if (history->next == history->end) {
        history->feed->ops->pop(history->feed);
    } else {
        history->next++;
    }
    history->first = history->next;
}

bool history_has_room(const struct frame_history *history)
{
    return history->next - history->first < history->size - 1;
}

const struct source_frame *history_advance(struct frame_history *history, nanos time)
{
    while (history->first + 1 < history->next && kept_at(history, history->first + 1)->due < time) {
        history->first++;
    }
    bool has_one = history->first < history->next && kept_at(history, history->first)->due < time;
    return has_one ? &kept_at(history, history->first)->frame : NULL;
}

const struct source_frame *history_rewind(struct frame_history *history, nanos time)
{
    const struct source_frame *current = history_advance(history, time);
    history->next = history->first + (current != NULL);
    return current;
}

void history_clear(struct frame_history *history)
{
    history->first = history->end;
    history->next = history->end;
}

void history_free(struct frame_history *history)
{
    for (int i = 0; i < history->size; i++) {
        picture_free(&history->kept[i].frame.picture);
    }
}
