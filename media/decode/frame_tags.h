/* Completes a decoded frame with what its container says about it, so that the filters and the
 * scaler need look only at the frame. */
#ifndef MEDIA_DECODE_FRAME_TAGS_H
#define MEDIA_DECODE_FRAME_TAGS_H

#include "media/decode/input.h"
#include "media/scale/orientation.h"

/* Zero it before the first frame. */
struct frame_tags {
    struct orientation orientation; /* the last that was stated, since video may do so only once */
    bool has_given_peak;
};

/* Sets the aspect ratio, the colour tags and the orientation, and crops the frame. Returns false if
 * memory ran out. */
bool frame_tags_complete(struct frame_tags *tags, const struct input *input, AVFrame *frame);

#endif
