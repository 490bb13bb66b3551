/* oledstream and oledstream-sim on pseudo-terminals. */
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "host/port/device.h"
#include "tests/host/cli/programs.h"

enum {
    NOBODY = 65534,
};

TEST(a_clip_plays_through_a_symlink_to_a_simulated_board)
{
    pid_t board = start_board("port", "--board uno --panel ssd1306");
    shell("ln -s port by-id");
    assert_int_equal(run("oledstream clip.nut by-id --stats s"), 0);
    assert_contains(text_of("s"), "\"panel\": \"ssd1306\"");
    assert_int_equal(json_value("s", "frames_in"), 10);
    assert_contains(text_of("port.log"), " F\n");
    assert_int_equal(stop(board, SIGTERM), 0);
    shell("! test -L port");
}

TEST(a_second_host_is_turned_away_until_the_first_is_killed)
{
    pid_t board = start_board("port", "");
    pid_t first = start("first", "oledstream clip.nut port --loop");
    await_text("port.log", " F\n");
    assert_int_equal(run("oledstream clip.nut port"), 1);
    assert_said("run", "port is busy");
    assert_int_equal(stop(first, SIGKILL), KILLED_BY + SIGKILL);
    assert_int_equal(run("oledstream clip.nut port --off"), 0);
    shell("grep VCCEN port.log | tail -n 1 | grep -q =0");
    assert_int_equal(stop(board, SIGTERM), 0);
}

TEST(unplugging_ends_it)
{
    pid_t board = start_board("port", "");
    pid_t host = start("host", "oledstream clip.nut port --loop");
    await_text("port.log", " F\n");
    assert_int_equal(stop(board, SIGTERM), 0);
    assert_int_equal(finish(host), 1);
    assert_said("host", "port was unplugged");
}

TEST(with_reconnect_it_waits_at_the_start_and_later)
{
    pid_t host = start("host", "oledstream clip.nut late --loop --reconnect");
    await_text("host.err", "late is not plugged in");
    for (int round = 0; round < 2; round++) {
        pid_t board = start_board("late", "");
        await_text("late.log", " F\n");
        assert_int_equal(stop(board, SIGTERM), 0);
    }
    assert_int_equal(stop(host, SIGINT), KILLED_BY + SIGINT);
    assert_int_equal(count_of(text_of("host.err"), "late is back"), 2);
}

TEST(lines_show_as_they_arrive)
{
    pid_t board = start_board("port", "--panel ssd1306-32");
    assert_int_equal(mkfifo("lines", S_IRWXU), 0);
    int lines = open("lines", O_RDWR | O_CLOEXEC);
    pid_t host = start("host", "oledstream --text - port < lines");
    for (int line = 1; line <= 2; line++) {
        assert_int_equal(write(lines, "hi\n", 3), 3);
        for (int turns = 0; count_of(text_of("port.log"), " F\n") < line;) {
            keep_waiting(&turns, "a line");
        }
    }
    close(lines);
    assert_int_equal(finish(host), 0);
    assert_int_equal(stop(board, SIGTERM), 0);
}

TEST(a_silent_port_is_named_and_left_as_it_was)
{
    int silent = make_pty("silent");
    int patient = make_pty("patient");
    struct termios before = {0};
    struct termios after = {0};
    assert_int_equal(tcgetattr(silent, &before), 0);
    pid_t waiting = start("waiting", "oledstream clip.nut patient --reconnect");
    assert_int_equal(run("oledstream clip.nut silent"), 1);
    assert_said("run", "silent is silent");
    assert_int_equal(tcgetattr(silent, &after), 0);
    assert_memory_equal(&before, &after, sizeof before);

    await_text("waiting.err", "patient is silent; waiting");
    assert_int_equal(stop(waiting, SIGTERM), KILLED_BY + SIGTERM);
    close(silent);
    close(patient);
}

/* Returns a process that is a wire from TX to RX. */
static pid_t start_jumper(const char *link)
{
    int master = make_pty(link);
    assert_int_equal(fcntl(master, F_SETFD, 0), 0);
    assert_int_equal(fcntl(master, F_SETFL, 0), 0);
    assert_true(open(link, O_RDWR | O_NOCTTY | O_CLOEXEC) >=
                0); /* or `cat` would end between hosts */
    pid_t jumper = start(link, "cat <&%d >&%d", master, master);
    close(master);
    return jumper;
}

TEST(an_echo_is_no_board_but_can_be_tested)
{
    pid_t jumper = start_jumper("echo");
    assert_int_equal(run("oledstream clip.nut echo"), 1);
    assert_said("run", "echo only echoes");
    run("oledstream --loopback echo --baud 115200 --stats s");
    assert_contains(text_of("run.out"), "through a jumper");
    assert_true(json_value("s", "errors") < json_value("s", "packets"));
    stop(jumper, SIGTERM);
}

TEST(loopback_finds_a_firmware_by_itself)
{
    pid_t board = start_board("port", "--board uno");
    run("oledstream --loopback port --stats s");
    assert_contains(text_of("run.out"), "uno's firmware");
    assert_int_equal(count_of(text_of("s"), "\"verdict\""), 4);
    assert_true(json_value("s", "errors") < json_value("s", "packets"));
    assert_int_equal(stop(board, SIGTERM), 0);
}

TEST(what_is_no_port_is_never_written_to)
{
    static const char *const cases[][2] = {
        {"absent", "absent does not exist"},
        {"dangling", "dangling does not exist"},
        {"--port notes", "notes is an ordinary file"},
        {"--port notes --reconnect", "notes is an ordinary file"},
        {"--port .", "not a serial port"},
        {"/dev/null", "not a serial port"},
    };
    shell("echo precious > notes && ln -s absent dangling");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(run("oledstream clip.nut %s", cases[i][0]), 1);
        assert_said("run", cases[i][1]);
    }
    assert_int_equal(run("oledstream-sim --link notes"), 1);
    assert_string_equal(text_of("notes"), "precious\n");
    shell("! test -e absent");
}

TEST(a_port_that_no_group_may_use_says_so)
{
    int master = make_pty("private");
    char path[64];
    assert_int_equal(ptsname_r(master, path, sizeof path), 0);
    assert_int_equal(chmod(path, 0), 0);
    uid_t user = geteuid();
    assert_int_equal(seteuid(user == 0 ? NOBODY : user), 0);
    struct error error;
    enum presence presence;
    struct port *port = device_open(&(struct device_options){.name = path}, &presence, &error);
    assert_int_equal(seteuid(user), 0);
    assert_null(port);
    assert_contains(error.text, "no group that you could join");
    close(master);
}

TEST(a_second_board_takes_a_link_only_from_a_dead_one)
{
    pid_t board = start_board("shared", "");
    assert_int_equal(run("oledstream-sim --link shared"), 1);
    assert_said("run", "in use by another board");
    assert_int_equal(stop(board, SIGKILL), KILLED_BY + SIGKILL);

    /* The old number may be another's by now, so nothing here opens the link. */
    board = start("board", "oledstream-sim --link shared --bus-log second.log");
    await_text("second.log", " P VCCEN=1\n");
    assert_int_equal(stop(board, SIGTERM), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_clip_plays_through_a_symlink_to_a_simulated_board),
        cmocka_unit_test(a_second_host_is_turned_away_until_the_first_is_killed),
        cmocka_unit_test(unplugging_ends_it),
        cmocka_unit_test(with_reconnect_it_waits_at_the_start_and_later),
        cmocka_unit_test(lines_show_as_they_arrive),
        cmocka_unit_test(a_silent_port_is_named_and_left_as_it_was),
        cmocka_unit_test(an_echo_is_no_board_but_can_be_tested),
        cmocka_unit_test(loopback_finds_a_firmware_by_itself),
        cmocka_unit_test(what_is_no_port_is_never_written_to),
        cmocka_unit_test(a_port_that_no_group_may_use_says_so),
        cmocka_unit_test(a_second_board_takes_a_link_only_from_a_dead_one),
    };
    return cmocka_run_group_tests(tests, programs_enter, programs_leave);
}
