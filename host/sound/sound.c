#include "host/sound/sound.h"

#include <stdlib.h>
#include <string.h>

#include "base/condition.h"
#include "host/sound/sync.h"

#define MAX_SILENT_PLAYER (250 * MILLISECOND)
#define REOPEN_EVERY      SECOND
#define MAX_DEVICE_WAIT   (3 * SECOND)

struct sound {
    nanos delay;
    pthread_t thread;
    struct soundtrack soundtrack;

    /* These belong to the thread. */
    struct sync sync;
    nanos reopens_at; /* NEVER unless a device has been lost */

    /* These are shared, under the lock. */
    pthread_mutex_t lock;
    pthread_cond_t changed;
    nanos origin;      /* when the panel would have shown time 0 */
    nanos followed_at; /* 0 while it is stopped */
    bool must_stop;    /* even if it has been started again meanwhile */
    bool has_warning;
    struct error warning;
    bool is_ending;
    bool has_ended;
};

static void warn(struct sound *sound, const struct error *warning)
{
    pthread_mutex_lock(&sound->lock);
    sound->warning = *warning;
    sound->has_warning = true;
    pthread_mutex_unlock(&sound->lock);
}

static void read_soundtrack(void *soundtrack, int64_t start, struct sample *samples, int count)
{
    soundtrack_read(soundtrack, start, samples, count);
}

static bool open_speaker(struct sound *sound, struct error *error)
{
    sound->sync = (struct sync){
        .speaker = speaker_open(error), .read = read_soundtrack, .context = &sound->soundtrack};
    return sound->sync.speaker != NULL;
}

static void close_speaker(struct sound *sound)
{
    if (sound->sync.speaker != NULL) {
        sound->sync.speaker->ops->close(sound->sync.speaker);
    }
    sound->sync = (struct sync){0};
}

/* `origin` is NEVER while the picture stands still. */
static void play(struct sound *sound, nanos origin)
{
    struct speaker *speaker = sound->sync.speaker;
    struct speaker_state state = speaker->ops->state(speaker);
    if (state.is_lost) {
        struct error warning;
        fail(&warning, "the sound device has gone; playing without sound until it is back");
        warn(sound, &warning);
        close_speaker(sound);
        sound->reopens_at = clock_now();
    } else if (origin == NEVER) {
        sync_stop(&sound->sync);
    } else {
        sync_step(&sound->sync, state, clock_now() - origin);
    }
}

static void do_without_speaker(struct sound *sound, nanos origin)
{
    if (origin != NEVER) {
        soundtrack_pass(&sound->soundtrack, samples_in(clock_now() - origin));
    }
    if (clock_now() >= sound->reopens_at) {
        struct error ignored;
        open_speaker(sound, &ignored);
        sound->reopens_at = clock_now() + REOPEN_EVERY;
    }
}

static void *run_thread(void *opaque)
{
    struct sound *sound = opaque;
    struct error warning;
    if (!open_speaker(sound, &warning)) {
        warn(sound, &warning);
    }
    pthread_mutex_lock(&sound->lock);
    while (!sound->is_ending) {
        bool runs = !sound->must_stop && clock_now() < sound->followed_at + MAX_SILENT_PLAYER;
        nanos origin = runs ? sound->origin + sound->delay : NEVER;
        sound->must_stop = false;
        pthread_mutex_unlock(&sound->lock);
        if (sound->sync.speaker != NULL) {
            play(sound, origin);
        } else {
            do_without_speaker(sound, origin);
        }
        pthread_mutex_lock(&sound->lock);
        if (!sound->must_stop) {
            condition_wait(&sound->changed, &sound->lock, clock_now() + SYNC_PERIOD);
        }
    }
    pthread_mutex_unlock(&sound->lock);
    close_speaker(sound);

    pthread_mutex_lock(&sound->lock);
    sound->has_ended = true;
    pthread_cond_broadcast(&sound->changed);
    pthread_mutex_unlock(&sound->lock);
    return NULL;
}

static void destroy(struct sound *sound)
{
    soundtrack_free(&sound->soundtrack);
    pthread_cond_destroy(&sound->changed);
    pthread_mutex_destroy(&sound->lock);
    free(sound);
}

struct sound *sound_start(nanos delay, struct error *error)
{
    struct sound *sound = calloc(1, sizeof *sound);
    if (sound == NULL) {
        fail_no_memory(error);
        return NULL;
    }
    sound->delay = delay;
    sound->reopens_at = NEVER;
    soundtrack_init(&sound->soundtrack);
    pthread_mutex_init(&sound->lock, NULL);
    condition_init(&sound->changed);
    speaker_prepare();
    int code = pthread_create(&sound->thread, NULL, run_thread, sound);
    if (code != 0) {
        fail(error, "cannot start a thread: %s; close other programs", strerror(code));
        destroy(sound);
        return NULL;
    }
    return sound;
}

struct soundtrack *sound_soundtrack(struct sound *sound)
{
    return &sound->soundtrack;
}

void sound_follow(struct sound *sound, nanos origin)
{
    pthread_mutex_lock(&sound->lock);
    if (sound->followed_at == 0) {
        pthread_cond_broadcast(&sound->changed);
    }
    sound->followed_at = clock_now();
    sound->origin = origin;
    pthread_mutex_unlock(&sound->lock);
}

void sound_stop(struct sound *sound)
{
    pthread_mutex_lock(&sound->lock);
    if (sound->followed_at != 0) {
        sound->followed_at = 0;
        sound->must_stop = true;
        pthread_cond_broadcast(&sound->changed);
    }
    pthread_mutex_unlock(&sound->lock);
}

bool sound_take_warning(struct sound *sound, struct error *warning)
{
    pthread_mutex_lock(&sound->lock);
    bool has_warning = sound->has_warning;
    if (has_warning) {
        *warning = sound->warning;
    }
    sound->has_warning = false;
    pthread_mutex_unlock(&sound->lock);
    return has_warning;
}

bool sound_finish(struct sound *sound, struct error *warning)
{
    nanos deadline = clock_now() + MAX_DEVICE_WAIT;
    pthread_mutex_lock(&sound->lock);
    sound->is_ending = true;
    pthread_cond_broadcast(&sound->changed);
    while (!sound->has_ended && condition_wait(&sound->changed, &sound->lock, deadline)) {
    }
    bool has_ended = sound->has_ended;
    pthread_mutex_unlock(&sound->lock);
    if (!has_ended) {
        /* The thread is stuck in the sound library, and may yet use `sound`. */
        pthread_detach(sound->thread);
        fail(warning, "the sound device does not answer; check the sound server");
        return true;
    }
    pthread_join(sound->thread, NULL);
    bool has_warning = sound_take_warning(sound, warning);
    destroy(sound);
    return has_warning;
}
