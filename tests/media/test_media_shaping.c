/* Filters, mirroring, inverting, the background, crisp scaling, and the container's crop. */
#include <dlfcn.h>
#include <libavfilter/version.h>

#include "media/colour_name.h"
#include "tests/media/quarters.h"

#define FILTERED(text) .shaping.filters = (text)

static int enter(void **state)
{
    int code = workshop_enter(state);
    ffmpeg(QUARTERS "-frames 1 quarters.png -pix_fmt yuv420p quarters.mp4 -frames 1 -vf "
                    "\"format=gbrap,geq=r=0:g=0:b=0:a='255*lt(X,W/2)'\" black-icon.png");
    ffmpeg(NUMBERED(25, 1) "-g 5 count.mp4");
    return code;
}

static bool has_loaded_filters(void)
{
    const char *name = "libavfilter.so." AV_STRINGIFY(LIBAVFILTER_VERSION_MAJOR);
    return dlopen(name, RTLD_LAZY | RTLD_NOLOAD) != NULL;
}

TEST(mirror_and_invert_need_no_filters)
{
    assert_quarters(PLAY("quarters.mp4", .shaping.mirror = true), "GRWB");
    const struct capture *capture = PLAY("quarters.png", .shaping.invert = true);
    assert_pixel(capture, 0, 8, 16, 0x00FFFF, 0);
    assert_pixel(capture, 0, 8, 0, 0x000000, 0);
    assert_false(has_loaded_filters());
    assert_quarters(PLAY("quarters.png", FILTERED("vflip")), "BWRG");
    assert_true(has_loaded_filters());
}

TEST(the_background_shows_in_the_bars_and_through_transparency)
{
    for (int inverts = 0; inverts < 2; inverts++) {
        const struct capture *capture = PLAY(
            "black-icon.png", .shaping = {.background = {0x20, 0x40, 0x60}, .invert = inverts});
        assert_pixel(capture, 0, 8, 0, 0x204060, 0);
        assert_pixel(capture, 0, WIDTH - 8, HEIGHT / 2, 0x204060, 0);
        assert_pixel(capture, 0, 8, HEIGHT / 2, inverts ? WHITE : 0, 0);
        assert_string_equal(capture->warning.text, "");
    }
}

TEST(a_picture_that_the_background_hides_is_explained)
{
    assert_contains(PLAY("black-icon.png")->warning.text, "--background");
    const struct shaping white_on_white = {.background = {255, 255, 255}, .invert = true};
    assert_contains(PLAY("black-icon.png", .shaping = white_on_white)->warning.text, "--invert");
    assert_string_equal(PLAY("black-icon.png", .shaping.invert = true)->warning.text, "");
    ffmpeg("-f lavfi -i color=black:d=0.04 -pix_fmt rgba opaque.png");
    assert_string_equal(PLAY("opaque.png")->warning.text, "");
}

TEST(colours_have_names_and_numbers)
{
    uint8_t rgb[CHANNELS];
    const char *const navy[] = {"Navy", "#000080", "000080"};
    for (size_t i = 0; i < COUNT_OF(navy); i++) {
        assert_true(colour_name_parse(navy[i], rgb));
        assert_memory_equal(rgb, "\0\0\x80", CHANNELS);
    }
    assert_true(colour_name_parse("#f80", rgb));
    assert_memory_equal(rgb, "\xFF\x88\0", CHANNELS);
    assert_false(colour_name_parse("", rgb) || colour_name_parse("red@0.5", rgb));
}

static void assert_blocks(const struct picture *shown, const struct picture *sprite, int factor)
{
    int left = (WIDTH - sprite->width * factor) / 2;
    int top = (HEIGHT - sprite->height * factor) / 2;
    for (int y = 0; y < sprite->height * factor; y++) {
        for (int x = 0; x < sprite->width * factor; x++) {
            assert_memory_equal(picture_at(shown, left + x, top + y),
                                picture_at(sprite, x / factor, y / factor), CHANNELS);
        }
    }
}

TEST(pixel_art_stays_crisp)
{
    struct picture fitting = noise_picture(24, 16, 1);
    struct picture odd = noise_picture(19, 18, 2);
    write_picture("fitting.ppm", &fitting);
    write_picture("odd.ppm", &odd);
    assert_blocks(&PLAY("fitting.ppm", .shaping.scale = SCALE_NEAREST)->frames[0].picture, &fitting,
                  4);
    const struct capture *capture = PLAY("odd.ppm", .shaping.scale = SCALE_INTEGER);
    assert_blocks(&capture->frames[0].picture, &odd, 3);
    assert_covers(capture, 0, 3 * 19, 3 * 18);
    assert_covers(PLAY("quarters.png", .shaping.scale = SCALE_INTEGER), 0, 96, 48);
    picture_free(&fitting);
    picture_free(&odd);
}

TEST(filters_see_the_upright_picture_before_it_is_fitted)
{
    shell("cp quarters.mp4 phone.mp4");
    /* The first row of the track's matrix, which follows its zero volume, mirrors the video. */
    patch_file("phone.mp4", "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\1\0\0\0\0\0\0\0\0\0\0\0\0",
               "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\xFF\xFF\0\0\0\0\0\0\0\0\0\0\0\0", 30);
    assert_quarters(PLAY("phone.mp4"), "GRWB");
    const struct capture *capture = PLAY("phone.mp4", FILTERED("crop=96:96:0:0"));
    assert_quarters(capture, "GGWW");
    assert_covers(capture, 0, 64, 64);
}

/* Either way, the filters take the picture across the size at which its matrix is guessed. */
TEST(filters_keep_the_colours)
{
    ffmpeg("-f lavfi -i color=0x28C828:s=1280x16:d=0.04,format=rgb24 wide.png "
           "-vf scale=out_color_matrix=bt709 -pix_fmt yuv420p wide.y4m");
    assert_pixel(PLAY("wide.y4m", FILTERED("crop=16:16")), 0, 48, 32, 0x28C828, 3);
    assert_pixel(PLAY("wide.png", FILTERED("format=yuv444p")), 0, 48, 31, 0x28C828, 3);
}

TEST(filters_may_change_the_timing)
{
    assert_sequence(PLAY("count.mp4", FILTERED("hflip")), 0, 25, 25);
    assert_sequence(PLAY("count.mp4", FILTERED("yadif"), .start = 400 * MILLISECOND), 10, 15, 25);
    assert_sequence(PLAY("count.mp4", FILTERED("trim=end_frame=10")), 0, 10, 25);
    const struct capture *capture = PLAY("count.mp4", FILTERED("setpts=2*PTS"), .start = SECOND);
    assert_int_equal(frame_number(&capture->frames[0]), 12);
    assert_time(capture->frames[1].time, 0.08);

    capture = PLAY("count.mp4", FILTERED("reverse,fps=5"), .loop = true, .duration = 2 * SECOND);
    assert_int_equal(capture->count, 10);
    assert_time(capture->end, 2);
    assert_true(frame_number(&capture->frames[4]) < frame_number(&capture->frames[5]));
    assert_int_equal(PLAY("quarters.png", FILTERED("loop=6:1"))->count, 7);
}

TEST(bad_filters_are_refused_at_the_start)
{
    assert_contains(OPEN_ERROR("count.mp4", FILTERED("nonsense")), "No such filter");
    assert_contains(OPEN_ERROR("count.mp4", FILTERED("crop=999:999")), "too big");
    assert_contains(OPEN_ERROR("count.mp4", FILTERED("crop=999:999")), "to count.mp4");
    assert_contains(OPEN_ERROR("count.mp4", FILTERED("split")), "cannot apply");
    assert_contains(OPEN_ERROR("count.mp4", FILTERED("select=0")), "leave no frame");
    assert_contains(OPEN_ERROR("count.mp4", FILTERED("scale=9000:2")), "9000x2");
}

TEST(matroskas_crop_is_applied)
{
    /* FFmpeg writes no crop, so crops take the place of the display size, or of its unit. */
    ffmpeg("-i quarters.mp4 -c copy -aspect 3 -write_crc32 0 corner.mkv && cp corner.mkv half.mkv");
    patch_file("corner.mkv", "\x54\xB0\x81\3\x54\xBA\x81\1", "\x54\xCC\x81\x60\x54\xAA\x81\x30", 8);
    const struct capture *capture = PLAY("corner.mkv");
    assert_quarters(capture, "GGGG");
    assert_covers(capture, 0, 96, 48);

    patch_file("half.mkv", "\x54\xB2\x81\3", "\x54\xDD\x81\x60", 4);
    capture = PLAY("half.mkv");
    assert_quarters(capture, "RRBB");
    assert_covers(capture, 0, 96, 32);
}

TEST(a_picture_keeps_its_time_at_any_frame_rate)
{
    const char *const rates[] = {"fps=2", "fps=60"};
    for (size_t i = 0; i < COUNT_OF(rates); i++) {
        const struct capture *capture =
            PLAY("quarters.png", FILTERED(rates[i]), .still_time = SECOND);
        assert_quarters(capture, "RGBW");
        assert_time(capture->end, 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mirror_and_invert_need_no_filters),
        cmocka_unit_test(the_background_shows_in_the_bars_and_through_transparency),
        cmocka_unit_test(a_picture_that_the_background_hides_is_explained),
        cmocka_unit_test(colours_have_names_and_numbers),
        cmocka_unit_test(pixel_art_stays_crisp),
        cmocka_unit_test(filters_see_the_upright_picture_before_it_is_fitted),
        cmocka_unit_test(filters_keep_the_colours),
        cmocka_unit_test(filters_may_change_the_timing),
        cmocka_unit_test(bad_filters_are_refused_at_the_start),
        cmocka_unit_test(matroskas_crop_is_applied),
        cmocka_unit_test(a_picture_keeps_its_time_at_any_frame_rate),
    };
    return cmocka_run_group_tests(tests, enter, workshop_leave);
}
