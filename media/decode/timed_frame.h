/* A full-sized frame, and when it is shown. */
#ifndef MEDIA_DECODE_TIMED_FRAME_H
#define MEDIA_DECODE_TIMED_FRAME_H

#include "media/ffmpeg.h"

struct timed_frame {
    AVFrame *frame; /* has no picture if it was skipped */
    nanos pts;      /* counted from the file's first frame */
    nanos duration; /* above 0 */
};

#endif
