#include "host/feed/item_opener.h"

#include <stdlib.h>
#include <string.h>

#include "base/condition.h"
#include "media/track.h"

void item_opener_init(struct item_opener *opener)
{
    pthread_mutex_init(&opener->lock, NULL);
    condition_init(&opener->changed);
}

void item_open_now(struct item *item)
{
    item->source = source_open(&item->options, &item->error);
    item->is_settled = true;
}

static void open_and_start(const struct item_opener *opener, struct item *item)
{
    item->options.cancel = &item->is_released;
    struct source *source = source_open(&item->options, &item->error);
    if (source == NULL || !source_start(source, opener->width, opener->height, &item->error)) {
        source_close(source);
        return;
    }
    if (item->position > 0) {
        source_seek(source, item->position);
    }
    item->source = source;
}

static void destroy(struct item *item)
{
    source_close(item->source);
    track_release(item->options.sound.track);
    free(item);
}

static void push(struct item **list, struct item *item)
{
    while (*list != NULL) {
        list = &(*list)->next;
    }
    item->next = NULL;
    *list = item;
}

/* Closing comes first, because it frees memory. */
static void do_one_job(struct item_opener *opener)
{
    struct item **list = opener->to_close != NULL ? &opener->to_close : &opener->to_open;
    struct item *item = *list;
    *list = item->next;
    bool is_wanted = !is_cancelled(&item->is_released);
    pthread_mutex_unlock(&opener->lock);
    if (is_wanted) {
        open_and_start(opener, item);
    } else {
        destroy(item);
    }
    pthread_mutex_lock(&opener->lock);
    if (is_wanted && is_cancelled(&item->is_released)) {
        push(&opener->to_close, item);
    } else if (is_wanted) {
        item->is_settled = true;
        pthread_cond_broadcast(&opener->changed);
    }
}

static void *run_thread(void *opaque)
{
    struct item_opener *opener = opaque;
    pthread_mutex_lock(&opener->lock);
    for (;;) {
        if (opener->to_close != NULL || opener->to_open != NULL) {
            do_one_job(opener);
        } else if (opener->is_closing) {
            break;
        } else {
            pthread_cond_wait(&opener->changed, &opener->lock);
        }
    }
    pthread_mutex_unlock(&opener->lock);
    return NULL;
}

void item_opener_submit(struct item_opener *opener, struct item *item)
{
    int code = opener->has_thread ? 0 : pthread_create(&opener->thread, NULL, run_thread, opener);
    if (code != 0) {
        fail(&item->error, "cannot start a thread: %s; close other programs", strerror(code));
        item->is_settled = true;
        return;
    }
    opener->has_thread = true;
    pthread_mutex_lock(&opener->lock);
    push(&opener->to_open, item);
    pthread_cond_broadcast(&opener->changed);
    pthread_mutex_unlock(&opener->lock);
}

bool item_opener_await(struct item_opener *opener, const struct item *item, nanos deadline)
{
    if (item->is_settled) {
        return true;
    }
    pthread_mutex_lock(&opener->lock);
    for (bool has_time = true; has_time && !item->is_settled;) {
        has_time = condition_wait(&opener->changed, &opener->lock, deadline);
    }
    pthread_mutex_unlock(&opener->lock);
    return item->is_settled;
}

void item_opener_release(struct item_opener *opener, struct item *item)
{
    if (!opener->has_thread) {
        destroy(item);
        return;
    }
    pthread_mutex_lock(&opener->lock);
    item->is_released = true;
    if (item->is_settled) {
        push(&opener->to_close, item);
        pthread_cond_broadcast(&opener->changed);
    }
    pthread_mutex_unlock(&opener->lock);
}

void item_opener_finish(struct item_opener *opener)
{
    if (opener->has_thread) {
        pthread_mutex_lock(&opener->lock);
        opener->is_closing = true;
        pthread_cond_broadcast(&opener->changed);
        pthread_mutex_unlock(&opener->lock);
        pthread_join(opener->thread, NULL);
    }
    pthread_cond_destroy(&opener->changed);
    pthread_mutex_destroy(&opener->lock);
}
