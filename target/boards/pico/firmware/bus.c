#include "target/boards/pico/firmware/bus.h"

#include <hardware/gpio.h>

#include "target/boards/pico/description.h"
#include "target/boards/pico/firmware/clock.h"
#include "target/boards/pico/firmware/i2c.h"
#include "target/boards/pico/firmware/spi.h"
#include "target/boards/pico/wiring.h"

enum {
    KNOB_CONTACTS = KNOB_A | KNOB_B | KNOB_BUTTON,
    PARALLEL_LINES = UINT8_MAX << GP_DB0 | 1 << GP_DC,
    PANEL_PINS = PARALLEL_LINES | 1 << GP_CS | 1 << GP_SCK | 1 << GP_MOSI | 1 << GP_SDA |
                 1 << GP_SCL | 1 << GP_RES | 1 << GP_CONTROL_A | 1 << GP_CONTROL_B,
};

static bool is_open;
static enum bus_kind bus;
static uint32_t cycle;

static bool is_spi(void)
{
    return bus == BUS_SPI_MODE_3 || bus == BUS_SPI_MODE_0;
}

void bus_start(void)
{
    for (unsigned pin = GP_KNOB_A; pin <= GP_KNOB_BUTTON; pin++) {
        gpio_init(pin);
        gpio_pull_up(pin);
    }
    gpio_init(GP_FRAME);
    gpio_set_dir(GP_FRAME, GPIO_OUT);
    spi_queue_start();
}

static void finish(void)
{
    spi_queue_finish();
    panel_i2c_end_transfer();
}

uint32_t board_bus_open(enum bus_kind kind, uint16_t min_cycle_ns)
{
    finish();
    if (!is_open || kind != bus) {
        gpio_init_mask(PANEL_PINS); /* on another bus, the same levels would mean something else */
    }
    is_open = true;
    bus = kind;
    cycle = pico_bus_cycle(kind, min_cycle_ns);
    if (kind == BUS_PARALLEL) {
        gpio_set_dir_out_masked(PARALLEL_LINES | 1U << GP_E);
    } else if (kind == BUS_I2C) {
        panel_i2c_open(cycle);
    } else {
        spi_queue_open(kind, cycle);
    }
    return pico_bus_byte_ns(kind, min_cycle_ns);
}

static void write_parallel(bool is_data, uint8_t byte)
{
    uint32_t phase = pico_clocks_in(PARALLEL_PHASE_NS);
    gpio_put_masked(PARALLEL_LINES, (uint32_t)byte << GP_DB0 | (uint32_t)is_data << GP_DC);
    busy_wait_at_least_cycles(phase);
    gpio_put(GP_E, true);
    busy_wait_at_least_cycles(phase);
    gpio_put(GP_E, false);
    busy_wait_at_least_cycles(cycle - 2 * phase);
}

static void write_bytes(bool is_data, const uint8_t *bytes, size_t count)
{
    if (is_spi()) {
        spi_queue_bytes(is_data ? SPI_DATA : SPI_COMMANDS, bytes, count);
    } else if (bus == BUS_I2C) {
        panel_i2c_write(is_data, bytes, count);
    } else {
        for (size_t i = 0; i < count; i++) {
            write_parallel(is_data, bytes[i]);
        }
    }
}

void board_bus_command(const uint8_t *bytes, uint8_t count)
{
    board_work(WORK_BUS_BYTE, count);
    write_bytes(false, bytes, count);
}

void board_bus_data(const uint8_t *bytes, uint8_t count)
{
    board_work(WORK_BUS_BYTE, count);
    write_bytes(true, bytes, count);
}

/* Every colour panel is on SPI. */
void board_bus_pixels(const uint16_t *pixels, uint8_t count)
{
    board_work(WORK_BUS_BYTE, count * (unsigned)sizeof *pixels);
    spi_queue_pixels(pixels, count);
}

void board_bus_deselect(void)
{
    if (is_spi()) {
        spi_queue_mark(SPI_DESELECT);
    } else {
        panel_i2c_end_transfer();
    }
}

void board_frame_done(void)
{
    if (is_spi()) {
        spi_queue_mark(SPI_FRAME_END);
    } else {
        finish();
        gpio_xor_mask(1U << GP_FRAME);
    }
}

void board_set_pin(enum board_pin pin, bool level)
{
    static const uint8_t numbers[PIN_COUNT] = {
        [PIN_RES] = GP_RES,
        [PIN_CONTROL_A] = GP_CONTROL_A,
        [PIN_CONTROL_B] = GP_CONTROL_B,
    };
    finish();
    gpio_put(numbers[pin], level);
    gpio_set_dir(numbers[pin], GPIO_OUT);
}

void board_delay_ms(uint16_t milliseconds)
{
    finish();
    clock_sleep(milliseconds);
}

uint8_t board_knob_pins(void)
{
    return ~gpio_get_all() >> GP_KNOB_A & KNOB_CONTACTS;
}
