/* The frame rate, the quality and the use of the link over the last moments, for the page. */
#ifndef HOST_WEB_METER_H
#define HOST_WEB_METER_H

#include "host/play/player.h"

enum {
    METER_MARKS = 8
};

struct meter_totals {
    nanos at;
    nanos wall_at; /* a simulated board's clock runs slow on a PC that cannot keep up */
    int64_t frames_shown;
    int64_t wire_bytes;
    int64_t frames_scored;
    double error_sum;
};

/* Starts zeroed. */
struct meter {
    struct meter_totals totals;
    int64_t mark_count;
    struct meter_totals marks[METER_MARKS];
};

/* Takes what the panel model showed for a frame. Without any, the encoder's own figure is given. */
void meter_score(struct meter *meter, const struct picture *source, const struct picture *view);

/* Sends the figures when they are due. */
void meter_update(struct meter *meter, const struct progress *progress);

#endif
