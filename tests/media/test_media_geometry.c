/* Size, shape and orientation. */
#include <math.h>
#include <stdlib.h>

#include "media/metrics/metrics.h"
#include "tests/media/quarters.h"

TEST(the_panels_own_size_passes_bit_for_bit)
{
    struct picture noise = noise_picture(WIDTH, HEIGHT, 1);
    write_picture("noise.ppm", &noise);
    ffmpeg("-i noise.ppm noise.png noise.bmp -c:v libx264rgb -qp 0 planar.mkv "
           "-c:v ffv1 -vf setsar=32/27 noise.nut");
    const char *const names[] = {"noise.ppm", "noise.png", "noise.bmp", "planar.mkv", "noise.nut"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        assert_true(picture_equal(&PLAY(names[i])->frames[0].picture, &noise));
    }
    picture_free(&noise);
}

TEST(fits_in_each_mode)
{
    ffmpeg(QUARTERS "-frames 1 wide.png");
    assert_covers(PLAY("wide.png"), 0, 96, 48);
    assert_covers(PLAY("wide.png", .fit = FIT_COVER), 0, 96, 64);
    assert_covers(PLAY("wide.png", .fit = FIT_STRETCH), 0, 96, 64);
    assert_covers(play((struct source_options){.path = "wide.png"}, 1024, 512), 0, 1024, 512);
    assert_quarters(PLAY("wide.png", .fit = FIT_COVER), "RGBW");
}

TEST(cover_crops_about_the_centre)
{
    struct picture wide = noise_picture(WIDTH + 40, HEIGHT, 2);
    write_picture("crop.ppm", &wide);
    const struct picture *shown = &PLAY("crop.ppm", .fit = FIT_COVER)->frames[0].picture;
    for (int y = 0; y < HEIGHT; y++) {
        assert_memory_equal(picture_at(shown, 0, y), picture_at(&wide, 20, y), WIDTH * CHANNELS);
    }
    picture_free(&wide);
}

/* Writes the track's matrix as a phone does; the ffmpeg command's way differs by version. */
static void set_matrix(const char *path, const int entries[4])
{
    static const int offsets[] = {44, 48, 56, 60};
    size_t size = 0;
    uint8_t *bytes = read_file(path, &size);
    uint8_t *header = memmem(bytes, size, "tkhd", 4);
    assert_non_null(header);
    for (int i = 0; i < 4; i++) {
        header[offsets[i]] = (uint8_t)(entries[i] < 0 ? 0xFF : 0);
        header[offsets[i] + 1] = (uint8_t)entries[i];
    }
    write_file(path, bytes, size);
    free(bytes);
}

TEST(rotation_and_mirror_metadata)
{
    static const int matrices[][4] = {{1, 0, 0, 1}, {-1, 0, 0, 1}, {-1, 0, 0, -1}, {1, 0, 0, -1},
                                      {0, 1, 1, 0}, {0, 1, -1, 0}, {0, -1, -1, 0}, {0, -1, 1, 0}};
    ffmpeg(QUARTERS "-pix_fmt yuv420p phone.mp4");
    for (size_t i = 0; i < COUNT_OF(matrices); i++) {
        set_matrix("phone.mp4", matrices[i]);
        assert_quarters(PLAY("phone.mp4"), exif_quarters[i]);
    }
    assert_covers(PLAY("phone.mp4"), 0, 32, 64);
}

TEST(exif_orientation)
{
    char start[] = "\xFF\xD8\xFF\xE1\0\x22"
                   "Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0?\0\0\0\0\0\0";
    char *code = memchr(start, '?', sizeof start);
    ffmpeg(QUARTERS "-frames 1 -q 2 plain.jpg");
    for (size_t i = 0; i < COUNT_OF(exif_quarters); i++) {
        *code = (char)(i + 1);
        write_file("photo.jpg", start, sizeof start - 1);
        shell("tail -c +3 plain.jpg >> photo.jpg");
        assert_quarters(PLAY("photo.jpg"), exif_quarters[i]);
    }
}

TEST(non_square_pixels)
{
    ffmpeg("-f lavfi -i color=white:s=64x64:d=0.04 -vf setsar=2 -c:v libx264 stream.ts -aspect 2 "
           "container.mkv");
    assert_covers(PLAY("stream.ts"), 0, 96, 48);
    assert_covers(PLAY("container.mkv"), 0, 96, 48);
}

TEST(odd_and_tiny_sizes)
{
    ffmpeg("-f lavfi -i color=white:d=0.04 -s 1x1 dot.y4m -s 3x5 odd.y4m -s 2001x1 line.y4m "
           "-s 97x65 -pix_fmt yuyv422 -c:v rawvideo packed.nut");
    assert_covers(PLAY("dot.y4m", .fit = FIT_COVER), 0, 96, 64);
    assert_pixel(PLAY("odd.y4m", .fit = FIT_STRETCH), 0, 95, 63, WHITE, 0);
    assert_pixel(PLAY("line.y4m", .fit = FIT_COVER), 0, 0, 0, WHITE, 0);
    assert_pixel(PLAY("packed.nut", .fit = FIT_STRETCH), 0, 95, 63, WHITE, 0);
}

TEST(a_change_of_size_in_mid_stream)
{
    ffmpeg("-f lavfi -i color=white:s=128x64:d=0.2 first.h264");
    ffmpeg("-f lavfi -i color=white:s=32x64:d=0.2 -pix_fmt yuv444p second.h264");
    shell("cat first.h264 second.h264 > both.h264");
    const struct capture *capture = PLAY("both.h264");
    assert_int_equal(capture->count, 10);
    assert_covers(capture, 4, 96, 48);
    assert_covers(capture, 5, 32, 64);
}

TEST(interlaced_video_shows_its_earlier_field)
{
    ffmpeg("-f lavfi -i \"color=s=120x80:d=0.04,geq=lum='16+219*mod(Y,2)':cb=128:cr=128\" "
           "-vf setfield=tff top.y4m -vf setfield=bff bottom.y4m");
    assert_covers(PLAY("top.y4m"), 0, 0, 0);
    const struct capture *capture = PLAY("bottom.y4m");
    for (int y = 0; y < HEIGHT; y++) {
        assert_pixel(capture, 0, WIDTH / 2, y, WHITE, 0);
    }
}

/* Stripes finer than the panel can show must come out as their mean, at every pitch. */
TEST(no_aliasing_at_twenty_to_one)
{
    static const double pitches[] = {2, 3, 4.1, 5.1, 9.7, 10.5, 19, 21};
    struct picture stripes;
    assert_true(picture_alloc(&stripes, 20 * WIDTH, 20 * 8));
    for (size_t i = 0; i < COUNT_OF(pitches); i++) {
        for (int y = 0; y < stripes.height; y++) {
            for (int x = 0; x < stripes.width; x++) {
                uint8_t *pixel = picture_at(&stripes, x, y);
                pixel[RED] = (uint8_t)lrint(128 + 127 * cos(2 * M_PI * x / pitches[i]));
                pixel[GREEN] = (uint8_t)lrint(128 + 127 * cos(2 * M_PI * y / pitches[i]));
            }
        }
        write_picture("stripes.ppm", &stripes);
        const struct capture *capture = PLAY("stripes.ppm");
        for (int x = 2; x < WIDTH - 2; x++) {
            assert_pixel(capture, 0, x, HEIGHT / 2 - 2 + x % 4, 0x808000, 2);
        }
    }
    picture_free(&stripes);
}

TEST(scaling_agrees_with_swscale)
{
    ffmpeg("-f lavfi -i testsrc2=s=960x640:d=0.04 large.y4m -s 96x64 "
           "-sws_flags bicubic+accurate_rnd+full_chroma_int small.ppm");
    struct picture ours;
    assert_true(picture_alloc(&ours, WIDTH, HEIGHT));
    picture_copy(&ours, &PLAY("large.y4m")->frames[0].picture);
    assert_true(psnr_from_mse(compare_mse(&ours, &PLAY("small.ppm")->frames[0].picture)) > 45);
    picture_free(&ours);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_panels_own_size_passes_bit_for_bit),
        cmocka_unit_test(fits_in_each_mode),
        cmocka_unit_test(cover_crops_about_the_centre),
        cmocka_unit_test(rotation_and_mirror_metadata),
        cmocka_unit_test(exif_orientation),
        cmocka_unit_test(non_square_pixels),
        cmocka_unit_test(odd_and_tiny_sizes),
        cmocka_unit_test(a_change_of_size_in_mid_stream),
        cmocka_unit_test(interlaced_video_shows_its_earlier_field),
        cmocka_unit_test(no_aliasing_at_twenty_to_one),
        cmocka_unit_test(scaling_agrees_with_swscale),
    };
    return cmocka_run_group_tests(tests, workshop_enter, workshop_leave);
}
