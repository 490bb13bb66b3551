#include "host/port/device.h"

#include <errno.h>
#include <limits.h>
#include <linux/major.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "base/parse.h"
#include "host/port/advice.h"
#include "host/port/brltty.h"
#include "host/port/pty.h"
#include "host/port/rfc2217.h"
#include "host/port/serial.h"
#include "host/port/tcp.h"

enum {
    FIRST_UART_MINOR = 64 /* of TTY_MAJOR; those below are the screen's consoles */
};

static bool is_pty(dev_t device)
{
    return major(device) >= UNIX98_PTY_SLAVE_MAJOR &&
           major(device) < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
}

static bool is_console(dev_t device)
{
    return major(device) == TTYAUX_MAJOR ||
           (major(device) == TTY_MAJOR && minor(device) < FIRST_UART_MINOR);
}

/* A device of that name in the current folder comes first. A file that a slip left does not. */
static bool is_in_dev(const char *name)
{
    struct stat status;
    return (starts_with(name, "tty") || starts_with(name, "rfcomm")) && strchr(name, '/') == NULL &&
           (stat(name, &status) != 0 || !S_ISCHR(status.st_mode));
}

bool device_locate(const char *name, char *path)
{
    if (!is_in_dev(name)) {
        return realpath(name, path) != NULL;
    }
    char in_dev[PATH_MAX];
    snprintf(in_dev, sizeof in_dev, "/dev/%s", name);
    return realpath(in_dev, path) != NULL;
}

static bool fail_absent(const char *name, enum presence *presence, struct error *error)
{
    if (errno != ENOENT) {
        return fail(error, "cannot reach the port %s: %s; see --list", name, strerror(errno));
    }
    if (brltty_has_taken_adapter()) {
        *presence = PRESENCE_TAKEN;
        return fail_taken_by_brltty(name, error);
    }
    *presence = PRESENCE_GONE;
    return fail(error,
                "the port %s%s does not exist; plug the board in and see --list, or use `sim` to "
                "try without one",
                is_in_dev(name) ? "/dev/" : "", name);
}

static bool check_kind(const char *name, const struct stat *status, struct error *error)
{
    if (S_ISREG(status->st_mode)) {
        return fail(error,
                    "%s is an ordinary file, not a serial port; give the video first and then the "
                    "port (see --list)",
                    name);
    }
    return (S_ISCHR(status->st_mode) && !is_console(status->st_rdev)) ||
           fail(error, "%s is not a serial port; see --list for the board's port", name);
}

static bool find_local(const char *name, char *path, struct stat *status, enum presence *presence,
                       struct error *error)
{
    if (!device_locate(name, path) || stat(path, status) != 0) {
        fail_absent(name, presence, error);
        return false;
    }
    return check_kind(name, status, error);
}

bool device_find(const char *name, char *path, struct error *error)
{
    struct stat status;
    enum presence ignored;
    return find_local(name, path, &status, &ignored, error);
}

static struct port *open_local(const struct device_options *options, enum presence *presence,
                               struct error *error)
{
    char path[PATH_MAX];
    struct stat status;
    if (!find_local(options->name, path, &status, presence, error)) {
        return NULL;
    }
    return is_pty(status.st_rdev) ? pty_open(path, options->name, error)
                                  : serial_open(path, options, error);
}

static bool take_url(const struct device_options *options, struct url *url, struct error *error)
{
    if (!url_parse(options->name, url, error)) {
        return false;
    }
    return url->scheme != URL_TCP || !(options->lines.is_dtr_low || options->lines.is_rts_low) ||
           fail(error, "%s cannot set DTR or RTS; use rfc2217://, or set them in the server",
                options->name);
}

bool device_check(const struct device_options *options, struct error *error)
{
    struct url url;
    return !is_url(options->name) || take_url(options, &url, error);
}

bool device_has_fixed_baud(const char *name)
{
    struct url url;
    struct error ignored;
    return url_parse(name, &url, &ignored) && url.scheme == URL_TCP;
}

struct port *device_open(const struct device_options *options, enum presence *presence,
                         struct error *error)
{
    *presence = PRESENCE_BACK;
    if (!is_url(options->name)) {
        return open_local(options, presence, error);
    }
    struct url url;
    if (!take_url(options, &url, error)) {
        return NULL;
    }
    return url.scheme == URL_TCP ? tcp_open(&url, options, presence, error)
                                 : rfc2217_open(&url, options, presence, error);
}
