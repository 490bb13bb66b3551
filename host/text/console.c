#include "host/text/console.h"

#include <string.h>

#include "host/text/font.h"

enum {
    TAB_COLUMNS = 4,
    END_OF_FILE = 0x1A, /* DOS's */
    ESCAPE = 0x1B,
    FIRST_FINAL_BYTE = 0x40,
    SIDE_FOR_EACH_SCALE = 128, /* panels that are larger than this have far finer pixels */
};

void console_open(struct console *console, struct picture *picture, const struct text_style *style)
{
    int side = picture->width < picture->height ? picture->width : picture->height;
    int scale = (side + SIDE_FOR_EACH_SCALE - 1) / SIDE_FOR_EACH_SCALE;
    if (style->size > 0) {
        scale = (style->size < side ? style->size : side) / FONT_SIDE;
    }
    *console = (struct console){.picture = picture, .scale = scale};
    installed_font_init(&console->font, style, scale);
}

static int cell_side(const struct console *console)
{
    return FONT_SIDE * console->scale;
}

static void erase_from(struct picture *picture, int y)
{
    size_t kept = (size_t)y * (size_t)picture->width * CHANNELS;
    memset(picture->rgb + kept, 0, picture_bytes(picture) - kept);
}

/* Adds a row to the line, and scrolls if it must. Returns the row's top. */
static int add_row(struct console *console, int height)
{
    struct picture *picture = console->picture;
    int cell = cell_side(console);
    int excess = (console->bottom + height - picture->height + cell - 1) / cell * cell;
    excess = excess < console->bottom ? excess : console->bottom;
    if (excess > 0) {
        console->bottom -= excess;
        console->top = console->top > excess ? console->top - excess : 0;
        memmove(picture->rgb, picture_at(picture, 0, excess),
                (size_t)console->bottom * (size_t)picture->width * CHANNELS);
        erase_from(picture, console->bottom);
    }
    int top = console->bottom;
    console->bottom = top + height < picture->height ? top + height : picture->height;
    return top;
}

static void draw_in_built_in_font(struct console *console)
{
    int y = add_row(console, cell_side(console));
    int x = 0;
    for (size_t at = 0; at < console->length; x += cell_side(console)) {
        struct glyph glyph;
        at += font_next_glyph(console->line + at, console->length - at, &glyph);
        glyph_draw(console->picture, &glyph, x, y, console->scale);
    }
}

static void draw_in_installed_font(struct console *console)
{
    int width = console->picture->width;
    struct paragraph paragraph =
        installed_font_lay_out(&console->font, console->line, console->length, width);
    for (int row = 0; row < paragraph.line_count; row++) {
        struct line_size size = installed_font_measure(&console->font, row);
        int x = paragraph.is_right_to_left ? width - size.width : 0;
        installed_font_draw(&console->font, row, console->picture, x,
                            add_row(console, size.height));
    }
}

void console_draw(struct console *console)
{
    erase_from(console->picture, console->top);
    console->bottom = console->top;
    if (console->needs_installed_font) {
        draw_in_installed_font(console);
    } else {
        draw_in_built_in_font(console);
    }
}

static void start_line_afresh(struct console *console)
{
    console->length = 0;
    console->column = 0;
    console->needs_installed_font = false;
    console->owes_return = false;
}

static void new_line(struct console *console)
{
    console_draw(console);
    console->top = console->bottom;
    start_line_afresh(console);
    console->owes_new_line = false;
}

static bool is_row_full(const struct console *console)
{
    return !console->needs_installed_font &&
           (console->column + 1) * cell_side(console) > console->picture->width;
}

static void print(struct console *console, uint32_t character)
{
    bool is_mark = font_is_mark(character);
    bool is_line_over = console->owes_new_line || console->owes_return;
    if (is_mark && (console->length == 0 || is_line_over)) {
        return;
    }
    bool is_full = console->length == CONSOLE_MAX_LINE || (!is_mark && is_row_full(console));
    if (console->owes_new_line || (is_full && !console->owes_return)) {
        new_line(console);
    } else if (console->owes_return) {
        start_line_afresh(console);
    }
    console->line[console->length++] =
        installed_font_admit(&console->font, character, &console->needs_installed_font);
    console->column += !is_mark;
}

static void put_character(struct console *console, uint32_t character)
{
    switch (character) {
    case '\n':
        if (console->owes_new_line) {
            new_line(console);
        }
        console->owes_new_line = true;
        break;
    case '\r':
        console->owes_return = true;
        break;
    case '\f':
        start_line_afresh(console);
        console->top = 0;
        console->owes_new_line = false;
        break;
    case '\t':
        do {
            print(console, ' ');
        } while (console->column % TAB_COLUMNS != 0 && !is_row_full(console));
        break;
    case ESCAPE:
        console->escape = ESCAPE_BEGUN;
        break;
    case '\a':
    case END_OF_FILE:
        break;
    default:
        print(console, character);
    }
}

static enum escape_state escape_after(enum escape_state state, uint32_t character)
{
    if (state == ESCAPE_IN_STRING || (state == ESCAPE_BEGUN && character == ']')) {
        return ESCAPE_IN_STRING;
    }
    bool goes_on =
        state == ESCAPE_BEGUN ? character == '[' || character == '(' : character < FIRST_FINAL_BYTE;
    return goes_on ? ESCAPE_IN_SEQUENCE : ESCAPE_NONE;
}

void console_put(struct console *console, uint32_t character)
{
    bool is_escaped = console->escape != ESCAPE_NONE && character >= ' ';
    console->escape = is_escaped ? escape_after(console->escape, character) : ESCAPE_NONE;
    if (!is_escaped) {
        put_character(console, character);
    }
}

void console_close(struct console *console)
{
    installed_font_close(&console->font);
}
