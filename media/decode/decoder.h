/* Decodes an input's packets into full-sized frames, skipping those that are too damaged to
 * decode. */
#ifndef MEDIA_DECODE_DECODER_H
#define MEDIA_DECODE_DECODER_H

#include "media/decode/image_decoder.h"
#include "media/decode/skipper.h"

struct decoder {
    struct input *input;
    struct image_decoder images; /* does the work instead, if the input holds picture files */
    AVCodecContext *codec;
    struct skipper skipper;
    AVFrame *decoded; /* waits here until the skipped frames before it have been returned */
    bool has_decoded;
    atomic_bool saw_too_large;
    _Atomic nanos worker_cpu; /* CPU time used by FFmpeg's worker threads */
};

/* `decoder` must be zeroed or closed. Close it afterwards even if this fails. */
bool decoder_open(struct decoder *decoder, struct input *input, struct error *error);

/* Decodes the next frame. Returns SOURCE_READY, SOURCE_FAILED, or SOURCE_ENDED at the end of the
 * input or after an interrupt. A frame that was left out because of `skipper.request` is returned
 * in its turn, with a timestamp and duration but no picture. */
enum source_status decoder_next(struct decoder *decoder, AVFrame *frame, struct error *error);

/* Discards the buffered frames and the request to skip. Call it after a seek. */
void decoder_flush(struct decoder *decoder);

void decoder_close(struct decoder *decoder);

#endif
