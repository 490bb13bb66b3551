/* Demuxing: opens a file, pipe, address or device, chooses its video stream and reads that stream's
 * packets. */
#ifndef MEDIA_DECODE_INPUT_H
#define MEDIA_DECODE_INPUT_H

#include "media/decode/crop.h"
#include "media/decode/file_io.h"
#include "media/decode/gif.h"
#include "media/decode/length_check.h"
#include "media/decode/sound_tap.h"
#include "media/image/survey.h"
#include "media/source_types.h"
#include "media/subtitles/subtitles.h"

enum {
    ROW_PADDING = 64, /* FFmpeg counts this towards a codec's max_pixels */
    MAX_DECODED_PIXELS = (SOURCE_MAX_SIDE + ROW_PADDING) * SOURCE_MAX_SIDE,
};

struct input {
    const struct source_options *options;
    const char *name; /* for messages */
    AVIOInterruptCB interrupt;
    struct network network;
    struct file_io file;
    demuxer *format;
    AVFormatContext *container;
    AVStream *stream;
    struct sound_tap sound;
    struct subtitles subtitles;
    struct length_check length_check;
    struct crop crop;
    struct gif gif;
    bool is_live;
    bool can_rewind;
    bool is_truncated;
    bool is_damaged;
    atomic_bool is_reading; /* input_read() is running; any thread may look */

    /* For pictures. */
    struct survey survey;
    bool holds_images;   /* each packet is a whole picture file */
    bool is_one_picture; /* whatever follows the first packet */
    bool is_cover;       /* of a song */
    bool is_for_libvips; /* which reads the file itself; `container` then has no packets */
    bool libvips_has_failed;
    const char *unmet_need; /* the survey's, of a picture that libvips did not decode */
    int panel_width;        /* 0 until it is known */
    int panel_height;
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

/* Reads the next video packet, or a song's next packet. Returns 0, AVERROR_EOF, or FFmpeg's code
 * for a fatal error. */
int input_read(struct input *input, AVPacket *packet);

/* Returns SOURCE_ENDED or SOURCE_FAILED for the code with which input_read() stopped. */
enum source_status input_end_status(const struct input *input, int code, struct error *error);

bool input_is_interrupted(const struct input *input);

/* Sets the error message for a picture larger than SOURCE_MAX_SIDE, and returns false. */
bool input_fail_too_large(const struct input *input, struct error *error);

void input_close(struct input *input);

#endif
