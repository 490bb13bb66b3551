/* What the page's worker does for the C, which it runs as a WASI program: the arguments say what
 * to do, and messages go back as JSON on standard output. site/program.js is the other side.
 *
 * The worker's own events are handled only during clock_sleep_until(), which returns early when
 * bytes or frames arrive, and during browser_serial_reopen(). Times are in seconds. */
#ifndef HOST_WEB_BROWSER_H
#define HOST_WEB_BROWSER_H

#include <stdint.h>

#include "base/cancel.h"

#ifdef __wasm__
#define IMPORT(name) __attribute__((import_module("browser"), import_name(#name)))
#else
#define IMPORT(name)
#endif

/* The worker raises it to end the program. */
extern cancel_flag browser_cancel;

struct browser_frame {
    double duration; /* these three are as in source_frame */
    double position;
    double item;
};

/* Asks for frames of this size, from a position in an item. Those not yet taken are dropped. */
IMPORT(read_from) void browser_read_from(int width, int height, int item, double position);

/* Takes the next frame without waiting. Returns a source_status. */
IMPORT(take_frame) int browser_take_frame(struct browser_frame *frame, uint8_t *rgb);

/* These two never wait. They return a count, or PORT_GONE. */
IMPORT(serial_write) int browser_serial_write(const uint8_t *bytes, int count);
IMPORT(serial_read) int browser_serial_read(uint8_t *bytes, int capacity);

/* Closes the port and opens it at this rate. If that fails, it stays closed. */
IMPORT(serial_reopen) bool browser_serial_reopen(uint32_t baud);

/* 0 while the port is closed. */
IMPORT(serial_baud) uint32_t browser_serial_baud(void);

IMPORT(wants_pause) bool browser_wants_pause(void);

/* Where the user has asked to go, until it is read from there. The item is below 0 if there
 * is no such place. */
IMPORT(wanted_item) int browser_wanted_item(void);
IMPORT(wanted_position) double browser_wanted_position(void);

/* What the panel shows. */
IMPORT(show) void browser_show(const uint8_t *rgb, int width, int height);

/* Gets all that is sent to the board, in a run on a virtual clock. */
IMPORT(tap) void browser_tap(const uint8_t *bytes, int count);

#endif
