#include "target/sim/pico_emu/header.h"

#include "target/boards/pico/wiring.h"

enum {
    SPI_EDGES = 2 * CHAR_BIT,
    I2C_PINS = 1 << GP_SDA | 1 << GP_SCL,
    UART_PINS = 1 << GP_TX | 1 << GP_RX,
};

static bool has_pin(uint32_t pins, enum pico_pin pin)
{
    return pins >> pin & 1;
}

static enum pin_state state_of(const struct header *header, enum pico_pin pin)
{
    return pin_state_of(has_pin(header->driven, pin), has_pin(header->high, pin));
}

static bool has_i2c_panel(const struct header *header)
{
    return header->setup->bus == BUS_I2C;
}

static void show_levels(struct header *header, nanos time)
{
    const struct spi_shifter *spi = &header->spi;
    if (has_i2c_panel(header)) {
        return;
    }
    if (header->setup->bus != BUS_PARALLEL) {
        header->levels.clock =
            pin_state_of(has_pin(header->spi_pins, GP_SCK), spi->idles_high != spi->is_active);
        header->levels.data = has_pin(header->spi_pins, GP_MOSI) && spi->mosi;
    }
    struct error breach;
    if (!pins_sample(&header->pins, time, &header->levels, &breach) &&
        !header->wiring->is_lenient && !header->is_broken) {
        header->is_broken = true;
        header->breach = breach;
    }
}

/* Step 0 is no edge:
 * where the first edge takes a bit, it puts that bit out. */
void header_advance(struct header *header, nanos now)
{
    struct spi_shifter *spi = &header->spi;
    for (; spi->edges_left > 0; spi->edges_left--) {
        unsigned step = SPI_EDGES + 1 - spi->edges_left;
        nanos time = spi->began_at + (step - spi->shifts_first) * spi->half_cycle;
        if (time > now) {
            return;
        }
        if (step % 2 == spi->shifts_first && step < SPI_EDGES) {
            spi->mosi = spi->byte >> (CHAR_BIT - 1 - step / 2) & 1;
        }
        spi->is_active = step % 2 == 1;
        show_levels(header, time);
    }
}

static void mark_frame(struct header *header, nanos time)
{
    if (has_i2c_panel(header)) {
        i2c_target_frame_done(&header->i2c, time);
    } else {
        pins_frame_done(&header->pins, time);
    }
}

static void follow_levels(struct header *header, nanos time, uint32_t driven, uint32_t high)
{
    bool ends_frame = has_pin(high ^ header->high, GP_FRAME);
    header->driven = driven;
    header->high = high;

    struct pin_levels *levels = &header->levels;
    levels->dc = has_pin(high, GP_DC);
    levels->control[PIN_RES] = state_of(header, GP_RES);
    levels->control[PIN_CONTROL_A] = state_of(header, GP_CONTROL_A);
    levels->control[PIN_CONTROL_B] = state_of(header, GP_CONTROL_B);
    if (header->setup->bus == BUS_PARALLEL) {
        levels->clock = state_of(header, GP_E);
        levels->data = (uint8_t)(high >> GP_DB0);
    } else {
        levels->select = state_of(header, GP_CS);
    }
    show_levels(header, time);

    /* A master that tries to free a stuck bus had something to say, which the panel has missed. */
    if (has_pin(driven, GP_SCL) && i2c_target_is_stuck(&header->i2c, time)) {
        i2c_target_start(&header->i2c, time);
    }
    if (ends_frame) {
        mark_frame(header, time);
    }
}

static enum i2c_answer follow_i2c(struct header *header, const struct record *record)
{
    nanos time = (nanos)record->time;
    if ((header->i2c_pins & I2C_PINS) != I2C_PINS) {
        return I2C_NACK;
    }
    if (record->kind == RECORD_I2C_START) {
        return i2c_target_start(&header->i2c, time) ? I2C_ACK : I2C_STUCK;
    }
    if (record->kind == RECORD_I2C_BYTE) {
        return i2c_target_byte(&header->i2c, (uint8_t)record->values[0], time, record->values[1]);
    }
    i2c_target_stop(&header->i2c, time);
    return I2C_ACK;
}

enum i2c_answer header_follow(struct header *header, const struct record *record)
{
    nanos time = (nanos)record->time;
    const uint32_t *values = record->values;
    struct spi_shifter *spi = &header->spi;
    header_advance(header, time);
    switch (record->kind) {
    case RECORD_ROUTES:
        header->spi_pins = values[0];
        header->i2c_pins = values[1];
        header->uart_pins = values[2];
        show_levels(header, time);
        break;
    case RECORD_LEVELS:
        follow_levels(header, time, values[0], values[1]);
        break;
    case RECORD_SPI_FORMAT:
        spi->half_cycle = values[0];
        spi->idles_high = values[1];
        spi->shifts_first = values[2];
        show_levels(header, time);
        break;
    case RECORD_SPI_BYTE:
        spi->byte = (uint8_t)values[0];
        spi->began_at = time;
        spi->edges_left = SPI_EDGES + !spi->shifts_first;
        break;
    default:
        return follow_i2c(header, record);
    }
    return I2C_ACK;
}

void header_init(struct header *header, const struct remote_setup *setup,
                 const struct wiring *wiring)
{
    *header = (struct header){.setup = setup, .wiring = wiring};
    i2c_target_init(&header->i2c, wiring, &setup->i2c);
}

void header_release(struct header *header)
{
    *header = (struct header){.setup = header->setup, .wiring = header->wiring, .i2c = header->i2c};
    i2c_target_release(&header->i2c);
    pins_start(&header->pins, header->wiring, &header->setup->limits,
               header->setup->bus == BUS_PARALLEL);
}

nanos header_grounded(const struct header *header, nanos time, uint32_t *pins)
{
    uint8_t knob;
    header->wiring->read_knob(header->wiring->context, time, &knob);
    *pins = (uint32_t)knob << GP_KNOB_A;
    const struct i2c_options *i2c = &header->setup->i2c;
    if (i2c_target_is_stuck(&header->i2c, time)) {
        *pins |= 1U << GP_SDA;
        return i2c->until > time ? i2c->until : NEVER;
    }
    return i2c->stuck_at > time ? i2c->stuck_at : NEVER;
}

bool header_has_uart(const struct header *header)
{
    return (header->uart_pins & UART_PINS) == UART_PINS;
}

bool header_check(const struct header *header, struct error *error)
{
    if (header->is_broken) {
        *error = header->breach;
        return false;
    }
    return i2c_target_check(&header->i2c, error);
}
