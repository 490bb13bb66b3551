/* Tells the port from the inputs. */
#ifndef HOST_CLI_OPERANDS_H
#define HOST_CLI_OPERANDS_H

#include "host/cli/settings.h"

/* Sets the inputs, and the port unless --port has. The mode must be set. With no port,
 * it is `sim`, or empty for --flash. */
bool operands_take(struct settings *settings, const struct command_line *line, struct error *error);

#endif
