/* The encoder of `motion`: motion compensation, intra prediction, a DCT and arithmetic coding. */
#ifndef HOST_ENCODE_MOTION_ENCODER_H
#define HOST_ENCODE_MOTION_ENCODER_H

#include "host/encode/encoder.h"
#include "proto/motion/decoder.h"

struct motion_format motion_format_of(const struct board_info *board);

/* Whether the board offers `motion` in a format that this encoder knows. */
bool motion_is_offered(const struct board_info *board);

/* `board` must outlive the encoder. NULL if memory ran out. */
struct encoder *motion_encoder_create(const struct board_info *board);

/* Both are from motion_encoder_create(), for the same board. */
void motion_encoder_copy(struct encoder *to, const struct encoder *from);

/* As the board's is, unless the next job is fresh. */
const struct motion_decoder *motion_encoder_decoder(const struct encoder *encoder);

/* For a pass that something else writes into the same stream. Takes note of the job, and gives the
 * board's decoder, through which the caller must run its packets. If that has not begun, they start
 * with a stream header for its `stream.tools`. The pass must advance the timeline by `*advance`. */
struct motion_decoder *motion_encoder_lend(struct encoder *encoder, const struct encode_job *job,
                                           int *advance);

/* After such a pass: how long before it is due the board will have decoded it. */
void motion_encoder_note_slack(struct encoder *encoder, nanos slack);

#endif
