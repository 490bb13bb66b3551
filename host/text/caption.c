#include "host/text/caption.h"

#include <stdlib.h>
#include <string.h>

#include "host/text/font.h"
#include "host/text/text_stream.h"

enum {
    SMALL_PANEL_SIDE = 64,
    SPACE_WIDTH = 2,
    SIDE_MARGIN = 2, /* or the dots of a dithered picture would look like letters */
    EN_DASH = 0x2013,
    EM_DASH = 0x2014,
    MIN_PAGE_LINES = 2, /* where they fit at all */
};

/* A larger panel may be drawn at half its resolution. Text then stays sharp if it is twice the size
 * and lies on even pixels. */
void caption_open(struct caption *caption, int width, int height, const struct text_style *style)
{
    int side = width < height ? width : height;
    int scale = side > SMALL_PANEL_SIDE ? 2 : 1;
    if (style->size > 0) {
        scale = (style->size < side ? style->size : side) / FONT_SIDE;
    }
    *caption = (struct caption){.width = width, .height = height, .scale = scale};
    installed_font_init(&caption->font, style, scale);
}

static void forget_lines(struct caption *caption)
{
    while (caption->line_count > 0) {
        picture_free(&caption->lines[--caption->line_count]);
    }
}

/* Returns a black strip, or NULL. */
static struct picture *add_line(struct caption *caption, int width, int height)
{
    struct picture *line = &caption->lines[caption->line_count];
    if (!picture_alloc(line, width < caption->width ? width : caption->width,
                       height < caption->height ? height : caption->height)) {
        return NULL;
    }
    caption->line_count++;
    return line;
}

/* Moves the glyph to the left of its cell, and returns its width with the gap after it. */
static int trim_glyph(struct glyph *glyph)
{
    unsigned columns = 0;
    for (int row = 0; row < FONT_SIDE; row++) {
        columns |= glyph->rows[row];
    }
    if (columns == 0) {
        return SPACE_WIDTH + 1;
    }
    int blank = __builtin_ctz(columns);
    for (int row = 0; row < FONT_SIDE; row++) {
        glyph->rows[row] >>= blank;
    }
    int width = 1;
    for (columns >>= blank; columns != 0; columns >>= 1) {
        width++;
    }
    return width;
}

struct run {
    size_t length;
    int width; /* before scaling, with a margin on each side */
};

/* Returns as many whole words as fit, or else as many letters, and at least one. */
static struct run fit_words(const uint32_t *text, size_t count, int room)
{
    struct run words = {0};
    struct run letters = {.width = 1};
    while (letters.length < count) {
        if (text[letters.length] == ' ') {
            words = letters;
        }
        struct glyph glyph;
        size_t used = font_next_glyph(text + letters.length, count - letters.length, &glyph);
        int width = letters.width + trim_glyph(&glyph);
        if (width > room && letters.length > 0) {
            return words.length > 0 ? words : letters;
        }
        letters = (struct run){letters.length + used, width};
    }
    return letters;
}

static bool add_built_in_line(struct caption *caption, const uint32_t *text, struct run run)
{
    int scale = caption->scale;
    struct picture *line = add_line(caption, run.width * scale, (FONT_SIDE + 1) * scale);
    int x = 1;
    for (size_t at = 0; line != NULL && at < run.length;) {
        struct glyph glyph;
        at += font_next_glyph(text + at, run.length - at, &glyph);
        int width = trim_glyph(&glyph);
        glyph_draw(line, &glyph, x * scale, scale, scale);
        x += width;
    }
    return line != NULL;
}

static bool add_in_built_in_font(struct caption *caption, const uint32_t *text, size_t count)
{
    for (size_t at = 0; at < count && caption->line_count < CAPTION_MAX_LINES;) {
        if (text[at] == ' ' || font_is_mark(text[at])) {
            at++;
            continue;
        }
        struct run run = fit_words(text + at, count - at, caption->width / caption->scale);
        if (!add_built_in_line(caption, text + at, run)) {
            return false;
        }
        at += run.length;
    }
    return true;
}

static bool add_in_installed_font(struct caption *caption, const uint32_t *text, size_t count)
{
    int rows = installed_font_lay_out(&caption->font, text, count, caption->width - 2).line_count;
    for (int row = 0; row < rows && caption->line_count < CAPTION_MAX_LINES; row++) {
        struct line_size size = installed_font_measure(&caption->font, row);
        struct picture *line = add_line(caption, size.width + 1, size.height + 1);
        if (line == NULL) {
            return false;
        }
        installed_font_draw(&caption->font, row, line, 1, 1);
    }
    return true;
}

static bool add_paragraphs(struct caption *caption, uint32_t *text, size_t count)
{
    bool needs_installed_font = false;
    for (size_t i = 0; i < count; i++) {
        if (text[i] != '\n') {
            text[i] = installed_font_admit(&caption->font, text[i], &needs_installed_font);
        }
    }
    bool ok = true;
    for (size_t start = 0, end = 0; ok && start < count; start = ++end) {
        while (end < count && text[end] != '\n') {
            end++;
        }
        ok = needs_installed_font ? add_in_installed_font(caption, text + start, end - start)
                                  : add_in_built_in_font(caption, text + start, end - start);
    }
    return ok;
}

static int count_pages(const struct caption *caption)
{
    int tallest = 1;
    for (int i = 0; i < caption->line_count; i++) {
        tallest = caption->lines[i].height > tallest ? caption->lines[i].height : tallest;
    }
    int fitting = caption->height / tallest;
    int lines = fitting / 2;
    if (lines < MIN_PAGE_LINES) {
        lines = fitting < MIN_PAGE_LINES ? 1 : MIN_PAGE_LINES;
    }
    return (caption->line_count + lines - 1) / lines;
}

static int count_paragraphs(const uint32_t *text, size_t count)
{
    int paragraphs = 1;
    for (size_t i = 0; i < count; i++) {
        paragraphs += text[i] == '\n';
    }
    return paragraphs;
}

/* A dash begins another speaker's line. */
static void join_lines(uint32_t *text, size_t count)
{
    for (size_t i = 0; i + 1 < count; i++) {
        uint32_t next = text[i + 1];
        if (text[i] == '\n' && next != '-' && next != EN_DASH && next != EM_DASH) {
            text[i] = ' ';
        }
    }
}

/* The author's line breaks are kept if the lines fit. Otherwise they would only waste room. */
static bool lay_out(struct caption *caption, uint32_t *text, size_t count)
{
    forget_lines(caption);
    if (!add_paragraphs(caption, text, count)) {
        return false;
    }
    if (caption->line_count <= count_paragraphs(text, count)) {
        return true;
    }
    forget_lines(caption);
    join_lines(text, count);
    return add_paragraphs(caption, text, count);
}

bool caption_set_text(struct caption *caption, const char *text)
{
    uint32_t *characters = calloc(strlen(text) + 1, sizeof *characters);
    bool ok = characters != NULL && lay_out(caption, characters, text_from_utf8(text, characters));
    free(characters);
    caption->page_count = count_pages(caption);
    return ok;
}

int caption_first_line(const struct caption *caption, int page)
{
    return (page * caption->line_count + caption->page_count - 1) / caption->page_count;
}

void caption_draw(const struct caption *caption, int page, struct picture *picture)
{
    int scale = caption->scale;
    int y = picture->height - picture->height % scale;
    for (int i = caption_first_line(caption, page + 1); i > caption_first_line(caption, page);) {
        const struct picture *line = &caption->lines[--i];
        int x = (picture->width - line->width) / 2 / scale * scale;
        y = y > line->height ? y - line->height : 0;
        int margin = x < SIDE_MARGIN * scale ? x : SIDE_MARGIN * scale;
        for (int row = 0; row < line->height; row++) {
            memset(picture_at(picture, x - margin, y + row), 0,
                   (size_t)(line->width + 2 * margin) * CHANNELS);
            memcpy(picture_at(picture, x, y + row), picture_at(line, 0, row),
                   (size_t)line->width * CHANNELS);
        }
    }
}

void caption_close(struct caption *caption)
{
    forget_lines(caption);
    installed_font_close(&caption->font);
}
