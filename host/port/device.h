/* Ports that are not simulated: serial devices, pseudo-terminals and serial servers. */
#ifndef HOST_PORT_DEVICE_H
#define HOST_PORT_DEVICE_H

#include "host/port/options.h"
#include "host/port/port.h"

/* Whether the name and the options make sense. Touches nothing. */
bool device_check(const struct device_options *options, struct error *error);

/* What has_fixed_baud will be. */
bool device_has_fixed_baud(const char *name);

/* Where a name that is no URL leads, with no symlinks, in PATH_MAX bytes. A bare name like ttyUSB0
 * is in /dev. False, with errno, if nothing is there. */
bool device_locate(const char *name, char *path);

/* The same, but it fails as device_open() would unless a serial port may be there. Opens nothing.
 */
bool device_find(const char *name, char *path, struct error *error);

/* Opens a URL, or opens and locks a serial device or pseudo-terminal: raw, 8N1, no flow control,
 * stale input discarded. Anything else is refused unopened. If it fails, `presence` is
 * PRESENCE_BACK unless waiting may help. */
struct port *device_open(const struct device_options *options, enum presence *presence,
                         struct error *error);

#endif
