/* A custom AVIOContext that reads a file, pipe or web address. Unlike FFmpeg's own file protocol,
 * it takes the name literally, and a stalled read can be interrupted. */
#ifndef MEDIA_DECODE_FILE_IO_H
#define MEDIA_DECODE_FILE_IO_H

#include "base/error.h"
#include "media/decode/network.h"

struct file_io {
    AVIOContext *io; /* NULL until file_io_restart() */
    AVIOInterruptCB interrupt;
    struct network *network; /* if it is not NULL, there is no descriptor */
    int descriptor;
    bool is_open;
    bool can_seek;
    bool has_read_bytes;
    bool reached_eof;
};

/* The path "-" means standard input. `name` is used in messages. */
bool file_io_open(struct file_io *file, const char *path, const char *name,
                  AVIOInterruptCB interrupt, struct error *error);

/* Reads from an open connection instead, which must outlive `file`. */
void file_io_attach(struct file_io *file, struct network *network);

/* Creates a new `io`, which starts at the first byte if the file can seek. */
bool file_io_restart(struct file_io *file, struct error *error);

/* Saves the rest of a pipe, or of what is at an address, to a temporary file and reads that
 * instead, so that it can seek. Returns 0 or FFmpeg's code for the failure. Call file_io_restart()
 * next. */
int file_io_spool(struct file_io *file);

/* This is safe on a zeroed struct. */
void file_io_close(struct file_io *file);

#endif
