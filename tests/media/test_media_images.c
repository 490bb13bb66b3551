/* Picture files, on a machine that has no libvips. */
#include <stdio.h>
#include <stdlib.h>

#include "media/image/libvips.h"
#include "tests/media/quarters.h"

#define TURNED_EXIF "Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0"

enum {
    APP1 = 0xE1,
    APP2 = 0xE2,
};

static int requests_for_libvips;

/* The linker takes this in place of the real one. */
const struct libvips *libvips_load(void)
{
    requests_for_libvips++;
    return NULL;
}

/* Copies plain.jpg, with one more segment in its header. */
static void write_jpeg_with(const char *path, uint8_t marker, const char *data, size_t size)
{
    uint8_t start[UINT8_MAX] = {0xFF, 0xD8, 0xFF, marker, 0, (uint8_t)(size + 2)};
    memcpy(start + 6, data, size);
    write_file(path, start, 6 + size);
    shell("tail -c +3 plain.jpg >> %s", path);
}

#define WRITE_JPEG_WITH(path, marker, text) write_jpeg_with(path, marker, text, sizeof(text) - 1)

static int enter(void **state)
{
    int code = workshop_enter(state);
    ffmpeg(QUARTERS "-frames 1 -q 2 plain.jpg -frames 1 plain.png -frames 1 plain.bmp -frames 1 "
                    "plain.webp -frames 1 plain.gif -frames 1 -s 48x24 -pix_fmt gray grey.jpg");
    WRITE_JPEG_WITH("turned.jpg", APP1, TURNED_EXIF);
    return code;
}

TEST(plain_pictures_do_not_ask_for_libvips)
{
    WRITE_JPEG_WITH("srgb.jpg", APP2, "ICC_PROFILE\0\1\1 desc sRGB IEC61966-2.1");
    const char *const names[] = {"plain.jpg", "plain.png", "plain.bmp", "plain.webp",
                                 "plain.gif", "srgb.jpg",  "turned.jpg"};
    requests_for_libvips = 0;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        assert_string_equal(PLAY(names[i])->warning.text, "");
    }
    assert_int_equal(requests_for_libvips, 0);
}

TEST(what_needs_libvips_names_its_package)
{
    WRITE_JPEG_WITH("wide-gamut.jpg", APP2, "ICC_PROFILE\0\1\1 desc Display P3");
    const struct capture *capture = PLAY("wide-gamut.jpg");
    assert_quarters(capture, "RGBW");
    assert_contains(capture->warning.text, "has a colour profile");
    assert_contains(capture->warning.text, "install the package libvips42");

    ffmpeg("-i plain.png -s 8200x16 wide.png -s 16x8200 tall.jpg");
    shell("printf '\\0\\0\\0\\20ftypheic\\0\\0\\0\\0' > photo.heic");
    const char *const names[] = {"wide.png", "tall.jpg", "photo.heic"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        assert_contains(OPEN_ERROR(names[i]), "needs libvips; install the package libvips42");
    }
}

TEST(an_interlaced_png_keeps_all_its_rows)
{
    struct picture noise = noise_picture(WIDTH, HEIGHT, 1);
    write_picture("noise.ppm", &noise);
    ffmpeg("-i noise.ppm -flags +ildct adam7.png");
    assert_true(picture_equal(&PLAY("adam7.png")->frames[0].picture, &noise));
    picture_free(&noise);
}

TEST(a_png_with_more_pixels_per_metre_across_is_narrower)
{
    /* FFmpeg writes this ratio as two pixels across for one down. */
    ffmpeg("-i plain.png -vf setsar=2 dense.png");
    assert_covers(PLAY("dense.png"), 0, 64, 64);
}

TEST(each_picture_of_a_series_has_its_own_format_and_orientation)
{
    shell("cp turned.jpg s1.jpg; cp plain.jpg s2.jpg; cp plain.png s3.png; cp plain.bmp s4.jpg");
    const struct capture *capture =
        PLAY("s?.*", .format = "image2", .format_options = "pattern_type=glob");
    assert_int_equal(capture->count, 4);
    assert_string_equal(capture->warning.text, "");
    assert_covers(capture, 0, 32, 64);
    for (int i = 1; i < capture->count; i++) {
        assert_covers(capture, i, 96, 48);
    }
}

TEST(what_is_appended_to_a_photo_is_not_shown)
{
    shell("cat turned.jpg grey.jpg > unnamed; cat plain.jpg plain.jpg > twin.jfif; "
          "cat turned.jpg plain.jpg turned.jpg grey.jpg > stream");
    const struct capture *capture = PLAY("unnamed");
    assert_int_equal(capture->count, 1);
    assert_quarters(capture, exif_quarters[5]);
    assert_int_equal(PLAY("twin.jfif")->count, 1);
    assert_int_equal(PLAY("stream")->count, 3);
    assert_int_equal(PLAY("stream", .format = "mjpeg")->count, 4);
}

/* As from a server that offers no ranges. */
TEST(a_named_photo_need_not_seek)
{
    ffmpeg("-f lavfi -i testsrc2=s=640x480:d=0.04 -q 2 large.jpg");
    shell("mkfifo pipe.jpg; cat large.jpg > pipe.jpg &");
    assert_int_equal(PLAY("pipe.jpg")->count, 1);
}

TEST(an_icon_shows_its_largest_picture)
{
    ffmpeg("-f lavfi -i color=red:s=16x16:d=0.04 -f lavfi -i color=blue:s=256x256:d=0.04 "
           "-map 0 -map 1 -map 0 -c:v png -pix_fmt rgba -c:v:2 bmp -pix_fmt:v:2 bgra sizes.ico");
    assert_pixel(PLAY("sizes.ico"), 0, WIDTH / 2, HEIGHT / 2, 0x0000FF, 2);
}

TEST(a_gifs_uncovered_canvas_is_transparent)
{
    shell("cp plain.gif narrow.gif");
    patch_file("narrow.gif", "GIF89a\xC0\0", "GIF89a\x80\1", 8);
    /* Without a transparent colour, FFmpeg would fill the canvas from the palette. */
    patch_file("narrow.gif", "\x21\xF9\4\4", "\x21\xF9\4\0", 4);
    const struct capture *capture = PLAY("narrow.gif", .shaping.background = {1, 2, 3});
    assert_pixel(capture, 0, 4, HEIGHT / 2 - 4, 0xFF0000, LOSSY);
    assert_pixel(capture, 0, WIDTH - 4, HEIGHT / 2, 0x010203, 0);
}

TEST(a_gifs_shortest_delay_and_its_padding)
{
    ffmpeg(NUMBERED(100, 0.05) "quick.gif");
    shell("head -c 999 /dev/zero >> quick.gif");
    const struct capture *capture = PLAY("quick.gif");
    assert_int_equal(capture->count, 5);
    assert_time(capture->frames[1].time, 0.1);
    assert_time(capture->end, 0.5);
    assert_string_equal(capture->warning.text, "");
}

TEST(a_png_is_turned_wherever_its_exif_is)
{
    /* Its checksum is left at zero, since FFmpeg does not look at it. */
    static const char chunk[] = "\0\0\0\x20"
                                "eXIf" TURNED_EXIF "\0\0\0\0";
    write_file("chunk", chunk, sizeof chunk - 1);
    ffmpeg(QUARTERS "-f apng moving.png");
    shell(
        "for f in plain moving; do (head -c 33 $f.png; cat chunk; tail -c +34 $f.png) > "
        "early-$f.png; done; (head -c -12 plain.png; cat chunk; tail -c 12 plain.png) > late.png");
    const char *const names[] = {"early-plain.png", "early-moving.png", "late.png"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const struct capture *capture = PLAY(names[i]);
        assert_quarters(capture, exif_quarters[5]);
        assert_string_equal(capture->warning.text, "");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(plain_pictures_do_not_ask_for_libvips),
        cmocka_unit_test(what_needs_libvips_names_its_package),
        cmocka_unit_test(an_interlaced_png_keeps_all_its_rows),
        cmocka_unit_test(a_png_with_more_pixels_per_metre_across_is_narrower),
        cmocka_unit_test(each_picture_of_a_series_has_its_own_format_and_orientation),
        cmocka_unit_test(what_is_appended_to_a_photo_is_not_shown),
        cmocka_unit_test(a_named_photo_need_not_seek),
        cmocka_unit_test(an_icon_shows_its_largest_picture),
        cmocka_unit_test(a_gifs_uncovered_canvas_is_transparent),
        cmocka_unit_test(a_gifs_shortest_delay_and_its_padding),
        cmocka_unit_test(a_png_is_turned_wherever_its_exif_is),
    };
    return cmocka_run_group_tests(tests, enter, workshop_leave);
}
