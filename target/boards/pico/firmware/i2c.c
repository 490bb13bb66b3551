#include "target/boards/pico/firmware/i2c.h"

#include <hardware/clocks.h>
#include <hardware/gpio.h>
#include <hardware/i2c.h>

#include "target/boards/pico/description.h"
#include "target/boards/pico/wiring.h"

enum {
    CONTROL_COMMANDS = 0x00,
    CONTROL_DATA = 0x40,
    MAX_TRANSFER = 160, /* a page of either controller fits */
    TIMEOUT_BYTES = 8,  /* the first byte also waits for the START and the address */
    MIN_TIMEOUT_US = 1000,
};

_Static_assert(GP_SDA == PICO_DEFAULT_I2C_SDA_PIN && GP_SCL == PICO_DEFAULT_I2C_SCL_PIN,
               "these are pins of i2c_default");

static uint32_t cycle;
static uint8_t target;
static uint8_t transfer[MAX_TRANSFER]; /* from the control byte on */
static size_t length;
static bool has_given_up; /* on this run of bytes */
static enum bus_fault fault;

/* This also resets the controller, which ends whatever it was waiting for. */
static void start_controller(void)
{
    i2c_init(i2c_default, SYS_CLK_HZ / cycle);
    gpio_set_function(GP_SDA, GPIO_FUNC_I2C);
    gpio_set_function(GP_SCL, GPIO_FUNC_I2C);
}

void panel_i2c_open(uint32_t cycle_clocks)
{
    cycle = cycle_clocks;
    fault = BUS_FAULT_NONE;
    gpio_pull_up(GP_SDA); /* weakly, or a missing module would look like a stuck bus */
    gpio_pull_up(GP_SCL);
    start_controller();
}

static bool bus_is_free(void)
{
    return gpio_get(GP_SDA) && gpio_get(GP_SCL);
}

/* The I2C specification's bus clear. A target that has lost count holds SDA until it has had the
 * rest of its byte's clocks. The START that follows then puts it in step. */
static void clear_bus(void)
{
    busy_wait_at_least_cycles(cycle); /* SDA may still be rising from the STOP */
    gpio_init(GP_SCL);
    for (int i = 0; i < PICO_I2C_BYTE_CYCLES && !gpio_get(GP_SDA); i++) {
        gpio_set_dir(GP_SCL, GPIO_OUT);
        busy_wait_at_least_cycles(cycle);
        gpio_set_dir(GP_SCL, GPIO_IN);
        busy_wait_at_least_cycles(cycle);
    }
    start_controller();
}

static enum bus_fault send_transfer(void)
{
    if (!bus_is_free()) {
        clear_bus();
    }
    if (!bus_is_free()) {
        return BUS_FAULT_STUCK;
    }
    uint32_t timeout_us =
        MIN_TIMEOUT_US + TIMEOUT_BYTES * PICO_I2C_BYTE_CYCLES * cycle / PICO_CLOCK_MHZ;
    int sent =
        i2c_write_timeout_per_char_us(i2c_default, target, transfer, length, false, timeout_us);
    if (sent == (int)length) {
        return BUS_FAULT_NONE;
    }
    start_controller();
    busy_wait_at_least_cycles(cycle);
    return sent == PICO_ERROR_TIMEOUT || !bus_is_free() ? BUS_FAULT_STUCK : BUS_FAULT_NO_ACK;
}

static void send_gathered(void)
{
    enum bus_fault result = has_given_up ? BUS_FAULT_NONE : send_transfer();
    if (result != BUS_FAULT_NONE) {
        fault = result;
        has_given_up = true;
    }
}

void panel_i2c_end_transfer(void)
{
    if (length > 0) {
        send_gathered();
    }
    length = 0;
    has_given_up = false;
}

void panel_i2c_write(bool is_data, const uint8_t *bytes, size_t count)
{
    uint8_t control = is_data ? CONTROL_DATA : CONTROL_COMMANDS;
    if (length == 0 || control != transfer[0]) {
        panel_i2c_end_transfer();
        transfer[length++] = control;
    }
    for (size_t i = 0; i < count; i++) {
        if (length == MAX_TRANSFER) {
            send_gathered();
            length = 1;
        }
        transfer[length++] = bytes[i];
    }
}

void panel_i2c_set_address(uint8_t address)
{
    target = address;
}

enum bus_fault panel_i2c_take_fault(void)
{
    enum bus_fault latest = fault;
    fault = BUS_FAULT_NONE;
    return latest;
}
