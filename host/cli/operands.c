#include "host/cli/operands.h"

#include <string.h>
#include <sys/stat.h>

#include "base/parse.h"
#include "host/port/url.h"
#include "media/address.h"
#include "media/file_kind.h"

static bool is_bare_port_name(const char *name)
{
    return (starts_with(name, "tty") || starts_with(name, "rfcomm")) && strpbrk(name, "./") == NULL;
}

/* Nothing is opened to find out, because that resets some boards. */
static bool is_port(const char *name)
{
    struct stat status;
    if (strcmp(name, "sim") == 0 || is_bare_port_name(name)) {
        return true;
    }
    if (stat(name, &status) == 0) {
        return S_ISCHR(status.st_mode);
    }
    return port_name_is_simulated(name) || starts_with(name, "/dev/") ||
           (is_url(name) && !is_address(name));
}

/* A name that leads nowhere may be a symlink to a port that is not there yet. Its message is more
 * likely to help than a video's, if it is not named like media and follows the only input. */
static bool may_be_absent_port(const struct settings *settings, const char *name)
{
    struct stat status;
    if (strcmp(name, "-") == 0 || is_address(name) || stat(name, &status) == 0) {
        return false;
    }
    return settings->reconnects || (settings->input_count == 2 && file_kind_of(name) == FILE_OTHER);
}

static bool fail_one_too_many(const char *operand, const char *advice, struct error *error)
{
    return fail(error, "'%s' is one argument too many; %s", operand, advice);
}

static bool take_inputs(struct settings *settings, const struct command_line *line,
                        struct error *error)
{
    char **operands = line->operands;
    int count = line->operand_count;
    settings->inputs = operands;
    settings->input_count = count;
    if (count == 0) {
        return fail(error, "give a video or a picture to play, and then the board's port");
    }
    settings->source.path = operands[0];
    if (settings->connection.port != NULL || count == 1) {
        return true;
    }
    for (int i = 1; i < count - 1 && settings->source.format == NULL; i++) {
        if (is_port(operands[i])) {
            return fail_one_too_many(operands[i + 1], "the port comes last", error);
        }
    }
    const char *last = operands[count - 1];
    if (is_port(last) || may_be_absent_port(settings, last)) {
        settings->connection.port = last;
        settings->input_count--;
    }
    return true;
}

static bool take_port(struct settings *settings, const struct command_line *line,
                      struct error *error)
{
    int next = 0;
    if (settings->connection.port == NULL && line->operand_count > 0) {
        settings->connection.port = line->operands[next++];
    }
    return next == line->operand_count ||
           fail_one_too_many(line->operands[next], "quote a name that has spaces in it", error);
}

bool operands_take(struct settings *settings, const struct command_line *line, struct error *error)
{
    if (settings->mode == MODE_LIST && line->operand_count > 0) {
        return fail(error, "--list takes no argument");
    }
    bool ok = settings->mode == MODE_PLAY ? take_inputs(settings, line, error)
                                          : take_port(settings, line, error);
    if (settings->connection.port == NULL) {
        settings->connection.port = settings->mode == MODE_FLASH ? "" : "sim";
    }
    return ok;
}
