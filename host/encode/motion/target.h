/* Converts pictures to planes. What the encoder aims at is kept finer than a frame's own samples,
 * because to round it would add as much error again as the decoder's rounding does. */
#ifndef HOST_ENCODE_MOTION_TARGET_H
#define HOST_ENCODE_MOTION_TARGET_H

#include "base/picture.h"
#include "host/encode/motion/me_cost.h"

/* A sample times FINE_ONE. A target is laid out as a frame is. */
typedef int16_t fine_sample;

enum {
    FINE_ONE = 8
};

void frame_from_picture(const struct picture *picture, uint8_t *frame);

/* The target is that frame which the board would turn into the best RGB565. */
void target_from_picture(const struct picture *picture, bool is_dithered, fine_sample *target);

/* A b8 of its luma. */
void target_b8(const struct motion_format *format, const fine_sample *target, struct block b8,
               struct b8_samples *samples);

#endif
