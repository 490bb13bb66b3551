/* A motion-compensated temporal filter. Other frames are predicted from this one, so where they
 * differ from it by less than the coding error, coding their mean gives the least error over all of
 * them. */
#ifndef HOST_ENCODE_MOTION_TEMPORAL_FILTER_H
#define HOST_ENCODE_MOTION_TEMPORAL_FILTER_H

#include "host/encode/motion/schedule.h"
#include "host/encode/motion/target.h"

/* Moves the frame's target towards its neighbours. `coding_mse` is the luma error that those will
 * be left with. */
void temporal_filter(struct lookahead *lookahead, const struct planned_frame *frame,
                     float coding_mse, fine_sample *target);

#endif
