/* The packets between the demuxer and the decoder. It holds one at a time, unless a late decoder
 * looks ahead for a key frame, or the sound must be read further. */
#ifndef MEDIA_DECODE_PACKET_QUEUE_H
#define MEDIA_DECODE_PACKET_QUEUE_H

#include "media/decode/input.h"

struct queued_packet {
    AVPacket *packet; /* never empty */
    nanos time;       /* its PTS with discontinuities removed, or an estimate if it has none */
    bool is_key;      /* decoding can start here */
    struct queued_packet *next;
};

/* Zero it and set `input`. */
struct packet_queue {
    struct input *input;
    struct queued_packet *head;
    struct queued_packet *tail;
    struct queued_packet *spare; /* an empty entry, so that steady play allocates none */
    size_t bytes;
    int end_code;          /* FFmpeg's code for why reading ended, or 0 until it does */
    bool lacks_pts;        /* some packet had no PTS */
    bool has_partial_keys; /* a whole key frame may never come */
    bool has_read;
    nanos pts_offset; /* from a PTS to a `time` */
    nanos max_time;
};

/* What comes first after the head. */
enum lookahead {
    LOOKAHEAD_NOTHING,
    LOOKAHEAD_KEY_FRAME,
    LOOKAHEAD_END,  /* of the input */
    LOOKAHEAD_FULL, /* the queue can hold no more, but a key frame can be expected later */
};

/* Returns the oldest packet, reading it if necessary, or NULL at the end of the input. */
const struct queued_packet *packet_queue_head(struct packet_queue *queue);

/* Searches the packets after the head, which must exist, up to the `time` `until`. */
enum lookahead packet_queue_look_ahead(struct packet_queue *queue, nanos until);

/* Frees the head, which must exist. */
void packet_queue_pop(struct packet_queue *queue);

/* Frees all packets and forgets the end of the input. */
void packet_queue_flush(struct packet_queue *queue);

#endif
