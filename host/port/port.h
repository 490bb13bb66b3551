/* A byte pipe to a board, with the clock that goes with it: a serial device, a pseudo-terminal, a
 * serial server or a simulated board. */
#ifndef HOST_PORT_PORT_H
#define HOST_PORT_PORT_H

#include <stddef.h>

#include "base/clock.h"
#include "base/error.h"
#include "host/port/probe.h"

enum {
    PORT_GONE = -1 /* from read and write: unplugged, or the other end has closed */
};

enum {
    BAUD_TOLERANCE_PERCENT = 3 /* as much as a UART can take */
};

struct port;

struct port_ops {
    nanos (*now)(struct port *port);

    /* Takes what it can without waiting. Returns that count, which may be 0, or PORT_GONE. */
    long (*write)(struct port *port, const uint8_t *bytes, size_t count);

    /* Waits for at least one byte. Returns the count; 0 at the deadline or on a signal; or
     * PORT_GONE. With a deadline that has passed, it returns what is already there. */
    long (*read)(struct port *port, uint8_t *bytes, size_t capacity, nanos deadline);

    /* Discards what has not been sent yet, and changes the rate at once. False if the driver
     * refuses it or reports one that is not near; the rate is then undefined until it is set. A
     * serial server takes a round trip to say so, the first time that it is asked for a rate. */
    bool (*set_baud)(struct port *port, uint32_t baud);

    /* Waits only a moment for unsent bytes. Leaves the device's settings as they were found, but
     * for DTR and RTS, which stay as they are. */
    void (*close)(struct port *port);
};

struct port {
    const struct port_ops *ops;
    const char *name;    /* for messages; owned by the port */
    struct probe *probe; /* NULL for a real board; owned by the port */
    bool has_fixed_baud; /* set_baud() cannot reach the line, as over plain TCP */
    bool is_simulated;   /* its clock moves only while somebody waits in read */
    bool is_fast;        /* and then without waiting for the wall clock */
    nanos set_baud_time; /* that set_baud() may take, if it has to close the port and open it */

    /* After PORT_GONE: why, unless it was simply unplugged. Owned by the port. */
    const struct error *loss;
};

static inline bool baud_is_near(uint32_t actual, uint32_t wanted)
{
    uint64_t distance = actual > wanted ? actual - wanted : wanted - actual;
    return distance * 100 <= (uint64_t)wanted * BAUD_TOLERANCE_PERCENT;
}

static inline nanos port_now(struct port *port)
{
    return port->ops->now(port);
}

#endif
