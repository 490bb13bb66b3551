/* What the page asks of one run of the program. */
#ifndef HOST_WEB_REQUEST_H
#define HOST_WEB_REQUEST_H

#include "host/play/display_options.h"

enum request_source {
    REQUEST_VIDEO,
    REQUEST_STILLS,
    REQUEST_LIVE,
};

struct request {
    const char *board; /* a simulated one; NULL for the serial port */
    const char *panel; /* as panel_spec_parse() takes it; NULL for the board's own */
    struct display_options display;
    enum request_source source;
    int item; /* where to start */
    nanos position;
    nanos reopen_time; /* these two as serial_port_examine() found them */
    bool resets_on_reopening;
    bool is_fast; /* on the simulated board's clock alone, with the line tapped */
};

/* Each argument is KEY=VALUE, and must outlive the request. */
bool request_parse(struct request *request, int count, char **arguments, struct error *error);

#endif
