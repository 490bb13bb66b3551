/* Chooses which of a container's streams is shown. */
#ifndef MEDIA_DECODE_STREAM_CHOICE_H
#define MEDIA_DECODE_STREAM_CHOICE_H

#include "media/ffmpeg.h"

/* Moving video comes before a single picture, and that before a cover. Among equals, the stream
 * with the index `favourite` is chosen, or else the first. Returns NULL if there is no picture. */
AVStream *stream_choose(const AVFormatContext *container, int favourite);

bool stream_has_audio(const AVFormatContext *container);

#endif
