#include "host/sound/soundtrack.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_WANDER = SOUND_RATE / 200 /* of the frames from their segment, as by rounding */
};

void soundtrack_init(struct soundtrack *soundtrack)
{
    soundtrack->count = 0;
    pthread_mutex_init(&soundtrack->lock, NULL);
}

static void drop_oldest(struct soundtrack *soundtrack)
{
    track_release(soundtrack->segments[0].track);
    soundtrack->count--;
    memmove(soundtrack->segments, soundtrack->segments + 1,
            (size_t)soundtrack->count * sizeof *soundtrack->segments);
}

void soundtrack_clear(struct soundtrack *soundtrack)
{
    pthread_mutex_lock(&soundtrack->lock);
    while (soundtrack->count > 0) {
        drop_oldest(soundtrack);
    }
    pthread_mutex_unlock(&soundtrack->lock);
}

void soundtrack_free(struct soundtrack *soundtrack)
{
    soundtrack_clear(soundtrack);
    pthread_mutex_destroy(&soundtrack->lock);
}

static bool continues(const struct segment *last, const struct segment *next)
{
    return last->track == next->track &&
           (next->track == NULL || llabs(last->offset - next->offset) <= MAX_WANDER);
}

void soundtrack_add(struct soundtrack *soundtrack, nanos time, struct track *track, nanos position)
{
    struct segment segment = {samples_in(time), samples_in(position - time), track};
    pthread_mutex_lock(&soundtrack->lock);
    if (soundtrack->count == 0 ||
        !continues(&soundtrack->segments[soundtrack->count - 1], &segment)) {
        if (soundtrack->count == SOUNDTRACK_SEGMENTS) {
            drop_oldest(soundtrack);
        }
        track_hold(track);
        soundtrack->segments[soundtrack->count++] = segment;
    }
    pthread_mutex_unlock(&soundtrack->lock);
}

static int64_t end_of(const struct soundtrack *soundtrack, int index)
{
    return index + 1 < soundtrack->count ? soundtrack->segments[index + 1].start : INT64_MAX;
}

/* With `samples` NULL, it only passes. */
static void visit(struct soundtrack *soundtrack, int64_t start, struct sample *samples, int count)
{
    pthread_mutex_lock(&soundtrack->lock);
    while (end_of(soundtrack, 0) < start - samples_in(TRACK_HISTORY)) {
        drop_oldest(soundtrack);
    }
    for (int i = 0; i < soundtrack->count; i++) {
        const struct segment *segment = &soundtrack->segments[i];
        int64_t from = segment->start > start ? segment->start : start;
        int64_t to = end_of(soundtrack, i) < start + count ? end_of(soundtrack, i) : start + count;
        if (segment->track == NULL || from >= to) {
            continue;
        }
        if (samples != NULL) {
            track_read(segment->track, from + segment->offset, samples + (from - start),
                       (int)(to - from));
        } else {
            track_pass(segment->track, from + segment->offset);
        }
    }
    pthread_mutex_unlock(&soundtrack->lock);
}

void soundtrack_read(struct soundtrack *soundtrack, int64_t start, struct sample *samples,
                     int count)
{
    memset(samples, 0, (size_t)count * sizeof *samples);
    visit(soundtrack, start, samples, count);
}

void soundtrack_pass(struct soundtrack *soundtrack, int64_t start)
{
    visit(soundtrack, start, NULL, 1);
}
