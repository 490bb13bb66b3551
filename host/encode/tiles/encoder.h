/* The encoder of `tiles`: block truncation coding of 4x4 tiles, with conditional replenishment. */
#ifndef HOST_ENCODE_TILES_ENCODER_H
#define HOST_ENCODE_TILES_ENCODER_H

#include "host/encode/encoder.h"

/* `board` must outlive the encoder. NULL if memory ran out. */
struct encoder *tiles_encoder_create(const struct board_info *board);

/* How long such an encoder would take to make the job's picture exact. It sends nothing, but its
 * rate control takes note. */
double tiles_exact_duration(struct encoder *encoder, const struct encode_job *job);

#endif
