#include "media/subtitles/cues.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    FIRST_CAPACITY = 64,
    MAX_CUES = 1 << 15,
};

struct cue {
    nanos start;
    nanos end;
    char *text;
};

struct cues {
    pthread_mutex_t lock;
    struct cue *list; /* by `start` */
    size_t count;
    size_t capacity;
    nanos delay;
};

struct cues *cues_create(void)
{
    struct cues *cues = calloc(1, sizeof *cues);
    if (cues != NULL) {
        pthread_mutex_init(&cues->lock, NULL);
    }
    return cues;
}

static void forget_earliest(struct cues *cues, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        free(cues->list[i].text);
    }
    cues->count -= count;
    memmove(cues->list, cues->list + count, cues->count * sizeof *cues->list);
}

static bool make_room(struct cues *cues)
{
    if (cues->count == MAX_CUES) {
        forget_earliest(cues, MAX_CUES / 2);
    }
    if (cues->count < cues->capacity) {
        return true;
    }
    size_t capacity = cues->capacity > 0 ? 2 * cues->capacity : FIRST_CAPACITY;
    struct cue *list = realloc(cues->list, capacity * sizeof *list);
    if (list != NULL) {
        cues->list = list;
        cues->capacity = capacity;
    }
    return list != NULL;
}

static bool insert(struct cues *cues, nanos start, nanos end, const char *text)
{
    size_t at = cues->count;
    while (at > 0 && cues->list[at - 1].start > start) {
        at--;
    }
    for (size_t i = at; i > 0 && cues->list[i - 1].start == start; i--) {
        if (strcmp(cues->list[i - 1].text, text) == 0) {
            return true;
        }
    }
    char *copy = strdup(text);
    if (copy == NULL) {
        return false;
    }
    memmove(cues->list + at + 1, cues->list + at, (cues->count++ - at) * sizeof *cues->list);
    cues->list[at] = (struct cue){start, end, copy};
    return true;
}

bool cues_add(struct cues *cues, nanos start, nanos end, const char *text)
{
    pthread_mutex_lock(&cues->lock);
    bool ok = make_room(cues) && insert(cues, start, end, text);
    pthread_mutex_unlock(&cues->lock);
    return ok;
}

void cues_shift(struct cues *cues, nanos delay)
{
    pthread_mutex_lock(&cues->lock);
    cues->delay += delay;
    pthread_mutex_unlock(&cues->lock);
}

nanos cues_end(struct cues *cues)
{
    nanos end = -NEVER;
    pthread_mutex_lock(&cues->lock);
    for (size_t i = 0; i < cues->count; i++) {
        end = max_nanos(end, cues->list[i].end + cues->delay);
    }
    pthread_mutex_unlock(&cues->lock);
    return end;
}

static void append_text(struct cue_view *view, const char *text)
{
    size_t length = strlen(view->text);
    snprintf(view->text + length, sizeof view->text - length, "%s%s", length > 0 ? "\n" : "", text);
}

static void note_change(struct cue_view *view, nanos position, nanos change)
{
    if (change <= position) {
        view->since = max_nanos(view->since, change);
    } else {
        view->until = min_nanos(view->until, change);
    }
}

void cues_view(struct cues *cues, nanos position, struct cue_view *view)
{
    view->since = -NEVER;
    view->until = NEVER;
    view->text[0] = '\0';
    pthread_mutex_lock(&cues->lock);
    for (size_t i = 0; i < cues->count && cues->list[i].start + cues->delay < view->until; i++) {
        nanos start = cues->list[i].start + cues->delay;
        nanos end = cues->list[i].end + cues->delay;
        note_change(view, position, start);
        note_change(view, position, end);
        if (start <= position && position < end) {
            append_text(view, cues->list[i].text);
        }
    }
    pthread_mutex_unlock(&cues->lock);
}

void cues_free(struct cues *cues)
{
    if (cues == NULL) {
        return;
    }
    for (size_t i = 0; i < cues->count; i++) {
        free(cues->list[i].text);
    }
    free(cues->list);
    pthread_mutex_destroy(&cues->lock);
    free(cues);
}
