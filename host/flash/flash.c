#include "host/flash/flash.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/installed.h"
#include "host/flash/job.h"
#include "host/link/panel_choice.h"
#include "host/port/device.h"
#include "host/port/url.h"

/* A port that has just appeared is root's until udev has dealt with it. */
#define REOPEN_TIME  (5 * SECOND)
#define REOPEN_EVERY (200 * MILLISECOND)

bool flash_check(const struct flash_options *options, struct error *error)
{
    const struct board_kind *kind = board_kind_find(options->board, error);
    if (kind == NULL) {
        return false;
    }
    if (options->port == NULL && kind->load != pico_load) {
        return fail(error, "give the %s's port too, which --list shows", kind->name);
    }
    return options->port == NULL || !is_url(options->port) ||
           fail(error, "a board cannot be flashed through %s; plug it into this machine",
                options->port);
}

static bool find_image(struct flash_job *job, struct error *error)
{
    const char *given = job->options->image;
    if (given == NULL) {
        return find_installed(INSTALLED_DATA, job->kind->image, job->image) ||
               fail(error,
                    "%s was not built or installed; run `./run flash %s` in oledstream's sources, "
                    "or give --image FILE",
                    job->kind->image, job->kind->name);
    }
    /* A tool would take a name that begins with a dash for an option. */
    snprintf(job->image, sizeof job->image, "%s%s", given[0] == '-' ? "./" : "", given);
    struct stat status;
    if (stat(given, &status) != 0 || access(given, R_OK) != 0) {
        return fail(error, "there is no image %s to read: %s; check its name", given,
                    strerror(errno));
    }
    return S_ISREG(status.st_mode) || fail(error, "%s is not a file; give the image itself", given);
}

static struct port *open_port(const struct flash_job *job, const char *name, struct error *error)
{
    const struct device_options device = {name, job->options->lines, job->options->cancel};
    enum presence ignored;
    return device_open(&device, &ignored, error);
}

/* A port that is busy or forbidden should fail now, and not after the board has been changed. */
static bool find_port(struct flash_job *job, struct error *error)
{
    const char *name = job->options->port;
    struct stat status;
    if (name == NULL ||
        (job->kind->load == pico_load && stat(name, &status) == 0 && S_ISDIR(status.st_mode))) {
        return true;
    }
    if (stat(name, &status) == 0 && S_ISREG(status.st_mode)) {
        return fail(error, "%s is not a serial port but a file; give an image with --image", name);
    }
    if (!device_find(name, job->port, error)) {
        return false;
    }
    if (job->options->skips_greeting) {
        return true;
    }
    struct port *port = open_port(job, name, error);
    if (port != NULL) {
        port->ops->close(port);
    }
    return port != NULL;
}

static struct port *reopen_port(const struct flash_job *job, struct error *error)
{
    nanos deadline = clock_now() + REOPEN_TIME;
    struct port *port;
    while ((port = open_port(job, job->port, error)) == NULL && clock_now() < deadline &&
           !is_cancelled(job->options->cancel)) {
        clock_sleep_until(clock_now() + REOPEN_EVERY);
    }
    return port;
}

/* An image of the user's own may call itself anything. */
static bool check_name(const struct flash_job *job, const struct board_info *board,
                       struct error *error)
{
    return job->options->image != NULL || strstr(board->name, job->kind->greeting) == board->name ||
           fail(error, "a %s answers on %s; give the %s's own port", board->name, job->port,
                job->kind->name);
}

static bool greet_on(const struct flash_job *job, struct port *port, struct error *error)
{
    struct session session = {.wanted_panel = job->options->panel};
    if (session_handshake(&session, port, BAUD_AUTO, job->options->cancel, HANDSHAKE_TIMEOUT,
                          error) != DISCOVERY_BOARD) {
        return false;
    }
    struct board_info *board = &session.board;
    bool ok = check_name(job, board, error) && panel_choice_apply(&session, board, error);
    session_close(&session, false);
    if (ok && session.forgets_panel) {
        fprintf(stderr, "Note: " PANEL_IS_NOT_STORED ".\n");
    }
    if (ok) {
        job_say(job, "The %s answers on %s, and its %s should show the test card.\n", board->name,
                job->port, board->panel_name);
    }
    return ok;
}

static bool greet(const struct flash_job *job, struct error *error)
{
    job_say(job, "Greeting the board\n");
    struct error cause;
    struct port *port = reopen_port(job, &cause);
    bool ok = port != NULL && greet_on(job, port, &cause);
    if (port != NULL) {
        port->ops->close(port);
    }
    return ok || fail(error, "the image was loaded, but %s", cause.text);
}

bool flash_board(const struct flash_options *options, struct error *error)
{
    if (!flash_check(options, error)) {
        return false;
    }
    struct flash_job job = {.options = options, .kind = board_kind_find(options->board, error)};
    if (!find_image(&job, error) || !find_port(&job, error)) {
        return false;
    }
    job_say(&job, "Loading %s\n", job.image);
    return job.kind->load(&job, error) && (options->skips_greeting || greet(&job, error));
}
