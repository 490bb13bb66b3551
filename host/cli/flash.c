#include "host/flash/flash.h"

#include "host/cli/commands.h"

static struct flash_options options_of(const struct settings *settings)
{
    const struct connection_options *connection = &settings->connection;
    return (struct flash_options){
        .board = settings->flash,
        .port = connection->port[0] != '\0' ? connection->port : NULL,
        .image = connection->sim.image,
        .panel = settings->play.display.panel,
        .lines = connection->lines,
        .skips_greeting = settings->skips_greeting,
        .is_quiet = settings->is_quiet,
        .cancel = connection->cancel,
    };
}

bool check_flash(const struct settings *settings, struct error *error)
{
    if (settings->flash == NULL) {
        return fail(error, "--no-greeting goes only with --flash");
    }
    if (port_name_is_simulated(settings->connection.port)) {
        return fail(error, "a simulated board needs no flashing; give a real board's port");
    }
    if (settings->skips_greeting && settings->connection.sim.panel != NULL) {
        return fail(error, "--panel is told to the board in the greeting; leave out --no-greeting");
    }
    struct flash_options options = options_of(settings);
    return flash_check(&options, error);
}

bool run_flash(const struct settings *settings, struct error *error)
{
    struct flash_options options = options_of(settings);
    return flash_board(&options, error);
}
