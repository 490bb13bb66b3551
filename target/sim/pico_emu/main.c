/* The machine behind sim:pico-emu. The chip itself runs in Node.js. */
#include <stdlib.h>
#include <string.h>

#include "base/installed.h"
#include "target/boards/pico/description.h"
#include "target/sim/pico_emu/header.h"
#include "target/sim/pico_emu/profile.h"
#include "target/sim/remote/serve.h"

/* The UART hears a whole slice at the rate that it had before. The host leaves twice as long after
 * a change of rate. */
#define UART_SLICE MILLISECOND

struct pico_emu {
    struct machine machine;
    const struct wiring *wiring;
    bool is_on_usb;
    nanos clock;
    struct header header;
    struct profile profile;
    struct ipc ipc;
};

static void tell(struct pico_emu *self, enum record_kind kind, nanos time, uint32_t first,
                 uint32_t second)
{
    struct record record = {(double)time, kind, {first, second}};
    ipc_put(&self->ipc, &record, sizeof record);
}

/* USB carries bytes whatever the rate, so it hears each at the sender's own. */
static void pass_host_bytes(struct pico_emu *self, nanos until)
{
    struct wire *wire = self->wiring->from_host;
    while (wire_pending(wire) > 0 && wire_peek(wire, 0)->arrival <= until) {
        struct wire_byte sent = *wire_peek(wire, 0);
        uint32_t baud = self->is_on_usb ? sent.baud : self->machine.baud;
        uint8_t value;
        if (wire_receive(wire, sent.arrival, baud, &value) &&
            (self->is_on_usb || header_has_uart(&self->header))) {
            tell(self, RECORD_FROM_HOST, sent.arrival, value, baud);
        }
    }
}

static void take_record(struct pico_emu *self, const struct record *record)
{
    if (record->kind == RECORD_TO_HOST) {
        if (self->is_on_usb || header_has_uart(&self->header)) {
            self->wiring->to_host(self->wiring->context, (uint8_t)record->values[0],
                                  (nanos)record->time, record->values[1]);
        }
    } else if (record->kind == RECORD_WORK) {
        profile_add(&self->profile, record);
    } else {
        enum i2c_answer answer = header_follow(&self->header, record);
        if (record->kind == RECORD_I2C_START || record->kind == RECORD_I2C_BYTE) {
            tell(self, RECORD_ANSWER, 0, answer, 0);
        }
    }
}

static bool take_complaint(struct pico_emu *self, size_t size, struct error *error)
{
    char text[sizeof *error] = "";
    ipc_get(&self->ipc, text, size < sizeof text ? size : sizeof text - 1);
    return fail(error, "%s", text);
}

static bool take_records(struct pico_emu *self, struct error *error)
{
    struct record record;
    while (ipc_get(&self->ipc, &record, sizeof record)) {
        if (record.kind == RECORD_BROKEN) {
            return take_complaint(self, record.values[0], error);
        }
        if (record.kind == RECORD_DONE) {
            self->machine.cpu_busy = (nanos)record.time;
            self->machine.overruns = record.values[1];
            if (!self->is_on_usb && record.values[0] != 0) {
                self->machine.baud = record.values[0];
            }
            header_advance(&self->header, self->clock);
            return header_check(&self->header, error);
        }
        take_record(self, &record);
    }
    return fail(error, "the Pico's emulator has stopped answering; it needs Node.js 18 or later");
}

static bool run(struct machine *machine, nanos until, struct error *error)
{
    struct pico_emu *self = (struct pico_emu *)machine;
    while (self->clock < until) {
        uint32_t grounded;
        nanos end = min_nanos(until, header_grounded(&self->header, self->clock, &grounded));
        self->clock = self->is_on_usb ? end : min_nanos(end, self->clock + UART_SLICE);
        pass_host_bytes(self, self->clock);
        tell(self, RECORD_RUN, self->clock, grounded, 0);
        if (!take_records(self, error)) {
            return false;
        }
    }
    return true;
}

static void reset(struct machine *machine, nanos boot_time)
{
    struct pico_emu *self = (struct pico_emu *)machine;
    tell(self, RECORD_RESET, boot_time, 0, 0);
    header_release(&self->header);
    machine->baud = self->is_on_usb ? PICO_USB_BAUD : GREETING_BAUD;
}

static bool finish(struct machine *machine, struct error *error)
{
    struct pico_emu *self = (struct pico_emu *)machine;
    ipc_stop(&self->ipc);
    return profile_close(&self->profile, error);
}

static bool start_emulator(struct pico_emu *self, const struct remote_setup *setup,
                           struct error *error)
{
    char script[PATH_MAX];
    if (!find_installed(INSTALLED_PROGRAM, "pico-emu/main.js", script)) {
        return fail(error, "the Pico's emulator is missing; build again, or use sim:pico");
    }
    const char *const arguments[] = {"node", script, setup->image,
                                     setup->is_on_usb ? "usb" : "uart", NULL};
    int problem = ipc_start(&self->ipc, arguments);
    return problem == 0 ||
           fail(error, "cannot start node: %s; install nodejs, or use sim:pico", strerror(problem));
}

static struct machine *create(const struct remote_setup *setup, const struct wiring *wiring,
                              struct error *error)
{
    static const struct machine_ops ops = {run, reset, finish};
    static struct pico_emu self = {.machine = {.ops = &ops}};

    self.wiring = wiring;
    self.is_on_usb = setup->is_on_usb;
    header_init(&self.header, setup, wiring);
    const char *profile = getenv("OLEDSTREAM_PICO_PROFILE");
    if ((profile != NULL && !profile_open(&self.profile, profile, error)) ||
        !start_emulator(&self, setup, error)) {
        return NULL;
    }
    for (uint8_t slot = 0; slot < STORE_SLOTS; slot++) {
        for (uint32_t i = 0; i < STORE_SLOT_SIZE; i++) {
            tell(&self, RECORD_FLASH, 0, pico_slot_offset(slot) + i, setup->store.slots[slot][i]);
        }
    }
    return &self.machine;
}

int main(void)
{
    return serve_machine(create);
}
