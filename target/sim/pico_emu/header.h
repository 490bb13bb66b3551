/* What is wired to the Pico's pins: the panel on its bus, the knob and the LED. */
#ifndef TARGET_SIM_PICO_EMU_HEADER_H
#define TARGET_SIM_PICO_EMU_HEADER_H

#include "target/sim/pico_emu/records.h"
#include "target/sim/pins/i2c_target.h"
#include "target/sim/pins/pins.h"
#include "target/sim/remote/ipc.h"

struct spi_shifter {
    nanos half_cycle;
    bool idles_high;
    bool shifts_first; /* data moves on the first edge of a cycle, and is taken on the second */
    nanos began_at;
    uint8_t byte;
    unsigned edges_left;
    bool is_active; /* the clock is not at its idle level */
    bool mosi;
};

/* Private; it is here so that a machine can hold one. Sets of pins are as in the records. */
struct header {
    const struct remote_setup *setup;
    const struct wiring *wiring;
    struct pins pins;
    struct pin_levels levels;
    struct spi_shifter spi;
    struct i2c_target i2c;
    uint32_t driven;
    uint32_t high;
    uint32_t spi_pins;
    uint32_t i2c_pins;
    uint32_t uart_pins;
    bool is_broken;
    struct error breach;
};

/* Both must outlive it. */
void header_init(struct header *header, const struct remote_setup *setup,
                 const struct wiring *wiring);

/* The chip was reset, and drives nothing. */
void header_release(struct header *header);

/* Takes any record from RECORD_ROUTES to RECORD_I2C_STOP. The result answers those that await it.
 */
enum i2c_answer header_follow(struct header *header, const struct record *record);

/* SPI's edges are made late: by this, or by the next record. */
void header_advance(struct header *header, nanos now);

/* Gives the pins that are held low from outside at `time`, and returns until when. */
nanos header_grounded(const struct header *header, nanos time, uint32_t *pins);

bool header_has_uart(const struct header *header);

/* False once the chip has mistreated the panel. */
bool header_check(const struct header *header, struct error *error);

#endif
