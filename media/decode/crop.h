/* The edges that a container asks to have cut off each frame. */
#ifndef MEDIA_DECODE_CROP_H
#define MEDIA_DECODE_CROP_H

#include "media/ffmpeg.h"

struct crop {
    uint32_t top;
    uint32_t bottom;
    uint32_t left;
    uint32_t right;
};

/* Call it before reading packets. It may correct the stream's aspect ratio. */
struct crop crop_of_stream(AVFormatContext *container, AVStream *stream);

/* A crop that would leave nothing is ignored. */
void crop_frame(struct crop crop, AVFrame *frame);

#endif
