/* The macroblock tree, as in x264. Detail that later frames will be predicted from is worth more
 * bits than detail that is about to be covered or replaced. */
#ifndef HOST_ENCODE_MOTION_MBTREE_H
#define HOST_ENCODE_MOTION_MBTREE_H

#include "host/encode/motion/schedule.h"

/* Fills in the weights of the schedule's frames. `base_qp` is that of a b8 of which nothing is
 * predicted. */
void mbtree_weigh(struct schedule *schedule, const struct motion_format *format, float base_qp);

/* Returns log2 of the frame's weight, and gives that of each macroblock relative to it. */
float mbtree_mb_weights(const struct planned_frame *frame, const struct motion_format *format,
                        float *mb_weights);

/* How many times less squared error a b8 of that weight is coded with. */
float mbtree_precision(float weight);

#endif
