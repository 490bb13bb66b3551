/* Decides when a picture gets a pass of the encoder, and how long that pass may take. A slow link
 * costs detail, never time. */
#ifndef HOST_PLAY_SCHEDULE_H
#define HOST_PLAY_SCHEDULE_H

#include "host/encode/encoder.h"

/* The current picture. */
struct slot {
    nanos due;
    nanos next_due; /* when the next is expected; NEVER if there is none */
    int repeats;    /* how many frames in a row have brought this same picture */
};

/* The link, as it is now. */
struct link_snapshot {
    nanos now;
    nanos free_at;
    double byte_time;
};

/* As in frame_budget, for a first pass. */
nanos schedule_hold(const struct slot *slot);

/* False if the picture has to be dropped. */
bool schedule_first_pass(const struct slot *slot, const struct link_snapshot *line,
                         bool is_lossless, struct frame_budget *budget);

/* From when a picture that is not exact yet may have another pass; NEVER if the next is too near.
 */
nanos schedule_refinement_at(const struct slot *slot, const struct link_snapshot *line);

struct frame_budget schedule_refinement(const struct slot *slot, const struct link_snapshot *line);

/* How much can be queued now without holding up a frame; 0 if nothing. */
nanos schedule_spare_time(const struct slot *slot, const struct link_snapshot *line);

#endif
