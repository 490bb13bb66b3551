#include "host/term/keys.h"

#include <signal.h>
#include <stdbool.h>
#include <termios.h>
#include <unistd.h>

static struct termios found;
static volatile sig_atomic_t is_taken;

void keys_release(void)
{
    if (is_taken) {
        is_taken = false;
        tcsetattr(STDIN_FILENO, TCSANOW, &found);
    }
}

static void on_stop(int number)
{
    (void)number;
    static const char tidy_up[] = "\033[0m\033[J"; /* a picture may be half drawn */
    (void)!write(STDIN_FILENO, tidy_up, sizeof tidy_up - 1);
    keys_release();
    raise(SIGSTOP);
}

/* From the background, touching the terminal would stop the program. */
static bool take_terminal(void)
{
    if (tcgetpgrp(STDIN_FILENO) != getpgrp()) {
        return false;
    }
    if (!is_taken && tcgetattr(STDIN_FILENO, &found) == 0) {
        struct termios single_keys = found;
        single_keys.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
        single_keys.c_lflag |= NOFLSH; /* or Ctrl-C would discard half a picture */
        single_keys.c_cc[VMIN] = 0;
        single_keys.c_cc[VTIME] = 0;
        struct sigaction stop = {.sa_handler = on_stop};
        sigaction(SIGTSTP, &stop, NULL);
        is_taken = true;
        tcsetattr(STDIN_FILENO, TCSANOW, &single_keys);
    }
    return is_taken;
}

static char next_byte(void)
{
    char byte = '\0';
    return read(STDIN_FILENO, &byte, 1) == 1 ? byte : (char)'\0';
}

/* An arrow is ESC, then [ or O, then a letter. */
static enum key read_arrow(void)
{
    static const enum key arrows[] = {KEY_UP, KEY_DOWN, KEY_RIGHT, KEY_LEFT};

    next_byte();
    char letter = next_byte();
    return letter >= 'A' && letter <= 'D' ? arrows[letter - 'A'] : KEY_NONE;
}

enum key keys_read(void)
{
    if (!take_terminal()) {
        return KEY_NONE;
    }
    switch (next_byte()) {
    case ' ':
        return KEY_SPACE;
    case 'n':
    case '>':
        return KEY_NEXT;
    case 'p':
    case '<':
        return KEY_PREVIOUS;
    case 'q':
        return KEY_QUIT;
    case '\033':
        return read_arrow();
    default:
        return KEY_NONE;
    }
}
