/* Decodes inputs that are made of whole picture files: one picture, a series, or a song's cover.
 * Each file may have its own format, and goes to FFmpeg or to libvips as its survey says. */
#ifndef MEDIA_DECODE_IMAGE_DECODER_H
#define MEDIA_DECODE_IMAGE_DECODER_H

#include "media/decode/input.h"
#include "media/decode/skip_request.h"
#include "media/image/loader.h"

struct image_decoder {
    struct input *input;
    AVPacket *packet;
    AVCodecContext *codec; /* of the last picture that FFmpeg decoded */
    struct image_loader loader;
    struct survey last_shown;
    bool has_read;
    bool has_decoded;
};

/* These mean what decoder.h says of its functions. */
bool image_decoder_open(struct image_decoder *decoder, struct input *input, struct error *error);
enum source_status image_decoder_next(struct image_decoder *decoder, struct skip_request request,
                                      AVFrame *frame, struct error *error);
void image_decoder_close(struct image_decoder *decoder);

#endif
