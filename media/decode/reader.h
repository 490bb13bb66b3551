/* Combines demuxing, decoding and filtering: returns an input's frames with their timestamps, and
 * seeks to an exact frame. */
#ifndef MEDIA_DECODE_READER_H
#define MEDIA_DECODE_READER_H

#include "media/decode/decoder.h"
#include "media/decode/filter_graph.h"
#include "media/decode/frame_tags.h"
#include "media/decode/song.h"

struct reader {
    struct input input;
    struct decoder decoder;
    struct frame_tags tags;
    struct filter_graph filters;
    struct song song;
    struct timed_frame current;
    struct timed_frame next;
    bool current_is_new; /* reader_next() has not returned it yet */
    bool has_next;
    bool is_still;
    int64_t first_timestamp; /* in the stream's time base */
    bool has_first_timestamp;
    nanos last_pts;      /* of the frame decoded last */
    nanos last_duration; /* 0 just after a seek */
};

/* Opens the input and decodes its first frame. `reader` must be zeroed. Close it afterwards even if
 * this fails. */
bool reader_open(struct reader *reader, const struct source_options *options,
                 AVIOInterruptCB interrupt, struct error *error);

/* Draws `current` again if it is a drawing, to suit a panel of this size. */
bool reader_set_panel(struct reader *reader, int width, int height, struct error *error);

/* Sets how much to skip, until the next request or seek. */
void reader_request_skip(struct reader *reader, struct skip_request request);

/* Puts the next frame in `current`. Returns SOURCE_READY, SOURCE_ENDED or SOURCE_FAILED. */
enum source_status reader_next(struct reader *reader, struct error *error);

/* Seeks so that reader_next() gives the frame that is displayed at `pts`, or the last frame if
 * `pts` is past the end. An input that cannot rewind only seeks forwards. Returns SOURCE_ENDED if
 * there is no frame at all. */
enum source_status reader_seek(struct reader *reader, nanos pts, struct error *error);

void reader_close(struct reader *reader);

#endif
