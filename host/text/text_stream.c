#include "host/text/text_stream.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

#include "base/text_file.h"

enum {
    FIRST_CONTINUATION = 0x80,
    FIRST_LEAD = 0xC0,
    FIRST_LEAD_OF_THREE = 0xE0,
    FIRST_LEAD_OF_FOUR = 0xF0,
    MAX_UTF8_LENGTH = 4,
    REPLACEMENT = 0xFFFD,
    NEXT_LINE = 0x85,
    LINE_SEPARATOR = 0x2028,
    PARAGRAPH_SEPARATOR = 0x2029,
};

/* The bytes in each code unit. */
static size_t unit_of(const char *encoding)
{
    if (strstr(encoding, "UTF-32") != NULL) {
        return sizeof(uint32_t);
    }
    return strstr(encoding, "UTF-16") != NULL ? sizeof(uint16_t) : 1;
}

static size_t without_unfinished_utf8(const uint8_t *bytes, size_t size)
{
    for (size_t held = 1; held < MAX_UTF8_LENGTH && held <= size; held++) {
        uint8_t byte = bytes[size - held];
        if (byte >= FIRST_LEAD) {
            size_t length = 2U + (byte >= FIRST_LEAD_OF_THREE) + (byte >= FIRST_LEAD_OF_FOUR);
            return held < length ? size - held : size;
        }
        if (byte < FIRST_CONTINUATION) {
            break;
        }
    }
    return size;
}

/* A byte that means nothing is taken as Latin-1, as are all if the encoding is not installed. */
static struct decoded convert(const char *encoding, const uint8_t *bytes, size_t size, bool is_last,
                              uint32_t *characters)
{
    iconv_t converter = iconv_open("WCHAR_T", encoding);
    bool is_open = (intptr_t)converter != -1;
    size_t unit = unit_of(encoding);
    char *in = (char *)bytes;
    char *out = (char *)characters;
    size_t left = size;
    size_t room = size * sizeof *characters;
    while (left > 0 && (!is_open || iconv(converter, &in, &left, &out, &room) == (size_t)-1)) {
        if (room == 0 || (is_open && errno == EINVAL && !is_last)) {
            break;
        }
        uint32_t stray = unit == 1 ? (uint8_t)*in : REPLACEMENT;
        out = mempcpy(out, &stray, sizeof stray);
        room -= sizeof stray;
        size_t skipped = unit < left ? unit : left;
        in += skipped;
        left -= skipped;
    }
    if (is_open) {
        iconv(converter, NULL, NULL, &out, &room); /* a letter may be waiting for an accent */
        iconv_close(converter);
    }
    return (struct decoded){size - left, size - room / sizeof *characters};
}

static void unify_line_ends(uint32_t *characters, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (characters[i] == NEXT_LINE || characters[i] == LINE_SEPARATOR ||
            characters[i] == PARAGRAPH_SEPARATOR) {
            characters[i] = '\n';
        }
    }
}

struct decoded text_stream_decode(struct text_stream *stream, const uint8_t *bytes, size_t size,
                                  bool is_last, uint32_t *characters)
{
    if (!stream->has_begun && size > 1) {
        stream->has_begun = true;
        const char *encoding = text_guess_encoding(bytes, size - size % 2);
        stream->wide_encoding = unit_of(encoding) > 1 ? encoding : NULL;
    }
    const char *encoding = stream->wide_encoding;
    if (encoding == NULL) {
        size = is_last ? size : without_unfinished_utf8(bytes, size);
        encoding = text_guess_encoding(bytes, size);
        encoding = unit_of(encoding) > 1 ? "UTF-8" : encoding;
    }
    struct decoded decoded = convert(encoding, bytes, size, is_last, characters);
    unify_line_ends(characters, decoded.characters);
    return decoded;
}

size_t text_from_utf8(const char *text, uint32_t *characters)
{
    size_t count =
        convert("UTF-8", (const uint8_t *)text, strlen(text), true, characters).characters;
    unify_line_ends(characters, count);
    return count;
}
