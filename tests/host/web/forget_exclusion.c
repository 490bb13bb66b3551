/* Preloaded into Chromium, which asks for a port for itself and leaves it to close() to end that.
 * So it is with a serial port, but a pseudo-terminal stays exclusive while its master is open. */
#include <stdarg.h>
#include <stdatomic.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

static atomic_int exclusive_fd = -1;

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int ioctl(int fd, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    if (request == TIOCEXCL) {
        exclusive_fd = fd;
    }
    return (int)syscall(SYS_ioctl, fd, request, argument);
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int close(int fd)
{
    if (fd >= 0 && fd == exclusive_fd) {
        exclusive_fd = -1;
        syscall(SYS_ioctl, fd, TIOCNXCL, 0);
    }
    return (int)syscall(SYS_close, fd);
}
