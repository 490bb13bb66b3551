/* The playback monitor, which measures PSNR, lateness and dropped frames. On a simulated board it
 * judges by what the panel model shows; on a real one, by the board's replies. */
#ifndef HOST_PLAY_MONITOR_H
#define HOST_PLAY_MONITOR_H

#include "host/play/display.h"
#include "host/play/frame_tracker.h"
#include "host/port/probe.h"

/* Gets what the panel model showed for each source frame. False ends the playback. */
typedef bool view_visitor(void *context, const struct outcome *outcome, const struct picture *view,
                          struct error *error);

struct monitor_options {
    struct probe *probe; /* or NULL, and then the rest is unused */
    bool is_upright;  /* the model's view lies as the source does, so that they can be compared */
    bool is_thorough; /* measure SSIM too, and check each pass against the encoder's picture */
    view_visitor *visit;
    void *context;
};

struct score {
    int64_t frames_in;
    int64_t frames_shown;
    int64_t frames_skipped; /* never encoded, because their time had passed */
    int64_t frames_exact;
    nanos late_median;
    nanos late_p99;
    nanos late_worst;
    nanos beat; /* these two as in judder.h */
    double on_beat;
    nanos last_done_at;
    bool has_quality;
    double psnr; /* from the mean squared error over all frames */
    double ssim;
    int64_t wrong_passes; /* after which the panel was not what the encoder believed */
};

struct monitor;

struct monitor *monitor_start(struct display *display, const struct monitor_options *options,
                              struct error *error);

/* Call it for each source frame, whether or not it is then submitted to the display. */
void monitor_frame(struct monitor *monitor, const struct picture *picture, nanos time,
                   nanos duration, nanos due);

/* Of the frames that were given to monitor_frame(), the latest is not going to be submitted. */
void monitor_skip(struct monitor *monitor);

/* The feed has left out so many frames. */
void monitor_missing(struct monitor *monitor, int count);

/* A frame was this late, and the clip has been put off by as much. */
void monitor_stall(struct monitor *monitor, nanos lateness);

/* Call it after each display_submit(). */
void monitor_submitted(struct monitor *monitor);

/* Call it after each display_run(). False if the visitor has failed, or memory ran out. */
bool monitor_update(struct monitor *monitor, struct error *error);

/* Whether the panel model has yet to show a pass: a reply can overtake the board's bus queue. */
bool monitor_is_behind(const struct monitor *monitor);

/* Frames that have been shown so far. */
int64_t monitor_shown(const struct monitor *monitor);

/* A running mean over the latest frames. */
nanos monitor_usual_lateness(const struct monitor *monitor);

/* Reports the frames that are left, and frees it. False as monitor_update() would be. */
bool monitor_finish(struct monitor *monitor, struct score *score, struct error *error);

#endif
