#include "target/sim/remote/remote.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/installed.h"
#include "base/uart.h"
#include "target/core/store.h"
#include "target/panels/chosen.h"
#include "target/sim/remote/ipc.h"

enum {
    FILE_NAME_SIZE = 64
};

struct remote {
    struct machine machine;
    const struct wiring *wiring;
    const char *name;
    nanos clock;
    struct ipc ipc;
};

static void pass_on(const struct wiring *wiring, const struct report *report)
{
    if (report->kind == REPORT_TO_HOST) {
        wiring->to_host(wiring->context, report->bytes[0], report->time, report->baud);
        return;
    }
    struct bus_event event = {.kind = report->event,
                              .time = report->time,
                              .pin = (const char *)report->bytes,
                              .level = report->level,
                              .bytes = report->bytes,
                              .count = report->count,
                              .byte_time = report->byte_time};
    wiring->to_panel(wiring->context, &event);
}

static bool take_reports(struct remote *self, struct error *error)
{
    struct report report;
    while (ipc_get(&self->ipc, &report, sizeof report)) {
        if (report.kind == REPORT_DONE) {
            self->machine.baud = report.baud;
            self->machine.cpu_busy = report.cpu_busy;
            self->machine.overruns = report.overruns;
            return true;
        }
        if (report.kind != REPORT_BROKEN) {
            pass_on(self->wiring, &report);
        } else if (ipc_get(&self->ipc, error, sizeof *error)) {
            return false;
        }
    }
    return fail(error, "the program oledstream-%s has stopped answering; build it again",
                self->name);
}

static size_t bytes_begun(const struct wire *wire, nanos time)
{
    size_t count = 0;
    for (; count < wire_pending(wire); count++) {
        const struct wire_byte *byte = wire_peek(wire, count);
        if (byte->arrival - uart_time(1, byte->baud) > time) {
            break;
        }
    }
    return count;
}

static bool run(struct machine *machine, nanos until, struct error *error)
{
    struct remote *self = (struct remote *)machine;
    struct wire *wire = self->wiring->from_host;
    while (self->clock < until) {
        struct request request = {.kind = REQUEST_RUN, .is_lenient = self->wiring->is_lenient};
        nanos knob_moves_at =
            self->wiring->read_knob(self->wiring->context, self->clock, &request.knob_pins);
        self->clock = min_nanos(until, knob_moves_at);
        request.time = self->clock;
        request.count = bytes_begun(wire, self->clock);
        ipc_put(&self->ipc, &request, sizeof request);
        for (size_t i = 0; i < request.count; i++, wire->taken++) {
            ipc_put(&self->ipc, wire_peek(wire, 0), sizeof(struct wire_byte));
        }
        if (!take_reports(self, error)) {
            return false;
        }
    }
    return true;
}

static bool ask(struct remote *self, enum request_kind kind, nanos time, struct error *error)
{
    struct request request = {.kind = kind, .time = time};
    ipc_put(&self->ipc, &request, sizeof request);
    return take_reports(self, error);
}

static void reset(struct machine *machine, nanos boot_time)
{
    struct error told_by_the_next_run;
    ask((struct remote *)machine, REQUEST_RESET, boot_time, &told_by_the_next_run);
}

static void destroy(struct remote *self)
{
    ipc_stop(&self->ipc);
    free(self);
}

static bool finish(struct machine *machine, struct error *error)
{
    struct remote *self = (struct remote *)machine;
    bool ok = ask(self, REQUEST_FINISH, 0, error);
    destroy(self);
    return ok;
}

static bool spawn(struct remote *self, const char *program, struct error *error)
{
    int problem = ipc_start(&self->ipc, (const char *const[]){program, NULL});
    return problem == 0 ||
           fail(error, "cannot start %s: %s; build it again", program, strerror(problem));
}

/* The default panel of the image to run. Only the older panels have images in their own names. */
static struct panel image_default(const struct remote_options *options)
{
    const struct panel *panel = options->panel;
    struct panel fallback = CHOSEN_PANEL;
    if (options->board->only_image == NULL && panel->config.type <= PANEL_SH1106_WALL) {
        fallback.driver = panel->driver;
    }
    panel_fill_config(&fallback);
    return fallback;
}

/* As if a host had told the board its panel on an earlier day. */
static void fill_store(const struct remote_options *options, struct store_contents *store)
{
    memset(store, UINT8_MAX, sizeof *store);
    const struct panel_config *wanted = &options->panel->config;
    struct panel fallback = image_default(options);
    if (options->image == NULL && !panel_config_equals(wanted, &fallback.config)) {
        store_make_record(0, store_image_id(&fallback.config), wanted, store->slots[0]);
    }
}

static bool find_files(const struct remote_options *options, char *program, char *image,
                       struct error *error)
{
    const struct board_entry *board = options->board;
    char program_name[FILE_NAME_SIZE];
    char image_name[FILE_NAME_SIZE];
    snprintf(program_name, sizeof program_name, "oledstream-%s", board->program);
    if (board->only_image != NULL) {
        snprintf(image_name, sizeof image_name, "firmware/%s", board->only_image);
    } else {
        snprintf(image_name, sizeof image_name, "firmware/%s-%s.hex", board->image_prefix,
                 image_default(options).driver->name);
    }
    if (options->image != NULL) {
        snprintf(image, PATH_MAX, "%s", options->image);
    }
    if (!find_installed(INSTALLED_PROGRAM, program_name, program) ||
        (options->image == NULL && !find_installed(INSTALLED_DATA, image_name, image))) {
        return fail(
            error,
            "sim:%s was not built, because its tools were missing; run `./run setup boards` "
            "and build again, or use sim:%s",
            board->name, board->image_prefix);
    }
    return true;
}

struct machine *remote_create(const struct remote_options *options, const struct wiring *wiring,
                              struct error *error)
{
    static const struct machine_ops ops = {run, reset, finish};

    struct remote_setup setup = {.bus = options->panel->driver->bus,
                                 .is_on_usb = options->board->is_on_usb,
                                 .limits = *options->limits,
                                 .i2c = wiring->i2c};
    fill_store(options, &setup.store);
    snprintf(setup.vcd, sizeof setup.vcd, "%s", options->vcd != NULL ? options->vcd : "");
    for (int pin = 0; pin < PIN_COUNT; pin++) {
        snprintf(setup.pin_names[pin], PIN_NAME_SIZE, "%s", wiring->pin_names[pin]);
    }
    struct remote *self = calloc(1, sizeof *self);
    if (self == NULL) {
        fail_no_memory(error);
        return NULL;
    }
    self->machine.ops = &ops;
    self->wiring = wiring;
    self->name = options->board->program;
    char program[PATH_MAX];
    if (!find_files(options, program, setup.image, error) || !spawn(self, program, error)) {
        free(self);
        return NULL;
    }
    ipc_put(&self->ipc, &setup, sizeof setup);
    if (!take_reports(self, error)) {
        destroy(self);
        return NULL;
    }
    return &self->machine;
}
