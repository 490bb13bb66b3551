/* Reads the rotation and mirroring with which a frame must be displayed. */
#ifndef MEDIA_SCALE_ORIENTATION_H
#define MEDIA_SCALE_ORIENTATION_H

#include "media/ffmpeg.h"

/* The steps are applied in this order. If all are false, the frame is already upright. */
struct orientation {
    bool transpose;
    bool flip_x;
    bool flip_y;
};

/* Takes the orientation from the frame's metadata, or else from the stream's display matrix, which
 * may be NULL. If neither gives one it is left unchanged, because some streams state it only
 * once. */
void orientation_update(struct orientation *orientation, const AVFrame *frame,
                        const int32_t *stream_matrix);

/* Makes `orientation` the only one that the frame states. Returns false if memory ran out, which
 * cannot happen for an upright one. */
bool orientation_store(struct orientation orientation, AVFrame *frame);

/* Returns what orientation_store() stored. */
struct orientation orientation_of(const AVFrame *frame);

/* Gives the frame an EXIF orientation, as FFmpeg's decoders do. 0 changes nothing. */
void orientation_tag(AVFrame *frame, int exif_code);

#endif
