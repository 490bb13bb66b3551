#include "media/frame_queue.h"

#include <assert.h>

#include "base/condition.h"

#define MAX_RESUME_DELAY (100 * MILLISECOND) /* a seek cuts a long frame short */

void frame_queue_init(struct frame_queue *queue, bool is_live)
{
    condition_init(&queue->wake_consumer);
    pthread_cond_init(&queue->wake_producer, NULL);
    pthread_mutex_init(&queue->lock, NULL);
    queue->is_live = is_live;
    queue->end_status = SOURCE_WAITING;
}

bool frame_queue_allocate(struct frame_queue *queue, int width, int height)
{
    assert(width > 0 && height > 0);

    for (int i = 0; i < FRAME_QUEUE_SIZE; i++) {
        if (!picture_alloc(&queue->frames[i].picture, width, height)) {
            return false;
        }
    }
    return true;
}

void frame_queue_free(struct frame_queue *queue)
{
    for (int i = 0; i < FRAME_QUEUE_SIZE; i++) {
        picture_free(&queue->frames[i].picture);
    }
    pthread_cond_destroy(&queue->wake_consumer);
    pthread_cond_destroy(&queue->wake_producer);
    pthread_mutex_destroy(&queue->lock);
}

static struct source_frame *frame_at(struct frame_queue *queue, int ahead)
{
    return &queue->frames[(queue->head + ahead) % FRAME_QUEUE_SIZE];
}

static bool wants_frames(const struct frame_queue *queue)
{
    return !queue->is_seeking && !queue->is_closed;
}

bool frame_queue_push(struct frame_queue *queue, const struct source_frame *frame)
{
    pthread_mutex_lock(&queue->lock);
    if (queue->is_live) {
        queue->count = queue->peeked;
    }
    while (queue->count == FRAME_QUEUE_SIZE && wants_frames(queue)) {
        pthread_cond_wait(&queue->wake_producer, &queue->lock);
    }
    bool is_wanted = wants_frames(queue);
    if (is_wanted) {
        struct source_frame *slot = frame_at(queue, queue->count++);
        picture_copy(&slot->picture, &frame->picture);
        slot->cues = frame->cues;
        slot->time = frame->time;
        slot->duration = frame->duration;
        slot->skipped = frame->skipped;
        slot->position = max_nanos(frame->position, 0);
    }
    pthread_mutex_unlock(&queue->lock);
    pthread_cond_signal(&queue->wake_consumer);
    return is_wanted;
}

bool frame_queue_await_seek(struct frame_queue *queue, enum source_status end_status,
                            struct seek_request *request)
{
    pthread_mutex_lock(&queue->lock);
    while (wants_frames(queue)) {
        queue->end_status = end_status;
        pthread_cond_signal(&queue->wake_consumer);
        pthread_cond_wait(&queue->wake_producer, &queue->lock);
    }
    *request = queue->seek;
    queue->is_seeking = false;
    bool is_open = !queue->is_closed;
    pthread_mutex_unlock(&queue->lock);
    return is_open;
}

/* A live source may have overwritten its first frames, so times are shifted to put the first frame
 * that the consumer sees at 0. */
static void mark_peeked(struct frame_queue *queue, int count)
{
    for (; queue->peeked < count; queue->peeked++) {
        struct source_frame *frame = frame_at(queue, queue->peeked);
        if (queue->is_live && !queue->has_first_time) {
            queue->first_time = frame->time;
            queue->has_first_time = true;
        }
        frame->time -= queue->first_time;
    }
}

enum source_status frame_queue_peek(struct frame_queue *queue, int ahead, nanos timeout,
                                    const struct source_frame **frame)
{
    assert(ahead >= 0 && ahead < FRAME_QUEUE_SIZE);

    nanos deadline = timeout > 0 ? clock_now() + min_nanos(timeout, NEVER) : 0;
    bool has_time = timeout > 0;

    pthread_mutex_lock(&queue->lock);
    while (queue->count <= ahead && queue->end_status == SOURCE_WAITING && has_time) {
        has_time = condition_wait(&queue->wake_consumer, &queue->lock, deadline);
    }
    enum source_status status = queue->end_status;
    if (queue->count > ahead) {
        mark_peeked(queue, ahead + 1);
        *frame = frame_at(queue, ahead);
        status = SOURCE_READY;
    }
    pthread_mutex_unlock(&queue->lock);
    return status;
}

bool frame_queue_is_stocked(struct frame_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    bool is_stocked = queue->count >= SOURCE_LOOKAHEAD;
    pthread_mutex_unlock(&queue->lock);
    return is_stocked;
}

void frame_queue_pop(struct frame_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    assert(queue->peeked > 0);
    const struct source_frame *frame = frame_at(queue, 0);
    queue->resume_time = frame->time + min_nanos(frame->duration, MAX_RESUME_DELAY);
    queue->head = (queue->head + 1) % FRAME_QUEUE_SIZE;
    queue->count--;
    queue->peeked--;
    bool needs_more = queue->count <= SOURCE_LOOKAHEAD && queue->end_status == SOURCE_WAITING;
    pthread_mutex_unlock(&queue->lock);
    if (needs_more) {
        pthread_cond_signal(&queue->wake_producer);
    }
}

void frame_queue_seek(struct frame_queue *queue, nanos position)
{
    pthread_mutex_lock(&queue->lock);
    queue->count = 0;
    queue->peeked = 0;
    queue->end_status = SOURCE_WAITING;
    queue->is_seeking = true;
    queue->seek = (struct seek_request){.position = position, .time = queue->resume_time};
    pthread_mutex_unlock(&queue->lock);
    pthread_cond_signal(&queue->wake_producer);
}

void frame_queue_close(struct frame_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    queue->is_closed = true;
    pthread_mutex_unlock(&queue->lock);
    pthread_cond_signal(&queue->wake_producer);
}
