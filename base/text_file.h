/* Text as users save it: UTF-8 or UTF-16, with or without a byte-order mark, or a Windows code
 * page, and with any line ends. */
#ifndef BASE_TEXT_FILE_H
#define BASE_TEXT_FILE_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

enum {
    TEXT_FILE_MAX_BYTES = 16 * 1024 * 1024
};

/* Code pages by iconv's names, the commonest first. It ends with NULL. */
extern const char *const text_code_pages[];

/* Returns iconv's name for the encoding. Unicode is known for sure. A code page is a guess by
 * libuchardet, which is loaded for that alone; without it, the answer is Windows-1252. */
const char *text_guess_encoding(const uint8_t *bytes, size_t size);

/* Returns valid UTF-8 that ends with a zero byte, for the caller to free. Its line ends are "\n",
 * and it has no byte-order marks. A byte that means nothing in the encoding is taken as Latin-1.
 * With `encoding` NULL, it is guessed. */
char *text_decode(const uint8_t *bytes, size_t size, const char *encoding, struct error *error);

/* Returns the bytes of an ordinary file, for the caller to free. */
uint8_t *text_file_load(const char *path, size_t *size, struct error *error);

#endif
