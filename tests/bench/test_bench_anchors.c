#include <math.h>

#include "base/uart.h"
#include "bench/anchors/anchors.h"
#include "bench/clips/scenes.h"
#include "proto/crc32.h"
#include "tests/support/unit.h"

#define RGB565_PSNR 41.8

enum {
    WIDTH = 32,
    HEIGHT = 24,
    RAW_BYTES = 2 * WIDTH * HEIGHT,
};

static const struct bench_settings settings = {.display = {.canvas = {.dither = DITHER_NONE}}};

typedef const void *finder(const char *name);

finder real_find_encoder __asm__("__real_avcodec_find_encoder_by_name");
finder choosy_find_encoder __asm__("__wrap_avcodec_find_encoder_by_name");

/* libx265 leaks its parameters, about 1 KB for each encoding. These exist only under a sanitizer.
 */
__attribute__((weak)) void ignore_leaks(void) __asm__("__lsan_disable");
__attribute__((weak)) void heed_leaks(void) __asm__("__lsan_enable");

static const char *missing_encoder = "";

const void *choosy_find_encoder(const char *name)
{
    return strcmp(name, missing_encoder) != 0 ? real_find_encoder(name) : NULL;
}

static struct footage load(const char *scene)
{
    struct footage clip = {.path = scene};
    struct error error;
    struct footage_options options = {WIDTH, HEIGHT, SECOND / 3, NULL};
    assert_true(footage_load(&clip, &options, &error));
    return clip;
}

static struct row measure(const struct footage *clip, const char *anchor, uint32_t baud)
{
    struct row row = {.clip = clip, .codec = anchor, .baud = baud, .figures = {[PSNR] = NAN}};
    struct error error;
    bool excuses_leaks = ignore_leaks != NULL && strcmp(anchor, "h265-444") == 0;
    if (excuses_leaks) {
        ignore_leaks();
    }
    bool ok = anchor_measure(&settings, &row, 1, &error);
    if (excuses_leaks) {
        heed_leaks();
    }
    if (!ok) {
        fail_msg("%s", error.text);
    }
    return row;
}

/* Saved results are matched by these names, so the pictures must never change. */
TEST(scenes_stay_as_they_are)
{
    static const uint32_t crcs[SCENE_COUNT] = {0xDD300E6D, 0x7B331814, 0xE4DDFC4C,
                                               0xB56E38BE, 0x106116A9, 0x284F1ECB};

    for (size_t i = 0; i < SCENE_COUNT; i++) {
        struct footage clip = load(scenes[i].name);
        const struct picture *last = &clip.frames[clip.count - 1].picture;
        assert_int_equal(clip.count, SCENE_FPS / 3);
        assert_int_equal(crc32_of(last->rgb, picture_bytes(last)), crcs[i]);
        footage_free(&clip);
    }
}

TEST(each_lossy_anchor_gains_from_more_bytes)
{
    struct footage clip = load("gen:camera");
    struct error error;
    for (size_t i = 0; i < ANCHOR_COUNT; i++) {
        const struct anchor *anchor = &anchors[i];
        if (anchor->kind != ROW_ANCHOR || !anchor_is_here(anchor, &error)) {
            continue;
        }
        struct row slow = measure(&clip, anchor->name, 100000);
        struct row fast = measure(&clip, anchor->name, 1000000);
        assert_true(slow.figures[PSNR] > 20);
        assert_true(slow.figures[PSNR] < fast.figures[PSNR]);
        assert_true(slow.figures[SSIM] < fast.figures[SSIM]);
        assert_true(fast.figures[PSNR] < RGB565_PSNR + 0.5);
        double bytes_a_second = slow.figures[BYTES_PER_FRAME] * slow.figures[FPS];
        assert_true(bytes_a_second * UART_BITS_PER_BYTE < slow.baud + 1);
    }
    footage_free(&clip);
}

TEST(an_anchor_that_cannot_go_so_low_has_no_figure)
{
    struct footage clip = load("gen:camera");
    assert_true(isnan(measure(&clip, "mjpeg", 9600).figures[PSNR]));
    footage_free(&clip);
}

TEST(a_missing_encoder_is_named)
{
    struct error error;
    missing_encoder = "libaom-av1";
    assert_true(anchor_is_here(anchor_named("mpeg1"), &error));
    assert_false(anchor_is_here(anchor_named("av1"), &error));
    assert_contains(error.text, "av1 needs the encoder libaom-av1, which this FFmpeg lacks");
    missing_encoder = "";
}

TEST(the_slope_foretells_what_more_bytes_give)
{
    struct footage clip = load("gen:camera");
    struct row row = measure(&clip, "h264-444", 40000);
    double gain = measure(&clip, "h264-444", 44000).figures[PSNR] - row.figures[PSNR];
    assert_true(gain > 0.1);
    double foretold = row.figures[PSNR_SLOPE] * log2(1.1);
    assert_float_equal(foretold, gain, 0.1);
    footage_free(&clip);
}

/* The budget is less than x264's list of options alone. */
TEST(an_anchor_pays_only_for_its_pictures)
{
    struct footage clip = load("gen:still");
    assert_true(measure(&clip, "h264-444", 14400).figures[PSNR] > 20);
    footage_free(&clip);
}

TEST(raw_frames_come_at_the_speed_of_the_line)
{
    struct footage clip = load("gen:noise");
    uint32_t one_fps = RAW_BYTES * UART_BITS_PER_BYTE;
    assert_float_equal(measure(&clip, "raw", 12 * one_fps).figures[FPS], 12, 0.01);
    struct row ample = measure(&clip, "raw", 40 * one_fps);
    assert_float_equal(ample.figures[FPS], SCENE_FPS, 0.01);
    assert_float_equal(ample.figures[PSNR], RGB565_PSNR, 0.2);
    footage_free(&clip);
}

TEST(lossless_anchors_shrink_a_still_but_not_noise)
{
    struct footage still = load("gen:still");
    struct footage noise = load("gen:noise");
    struct error error;
    for (size_t i = 0; i < ANCHOR_COUNT; i++) {
        if (anchors[i].kind == ROW_LOSSLESS && anchor_is_here(&anchors[i], &error)) {
            double bytes = measure(&still, anchors[i].name, 0).figures[EXACT_BYTES];
            assert_in_range(bytes, RAW_BYTES / 20, RAW_BYTES / 5);
            bytes = measure(&noise, anchors[i].name, 0).figures[EXACT_BYTES];
            assert_in_range(bytes, RAW_BYTES, RAW_BYTES + RAW_BYTES / 10);
        }
    }
    footage_free(&still);
    footage_free(&noise);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(scenes_stay_as_they_are),
        cmocka_unit_test(each_lossy_anchor_gains_from_more_bytes),
        cmocka_unit_test(an_anchor_that_cannot_go_so_low_has_no_figure),
        cmocka_unit_test(a_missing_encoder_is_named),
        cmocka_unit_test(the_slope_foretells_what_more_bytes_give),
        cmocka_unit_test(an_anchor_pays_only_for_its_pictures),
        cmocka_unit_test(raw_frames_come_at_the_speed_of_the_line),
        cmocka_unit_test(lossless_anchors_shrink_a_still_but_not_noise),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
