#include <math.h>

#include "bench/report/answer.h"
#include "bench/report/tables.h"
#include "tests/support/unit.h"

enum {
    TEXT_SIZE = 8192
};

static struct row *add(struct results *results, size_t clip, const char *codec, uint32_t baud)
{
    struct error error;
    struct row key = {ROW_LINK, &results->clips[clip], "nexys4", codec, .baud = baud};
    assert_true(results_add(results, key, &error));
    return &results->rows[results->row_count - 1];
}

static void tabulate(const struct results *results, enum markup markup, char *text)
{
    FILE *file = fmemopen(text, TEXT_SIZE, "w");
    assert_non_null(file);
    assert_true(tables_write_clip(results, results->clips, markup, file));
    fclose(file);
}

TEST(each_figure_is_pooled_in_its_own_way)
{
    struct source_frame frames[] = {{.duration = 3 * SECOND}, {.duration = SECOND}};
    struct results results = {.clip_count = 2};
    for (size_t clip = 0; clip < 2; clip++) {
        struct row *row = add(&results, clip, "tiles", 115200);
        row->figures[PSNR] = row->figures[FRAMES_IN] = row->figures[LATE_WORST] =
            row->figures[EXACT_FPS] = clip == 0 ? 20 : 60;
        row->figures[SSIM] = row->figures[LATE_P99] = clip == 0 ? 1 : NAN;
        row->figures[CHARGED] = row->figures[ON_BEAT_WORST] = row->figures[PSNR];
        results.clips[clip] = (struct footage){.frames = &frames[clip], .count = 1};
        row->bottleneck = clip == 0 ? NO_BOTTLENECK : "UART";
    }
    add(&results, 0, "tiles", 921600); /* for one clip only, so it has no mean */
    struct error error;
    assert_true(results_pool(&results, &error));

    assert_int_equal(results.row_count, 4);
    const struct row *mean = &results.rows[3];
    assert_null(mean->clip);
    assert_float_equal(mean->figures[PSNR], 40, 1e-6);
    assert_float_equal(mean->figures[FRAMES_IN], 80, 1e-6);
    assert_float_equal(mean->figures[LATE_WORST], 60, 1e-6);
    assert_float_equal(mean->figures[EXACT_FPS], 30, 1e-4);
    assert_true(isnan(mean->figures[SSIM]) && isnan(mean->figures[LATE_P99]));
    assert_float_equal(mean->figures[CHARGED], 30, 1e-4);
    assert_float_equal(mean->figures[ON_BEAT_WORST], 20, 1e-6);
    assert_string_equal(mean->bottleneck, "UART");
    results.clip_count = 0; /* their frames are not on the heap */
    results_free(&results);
}

TEST(the_table_says_where_the_codecs_cross)
{
    struct results results = {.clips = {{.name = "clip"}}, .clip_count = 1};
    add(&results, 0, "tiles", 100000)->figures[PSNR] = 30;
    add(&results, 0, "tiles", 400000)->figures[PSNR] = 40;
    add(&results, 0, "motion", 100000)->figures[PSNR] = 32;
    struct row *last = add(&results, 0, "motion", 400000);
    char text[TEXT_SIZE];

    last->figures[PSNR] = 38;
    tabulate(&results, MARKUP_TEXT, text);
    assert_contains(text, "motion has the better PSNR at 100,000 baud; tiles from about 200,000.");

    last->figures[PSNR] = 41;
    tabulate(&results, MARKUP_TEXT, text);
    assert_contains(text, "they do not cross");
    results_free(&results);
}

static void add_anchor(struct results *results, const char *name, double psnr)
{
    struct row *anchor = add(results, 0, name, 115200);
    anchor->kind = ROW_ANCHOR;
    anchor->board = "";
    anchor->method = METHOD_CODEC_ONLY;
    anchor->figures[PSNR] = psnr;
    anchor->figures[PSNR_SLOPE] = 2;
}

TEST(an_anchor_that_wins_is_shown_and_a_lead_needs_all_the_strong_ones)
{
    struct results results = {.clips = {{.name = "<b>"}}, .clip_count = 1};
    add(&results, 0, "tiles", 115200)->figures[PSNR] = 30;
    add_anchor(&results, "h264-444", 28);
    add_anchor(&results, "h265-444", 29);
    add_anchor(&results, "av1-low-delay", NAN);
    char text[TEXT_SIZE];
    tabulate(&results, MARKUP_HTML, text);
    assert_null(strstr(text, "our lead"));
    assert_contains(text, "--peers strong");

    add_anchor(&results, "av1", 32.5);
    tabulate(&results, MARKUP_HTML, text);
    assert_contains(text, "<td>32.50</td><td>-2.50</td><td class=\"word\">av1</td>");
    assert_contains(text, "&#60;b&#62;");

    results.rows[0].figures[CHARGED] = 50; /* what we leave unused is our loss */
    tabulate(&results, MARKUP_HTML, text);
    assert_contains(text, "<td>32.50</td><td>-2.50</td>");
    results.rows[0].figures[CHARGED] = 200;
    tabulate(&results, MARKUP_HTML, text);
    assert_contains(text, "<td>32.50</td><td>-4.50</td>");
    results_free(&results);
}

static struct row *add_played(struct results *results, const char *codec, uint32_t baud,
                              double psnr)
{
    struct row *row = add(results, 0, codec, baud);
    row->figures[FRAMES_IN] = row->figures[FRAMES_SHOWN] = 10;
    row->figures[FRAMES_EXACT] = 0;
    row->figures[PSNR] = psnr;
    row->bottleneck = baud > 100000 ? "board CPU" : "UART";
    return row;
}

static void assert_answer(const struct results *results, const char *part)
{
    char text[TEXT_SIZE];
    FILE *file = fmemopen(text, sizeof text, "w");
    assert_non_null(file);
    answer_write(results, MARKUP_TEXT, file);
    fclose(file);
    assert_contains(text, part);
}

TEST(the_answer_is_the_slowest_rate_that_is_as_good_as_any)
{
    struct results results = {.clips = {{.name = "clip"}}, .clip_count = 1};
    add_played(&results, "tiles", 100000, 30);
    add_played(&results, "tiles", 200000, 35);
    add_played(&results, "motion", 200000, 38)->figures[CHARGED] = 120;
    struct row *fastest = add_played(&results, "tiles", 400000, 38.02);
    assert_answer(&results, "On the nexys4, use --baud 200000 --codec motion.");
    assert_answer(&results, "The limit is the board's CPU. A faster rate is no better.");
    assert_answer(&results, "120% of the bytes");
    fastest->figures[PSNR] = 39;
    assert_answer(&results, "--baud 400000 --codec tiles");
    assert_answer(&results, "No faster rate was measured.");
    results_free(&results);
}

TEST(without_psnr_only_exact_frames_make_a_slower_rate_as_good)
{
    struct results results = {.clips = {{.name = "clip"}}, .clip_count = 1};
    add_played(&results, "tiles", 100000, NAN);
    add_played(&results, "tiles", 200000, NAN);
    assert_answer(&results, "--baud 200000");
    results.rows[0].figures[FRAMES_EXACT] = results.rows[1].figures[FRAMES_EXACT] = 10;
    assert_answer(&results, "--baud 100000");
    results_free(&results);
}

TEST(numbers_get_commas)
{
    char text[NUMBER_SIZE];
    assert_string_equal(format_number(12000000, 0, text), "12,000,000");
    assert_string_equal(format_number(999.96, 1, text), "1,000.0");
    assert_string_equal(format_number(0.12345, 4, text), "0.1235");
    assert_string_equal(format_number(NAN, 1, text), "-");
    assert_true(strlen(format_number(1e300, 2, text)) < NUMBER_SIZE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_figure_is_pooled_in_its_own_way),
        cmocka_unit_test(the_table_says_where_the_codecs_cross),
        cmocka_unit_test(an_anchor_that_wins_is_shown_and_a_lead_needs_all_the_strong_ones),
        cmocka_unit_test(the_answer_is_the_slowest_rate_that_is_as_good_as_any),
        cmocka_unit_test(without_psnr_only_exact_frames_make_a_slower_rate_as_good),
        cmocka_unit_test(numbers_get_commas),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
