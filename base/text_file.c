#include "base/text_file.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <uchardet/uchardet.h>
#include <unistd.h>

#include "base/count.h"
#include "base/shared_library.h"

#define WESTERN   "CP1252"
#define UTF8_MARK "\xEF\xBB\xBF"

enum {
    FIRST_NON_ASCII = 0x80,
    FIRST_AFTER_CONTROLS = 0xA0,
    CONTINUATION_MASK = 0xC0,
    CONTINUATION_MARK = 0x80,
    CONTINUATION_BITS = 6,
    LEAD_OF_TWO = 0xC0,
    MAX_UTF8_LENGTH = 4,
    MAX_GROWTH = 6,      /* bytes of UTF-8 for a byte: some code pages give two characters */
    END_OF_FILE = 0x1A,  /* DOS's */
    ZEROS_OF_UTF16 = 16, /* at least one byte in so many, from digits, spaces and line ends */
};

const char *const text_code_pages[] = {WESTERN,  "CP1251",  "CP1250",    "CP1253", "CP1254",
                                       "CP1257", "CP1255",  "CP1256",    "CP1258", "CP874",
                                       "CP932",  "GB18030", "CP949",     "CP950",  "CP850",
                                       "CP866",  "CP852",   "MACINTOSH", NULL};

static bool begins_with(const uint8_t *bytes, size_t size, const char *mark, size_t mark_size)
{
    return size >= mark_size && memcmp(bytes, mark, mark_size) == 0;
}

static const char *encoding_by_mark(const uint8_t *bytes, size_t size)
{
    static const struct {
        const char *mark;
        size_t size;
        const char *encoding;
    } marks[] = {
        {UTF8_MARK, 3, "UTF-8"},         {"\xFF\xFE\0\0", 4, "UTF-32LE"},
        {"\0\0\xFE\xFF", 4, "UTF-32BE"}, {"\xFF\xFE", 2, "UTF-16LE"},
        {"\xFE\xFF", 2, "UTF-16BE"},
    };

    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (begins_with(bytes, size, marks[i].mark, marks[i].size)) {
            return marks[i].encoding;
        }
    }
    return NULL;
}

/* Zeros that only pad a file fall on odd and even places alike. */
static const char *encoding_by_zeros(const uint8_t *bytes, size_t size)
{
    size_t zeros[2] = {0};
    for (size_t i = 0; i + 1 < size; i += 2) {
        zeros[0] += bytes[i] == 0 && bytes[i + 1] != 0;
        zeros[1] += bytes[i + 1] == 0 && bytes[i] != 0;
    }
    if (size % 2 != 0 || zeros[0] + zeros[1] <= size / ZEROS_OF_UTF16) {
        return NULL;
    }
    return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

/* The length of the character of several bytes that begins here, or 0 if there is none. */
static size_t utf8_length(const uint8_t *bytes, size_t size)
{
    size_t length = 0;
    while ((bytes[0] << length) & CONTINUATION_MARK) {
        length++;
    }
    if (length < 2 || length > MAX_UTF8_LENGTH || length > size) {
        return 0;
    }
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & CONTINUATION_MASK) != CONTINUATION_MARK) {
            return 0;
        }
    }
    return length;
}

/* A few stray bytes, as from pasting, do not outweigh the rest. */
static bool is_mostly_utf8(const uint8_t *bytes, size_t size)
{
    size_t whole = 0;
    size_t stray = 0;
    for (size_t i = 0; i < size;) {
        size_t length = utf8_length(bytes + i, size - i);
        whole += length > 0;
        stray += length == 0 && bytes[i] >= FIRST_NON_ASCII;
        i += length > 0 ? length : 1;
    }
    return whole >= 2 * stray;
}

static bool has_high_controls(const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        if (bytes[i] >= FIRST_NON_ASCII && bytes[i] < FIRST_AFTER_CONTROLS) {
            return true;
        }
    }
    return false;
}

/* On a short text libuchardet can name something rare, which is then less likely than the western
 * code page. Where ISO has control codes, Windows has letters and punctuation. */
static const char *likely_encoding(const char *detected, bool is_windows)
{
    static const struct {
        const char *detected;
        const char *on_windows;
    } known[] = {
        {"WINDOWS-1250", "CP1250"}, {"ISO-8859-2", "CP1250"},   {"WINDOWS-1251", "CP1251"},
        {"MAC-CYRILLIC", "CP1251"}, {"KOI8-R", "KOI8-R"},       {"IBM866", "CP866"},
        {"WINDOWS-1253", "CP1253"}, {"ISO-8859-7", "CP1253"},   {"WINDOWS-1254", "CP1254"},
        {"ISO-8859-9", "CP1254"},   {"WINDOWS-1255", "CP1255"}, {"WINDOWS-1256", "CP1256"},
        {"WINDOWS-1257", "CP1257"}, {"ISO-8859-13", "CP1257"},  {"TIS-620", "CP874"},
        {"SHIFT_JIS", "CP932"},     {"EUC-JP", "EUC-JP"},       {"GB18030", "GB18030"},
        {"UHC", "CP949"},           {"EUC-KR", "CP949"},        {"BIG5", "CP950"},
    };

    if (!is_windows && strcmp(detected, "ISO-8859-2") == 0) {
        return "ISO-8859-2"; /* the one that has its letters elsewhere than Windows has */
    }
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (strcmp(detected, known[i].detected) == 0) {
            return known[i].on_windows;
        }
    }
    return WESTERN;
}

static const char *guess_code_page(const uint8_t *bytes, size_t size)
{
    struct {
        FUNCTION_POINTER(uchardet_new);
        FUNCTION_POINTER(uchardet_handle_data);
        FUNCTION_POINTER(uchardet_data_end);
        FUNCTION_POINTER(uchardet_get_charset);
        FUNCTION_POINTER(uchardet_delete);
    } library;
    const struct symbol symbols[] = {
        SYMBOL_OF(library, uchardet_new),      SYMBOL_OF(library, uchardet_handle_data),
        SYMBOL_OF(library, uchardet_data_end), SYMBOL_OF(library, uchardet_get_charset),
        SYMBOL_OF(library, uchardet_delete),
    };
    if (!shared_library_load("libuchardet.so.0", symbols, COUNT_OF(symbols))) {
        return WESTERN;
    }
    uchardet_t detector = library.uchardet_new();
    library.uchardet_handle_data(detector, (const char *)bytes, size);
    library.uchardet_data_end(detector);
    const char *encoding =
        likely_encoding(library.uchardet_get_charset(detector), has_high_controls(bytes, size));
    library.uchardet_delete(detector);
    return encoding;
}

const char *text_guess_encoding(const uint8_t *bytes, size_t size)
{
    const char *encoding = encoding_by_mark(bytes, size);
    if (encoding == NULL) {
        encoding = encoding_by_zeros(bytes, size);
    }
    if (encoding == NULL) {
        encoding = is_mostly_utf8(bytes, size) ? "UTF-8" : guess_code_page(bytes, size);
    }
    return encoding;
}

/* Returns the length of the UTF-8. */
static size_t convert(iconv_t converter, const uint8_t *bytes, size_t size, size_t unit, char *text)
{
    char *in = (char *)bytes;
    char *out = text;
    size_t room = size * MAX_GROWTH;
    while (iconv(converter, &in, &size, &out, &room) == (size_t)-1 && size >= unit &&
           errno != E2BIG) {
        uint8_t byte = (uint8_t)*in;
        if (unit == 1 && byte >= FIRST_AFTER_CONTROLS) {
            *out++ = (char)(LEAD_OF_TWO | byte >> CONTINUATION_BITS);
            *out++ = (char)(CONTINUATION_MARK | (byte & ~CONTINUATION_MASK));
            room -= 2;
        }
        in += unit;
        size -= unit;
    }
    iconv(converter, NULL, NULL, &out, &room); /* a letter may be waiting for an accent */
    return (size_t)(out - text);
}

/* Files that were joined have a mark at each joint, and CR LF that was converted once more has
 * become CR CR LF. */
static void tidy(char *text, size_t size)
{
    text[size] = '\0';
    char *out = text;
    for (const char *in = text; in < text + size; in++) {
        if (strncmp(in, UTF8_MARK, strlen(UTF8_MARK)) == 0) {
            in += strlen(UTF8_MARK) - 1;
        } else if (*in == '\r') {
            if (in[1] != '\n' && strncmp(in + 1, "\r\n", 2) != 0) {
                *out++ = '\n';
            }
        } else if (*in != '\0' && *in != END_OF_FILE) {
            *out++ = *in;
        }
    }
    *out = '\0';
}

char *text_decode(const uint8_t *bytes, size_t size, const char *encoding, struct error *error)
{
    if (encoding == NULL) {
        encoding = text_guess_encoding(bytes, size);
    }
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        fail(error, "there is no text encoding '%s'; `iconv --list` names them", encoding);
        return NULL;
    }
    size_t unit = strstr(encoding, "UTF-16") != NULL ? 2 : 1;
    char *text = malloc(size * MAX_GROWTH + 1);
    if (text != NULL) {
        tidy(text, convert(converter, bytes, size, unit, text));
    } else {
        fail_no_memory(error);
    }
    iconv_close(converter);
    return text;
}

static uint8_t *read_all(int descriptor, const char *path, size_t *size, struct error *error)
{
    uint8_t *bytes = malloc(*size + 1);
    if (bytes == NULL) {
        fail_no_memory(error);
        return NULL;
    }
    ssize_t count = read(descriptor, bytes, *size);
    if (count < 0) {
        fail(error, "cannot read %s: %s; check the file", path, strerror(errno));
        free(bytes);
        return NULL;
    }
    *size = (size_t)count;
    return bytes;
}

uint8_t *text_file_load(const char *path, size_t *size, struct error *error)
{
    /* Merely opening a serial port resets some boards, and opening a FIFO waits. */
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (exists && (!S_ISREG(status.st_mode) || status.st_size > TEXT_FILE_MAX_BYTES)) {
        fail(error, "%s is %s; give a text file", path,
             S_ISREG(status.st_mode) ? "far too large for text" : "not an ordinary file");
        return NULL;
    }
    int descriptor = exists ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor < 0) {
        fail(error, "cannot open %s: %s; check its %s", path, strerror(errno),
             errno == EACCES ? "permissions" : "name");
        return NULL;
    }
    *size = (size_t)status.st_size;
    uint8_t *bytes = read_all(descriptor, path, size, error);
    close(descriptor);
    return bytes;
}
