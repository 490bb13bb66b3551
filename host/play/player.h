/* Plays a feed on a display, by its timestamps. */
#ifndef HOST_PLAY_PLAYER_H
#define HOST_PLAY_PLAYER_H

#include "host/feed/feed.h"
#include "host/play/report.h"
#include "host/port/port.h"

struct progress {
    struct display *display;
    nanos now;
    nanos time;      /* the feed's time that the panel is showing now */
    bool is_running; /* `time` holds, and advances with the port's clock */
    int item;        /* these two are of the frame on the panel */
    nanos position;
    int64_t frames_shown;
    bool is_paused;
    bool is_finishing; /* the feed has ended, and the last picture is not exact yet */
};

/* What the user asks for. */
struct user_request {
    nanos seek; /* from the present position */
    int skip;   /* to the start of the item so many after the present one */
    bool toggles_pause;
    bool quits;  /* as if the feed had ended here */
    bool leaves; /* without waiting any longer for the last picture to be exact */
};

/* Called about thirty times a second of the port's clock. */
typedef struct user_request progress_callback(void *context, const struct progress *progress);

struct play_options {
    struct display_options display;
    nanos limit; /* when the feed is to end, if above 0: one that stalls is not waited for longer */
    bool ends_dark;
    bool is_thorough;    /* as in monitor_options */
    view_visitor *visit; /* these two may be NULL */
    progress_callback *on_progress;
    void *context;
};

/* Returns when the last frame is exact on the panel. The report is filled in as far as it got. */
bool play(struct port *port, struct feed *feed, const struct play_options *options,
          struct play_report *report, struct error *error);

#endif
