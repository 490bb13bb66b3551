#include <math.h>

#include "bench/clips/reel.h"
#include "bench/run/measure.h"
#include "media/metrics/metrics.h"
#include "tests/support/trial.h"
#include "tests/support/unit.h"

enum {
    CLIPS = 2,
    BAUD = 115200,
};

struct fixture {
    struct bench_settings settings;
    struct footage clips[CLIPS];
    struct row rows[CLIPS];
    struct reel reel;
};

static void load(struct fixture *fixture, const char *first, const char *second, nanos length)
{
    struct error error;
    *fixture = (struct fixture){.settings = {.display = display_default_options()},
                                .clips = {{.path = first}, {.path = second}}};
    fixture->settings.display.canvas.dither = DITHER_NONE;
    for (size_t i = 0; i < CLIPS; i++) {
        struct footage *clip = &fixture->clips[i];
        assert_true(footage_load(clip, &(struct footage_options){96, 64, length, NULL}, &error));
        fixture->rows[i] = (struct row){ROW_LINK, clip, "uno", "tiles", .baud = BAUD};
    }
    const struct footage *const clips[] = {&fixture->clips[0], &fixture->clips[1]};
    assert_true(reel_make(&fixture->reel, clips, CLIPS, true, &error));
}

static void measure(struct fixture *fixture)
{
    struct error error;
    struct row *const rows[] = {&fixture->rows[0], &fixture->rows[1]};
    if (!measure_reel(&fixture->settings, rows, CLIPS, &error) || rows[0]->left_out != NULL) {
        fail_msg("%s", error.text);
    }
}

static void unload(struct fixture *fixture)
{
    reel_free(&fixture->reel);
    for (size_t i = 0; i < CLIPS; i++) {
        footage_free(&fixture->clips[i]);
    }
}

TEST(a_reel_has_two_seconds_of_its_first_clip_upside_down_at_each_end)
{
    struct fixture fixture;
    load(&fixture, "gen:noise", "gen:text", 3 * SECOND);
    const struct reel *reel = &fixture.reel;
    assert_int_equal(reel->count, 300);
    assert_int_equal(reel->frames[reel->starts[0]].time, 2 * SECOND);
    assert_int_equal(reel->frames[reel->starts[1]].time, 5 * SECOND);
    assert_int_equal(reel->frames[reel->starts[2]].time, 8 * SECOND);
    const uint8_t *last_row = picture_at(&fixture.clips[0].frames[0].picture, 0, 63);
    assert_memory_equal(reel->frames[0].picture.rgb, last_row, (size_t)96 * CHANNELS);
    assert_memory_equal(reel->frames[reel->starts[2]].picture.rgb, last_row, (size_t)96 * CHANNELS);
    unload(&fixture);
}

TEST(each_clip_is_scored_on_its_own_frames)
{
    struct fixture fixture;
    load(&fixture, "gen:animation", "gen:camera", SECOND / 3);
    measure(&fixture);
    struct trial *trial = trial_open("sim:uno", NULL, NULL);
    trial->options.display.canvas.dither = DITHER_NONE;
    trial->options.display.baud = BAUD;
    trial_play(trial, &(struct clip){fixture.reel.frames, fixture.reel.count});
    for (size_t clip = 0; clip < CLIPS; clip++) {
        double mse = 0;
        nanos worst = 0;
        for (size_t i = 10 * (clip + 1); i < 10 * (clip + 2); i++) {
            mse += trial->frames[i].mse / 10;
            worst = max_nanos(worst, trial->frames[i].lateness);
        }
        const double *figures = fixture.rows[clip].figures;
        assert_float_equal(figures[FRAMES_IN], 10, 0);
        assert_float_equal(figures[PSNR], psnr_from_mse(mse), 1e-4);
        assert_float_equal(figures[LATE_WORST], to_milliseconds(worst), 1e-4);
    }
    trial_close(trial);
    unload(&fixture);
}

TEST(a_full_link_is_charged_in_full_and_a_clip_alone_is_seen_to_take_more)
{
    struct fixture fixture;
    load(&fixture, "gen:camera", "gen:noise", SECOND);
    measure(&fixture);
    struct row *noise = &fixture.rows[1];
    assert_in_range(noise->figures[CHARGED], 94, 104);
    assert_in_range(noise->figures[UART_USE], 94, 100);
    assert_string_equal(noise->bottleneck, "UART");

    struct error error;
    assert_true(measure_row(&fixture.settings, noise, &error));
    assert_true(noise->figures[CHARGED] > 150);
    unload(&fixture);
}

TEST(retransmissions_are_charged_too)
{
    struct fixture fixture;
    struct error error;
    load(&fixture, "gen:noise", "gen:camera", SECOND);
    assert_true(faults_parse("flip=2e-4", &fixture.settings.sim.faults, &error));
    measure(&fixture);
    const double *first = fixture.rows[0].figures;
    const double *second = fixture.rows[1].figures;
    assert_true(first[ERRORS_REPAIRED] > 3 && second[ERRORS_REPAIRED] > 3);
    double charged = (first[CHARGED] + second[CHARGED]) / 2;
    double sent = (first[UART_USE] + second[UART_USE]) / 2;
    assert_float_equal(charged, sent, 10);
    unload(&fixture);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_reel_has_two_seconds_of_its_first_clip_upside_down_at_each_end),
        cmocka_unit_test(each_clip_is_scored_on_its_own_frames),
        cmocka_unit_test(a_full_link_is_charged_in_full_and_a_clip_alone_is_seen_to_take_more),
        cmocka_unit_test(retransmissions_are_charged_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
