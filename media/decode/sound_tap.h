/* Passes an input's audio packets on to its track, as the demuxer meets them. */
#ifndef MEDIA_DECODE_SOUND_TAP_H
#define MEDIA_DECODE_SOUND_TAP_H

#include "media/ffmpeg.h"
#include "media/source_types.h"

/* Zeroed, it does nothing. */
struct sound_tap {
    const struct sound_options *options;
    AVStream *stream; /* NULL if there is no sound, or none is wanted */
    bool lacks_decoder;
    bool is_song; /* no video gives it a time, so jumps in its timestamps are taken out */
    bool has_end;
    nanos end;     /* of the newest packet, by its timestamp */
    int64_t shift; /* of a song's timestamps */
};

/* Returns the names of the audio decoders, for the caller to av_free(). */
char *sound_tap_decoders(void);

/* Chooses the stream, if sound is wanted. `video` may be NULL. */
void sound_tap_open(struct sound_tap *tap, const struct sound_options *options,
                    AVFormatContext *container, const AVStream *video);

/* Call it with every packet. */
void sound_tap_offer(struct sound_tap *tap, AVPacket *packet);

/* Call it after a seek. */
void sound_tap_flush(struct sound_tap *tap);

/* Returns whether more must be read before the frame with that timestamp is shown, so that the
 * speaker gets its samples early enough. */
bool sound_tap_is_behind(const struct sound_tap *tap, nanos timestamp);

/* Says which timestamp is position 0. */
void sound_tap_set_origin(const struct sound_tap *tap, nanos timestamp);

#endif
