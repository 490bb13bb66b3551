/* --text, judged by what the panel model shows. */
#include <stdio.h>
#include <sys/mman.h>
#include <uchar.h>
#include <unistd.h>

#include "base/count.h"
#include "host/text/font.h"
#include "tests/support/trial.h"
#include "tests/support/unit.h"

enum {
    FLOOD_LINES = 20000,
};

/* `lines` are not wrapped. */
static void assert_scaled_panel_has(struct trial *trial, const char32_t *lines, int scale)
{
    const struct picture *view = trial_view(trial);
    struct picture expected;
    assert_true(picture_alloc(&expected, view->width, view->height));
    for (int x = 0, y = 0; *lines != '\0'; lines++) {
        if (*lines == '\n') {
            x = 0;
            y += FONT_SIDE * scale;
        } else {
            font_draw(&expected, *lines, x, y, scale);
            x += FONT_SIDE * scale;
        }
    }
    assert_true(picture_equal(view, &expected));
    picture_free(&expected);
}

static void assert_panel_has(struct trial *trial, const char32_t *lines)
{
    assert_scaled_panel_has(trial, lines, 1);
}

/* Returns the count of frames. */
static size_t assert_file_shows(int fd, const char32_t *lines)
{
    struct trial *trial = trial_open("sim:uno", "ssd1306-32", NULL);
    assert_int_equal(lseek(fd, 0, SEEK_SET), 0);
    assert_true(trial_try_feed(trial, text_feed_create(NULL, fd)));
    assert_panel_has(trial, lines);
    size_t frames = trial->frame_count;
    trial_close(trial);
    close(fd);
    return frames;
}

static size_t assert_bytes_show(const char *bytes, size_t count, const char32_t *lines)
{
    int fd = memfd_create("text", 0);
    assert_int_equal(write(fd, bytes, count), count);
    return assert_file_shows(fd, lines);
}

#define assert_shows(literal, lines) assert_bytes_show(literal, sizeof(literal) - 1, U"" lines)

TEST(text_shows_on_every_panel)
{
    static const char *const panels[] = {"ssd1331", "ssd1306", "ssd1306-32", "sh1106", "nt7108"};
    for (size_t i = 0; i < COUNT_OF(panels); i++) {
        struct trial *trial = trial_open("sim", panels[i], NULL);
        assert_true(trial_try_feed(trial, text_feed_create("Hello,\nworld", -1)));
        assert_panel_has(trial, U"Hello,\nworld");
        trial_close(trial);
    }
}

TEST(the_size_suits_the_panel_unless_it_is_chosen)
{
    static const struct {
        const char *panel;
        int size;
        int scale;
    } cases[] = {{"st7735", 0, 1}, {"st7789", 0, 2}, {"st7789", 8, 1}, {"ssd1306", 24, 3}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct trial *trial = trial_open("sim", cases[i].panel, NULL);
        struct feed *feed = text_feed_create("21°C\nOK", -1);
        text_feed_set_style(feed, &(struct text_style){.size = cases[i].size});
        assert_true(trial_try_feed(trial, feed));
        assert_scaled_panel_has(trial, U"21°C\nOK", cases[i].scale);
        trial_close(trial);
    }
}

TEST(four_lines_of_sixteen_fit_and_longer_ones_wrap)
{
    assert_shows("0123456789abcdef\nb\nc\n0123456789ABCDEF\n",
                 "0123456789abcdef\nb\nc\n0123456789ABCDEF");
    assert_shows("0123456789abcdefgh\n\nd", "0123456789abcdef\ngh\n\nd");
}

TEST(lines_scroll_by_one_at_a_time)
{
    assert_int_equal(assert_shows("1\n2\n3\n4\n5\n6\n", "3\n4\n5\n6"), 6);
}

TEST(of_a_flood_only_the_end_scrolls_by)
{
    int fd = memfd_create("text", 0);
    for (int line = 1; line <= FLOOD_LINES; line++) {
        dprintf(fd, "%d\n", line);
    }
    assert_true(assert_file_shows(fd, U"19997\n19998\n19999\n20000") < 10);
}

static void draw_next_frame(struct feed *feed)
{
    struct error error;
    const struct source_frame *frame;
    assert_int_equal(feed->ops->peek(feed, 0, 0, &frame, &error), SOURCE_READY);
    feed->ops->pop(feed);
}

TEST(lines_that_come_faster_than_frames_do_not_pile_up)
{
    int ends[2];
    struct error error;
    const struct source_frame *frame;
    assert_int_equal(pipe(ends), 0);
    struct feed *feed = text_feed_create(NULL, ends[0]);
    assert_true(feed->ops->start(feed, FONT_SIDE, FONT_SIDE, &error));
    for (int round = 0; round < 100; round++) {
        dprintf(ends[1], "a\nb\nc\n");
        draw_next_frame(feed);
    }
    int frames_behind = 0;
    for (; feed->ops->peek(feed, 0, 0, &frame, &error) == SOURCE_READY; frames_behind++) {
        feed->ops->pop(feed);
    }
    assert_in_range(frames_behind, 0, 5);
    feed->ops->close(feed);
    close(ends[0]);
    close(ends[1]);
}

TEST(no_text_is_a_dark_panel)
{
    assert_int_equal(assert_shows("", ""), 1);
}

TEST(accents_greek_and_cyrillic_take_one_place_each)
{
    assert_shows("Grüße, café\nit’s 5 €\nΓειά, Привет", "Grüße, café\nit’s 5 €\nΓειά, Привет");
    assert_shows("0123456789abcdee\u0301u\u0308\u200Ex", "0123456789abcdeé\nüx");
}

TEST(a_character_that_no_font_has_is_one_box)
{
    assert_shows("\U000E1000\U0003FFF0\001 21°C", "□□□ 21°C");
}

TEST(text_from_windows_reads_the_same)
{
    assert_shows("\xEF\xBB\xBFx\r\ny\r\n\x1A", "x\ny");
    assert_shows("21\xB0 caf\xE9s caf\xE9", "21° cafés café");
    assert_shows("it\x92s 5 \x80\r\n", "it’s 5 €");
    assert_shows("\xC4\xEE\xE1\xF0\xEE\xE5 \xF3\xF2\xF0\xEE,\r\n\xE4\xEE\xF0\xEE\xE3\xE8\xE5 "
                 "\xE4\xF0\xF3\xE7\xFC\xFF\r\n",
                 "Доброе утро,\nдорогие друзья");
    assert_shows("\xFF\xFEx\0\r\0\n\0\xB0\0\x44\xDB\x00\xDCy\0", "x\n°□y");
    assert_shows("\xFE\xFF\0x\0\n\0y", "x\ny");
    assert_shows("x\0\n\0\xE9\0", "x\né");
}

TEST(old_mac_line_ends_are_line_ends)
{
    assert_shows("one\rtwo\r\rfour\r", "one\ntwo\n\nfour");
    assert_shows("\rtwo\r", "\ntwo");
    assert_shows("\r10:01\r10:02", "10:02");
}

/* Each piece is read before the next is written. The pipe stays open. */
static void assert_pieces_show(const char *const *pieces, const char *text)
{
    int ends[2];
    struct error error;
    const struct source_frame *frame = NULL;
    const struct source_frame *expected;
    assert_int_equal(pipe(ends), 0);
    struct feed *feeds[] = {text_feed_create(NULL, ends[0]), text_feed_create(text, -1)};
    for (size_t i = 0; i < COUNT_OF(feeds); i++) {
        assert_true(feeds[i]->ops->start(feeds[i], 8 * FONT_SIDE, 2 * FONT_SIDE, &error));
    }
    for (; *pieces != NULL; pieces++) {
        dprintf(ends[1], "%s", *pieces);
        while (feeds[0]->ops->peek(feeds[0], 0, 0, &frame, &error) == SOURCE_READY) {
            feeds[0]->ops->pop(feeds[0]);
        }
    }
    assert_int_equal(feeds[1]->ops->peek(feeds[1], 0, 0, &expected, &error), SOURCE_READY);
    assert_true(frame != NULL && picture_equal(&frame->picture, &expected->picture));
    for (size_t i = 0; i < COUNT_OF(feeds); i++) {
        feeds[i]->ops->close(feeds[i]);
        close(ends[i]);
    }
}

TEST(text_that_comes_in_pieces_is_put_together)
{
    assert_pieces_show((const char *[]){"caf\xC3", "\xA9 \xE2", "\x82", "\xAC", NULL}, "café €");
    assert_pieces_show((const char *[]){"cafe", "\u0301", NULL}, "café");
    assert_pieces_show((const char *[]){"caf\xE9\n", "Grüße", NULL}, "café\nGrüße");
    assert_pieces_show((const char *[]){"10%\r20%\r", "9%\r", NULL}, "9%");
}

TEST(what_scripts_print_for_terminals_is_understood)
{
    assert_shows("\033[1;31mred\033(B\033[m\tx\u00A0y\a", "red x y");
    assert_shows("\033]8;;file:///x\033\\link\033]8;;\a!", "link!");
    assert_shows("one\n100 left\r9 left", "one\n9 left");
    assert_shows("old\nold\n\fnew", "new");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_shows_on_every_panel),
        cmocka_unit_test(the_size_suits_the_panel_unless_it_is_chosen),
        cmocka_unit_test(four_lines_of_sixteen_fit_and_longer_ones_wrap),
        cmocka_unit_test(lines_scroll_by_one_at_a_time),
        cmocka_unit_test(of_a_flood_only_the_end_scrolls_by),
        cmocka_unit_test(lines_that_come_faster_than_frames_do_not_pile_up),
        cmocka_unit_test(no_text_is_a_dark_panel),
        cmocka_unit_test(accents_greek_and_cyrillic_take_one_place_each),
        cmocka_unit_test(a_character_that_no_font_has_is_one_box),
        cmocka_unit_test(old_mac_line_ends_are_line_ends),
        cmocka_unit_test(text_that_comes_in_pieces_is_put_together),
        cmocka_unit_test(text_from_windows_reads_the_same),
        cmocka_unit_test(what_scripts_print_for_terminals_is_understood),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
