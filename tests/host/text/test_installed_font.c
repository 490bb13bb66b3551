/* Other scripts, on a PC whose only font is DejaVu Sans, but for one in colour. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <uchar.h>

#include "host/text/caption.h"
#include "host/text/console.h"
#include "tests/media/workshop.h"

static int news_count;
static struct error news;

static int enter(void **state)
{
    if (workshop_enter(state) != 0) {
        return -1;
    }
    shell("mkdir fonts && cp '%s' fonts && echo \"<fontconfig><dir>$PWD/fonts</dir>"
          "<cachedir>$PWD/cache</cachedir></fontconfig>\" > fonts.conf",
          DEJAVU_SANS);
#ifdef COLOUR_FONT
    shell("ln -s '%s' fonts", COLOUR_FONT);
#endif
    char *path = realpath("fonts.conf", NULL);
    int code = path != NULL ? setenv("FONTCONFIG_FILE", path, true) : -1;
    free(path);
    return code;
}

static void collect(void *context, const struct error *line)
{
    (void)context;
    news = *line;
    news_count++;
}

static struct picture print_in(const char *font, const char32_t *text)
{
    static struct console console;
    struct picture picture;
    news_count = 0;
    assert_true(picture_alloc(&picture, WIDTH, HEIGHT));
    console_open(&console, &picture, &(struct text_style){.font = font, .tell = collect});
    for (; *text != 0; text++) {
        console_put(&console, *text);
    }
    console_draw(&console);
    console_close(&console);
    return picture;
}

static bool look_alike(const char32_t *one, const char32_t *other)
{
    struct picture pictures[] = {print_in(NULL, other), print_in(NULL, one)};
    bool are_equal = picture_equal(&pictures[0], &pictures[1]);
    picture_free(&pictures[0]);
    picture_free(&pictures[1]);
    return are_equal;
}

struct ink {
    int left;
    int right;
    int bottom;
};

/* Also checks that there is no grey, and frees the picture. */
static struct ink ink_of(struct picture picture)
{
    struct ink ink = {.left = WIDTH};
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            if (*picture_at(&picture, x, y) != 0) {
                assert_int_equal(*picture_at(&picture, x, y), UINT8_MAX);
                ink = (struct ink){x < ink.left ? x : ink.left, x > ink.right ? x : ink.right, y};
            }
        }
    }
    picture_free(&picture);
    return ink;
}

TEST(arabic_letters_are_joined)
{
    /* The second has the initial, medial and final forms of the letter. */
    assert_true(look_alike(U"\u0628\u0628\u0628", U"\uFE91\uFE92\uFE90"));
    assert_false(look_alike(U"\u0628\u0628\u0628", U"\uFE8F\uFE8F\uFE8F"));
    assert_int_equal(news_count, 0);
}

TEST(hebrew_runs_from_the_right)
{
    struct picture first = print_in(NULL, U"\u05E9");
    struct picture word = print_in(NULL, U"\u05E9\u05DC\u05D5\u05DD");
    for (size_t i = 0; i < picture_bytes(&first); i++) {
        assert_true(word.rgb[i] >= first.rgb[i]);
    }
    struct ink first_ink = ink_of(first);
    assert_in_range(first_ink.left, WIDTH - 12, WIDTH - 4);
    assert_true(ink_of(word).left < first_ink.left - 10);
}

TEST(long_lines_wrap_and_scroll)
{
    assert_in_range(ink_of(print_in(NULL, U"გამარჯობა")).bottom, 8, 15);
    assert_in_range(ink_of(print_in(NULL, U"გამარჯობა გამარჯობა")).bottom, 20, 31);
    assert_true(look_alike(U"x\nა\nა\nა\nა\nა\nა\nა\nb", U"y\nა\nა\nა\nა\nა\nა\nა\nb"));
    assert_false(look_alike(U"x\nა\nა\nა\nა\nა\nა\nა\nb", U"x\nა\nა\nა\nა\nა\nა\nა\nc"));
    assert_true(look_alike(U"გამარჯობა გამარჯობა\rok", U"ok"));
}

TEST(a_missing_font_is_a_box_and_its_package_is_named_once)
{
    assert_true(look_alike(U"a你好한", U"a□□□"));
    assert_int_equal(news_count, 1);
    assert_non_null(strstr(news.text, "U+4F60"));
    assert_non_null(strstr(news.text, "fonts-noto-cjk"));
    assert_true(look_alike(U"क", U"□"));
    assert_non_null(strstr(news.text, "fonts-noto-core"));
    assert_true(look_alike(U"🎬", U"□"));
    assert_non_null(strstr(news.text, "fonts-symbola"));
}

TEST(a_named_font_is_used_for_everything)
{
    assert_int_equal(ink_of(print_in(NULL, U"Hi")).bottom, 6);
    assert_in_range(ink_of(print_in("DejaVu Sans", U"Hi")).bottom, 8, 11);
    assert_int_equal(news_count, 0);
    assert_in_range(ink_of(print_in("Nonesuch", U"Hi")).bottom, 8, 11);
    assert_non_null(strstr(news.text, "no font 'Nonesuch' is installed, so DejaVu Sans"));
}

TEST(a_caption_is_centred_at_the_foot)
{
    struct caption caption;
    struct picture picture;
    assert_true(picture_alloc(&picture, WIDTH, HEIGHT));
    caption_open(&caption, WIDTH, HEIGHT, &(struct text_style){0});
    assert_true(caption_set_text(&caption, "שלום עולם"));
    caption_draw(&caption, 0, &picture);
    caption_close(&caption);
    struct ink ink = ink_of(picture);
    assert_in_range(ink.left + ink.right, WIDTH - 4, WIDTH + 2);
    assert_in_range(ink.right - ink.left, 40, 60);
    assert_in_range(ink.bottom, HEIGHT - 5, HEIGHT - 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arabic_letters_are_joined),
        cmocka_unit_test(hebrew_runs_from_the_right),
        cmocka_unit_test(long_lines_wrap_and_scroll),
        cmocka_unit_test(a_missing_font_is_a_box_and_its_package_is_named_once),
        cmocka_unit_test(a_named_font_is_used_for_everything),
        cmocka_unit_test(a_caption_is_centred_at_the_foot),
    };
    return cmocka_run_group_tests(tests, enter, workshop_leave);
}
