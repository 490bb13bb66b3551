/* The Web Serial port that the worker has opened. Web Serial can change the rate only by closing
 * the port and opening it again, which takes time and resets some boards. */
#ifndef HOST_WEB_SERIAL_PORT_H
#define HOST_WEB_SERIAL_PORT_H

#include "host/link/discovery.h"
#include "host/web/request.h"

/* With a board that resets, it stays at the greeting rate. It holds nothing that must be freed. */
struct port serial_port_make(const struct request *request);

struct examination {
    enum discovery_result found;
    nanos reopen_time; /* these two with DISCOVERY_BOARD */
    bool resets_on_reopening;
};

/* Waits for a board at the greeting rate, and then tries whether its session outlasts a reopening.
 * The error is set unless a board is found. */
struct examination serial_port_examine(struct error *error);

#endif
