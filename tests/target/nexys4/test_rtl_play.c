/* The real images on the real design, played to by the real host, beside the timing model. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/random.h"
#include "media/metrics/metrics.h"
#include "proto/rgb565.h"
#include "tests/media/workshop.h"
#include "tests/target/nexys4/playing.h"

#define DEMO "'" SOURCE_DIR "/media/samples/demo.mp4'"

static const double tolerance = 0.10;
static const double clock_tick_ms = 1;
static const double psnr_tolerance = 0.3;

enum {
    NOISE_FRAMES = 28,
    NOISE_FPS = 56,
    MIN_NOISE_FPS = 55,
    ARGUMENTS_SIZE = 1024,
};

static void assert_model_is_within(const char *key, double resolution)
{
    double real = stat_of(RTL, key);
    double modelled = stat_of(MODEL, key);
    print_message("%-14s %9.4f, and the model %+.1f%%\n", key, real, 100 * (modelled / real - 1));
    assert_true(fabs(modelled - real) <= fmax(tolerance * real, resolution));
}

static void assert_model_is_close(const char *key)
{
    assert_model_is_within(key, 0);
}

/* Both end with the same picture on the panel. */
static void play_on_both(const char *options)
{
    char arguments[ARGUMENTS_SIZE];
    snprintf(arguments, sizeof arguments, "--record $BOARD.png %s", options);
    play_on(MODEL, arguments);
    play_on(RTL, arguments);
    shell("cmp " MODEL ".png " RTL ".png");
    assert_true(stat_of(RTL, "errors_repaired") == 0);
    assert_true(stat_of(RTL, "frames_shown") >= stat_of(MODEL, "frames_shown"));
    assert_model_is_close("seconds");
}

static void compare_timing(const char *options)
{
    play_on_both(options);
    assert_true(stat_of(RTL, "frames_shown") == stat_of(RTL, "frames_in"));
    assert_true(fabs(stat_of(RTL, "psnr") - stat_of(MODEL, "psnr")) <= psnr_tolerance);
    assert_model_is_within("late_worst_ms", clock_tick_ms);
    assert_model_is_close("bus_use");
    assert_model_is_close("cpu_use");
}

/* In colours that the panel has, so that exact means identical. */
static void write_noise(const char *path)
{
    static uint8_t frames[NOISE_FRAMES][HEIGHT * WIDTH][CHANNELS];
    for (size_t frame = 0; frame < COUNT_OF(frames); frame++) {
        struct random random = {frame};
        for (size_t i = 0; i < COUNT_OF(frames[frame]); i++) {
            uint16_t colour = (uint16_t)random_next(&random);
            frames[frame][i][RED] = (uint8_t)RGB565_WIDEN5(rgb565_red(colour));
            frames[frame][i][GREEN] = (uint8_t)RGB565_WIDEN6(rgb565_green(colour));
            frames[frame][i][BLUE] = (uint8_t)RGB565_WIDEN5(rgb565_blue(colour));
        }
    }
    write_file(path, frames, sizeof frames);
}

TEST(noise_is_exact_at_55_fps)
{
    write_noise("noise.rgb");
    compare_timing("--baud 12000000 --lossless --dither none -f rawvideo "
                   "--input-options video_size=96x64,pixel_format=rgb24,framerate=56 noise.rgb");
    double last_due = (NOISE_FRAMES - 1.0) / NOISE_FPS;
    double fps = NOISE_FRAMES / (last_due + stat_of(RTL, "late_worst_ms") / 1000);
    print_message("%.1f frames a second\n", fps);
    assert_true(stat_of(RTL, "frames_exact") == NOISE_FRAMES);
    assert_true(stat_of(RTL, "psnr") == PSNR_IDENTICAL);
    assert_true(fps >= MIN_NOISE_FPS);
}

TEST(tiles_keep_the_models_time_at_460800)
{
    compare_timing("--codec tiles --baud 460800 --start 3 --duration 0.2 " DEMO);
}

TEST(tiles_keep_the_models_time_at_2000000)
{
    compare_timing("--codec tiles --baud 2000000 --duration 0.2 -f lavfi testsrc2=size=192x128");
}

TEST(the_default_codec_keeps_the_models_time_at_115200)
{
    compare_timing("--baud 115200 --duration 0.2 -f lavfi testsrc=size=96x64");
}

TEST(pages_keep_the_models_time)
{
    compare_timing("--panel ssd1306 --baud 460800 --start 3 --duration 0.5 " DEMO);
}

TEST(every_other_image_plays)
{
    static const char *const panels[] = {
        "ssd1306-32", "sh1106", "nt7108", "ssd1306 --wall 4x2", "sh1106 --wall 4x2",
    };
    for (size_t i = 0; i < COUNT_OF(panels); i++) {
        char options[ARGUMENTS_SIZE];
        snprintf(options, sizeof options, "--panel %s --baud 3000000 --duration 0.07 %s", panels[i],
                 DEMO);
        play_on_both(options);
    }
}

TEST(the_knob_counts_and_pushes)
{
    play_on(RTL, "--panel nt7108 --baud 1000000 --knob 5:100:2 "
                 "--knob-moves 0.25=3,0.25=-1,0.25=push --duration 0.45 " DEMO);
    shell("test \"$(grep -v push " RTL ".txt | tail -n 1)\" = 9");
    shell("test \"$(grep -c push " RTL ".txt)\" = 1");
}

TEST(it_heals_after_the_reset_button)
{
    const char *options = "--panel nt7108 --baud 1000000 --faults reset=0.25 --record $BOARD.png "
                          "--duration 0.2 " DEMO;
    play_on(MODEL, options);
    play_on(RTL, options);
    assert_true(stat_of(RTL, "restarts") == 1);
    shell("cmp " MODEL ".png " RTL ".png");
}

static void assert_refused(const char *options, const char *reason)
{
    shell("'%s' %s --text hello sim:" RTL " --fast 2>said.txt; test $? = 1", OLEDSTREAM_PROGRAM,
          options);
    size_t size;
    char *said = (char *)read_file("said.txt", &size);
    assert_contains(said, reason);
    free(said);
}

TEST(mistakes_are_explained)
{
    static const char empty_image[] = ":00000001FF\n";
    write_file("empty.hex", empty_image, strlen(empty_image));
    assert_refused("--image empty.hex", "CPU halted");
    assert_refused("--image " DEMO, "not Intel HEX");
    assert_refused("--vcd absent/pins.vcd", "cannot write the waveform");
    assert_refused("--panel ssd1306,clock=20M", "it needs");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(noise_is_exact_at_55_fps),
        cmocka_unit_test(tiles_keep_the_models_time_at_460800),
        cmocka_unit_test(tiles_keep_the_models_time_at_2000000),
        cmocka_unit_test(the_default_codec_keeps_the_models_time_at_115200),
        cmocka_unit_test(pages_keep_the_models_time),
        cmocka_unit_test(every_other_image_plays),
        cmocka_unit_test(the_knob_counts_and_pushes),
        cmocka_unit_test(it_heals_after_the_reset_button),
        cmocka_unit_test(mistakes_are_explained),
    };
    return cmocka_run_group_tests(tests, workshop_enter, workshop_leave);
}
