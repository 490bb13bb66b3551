#include <string.h>
#include <unistd.h>

#include "host/cli/commands.h"
#include "host/cli/controls.h"
#include "host/cli/summary.h"
#include "host/feed/playlist_feed.h"
#include "host/feed/subtitle_feed.h"
#include "host/link/panel_choice.h"
#include "host/sound/sound.h"
#include "media/record/recorder.h"

struct show {
    const struct settings *settings;
    struct controls controls;
    const struct feed *playlist_feed; /* NULL for text */
    struct recorder *recorder; /* opened at the first picture: a failed start costs no file */
    struct sound *sound;       /* NULL unless it is to be heard */
    bool is_quitting;
    struct play_report report;
};

static bool record(void *context, const struct outcome *outcome, const struct picture *view,
                   struct error *error)
{
    struct show *show = context;
    if (show->recorder == NULL) {
        show->recorder = recorder_open(show->settings->record, view->width, view->height, error);
    }
    return show->recorder != NULL &&
           recorder_add(show->recorder, view, outcome->time, outcome->duration, error);
}

static void lead_sound(struct show *show, const struct progress *progress, nanos told_at,
                       const struct user_request *request)
{
    show->is_quitting |= request->quits;
    bool breaks_off = request->toggles_pause || request->seek != 0 || request->skip != 0;
    if (progress->is_running && !breaks_off && !show->is_quitting) {
        sound_follow(show->sound, told_at - progress->time);
    } else {
        sound_stop(show->sound);
    }
    struct error warning;
    if (sound_take_warning(show->sound, &warning)) {
        controls_tell(&show->controls, &warning);
    }
}

static struct user_request on_progress(void *context, const struct progress *progress)
{
    struct show *show = context;
    nanos told_at = clock_now(); /* drawing the preview takes time */
    struct user_request request = controls_poll(&show->controls, progress);
    if (show->sound != NULL) {
        lead_sound(show, progress, told_at, &request);
    }
    return request;
}

static bool play_connected(struct show *show, struct feed *feed, struct error *error)
{
    const struct settings *settings = show->settings;
    struct connection_options link = settings->connection;
    link.reconnects = settings->reconnects ? controls_tell_presence : NULL;
    link.context = &show->controls;
    link.is_fast &= !feed->is_live;
    struct play_options options = settings->play;
    options.display.waits_for_ever = settings->reconnects;
    options.limit = settings->source.duration;
    options.visit = settings->record != NULL ? record : NULL;
    options.on_progress = on_progress;
    options.context = show;

    struct connection connection;
    controls_start(&show->controls, settings);
    if (!connection_open(&connection, &link, error)) {
        controls_finish(&show->controls);
        return false;
    }
    show->controls.probe = connection.port->probe;
    show->controls.playlist_feed = show->playlist_feed;
    bool ok = play(connection.port, feed, &options, &show->report, error);
    controls_finish(&show->controls);
    if (ok && show->controls.has_failed) {
        *error = show->controls.failure;
        ok = false;
    }
    return connection_close(&connection, error) && ok;
}

/* What was played before a failure or a Ctrl-C is still recorded and reported. */
static bool play_and_report(struct show *show, struct feed *feed, struct error *error)
{
    const struct settings *settings = show->settings;
    bool ok = play_connected(show, feed, error);

    struct error lesser;
    if (show->recorder != NULL) {
        ok = recorder_close(show->recorder, ok ? error : &lesser) && ok;
    }
    if (settings->stats != NULL && show->report.codec != NULL) {
        ok = summary_write(settings, &show->report, ok ? error : &lesser) && ok;
    }
    bool has_ended_well = ok || is_cancelled(settings->source.cancel);
    if (has_ended_well && !settings->is_quiet && show->report.score.frames_in > 0) {
        summary_print(&show->report);
    }
    if (has_ended_well && show->report.link.forgets_panel) {
        fprintf(stderr, "%s: " PANEL_IS_NOT_STORED "\n", oledstream_command.name);
    }
    return ok;
}

/* `feed` is NULL if memory ran out. */
static bool play_and_close(struct show *show, struct feed *feed, struct error *error)
{
    if (feed == NULL) {
        return fail_no_memory(error);
    }
    bool ok = play_and_report(show, feed, error);
    feed->ops->close(feed);
    return ok;
}

static struct text_style text_style_of(struct show *show)
{
    struct text_style style = show->settings->text_style;
    style.tell = controls_tell;
    style.context = &show->controls;
    return style;
}

static bool make_playlist(struct playlist *playlist, const struct settings *settings,
                          struct error *error)
{
    struct source_options input = settings->source;
    for (int i = 0; i < settings->input_count; i++) {
        input.path = settings->inputs[i];
        if (!playlist_add(playlist, &input, error)) {
            return false;
        }
    }
    if (settings->shuffles) {
        playlist_shuffle(playlist, (uint64_t)clock_now());
    }
    return true;
}

static bool play_playlist(struct show *show, const struct playlist *playlist, struct error *error)
{
    const struct settings *settings = show->settings;
    struct playlist_options options = {
        .source = settings->source,
        .still_time = settings->still_time,
        .soundtrack = show->sound != NULL ? sound_soundtrack(show->sound) : NULL,
        .tell = controls_tell,
        .context = &show->controls};
    struct feed *feed = playlist_feed_open(playlist, &options, error);
    if (feed == NULL) {
        return false;
    }
    show->playlist_feed = feed;
    struct text_style style = text_style_of(show);
    bool ok = settings_check_open_input(settings, playlist, error) &&
              play_and_close(show, subtitle_feed_create(feed, &style), error);
    int failures = playlist_feed_failures(feed);
    feed->ops->close(feed);
    return ok && (failures == 0 ||
                  fail(error, "%d of the %d items could not be played", failures, playlist->count));
}

static bool start_sound(struct show *show, struct error *error)
{
    const struct settings *settings = show->settings;
    if (!settings->source.sound.is_wanted) {
        return true;
    }
    if (settings->connection.is_fast) {
        struct error warning;
        fail(&warning, "no sound device can follow --fast; leave that out to hear the audio");
        controls_tell(&show->controls, &warning);
        return true;
    }
    show->sound = sound_start(settings->source.sound.delay, error);
    return show->sound != NULL;
}

static bool play_inputs(struct show *show, struct error *error)
{
    struct playlist playlist = {0};
    bool ok = start_sound(show, error) && make_playlist(&playlist, show->settings, error) &&
              play_playlist(show, &playlist, error);
    playlist_free(&playlist);
    struct error warning;
    if (show->sound != NULL && sound_finish(show->sound, &warning)) {
        controls_tell(&show->controls, &warning);
    }
    return ok;
}

bool run_show(const struct settings *settings, struct error *error)
{
    struct show show = {.settings = settings};
    if (settings->mode == MODE_PLAY) {
        return play_inputs(&show, error);
    }
    if (settings->mode == MODE_IDENTIFY) {
        return play_and_close(&show, numbers_feed_create(WALL_MAX_PANELS), error);
    }
    const char *text = strcmp(settings->text, "-") == 0 ? NULL : settings->text;
    struct feed *feed = text_feed_create(text, STDIN_FILENO);
    if (feed != NULL) {
        struct text_style style = text_style_of(&show);
        text_feed_set_style(feed, &style);
        text_feed_set_shaping(feed, &settings->source.shaping);
    }
    return play_and_close(&show, feed, error);
}
