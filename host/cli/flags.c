#include "host/cli/flags.h"

#include <assert.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "base/panel_spec.h"
#include "base/parse.h"
#include "proto/messages.h"
#include "target/sim/faults.h"

enum {
    OWN_OPTIONS = 3, /* which every program has */
    FIRST_FLAG_CODE = 256,
    CODE_OPERAND = 1, /* getopt's, when it is told to keep the order */
    CODE_HELP = 'h',
    CODE_HELP_ALL = 'H',
    CODE_VERSION = 'V',
    HELP_COLUMN = 26,
    LABEL_SIZE = 64,
};

enum exit_status report_usage(const struct command *command, const struct error *error)
{
    fprintf(stderr, "%s: %s (see %s --help)\n", command->name, error->text, command->name);
    return EXIT_USAGE;
}

enum exit_status report_failure(const struct command *command, const struct error *error)
{
    fprintf(stderr, "%s: %s\n", command->name, error->text);
    return EXIT_FAILED;
}

static void print_flag(const struct flag *flag)
{
    const char letter[] = {'-', flag->letter, ',', ' ', '\0'};
    char label[LABEL_SIZE];
    snprintf(label, sizeof label, "%s--%s %s", flag->letter != '\0' ? letter : "", flag->name,
             flag->argument != NULL ? flag->argument : "");
    printf("  %-*s %s\n", HELP_COLUMN - 3, label, flag->help);
}

static void print_help(const struct command *command, bool lists_all)
{
    static const struct flag help = {.name = "help", .help = "list the options", .letter = 'h'};
    static const struct flag help_all = {.name = "help-all", .help = "list the rarer ones too"};
    static const struct flag version = {.name = "version", .help = "print the version"};

    fputs(command->synopsis, stdout);
    const char *heading = NULL;
    bool has_rare_flags = false;
    for (size_t i = 0; i < command->flag_count; i++) {
        const struct flag *flag = &command->flags[i];
        bool is_rare = (flag->uses & FLAG_RARE) != 0;
        has_rare_flags |= is_rare;
        if (flag->name == NULL) {
            heading = flag->help;
        } else if (lists_all || !is_rare) {
            if (heading != NULL) {
                printf("\n%s\n", heading);
                heading = NULL;
            }
            print_flag(flag);
        }
    }
    putchar('\n');
    print_flag(&help);
    if (has_rare_flags) {
        print_flag(&help_all);
    }
    print_flag(&version);
}

/* `options` and `letters` start zeroed. */
static void describe_to_getopt(const struct command *command, struct option *options, char *letters)
{
    *letters++ = '-'; /* operands come in their turn, whatever POSIXLY_CORRECT says */
    *letters++ = ':';
    *letters++ = CODE_HELP;
    *options++ = (struct option){"help", no_argument, NULL, CODE_HELP};
    *options++ = (struct option){"help-all", no_argument, NULL, CODE_HELP_ALL};
    *options++ = (struct option){"version", no_argument, NULL, CODE_VERSION};
    for (size_t i = 0; i < command->flag_count; i++) {
        const struct flag *flag = &command->flags[i];
        int takes = flag->argument != NULL ? required_argument : no_argument;
        if (flag->name != NULL) {
            *options++ = (struct option){flag->name, takes, NULL, FIRST_FLAG_CODE + (int)i};
        }
        if (flag->letter != '\0') {
            *letters++ = flag->letter;
        }
        if (flag->letter != '\0' && takes == required_argument) {
            *letters++ = ':';
        }
    }
}

static const struct flag *flag_of(const struct command *command, int code)
{
    for (size_t i = 0; i < command->flag_count; i++) {
        if (code == FIRST_FLAG_CODE + (int)i || (code != 0 && code == command->flags[i].letter)) {
            return &command->flags[i];
        }
    }
    return NULL;
}

static bool is_option_name(const struct option *options, const char *text)
{
    size_t length = strcspn(text, "=");
    for (; options->name != NULL; options++) {
        if (strlen(options->name) == length && strncmp(options->name, text, length) == 0) {
            return true;
        }
    }
    return false;
}

/* getopt would take -fast for -f ast. It would also take abbreviations, which a later option could
 * make ambiguous under somebody's script. */
static bool check_spelling(const struct option *options, const char *word, struct error *error)
{
    if (strncmp(word, "--", 2) == 0) {
        return is_option_name(options, word + 2) || fail(error, "there is no option %s", word);
    }
    return !is_option_name(options, word + 1) ||
           fail(error, "%s needs two dashes: -%s", word, word);
}

static bool fail_misuse(const struct command *command, int code, struct error *error)
{
    const struct flag *flag = flag_of(command, optopt);
    if (flag != NULL) {
        return code == ':' ? fail(error, "--%s needs a value: %s", flag->name, flag->argument)
                           : fail(error, "--%s takes no value", flag->name);
    }
    if (optopt == CODE_HELP || optopt == CODE_HELP_ALL || optopt == CODE_VERSION) {
        return fail(error, "--help and --version take no value");
    }
    return fail(error, "there is no option -%c; put -- before a name that begins with a dash",
                optopt);
}

static bool take_flag(const struct flag *flag, void *settings, struct error *error)
{
    void *place = (char *)settings + flag->offset;
    if (flag->argument == NULL) {
        *(bool *)place = true;
        return true;
    }
    struct error expected;
    return flag->parse(optarg, place, &expected) ||
           fail(error, "--%s cannot be '%s': %s", flag->name, optarg, expected.text);
}

/* False for any other code. */
static bool print_about(const struct command *command, int code)
{
    const struct flag *flag = flag_of(command, code);
    if (flag != NULL && flag->parse == parse_panel_flag && strcmp(optarg, "list") == 0) {
        panel_spec_print_list(stdout);
        return true;
    }
    bool is_help = code == CODE_HELP || code == CODE_HELP_ALL;
    if (is_help) {
        print_help(command, code == CODE_HELP_ALL);
    } else if (code == CODE_VERSION) {
        printf("%s %s (protocol %d)\n", command->name, OLEDSTREAM_VERSION, PROTOCOL_VERSION);
    }
    return is_help || code == CODE_VERSION;
}

static bool take_option(const struct command *command, int code, void *settings,
                        struct command_line *line, struct error *error)
{
    const struct flag *flag = flag_of(command, code);
    if (flag == NULL) {
        return fail_misuse(command, code, error);
    }
    line->is_given[flag - command->flags] = true;
    return take_flag(flag, settings, error);
}

/* Like argv, it lasts as long as the program. NULL if memory ran out. */
static char **room_for_operands(int argc)
{
    static char **operands;
    free(operands);
    operands = calloc((size_t)argc + 1, sizeof *operands);
    return operands;
}

bool flags_parse(const struct command *command, int argc, char *const *argv, void *settings,
                 struct command_line *line, enum exit_status *status)
{
    assert(command->flag_count <= MAX_FLAGS);

    struct option options[MAX_FLAGS + OWN_OPTIONS + 1] = {{0}};
    char letters[2 * MAX_FLAGS] = "";
    describe_to_getopt(command, options, letters);
    struct error error;
    *line = (struct command_line){.operands = room_for_operands(argc)};
    if (line->operands == NULL) {
        fail_no_memory(&error);
        *status = report_failure(command, &error);
        return false;
    }
    *status = EXIT_DONE;

    while (optind < argc) {
        const char *word = argv[optind];
        int code = getopt_long(argc, argv, letters, options, NULL);
        if (code == -1) {
            break; /* at --, after which all are operands */
        }
        if (print_about(command, code)) {
            return false;
        }
        if (code == CODE_OPERAND) {
            line->operands[line->operand_count++] = optarg;
        } else if (!check_spelling(options, word, &error) ||
                   !take_option(command, code, settings, line, &error)) {
            *status = report_usage(command, &error);
            return false;
        }
    }
    while (optind < argc) {
        line->operands[line->operand_count++] = argv[optind++];
    }
    return true;
}

bool parse_text_flag(const char *text, void *place, struct error *expected)
{
    (void)expected;
    *(const char **)place = text;
    return true;
}

bool parse_output_flag(const char *text, void *place, struct error *expected)
{
    return strcmp(text, "-") != 0
               ? parse_text_flag(text, place, expected)
               : fail(expected, "give a file's name, or /dev/stdout for the standard output");
}

bool parse_panel_flag(const char *text, void *place, struct error *expected)
{
    return *text != '\0' ? parse_text_flag(text, place, expected)
                         : fail(expected, "give a name from --panel list");
}

bool parse_faults_flag(const char *text, void *place, struct error *expected)
{
    return faults_parse(text, place, expected);
}

bool parse_wall_flag(const char *text, void *place, struct error *expected)
{
    int *size = place;
    bool has_form =
        strlen(text) == 3 && (text[1] == 'x' || text[1] == 'X') && text[0] >= '1' && text[2] >= '1';
    size[0] = has_form ? text[0] - '0' : 0;
    size[1] = has_form ? text[2] - '0' : 0;
    return (has_form && size[0] * size[1] <= WALL_MAX_PANELS) ||
           fail(expected, "give columns and rows, such as 4x2, for at most %d panels",
                WALL_MAX_PANELS);
}

bool parse_choice(const char *text, const char *const *names, void *place, struct error *expected)
{
    if (parse_name(text, names, place)) {
        return true;
    }
    fail(expected, "choose from %s", *names);
    while (*++names != NULL) {
        size_t length = strlen(expected->text);
        snprintf(expected->text + length, sizeof expected->text - length, ", %s", *names);
    }
    return false;
}
