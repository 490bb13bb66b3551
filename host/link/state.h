/* The state that the files of the link share. link.c is what callers see; it runs exchange.c, and
 * after a fault recovery.c. */
#ifndef HOST_LINK_STATE_H
#define HOST_LINK_STATE_H

#include "host/link/arq.h"
#include "host/link/board_clock.h"
#include "host/link/options.h"
#include "host/link/rate_adaptation.h"

#define LOST_AFTER (200 * MILLISECOND) /* beyond when a reply was due */

struct link {
    struct link_options options;
    struct session session;
    struct rate_adaptation adaptation;
    struct bandwidth bandwidth;
    struct link_stats stats;
    struct load burst_load; /* of the packets that are being queued */
    uint64_t frames_end;    /* the number of the packet after the last with HEAD_FRAME_END */
    nanos last_reply_at;
    nanos last_poll_at;
    nanos last_run_at;      /* to tell that the process has been stopped */
    nanos attempt_began_at; /* of getting the oldest packet through */
    nanos fault_began_at;   /* NEVER while packets get through */
    bool has_knob;
    struct knob_report knob;
    struct presenter_report presenter;
    uint64_t reported_done; /* the packets that the board had acted on when it gave that report */
    struct board_clock clock;
    int bus_fault;
    nanos bus_fault_began_at;
    struct arq arq;
};

enum link_fault {
    FAULT_NONE,
    FAULT_TIMEOUT,
    FAULT_SESSION, /* the board has lost it, or it has to be abandoned */
    FAULT_REFUSAL,
    FAULT_BUS, /* between the board and its panel */
};

static inline nanos state_now(const struct link *link)
{
    return channel_now(&link->session.channel);
}

static inline bool state_is_idle(const struct link *link)
{
    return link->arq.done == link->arq.queued;
}

/* The load of the packet that the board may be in the middle of. */
static inline struct load state_oldest_load(struct link *link)
{
    return state_is_idle(link) ? (struct load){0} : arq_packet(&link->arq, link->arq.done)->load;
}

static inline nanos state_free_at(struct link *link)
{
    return bandwidth_free_at(&link->bandwidth, state_oldest_load(link), state_now(link));
}

#endif
