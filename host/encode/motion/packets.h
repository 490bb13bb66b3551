/* Turns a decided pass into packets, and runs the board's decoder over it. */
#ifndef HOST_ENCODE_MOTION_PACKETS_H
#define HOST_ENCODE_MOTION_PACKETS_H

#include "host/encode/motion/frame.h"
#include "host/encode/resources.h"
#include "proto/motion/decoder.h"

struct motion_packet {
    size_t size;
    nanos board_time;
    uint8_t payload[MAX_PAYLOAD];
};

struct packer {
    const struct board_info *board;
    const struct pass *pass;
    const struct token_buffer *tokens;
    unsigned tools;
    int count_bits;         /* as unit_count_bits() gives them */
    bool has_stream_header; /* the pass begins with one */
    size_t capacity;
    uint8_t *frame_payload; /* of that many bytes: enough for any frame */

    /* The results of pack_pass(). */
    int count;
    struct motion_packet *packets; /* there is room for one for each unit */
    struct usage usage;
    nanos span; /* from its first byte on the wire to its last pixel on the panel */
};

/* Decodes the pass's last frame, which begins at that unit, and notes what each unit takes. */
void decode_last_frame(const struct packer *packer, int first_unit, struct motion_decoder *decoder,
                       uint16_t *shown);

/* False if a macroblock was too long for the board after all. */
bool pack_pass(struct packer *packer);

#endif
