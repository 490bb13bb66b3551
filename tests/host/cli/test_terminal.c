/* oledstream in a terminal of 80x24. */
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "tests/host/cli/programs.h"

#define HALF_BLOCK "▀"

enum {
    COLUMNS = 80,
    ROWS = 24,
    TEXT_SIZE = 1 << 17,
    CONTINUATION_MASK = 0xC0,
    CONTINUATION = 0x80,
};

/* Follows the cursor, and keeps the text without its escape sequences. */
static struct terminal {
    int master;
    int slave;
    pid_t program;
    struct termios found;
    bool in_sequence;
    int argument;
    int column;
    int row;
    int lowest_row;
    int widest;
    size_t length;
    char text[TEXT_SIZE];
} terminal;

static void open_terminal(const char *command)
{
    terminal = (struct terminal){.master = make_pty("terminal")};
    terminal.slave = open("terminal", O_RDWR | O_NOCTTY | O_CLOEXEC);
    assert_int_equal(ioctl(terminal.master, TIOCSWINSZ, &(struct winsize){ROWS, COLUMNS, 0, 0}), 0);
    assert_int_equal(tcgetattr(terminal.slave, &terminal.found), 0);
    terminal.program = start_on_terminal("terminal", command);
}

static void follow_sequence(char byte)
{
    if (byte >= '0' && byte <= '9') {
        terminal.argument = (terminal.argument * 10 + byte - '0') % TEXT_SIZE;
    } else if (byte == 'A') {
        terminal.row -= terminal.argument;
        assert_true(terminal.row >= 0);
    }
    terminal.in_sequence = byte == '[' || byte < '@';
}

static void follow(char byte)
{
    if (terminal.in_sequence) {
        follow_sequence(byte);
        return;
    }
    if (byte == '\033') {
        terminal.in_sequence = true;
        terminal.argument = 0;
        return;
    }
    terminal.row += byte == '\n';
    terminal.column += byte != '\n' && (byte & CONTINUATION_MASK) != CONTINUATION;
    terminal.column *= byte != '\r';
    terminal.widest = terminal.column > terminal.widest ? terminal.column : terminal.widest;
    terminal.lowest_row = terminal.row > terminal.lowest_row ? terminal.row : terminal.lowest_row;
    if (terminal.length == TEXT_SIZE - 1) {
        terminal.length = 0;
    }
    terminal.text[terminal.length++] = byte;
    terminal.text[terminal.length] = '\0';
}

/* Reads up to the end of `part`, and no further. */
static void await_output(const char *part)
{
    size_t length = strlen(part);
    terminal.length = 0;
    int turns = 0;
    while (terminal.length < length ||
           strcmp(terminal.text + terminal.length - length, part) != 0) {
        char byte;
        if (read(terminal.master, &byte, 1) == 1) {
            follow(byte);
        } else {
            keep_waiting(&turns, part);
        }
    }
}

static void press(const char *keys)
{
    assert_int_equal(write(terminal.master, keys, strlen(keys)), strlen(keys));
}

static void assert_left_in_order(int status)
{
    assert_int_equal(finish(terminal.program), status);
    struct termios left = {0};
    assert_int_equal(tcgetattr(terminal.slave, &left), 0);
    assert_memory_equal(&left, &terminal.found, sizeof left);
    assert_int_equal(fcntl(terminal.slave, F_GETFL) & O_NONBLOCK, 0);
    close(terminal.slave);
    close(terminal.master);
}

TEST(the_preview_fits_the_window_and_stays_in_its_place)
{
    static const char *const commands[] = {
        "oledstream clip.nut --loop",
        "oledstream clip.nut --loop --panel ssd1306-32",
        "oledstream clip.nut --loop --wall 1x8",
    };
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        open_terminal(commands[i]);
        await_output(HALF_BLOCK);
        await_output(" fps  link ");
        assert_in_range(terminal.widest, 1, COLUMNS);
        assert_in_range(terminal.lowest_row, 1, ROWS - 1);
        assert_true(terminal.widest == COLUMNS || terminal.lowest_row >= ROWS - 4);
        press("q");
        await_output(" exact\r\n");
        assert_left_in_order(0);
    }
}

TEST(keys_go_to_the_next_and_the_previous_item)
{
    ffmpeg("-i clip.nut -frames 1 slide.png");
    open_terminal("oledstream slide.png slide.png gone.png slide.png --still-time 10:00 "
                  "--panel ssd1306-32");
    await_output("[1/4] 0:00");
    press("n");
    await_output("[2/4] 0:00");
    press(">");
    await_output("[4/4] 0:00");
    press("p");
    await_output("[2/4] 0:00");
    press("<");
    await_output("[1/4] 0:00");
    press("q");
    await_output("1 of the 4 items");
    assert_left_in_order(1);
}

TEST(space_pauses_and_the_arrows_seek)
{
    ffmpeg("-f lavfi -i testsrc2=size=16x16:rate=2:duration=600 -c:v rawvideo -pix_fmt rgb24 "
           "long.nut");
    open_terminal("oledstream long.nut --panel ssd1306-32 --start 4:00");
    await_output("/ 9:59");
    press(" ");
    await_output("paused");
    /* Wherever it has got to, ten minutes back is the start, which it has not shown yet. */
    press("\033[B\033[B\033[B\033[B\033[B\033[B\033[B\033[B\033[B\033[B");
    await_output("0:00 / 9:59  paused");
    press("\033[A\033OA\033[C");
    await_output("2:05 / 9:59  paused");
    press("\033[D");
    await_output("2:00 / 9:59  paused");
    press(" ");
    await_output(" fps ");
    press("q");
    await_output(" exact\r\n");
    assert_left_in_order(0);
}

TEST(ctrl_c_leaves_the_terminal_in_order_and_the_files_whole)
{
    open_terminal("oledstream clip.nut --loop --record r.mkv --stats s");
    await_output(" fps  link ");
    press("\003");
    await_output(" exact\r\n");
    assert_left_in_order(KILLED_BY + SIGINT);
    assert_true(json_value("s", "frames_shown") > 0);
    ffmpeg("-xerror -i r.mkv -f null -");
}

TEST(in_the_background_it_leaves_the_terminal_alone)
{
    open_terminal("sh -mc 'oledstream clip.nut & wait $!'");
    await_output(" exact\r\n");
    assert_null(strstr(terminal.text, HALF_BLOCK));
    assert_left_in_order(0);
}

TEST(signals_end_it_even_if_the_terminal_has_stopped_reading)
{
    static const int signals[] = {SIGTERM, SIGQUIT};
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        open_terminal("prlimit --core=0 oledstream clip.nut --loop");
        await_output(HALF_BLOCK);
        assert_int_equal(kill(terminal.program, signals[i]), 0);
        assert_left_in_order(KILLED_BY + signals[i]);
    }
}

TEST(a_printed_count_stays_above_the_preview)
{
    open_terminal("oledstream clip.nut --loop --knob 10:90:5 --knob-moves 1=1");
    await_output("\r15\r\n");
    assert_int_equal(terminal.row, 1);
    await_output("knob 15");
    assert_true(terminal.row > ROWS / 2);
    press("q");
    await_output(" exact\r\n");
    assert_left_in_order(0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_preview_fits_the_window_and_stays_in_its_place),
        cmocka_unit_test(keys_go_to_the_next_and_the_previous_item),
        cmocka_unit_test(space_pauses_and_the_arrows_seek),
        cmocka_unit_test(ctrl_c_leaves_the_terminal_in_order_and_the_files_whole),
        cmocka_unit_test(in_the_background_it_leaves_the_terminal_alone),
        cmocka_unit_test(signals_end_it_even_if_the_terminal_has_stopped_reading),
        cmocka_unit_test(a_printed_count_stays_above_the_preview),
    };
    return cmocka_run_group_tests(tests, programs_enter, programs_leave);
}
