/* A simulated board behind a pseudo-terminal, on the wall clock. */
#include <errno.h>
#include <limits.h>
#include <stddef.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/count.h"
#include "base/output.h"
#include "host/cli/flags.h"
#include "host/cli/signals.h"
#include "host/port/pty.h"
#include "host/term/screen.h"
#include "target/sim/sim.h"

#define AT(field)    offsetof(struct settings, field)
#define STEP         MILLISECOND
#define MAX_CATCH_UP (100 * MILLISECOND)
#define DRAW_EVERY   (33 * MILLISECOND)

enum {
    CHUNK = 4096
};

struct settings {
    const char *link;
    bool is_quiet;
    struct sim_options sim;
};

/* clang-format off */
static const struct flag flags[] = {
    {.help = "Options:"},
    {"link", "PATH", parse_text_flag, AT(link), "where to make a symlink to the port", 0, 0},
    {"board", "BOARD", parse_text_flag, AT(sim.board), "nexys4 (default), uno, pico, or as after sim:", 0, 0},
    {"panel", "NAME[,K=V...]", parse_panel_flag, AT(sim.panel), PANEL_FLAG_HELP, 0, 0},
    {"wall", "CxR", parse_wall_flag, AT(sim.wall_columns), "the columns and rows of a wall of panels", 0, 0},
    {"bus-log", "FILE", parse_output_flag, AT(sim.bus_log), "all that goes to the panel, as text", 0, 0},
    {"faults", "K=V,...", parse_faults_flag, AT(sim.faults), "spoil the link, such as flip=1e-5,seed=2", 0, 0},
    {"knob-moves", "T=N,...", parse_text_flag, AT(sim.knob_moves), "work the knob, such as 1.5=3,2=push", 0, 0},
    {"image", "FILE", parse_text_flag, AT(sim.image), "run this .hex or .uf2", 0, 0},
    {"quiet", NULL, NULL, AT(is_quiet), "no preview", 0, 'q'},
};
/* clang-format on */

static const struct command command = {
    .name = "oledstream-sim",
    .synopsis = "Usage: oledstream-sim --link PATH [OPTION...]\n"
                "Runs a simulated board behind a pseudo-terminal, until SIGTERM or Ctrl-C.\n",
    .flags = flags,
    .flag_count = COUNT_OF(flags),
};

struct bridge {
    struct sim *sim;
    struct port *pty;
    nanos wall_origin;
    size_t pending_count; /* bytes from the host that the line has no room for yet */
    uint8_t pending[CHUNK];
};

static void take_from_host(struct bridge *bridge)
{
    nanos deadline = bridge->wall_origin + sim_now(bridge->sim) + STEP;
    if (bridge->pending_count > 0) {
        clock_sleep_until(deadline);
        return;
    }
    long count = bridge->pty->ops->read(bridge->pty, bridge->pending, CHUNK, deadline);
    bridge->pending_count = count > 0 ? (size_t)count : 0;
}

static bool run_to_the_present(struct bridge *bridge)
{
    struct sim *sim = bridge->sim;
    bridge->wall_origin = max_nanos(bridge->wall_origin, clock_now() - sim_now(sim) - MAX_CATCH_UP);
    nanos present = clock_now() - bridge->wall_origin;
    do {
        size_t taken = sim_write(sim, bridge->pending, bridge->pending_count);
        bridge->pending_count -= taken;
        memmove(bridge->pending, bridge->pending + taken, bridge->pending_count);
        if (!sim_advance(sim, present)) {
            return false;
        }
        /* Replies that no host reads are lost, as from an adapter. */
        uint8_t replies[CHUNK];
        size_t count = sim_read(sim, replies, sizeof replies);
        if (count > 0) {
            bridge->pty->ops->write(bridge->pty, replies, count);
        }
    } while (sim_now(sim) < present);
    return true;
}

static void serve(struct bridge *bridge, const struct settings *settings, const cancel_flag *cancel)
{
    struct model *model = sim_model(bridge->sim);
    struct picture view = {0};
    bool previews = !settings->is_quiet && picture_alloc(&view, model->width, model->height);
    struct screen *screen = previews ? screen_open(stderr) : NULL;
    nanos drawn_at = 0;
    sim_set_baud(bridge->sim, SIM_ANY_BAUD);
    bridge->wall_origin = clock_now();
    while (!is_cancelled(cancel) && run_to_the_present(bridge)) {
        if (screen != NULL && clock_now() - drawn_at >= DRAW_EVERY) {
            model->ops->view(model, &view);
            screen_draw(screen, &view, bridge->pty->name);
            drawn_at = clock_now();
        }
        take_from_host(bridge);
    }
    screen_close(screen);
    picture_free(&view);
}

/* Numbers are used again, so a pseudo-terminal that is newer than the link is another one. */
static bool is_link_alive(const char *path)
{
    struct stat link;
    struct stat pty;
    return lstat(path, &link) == 0 && stat(path, &pty) == 0 &&
           (pty.st_ctim.tv_sec - link.st_ctim.tv_sec) * SECOND + pty.st_ctim.tv_nsec <=
               link.st_ctim.tv_nsec;
}

/* A link that a killed run left behind is replaced, and nothing else is. */
static bool make_link(const char *target, const char *path, struct error *error)
{
    char old[PATH_MAX] = "";
    if (readlink(path, old, sizeof old - 1) > 0 && strstr(old, "/dev/pts/") == old) {
        if (strcmp(old, target) != 0 && is_link_alive(path)) {
            return fail(error, "%s is in use by another board; stop that, or give another --link",
                        path);
        }
        unlink(path);
    }
    return symlink(target, path) == 0 ||
           fail(error, "cannot make the link %s: %s; give --link a free name in a folder of yours",
                path, strerror(errno));
}

static void remove_link(const char *target, const char *path)
{
    char now[PATH_MAX] = "";
    if (readlink(path, now, sizeof now - 1) > 0 && strcmp(now, target) == 0) {
        unlink(path);
    }
}

static bool run(const struct settings *settings, struct error *error)
{
    const cancel_flag *cancel = signals_catch();
    struct bridge bridge = {.pty = pty_create(error)};
    if (bridge.pty == NULL) {
        return false;
    }
    bridge.sim = sim_open(&settings->sim, error);
    bool ok = bridge.sim != NULL && make_link(bridge.pty->name, settings->link, error);
    if (ok) {
        serve(&bridge, settings, cancel);
        remove_link(bridge.pty->name, settings->link);
    }
    bridge.pty->ops->close(bridge.pty);
    return bridge.sim != NULL && sim_close(bridge.sim, error) && ok;
}

static bool check(const struct settings *settings, const struct command_line *line,
                  struct error *error)
{
    const struct faults *faults = &settings->sim.faults;
    if (line->operand_count > 0) {
        return fail(error, "'%s' is not an option", line->operands[0]);
    }
    if (settings->link == NULL) {
        return fail(error, "give --link PATH, which is then the port for oledstream");
    }
    const struct sim_options *sim = &settings->sim;
    if (sim->bus_log != NULL && sim->image != NULL && is_same_file(sim->bus_log, sim->image)) {
        return fail(error, "--bus-log %s would overwrite the image; give it another name",
                    sim->bus_log);
    }
    if (faults->chunk > 0 || faults->suspend != 0 || faults->max_baud > 0) {
        return fail(error, "the faults chunk, suspend and max-baud are the host's; give them to "
                           "oledstream with the port `sim`");
    }
    return sim_check_options(&settings->sim, error);
}

int main(int argc, char **argv)
{
    struct settings settings = {0};
    struct command_line line;
    enum exit_status status;
    if (!flags_parse(&command, argc, argv, &settings, &line, &status)) {
        return (int)status;
    }
    struct error error;
    if (!check(&settings, &line, &error)) {
        return (int)report_usage(&command, &error);
    }
    return run(&settings, &error) ? EXIT_DONE : (int)report_failure(&command, &error);
}
