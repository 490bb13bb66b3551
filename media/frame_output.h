/* The last stage of the decoding thread: scales pictures into the frame queue, and counts the
 * frames that are skipped instead.
 *
 * A frame's timing and its picture are given separately. A skipped frame has no picture, and a
 * frame above max_fps has no timing, but its picture can stand in for a skipped one. */
#ifndef MEDIA_FRAME_OUTPUT_H
#define MEDIA_FRAME_OUTPUT_H

#include "media/ffmpeg.h"
#include "media/frame_queue.h"
#include "media/scale/scaler.h"

/* Zero it, and set `queue`, `is_still`, `scaler.fit` and `scaler.shaping`. */
struct frame_output {
    struct frame_queue *queue;
    struct scaler scaler;
    bool is_still;
    struct source_frame frame;
    bool is_owed;          /* `frame` has a timing that has not been queued */
    AVFrame *picture;      /* the newest one, until it is scaled */
    atomic_bool is_hidden; /* see scaler_is_hidden() */
    _Atomic int64_t frames;
    _Atomic nanos scale_cpu;
};

bool frame_output_allocate(struct frame_output *output, int width, int height);
void frame_output_free(struct frame_output *output);

/* Makes `timing` the frame that is owed. One that was still owed counts as skipped. */
void frame_output_set_timing(struct frame_output *output, const struct source_frame *timing);

/* Keeps a reference to `picture`, in place of any earlier one. */
bool frame_output_set_picture(struct frame_output *output, const AVFrame *picture,
                              struct error *error);

/* Returns whether there is a picture that has not been queued. */
bool frame_output_has_picture(const struct frame_output *output);

/* Queues the frame that is owed, with the newest picture. Returns SOURCE_READY, SOURCE_FAILED, or
 * SOURCE_ENDED if the queue wants no more. */
enum source_status frame_output_push(struct frame_output *output, struct error *error);

/* Forgets the frames that have not been queued. Used for seeking. */
void frame_output_flush(struct frame_output *output);

#endif
