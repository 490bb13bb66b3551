/* The way by which passes reach a board: straight down the link, or ahead of their time through
 * the board's queue. */
#ifndef HOST_PLAY_ROUTE_H
#define HOST_PLAY_ROUTE_H

#include "host/play/board_queue.h"

struct route {
    struct link *link;
    struct board_queue *queue; /* NULL unless the board has a presenter */
    bool is_ahead;             /* passes go through the queue */
};

struct link_snapshot route_line(const struct route *route);

/* Whether it can take a whole pass. */
bool route_has_room(const struct route *route);

/* Whether the board has shown every pass of a frame. */
bool route_has_shown_all(const struct route *route);

/* Fits a job's byte time, payload limit and budget to the route, and to a board that is slow. */
void route_fit_job(const struct route *route, struct encode_job *job);

/* How many times its announced costs the board takes; at least 1. */
double route_slowdown(const struct route *route);

/* The longest payload to use now. */
size_t route_payload_limit(const struct route *route);

/* As link_queue(). Returns the wire bytes. */
int64_t route_send(const struct route *route, uint8_t head, const uint8_t *payload, size_t size,
                   nanos board_time);

#endif
