/* An Uno or Nano, through its boot loader. */
#include "host/flash/job.h"
#include "host/flash/tool.h"

#define TIMEOUT (120 * SECOND) /* the slower boot loader takes about 15 s */

/* avrdude waits 5 s for each answer, and would otherwise try ten times. A boot loader erases each
 * page as it writes it, so there is no chip erase (-D). avrdude reads the image back. */
static enum tool_result run_at(const struct flash_job *job, const char *baud, struct error *error)
{
    char operation[PATH_MAX + sizeof "flash:w::i"];
    snprintf(operation, sizeof operation, "flash:w:%s:i", job->image);
    const char *quiet = job->options->is_quiet ? "-qq" : NULL;
    /* clang-format off */
    const char *const arguments[] = {
        "avrdude", "-p", "atmega328p", "-x", "attempts=3", "-c", "arduino",
        "-P", job->port, "-b", baud, "-D", "-U", operation, quiet, NULL,
    };
    /* clang-format on */
    return tool_run(&(struct tool){arguments, "avrdude", TIMEOUT, job->options->cancel}, error);
}

bool avrdude_load(struct flash_job *job, struct error *error)
{
    const char *const *rates = job->kind->boot_loader_rates;
    for (int i = 0; i < MAX_BOOT_LOADER_RATES && rates[i] != NULL; i++) {
        job_say(job, "Writing through the boot loader, at %s baud\n", rates[i]);
        enum tool_result result = run_at(job, rates[i], error);
        if (result != TOOL_FAILED) {
            return result == TOOL_SUCCEEDED;
        }
    }
    return fail(error,
                "avrdude could not load the board at %s; check that it is the board's port, and "
                "that nothing is wired to D0 or D1%s",
                job->options->port,
                rates[1] == NULL ? ", or give the board as nano, which tries both boot loaders"
                                 : "");
}
