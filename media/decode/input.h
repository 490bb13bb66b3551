/* Demuxing: opens a file, pipe, address or device, chooses its video stream and reads that stream's
 * packets. */
#ifndef MEDIA_DECODE_INPUT_H
#define MEDIA_DECODE_INPUT_H

#include "media/decode/file_io.h"
#include "media/decode/length_check.h"
#include "media/source_types.h"

struct input {
    const struct source_options *options;
    const char *name; /* for messages */
    AVIOInterruptCB interrupt;
    struct network network;
    struct file_io file;
    demuxer *format;
    AVFormatContext *container;
    AVStream *stream;
    struct length_check length_check;
    bool is_live;
    bool can_rewind;
    bool is_truncated;
    bool is_damaged;
    atomic_bool is_reading; /* input_read() is running; any thread may look */
};

/* `input` must be zeroed. Close it afterwards even if this fails. */
bool input_open(struct input *input, const struct source_options *options,
                AVIOInterruptCB interrupt, struct error *error);

/* Reopens the input at its beginning, which replaces `container` and `stream`. */
bool input_rewind(struct input *input, struct error *error);

/* Seeks to the last key frame at or before `pts`, as accurately as the format allows. `pts` counts
 * from `first_timestamp`, which is in the stream's time base. Returns false if the format cannot
 * seek. */
bool input_seek(struct input *input, int64_t first_timestamp, nanos pts);

/* Reads the next video packet. Returns 0, AVERROR_EOF, or FFmpeg's code for a fatal error. */
int input_read(struct input *input, AVPacket *packet);

bool input_is_interrupted(const struct input *input);

/* Sets the error message for a picture larger than SOURCE_MAX_SIDE, and returns false. */
bool input_fail_too_large(const struct input *input, struct error *error);

void input_close(struct input *input);

#endif
