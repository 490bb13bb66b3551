/* The figures of one playback. */
#ifndef HOST_PLAY_REPORT_H
#define HOST_PLAY_REPORT_H

#include "host/play/monitor.h"

struct play_report {
    struct board_info board;
    const char *codec; /* NULL if no board was reached, and then nothing else is set */
    struct score score;
    struct link_stats link;
    struct display_stats display;
    nanos first_picture_at; /* from the opening of the port */
    nanos start_up;         /* by which all the frames' times were put off */
    nanos head_start;       /* the same if the board has a clock, and so shows nothing yet; or 0 */
    nanos duration;         /* from the first frame's start until the last is over, and exact */
    nanos clip_time;        /* the same without the start-up and the last picture's refinement */
    nanos stalled;          /* for which the clip stood still in outages, or waited for its input */
    int64_t play_bytes;     /* sent in the duration */
    struct probe_stats sim; /* likewise */
};

/* What `time` is of the duration, at most 1. */
double play_share(const struct play_report *report, nanos time);

/* Frames shown in each second of `time`. */
double play_fps(const struct play_report *report, nanos time);

/* Without those that repaint the panel. */
double play_bytes_per_frame(const struct play_report *report);
double play_wire_use(const struct play_report *report);

#endif
