/* Makes frames for sound that has at most one picture. They repeat that picture as far as the sound
 * goes, so that a song is timed, paused and sought like a video. */
#ifndef MEDIA_DECODE_SONG_H
#define MEDIA_DECODE_SONG_H

#include "media/decode/input.h"
#include "media/decode/timed_frame.h"

struct song {
    AVFrame *picture; /* NULL if the input is no song */
    AVPacket *packet;
    nanos origin;   /* the timestamp of position 0 */
    nanos position; /* of the next frame */
    int end_code;   /* of input_read(), or 0 while there is more */
};

/* With `cover` NULL, it shows a note. `song` must be zeroed. Close it afterwards even if this
 * fails. */
bool song_open(struct song *song, struct input *input, const AVFrame *cover, struct error *error);

/* As decoder_next(). */
enum source_status song_next(struct song *song, struct input *input, struct timed_frame *timed,
                             struct error *error);

/* Goes to `position`, or to some place before it. The input must be able to rewind. */
bool song_seek(struct song *song, struct input *input, nanos position, struct error *error);

/* This is safe on a zeroed struct. */
void song_close(struct song *song);

#endif
