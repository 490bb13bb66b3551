/* A sound device, which plays blocks of samples in turn by a clock of its own. */
#ifndef HOST_SOUND_SPEAKER_H
#define HOST_SOUND_SPEAKER_H

#include "base/error.h"
#include "media/track.h"

enum {
    BLOCK_SAMPLES = SOUND_RATE / 100,
    SPEAKER_BLOCKS = 20, /* it can hold so many */
};

struct speaker_state {
    int queued;    /* samples that it has yet to take; 0 if it has run dry */
    nanos latency; /* from taking a sample until that is heard */
    bool is_lost;
};

struct speaker;

struct speaker_ops {
    struct speaker_state (*state)(struct speaker *speaker);

    /* Queues BLOCK_SAMPLES, and plays if it was not playing. */
    void (*write)(struct speaker *speaker, const struct sample *block);

    /* Discards what is queued. */
    void (*flush)(struct speaker *speaker);

    /* 1 is SOUND_RATE by its own clock. */
    void (*set_speed)(struct speaker *speaker, double speed);

    void (*close)(struct speaker *speaker);
};

struct speaker {
    const struct speaker_ops *ops;
};

/* Sets the environment for speaker_open(), so call it before the program has threads. */
void speaker_prepare(void);

/* Loads OpenAL Soft, and opens the default device of PipeWire, PulseAudio or ALSA. That can take
 * long if a server hangs. There can be one at a time. */
struct speaker *speaker_open(struct error *error);

#endif
