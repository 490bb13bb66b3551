#include "media/frame_output.h"

#include <assert.h>

bool frame_output_allocate(struct frame_output *output, int width, int height)
{
    output->picture = av_frame_alloc();
    return output->picture != NULL && picture_alloc(&output->frame.picture, width, height);
}

void frame_output_free(struct frame_output *output)
{
    av_frame_free(&output->picture);
    picture_free(&output->frame.picture);
    scaler_free(&output->scaler);
}

void frame_output_set_timing(struct frame_output *output, const struct source_frame *timing)
{
    struct source_frame *frame = &output->frame;
    frame->skipped = output->is_owed ? av_sat_add32(frame->skipped, 1) : 0;
    frame->time = timing->time;
    frame->duration = timing->duration;
    frame->position = timing->position;
    output->is_owed = true;
}

bool frame_output_set_picture(struct frame_output *output, const AVFrame *picture,
                              struct error *error)
{
    av_frame_unref(output->picture);
    return av_frame_ref(output->picture, picture) == 0 || fail_no_memory(error);
}

bool frame_output_has_picture(const struct frame_output *output)
{
    return ffmpeg_has_picture(output->picture);
}

static bool scale(struct frame_output *output, struct error *error)
{
    if (!frame_output_has_picture(output) || (output->is_still && output->frames > 0)) {
        return true;
    }
    nanos before = clock_thread_cpu();
    bool ok = scaler_scale(&output->scaler, output->picture, &output->frame.picture, error);
    output->is_hidden = scaler_is_hidden(&output->scaler);
    output->scale_cpu += clock_thread_cpu() - before;
    return ok;
}

enum source_status frame_output_push(struct frame_output *output, struct error *error)
{
    assert(output->is_owed);

    bool ok = scale(output, error);
    frame_output_flush(output);
    if (!ok) {
        return SOURCE_FAILED;
    }
    output->frames++;
    return frame_queue_push(output->queue, &output->frame) ? SOURCE_READY : SOURCE_ENDED;
}

void frame_output_flush(struct frame_output *output)
{
    av_frame_unref(output->picture);
    output->is_owed = false;
}
