/* The oledstream command on the Pico's real image, beside its timing model. */
#include <math.h>
#include <stdio.h>

#include "tests/media/workshop.h"
#include "tests/support/playing.h"

#define CHART      " -f lavfi testsrc2=size=160x120"
#define FRACTAL    " -f lavfi mandelbrot=size=192x128:rate=30:end_pts=20"
#define NOISE      " -f lavfi color=gray:size=96x64:rate=60,format=gbrp,noise=alls=100:allf=t+u"
#define ONE_FRAME  " --lossless --duration 0.04" CHART
#define TOLERANCE  0.1
#define SAME_TO_DB 0.3

enum {
    ARGUMENTS_SIZE = 1024
};

struct boards {
    const char *model;
    const char *image;
};

static const struct boards usb = {"pico", "pico-emu"};
static const struct boards uart = {"pico-uart", "pico-emu-uart"};

/* The last picture is exact, so it is the same on the timing model, which has no faults. */
static void play_both(struct boards boards, const char *arguments, const char *image_options)
{
    char line[ARGUMENTS_SIZE];
    snprintf(line, sizeof line, "--record $BOARD.png --panel %s", arguments);
    play_on(boards.model, line);
    snprintf(line, sizeof line, "%s --record $BOARD.png --panel %s", image_options, arguments);
    play_on(boards.image, line);
    shell("cmp %s.png %s.png", boards.model, boards.image);
}

static void check_close(struct boards boards, const char *key)
{
    double modelled = stat_of(boards.model, key);
    double real = stat_of(boards.image, key);
    print_message("%s: %.4g modelled, %.4g real\n", key, modelled, real);
    assert_true(fabs(modelled - real) <= TOLERANCE * real);
}

static void check_timing(struct boards boards, const char *arguments)
{
    play_both(boards, arguments, "");
    check_close(boards, "cpu_use");
    check_close(boards, "bus_use");
    check_close(boards, "wire_bytes");
    assert_true(fabs(stat_of(boards.model, "psnr") - stat_of(boards.image, "psnr")) < SAME_TO_DB);
    assert_true(stat_of(boards.image, "frames_shown") == stat_of(boards.image, "frames_in"));
    assert_true(stat_of(boards.image, "errors_repaired") == 0);
}

TEST(each_panel_starts_from_the_store_and_plays)
{
    static const char *const panels[] = {
        "ssd1306-32",
        "sh1106",
        "sh1106-i2c,address=3d",
        "ssd1306 --wall 2x1",
        "sh1106 --wall 1x2",
        "nt7108",
        "ssd1351 --codec tiles",
        "st7735,size=160x80 --codec tiles",
        "st7789,size=50x70,no-cs --codec tiles",
        "ili9341,size=96x64,clock=2M --codec tiles",
    };
    for (size_t i = 0; i < COUNT_OF(panels); i++) {
        char arguments[ARGUMENTS_SIZE / 2];
        snprintf(arguments, sizeof arguments, "%s" ONE_FRAME, panels[i]);
        play_both(usb, arguments, "");
        assert_true(stat_of(usb.image, "errors_repaired") == 0);
    }
}

TEST(even_noise_is_exact_at_60_fps_on_usb)
{
    check_timing(usb, "ssd1331 --duration 0.3" NOISE);
    assert_true(stat_of(usb.image, "frames_exact") == 18);
}

TEST(the_model_has_the_time_of_tiles_on_a_large_panel)
{
    check_timing(usb, "st7789 --codec tiles --dither none --duration 0.2" FRACTAL);
}

TEST(the_model_has_the_time_of_motion_on_the_uart)
{
    check_timing(uart, "ssd1331 --codec motion --baud 115200 --duration 0.4" FRACTAL);
}

TEST(the_model_waits_for_i2c_as_the_image_does)
{
    check_timing(usb, "ssd1306-i2c --duration 0.2" FRACTAL);
}

TEST(the_uart_loses_nothing_at_its_fastest_rate)
{
    play_both(uart, "ssd1331 --codec tiles --lossless --duration 0.1" FRACTAL, "");
    assert_true(stat_of(uart.image, "baud") == 3000000);
    assert_true(stat_of(uart.image, "errors_repaired") == 0);
}

TEST(the_knob_is_read_while_a_clip_plays)
{
    play_on(usb.image, "--panel ssd1306 --knob 2:100:5 --knob-moves 0.5=4,0.6=-1,0.7=push "
                       "--duration 0.7" CHART);
    shell("test \"$(tail -n 2 %s.txt | xargs)\" = '17 push'", usb.image);
}

/* The image starts with the SSD1331, and so changes from SPI to I2C. */
TEST(an_i2c_panel_heals_after_it_was_absent_and_then_stuck)
{
    play_both(usb, "ssd1306-i2c --duration 0.5 -f lavfi testsrc2=size=160x120:rate=10",
              "--image '" FIRMWARE_FOLDER "/pico.uf2' "
              "--faults i2c-absent=0.95,i2c-stuck=1.05,until=1.15");
    assert_true(stat_of(usb.image, "recoveries") >= 1); /* so the board did report the fault */
}

TEST(a_clip_goes_on_after_a_reset)
{
    play_both(usb, "ssd1306 --duration 0.5" CHART, "--faults reset=0.45");
    assert_true(stat_of(usb.image, "restarts") == 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_panel_starts_from_the_store_and_plays),
        cmocka_unit_test(even_noise_is_exact_at_60_fps_on_usb),
        cmocka_unit_test(the_model_has_the_time_of_tiles_on_a_large_panel),
        cmocka_unit_test(the_model_has_the_time_of_motion_on_the_uart),
        cmocka_unit_test(the_model_waits_for_i2c_as_the_image_does),
        cmocka_unit_test(the_uart_loses_nothing_at_its_fastest_rate),
        cmocka_unit_test(the_knob_is_read_while_a_clip_plays),
        cmocka_unit_test(an_i2c_panel_heals_after_it_was_absent_and_then_stuck),
        cmocka_unit_test(a_clip_goes_on_after_a_reset),
    };
    return cmocka_run_group_tests(tests, workshop_enter, workshop_leave);
}
