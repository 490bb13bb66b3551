/* The options for text and subtitles, judged by what the panel showed. */
#include "tests/host/cli/programs.h"

#define RECORD "--fast --quiet --dither none --record"

TEST(subtitles_reach_the_panel_unless_they_are_turned_off)
{
    static const char *const panels[] = {"ssd1331", "ssd1306"};

    shell("printf '1\\n00:00:00,000 --> 00:00:09,000\\nHi\\n' > hi.srt");
    shell("cp clip.nut said.nut && cp hi.srt said.srt");
    for (size_t i = 0; i < COUNT_OF(panels); i++) {
        assert_int_equal(run("oledstream clip.nut --panel %s " RECORD " plain.png", panels[i]), 0);
        assert_int_equal(run("oledstream said.nut --panel %s " RECORD " said.png", panels[i]), 0);
        shell("! cmp -s plain.png said.png");
    }
    static const char *const runs[][2] = {{"said.nut --no-sub", "plain.png"},
                                          {"said.nut --sid no", "plain.png"},
                                          {"said.nut --sub-delay 5", "plain.png"},
                                          {"clip.nut --sub-file hi.srt", "said.png"}};
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        assert_int_equal(run("oledstream %s --panel ssd1306 " RECORD " got.png", runs[i][0]), 0);
        shell("cmp got.png %s", runs[i][1]);
    }
}

TEST(mistakes_are_explained)
{
    static const char *const cases[][2] = {
        {"clip.nut --sub-file absent.srt", "cannot open absent.srt"},
        {"clip.nut --sub-file a.srt --stats a.srt", "would overwrite the subtitles"},
        {"clip.nut --sub-codepage klingon", "no text encoding 'klingon'"},
        {"clip.nut --sid 0", "counting from 1"},
        {"--text a --font-size 7", "from 8 to 256"},
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_not_equal(run("oledstream %s", cases[i][0]), 0);
        assert_said("run", cases[i][1]);
    }
}

TEST(a_character_that_no_font_has_is_pointed_out)
{
    assert_int_equal(run("oledstream --text '\U0003FFF0' --fast --quiet"), 0);
    assert_said("run", "install the package");
}

TEST(text_is_mirrored_inverted_and_on_a_background)
{
    static const char *const cases[][2] = {
        {"--mirror", "hflip"},
        {"--invert", "negate"},
        {"--background white", "negate"},
        {"--background blue", "lutrgb=b=255"},
        {"--background yellow --invert --mirror", "lutrgb=b=0,hflip"},
    };

    assert_int_equal(run("oledstream --text Fg " RECORD " plain.png"), 0);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(run("oledstream --text Fg %s " RECORD " got.png", cases[i][0]), 0);
        ffmpeg("-i plain.png -i got.png -map 0 -vf %s -f rawvideo -pix_fmt rgb24 wanted.rgb "
               "-map 1 -f rawvideo -pix_fmt rgb24 got.rgb",
               cases[i][1]);
        shell("cmp wanted.rgb got.rgb");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(subtitles_reach_the_panel_unless_they_are_turned_off),
        cmocka_unit_test(mistakes_are_explained),
        cmocka_unit_test(a_character_that_no_font_has_is_pointed_out),
        cmocka_unit_test(text_is_mirrored_inverted_and_on_a_background),
    };
    return cmocka_run_group_tests(tests, programs_enter, programs_leave);
}
