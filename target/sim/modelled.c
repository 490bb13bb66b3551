#include "target/sim/modelled.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/uart.h"
#include "target/core/motion_player.h"
#include "target/core/presenter.h"
#include "target/panels/drivers.h"
#include "target/sim/modelled_i2c.h"

#define PER_MILLION 1e-6

enum {
    WAKE_BATCH = 32 /* an idle CPU takes bytes as they come; waking for each would only be slower */
};

struct modelled {
    struct machine machine;
    struct board_model model;
    struct board board;
    struct wiring wiring;
    struct firmware_parts parts;
    struct firmware firmware;
    double slowdown;
    double clock_rate; /* of board_millis(), against the true time */
    bool is_running;
    nanos clock;
    enum bus_kind bus;
    bool is_selected;
    nanos bus_byte_time;
    nanos bus_free_at;
    struct modelled_i2c i2c;
    struct store_contents store;
    nanos transmitter_free_at;
    nanos knob_moves_at;
    size_t received;
    size_t read;
    void *motion;        /* or NULL */
    void *presenter_ram; /* or NULL */
    struct presenter *presenter;
    uint8_t *ring; /* of board.window bytes */
};

/* The board functions take no context, because a real board has only one. */
static _Thread_local struct modelled *current;

/* Nothing is read between two calls, so filling the ring late loses exactly what a UART would. */
static void fill_ring(struct modelled *self)
{
    uint8_t value;
    while (wire_receive(self->wiring.from_host, self->clock, self->machine.baud, &value)) {
        if (self->received - self->read == self->board.window) {
            self->machine.overruns++;
        } else {
            self->ring[self->received++ % self->board.window] = value;
        }
    }
}

static void wait_until(nanos time)
{
    current->clock = max_nanos(current->clock, time);
}

/* For SPI and the parallel bus, to which a panel on I2C is not wired. */
static void tell_panel(const struct bus_event *event)
{
    if (current->wiring.i2c.address == 0) {
        current->wiring.to_panel(current->wiring.context, event);
    }
}

static nanos bus_start_time(void)
{
    return max_nanos(current->clock, current->bus_free_at);
}

static void drive_pin(const char *name, bool level)
{
    current->bus_free_at = bus_start_time();
    tell_panel(&(struct bus_event){
        .kind = BUS_PIN, .time = current->bus_free_at, .pin = name, .level = level});
}

static void set_selected(bool selected)
{
    if (current->bus != BUS_PARALLEL && selected != current->is_selected) {
        drive_pin("CS", !selected);
        current->bus_free_at += current->bus_byte_time / CHAR_BIT;
        current->is_selected = selected;
    }
}

static void send_bus_bytes(enum bus_event_kind kind, const uint8_t *bytes, size_t count)
{
    nanos byte_time = current->bus_byte_time;
    if (current->bus == BUS_I2C) {
        current->bus_free_at =
            modelled_i2c_send(&current->i2c, kind, bytes, count, bus_start_time());
    } else {
        set_selected(true);
        struct bus_event event = {
            .kind = kind,
            .time = bus_start_time(),
            .bytes = bytes,
            .count = count,
            .byte_time = byte_time,
        };
        tell_panel(&event);
        current->bus_free_at = event.time + (nanos)count * byte_time;
    }
    board_work(WORK_BUS_BYTE, (unsigned)count);
    nanos worked_until = current->clock;
    bool is_unqueued =
        current->model.queues_only_spi && (current->bus == BUS_I2C || current->bus == BUS_PARALLEL);
    wait_until(current->bus_free_at - (is_unqueued ? 0 : current->model.bus_queue * byte_time));
    if (current->board.waits_for_bus || is_unqueued) {
        current->machine.cpu_busy += current->clock - worked_until;
    }
}

size_t board_uart_read(uint8_t *bytes, size_t capacity)
{
    fill_ring(current);
    size_t count = 0;
    while (count < capacity && current->read != current->received) {
        bytes[count] = current->ring[current->read++ % current->board.window];
        if (bytes[count++] == PACKET_DELIMITER) {
            break;
        }
    }
    return count;
}

void board_uart_write(const uint8_t *bytes, size_t count)
{
    uint32_t baud = current->machine.baud;
    for (size_t i = 0; i < count; i++) {
        current->transmitter_free_at =
            current->wiring.to_host(current->wiring.context, bytes[i], current->clock, baud);
    }
    wait_until(current->transmitter_free_at - uart_time(current->model.transmit_queue, baud));
}

bool board_uart_can(uint32_t baud)
{
    return current->model.can(baud);
}

void board_uart_set_baud(uint32_t baud)
{
    wait_until(current->transmitter_free_at);
    fill_ring(current);
    current->machine.baud = baud;
}

uint32_t board_bus_open(enum bus_kind kind, uint16_t min_cycle_ns)
{
    wait_until(current->bus_free_at);
    current->bus = kind;
    current->is_selected = false;
    current->bus_byte_time = current->model.bus_byte_ns(kind, min_cycle_ns);
    current->i2c.byte_time = current->bus_byte_time;
    return (uint32_t)current->bus_byte_time;
}

void board_bus_deselect(void)
{
    if (current->bus == BUS_I2C) {
        current->bus_free_at = modelled_i2c_stop(&current->i2c, bus_start_time());
    } else {
        set_selected(false);
    }
}

void board_bus_data(const uint8_t *bytes, uint8_t count)
{
    send_bus_bytes(BUS_DATA, bytes, count);
}

void board_bus_command(const uint8_t *bytes, uint8_t count)
{
    send_bus_bytes(BUS_COMMAND, bytes, count);
}

void board_bus_pixels(const uint16_t *pixels, uint8_t count)
{
    uint8_t bytes[UINT8_MAX * sizeof *pixels];
    for (size_t i = 0; i < count; i++) {
        bytes[2 * i] = (uint8_t)(pixels[i] >> 8);
        bytes[2 * i + 1] = (uint8_t)pixels[i];
    }
    send_bus_bytes(BUS_DATA, bytes, count * sizeof *pixels);
}

void board_set_pin(enum board_pin pin, bool level)
{
    wait_until(current->bus_free_at);
    drive_pin(current->wiring.pin_names[pin], level);
}

void board_delay_ms(uint16_t milliseconds)
{
    wait_until(current->bus_free_at);
    /* A real delay overshoots a little. Without that, a log in whole microseconds could round a
     * wait of exactly the minimum to less. */
    current->clock += milliseconds * MILLISECOND + MICROSECOND;
}

uint8_t board_knob_pins(void)
{
    uint8_t pins;
    current->knob_moves_at =
        current->wiring.read_knob(current->wiring.context, current->clock, &pins);
    return pins;
}

uint32_t board_millis(void)
{
    return (uint32_t)((nanos)((double)current->clock * current->clock_rate) / MILLISECOND);
}

void board_frame_done(void)
{
    struct bus_event event = {.kind = BUS_FRAME, .time = bus_start_time()};
    current->wiring.to_panel(current->wiring.context, &event);
}

void board_work(enum work work, unsigned amount)
{
    nanos time = (nanos)(current->slowdown * current->board.work_ns[work] * amount);
    current->clock += time;
    current->machine.cpu_busy += time;
}

static void set_i2c_address(uint8_t address)
{
    current->i2c.address = address;
}

static enum bus_fault take_bus_fault(void)
{
    enum bus_fault fault = current->i2c.fault;
    current->i2c.fault = BUS_FAULT_NONE;
    return fault;
}

static void read_store(uint8_t slot, uint8_t *bytes, uint8_t count)
{
    memcpy(bytes, current->store.slots[slot], count);
}

static void write_store(uint8_t slot, const uint8_t *bytes, uint8_t count)
{
    memcpy(current->store.slots[slot], bytes, count);
    current->clock += current->model.store_write_time;
}

static const struct board_extras extras = {set_i2c_address, take_bus_fault, read_store,
                                           write_store};

/* When there will next be something worth reading. */
static nanos next_wake(const struct wire *wire)
{
    nanos wake = NEVER;
    for (size_t ahead = 0; ahead < wire_pending(wire) && ahead < WAKE_BATCH; ahead++) {
        const struct wire_byte *byte = wire_peek(wire, ahead);
        wake = byte->arrival;
        if (byte->value == PACKET_DELIMITER) {
            break;
        }
    }
    return wake;
}

static void boot(struct modelled *self)
{
    wire_discard_arrived(self->wiring.from_host, self->clock);
    self->read = self->received;
    self->is_running = true;
    firmware_start(&self->firmware, &self->parts);
    if (self->presenter_ram != NULL) {
        self->presenter =
            presenter_start(&self->firmware, self->presenter_ram, self->model.presenter_ram);
    }
}

/* Returns until when the firmware has nothing to do, unless more bytes come. */
static nanos poll_firmware(struct modelled *self)
{
    if (self->presenter == NULL) {
        return firmware_poll(&self->firmware) ? self->clock : NEVER;
    }
    uint16_t idle_ms = presenter_poll(self->presenter);
    if (idle_ms == 0 || self->read != self->received) {
        return self->clock;
    }
    return (self->clock / MILLISECOND + idle_ms) * MILLISECOND;
}

static bool run(struct machine *machine, nanos until, struct error *error)
{
    struct modelled *self = (struct modelled *)machine;
    current = self;
    while (self->clock < until) {
        if (!self->is_running) {
            boot(self);
            continue;
        }
        nanos wake = poll_firmware(self);
        wake = min_nanos(wake, min_nanos(next_wake(self->wiring.from_host), self->knob_moves_at));
        wait_until(min_nanos(wake, until));
    }
    return i2c_target_check(&self->i2c.target, error);
}

static void reset(struct machine *machine, nanos boot_time)
{
    struct modelled *self = (struct modelled *)machine;
    self->is_running = false;
    modelled_i2c_release(&self->i2c);
    self->clock = max_nanos(max_nanos(self->clock, self->bus_free_at), boot_time);
    machine->baud = self->board.greeting_baud;
}

static bool finish(struct machine *machine, struct error *error)
{
    (void)error;
    struct modelled *self = (struct modelled *)machine;
    free(self->motion);
    free(self->presenter_ram);
    free(self->ring);
    free(self->parts.packet_buffer);
    free(self);
    return true;
}

struct machine *modelled_create(const struct board_model *model, const struct panel *panel,
                                const struct faults *faults, const struct wiring *wiring)
{
    static const struct machine_ops ops = {run, reset, finish};

    struct modelled *self = malloc(sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    /* The buffers are allocations of their own, so that a sanitizer guards both their ends. */
    *self = (struct modelled){
        .machine = {.ops = &ops},
        .model = *model,
        .board = *model->board,
        .wiring = *wiring,
        .parts = {.board = &self->board,
                  .panel = *panel,
                  .packet_buffer = malloc(PACKET_WIRE_SIZE((size_t)model->longest_payload)),
                  .longest_payload = model->longest_payload,
                  .extras = &extras,
                  .drivers = all_drivers},
        .slowdown = faults->slow > 0 ? faults->slow : 1,
        .motion = model->motion_ram > 0 ? malloc(model->motion_ram) : NULL,
        .clock_rate = 1 + faults->drift * PER_MILLION,
        .presenter_ram = model->presenter_ram > 0 ? malloc(model->presenter_ram) : NULL,
        .ring = malloc(model->board->window),
    };
    i2c_target_init(&self->i2c.target, &self->wiring, &wiring->i2c);
    if (faults->greeting_baud > 0) {
        self->board.greeting_baud = (uint32_t)faults->greeting_baud;
    }
    if (self->ring == NULL || (model->presenter_ram > 0 && self->presenter_ram == NULL) ||
        self->parts.packet_buffer == NULL || (model->motion_ram > 0 && self->motion == NULL)) {
        finish(&self->machine, NULL);
        return NULL;
    }
    if (self->motion != NULL) {
        self->parts.frame_codec = motion_player_start_in(self->motion, model->motion_ram);
    }
    return &self->machine;
}
