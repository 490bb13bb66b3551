/* The things that oledstream can be asked to do. */
#ifndef HOST_CLI_COMMANDS_H
#define HOST_CLI_COMMANDS_H

#include "host/cli/settings.h"

/* A file, text, or a wall's addresses. */
bool run_show(const struct settings *settings, struct error *error);

bool run_loopback(const struct settings *settings, struct error *error);

/* Whether the command line of --flash makes sense. */
bool check_flash(const struct settings *settings, struct error *error);

bool run_flash(const struct settings *settings, struct error *error);

#endif
