#include "media/decode/file_io.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    BUFFER_SIZE = 64 * 1024,
    INTERRUPT_CHECK_MS = 20,
};

static int read_remote(struct file_io *file, uint8_t *bytes, int size)
{
    int count = network_read(file->network, bytes, size);
    file->has_read_bytes |= count > 0;
    file->reached_eof |= count == AVERROR_EOF;
    return count;
}

static int read_bytes(void *opaque, uint8_t *bytes, int size)
{
    struct file_io *file = opaque;
    if (file->network != NULL) {
        return read_remote(file, bytes, size);
    }
    struct pollfd poll_fd = {.fd = file->descriptor, .events = POLLIN};
    while (!file->interrupt.callback(file->interrupt.opaque)) {
        if (!file->can_seek && poll(&poll_fd, 1, INTERRUPT_CHECK_MS) <= 0) {
            continue;
        }
        ssize_t count = read(file->descriptor, bytes, (size_t)size);
        if (count > 0) {
            file->has_read_bytes = true;
            return (int)count;
        }
        if (count == 0) {
            file->reached_eof = true;
            return AVERROR_EOF;
        }
        if (errno != EINTR && errno != EAGAIN) {
            return AVERROR(errno);
        }
    }
    return AVERROR_EXIT;
}

static int64_t seek_bytes(void *opaque, int64_t offset, int whence)
{
    const struct file_io *file = opaque;
    if (file->network != NULL) {
        return network_seek(file->network, offset, whence);
    }
    if (whence & AVSEEK_SIZE) {
        struct stat status;
        return fstat(file->descriptor, &status) == 0 ? status.st_size : AVERROR(errno);
    }
    off_t new_offset = lseek(file->descriptor, offset, whence & ~AVSEEK_FORCE);
    return new_offset >= 0 ? new_offset : AVERROR(errno);
}

static bool check_file_type(struct file_io *file, const char *name, struct error *error)
{
    struct stat status;
    if (fstat(file->descriptor, &status) != 0) {
        return fail(error, "cannot read %s: %s; check the file", name, strerror(errno));
    }
    if (S_ISDIR(status.st_mode)) {
        return fail(error, "%s is a directory; name a video or picture in it", name);
    }
    if (isatty(file->descriptor)) {
        return fail(error, "%s is a terminal or serial port; name a video first, or pipe one in",
                    name);
    }
    file->can_seek = S_ISREG(status.st_mode) && lseek(file->descriptor, 0, SEEK_CUR) == 0;
    return true;
}

bool file_io_open(struct file_io *file, const char *path, const char *name,
                  AVIOInterruptCB interrupt, struct error *error)
{
    bool is_stdin = strcmp(path, "-") == 0;
    struct stat status;

    /* Merely opening a serial port resets some boards. */
    if (!is_stdin && stat(path, &status) == 0 && S_ISCHR(status.st_mode)) {
        return fail(error,
                    "%s is a device, not a video file; give the video first and then the port, or "
                    "-f v4l2 for a camera",
                    name);
    }
    file->interrupt = interrupt;
    /* Without O_NONBLOCK, opening a FIFO would wait for its writer. */
    file->descriptor = is_stdin ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                : open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (file->descriptor < 0) {
        return fail(error, "cannot open %s: %s; check its %s", name, strerror(errno),
                    errno == EACCES ? "permissions" : "name");
    }
    file->is_open = true;
    return check_file_type(file, name, error);
}

void file_io_attach(struct file_io *file, struct network *network)
{
    file->interrupt = network->interrupt;
    file->network = network;
    file->descriptor = -1;
    file->is_open = true;
    file->can_seek = (network->io->seekable & AVIO_SEEKABLE_NORMAL) != 0;
}

static void free_io(struct file_io *file)
{
    if (file->io != NULL) {
        av_freep(&file->io->buffer);
        avio_context_free(&file->io);
    }
}

bool file_io_restart(struct file_io *file, struct error *error)
{
    assert(file->is_open);

    free_io(file);
    if (file->can_seek) {
        seek_bytes(file, 0, SEEK_SET);
    }
    uint8_t *buffer = av_malloc(BUFFER_SIZE);
    if (buffer != NULL) {
        file->io = avio_alloc_context(buffer, BUFFER_SIZE, 0, file, read_bytes, NULL,
                                      file->can_seek ? seek_bytes : NULL);
    }
    if (file->io == NULL) {
        av_free(buffer);
        return fail_no_memory(error);
    }
    return true;
}

static int copy_rest(AVIOContext *io, FILE *copy)
{
    uint8_t bytes[BUFSIZ];
    int count = 0;
    while ((count = avio_read(io, bytes, sizeof bytes)) > 0) {
        if (fwrite(bytes, 1, (size_t)count, copy) != (size_t)count) {
            return AVERROR(errno);
        }
    }
    if (count != AVERROR_EOF) {
        return count;
    }
    return fflush(copy) == 0 ? 0 : AVERROR(errno);
}

static void close_descriptor(const struct file_io *file)
{
    if (file->descriptor >= 0) {
        close(file->descriptor);
    }
}

int file_io_spool(struct file_io *file)
{
    assert(file->io != NULL && (!file->can_seek || file->network != NULL));

    FILE *copy = tmpfile();
    if (copy == NULL) {
        return AVERROR(errno);
    }
    int code = copy_rest(file->io, copy);
    if (code == 0) {
        close_descriptor(file);
        file->descriptor = fcntl(fileno(copy), F_DUPFD_CLOEXEC, 0);
        file->network = NULL;
        code = file->descriptor >= 0 ? 0 : AVERROR(errno);
    }
    fclose(copy);
    file->can_seek = code == 0;
    return code;
}

void file_io_close(struct file_io *file)
{
    free_io(file);
    if (file->is_open) {
        close_descriptor(file);
        file->is_open = false;
    }
}
