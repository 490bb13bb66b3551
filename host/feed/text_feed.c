#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "host/feed/feed.h"
#include "host/text/console.h"
#include "host/text/text_stream.h"

#define LINE_TIME    (40 * MILLISECOND)
#define HANG_UP_TIME (200 * MILLISECOND) /* for a writer that has no more, to close its pipe */

enum {
    READ_SIZE = 1 << 16,
    MAX_LINES_BEHIND = 5, /* of a flood, only these scroll by line after line */
};

enum return_meaning {
    RETURN_UNKNOWN,
    RETURN_REWRITES,
    RETURN_ENDS_LINE, /* as on old Macs */
};

struct text_feed {
    struct feed feed;
    const char *text;
    int fd; /* -1 once there is no more to read */
    struct text_style style;
    struct shaping shaping;
    bool has_frame;
    struct source_frame frame;
    struct picture page; /* white on black */
    struct console console;

    struct text_stream stream;
    enum return_meaning return_meaning;
    size_t byte_count; /* that wait for the rest of their character */
    uint8_t bytes[READ_SIZE];
    uint32_t *unread;
    size_t unread_count;
    uint32_t characters[READ_SIZE];
};

static size_t count_of(uint32_t character, const uint32_t *text, size_t length)
{
    size_t count = 0;
    for (size_t i = 0; i < length; i++) {
        count += text[i] == character;
    }
    return count;
}

static bool is_written_already(int fd)
{
    struct stat status;
    struct pollfd hang_up = {.fd = fd};
    return fd < 0 || (fstat(fd, &status) == 0 && S_ISREG(status.st_mode)) ||
           poll(&hang_up, 1, (int)(HANG_UP_TIME / MILLISECOND)) > 0;
}

/* A clock or a progress bar has line feeds too, or is still being written, or puts a return before
 * each of its lines. */
static enum return_meaning guess_return_meaning(int fd, const uint32_t *text, size_t length)
{
    if (count_of('\n', text, length) > 0) {
        return RETURN_REWRITES;
    }
    if (count_of('\r', text, length) == 0) {
        return RETURN_UNKNOWN;
    }
    bool has_returns_first = text[0] == '\r' && text[length - 1] != '\r';
    bool is_flood = length > READ_SIZE / 2;
    return !has_returns_first && (is_flood || is_written_already(fd)) ? RETURN_ENDS_LINE
                                                                      : RETURN_REWRITES;
}

static void settle_returns(struct text_feed *self, uint32_t *text, size_t length)
{
    if (self->return_meaning == RETURN_UNKNOWN) {
        self->return_meaning = guess_return_meaning(self->fd, text, length);
    }
    for (size_t i = 0; self->return_meaning == RETURN_ENDS_LINE && i < length; i++) {
        bool has_line_feed = i + 1 < length && text[i + 1] == '\n';
        text[i] = text[i] == '\r' && !has_line_feed ? '\n' : text[i];
    }
}

static bool is_light(const uint8_t *colour)
{
    static const int weights[CHANNELS] = {2, 7, 1}; /* roughly those of luma */

    int balance = 0;
    for (int c = 0; c < CHANNELS; c++) {
        balance += weights[c] * (2 * colour[c] - UINT8_MAX);
    }
    return balance > 0;
}

/* The letters are black or white, whichever stands out. --invert swaps them with the background. */
static void draw(struct text_feed *self)
{
    console_draw(&self->console);
    const struct shaping *shaping = &self->shaping;
    uint8_t ink[CHANNELS];
    memset(ink, is_light(shaping->background) ? 0 : UINT8_MAX, sizeof ink);
    const struct picture *page = &self->page;
    for (int y = 0; y < page->height; y++) {
        for (int x = 0; x < page->width; x++) {
            bool is_letter = *picture_at(page, shaping->mirror ? page->width - 1 - x : x, y) != 0;
            memcpy(picture_at(&self->frame.picture, x, y),
                   is_letter != shaping->invert ? ink : shaping->background, CHANNELS);
        }
    }
    self->has_frame = true;
}

static bool print_all(struct text_feed *self, struct error *error)
{
    size_t size = strlen(self->text);
    uint32_t *characters = calloc(size + 1, sizeof *characters);
    if (characters == NULL) {
        return fail_no_memory(error);
    }
    const uint8_t *bytes = (const uint8_t *)self->text;
    size_t count = text_stream_decode(&self->stream, bytes, size, true, characters).characters;
    settle_returns(self, characters, count);
    for (size_t i = 0; i < count; i++) {
        console_put(&self->console, characters[i]);
    }
    free(characters);
    draw(self);
    return true;
}

static bool start(struct feed *feed, int width, int height, struct error *error)
{
    struct text_feed *self = (struct text_feed *)feed;
    if (!picture_alloc(&self->frame.picture, width, height) ||
        !picture_alloc(&self->page, width, height)) {
        return fail_no_memory(error);
    }
    console_open(&self->console, &self->page, &self->style);
    return self->text == NULL || print_all(self, error);
}

static void decode_bytes(struct text_feed *self)
{
    self->unread =
        memmove(self->characters, self->unread, self->unread_count * sizeof *self->unread);
    uint32_t *fresh = self->unread + self->unread_count;
    struct decoded decoded =
        text_stream_decode(&self->stream, self->bytes, self->byte_count, self->fd < 0, fresh);
    self->byte_count -= decoded.bytes;
    memmove(self->bytes, self->bytes + decoded.bytes, self->byte_count);
    settle_returns(self, fresh, decoded.characters);
    self->unread_count += decoded.characters;
}

static bool read_more(struct text_feed *self, nanos timeout, struct error *error)
{
    size_t room = READ_SIZE - self->unread_count - self->byte_count;
    struct pollfd wanted = {.fd = self->fd, .events = POLLIN};
    if (self->fd < 0 || room == 0 || poll(&wanted, 1, (int)(timeout / MILLISECOND)) <= 0) {
        return true;
    }
    ssize_t count = read(self->fd, self->bytes + self->byte_count, room);
    if (count < 0) {
        return errno == EINTR || errno == EAGAIN ||
               fail(error, "cannot read the text: %s; pipe it in, or give it after --text",
                    strerror(errno));
    }
    self->byte_count += (size_t)count;
    if (count == 0) {
        self->fd = -1;
    }
    decode_bytes(self);
    return true;
}

/* One line, or as many as it takes to keep up. */
static void print_lines(struct text_feed *self)
{
    size_t lines_left = count_of('\n', self->unread, self->unread_count);
    while (self->unread_count > 0) {
        uint32_t character = *self->unread++;
        self->unread_count--;
        console_put(&self->console, character);
        if (character == '\n' && --lines_left <= MAX_LINES_BEHIND) {
            break;
        }
    }
    draw(self);
}

static bool draw_frame(struct text_feed *self, nanos timeout, struct error *error)
{
    if (!read_more(self, self->unread_count == 0 ? timeout : 0, error)) {
        return false;
    }
    if (self->unread_count > 0) {
        print_lines(self);
    } else if (self->fd < 0 && self->frame.time == 0) {
        draw(self); /* no text is an empty panel */
    }
    return true;
}

static enum source_status peek(struct feed *feed, int ahead, nanos timeout,
                               const struct source_frame **frame, struct error *error)
{
    struct text_feed *self = (struct text_feed *)feed;
    if (ahead > 0) {
        return SOURCE_ENDED; /* there is one picture, so the next cannot be drawn yet */
    }
    if (!self->has_frame && !draw_frame(self, timeout, error)) {
        return SOURCE_FAILED;
    }
    *frame = &self->frame;
    if (self->has_frame) {
        return SOURCE_READY;
    }
    return self->fd < 0 ? SOURCE_ENDED : SOURCE_WAITING;
}

static void pop(struct feed *feed)
{
    struct text_feed *self = (struct text_feed *)feed;
    self->has_frame = false;
    self->frame.time += LINE_TIME;
    self->frame.position = self->frame.time;
}

static void destroy(struct feed *feed)
{
    struct text_feed *self = (struct text_feed *)feed;
    console_close(&self->console);
    picture_free(&self->page);
    picture_free(&self->frame.picture);
    free(self);
}

struct feed *text_feed_create(const char *text, int fd)
{
    static const struct feed_ops ops = {start, peek, pop, NULL, destroy, NULL, NULL};

    struct text_feed *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    self->feed.ops = &ops;
    self->frame.duration = LINE_TIME;
    self->text = text;
    self->fd = text == NULL ? fd : -1;
    self->unread = self->characters;
    return &self->feed;
}

void text_feed_set_style(struct feed *feed, const struct text_style *style)
{
    ((struct text_feed *)feed)->style = *style;
}

void text_feed_set_shaping(struct feed *feed, const struct shaping *shaping)
{
    ((struct text_feed *)feed)->shaping = *shaping;
}
