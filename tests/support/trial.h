/* Plays clips on a simulated board, on the virtual clock, and notes what the panel model showed.
 *
 *     struct trial *trial = trial_open("sim:uno", "ssd1306", "flip=1e-5");
 *     trial->options.display.baud = 115200;
 *     trial_play_made(trial, CLIP_CARTOON, 2 * SECOND);
 *     assert_int_equal(trial->report.score.frames_shown, 60);
 *     trial_close(trial);
 */
#ifndef TESTS_SUPPORT_TRIAL_H
#define TESTS_SUPPORT_TRIAL_H

#include "host/connect/options.h"
#include "host/play/player.h"
#include "tests/support/clip.h"

enum {
    TRIAL_MAX_FRAMES = 2048
};

struct trial_frame {
    bool was_shown;
    bool is_exact;
    nanos lateness;
    nanos over_at; /* when the last pass for it was done, on the board's clock */
    double mse;    /* of the model's view against the source; 0 if they cannot be compared */
};

struct trial {
    struct play_options options; /* change them before playing; `on_progress` gets the trial */
    void *context;               /* the test's own */
    bool is_piped; /* clips come as from a pipe, so the board draws frames as they arrive */
    struct connection connection;

    /* Of the latest playback. */
    struct play_report report;
    struct error error;
    size_t frame_count;
    struct trial_frame frames[TRIAL_MAX_FRAMES];

    struct picture view;
};

/* The last two are as --panel and --faults take them, or NULL. */
struct trial *trial_open(const char *port, const char *panel, const char *faults);

/* For walls, knobs and --reconnect. `faults` is added to the options' own. */
struct trial *trial_open_with(struct connection_options options, const char *faults);

/* False, with `error` set, if the playback failed. Either way the test fails if the panel ever
 * differed from the encoder's picture with no fault to blame. The feed is closed. */
bool trial_try_feed(struct trial *trial, struct feed *feed);
bool trial_try(struct trial *trial, const struct clip *clip);

/* The test also fails if the playback does. */
void trial_play(struct trial *trial, const struct clip *clip);

/* Likewise, with a clip of the model's size. */
void trial_play_made(struct trial *trial, enum clip_kind kind, nanos length);

struct clip trial_make_clip(struct trial *trial, enum clip_kind kind, nanos length);

/* Lets the board run with no host. */
void trial_wait(struct trial *trial, nanos time);

struct model *trial_model(struct trial *trial);

/* What the model shows now; valid until the next call. */
const struct picture *trial_view(struct trial *trial);

/* The test fails if the model has complained, or is left in mid-command. */
void trial_close(struct trial *trial);

#endif
