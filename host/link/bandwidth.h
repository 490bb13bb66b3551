/* The bandwidth estimator. It learns from acknowledgements what the link really carries, and
 * predicts when the board will have drawn all that it has been given. */
#ifndef HOST_LINK_BANDWIDTH_H
#define HOST_LINK_BANDWIDTH_H

#include <stddef.h>

#include "base/clock.h"

/* Wire and board work side by side, so a load takes as long as the slower of the two. */
struct load {
    int64_t bytes;
    nanos board_time;
};

struct bandwidth {
    nanos rtt;
    size_t window;
    nanos bridge_byte_time; /* the least that the board's USB bridge takes */
    uint32_t baud;
    double nominal_byte_time;
    double byte_time;           /* in nanoseconds; never below the nominal */
    double loss_free_byte_time; /* without what losses have cost */
    double board_slowdown;      /* how many times its announced costs the board takes; at least 1 */
    double loss_cost;           /* for each byte, that noise is expected to add */
    nanos loss_memory;
    nanos free_at;
    nanos last_done_at;
    struct load waiting;
    int64_t burst_bytes; /* added since nothing was waiting */

    /* What has been done lately; older work counts for less. */
    double recent_time;
    double recent_bytes;
    double recent_board_time;
};

/* Forgets what was learnt about the link's speed. Set the first three fields before. */
void bandwidth_set_baud(struct bandwidth *bandwidth, uint32_t baud);

void bandwidth_shorten_rtt(struct bandwidth *bandwidth, nanos rtt);

/* What a wire byte is expected to take, in nanoseconds. */
double bandwidth_byte_time(const struct bandwidth *bandwidth);

/* Each loss holds the line up for more than a round trip, however fast it has seemed since the
 * last. */
void bandwidth_expect_losses(struct bandwidth *bandwidth, double losses_per_byte);

/* What a load takes if nothing is lost. */
nanos bandwidth_loss_free_duration(const struct bandwidth *bandwidth, struct load load);

void bandwidth_note_loss(struct bandwidth *bandwidth);

/* Learns that a load took this long. */
void bandwidth_sample(struct bandwidth *bandwidth, struct load load, nanos time);

void bandwidth_add(struct bandwidth *bandwidth, struct load load, nanos now);

/* The board has answered for part of what was added, which it could have begun at `added_at`. */
void bandwidth_done(struct bandwidth *bandwidth, struct load load, nanos added_at, nanos now);

/* After an outage or a change of rate, whose time and losses say nothing about what follows. */
void bandwidth_resume(struct bandwidth *bandwidth, nanos now);

/* Nothing is waiting any more. */
void bandwidth_clear(struct bandwidth *bandwidth);

/* `oldest` is the part that the board may be in the middle of. Never before `now`. */
nanos bandwidth_free_at(const struct bandwidth *bandwidth, struct load oldest, nanos now);

#endif
