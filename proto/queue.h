/* What QUEUE messages carry, and what a board with a clock says in return. docs/protocol.md is the
 * specification.
 *
 * Their payloads are one stream of entries, cut anywhere. A pass is any number of payload entries,
 * and then a time entry that says when to show them:
 *
 *     1 cc sssss [u8] BYTES    a payload of stream message type 16 + cc
 *     0 f tttttt [u32]         the time; with f, the pass ends a frame
 */
#ifndef PROTO_QUEUE_H
#define PROTO_QUEUE_H

#include "proto/messages.h"

enum {
    QUEUE_IS_PAYLOAD = 0x80,
    QUEUE_CODEC = 0x60,
    QUEUE_CODEC_SHIFT = 5,
    QUEUE_SIZE = 0x1F,
    QUEUE_LONG_SIZE = 28, /* from here up, the size is this + 256 x the excess + the next byte */

    QUEUE_ENDS_FRAME = 0x40,
    QUEUE_STEPS = 0x3F, /* since the time of the pass before */
    QUEUE_STEP_MS = 2,
    QUEUE_WHOLE_TIME = QUEUE_STEPS, /* the time itself follows */

    QUEUE_MAX_HEAD = 1 + sizeof(uint32_t),
    QUEUE_USUAL_OVERHEAD = 3, /* for a pass of one payload */
    QUEUE_MAX_WAIT_MS = 4000, /* a pass that is further ahead than this is shown at once */

    QUEUE_RECORD_OVERHEAD = 8, /* for each rectangle or payload, in the buffer of decoded passes */
};

enum {
    CLOCK_AT_OFFSET = 0, /* u32: the board's milliseconds less the host's */
    CLOCK_SIZE = 4,

    FIELD_QUEUE_SIZE = 8,
    FIELD_PRESENTER_SIZE = 14,
};

#endif
