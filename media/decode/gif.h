/* Makes every version of FFmpeg play a GIF as web browsers do. */
#ifndef MEDIA_DECODE_GIF_H
#define MEDIA_DECODE_GIF_H

#include "media/ffmpeg.h"

enum {
    GIF_MAX_PALETTE_SIZE = 256 * 3
};

/* Zero it before the file's first packet. */
struct gif {
    int64_t next_pts;
    uint8_t palette[GIF_MAX_PALETTE_SIZE]; /* the global one */
    int palette_size;
    uint8_t palette_flags;
};

/* Corrects a packet of the GIF demuxer, and empties one that holds only padding. Returns 0 or
 * FFmpeg's code for the failure. */
int gif_correct_packet(struct gif *gif, AVFormatContext *container, AVPacket *packet);

/* Returns whether the file ends in the middle of a block. This moves `io`, which must seek. */
bool gif_is_truncated(AVIOContext *io);

#endif
