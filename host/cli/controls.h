/* The user's side of a playback: preview and status line out, keys and knob in. */
#ifndef HOST_CLI_CONTROLS_H
#define HOST_CLI_CONTROLS_H

#include "host/cli/settings.h"
#include "host/term/screen.h"

enum {
    STATUS_SIZE = 160
};

struct controls {
    const struct settings *settings;
    struct screen *screen;
    bool reads_keys;
    struct probe *probe; /* set these two before the playback, where there are any */
    const struct feed *playlist_feed;

    nanos leaves_at; /* on the wall clock, after a q; else NEVER */
    struct knob_report knob;
    bool knows_knob;
    bool has_failed; /* to print it, which ends the playback */
    struct error failure;

    bool has_bus_fault; /* as the user was last told */

    nanos drawn_at; /* on the wall clock */
    struct picture view;
    struct picture drawn_view;
    bool is_view_on_screen;

    /* Rates are measured between two moments of the port's clock. */
    nanos measured_at;
    int64_t frames_then;
    int64_t bytes_then;
    char rates[STATUS_SIZE];
};

void controls_start(struct controls *controls, const struct settings *settings);

struct user_request controls_poll(struct controls *controls, const struct progress *progress);

/* A news_listener, whose context is the controls. They may be zeroed, or have finished. */
void controls_tell(void *context, const struct error *line);

/* A presence_listener, whose context is the controls. */
void controls_tell_presence(void *context, enum presence presence);

/* Draws the last picture, and leaves the terminal as it was found. */
void controls_finish(struct controls *controls);

#endif
