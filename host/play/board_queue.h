/* The host's end of a board's presenter. It sends passes ahead of their time without overfilling
 * the board, keeps the board's clock set, and knows what the panel holds if they are taken back. */
#ifndef HOST_PLAY_BOARD_QUEUE_H
#define HOST_PLAY_BOARD_QUEUE_H

#include "host/link/link.h"
#include "host/play/schedule_ahead.h"

struct board_queue;

/* Whether the board has a presenter that is of use on this link, at its present rate. */
bool board_queue_suits(const struct link *link);

/* The coded picture has so many pixels. NULL if memory ran out. */
struct board_queue *board_queue_create(struct link *link, size_t pixels);

/* The most frames that may be ahead of the panel. */
int board_queue_depth(const struct board_queue *self);

/* Call it before the first pass, and again after any that did not go through the queue. */
void board_queue_begin(struct board_queue *self, const uint16_t *shown);

/* For frames of this period. */
struct queue_snapshot board_queue_snapshot(const struct board_queue *self, nanos period);

/* When the link will have sent all that has been written, and what a byte of that takes. */
struct link_snapshot board_queue_line(const struct board_queue *self);

/* The longest that a whole picture takes to reach the board; NEVER on a link with much delay. */
nanos board_queue_picture_time(const struct board_queue *self);

/* How many times its announced costs the board takes, as it reports; at least 1. */
double board_queue_slowdown(const struct board_queue *self);

/* Whether it can take another pass; and whether the link is about to need one. */
bool board_queue_has_room(const struct board_queue *self);
bool board_queue_is_hungry(const struct board_queue *self);

/* Adds a payload to the pass, and then ends the pass. `shown` is what the panel will hold, or NULL
 * for a pass that changes nothing and belongs to no frame. Both return the wire bytes. */
int64_t board_queue_add(struct board_queue *self, uint8_t type, const uint8_t *payload, size_t size,
                        nanos board_time);
int64_t board_queue_end_pass(struct board_queue *self, nanos due, const uint16_t *shown);

/* Gives the link what it needs now, and brings `deadline` forward to when it will need more. */
bool board_queue_send(struct board_queue *self, nanos *deadline, struct error *error);

/* Takes the oldest pass of a frame that the board has reported as shown, if there is one. */
bool board_queue_take_shown(struct board_queue *self, nanos *shown_at);

/* Frames that were due before this have had their turn, as far as the board has reported. */
nanos board_queue_shown_until(const struct board_queue *self);

/* What the panel holds after the passes that have been taken as shown. */
const uint16_t *board_queue_on_panel(const struct board_queue *self);

bool board_queue_is_empty(const struct board_queue *self);

/* Has the board forget what it has not shown, and waits for that as link_run() would. */
enum link_status board_queue_flush(struct board_queue *self, struct error *error);

/* What was taken back. */
struct withdrawal {
    int passes;
    nanos from; /* frames that were due before this have had their turn, and the others have not */
};

/* Call it when a flush is over, and all that was shown has been taken. Gives the panel's picture.
 */
struct withdrawal board_queue_withdraw(struct board_queue *self, uint16_t *shown);

/* Call it after LINK_RESTARTED. */
void board_queue_restart(struct board_queue *self);

/* NULL is allowed. */
void board_queue_destroy(struct board_queue *self);

#endif
