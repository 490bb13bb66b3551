/* A reliable, paced stream of packets to a board. It repairs errors, follows the link's real speed,
 * finds the board again after an outage, and gives up with a message rather than hang. */
#ifndef HOST_LINK_LINK_H
#define HOST_LINK_LINK_H

#include "host/link/options.h"

enum link_status {
    LINK_OK,
    LINK_RESTARTED, /* a new session: the queue is gone, and the panel is black */
    LINK_FAILED,    /* or cancelled */
};

struct link;

/* Returns when the board is ready to draw, with a black panel. The port stays the caller's. */
struct link *link_open(struct port *port, const struct link_options *options, struct error *error);

/* Sends another setup, for this session and those after it, and returns with a black panel. */
bool link_change_setup(struct link *link, const uint8_t *setup, struct error *error);

const struct board_info *link_board(const struct link *link);

const char *link_name(const struct link *link);

nanos link_now(const struct link *link);

/* The longest payload to use now. */
size_t link_payload_limit(const struct link *link);

/* What a wire byte takes, as measured, in nanoseconds. */
double link_byte_time(const struct link *link);

/* The same without what errors have cost lately. */
double link_loss_free_byte_time(const struct link *link);

/* How many times its announced costs the board takes, as measured; at least 1. */
double link_board_slowdown(const struct link *link);

/* When the board should have drawn all that is queued; now, if it is idle. */
nanos link_free_at(struct link *link);

/* Whether the queue can take a whole frame. Ask before the frame's first packet. */
bool link_has_room(const struct link *link);

/* Queues a packet, and does not wait. A frame's last packet has HEAD_FRAME_END in its head. */
void link_queue(struct link *link, uint8_t head, const uint8_t *payload, size_t size,
                nanos board_time);

/* Call it after queueing packets that belong to no frame. */
void link_end_burst(struct link *link);

/* Whether the board has acted on all the packets, or all those of frames have reached
 * the panel. */
bool link_is_idle(const struct link *link);
bool link_has_drawn_frames(const struct link *link);

/* Sends and listens. Returns at the deadline or sooner; later only if it had to find the board. */
enum link_status link_run(struct link *link, nanos deadline, struct error *error);

/* False, with advice about the wiring, while the board cannot reach its panel. */
bool link_check_bus(const struct link *link, struct error *error);

/* The latest in this session. False if the knob has not been used in it. */
bool link_knob(const struct link *link, struct knob_report *knob);

/* Whether the line carries both ways at once, and a reply takes no longer than this. */
bool link_answers_within(const struct link *link, nanos time);

/* The latest in this session, or zeros; and whether the board had acted on every packet by then. */
const struct presenter_report *link_presenter(const struct link *link);
bool link_presenter_is_current(const struct link *link);

/* As MESSAGE_CLOCK takes it. False until the presenter has reported. */
bool link_clock_offset(const struct link *link, uint32_t *offset_ms);

struct link_stats link_stats(const struct link *link);

/* Ends the session, abandoning what is queued. Returns the final figures. */
struct link_stats link_close(struct link *link, bool panel_off);

#endif
