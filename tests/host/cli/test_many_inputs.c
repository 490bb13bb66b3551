/* oledstream with several files, folders and lists. */
#include <signal.h>
#include <stdlib.h>

#include "tests/host/cli/programs.h"

#define PLAYER "oledstream -q --fast --dither none --stats s --record r.nut "

static int enter(void **state)
{
    if (programs_enter(state) != 0) {
        return -1;
    }
    shell("mkdir album && echo words > album/notes.txt");
    ffmpeg("-f lavfi -i color=red:size=96x64 -frames 1 album/9.jpg");
    ffmpeg("-f lavfi -i color=lime:size=96x64 -frames 1 album/10.png");
    ffmpeg("-f lavfi -i color=blue:size=96x64 -frames 1 album/11.jpg");
    return 0;
}

/* A letter for each picture that the panel showed: R, G, B, or ? for any other colour. */
static const char *colours_shown(void)
{
    static char letters[WIDTH];
    ffmpeg("-i r.nut -fps_mode passthrough -s 1x1 -f rawvideo -pix_fmt rgb24 r.rgb");
    size_t size;
    uint8_t *bytes = read_file("r.rgb", &size);
    assert_true(size / CHANNELS < sizeof letters);
    memset(letters, 0, sizeof letters);
    for (size_t i = 0; i < size / CHANNELS; i++) {
        const uint8_t *rgb = bytes + i * CHANNELS;
        letters[i] = '?';
        for (int channel = 0; channel < CHANNELS; channel++) {
            if (rgb[channel] > 240 && rgb[RED] + rgb[GREEN] + rgb[BLUE] < 270) {
                letters[i] = "RGB"[channel];
            }
        }
    }
    free(bytes);
    return letters;
}

TEST(a_folder_is_a_slideshow)
{
    assert_int_equal(run(PLAYER "album --still-time 0.5"), 0);
    assert_string_equal(text_of("run.err"), "");
    assert_string_equal(colours_shown(), "RGB");
    assert_in_range(json_value("s", "seconds") * 10, 15, 19);
    assert_int_equal(run(PLAYER "album --still-time 0.5 --loop --duration 2.5 sim:uno"), 0);
    assert_string_equal(colours_shown(), "RGBRG");
}

TEST(clips_follow_each_other_with_no_pause)
{
    assert_int_equal(run(PLAYER "clip.nut --loop --duration 1 --baud 921600"), 0);
    double seconds = json_value("s", "seconds");
    shell("mv r.nut looped.nut && printf 'clip.nut\\nclip.nut\\n' > list.m3u");
    assert_int_equal(run(PLAYER "clip.nut list.m3u --baud 921600"), 0);
    assert_int_equal(json_value("s", "frames_shown"), 30);
    assert_float_equal(json_value("s", "seconds"), seconds, 0.01);
}

TEST(a_bad_item_is_named_and_the_status_tells)
{
    assert_int_equal(run(PLAYER "album/9.jpg album/notes.txt album/11.jpg gone.png"), 1);
    assert_contains(text_of("run.err"), "album/notes.txt is not a video");
    assert_contains(text_of("run.err"), "cannot open gone.png");
    assert_contains(text_of("run.err"), "2 of the 4 items");
    assert_string_equal(colours_shown(), "RB");
}

TEST(a_shuffle_plays_each_item_once)
{
    for (int turns = 0;; keep_waiting(&turns, "another order")) {
        assert_int_equal(run(PLAYER "album --shuffle --still-time 0.1"), 0);
        const char *colours = colours_shown();
        assert_true(strlen(colours) == 3 && strchr(colours, 'R') != NULL &&
                    strchr(colours, 'G') != NULL && strchr(colours, 'B') != NULL);
        if (strcmp(colours, "RGB") != 0) {
            return;
        }
    }
}

TEST(a_file_is_an_input_whatever_it_is_called)
{
    shell("cp album/9.jpg simpsons.jpg && cp album/10.png tty.png && cp album/11.jpg sim");
    assert_int_equal(run(PLAYER "tty.png simpsons.jpg"), 0);
    assert_string_equal(colours_shown(), "GR");
    assert_int_equal(run(PLAYER "/dev/stdin tty.png < simpsons.jpg"), 0);
    assert_string_equal(colours_shown(), "RG");
    assert_int_equal(run(PLAYER "--port sim:uno tty.png sim"), 0);
    assert_string_equal(colours_shown(), "GB");
    assert_contains(text_of("s"), "\"board\": \"uno\"");
}

TEST(no_output_overwrites_a_later_item)
{
    shell("cp album/10.png kept.png");
    assert_int_equal(run("oledstream clip.nut album/10.png --record album/10.png"), 2);
    assert_said("run", "would overwrite the input");
    assert_int_equal(run("oledstream clip.nut album --record album/10.png"), 1);
    assert_said("run", "would overwrite the input");
    shell("cmp album/10.png kept.png");
    shell("echo clip.nut > inner.m3u && echo inner.m3u > outer.m3u && echo words > album/11.srt");
    assert_int_equal(run("oledstream outer.m3u --stats inner.m3u"), 1);
    assert_int_equal(run("oledstream album --stats album/11.srt"), 1);
    shell("grep -q '^clip.nut' inner.m3u && grep -q words album/11.srt && rm album/11.srt");
}

TEST(a_hidden_icon_is_explained_while_it_stays)
{
    ffmpeg("-f lavfi -i color=black@0.5:size=96x64,format=rgba -frames 1 icon.png");
    pid_t player = start("icon", "oledstream -q icon.png --loop");
    await_text("icon.err", "--background");
    stop(player, SIGINT);
    assert_int_equal(run(PLAYER "icon.png --vf lut=a=0 --background blue --mirror --invert"), 0);
    assert_string_equal(colours_shown(), "B");
}

TEST(a_mistake_in_the_options_is_told_once)
{
    assert_int_equal(run(PLAYER "album --vf nonsense"), 1);
    assert_said("run", "No such filter");
    assert_int_equal(run(PLAYER "album --sub-file absent.srt"), 1);
    assert_said("run", "cannot open absent.srt");
}

TEST(a_frame_rate_suits_pictures_and_songs_too)
{
    ffmpeg("-f lavfi -i sine=d=1 -i album/11.jpg -map 0 -map 1 -c:v copy -disposition:v "
           "attached_pic song.flac");
    assert_int_equal(run(PLAYER "album/9.jpg album/10.png --vf fps=2 --still-time 1"), 0);
    assert_string_equal(colours_shown(), "RRGG");
    assert_int_equal(run(PLAYER "song.flac --audio --vf fps=2"), 0);
    assert_string_equal(colours_shown(), "BBBBBBBBBB"); /* a song's own frames */
}

TEST(an_absent_port_may_have_a_dot_in_its_name)
{
    assert_int_equal(run("oledstream -q clip.nut board.0"), 1);
    assert_said("run", "the port board.0 does not exist");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_folder_is_a_slideshow),
        cmocka_unit_test(clips_follow_each_other_with_no_pause),
        cmocka_unit_test(a_bad_item_is_named_and_the_status_tells),
        cmocka_unit_test(a_shuffle_plays_each_item_once),
        cmocka_unit_test(a_file_is_an_input_whatever_it_is_called),
        cmocka_unit_test(a_hidden_icon_is_explained_while_it_stays),
        cmocka_unit_test(no_output_overwrites_a_later_item),
        cmocka_unit_test(a_mistake_in_the_options_is_told_once),
        cmocka_unit_test(a_frame_rate_suits_pictures_and_songs_too),
        cmocka_unit_test(an_absent_port_may_have_a_dot_in_its_name),
    };
    return cmocka_run_group_tests(tests, enter, programs_leave);
}
