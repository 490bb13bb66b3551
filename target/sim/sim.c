#include "target/sim/sim.h"

#include <stdlib.h>
#include <string.h>

#include "base/uart.h"
#include "target/sim/belief.h"
#include "target/sim/catalogue.h"
#include "target/sim/knob_script.h"
#include "target/sim/models/bus_log.h"
#include "target/sim/models/panel_faults.h"
#include "target/sim/noise.h"
#include "target/sim/remote/remote.h"

enum {
    DRIVER_BUFFER = 4096, /* what Linux holds for a serial port, each way */
    USB_PACKET = 510,     /* an adapter passes this many bytes on without waiting for its timer */
};

#define MIN_PERIOD (100 * MICROSECOND)

struct sim {
    struct faults faults;
    struct wiring wiring;
    struct machine *machine;
    struct model *model;
    struct panel_faults panel_faults;
    struct belief belief;
    struct bus_log *log;
    const char *advice; /* for when the model complains */
    bool is_broken;
    struct error breakdown;

    nanos now;
    nanos reply_timer;
    nanos next_intrusion;
    nanos boot_text_at;
    nanos last_bus_time;
    uint32_t host_baud;
    struct sim_stats stats;
    sim_frame_observer *observer;
    void *observer_context;

    size_t reply_count;
    uint8_t replies[DRIVER_BUFFER];
    struct knob_script knob;
    struct noise board_noise;
    struct noise host_noise;
    struct wire to_board;
    struct wire to_host;
    struct wire echo;
};

static nanos send_to_host(void *context, uint8_t value, nanos time, uint32_t baud)
{
    struct sim *sim = context;
    belief_hear_board(&sim->belief, value);
    noise_send(&sim->host_noise, &sim->to_host, value, time, baud);
    return sim->to_host.free_at;
}

static void send_to_panel(void *context, const struct bus_event *event)
{
    struct sim *sim = context;
    nanos duration = (nanos)event->count * event->byte_time;
    sim->stats.bus_busy += duration;
    sim->last_bus_time = event->time + duration;
    panel_faults_feed(&sim->panel_faults, event);
    if (sim->log != NULL && !bus_log_add(sim->log, event)) {
        sim->is_broken = true;
    }
    if (event->kind == BUS_FRAME) {
        sim->stats.frames++;
        if (sim->observer != NULL) {
            sim->observer(sim->observer_context, event->time);
        }
    }
}

static nanos read_knob(void *context, nanos time, uint8_t *pins)
{
    const struct sim *sim = context;
    return knob_script_pins(&sim->knob, time, pins);
}

static uint32_t adapter_baud(const struct sim *sim)
{
    if (sim->host_baud == SIM_ANY_BAUD) {
        return sim->machine->baud;
    }
    bool is_too_fast = sim->faults.max_baud > 0 && sim->host_baud > sim->faults.max_baud;
    return is_too_fast ? (uint32_t)sim->faults.max_baud : sim->host_baud;
}

static nanos next_arrival(const struct wire *wire)
{
    return wire_pending(wire) > 0 ? wire_peek(wire, 0)->arrival : NEVER;
}

static void collect_replies(struct sim *sim)
{
    while (sim->reply_count < sizeof sim->replies) {
        struct wire *wire =
            next_arrival(&sim->echo) < next_arrival(&sim->to_host) ? &sim->echo : &sim->to_host;
        nanos arrival = next_arrival(wire);
        if (arrival > sim->now) {
            break;
        }
        uint32_t baud =
            sim->host_baud == SIM_ANY_BAUD ? wire_peek(wire, 0)->baud : adapter_baud(sim);
        sim->reply_count += wire_receive(wire, arrival, baud, &sim->replies[sim->reply_count]);
    }
}

static void reset_board(struct sim *sim)
{
    sim->model->ops->release(sim->model, max_nanos(sim->now, sim->last_bus_time));
    belief_reset(&sim->belief);
    sim->machine->ops->reset(sim->machine, sim->now + sim->faults.deaf);
    sim->boot_text_at = sim->faults.deaf > 0 ? sim->now + sim->faults.deaf : 0;
}

static void print_boot_text(struct sim *sim)
{
    for (const char *at = "\r\nboot loader 4.4\r\nstarting the sketch\r\n"; *at != '\0'; at++) {
        send_to_host(sim, (uint8_t)*at, sim->now, sim->machine->baud);
    }
}

static void intrude(struct sim *sim)
{
    static const uint8_t modem_probe[] = {'A', 'T', '\r', '\n'};

    if (faults_are_active(&sim->faults, sim->now)) {
        sim_write(sim, modem_probe, sizeof modem_probe);
    }
    sim->next_intrusion += max_nanos(sim->faults.intrude, MIN_PERIOD);
}

static nanos packet_full_at(const struct sim *sim)
{
    const struct wire *wire = &sim->to_host;
    return wire_pending(wire) >= USB_PACKET ? wire_peek(wire, USB_PACKET - 1)->arrival : NEVER;
}

static nanos next_event(const struct sim *sim, nanos deadline)
{
    const nanos times[] = {
        (sim->now / sim->reply_timer + 1) * sim->reply_timer,
        sim->faults.reset,
        sim->faults.unplug,
        sim->faults.replug,
        sim->next_intrusion,
        sim->boot_text_at,
        packet_full_at(sim),
    };
    for (size_t i = 0; i < sizeof times / sizeof *times; i++) {
        if (times[i] > sim->now) {
            deadline = min_nanos(deadline, times[i]);
        }
    }
    return deadline;
}

static void act_on_events(struct sim *sim)
{
    panel_faults_advance(&sim->panel_faults, sim->now);
    if (sim->now == sim->faults.reset || sim->now == sim->faults.unplug ||
        sim->now == sim->faults.replug) {
        reset_board(sim);
    }
    if (sim->now == sim->faults.unplug && sim->model->i2c_address != 0) {
        /* With no reset line, only a loss of power makes it forget. */
        sim->model->ops->damage(sim->model, DAMAGE_RESET, (uint64_t)sim->faults.seed);
    }
    if (sim->now == sim->boot_text_at) {
        print_boot_text(sim);
    }
    if (sim->now == sim->next_intrusion) {
        intrude(sim);
    }
    if (sim->now % sim->reply_timer == 0 || packet_full_at(sim) <= sim->now) {
        collect_replies(sim);
    }
}

bool sim_advance(struct sim *sim, nanos deadline)
{
    if (deadline > sim->now && !sim->is_broken) {
        nanos until = next_event(sim, deadline);
        bool has_board = !sim->faults.jumper && !sim_is_unplugged(sim);
        sim->wiring.is_lenient = belief_excuses(&sim->belief);
        if (has_board && !sim->machine->ops->run(sim->machine, until, &sim->breakdown)) {
            sim->is_broken = true;
        }
        sim->now = until;
        act_on_events(sim);
    }
    return !sim->is_broken;
}

size_t sim_write(struct sim *sim, const uint8_t *bytes, size_t count)
{
    struct wire *wire = sim->faults.jumper ? &sim->to_host : &sim->to_board;
    uint32_t baud = adapter_baud(sim);
    nanos byte_time = max_nanos(uart_time(1, baud), wire->min_byte_time);
    nanos full_at = sim->now + DRIVER_BUFFER * byte_time;

    size_t taken = 0;
    for (; taken < count && wire->free_at < full_at; taken++) {
        belief_hear_host(&sim->belief, bytes[taken]);
        noise_send(&sim->board_noise, wire, bytes[taken], sim->now, baud);
        if (sim->faults.echo) {
            wire_send(&sim->echo, bytes[taken], sim->now, baud);
        }
    }
    return taken;
}

size_t sim_read(struct sim *sim, uint8_t *bytes, size_t capacity)
{
    size_t count = sim->reply_count < capacity ? sim->reply_count : capacity;
    memcpy(bytes, sim->replies, count);
    sim->reply_count -= count;
    memmove(sim->replies, sim->replies + count, sim->reply_count);
    return count;
}

void sim_set_baud(struct sim *sim, uint32_t baud)
{
    collect_replies(sim);
    wire_discard_unsent(sim->faults.jumper ? &sim->to_host : &sim->to_board, sim->now);
    wire_discard_unsent(&sim->echo, sim->now);
    sim->host_baud = baud;
}

bool sim_is_unplugged(const struct sim *sim)
{
    const struct faults *faults = &sim->faults;
    return faults->unplug != 0 && sim->now >= faults->unplug &&
           (faults->replug == 0 || sim->now < faults->replug);
}

void sim_observe_frames(struct sim *sim, sim_frame_observer *observer, void *context)
{
    sim->observer = observer;
    sim->observer_context = context;
}

nanos sim_now(const struct sim *sim)
{
    return sim->now;
}

const struct faults *sim_faults(const struct sim *sim)
{
    return &sim->faults;
}

struct model *sim_model(struct sim *sim)
{
    return sim->model;
}

struct sim_stats sim_stats(const struct sim *sim)
{
    struct sim_stats stats = sim->stats;
    stats.cpu_busy = sim->machine->cpu_busy;
    stats.overruns = sim->machine->overruns;
    return stats;
}

static bool check_board_options(const struct board_entry *board, const struct sim_options *options,
                                struct error *error)
{
    if (options->vcd != NULL && !board->has_waveform) {
        return fail(error, "sim:%s writes no waveform; use sim:nexys4-rtl", board->name);
    }
    if (options->image != NULL && board->model != NULL) {
        return fail(error,
                    "sim:%s is a timing model, with no image; use sim:nexys4-rtl, sim:uno-avr or "
                    "sim:pico-emu",
                    board->name);
    }
    const struct faults *faults = &options->faults;
    if (board->model == NULL &&
        (faults->slow > 0 || faults->drift != 0 || faults->greeting_baud > 0)) {
        return fail(
            error,
            "sim:%s runs a real image, so use sim:%s for 'slow', 'drift' and 'greeting-baud'",
            board->name, board->image_prefix);
    }
    return true;
}

static bool check_panel_faults(const struct panel *panel, const struct faults *faults,
                               struct error *error)
{
    return panel->driver->bus == BUS_I2C || (faults->i2c_absent == 0 && faults->i2c_stuck == 0) ||
           fail(error,
                "the %s is not on I2C; use --panel ssd1306-i2c or sh1106-i2c with that fault",
                panel->driver->name);
}

struct parts {
    const struct board_entry *board;
    struct panel_choice panel;
};

static bool choose_parts(const struct sim_options *options, struct parts *parts,
                         struct knob_script *knob, struct error *error)
{
    parts->board = catalogue_board(options->board, error);
    return parts->board != NULL && check_board_options(parts->board, options, error) &&
           catalogue_panel(options->panel, options->wall_columns, options->wall_rows, &parts->panel,
                           error) &&
           check_panel_faults(&parts->panel.panel, &options->faults, error) &&
           (options->knob_moves == NULL || knob_script_parse(options->knob_moves, knob, error));
}

bool sim_check_options(const struct sim_options *options, struct error *error)
{
    struct parts parts;
    struct knob_script knob;
    return choose_parts(options, &parts, &knob, error);
}

static void lay_line(struct sim *sim, const struct board_entry *board)
{
    const struct faults *faults = &sim->faults;
    sim->host_baud = GREETING_BAUD;
    sim->reply_timer =
        faults->reply_timer > 0 ? max_nanos(faults->reply_timer, MIN_PERIOD) : board->reply_timer;
    sim->next_intrusion = faults->intrude;
    sim->to_board.latency = faults->latency;
    sim->to_host.latency = faults->latency;
    nanos byte_time = faults->throughput > 0 ? from_seconds(1 / faults->throughput) : 0;
    sim->to_board.min_byte_time = max_nanos(byte_time, board->min_byte_time);
    sim->to_host.min_byte_time = sim->to_board.min_byte_time;
    sim->echo.min_byte_time = sim->to_board.min_byte_time;
    noise_start(&sim->board_noise, faults, NOISE_TO_BOARD);
    noise_start(&sim->host_noise, faults, NOISE_TO_HOST);
}

static bool make_machine(struct sim *sim, const struct sim_options *options,
                         const struct parts *parts, struct error *error)
{
    const struct panel *panel = &parts->panel.panel;
    const struct faults *faults = &sim->faults;
    sim->wiring = (struct wiring){.from_host = &sim->to_board,
                                  .i2c = {.address = sim->model->i2c_address,
                                          .absent_at = faults->i2c_absent,
                                          .stuck_at = faults->i2c_stuck,
                                          .until = faults->until,
                                          .slip_at = faults->slip},
                                  .pin_names = parts->panel.pin_names,
                                  .context = sim,
                                  .to_host = send_to_host,
                                  .to_panel = send_to_panel,
                                  .read_knob = read_knob};
    if (parts->board->model != NULL) {
        sim->machine = modelled_create(parts->board->model, panel, faults, &sim->wiring);
        return sim->machine != NULL || fail_no_memory(error);
    }
    struct remote_options remote = {parts->board, panel, &sim->model->limits, options->image,
                                    options->vcd};
    sim->machine = remote_create(&remote, &sim->wiring, error);
    return sim->machine != NULL;
}

static const char *advice_for(const struct sim_options *options, const struct panel *panel)
{
    uint16_t cycle_ns = panel->config.min_cycle_ns;
    if (cycle_ns != 0 && cycle_ns < panel->driver->min_cycle_ns) {
        return "a model keeps to the datasheet, so give a lower clock in --panel, or none";
    }
    return options->image != NULL
               ? "give the --panel that the image was built for"
               : "the firmware would mistreat a real panel, so please report this";
}

static bool assemble(struct sim *sim, const struct sim_options *options, struct error *error)
{
    struct parts parts;
    if (!choose_parts(options, &parts, &sim->knob, error)) {
        return false;
    }
    sim->faults = options->faults;
    sim->advice = advice_for(options, &parts.panel.panel);
    lay_line(sim, parts.board);
    sim->model = catalogue_make_model(&parts.panel);
    if (sim->model == NULL) {
        return fail_no_memory(error);
    }
    sim->panel_faults = (struct panel_faults){.model = sim->model,
                                              .seed = (uint64_t)sim->faults.seed,
                                              .slip_at = sim->faults.slip,
                                              .reset_at = sim->faults.panel_reset};
    belief_start(&sim->belief, sim->model, &parts.panel.panel.config, options->image != NULL);
    if (!make_machine(sim, options, &parts, error)) {
        return false;
    }
    reset_board(sim);
    if (options->bus_log != NULL) {
        sim->log = bus_log_open(options->bus_log, error);
        return sim->log != NULL;
    }
    return true;
}

/* False if the machine could not finish its files. */
static bool dismantle(struct sim *sim, struct error *error)
{
    bool ok = sim->machine == NULL || sim->machine->ops->finish(sim->machine, error);
    if (sim->model != NULL) {
        sim->model->ops->destroy(sim->model);
    }
    free(sim);
    return ok;
}

struct sim *sim_open(const struct sim_options *options, struct error *error)
{
    struct sim *sim = calloc(1, sizeof *sim);
    if (sim == NULL) {
        fail_no_memory(error);
        return NULL;
    }
    if (!assemble(sim, options, error)) {
        struct error lesser;
        dismantle(sim, &lesser);
        return NULL;
    }
    return sim;
}

bool sim_close(struct sim *sim, struct error *error)
{
    bool ok = sim->log == NULL || bus_log_close(sim->log, error);
    if (ok && sim->is_broken) {
        *error = sim->breakdown;
        ok = false;
    }
    if (ok && sim->model->complaints > 0) {
        ok = fail(error, "the panel model complained %ld times, first: %s; %s",
                  sim->model->complaints, sim->model->first_complaint, sim->advice);
    }
    struct error lesser;
    return dismantle(sim, ok ? error : &lesser) && ok;
}
