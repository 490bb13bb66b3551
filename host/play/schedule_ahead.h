/* The schedule for a board with a clock. The link runs ahead of the panel, and the time by which it
 * does is a reserve that a difficult frame can draw on. */
#ifndef HOST_PLAY_SCHEDULE_AHEAD_H
#define HOST_PLAY_SCHEDULE_AHEAD_H

#include "host/play/schedule.h"

/* The board's queue, as it is now. */
struct queue_snapshot {
    nanos capacity; /* as time on the link */
    nanos decode_ahead;
    bool is_empty;
    nanos drawing_time; /* of the whole panel, on its bus */
    nanos bus_backlog;  /* how late the last frame will be drawn, unless it is decoded ahead */
};

/* The most by which a frame of this period is encoded before it is due. */
nanos ahead_lead(nanos period, const struct queue_snapshot *queue);

/* False if the picture has to be dropped. */
bool ahead_first_pass(const struct slot *slot, const struct link_snapshot *line,
                      const struct queue_snapshot *queue, struct frame_budget *budget);

/* Gives the slot to ask schedule_refinement() about. False if the link is needed for the frames
 * that follow. */
bool ahead_refinement_slot(const struct slot *slot, const struct link_snapshot *line,
                           struct slot *early);

/* The slot to ask schedule_spare_time() about, for one that has a next. */
struct slot ahead_spare_slot(const struct slot *slot, const struct queue_snapshot *queue);

#endif
