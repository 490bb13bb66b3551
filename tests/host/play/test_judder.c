#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/count.h"
#include "host/play/judder.h"
#include "tests/support/trial.h"
#include "tests/support/unit.h"

enum {
    LINE_SIZE = 64
};

static struct judder judder;

static void draw_at(const int *milliseconds, size_t count)
{
    memset(&judder, 0, sizeof judder);
    for (size_t i = 0; i < count; i++) {
        judder_add(&judder, &(struct outcome){.was_shown = true,
                                              .was_drawn = true,
                                              .offset = milliseconds[i] * MILLISECOND});
    }
}

static double on_beat(void)
{
    return judder_on_beat(&judder, judder_beat(&judder));
}

TEST(early_and_late_frames_miss_the_beat_and_a_steady_delay_does_not)
{
    static const int late[] = {500, 490, 510, 489, 511};
    draw_at(late, COUNT_OF(late));
    assert_int_equal(judder_beat(&judder), 500 * MILLISECOND);
    assert_float_equal(on_beat(), 0.6, 1e-6);

    static const int early[] = {-30, -30, -30, 0};
    draw_at(early, COUNT_OF(early));
    assert_float_equal(on_beat(), 0.75, 1e-6);

    static const int hopeless[] = {10000, 20000, 30000};
    draw_at(hopeless, COUNT_OF(hopeless));
    assert_float_equal(on_beat(), 0, 0);
}

TEST(a_dropped_frame_misses_its_beat_and_an_unchanged_one_has_none)
{
    draw_at((const int[]){40}, 1);
    judder_add(&judder, &(struct outcome){.was_shown = true, .offset = -SECOND});
    assert_float_equal(on_beat(), 1, 0);
    judder_add(&judder, &(struct outcome){.was_shown = false});
    assert_float_equal(on_beat(), 0.5, 1e-6);
}

static nanos next_frame_mark(FILE *log)
{
    char line[LINE_SIZE];
    while (fgets(line, sizeof line, log) != NULL) {
        if (strstr(line, " F\n") != NULL) {
            return (nanos)(strtod(line, NULL) * (double)MICROSECOND);
        }
    }
    fail_msg("the bus log has too few frames");
}

static int compare_nanos(const void *a, const void *b)
{
    return (*(const nanos *)a > *(const nanos *)b) - (*(const nanos *)a < *(const nanos *)b);
}

/* Noise leaves no time to refine a frame, so each that is shown has one mark. Errors on the line
 * make it judder. */
TEST(the_score_agrees_with_the_bus_log)
{
    char path[] = "judder-XXXXXX";
    FILE *log = fdopen(mkstemp(path), "r");
    assert_non_null(log);
    struct connection_options options = {.port = "sim:uno", .sim.bus_log = path};
    struct trial *trial = trial_open_with(options, "flip=3e-5");
    trial->options.display.baud = 115200;
    trial_play_made(trial, CLIP_NOISE, 3 * SECOND);
    struct score score = trial->report.score;
    bool was_shown[3 * CLIP_FPS];
    for (size_t i = 0; i < COUNT_OF(was_shown); i++) {
        was_shown[i] = trial->frames[i].was_shown;
    }
    trial_close(trial);

    nanos offsets[COUNT_OF(was_shown)];
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(was_shown); i++) {
        if (was_shown[i]) {
            offsets[count++] = next_frame_mark(log) - (nanos)i * SECOND / CLIP_FPS;
        }
    }
    fclose(log);
    unlink(path);
    qsort(offsets, count, sizeof *offsets, compare_nanos);
    int hits = 0;
    for (size_t i = 0; i < count; i++) {
        hits += llabs(offsets[i] - offsets[count / 2]) <= BEAT_TOLERANCE;
    }
    assert_in_range(hits, 10, score.frames_in - 5);
    double hits_scored = score.on_beat * (double)score.frames_in;
    assert_float_equal(hits_scored, hits, 1.01); /* one may be at the very edge */
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(early_and_late_frames_miss_the_beat_and_a_steady_delay_does_not),
        cmocka_unit_test(a_dropped_frame_misses_its_beat_and_an_unchanged_one_has_none),
        cmocka_unit_test(the_score_agrees_with_the_bus_log),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
