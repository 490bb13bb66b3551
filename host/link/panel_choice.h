/* Tells a board which panel is attached to it, and explains why it cannot drive that. */
#ifndef HOST_LINK_PANEL_CHOICE_H
#define HOST_LINK_PANEL_CHOICE_H

#include "host/link/session.h"

#define PANEL_IS_NOT_STORED                                                                        \
    "this board cannot store its panel, and will forget it at a reset or without power; give "     \
    "--panel each time"

/* Call it after the handshake that gave `board`. If the board takes another panel, this starts a
 * new session and updates `board`. Does nothing if the session wants no particular panel. */
bool panel_choice_apply(struct session *session, struct board_info *board, struct error *error);

/* The message for a bus_fault. Returns false. */
bool panel_choice_fail_bus(const struct session *session, int bus_fault, struct error *error);

#endif
