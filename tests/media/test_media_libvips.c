/* The pictures that libvips decodes. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "tests/media/heic_grid.h"
#include "tests/media/quarters.h"

#define SVG(size, body)                                                                            \
    "<svg xmlns='http://www.w3.org/2000/svg' xmlns:xi='http://www.w3.org/2001/XInclude' " size     \
    ">" body "</svg>"

static int enter(void **state)
{
    int code = workshop_enter(state);
    setenv("VIPS_WARNING", "0", 1);
    ffmpeg(QUARTERS "-frames 1 quarters.png -frames 1 -vf \"format=gbrap,geq=r=40:g=200:b=40:"
                    "a='255-127*floor(3*X/W)'\" fading.png");
    return code;
}

static const struct capture *play_well(const char *path)
{
    const struct capture *capture = PLAY(path);
    assert_string_equal(capture->warning.text, "");
    assert_int_equal(capture->count, 1);
    return capture;
}

static void write_text(const char *path, const char *text)
{
    write_file(path, text, strlen(text));
}

static long peak_megabytes(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss / 1024;
}

/* As RGB, either would take 600 MB. */
TEST(two_hundred_megapixels_take_little_memory)
{
    shell("vips zoom quarters.png 'huge.jpg[Q=30]' 85 128 && "
          "vips zoom quarters.png 'huge.tif[compression=zstd,level=1]' 85 128");
    assert_quarters(play_well("huge.jpg"), "RGBW");
    assert_quarters(play_well("huge.tif"), "RGBW");
    assert_in_range(peak_megabytes(), 0, 400);
}

TEST(a_panorama_keeps_its_shape_and_its_transparency)
{
    shell("vips zoom fading.png long.png 48 1 && vips zoom quarters.png tall.jpg 1 96");
    const struct capture *capture = PLAY("long.png", .fit = FIT_STRETCH);
    assert_pixel(capture, 0, WIDTH / 2, HEIGHT / 2, 0x146414, 2);
    assert_covers(PLAY("tall.jpg"), 0, 1, 64);
    assert_quarters(PLAY("tall.jpg", .fit = FIT_STRETCH), "RGBW");
}

/* These files have a header and next to no pixels, so decoding them would end otherwise. */
TEST(beyond_the_limits_is_refused_by_its_header)
{
    shell("vips copy quarters.png 'streamed.jpg[strip]' && "
          "vips copy quarters.png 'whole.jpg[strip,interlace]'");
    patch_file("streamed.jpg", "\x08\0\x60\0\xC0", "\x08\x50\0\x50\0", 5);
    patch_file("whole.jpg", "\x08\0\x60\0\xC0", "\x08\x28\0\x28\0", 5);
    assert_contains(OPEN_ERROR("streamed.jpg"), "268 megapixels");
    assert_contains(OPEN_ERROR("whole.jpg"), "67 megapixels");
}

TEST(a_phones_grid_of_tiles_is_joined_and_turned)
{
    write_heic_grid("phone.heic", 1);
    assert_quarters(play_well("phone.heic"), "GWRB");
    shell("mkfifo pipe; cat phone.heic > pipe &");
    assert_quarters(play_well("pipe"), "GWRB");
    shell("head -c 200 phone.heic > cut.heic");
    assert_contains(OPEN_ERROR("cut.heic"), "cut.heic has no picture that can be decoded");
}

TEST(tiff_of_many_kinds)
{
    const char *const options[] = {"tile,tile-width=32,tile-height=32", "compression=jpeg",
                                   "bigtiff", "compression=zstd"};
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        shell("vips copy quarters.png 'kind.tif[%s]'", options[i]);
        assert_quarters(play_well("kind.tif"), "RGBW");
    }
    /* Neither library decodes tiles with separate planes, but FFmpeg would show them black. */
    shell("vips copy quarters.png 'planes.tif[tile]'");
    patch_file("planes.tif", "\x1C\1\3\0\1\0\0\0\1", "\x1C\1\3\0\1\0\0\0\2", 9);
    assert_contains(OPEN_ERROR("planes.tif"), "no picture that can be decoded");
    /* libvips refuses this one, so FFmpeg takes over. */
    ffmpeg("-i quarters.png -pix_fmt yuv420p subsampled.tif");
    assert_quarters(play_well("subsampled.tif"), "RGBW");
}

TEST(orientation_in_every_format)
{
    const char *const names[] = {"turned.png", "turned.tif", "turned.webp"};
    static const char exif[] =
        "\xFF\xD8\xFF\xE1\0\x22"
        "Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x07\0\0\0\0\0";
    write_file("turned.jpg", exif, sizeof exif);
    shell("vips copy quarters.png 'bare.jpg[strip]' && tail -c +3 bare.jpg >> turned.jpg");
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        shell("vips copy turned.jpg %s", names[i]);
        assert_quarters(play_well(names[i]), exif_quarters[6]);
    }
}

/* In Display P3, this green has twice as much red. */
TEST(colour_profiles_and_alpha)
{
    const char *const names[] = {"p3.png", "p3.webp", "p3.tif", "deep.png"};
    shell("vips icc_transform fading.png p3.v p3 --input-profile srgb && "
          "vips colourspace p3.v deep.png rgb16 && vips extract_band p3.v p3.jpg 0 --n 3 && "
          "for name in p3.png p3.webp p3.tif; do vips copy p3.v $name; done");
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const struct capture *capture = play_well(names[i]);
        assert_pixel(capture, 0, 8, HEIGHT / 2, 0x28C828, LOSSY);
        assert_pixel(capture, 0, WIDTH / 2, HEIGHT / 2, 0x146414, LOSSY);
    }
    ffmpeg("-f lavfi -i sine=d=0.1 -i p3.jpg -map 0 -map 1 -c:v copy -disposition:v attached_pic "
           "song.flac");
    assert_pixel(play_well("p3.jpg"), 0, 8, HEIGHT / 2, 0x28C828, LOSSY);
    assert_pixel(play_well("song.flac"), 0, 8, HEIGHT / 2, 0x28C828, LOSSY);
}

TEST(an_avif_keeps_its_alpha)
{
    ffmpeg("-i fading.png -filter_complex 'split[a][b];[a]format=yuv420p[c];[b]alphaextract[m]' "
           "-map [c] -map [m] -c:v libaom-av1 -cpu-used 8 -still-picture 1 fading.avif");
    assert_pixel(play_well("fading.avif"), 0, WIDTH / 2, HEIGHT / 2, 0x146414, LOSSY);
}

/* In PQ, a level of 25 % is 5 nits, which is 2.5 % of white, or a level of 19 % on the panel. */
TEST(an_hdr_avif_is_tone_mapped)
{
    ffmpeg("-f lavfi -i color=0x404040:s=64x64:d=0.04 -vf setparams=color_primaries=bt2020:"
           "color_trc=smpte2084:colorspace=bt2020nc -color_primaries bt2020 -color_trc smpte2084 "
           "-colorspace bt2020nc -c:v libaom-av1 -cpu-used 8 hdr.avif");
    assert_pixel(play_well("hdr.avif"), 0, WIDTH / 2, HEIGHT / 2, 0x303030, 3);
}

TEST(a_webp_animation_plays_seeks_and_loops)
{
    ffmpeg(NUMBERED(10, 1) "-c:v libwebp_anim -lossless 1 count.webp");
    assert_sequence(PLAY("count.webp"), 0, 10, 10);
    assert_sequence(PLAY("count.webp", .start = 700 * MILLISECOND), 7, 3, 10);
    const struct capture *capture = PLAY("count.webp", .loop = true, .duration = 2 * SECOND);
    assert_int_equal(frame_number(&capture->frames[capture->count - 1]), 9);
    assert_int_equal(capture->count, 20);
}

TEST(a_drawing_is_drawn_at_the_panels_size)
{
    write_text("line.svg", SVG("viewBox='0 0 1.5 1'", "<rect width='1.5' height='1' fill='white' "
                                                      "opacity='0.5'/><rect x='0.5' height='1' "
                                                      "width='0.015625' fill='red'/>"));
    shell("gzip -c line.svg > line.svgz");
    shell("(echo '<!--'; seq 2000; echo '-->'; cat line.svg) > licensed.svg; "
          "(echo '<?xml version=\"1.0\"?><!DOCTYPE svg [<!ELEMENT a ANY>]>'; cat line.svg) > "
          "nameless; "
          "iconv -t UTF-16 line.svg > wide.svg; "
          "sed 's|</svg>|<foreignObject><html/></foreignObject>&|' line.svg > diagram.svg; "
          "sed -E 's|<(/?)|<\\1s:|g; s|xmlns=|xmlns:s=|' line.svg > prefixed.svg");
    const char *const names[] = {"line.svg", "line.svgz",   "licensed.svg", "nameless",
                                 "wide.svg", "diagram.svg", "prefixed.svg"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const struct capture *capture = play_well(names[i]);
        assert_pixel(capture, 0, 31, 0, 0x808080, 1);
        assert_pixel(capture, 0, 32, 0, 0xFF0000, 0);
        assert_pixel(capture, 0, 33, HEIGHT - 1, 0x808080, 1);
    }
}

TEST(a_drawing_opens_no_other_file)
{
    char *folder = getcwd(NULL, 0);
    char text[1024];
    write_text("part.xml", "<rect xmlns='http://www.w3.org/2000/svg' width='3' height='2' "
                           "fill='red'/>");
    snprintf(text, sizeof text,
             SVG("width='3' height='2'",
                 "<rect width='3' height='2' fill='blue'/><image href='quarters.png' width='3' "
                 "height='2'/><image href='file://%s/quarters.png' width='3' height='2'/>"
                 "<xi:include href='file://%s/part.xml'><xi:fallback/></xi:include>"),
             folder, folder);
    free(folder);
    write_text("links.svg", text);
    assert_quarters(PLAY("links.svg"), "BBBB");
}

TEST(a_truncated_picture_shows_what_is_there)
{
    struct picture noise = noise_picture(WIDTH, HEIGHT, 1);
    write_picture("noise.ppm", &noise);
    picture_free(&noise);
    shell(
        "vips icc_transform noise.ppm cut.jpg p3 --input-profile srgb && truncate -s -999 cut.jpg");
    assert_contains(PLAY("cut.jpg")->warning.text, "truncated");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_hundred_megapixels_take_little_memory),
        cmocka_unit_test(a_panorama_keeps_its_shape_and_its_transparency),
        cmocka_unit_test(beyond_the_limits_is_refused_by_its_header),
        cmocka_unit_test(a_phones_grid_of_tiles_is_joined_and_turned),
        cmocka_unit_test(tiff_of_many_kinds),
        cmocka_unit_test(orientation_in_every_format),
        cmocka_unit_test(colour_profiles_and_alpha),
        cmocka_unit_test(an_avif_keeps_its_alpha),
        cmocka_unit_test(an_hdr_avif_is_tone_mapped),
        cmocka_unit_test(a_webp_animation_plays_seeks_and_loops),
        cmocka_unit_test(a_drawing_is_drawn_at_the_panels_size),
        cmocka_unit_test(a_drawing_opens_no_other_file),
        cmocka_unit_test(a_truncated_picture_shows_what_is_there),
    };
    return cmocka_run_group_tests(tests, enter, workshop_leave);
}
