/* What a link is opened with, and the figures that it keeps. */
#ifndef HOST_LINK_OPTIONS_H
#define HOST_LINK_OPTIONS_H

#include "host/link/session.h"

/* The host may spend this long on encoding, so packets for a board's queue are sent early. */
#define QUEUE_SEND_LEAD (40 * MILLISECOND)

/* A board with a presenter may be drawing for this long before it replies. */
#define MAX_QUEUED_DRAWING (50 * MILLISECOND)

struct link_options {
    uint32_t baud;             /* or BAUD_AUTO */
    bool waits_for_ever;       /* for a board that has stopped answering */
    uint8_t setup[SETUP_SIZE]; /* sent at the start of each session */
    struct panel_config panel; /* with a width of 0, the board keeps the one that it has */
    const cancel_flag *cancel;
};

struct link_stats {
    uint32_t baud;
    int64_t wire_bytes;
    int64_t losses;
    int64_t recoveries;  /* times that the board had to be found again */
    int64_t restarts;    /* those of them that took a new session */
    int64_t frames_done; /* packets with HEAD_FRAME_END that the board has acted on */
    nanos last_done_at;
    bool forgets_panel; /* as in the session */
};

#endif
