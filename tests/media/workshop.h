/* A temporary folder to work in, and ways to make files there. Any failure fails the test. */
#ifndef TESTS_MEDIA_WORKSHOP_H
#define TESTS_MEDIA_WORKSHOP_H

#include "base/count.h"
#include "base/picture.h"
#include "tests/support/unit.h"

enum {
    WIDTH = 96,
    HEIGHT = 64,
};

/* The setup and teardown of a cmocka group. Between them, the temporary folder is the working
 * directory. */
int workshop_enter(void **state);
int workshop_leave(void **state);

void shell(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Runs the ffmpeg command with these arguments, through the shell. */
void ffmpeg(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Returns the file's bytes followed by a zero byte. The caller frees them. */
uint8_t *read_file(const char *path, size_t *size);

void write_file(const char *path, const void *bytes, size_t size);

/* Overwrites the first place where the file holds `old` with as many bytes of `replacement`. */
void patch_file(const char *path, const char *old, const char *replacement, size_t size);

/* Writes a PPM file. */
void write_picture(const char *path, const struct picture *picture);

struct picture noise_picture(int width, int height, uint64_t seed);

#endif
