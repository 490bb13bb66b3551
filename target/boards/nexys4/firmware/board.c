#include "target/core/board.h"

#include "target/boards/nexys4/description.h"
#include "target/boards/nexys4/firmware/extras.h"
#include "target/boards/nexys4/firmware/flash_store.h"
#include "target/boards/nexys4/firmware/idle.h"
#include "target/boards/nexys4/firmware/peripheral.h"

#define DEVICE ((struct peripheral *)NEXYS4_PERIPHERAL_ADDRESS) /* NOLINT(*-no-int-to-ptr) */

enum {
    CYCLES_PER_US = 1000 / NEXYS4_CLOCK_NS,
    CYCLES_PER_MS = 1000 * CYCLES_PER_US,
    WORTHWHILE_BYTES = 32,
    MAX_IDLE_MS = 10, /* the firmware has timeouts to check */
};

_Static_assert((int)BUS_FAULTS_NO_ACK == BUS_FAULT_NO_ACK &&
                   (int)BUS_FAULTS_STUCK == BUS_FAULT_STUCK,
               "the register holds a bus_fault");

static uint32_t last_knob_pins;
static struct flash_store store = {.device = DEVICE};

static bool has_work(void)
{
    uint32_t status = DEVICE->uart_status;
    return status & UART_STATUS_HAS_ZERO || (status & UART_STATUS_WAITING) >= WORTHWHILE_BYTES ||
           DEVICE->knob != last_knob_pins;
}

void await_work(uint16_t max_ms)
{
    uint32_t wait_ms = max_ms < MAX_IDLE_MS ? max_ms : MAX_IDLE_MS;
    DEVICE->light = false;
    uint32_t start = DEVICE->milliseconds;
    while (!has_work() && DEVICE->milliseconds - start < wait_ms) {
    }
    DEVICE->light = true;
}

size_t board_uart_read(uint8_t *bytes, size_t capacity)
{
    return peripheral_receive(DEVICE, bytes, capacity);
}

void board_uart_write(const uint8_t *bytes, size_t count)
{
    peripheral_transmit(DEVICE, bytes, count);
}

bool board_uart_can(uint32_t baud)
{
    return nexys4_can(baud);
}

void board_uart_set_baud(uint32_t baud)
{
    peripheral_set_baud(DEVICE, baud);
}

uint32_t board_bus_open(enum bus_kind kind, uint16_t min_cycle_ns)
{
    static const enum bus_mode modes[] = {
        [BUS_SPI_MODE_3] = MODE_SPI_3,
        [BUS_SPI_MODE_0] = MODE_SPI_0,
        [BUS_PARALLEL] = MODE_PARALLEL,
        [BUS_I2C] = MODE_I2C,
    };
    peripheral_delay(DEVICE, 0);
    if ((DEVICE->bus_setup & BUS_SETUP_MODE) != modes[kind]) {
        DEVICE->panel_pins = 0; /* on another bus, the same levels would mean something else */
    }
    uint16_t cycle = nexys4_bus_cycle(kind, min_cycle_ns);
    if (kind == BUS_PARALLEL || kind == BUS_I2C) {
        peripheral_open_bus(DEVICE, modes[kind], cycle / 2);
    } else {
        peripheral_open_spi(DEVICE, modes[kind], cycle);
    }
    return nexys4_bus_byte_ns(kind, min_cycle_ns);
}

void board_bus_command(const uint8_t *bytes, uint8_t count)
{
    board_work(WORK_BUS_BYTE, count);
    peripheral_queue_bytes(DEVICE, ENTRY_COMMAND, bytes, count);
}

void board_bus_data(const uint8_t *bytes, uint8_t count)
{
    board_work(WORK_BUS_BYTE, count);
    peripheral_queue_bytes(DEVICE, ENTRY_DATA, bytes, count);
}

void board_bus_pixels(const uint16_t *pixels, uint8_t count)
{
    board_work(WORK_BUS_BYTE, count * (unsigned)sizeof *pixels);
    peripheral_queue_pixels(DEVICE, pixels, count);
}

void board_bus_deselect(void)
{
    peripheral_queue_mark(DEVICE, ENTRY_DESELECT);
}

void board_frame_done(void)
{
    peripheral_queue_mark(DEVICE, ENTRY_FRAME_END);
}

void board_set_pin(enum board_pin pin, bool level)
{
    peripheral_set_pin(DEVICE, pin, level);
}

/* The spare microsecond keeps a wait above its minimum even in a log of whole microseconds. */
void board_delay_ms(uint16_t milliseconds)
{
    peripheral_delay(DEVICE, CYCLES_PER_US);
    for (; milliseconds > 0; milliseconds--) {
        peripheral_delay(DEVICE, CYCLES_PER_MS);
    }
}

uint8_t board_knob_pins(void)
{
    last_knob_pins = DEVICE->knob;
    return (uint8_t)last_knob_pins;
}

uint32_t board_millis(void)
{
    return DEVICE->milliseconds;
}

static void set_i2c_address(uint8_t address)
{
    peripheral_set_i2c_address(DEVICE, address);
}

static enum bus_fault take_bus_fault(void)
{
    return (enum bus_fault)DEVICE->bus_faults;
}

static void read_store(uint8_t slot, uint8_t *bytes, uint8_t count)
{
    flash_store_read(&store, slot, bytes, count);
}

static void write_store(uint8_t slot, const uint8_t *bytes, uint8_t count)
{
    DEVICE->light = false; /* nearly all of it is waiting */
    flash_store_write(&store, slot, bytes, count);
    DEVICE->light = true;
}

const struct board_extras nexys4_extras = {
    .set_i2c_address = set_i2c_address,
    .take_bus_fault = take_bus_fault,
    .read_store = read_store,
    .write_store = write_store,
};
