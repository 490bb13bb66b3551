#include "tests/media/workshop.h"

#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/random.h"

enum {
    COMMAND_SIZE = 8192
};

static char temp_dir[] = "/tmp/oledstream-media-XXXXXX";

int workshop_enter(void **state)
{
    (void)state;
    return mkdtemp(temp_dir) != NULL ? chdir(temp_dir) : -1;
}

int workshop_leave(void **state)
{
    (void)state;
    shell("rm -r %s", temp_dir);
    return chdir("/");
}

__attribute__((format(printf, 2, 0))) static void run_command(const char *prefix,
                                                              const char *format, va_list arguments)
{
    char command[COMMAND_SIZE];
    size_t used = (size_t)snprintf(command, sizeof command, "%s", prefix);
    used += (size_t)vsnprintf(command + used, sizeof command - used, format, arguments);
    assert_true(used < sizeof command);

    char *argv[] = {(char[]){"sh"}, (char[]){"-c"}, command, NULL};
    pid_t child = 0;
    int status = -1;
    if (posix_spawnp(&child, argv[0], NULL, NULL, argv, environ) != 0 ||
        waitpid(child, &status, 0) != child || status != 0) {
        fail_msg("failed: %s", command);
    }
}

void shell(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    run_command("", format, arguments);
    va_end(arguments);
}

void ffmpeg(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    run_command("'" FFMPEG_PROGRAM "' -nostdin -v error -y ", format, arguments);
    va_end(arguments);
}

uint8_t *read_file(const char *path, size_t *size)
{
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        fail_msg("cannot open %s", path);
    }
    assert_int_equal(fseek(file, 0, SEEK_END), 0);
    long end = ftell(file);
    assert_true(end >= 0);
    *size = (size_t)end;
    assert_int_equal(fseek(file, 0, SEEK_SET), 0);
    uint8_t *bytes = calloc(*size + 1, 1);
    assert_non_null(bytes);
    assert_int_equal(fread(bytes, 1, *size, file), *size);
    fclose(file);
    return bytes;
}

static void write_with_header(const char *path, const char *header, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    if (file == NULL) {
        fail_msg("cannot create %s", path);
    }
    fputs(header, file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
}

void write_file(const char *path, const void *bytes, size_t size)
{
    write_with_header(path, "", bytes, size);
}

void patch_file(const char *path, const char *old, const char *replacement, size_t size)
{
    size_t file_size = 0;
    uint8_t *bytes = read_file(path, &file_size);
    uint8_t *place = memmem(bytes, file_size, old, size);
    assert_non_null(place);
    memcpy(place, replacement, size);
    write_file(path, bytes, file_size);
    free(bytes);
}

void write_picture(const char *path, const struct picture *picture)
{
    char header[sizeof "P6 -2147483648 -2147483648 255\n"];
    snprintf(header, sizeof header, "P6 %d %d 255\n", picture->width, picture->height);
    write_with_header(path, header, picture->rgb, picture_bytes(picture));
}

struct picture noise_picture(int width, int height, uint64_t seed)
{
    struct picture picture;
    struct random random = {seed};
    assert_true(picture_alloc(&picture, width, height));
    random_fill(&random, picture.rgb, picture_bytes(&picture));
    return picture;
}
