#include "tests/support/trial.h"

#include <stdlib.h>

#include "media/metrics/metrics.h"
#include "tests/support/unit.h"

static bool note_frame(void *context, const struct outcome *outcome, const struct picture *view,
                       struct error *error)
{
    (void)error;
    struct trial *trial = context;
    if (trial->frame_count < TRIAL_MAX_FRAMES) {
        trial->frames[trial->frame_count++] = (struct trial_frame){
            .was_shown = outcome->was_shown,
            .is_exact = outcome->is_exact,
            .lateness = outcome->lateness,
            .over_at = sim_now(trial->connection.sim),
            .mse = outcome->source != NULL ? compare_mse(outcome->source, view) : 0,
        };
    }
    return true;
}

struct trial *trial_open_with(struct connection_options options, const char *faults)
{
    struct trial *trial = calloc(1, sizeof *trial);
    if (trial == NULL) {
        fail_msg("no memory for a trial");
    }
    options.is_fast = true;
    if ((faults != NULL && !faults_parse(faults, &options.sim.faults, &trial->error)) ||
        !connection_open(&trial->connection, &options, &trial->error)) {
        fail_msg("%s", trial->error.text);
    }
    trial->options = (struct play_options){.display = display_default_options(),
                                           .is_thorough = true,
                                           .visit = note_frame,
                                           .context = trial};
    assert_true(display_choose_panel(&trial->options.display, options.sim.panel,
                                     options.sim.wall_columns, options.sim.wall_rows,
                                     &trial->error));
    trial->options.display.waits_for_ever = options.reconnects != NULL;
    const struct model *model = trial_model(trial);
    assert_true(picture_alloc(&trial->view, model->width, model->height));
    return trial;
}

struct trial *trial_open(const char *port, const char *panel, const char *faults)
{
    return trial_open_with((struct connection_options){.port = port, .sim.panel = panel}, faults);
}

bool trial_try_feed(struct trial *trial, struct feed *feed)
{
    if (feed == NULL) {
        fail_msg("no memory for a feed");
    }
    trial->frame_count = 0;
    bool ok = play(trial->connection.port, feed, &trial->options, &trial->report, &trial->error);
    feed->ops->close(feed);
    if (!faults_hit_panel(sim_faults(trial->connection.sim))) {
        assert_int_equal(trial->report.score.wrong_passes, 0);
    }
    return ok;
}

bool trial_try(struct trial *trial, const struct clip *clip)
{
    struct feed *feed = frames_feed_create(clip->frames, clip->count);
    assert_non_null(feed);
    feed->is_stored = !trial->is_piped;
    return trial_try_feed(trial, feed);
}

void trial_play(struct trial *trial, const struct clip *clip)
{
    if (!trial_try(trial, clip)) {
        fail_msg("%s", trial->error.text);
    }
}

struct clip trial_make_clip(struct trial *trial, enum clip_kind kind, nanos length)
{
    size_t count = (size_t)max_nanos(length * CLIP_FPS / SECOND, 1);
    return clip_make(kind, trial->view.width, trial->view.height, count);
}

void trial_play_made(struct trial *trial, enum clip_kind kind, nanos length)
{
    struct clip clip = trial_make_clip(trial, kind, length);
    trial_play(trial, &clip);
    clip_free(&clip);
}

void trial_wait(struct trial *trial, nanos time)
{
    struct sim *sim = trial->connection.sim;
    nanos until = sim_now(sim) + time;
    while (sim_now(sim) < until) {
        assert_true(sim_advance(sim, until));
    }
}

struct model *trial_model(struct trial *trial)
{
    return sim_model(trial->connection.sim);
}

const struct picture *trial_view(struct trial *trial)
{
    struct model *model = trial_model(trial);
    model->ops->view(model, &trial->view);
    return &trial->view;
}

void trial_close(struct trial *trial)
{
    const struct model *model = trial_model(trial);
    assert_true(model->ops->is_at_rest(model));
    if (!connection_close(&trial->connection, &trial->error)) {
        fail_msg("%s", trial->error.text);
    }
    picture_free(&trial->view);
    free(trial);
}
