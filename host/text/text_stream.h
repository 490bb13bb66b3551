/* Turns bytes into characters as they arrive, in the encodings that base/text_file.h knows. */
#ifndef HOST_TEXT_TEXT_STREAM_H
#define HOST_TEXT_TEXT_STREAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Start it zeroed. */
struct text_stream {
    const char *wide_encoding; /* UTF-16 or UTF-32, if the stream began so */
    bool has_begun;
};

struct decoded {
    size_t bytes; /* the rest is the start of a character; give it again, with what follows */
    size_t characters;
};

/* `characters` has room for `size`. With `is_last`, all the bytes are used. Unless it is wide, each
 * piece's encoding is guessed anew, so that one odd line of a log does not spoil those after it. */
struct decoded text_stream_decode(struct text_stream *stream, const uint8_t *bytes, size_t size,
                                  bool is_last, uint32_t *characters);

/* Returns the count of characters, for which there is room as above. */
size_t text_from_utf8(const char *text, uint32_t *characters);

#endif
