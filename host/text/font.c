/* Most accented letters are put together here from a letter and its accents. */
#include "host/text/font.h"

#include <string.h>

#include "base/count.h"
#include "host/text/font_sheet.h"

enum {
    ACCENT_ROWS = 2, /* above a small letter */
    BASE_ROW = FONT_SIDE - 2,
    DESCENDER_ROW = FONT_SIDE - 1,
    MIDDLE_COLUMN = 3,
    LAST_COLUMN = FONT_SIDE - 1,
    HORN = 0x031B,
    MAX_ACCENTS = 4,
};

/* A letter, and the accents that are to be drawn on it, the innermost last. */
struct recipe {
    uint32_t letter;
    uint32_t accents[MAX_ACCENTS];
    int accent_count;
};

static void read_glyph(const struct font_band *band, size_t index, struct glyph *glyph)
{
    size_t width = strcspn(band->rows[0], " ");
    size_t margin = (FONT_SIDE - width) / 2;
    for (int row = 0; row < FONT_SIDE; row++) {
        const char *pixels = band->rows[row] + index * (width + 1);
        glyph->rows[row] = 0;
        for (size_t column = 0; column < width; column++) {
            glyph->rows[row] |= (uint8_t)((pixels[column] == '#') << (margin + column));
        }
    }
}

static bool find_drawing(uint32_t character, struct glyph *glyph)
{
    for (const struct font_band *band = font_bands; band->characters != NULL; band++) {
        for (size_t i = 0; band->characters[i] != 0; i++) {
            if (band->characters[i] == character) {
                read_glyph(band, i, glyph);
                return true;
            }
        }
    }
    return false;
}

/* Returns the other half of the pair that has `character` on that side, or 0. */
static uint32_t find_partner(const char32_t *pairs, int side, uint32_t character)
{
    for (; *pairs != 0; pairs += FONT_PAIR_PITCH) {
        if (pairs[side] == character) {
            return pairs[1 - side];
        }
    }
    return 0;
}

uint32_t font_compose(uint32_t letter, uint32_t accent)
{
    for (const struct font_accent *entry = font_accents; entry->pairs != NULL; entry++) {
        if (entry->accent == accent) {
            return find_partner(entry->pairs, 1, letter);
        }
    }
    return 0;
}

static void add_accent(struct recipe *recipe, uint32_t accent)
{
    if (recipe->accent_count < MAX_ACCENTS) {
        recipe->accents[recipe->accent_count++] = accent;
    }
}

/* Takes one step towards a letter that has a drawing. */
static bool simplify(struct recipe *recipe)
{
    uint32_t simpler = find_partner(font_lookalikes, 0, recipe->letter);
    for (const struct font_accent *entry = font_accents; simpler == 0 && entry->pairs != NULL;
         entry++) {
        simpler = find_partner(entry->pairs, 0, recipe->letter);
        if (simpler != 0) {
            add_accent(recipe, entry->accent);
        }
    }
    recipe->letter = simpler;
    return simpler != 0;
}

static bool find_letter(struct recipe *recipe, struct glyph *glyph)
{
    while (!find_drawing(recipe->letter, glyph)) {
        if (!simplify(recipe)) {
            return false;
        }
    }
    return true;
}

static unsigned top_pixels(const struct glyph *glyph)
{
    return (unsigned)glyph->rows[0] | glyph->rows[1];
}

/* Doubles the middle column, unless that would thicken a stroke. */
static void widen(struct glyph *glyph)
{
    const unsigned middle = 1U << MIDDLE_COLUMN;
    for (int row = 1; row < FONT_SIDE; row++) {
        if ((glyph->rows[row] & glyph->rows[row - 1] & middle) != 0) {
            return;
        }
    }
    for (int row = 0; row < FONT_SIDE; row++) {
        unsigned pixels = glyph->rows[row];
        glyph->rows[row] = (uint8_t)((pixels & (2 * middle - 1)) | (pixels & ~(middle - 1)) << 1);
    }
}

/* A tall letter gives up two of its rows to an accent. It is made wider, or Ö would be ö. */
static void shorten(struct glyph *glyph)
{
    const uint8_t *rows = glyph->rows;
    uint8_t shoulder = rows[2] == rows[3] ? rows[1] : rows[2];
    *glyph = (struct glyph){
        {0, 0, rows[0], shoulder, rows[3], rows[4], rows[BASE_ROW], rows[DESCENDER_ROW]}};
    widen(glyph);
}

static void make_room_above(uint32_t letter, struct glyph *glyph)
{
    if (letter == 'i' || letter == 'j') {
        glyph->rows[0] = 0;
    } else if (top_pixels(glyph) != 0) {
        shorten(glyph);
    }
}

/* There is no room for one accent over another, so the second goes beside the first. */
static void put_above(struct glyph *above, const struct glyph *accent)
{
    unsigned taken = top_pixels(above);
    int first_shift = taken != 0 ? __builtin_ctz(taken) : 0;
    int second_shift = 0;
    while (taken != 0 && (top_pixels(accent) << second_shift) >> LAST_COLUMN == 0 &&
           __builtin_ctz(top_pixels(accent)) + second_shift <= MIDDLE_COLUMN) {
        second_shift++;
    }
    for (int row = 0; row < ACCENT_ROWS; row++) {
        above->rows[row] =
            (uint8_t)(above->rows[row] >> first_shift | accent->rows[row] << second_shift);
    }
}

static void put_below(struct glyph *glyph, const struct glyph *accent)
{
    bool has_descender = glyph->rows[DESCENDER_ROW] != 0;
    glyph->rows[DESCENDER_ROW] |= has_descender ? 1U << LAST_COLUMN : accent->rows[DESCENDER_ROW];
}

/* At the letter's top right corner, wherever that has come to be. */
static void put_horn(struct glyph *glyph, const struct glyph *horn, bool is_tall)
{
    int top = is_tall ? 0 : 1;
    glyph->rows[top] |= (uint8_t)(horn->rows[0] << 1);
    glyph->rows[top + 1] |= (uint8_t)(horn->rows[1] << 1);
}

static void put_accents(const struct recipe *recipe, struct glyph *glyph)
{
    struct glyph above = {0};
    struct glyph horn = {0};
    for (int i = recipe->accent_count - 1; i >= 0; i--) {
        struct glyph accent;
        if (!find_drawing(recipe->accents[i], &accent)) {
            continue;
        }
        if (recipe->accents[i] == HORN) {
            horn = accent;
        } else if (top_pixels(&accent) != 0) {
            put_above(&above, &accent);
        } else {
            put_below(glyph, &accent);
        }
    }
    if (top_pixels(&above) != 0) {
        make_room_above(recipe->letter, glyph);
    }
    put_horn(glyph, &horn, top_pixels(glyph) != 0);
    for (int row = 0; row < ACCENT_ROWS; row++) {
        glyph->rows[row] |= above.rows[row];
    }
}

bool font_is_mark(uint32_t character)
{
    static const uint32_t ranges[][2] = {
        {0x00AD, 0x00AD}, /* soft hyphen */
        {0x0300, 0x036F}, /* combining accents */
        {0x200B, 0x200F}, /* joiners and direction marks */
        {0x202A, 0x202E}, /* direction overrides */
        {0x2060, 0x2069}, /* word joiner, direction isolates */
        {0xFE00, 0xFE0F}, /* variation selectors */
        {0xFEFF, 0xFEFF}, /* byte-order mark */
    };

    for (size_t i = 0; i < COUNT_OF(ranges); i++) {
        if (character >= ranges[i][0] && character <= ranges[i][1]) {
            return true;
        }
    }
    return false;
}

bool font_has(uint32_t character)
{
    struct glyph glyph;
    return font_is_mark(character) || find_letter(&(struct recipe){.letter = character}, &glyph);
}

size_t font_next_glyph(const uint32_t *text, size_t count, struct glyph *glyph)
{
    size_t used = font_is_mark(text[0]) ? 0 : 1;
    struct recipe recipe = {.letter = used > 0 ? text[0] : ' '};
    for (; used < count && font_compose(recipe.letter, text[used]) != 0; used++) {
        recipe.letter = font_compose(recipe.letter, text[used]);
    }
    size_t first_loose = used;
    while (used < count && font_is_mark(text[used])) {
        used++;
    }
    for (size_t i = used; i > first_loose; i--) {
        add_accent(&recipe, text[i - 1]);
    }
    if (find_letter(&recipe, glyph)) {
        put_accents(&recipe, glyph);
    } else {
        find_drawing(FONT_BOX, glyph);
    }
    return used;
}

void glyph_draw(struct picture *picture, const struct glyph *glyph, int x, int y, int scale)
{
    for (int row = 0; row < FONT_SIDE * scale; row++) {
        unsigned pixels = y + row >= 0 && y + row < picture->height ? glyph->rows[row / scale] : 0;
        for (int column = 0; (pixels >> (column / scale)) != 0; column++) {
            bool is_inside = x + column >= 0 && x + column < picture->width;
            if (is_inside && ((pixels >> (column / scale)) & 1) != 0) {
                memset(picture_at(picture, x + column, y + row), UINT8_MAX, CHANNELS);
            }
        }
    }
}

void font_draw(struct picture *picture, uint32_t character, int x, int y, int scale)
{
    struct glyph glyph = {0};
    font_next_glyph(&character, 1, &glyph);
    glyph_draw(picture, &glyph, x, y, scale);
}
