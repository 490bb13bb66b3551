/* Loads a firmware image into a board, and greets the board to prove that it runs. */
#ifndef HOST_FLASH_FLASH_H
#define HOST_FLASH_FLASH_H

#include "base/error.h"
#include "host/port/options.h"
#include "proto/panel_config.h"

struct flash_options {
    const char *board;
    const char *port;          /* may be NULL, or a drive's folder, for a Pico */
    const char *image;         /* NULL for the one that was built or installed */
    struct panel_config panel; /* told to the board in the greeting, unless its width is 0 */
    struct modem_lines lines;
    bool skips_greeting;
    bool is_quiet; /* otherwise progress goes to standard error */
    const cancel_flag *cancel;
};

/* Whether the options make sense. Touches nothing. */
bool flash_check(const struct flash_options *options, struct error *error);

/* Writes only to the device at the port, or to the only Pico drive that there is. */
bool flash_board(const struct flash_options *options, struct error *error);

#endif
