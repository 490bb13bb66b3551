/* oledstream's options, messages, exit statuses and files. */
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>

#include "tests/host/cli/programs.h"

enum {
    SCREEN_LINES = 25
};

TEST(help_and_version_go_to_standard_output)
{
    assert_int_equal(run("oledstream --help"), 0);
    assert_contains(text_of("run.out"), "--loopback");
    assert_string_equal(text_of("run.err"), "");
    assert_in_range(count_of(text_of("run.out"), "\n"), 1, 2 * SCREEN_LINES);
    assert_contains(text_of("run.out"), "--help-all");
    assert_int_equal(run("oledstream --help-all"), 0);
    assert_contains(text_of("run.out"), "--loopback");
    assert_contains(text_of("run.out"), "--knob-moves");
    shell("test $(wc -L < run.out) -le 80");
    assert_int_equal(run("oledstream-sim --version"), 0);
    assert_contains(text_of("run.out"), "protocol 1");
}

TEST(wrong_usage_is_one_line_and_status_2)
{
    static const char *const cases[][2] = {
        {"oledstream", "give a video"},
        {"oledstream a sim b", "'b' is one argument too many"},
        {"oledstream -x.mp4", "put -- before"},
        {"oledstream a --colour", "no option --colour"},
        {"oledstream a --loo", "no option --loo"},
        {"oledstream a --fas", "no option --fas"},
        {"oledstream a -fps 10", "two dashes: --fps"},
        {"oledstream -loop a", "two dashes: --loop"},
        {"oledstream --list a", "takes no argument"},
        {"oledstream a --stats -", "/dev/stdout"},
        {"oledstream a --wall 2x1 --wall-order 6,7", "no panel 6"},
        {"oledstream a --wall 2x2 --wall-order 0,1,2", "needs 4 addresses"},
        {"oledstream a --faults reset=1,reset=3", "'reset' is there twice"},
        {"oledstream a port --panel st7789,size=999x9", "too small"},
        {"oledstream a sim:uno-avr --vcd a.vcd", "sim:nexys4-rtl"},
        {"oledstream a --baud", "needs a value"},
        {"oledstream a --fast=1", "takes no value"},
        {"oledstream a --baud 9k6", "cannot be '9k6'"},
        {"oledstream a --fit fill", "contain, cover, stretch"},
        {"oledstream a --scale sharp", "bicubic, nearest, integer"},
        {"oledstream a --background whit", "such as white"},
        {"oledstream a --vf ''", "ffmpeg's -vf"},
        {"oledstream a --duration 0", "above 0"},
        {"oledstream a --audio-delay 0.1", "without --audio"},
        {"oledstream a --audio --audio-delay 9", "from -3 to 3"},
        {"oledstream a --wall 3x3", "at most 8"},
        {"oledstream a --wall-order 1,1", "each address once"},
        {"oledstream a --knob 5:1", "MIN:MAX"},
        {"oledstream a --faults flop=1", "no fault 'flop'"},
        {"oledstream a --record a.avi", ".mkv"},
        {"oledstream a --panel lcd", "ssd1331"},
        {"oledstream a sim:zx81", "nexys4"},
        {"oledstream a port --fast", "simulated boards"},
        {"oledstream a tcp://127.0.0.1", "a port number"},
        {"oledstream a socket://127.0.0.1:1", "give tcp://HOST:PORT"},
        {"oledstream a tcp://127.0.0.1:1 --dtr 0", "use rfc2217://"},
        {"oledstream a port --rts off", "0 to keep it low"},
        {"oledstream --loopback port --panel st7789", "leave out --panel"},
        {"oledstream --loopback --loop", "does not go with --loopback"},
        {"oledstream --text a --list", "does not go with --list"},
        {"oledstream-sim", "give --link"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(run("%s", cases[i][0]), 2);
        assert_said("run", cases[i][1]);
        assert_string_equal(text_of("run.out"), "");
    }
}

TEST(options_and_operands_go_in_any_order)
{
    static const char *const orders[] = {
        "clip.nut sim:uno --fast --stats s",
        "--fast clip.nut --stats s sim:uno",
        "--stats s --fast -- clip.nut sim:uno",
    };
    for (size_t i = 0; i < COUNT_OF(orders); i++) {
        shell("rm -f s");
        assert_int_equal(run("env POSIXLY_CORRECT=1 oledstream %s", orders[i]), 0);
        assert_contains(text_of("s"), "\"board\": \"uno\"");
    }
}

TEST(a_failure_is_one_line_and_status_1)
{
    assert_int_equal(run("oledstream missing.mp4"), 1);
    assert_said("run", "missing.mp4");
    assert_int_equal(run("oledstream clip.nut sim:uno --fast --codec motion"), 1);
    assert_said("run", "--codec auto");
    assert_int_equal(run("oledstream --identify --fast"), 1);
    assert_said("run", "no wall");
    assert_int_equal(run("oledstream clip.nut --fast --loop --faults unplug=2"), 1);
    assert_said("run", "unplugged");
}

TEST(stats_have_the_keys_that_scripts_rely_on)
{
    assert_int_equal(run("oledstream clip.nut --fast --baud 921600 --loop --duration 2 --stats s"),
                     0);
    assert_contains(text_of("run.err"), "60 of 60 frames");
    assert_string_equal(text_of("run.out"), "");
    assert_int_equal(json_value("s", "frames_in"), 60);
    assert_int_equal(json_value("s", "frames_shown"), 60);
    assert_int_equal(json_value("s", "baud"), 921600);
    assert_in_range(json_value("s", "seconds") * 1000, 1990, 2300);
    assert_in_range(json_value("s", "wire_bytes"), 10000, 92160 * 3);
}

TEST(fast_makes_the_same_decisions)
{
    const char *options = "clip.nut -q --baud 460800 --faults flip=2e-5";
    assert_int_equal(run("oledstream %s --bus-log quick --fast", options), 0);
    assert_int_equal(run("oledstream %s --bus-log slow", options), 0);
    shell("cmp quick slow");
}

TEST(a_recording_has_a_picture_for_each_frame_even_if_it_was_dropped)
{
    assert_int_equal(
        run("oledstream clip.nut --fast --lossless --baud 115200 --stats s --record r.nut"), 0);
    assert_true(json_value("s", "frames_shown") < 10);
    ffmpeg("-i r.nut -fps_mode passthrough -f rawvideo -pix_fmt rgb24 r.rgb");
    shell("test $(wc -c < r.rgb) -eq %d", 10 * WIDTH * HEIGHT * CHANNELS);
}

TEST(the_bus_log_has_its_documented_form)
{
    assert_int_equal(run("oledstream clip.nut --fast --lossless --off --bus-log log"), 0);
    regex_t form;
    assert_int_equal(
        regcomp(&form, "^[0-9]+ (P [A-Z]+=[01]|[CD] ([0-9A-F]{2})+|F)$", REG_EXTENDED | REG_NOSUB),
        0);
    assert_int_equal(count_of(text_of("log"), " F\n"), 10);
    assert_contains(text_of("log"), " P VCCEN=1\n");
    char *log = strdup(text_of("log"));
    long long last_time = 0;
    for (char *line = strtok(log, "\n"); line != NULL; line = strtok(NULL, "\n")) {
        assert_int_equal(regexec(&form, line, 0, NULL, 0), 0);
        long long time = strtoll(line, NULL, 10);
        assert_true(time >= last_time);
        last_time = time;
    }
    free(log);
    regfree(&form);
}

static const char *const outputs[] = {"--record", "--stats", "--bus-log"};

TEST(no_output_overwrites_the_input_or_another_output)
{
    shell("cp clip.nut in.nut && ln in.nut hard.nut && ln -s in.nut soft.nut");
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        assert_int_equal(run("oledstream in.nut %s hard.nut", outputs[i]), 2);
        assert_said("run", "would overwrite the input");
        assert_int_equal(run("oledstream - %s soft.nut < in.nut", outputs[i]), 2);
        assert_int_equal(run("oledstream -f nut file:in.nut %s in.nut", outputs[i]), 1);
        assert_said("run", "would overwrite the input");
        assert_int_equal(run("oledstream -f lavfi movie=in.nut %s soft.nut", outputs[i]), 1);
    }
    assert_int_equal(run("oledstream in.nut --stats new --bus-log ./new"), 2);
    assert_int_equal(
        run("oledstream-sim --link port --image in.nut --bus-log soft.nut --board uno-avr"), 2);
    shell("cmp in.nut clip.nut");
}

TEST(the_duration_ends_a_run_whose_pipe_has_stalled)
{
    /* Opened for writing too, the FIFO never ends. Three frames fit into it. */
    ffmpeg("-i clip.nut -frames 3 -s 48x32 -pix_fmt yuv420p short.y4m");
    shell("mkfifo stalled");
    pid_t player = start("run", "oledstream - --duration 0.5 --stats stalled.json 0<> stalled");
    shell("cat short.y4m > stalled");
    assert_int_equal(finish(player), 0);
    assert_int_equal(json_value("stalled.json", "frames_in"), 3);
}

TEST(a_full_disk_and_a_missing_folder_are_errors)
{
    shell("ln -s /dev/full full.nut");
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        assert_int_equal(run("oledstream clip.nut --fast %s full.nut", outputs[i]), 1);
        assert_said("run", "No space left");
        assert_int_equal(run("oledstream clip.nut --fast %s nowhere/a.nut", outputs[i]), 1);
        assert_said("run", "nowhere/a.nut");
    }
    assert_int_equal(run("oledstream --loopback --fast --baud 115200 > /dev/full"), 1);
    assert_said("run", "standard output");
}

TEST(file_names_come_out_as_plain_text)
{
    const char *name = "'-é \"%d\":\033[2J\n\xFF.nut'";
    assert_int_equal(run("oledstream -- %s", name), 1);
    assert_said("run", "-é \"%d\":?[2J??.nut");
    shell("cp -- clip.nut %s", name);
    assert_int_equal(run("oledstream --fast --stats s -- %s", name), 0);
    assert_contains(text_of("s"), "\"input\": \"-é \\\"%d\\\":?[2J??.nut\",\n");
}

TEST(loopback_without_a_port_tests_the_simulator)
{
    assert_int_equal(run("oledstream --loopback --fast --faults max-baud=460800 --stats s"), 0);
    assert_contains(text_of("run.out"), "nexys4's firmware");
    assert_int_equal(count_of(text_of("run.out"), "clean"), 3);
    assert_contains(text_of("run.out"), "Recommended: --baud 460800\n");
    assert_int_equal(json_value("s", "recommended_baud"), 460800);

    assert_int_equal(run("oledstream --loopback sim:uno --fast --faults flip=3e-4"), 1);
    assert_said("run", "no rate is clean");
    assert_int_equal(run("oledstream --loopback sim:uno --fast --baud 5000000"), 1);
    assert_said("run", "cannot make 5000000 baud");
}

static double seconds_with_knob(const char *moves)
{
    assert_int_equal(
        run("oledstream long.nut --fast --panel nt7108 --stats s --knob-moves %s", moves), 0);
    return json_value("s", "seconds");
}

TEST(turning_the_knob_seeks_and_pushing_it_pauses)
{
    ffmpeg("-f lavfi -i testsrc2=size=32x16:rate=10:duration=10 -c:v rawvideo -pix_fmt rgb24 "
           "long.nut");
    assert_in_range(seconds_with_knob("2=4") * 10, 55, 65);
    assert_in_range(seconds_with_knob("6=-3") * 10, 125, 135);
    assert_in_range(seconds_with_knob("2=push,7=push") * 10, 145, 155);
}

TEST(a_knob_with_a_range_is_printed)
{
    assert_int_equal(run("oledstream clip.nut --fast --loop --duration 3 --knob 10:90:5 "
                         "--knob-moves 1=1,1.5=push,2=-1"),
                     0);
    assert_string_equal(text_of("run.out"), "15\npush\n10\n");
}

TEST(the_time_includes_the_last_refinement_and_the_frame_rate_does_not)
{
    assert_int_equal(run("oledstream clip.nut --fast --baud 57600 --loop --duration 2 --stats s"),
                     0);
    double seconds = json_value("s", "seconds");
    assert_true(seconds > 2.3);
    char summary[sizeof "60 of 60 frames in 100.0 s (30.0 fps)"];
    snprintf(summary, sizeof summary, "60 of 60 frames in %.1f s (30.0 fps)", seconds);
    assert_contains(text_of("run.err"), summary);
}

TEST(one_frame_is_not_plural_and_is_on_the_beat)
{
    assert_int_equal(run("oledstream clip.nut --fast --duration 0.01 --stats s"), 0);
    assert_contains(text_of("run.err"), "1 of 1 frame in");
    assert_float_equal(json_value("s", "on_beat"), 1, 0);
}

TEST(a_knob_whose_reader_has_gone_ends_it)
{
    shell("mkfifo counts");
    pid_t reader = start("reader", "head -n 1 counts");
    assert_int_equal(run("oledstream clip.nut --fast --loop --knob 0:999 "
                         "--knob-moves 1=1,20=1,40=1,80=1,160=1,320=1,640=1 > counts"),
                     1);
    assert_said("run", "the program that was reading it has ended");
    assert_int_equal(finish(reader), 0);
}

TEST(a_simulated_unplugging_is_told_like_a_real_one)
{
    assert_int_equal(run("oledstream clip.nut --fast -q --loop --duration 2 --reconnect "
                         "--faults unplug=1,replug=9"),
                     0);
    assert_contains(text_of("run.err"), "sim is not plugged in");
    assert_contains(text_of("run.err"), "sim is back");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(help_and_version_go_to_standard_output),
        cmocka_unit_test(wrong_usage_is_one_line_and_status_2),
        cmocka_unit_test(options_and_operands_go_in_any_order),
        cmocka_unit_test(a_failure_is_one_line_and_status_1),
        cmocka_unit_test(stats_have_the_keys_that_scripts_rely_on),
        cmocka_unit_test(fast_makes_the_same_decisions),
        cmocka_unit_test(a_recording_has_a_picture_for_each_frame_even_if_it_was_dropped),
        cmocka_unit_test(the_bus_log_has_its_documented_form),
        cmocka_unit_test(no_output_overwrites_the_input_or_another_output),
        cmocka_unit_test(the_duration_ends_a_run_whose_pipe_has_stalled),
        cmocka_unit_test(a_full_disk_and_a_missing_folder_are_errors),
        cmocka_unit_test(file_names_come_out_as_plain_text),
        cmocka_unit_test(loopback_without_a_port_tests_the_simulator),
        cmocka_unit_test(turning_the_knob_seeks_and_pushing_it_pauses),
        cmocka_unit_test(a_knob_with_a_range_is_printed),
        cmocka_unit_test(the_time_includes_the_last_refinement_and_the_frame_rate_does_not),
        cmocka_unit_test(one_frame_is_not_plural_and_is_on_the_beat),
        cmocka_unit_test(a_knob_whose_reader_has_gone_ends_it),
        cmocka_unit_test(a_simulated_unplugging_is_told_like_a_real_one),
    };
    return cmocka_run_group_tests(tests, programs_enter, programs_leave);
}
