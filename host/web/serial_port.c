#include "host/web/serial_port.h"

#include "host/web/browser.h"

/* A board that is still up answers the first poll. */
#define SURVIVAL_TIMEOUT (400 * MILLISECOND)

enum {
    REOPEN_MARGIN = 2 /* times the one that was measured */
};

static nanos serial_now(struct port *port)
{
    (void)port;
    return clock_now();
}

static long serial_write(struct port *port, const uint8_t *bytes, size_t count)
{
    (void)port;
    return browser_serial_write(bytes, (int)count);
}

/* It sleeps even if the deadline has passed, or the worker would not learn of what has arrived. */
static long serial_read(struct port *port, uint8_t *bytes, size_t capacity, nanos deadline)
{
    (void)port;
    int count = browser_serial_read(bytes, (int)capacity);
    if (count != 0) {
        return count;
    }
    clock_sleep_until(deadline);
    return browser_serial_read(bytes, (int)capacity);
}

static bool serial_set_baud(struct port *port, uint32_t baud)
{
    if (port->has_fixed_baud && baud != GREETING_BAUD) {
        return false;
    }
    return baud == browser_serial_baud() || browser_serial_reopen(baud);
}

/* The worker keeps it open for the next run, which spares the board a reset. */
static void serial_close(struct port *port)
{
    (void)port;
}

struct port serial_port_make(const struct request *request)
{
    static const struct port_ops ops = {serial_now, serial_write, serial_read, serial_set_baud,
                                        serial_close};

    return (struct port){.ops = &ops,
                         .name = "the serial port",
                         .has_fixed_baud = request->resets_on_reopening,
                         .set_baud_time = REOPEN_MARGIN * request->reopen_time};
}

struct examination serial_port_examine(struct error *error)
{
    /* A search through the rates would reset such a board again and again, before it had booted. */
    struct port port = serial_port_make(&(struct request){.resets_on_reopening = true});
    struct session session = {0};
    struct examination result = {.found =
                                     session_handshake(&session, &port, BAUD_AUTO, &browser_cancel,
                                                       HANDSHAKE_TIMEOUT, error)};
    if (result.found != DISCOVERY_BOARD) {
        return result;
    }
    nanos began_at = clock_now();
    if (!browser_serial_reopen(GREETING_BAUD)) {
        fail(error, "%s could not be opened again; close other programs that use it", port.name);
        return (struct examination){.found = DISCOVERY_SILENCE};
    }
    result.reopen_time = clock_now() - began_at;
    uint8_t expected;
    result.resets_on_reopening =
        session_probe(&session, clock_now() + SURVIVAL_TIMEOUT, &expected) != BOARD_IN_SESSION;
    if (!result.resets_on_reopening) {
        session_close(&session, false);
    }
    return result;
}
