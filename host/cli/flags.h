/* Command lines, from one table that also gives the help text. */
#ifndef HOST_CLI_FLAGS_H
#define HOST_CLI_FLAGS_H

#include <stdint.h>
#include <stdio.h>

#include "base/error.h"

enum exit_status {
    EXIT_DONE = 0,
    EXIT_FAILED = 1,
    EXIT_USAGE = 2,
};

/* Stores a flag's value at `place`. If it cannot, `expected` says what it takes. */
typedef bool flag_parser(const char *text, void *place, struct error *expected);

enum {
    MAX_FLAGS = 128,    /* of one program, headings included */
    FLAG_RARE = 1 << 16 /* in `uses`: --help leaves it to --help-all and the man page */
};

struct flag {
    const char *name;     /* NULL for a heading in the help, which is then in `help` */
    const char *argument; /* NULL if it takes none; its place is then a bool */
    flag_parser *parse;
    size_t offset; /* of its place in the program's settings */
    const char *help;
    unsigned uses; /* FLAG_RARE, and below that, the program's modes that it belongs to */
    char letter;
};

struct command {
    const char *name;
    const char *synopsis;
    const struct flag *flags;
    size_t flag_count;
};

struct command_line {
    bool is_given[MAX_FLAGS];
    int operand_count;
    char **operands; /* valid until flags_parse() is called again */
};

/* Takes options and operands in any order, and leaves `argv` as it is. Also answers --help,
 * --help-all and --version. False if the program should now exit, with that status. */
bool flags_parse(const struct command *command, int argc, char *const *argv, void *settings,
                 struct command_line *line, enum exit_status *status);

/* Both print the error and return the status. */
enum exit_status report_usage(const struct command *command, const struct error *error);
enum exit_status report_failure(const struct command *command, const struct error *error);

/* The place is a `const char *`. */
flag_parser parse_text_flag;
flag_parser parse_output_flag;

/* The same, but flags_parse() answers the value `list` as it does --help. */
flag_parser parse_panel_flag;

#define PANEL_FLAG_HELP "the panel that is attached; `list` describes them"

/* The place is a `struct faults`. */
flag_parser parse_faults_flag;

/* CxR, into two ints side by side. */
flag_parser parse_wall_flag;

/* One of `names`, which ends with NULL, into an enum. */
bool parse_choice(const char *text, const char *const *names, void *place, struct error *expected);

#endif
