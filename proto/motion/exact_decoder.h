/* Decodes the packets of exact frames, for motion_decode(). */
#ifndef PROTO_MOTION_EXACT_DECODER_H
#define PROTO_MOTION_EXACT_DECODER_H

#include "proto/motion/decoder.h"
#include "proto/motion/exact_model.h"

/* The packet's mark has been read. False if a pass of another kind is not finished. */
bool decode_exact_packet(struct motion_decoder *decoder, const struct motion_sink *sink);

/* The encoder takes these two steps as well. The second sets all that exact_copy() needs. */
void exact_frame_begin(struct motion_decoder *decoder, bool dithers, int advance);
void exact_walk_aim(struct exact_walk *walk, struct motion_decoder *decoder, int rect);

/* The parts of a row. The first returns how many pixels have no match. */
int exact_decode_matches(struct motion_decoder *decoder, struct exact_walk *walk);
void exact_decode_channel(struct motion_decoder *decoder, struct exact_walk *walk, int channel);

#endif
