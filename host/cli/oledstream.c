#include "base/output.h"
#include "host/cli/commands.h"
#include "host/cli/signals.h"
#include "host/port/brltty.h"
#include "host/port/serial.h"

static void print_port(void *context, const char *path, const char *description)
{
    ++*(int *)context;
    printf("%s%s%s\n", path, *description != '\0' ? "\t" : "", description);
}

static void list_ports(void)
{
    int count = 0;
    serial_list(print_port, &count);
    if (brltty_has_taken_adapter()) {
        fputs("brltty has taken an adapter; " BRLTTY_CURE ".\n", stderr);
    } else if (count == 0) {
        fputs("There are no serial ports; plug the board in, or use `sim` to try without one.\n",
              stderr);
    }
}

static bool run(const struct settings *settings, struct error *error)
{
    if (settings->mode == MODE_LIST) {
        list_ports();
        return true;
    }
    if (settings->mode == MODE_FLASH) {
        return run_flash(settings, error);
    }
    if ((settings->stats != NULL && !output_check(settings->stats, error)) ||
        (settings->record != NULL && !output_check(settings->record, error))) {
        return false;
    }
    return settings->mode == MODE_LOOPBACK ? run_loopback(settings, error)
                                           : run_show(settings, error);
}

int main(int argc, char **argv)
{
    struct settings settings;
    enum exit_status status;
    if (!settings_parse(argc, argv, &settings, &status)) {
        return (int)status;
    }
    settings.source.cancel = signals_catch();
    settings.play.display.cancel = settings.source.cancel;
    settings.connection.cancel = settings.source.cancel;

    struct error error;
    bool ok = run(&settings, &error) && output_close(stdout, STANDARD_OUTPUT, &error);
    signals_pass_on();
    return ok ? EXIT_DONE : (int)report_failure(&oledstream_command, &error);
}
