/* Preloaded, this dresses pseudo-terminals as USB adapters that go up to 3 Mbaud, and whose board
 * hears nothing until DTR is raised. In the current folder, fake/dev/ttyFAKE* stand in for
 * /dev/ttyFAKE*, and so on for each of `redirected`; fake/log gets what was asked for. These files
 * change it by being there:
 *
 *     fake/esp32-cam    the board hears only while DTR and RTS are low
 *     fake/stuck        the last close() waits for ever, or until it is interrupted
 *     fake/low-latency  that setting, which outlasts the program
 *     fake/denied       only the group uucp may open it
 *     fake/joined       the user has been added to that group
 *     fake/logged-in    and has logged in since */
#include <asm/termbits.h>
#include <dlfcn.h>
#include <errno.h>
#include <grp.h>
#include <limits.h>
#include <linux/serial.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#define DEVICE_PREFIX "/dev/ttyFAKE"
#define LOW_LATENCY   "fake/low-latency"

enum {
    USB_SERIAL_MAJOR = 188,
    MAX_BAUD = 3000000,
    UUCP = 54321,
    BOTH_LINES = TIOCM_DTR | TIOCM_RTS,
};

static const char *const redirected[] = {DEVICE_PREFIX, "/sys/class/tty", "/sys/bus/usb", "/proc",
                                         NULL};
static const char *const devices[] = {DEVICE_PREFIX "0", DEVICE_PREFIX "4", NULL};

static int modem_lines;
static atomic_int open_count;

/* Every function here takes up to four words and returns one, so one type serves for all. */
typedef long any_function(long, long, long, long);

static long call_real(const char *name, long first, long second, long third, long fourth)
{
    void *address = dlsym(RTLD_NEXT, name);
    any_function *function;
    memcpy(&function, &address, sizeof function);
    return function(first, second, third, fourth);
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static const char *redirect(const char *path)
{
    static _Thread_local char fake[PATH_MAX];
    for (const char *const *prefix = redirected; *prefix != NULL; prefix++) {
        if (starts_with(path, *prefix) && !starts_with(path, "/proc/self")) {
            snprintf(fake, sizeof fake, "fake%s", path);
            return fake;
        }
    }
    return path;
}

static bool exists(const char *path)
{
    return access(path, F_OK) == 0;
}

static void note(const char *what, long value)
{
    FILE *log = fopen("fake/log", "ae");
    if (log != NULL) {
        fprintf(log, "%s %ld\n", what, value);
        fclose(log);
    }
}

/* The C library's headers rename some of these functions, so each gets its symbol by a label. */
#define REPLACE(name, ...)                                                                         \
    long fake_##name(__VA_ARGS__) __asm__(#name);                                                  \
    long fake_##name(__VA_ARGS__)

#define REDIRECT(name)                                                                             \
    REPLACE(name, const char *path, long second, long third, long fourth)                          \
    {                                                                                              \
        return call_real(#name, (long)redirect(path), second, third, fourth);                      \
    }

static long open_path(const char *function, const char *path, long flags, long mode)
{
    if (!starts_with(path, DEVICE_PREFIX)) {
        return call_real(function, (long)redirect(path), flags, mode, 0);
    }
    note("open", strtol(path + strlen(DEVICE_PREFIX), NULL, 0));
    if (exists("fake/denied")) {
        errno = EACCES;
        return -1;
    }
    int fd = (int)call_real(function, (long)redirect(path), flags, mode, 0);
    open_count += fd >= 0;
    modem_lines = BOTH_LINES; /* as Linux does */
    return fd;
}

#define REDIRECT_OPEN(name)                                                                        \
    REPLACE(name, const char *path, long flags, long mode)                                         \
    {                                                                                              \
        return open_path(#name, path, flags, mode);                                                \
    }

REDIRECT_OPEN(open)
REDIRECT_OPEN(open64)
REDIRECT_OPEN(__open_2)
REDIRECT_OPEN(__open64_2)
REDIRECT(access)
REDIRECT(fopen)
REDIRECT(fopen64)
REDIRECT(lstat)
REDIRECT(lstat64)
REDIRECT(opendir)
REDIRECT(readlink)
REDIRECT(scandir64)

/* Libraries that were built before glibc 2.33 call this for lstat(). */
REPLACE(__lxstat, long version, const char *path, struct stat *status)
{
    (void)version;
    return lstat(path, status);
}

REPLACE(stat64, const char *path, struct stat *status)
{
    long result = call_real("stat64", (long)redirect(path), (long)status, 0, 0);
    if (starts_with(path, DEVICE_PREFIX)) {
        status->st_rdev = makedev(USB_SERIAL_MAJOR, 0);
        status->st_gid = UUCP;
        status->st_mode |= S_IRGRP | S_IWGRP;
    }
    return result;
}

REPLACE(getgrgid_r, gid_t id, struct group *entry, char *record, size_t size, struct group **group)
{
    static char *no_members[] = {NULL};
    snprintf(record, size, "uucp");
    *entry = (struct group){.gr_name = record, .gr_gid = id, .gr_mem = no_members};
    *group = id == UUCP ? entry : NULL;
    return 0;
}

REPLACE(getgrouplist, const char *user, gid_t own, gid_t *groups, int *count)
{
    (void)user;
    groups[0] = exists("fake/joined") ? UUCP : own;
    return *count = 1;
}

REPLACE(group_member, gid_t id)
{
    return id == UUCP && exists("fake/logged-in");
}

/* The device that this pseudo-terminal is dressed as, or NULL. */
static const char *device_of(const struct stat *status)
{
    for (const char *const *device = devices; *device != NULL; device++) {
        struct stat pty;
        if (S_ISCHR(status->st_mode) &&
            call_real("stat64", (long)redirect(*device), (long)&pty, 0, 0) == 0 &&
            pty.st_rdev == status->st_rdev) {
            return *device;
        }
    }
    return NULL;
}

static long resolve(const char *path, char *resolved)
{
    struct stat status;
    long result = call_real("realpath", (long)redirect(path), (long)resolved, 0, 0);
    if (result != 0 && resolved != NULL && stat(resolved, &status) == 0) {
        const char *device = device_of(&status);
        if (device != NULL) {
            snprintf(resolved, PATH_MAX, "%s", device);
        }
    }
    return result;
}

REPLACE(realpath, const char *path, char *resolved)
{
    return resolve(path, resolved);
}

REPLACE(__realpath_chk, const char *path, char *resolved)
{
    return resolve(path, resolved);
}

static bool is_adapter(int fd)
{
    struct stat status;
    return fstat(fd, &status) == 0 && device_of(&status) != NULL;
}

static void set_lines(int lines)
{
    modem_lines = lines;
    note("rts without dtr", (lines & BOTH_LINES) == TIOCM_RTS);
}

static void set_low_latency(bool is_low)
{
    note("low latency", is_low);
    if (is_low) {
        mkdir(LOW_LATENCY, S_IRWXU);
    } else {
        remove(LOW_LATENCY);
    }
}

/* False for what the pseudo-terminal does by itself. */
static bool control_adapter(unsigned request, void *argument)
{
    switch (request) {
    case TIOCMGET:
        *(int *)argument = modem_lines;
        return true;
    case TIOCMSET:
        set_lines(*(int *)argument);
        return true;
    case TIOCMBIS:
        set_lines(modem_lines | *(int *)argument);
        return true;
    case TIOCMBIC:
        set_lines(modem_lines & ~*(int *)argument);
        return true;
    case TIOCGSERIAL:
        *(struct serial_struct *)argument =
            (struct serial_struct){.flags = exists(LOW_LATENCY) ? (int)ASYNC_LOW_LATENCY : 0};
        return true;
    case TIOCSSERIAL:
        set_low_latency(((struct serial_struct *)argument)->flags & (int)ASYNC_LOW_LATENCY);
        return true;
    default:
        return false;
    }
}

REPLACE(ioctl, int fd, unsigned request, void *argument)
{
    if (is_adapter(fd) && control_adapter(request, argument)) {
        return 0;
    }
    int result = (int)call_real("ioctl", fd, request, (long)argument, 0);
    if (result == 0 && request == TCGETS2 && is_adapter(fd)) {
        struct termios2 *settings = argument;
        settings->c_ospeed = settings->c_ospeed < MAX_BAUD ? settings->c_ospeed : MAX_BAUD;
        note("baud", settings->c_ospeed);
    }
    return result;
}

static bool board_hears(void)
{
    return exists("fake/esp32-cam") ? !(modem_lines & BOTH_LINES) : modem_lines & TIOCM_DTR;
}

REPLACE(write, int fd, const void *bytes, long count)
{
    return is_adapter(fd) && !board_hears() ? count : call_real("write", fd, (long)bytes, count, 0);
}

REPLACE(close, int fd)
{
    bool is_stuck = is_adapter(fd) && --open_count == 0 && exists("fake/stuck");
    long result = call_real("close", fd, 0, 0, 0);
    if (is_stuck) {
        note("stuck", true);
        pause();
    }
    return result;
}
