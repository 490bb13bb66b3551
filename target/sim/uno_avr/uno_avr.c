#include "target/sim/uno_avr/uno_avr.h"

#include <stdlib.h>

#include "target/sim/uno_avr/eeprom.h"
#include "target/sim/uno_avr/ports.h"
#include "target/sim/uno_avr/usart.h"

struct uno_avr {
    struct machine machine;
    const struct remote_setup *setup;
    const struct wiring *wiring;
    struct chip chip;
    struct usart usart;
    struct i2c_bus i2c;
    struct ports ports;
    struct eeprom eeprom;
};

static void on_interrupt(void *context)
{
    struct uno_avr *self = context;
    usart_ask_again(&self->usart);
    twi_ask_again(&self->i2c.twi);
}

static bool run(struct machine *machine, nanos until, struct error *error)
{
    struct uno_avr *self = (struct uno_avr *)machine;
    usart_listen(&self->usart);
    bool ok = chip_run(&self->chip, until, error);
    machine->cpu_busy = chip_time_of(self->chip.busy);
    return ok;
}

static void reset(struct machine *machine, nanos boot_time)
{
    struct uno_avr *self = (struct uno_avr *)machine;
    chip_reset(&self->chip, boot_time);
    usart_start(&self->usart, &self->chip, self->wiring, machine);
    i2c_bus_start(&self->i2c);
    ports_start(&self->ports, &self->chip, &self->i2c, self->wiring, self->setup);
    eeprom_start(&self->eeprom, &self->chip);
    machine->baud = GREETING_BAUD; /* the boot loader's */
}

static bool finish(struct machine *machine, struct error *error)
{
    (void)error;
    struct uno_avr *self = (struct uno_avr *)machine;
    chip_close(&self->chip);
    free(self);
    return true;
}

struct machine *uno_avr_create(const struct remote_setup *setup, const struct wiring *wiring,
                               struct error *error)
{
    static const struct machine_ops ops = {run, reset, finish};

    struct uno_avr *self = malloc(sizeof *self);
    if (self == NULL) {
        fail_no_memory(error);
        return NULL;
    }
    *self = (struct uno_avr){
        .machine = {.ops = &ops},
        .setup = setup,
        .wiring = wiring,
        .chip = {.on_interrupt = on_interrupt, .context = self},
    };
    i2c_bus_init(&self->i2c, &self->chip, wiring, setup);
    eeprom_fill(&self->eeprom, &setup->store);
    if (!chip_open(&self->chip, setup->image, error)) {
        finish(&self->machine, error);
        return NULL;
    }
    return &self->machine;
}

struct chip *uno_avr_chip(struct machine *machine)
{
    return &((struct uno_avr *)machine)->chip;
}

size_t uno_avr_stack_margin(const struct machine *machine)
{
    return chip_unused_ram(&((const struct uno_avr *)machine)->chip);
}

int64_t uno_avr_eeprom_writes(const struct machine *machine)
{
    return ((const struct uno_avr *)machine)->eeprom.writes;
}

bool uno_avr_drove_i2c_high(const struct machine *machine)
{
    return ((const struct uno_avr *)machine)->i2c.was_driven_high;
}
