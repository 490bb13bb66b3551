#include "host/sound/sync.h"

#include <math.h>
#include <stdlib.h>

#define LARGE_ERROR (20 * MILLISECOND)
#define GROSS_ERROR (150 * MILLISECOND)

#define CATCH_UP_SECONDS 2.0   /* in which the speed would remove the present error */
#define MAX_SPEED_CHANGE 0.003 /* five cents of pitch, which is hardly heard */

enum {
    MAX_STRIKES = 10, /* so that a jitter in the measuring causes no jump */
    SMOOTHING_STEPS = 40,
};

void sync_stop(struct sync *sync)
{
    if (sync->is_playing) {
        sync->speaker->ops->flush(sync->speaker);
    }
    sync->is_playing = false;
}

static void jump(struct sync *sync, nanos time)
{
    sync_stop(sync);
    sync->is_playing = true;
    sync->cursor = samples_in(time);
    sync->error = 0;
    sync->strikes = 0;
}

static void steer(struct sync *sync, nanos error)
{
    sync->error += (error - sync->error) / SMOOTHING_STEPS;
    double change = to_seconds(sync->error) / CATCH_UP_SECONDS;
    sync->speaker->ops->set_speed(sync->speaker,
                                  1 + fmax(-MAX_SPEED_CHANGE, fmin(change, MAX_SPEED_CHANGE)));
}

static void fill(struct sync *sync, int queued)
{
    for (; queued <= (SPEAKER_BLOCKS - 1) * BLOCK_SAMPLES; queued += BLOCK_SAMPLES) {
        struct sample block[BLOCK_SAMPLES];
        sync->read(sync->context, sync->cursor, block, BLOCK_SAMPLES);
        sync->speaker->ops->write(sync->speaker, block);
        sync->cursor += BLOCK_SAMPLES;
    }
}

void sync_step(struct sync *sync, struct speaker_state state, nanos time)
{
    nanos due = time + state.latency; /* of the next sample that the speaker takes */
    nanos error = due - time_of_samples(sync->cursor - state.queued);
    sync->strikes = llabs(error) > LARGE_ERROR ? sync->strikes + 1 : 0;
    if (!sync->is_playing || state.queued == 0 || sync->strikes > MAX_STRIKES ||
        llabs(error) > GROSS_ERROR) {
        jump(sync, due);
        state.queued = 0;
        error = 0;
    }
    steer(sync, error);
    fill(sync, state.queued);
}
