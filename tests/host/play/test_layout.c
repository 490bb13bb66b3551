/* Turned panels and walls. */
#include "base/count.h"
#include "host/text/font.h"
#include "target/sim/models/inspect.h"
#include "tests/support/trial.h"
#include "tests/support/unit.h"

enum {
    UNIT_WIDTH = 128,
    UNIT_HEIGHT = 64,
};

/* Black and white noise, which every panel shows exactly. */
static struct clip speckles(int width, int height)
{
    struct clip clip = clip_make(CLIP_NOISE, width, height, 1);
    struct picture *picture = &clip.frames[0].picture;
    for (size_t i = 0; i < picture_bytes(picture); i += CHANNELS) {
        memset(picture->rgb + i, picture->rgb[i] % 2 * UINT8_MAX, CHANNELS);
    }
    return clip;
}

static void assert_turned(const struct picture *view, const struct picture *source, int turns)
{
    int right = view->width - 1;
    int bottom = view->height - 1;
    for (int y = 0; y <= bottom; y++) {
        for (int x = 0; x <= right; x++) {
            const int from[][2] = {
                {x, y}, {y, right - x}, {right - x, bottom - y}, {bottom - y, x}};
            assert_int_equal(*picture_at(view, x, y),
                             *picture_at(source, from[turns][0], from[turns][1]));
        }
    }
}

static void assert_all_turns_work(struct trial *trial)
{
    for (int turns = 0; turns < 4; turns++) {
        const struct picture *view = &trial->view;
        struct clip clip = turns % 2 == 0 ? speckles(view->width, view->height)
                                          : speckles(view->height, view->width);
        trial->options.display.canvas.layout.quarter_turns = turns;
        trial_play(trial, &clip);
        assert_turned(trial_view(trial), &clip.frames[0].picture, turns);
        clip_free(&clip);
    }
    trial_close(trial);
}

static struct trial *open_wall(const char *port, const char *panel, int columns, int rows)
{
    struct connection_options options = {
        .port = port, .sim = {.panel = panel, .wall_columns = columns, .wall_rows = rows}};
    return trial_open_with(options, NULL);
}

TEST(every_panel_turns_clockwise)
{
    static const char *const panels[] = {
        "ssd1331", "ssd1306",         "ssd1306-32", "ssd1306-32,zedboard",
        "sh1106",  "sh1106,offset=0", "nt7108"};
    for (size_t i = 0; i < COUNT_OF(panels); i++) {
        assert_all_turns_work(trial_open("sim", panels[i], NULL));
    }
}

TEST(one_picture_spans_a_wall_however_it_is_turned)
{
    assert_all_turns_work(open_wall("sim:nexys4", "ssd1306", 4, 2));
    assert_all_turns_work(open_wall("sim:uno", "sh1106", 1, 3));
}

TEST(a_wall_has_one_budget_and_keeps_its_speed)
{
    struct trial *trial = open_wall("sim:uno", "ssd1306", 4, 2);
    trial->options.display.baud = GREETING_BAUD;
    trial_play_made(trial, CLIP_CAMERA, SECOND);
    assert_int_equal(trial->report.score.frames_shown, CLIP_FPS);
    assert_in_range(trial->report.score.late_worst, 0, 100 * MILLISECOND);
    trial_close(trial);
}

static void assert_unit_shows(struct trial *trial, int address, const struct picture *picture,
                              int left, int top)
{
    struct model *unit = wall_model_unit(trial_model(trial), address);
    struct picture view;
    assert_true(picture_alloc(&view, UNIT_WIDTH, UNIT_HEIGHT));
    unit->ops->view(unit, &view);
    for (int y = 0; y < UNIT_HEIGHT; y++) {
        assert_memory_equal(picture_at(&view, 0, y), picture_at(picture, left, top + y),
                            UNIT_WIDTH * CHANNELS);
    }
    picture_free(&view);
}

TEST(the_order_gives_the_address_at_each_place)
{
    struct trial *trial = open_wall("sim", "ssd1306", 2, 2);
    struct layout_options layout = {.order_count = 4, .order = {2, 0, 3, 1}};
    trial->options.display.canvas.layout = layout;
    struct clip clip = speckles(2 * UNIT_WIDTH, 2 * UNIT_HEIGHT);
    trial_play(trial, &clip);
    for (int place = 0; place < layout.order_count; place++) {
        assert_unit_shows(trial, layout.order[place], &clip.frames[0].picture,
                          place % 2 * UNIT_WIDTH, place / 2 * UNIT_HEIGHT);
    }
    trial->options.display.canvas.layout.order_count = 3;
    assert_false(trial_try(trial, &clip));
    assert_contains(trial->error.text, "needs 4 addresses");
    clip_free(&clip);
    trial_close(trial);
}

TEST(each_panel_can_show_its_address)
{
    enum {
        SCALE = UNIT_HEIGHT / FONT_SIDE
    };

    struct trial *trial = open_wall("sim", "sh1106", 3, 2);
    trial->options.display.canvas.layout =
        (struct layout_options){.wall_columns = 1, .wall_rows = WALL_MAX_PANELS};
    assert_true(trial_try_feed(trial, numbers_feed_create(WALL_MAX_PANELS)));
    for (int address = 0; address < 3 * 2; address++) {
        struct picture digit;
        assert_true(picture_alloc(&digit, UNIT_WIDTH, UNIT_HEIGHT));
        font_draw(&digit, (uint32_t)('0' + address), (UNIT_WIDTH - UNIT_HEIGHT) / 2, SCALE / 2,
                  SCALE);
        assert_unit_shows(trial, address, &digit, 0, 0);
        picture_free(&digit);
    }
    trial_close(trial);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_panel_turns_clockwise),
        cmocka_unit_test(one_picture_spans_a_wall_however_it_is_turned),
        cmocka_unit_test(a_wall_has_one_budget_and_keeps_its_speed),
        cmocka_unit_test(the_order_gives_the_address_at_each_place),
        cmocka_unit_test(each_panel_can_show_its_address),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
