/* Opens, restarts and closes the session with a board, at the rate that the user wants. Everything
 * here waits for its answer, and none of it runs while stream packets are being sent. */
#ifndef HOST_LINK_SESSION_H
#define HOST_LINK_SESSION_H

#include "host/link/baud.h"
#include "host/link/handshake.h"

enum {
    BAUD_AUTO = 0
};

struct session {
    struct channel channel;
    struct board_info board;
    struct baud_switch change;
    uint32_t wanted_baud;
    struct panel_config wanted_panel; /* the owner sets it, as in link_options */
    bool forgets_panel;               /* the board was given that panel, and cannot store it */
};

enum board_state {
    BOARD_ABSENT,
    BOARD_IN_SESSION,
    BOARD_WITHOUT_SESSION,
};

/* Runs the handshake, which starts a session. Unless the result is a board that this host can
 * drive, it also sets the error. Unless `timeout` is NEVER, the channel's watchdog runs from then
 * on. */
enum discovery_result session_handshake(struct session *session, struct port *port,
                                        uint32_t wanted_baud, const cancel_flag *cancel,
                                        nanos timeout, struct error *error);

/* session_handshake(), and then moves to the wanted panel and rate. */
bool session_open(struct session *session, struct port *port, uint32_t wanted_baud,
                  const cancel_flag *cancel, nanos timeout, struct error *error);

/* Looks for the board at the present rate and at its greeting rate. When it has been found, nothing
 * else is on the way to it, and `expected` is the stream sequence that it wants next. */
enum board_state session_probe(struct session *session, nanos deadline, uint8_t *expected);

/* Starts a new session with the board that was found. False, with the error's text empty, if it
 * does not answer; with a text, if it cannot take over from the board that was there before. */
bool session_restart(struct session *session, nanos deadline, struct error *error);

/* Goes to the wanted rate, or with BAUD_AUTO to the fastest up to `ceiling` that gives that proof.
 * False if the wanted rate did not work this time. */
bool session_negotiate_baud(struct session *session, uint32_t ceiling, enum proof proof);

/* Goes to a rate without testing it. If that fails, both ends are at the greeting rate, or where
 * they were. */
bool session_switch_baud(struct session *session, uint32_t baud);

/* Ends the session. It takes a fraction of a second at most, and works after a cancel too. */
void session_close(struct session *session, bool panel_off);

#endif
