/* Matrices, ranges, depths, transparency and high dynamic range. */
#include <stdio.h>

#include "tests/media/capture.h"

enum {
    BAR_WIDTH = 16, /* on the panel */
    NAME_SIZE = 64,
    OUTPUTS_SIZE = 6000,
};

static const uint32_t bars[] = {0x000000, 0xFFFFFF, 0xC83C28, 0x28B450, 0x3250D2, 0x808080};

static void write_bars(void)
{
    struct picture picture;
    assert_true(picture_alloc(&picture, 2 * WIDTH, 2 * HEIGHT));
    for (size_t i = 0; i < picture_bytes(&picture); i++) {
        uint32_t colour = bars[i / CHANNELS % (2 * WIDTH) / (2 * BAR_WIDTH)];
        picture.rgb[i] = (uint8_t)(colour >> 8 * (BLUE - i % CHANNELS));
    }
    write_picture("bars.ppm", &picture);
    picture_free(&picture);
}

static void assert_bar(const struct capture *capture, int bar, uint32_t colour, int tolerance)
{
    assert_pixel(capture, 0, bar * BAR_WIDTH + BAR_WIDTH / 2, HEIGHT / 2, colour, tolerance);
}

/* Black and white must be exact. */
static void assert_bars(const char *path, int tolerance)
{
    const struct capture *capture = PLAY(path, .fit = FIT_STRETCH);
    for (int i = 0; i < (int)COUNT_OF(bars); i++) {
        assert_bar(capture, i, bars[i], i < 2 ? 0 : tolerance);
    }
}

TEST(matrices_and_ranges)
{
    static const char *const matrices[] = {"smpte170m", "bt709", "bt2020nc"};
    write_bars();
    for (size_t i = 0; i < COUNT_OF(matrices); i++) {
        ffmpeg("-i bars.ppm "
               "-vf zscale=m=%s:r=limited,format=yuv420p -colorspace %s -c:v ffv1 limited.mkv "
               "-vf zscale=m=%s:r=full,format=yuv420p -colorspace %s -color_range pc -c:v ffv1 "
               "full.mkv "
               "-vf zscale=m=%s:r=limited,format=yuv420p10 -colorspace %s -c:v ffv1 deep.mkv",
               matrices[i], matrices[i], matrices[i], matrices[i], matrices[i], matrices[i]);
        assert_bars("limited.mkv", 1);
        assert_bars("full.mkv", 1);
        assert_bars("deep.mkv", 0);
    }
}

TEST(an_untagged_matrix_follows_from_the_size)
{
    write_bars();
    ffmpeg("-i bars.ppm -vf zscale=m=170m:r=limited,format=yuv420p sd.y4m "
           "-vf zscale=1280:720:m=709:r=limited,format=yuv420p hd.y4m");
    assert_bars("sd.y4m", 1);
    assert_bars("hd.y4m", 1);
}

TEST(tags_that_only_the_container_has)
{
    write_bars();
    ffmpeg("-i bars.ppm -vf zscale=m=709:r=limited,format=yuv444p10,setparams=colorspace=unknown "
           "-c:v prores_ks -q 1 untagged.mov -vf setparams=color_trc=smpte2084 -color_trc "
           "smpte2084 -c:v libx264 "
           "-pix_fmt yuv420p both.mkv");
    ffmpeg("-i untagged.mov -i both.mkv -map 0 -c copy -colorspace bt709 -color_primaries bt709 "
           "-color_trc bt709 tagged.mov -map 1 -c copy "
           "-bsf:v h264_metadata=transfer_characteristics=2:colour_primaries=9 container.mkv");
    assert_bars("tagged.mov", 2);

    const uint8_t *grey = picture_at(&PLAY("both.mkv")->frames[0].picture, WIDTH - 4, HEIGHT / 2);
    uint32_t mapped = grey[GREEN] * 0x010101U;
    assert_true(mapped > bars[5] + 0x101010);
    assert_bar(PLAY("container.mkv"), 5, mapped, 1);
}

TEST(pixel_formats)
{
    static const struct {
        const char *name;
        int tolerance;
    } formats[] = {{"yuv410p", 3},     {"yuv411p", 2},     {"yuv422p", 2},  {"yuv440p", 2},
                   {"yuv444p12le", 2}, {"yuv420p16be", 2}, {"nv12", 2},     {"nv21", 2},
                   {"yuyv422", 3},     {"uyvy422", 3},     {"yuva420p", 2}, {"gbrp", 0},
                   {"bgr24", 0},       {"0rgb", 0},        {"argb", 0},     {"rgb565le", 8}};
    char outputs[OUTPUTS_SIZE];
    char name[NAME_SIZE];
    size_t used = 0;
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        used +=
            (size_t)snprintf(outputs + used, sizeof outputs - used,
                             " -c:v rawvideo -pix_fmt %s %s.nut", formats[i].name, formats[i].name);
    }
    write_bars();
    ffmpeg("-i bars.ppm %s", outputs);
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        snprintf(name, sizeof name, "%s.nut", formats[i].name);
        assert_bars(name, formats[i].tolerance);
    }
}

TEST(high_bit_depth_rgb)
{
    write_bars();
    ffmpeg("-i bars.ppm -vf zscale,format=gbrp10le -c:v rawvideo planar.nut "
           "-vf zscale,format=gbrp16le -pix_fmt rgb48be deep.png "
           "-vf zscale,format=gbrp16le -pix_fmt rgba64be alpha.png");
    assert_bars("planar.nut", 0);
    assert_bars("deep.png", 0);
    assert_bars("alpha.png", 1);
}

TEST(grey_and_palette)
{
    write_bars();
    ffmpeg(
        "-i bars.ppm -vf 'split[a][b];[a]palettegen[p];[b][p]paletteuse' palette.png "
        "-pix_fmt gray grey.png -vf format=gray,format=gray16be deep.png -pix_fmt monob bits.png");
    assert_bars("palette.png", 0);
    const char *const names[] = {"grey.png", "deep.png"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const struct capture *capture = PLAY(names[i]);
        assert_bar(capture, 0, 0x000000, 0);
        assert_bar(capture, 1, 0xFFFFFF, 0);
        assert_bar(capture, 5, 0x808080, 1);
    }
    assert_bar(PLAY("bits.png"), 0, 0x000000, 0);
    assert_bar(PLAY("bits.png"), 1, 0xFFFFFF, 0);
}

TEST(alpha_is_blended_over_black)
{
    /* Hidden green, half-hidden white, and solid red. */
    ffmpeg("-f lavfi -i \"color=s=192x128:d=0.04,format=gbrap,geq=r='255*gte(X,64)':"
           "g='255*lt(X,128)':b='255*between(X,64,127)':a='min(128*floor(X/64),255)'\" "
           "alpha.png -c:v libvpx-vp9 -lossless 1 -pix_fmt yuva420p alpha.webm");
    const char *const names[] = {"alpha.png", "alpha.webm"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const struct capture *capture = PLAY(names[i]);
        assert_bar(capture, 0, 0x000000, 0);
        assert_bar(capture, 2, 0x808080, 1);
        assert_bar(capture, 5, 0xFF0000, 2);
    }
}

TEST(colour_keeps_its_full_resolution)
{
    ffmpeg("-f lavfi -i \"color=s=768x512:d=0.04,format=gbrp,geq=r='200*lt(mod(X,16),8)':g=0:"
           "b='200*gte(mod(X,16),8)'\" -pix_fmt yuv420p columns.y4m");
    const struct capture *capture = PLAY("columns.y4m");
    assert_pixel(capture, 0, 48, 32, 0xA00028, 12);
    assert_pixel(capture, 0, 49, 32, 0x2800A0, 12);
}

#define WIDE_GAMUT(transfer, white_nits, name)                                                     \
    " -vf zscale=tin=iec61966-2-1:pin=709:p=2020:m=2020_ncl:r=limited:t=" transfer                 \
    ":npl=" #white_nits ",format=yuv420p10 -color_primaries bt2020 -colorspace bt2020nc "          \
    "-color_trc " transfer " -c:v ffv1 " name

TEST(hdr_and_wide_gamut_look_like_their_sdr_original)
{
    write_bars();
    ffmpeg("-i bars.ppm" WIDE_GAMUT("smpte2084", 203, "pq.mkv")
               WIDE_GAMUT("smpte2084", 1000, "bright.mkv")
                   WIDE_GAMUT("arib-std-b67", 203, "hlg.mkv")
                       WIDE_GAMUT("iec61966-2-1", 100, "wide.mkv"));
    assert_bars("wide.mkv", 12);
    const char *const names[] = {"pq.mkv", "hlg.mkv"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const struct capture *capture = PLAY(names[i]);
        assert_bar(capture, 0, 0x000000, 0);
        assert_bar(capture, 1, 0xE1E1E1, 3); /* room is left for highlights */
        assert_bar(capture, 5, 0x808080, 3);
    }
    /* Not HLG: zscale applies its gamma to each channel, where BT.2100 applies it to luma. */
    for (int bar = 2; bar < 5; bar++) {
        assert_bar(PLAY("pq.mkv"), bar, bars[bar], 12);
    }
    assert_bar(PLAY("bright.mkv"), 1, 0xFFFFFF, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(matrices_and_ranges),
        cmocka_unit_test(an_untagged_matrix_follows_from_the_size),
        cmocka_unit_test(tags_that_only_the_container_has),
        cmocka_unit_test(pixel_formats),
        cmocka_unit_test(high_bit_depth_rgb),
        cmocka_unit_test(grey_and_palette),
        cmocka_unit_test(alpha_is_blended_over_black),
        cmocka_unit_test(colour_keeps_its_full_resolution),
        cmocka_unit_test(hdr_and_wide_gamut_look_like_their_sdr_original),
    };
    return cmocka_run_group_tests(tests, workshop_enter, workshop_leave);
}
