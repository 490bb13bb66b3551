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
    history->size = depth + SPARE_FRAMES;
    size_t size = picture_bytes(&(struct picture){width, height, NULL});
    return buffer_pool_make(&history->pictures, (size_t)history->size, size);
}

static void forget_before(struct frame_history *history, int64_t number)
{
    for (; history->first < number; history->first++) {
        buffer_pool_give_back(&history->pictures,
                              kept_at(history, history->first)->frame.picture.rgb);
    }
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
        forget_before(history, history->end + 1 - history->size);
        kept->frame = *frame;
        kept->frame.picture.rgb = buffer_pool_take(&history->pictures);
        picture_copy(&kept->frame.picture, &frame->picture);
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
    forget_before(history, history->next);
}

bool history_has_room(const struct frame_history *history)
{
    return history->next - history->first < history->size - 1;
}

const struct source_frame *history_advance(struct frame_history *history, nanos time)
{
    while (history->first + 1 < history->next && kept_at(history, history->first + 1)->due < time) {
        forget_before(history, history->first + 1);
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
    forget_before(history, history->end);
    history->next = history->end;
}

void history_free(struct frame_history *history)
{
    buffer_pool_free(&history->pictures);
}
