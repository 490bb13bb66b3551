/* Reads the length that a file's header states, and detects truncation by comparing it with the
 * packets that arrive. */
#ifndef MEDIA_DECODE_LENGTH_CHECK_H
#define MEDIA_DECODE_LENGTH_CHECK_H

#include "media/ffmpeg.h"

struct length_check {
    nanos length;      /* 0 if unknown */
    int64_t last_byte; /* the file offset at which the latest packet ended */
    bool has_packets;
    nanos max_end;  /* over all streams, because the stated length may be the audio's */
    nanos max_step; /* the most that one packet has added to max_end */
};

void length_check_init(struct length_check *check, const AVFormatContext *container,
                       const AVStream *video);

void length_check_add_packet(struct length_check *check, const AVFormatContext *container,
                             const AVPacket *packet);

/* Call this after the last packet has been read. */
bool length_check_is_truncated(const struct length_check *check, AVFormatContext *container);

#endif
