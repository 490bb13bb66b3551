/* Keeps a speaker at the time of the picture. It plays a little faster or slower to make up a small
 * error, such as the drift of the speaker's clock, and jumps over a large one. It reads no clock.
 */
#ifndef HOST_SOUND_SYNC_H
#define HOST_SOUND_SYNC_H

#include "host/sound/speaker.h"

#define SYNC_PERIOD (10 * MILLISECOND)

/* Gives the sound from the feed's time `start`, which is in samples. */
typedef void sound_reader(void *context, int64_t start, struct sample *samples, int count);

/* Set the first three, and zero the rest. */
struct sync {
    struct speaker *speaker;
    sound_reader *read;
    void *context;
    bool is_playing;
    int64_t cursor; /* the feed's time of the next sample to be written */
    nanos error;    /* smoothed; above 0 if the sound is behind */
    int strikes;    /* steps in a row with a large error */
};

/* Call it about every SYNC_PERIOD, with the speaker's state and the feed's time that should be
 * heard at that moment. */
void sync_step(struct sync *sync, struct speaker_state state, nanos time);

/* Silences the speaker until the next step. */
void sync_stop(struct sync *sync);

#endif
