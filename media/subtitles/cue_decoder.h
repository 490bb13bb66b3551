/* Turns the packets of a subtitle stream into plain cues, with no styles or positions. */
#ifndef MEDIA_SUBTITLES_CUE_DECODER_H
#define MEDIA_SUBTITLES_CUE_DECODER_H

#include "media/ffmpeg.h"
#include "media/subtitles/cues.h"

/* Whether it has subtitles that are text rather than pictures, and FFmpeg can decode them. */
bool stream_has_cues(const AVStream *stream);

/* NULL if it fails. Free it with avcodec_free_context(). */
AVCodecContext *cue_decoder_open(const AVStream *stream);

/* Adds the packet's cues, at the times of its stream. A damaged packet is passed over. */
void cue_decoder_decode(AVCodecContext *decoder, AVPacket *packet, struct cues *cues);

#endif
