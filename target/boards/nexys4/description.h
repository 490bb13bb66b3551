/* The Nexys 4 system, as its firmware announces it and as `sim:nexys4` models it. */
#ifndef TARGET_BOARDS_NEXYS4_DESCRIPTION_H
#define TARGET_BOARDS_NEXYS4_DESCRIPTION_H

#include "target/boards/nexys4/motion_costs.h"
#include "target/core/board.h"

#ifndef BOARD_GREETING_BAUD
#define BOARD_GREETING_BAUD GREETING_BAUD
#endif

#define NEXYS4_MIN_BAUD UINT32_C(9600)
#define NEXYS4_MAX_BAUD UINT32_C(12000000)

enum {
    NEXYS4_CLOCK_NS = 10,
    NEXYS4_MIN_SPI_CYCLE_NS = 2 * NEXYS4_CLOCK_NS,
    NEXYS4_MIN_I2C_CYCLE_NS = 1000,
    NEXYS4_SSD1331_RATED_NS = 150,
    NEXYS4_SSD1331_CYCLE_NS = 180, /* 100 MHz / 18 */
    NEXYS4_CODE_SIZE = 65536,
    NEXYS4_DATA_ADDRESS = 0x50000,
    NEXYS4_DATA_SIZE = 192 * 1024,
    NEXYS4_MOTION_RAM = 116 * 1024,
    NEXYS4_STACK_SIZE = 8192,        /* of the data memory */
    NEXYS4_MIRROR_ADDRESS = 0x10000, /* the data memory's first 64 KB again */
    NEXYS4_PERIPHERAL_ADDRESS = 0x20000,
    NEXYS4_BUS_QUEUE = 8192, /* `motion` draws in bursts, and must not wait for them */
    NEXYS4_FLASH_SIZE = 1 << 24,
    NEXYS4_SLOT_SPACING = 1 << 18, /* the largest sector that any variant of the flash has */
    NEXYS4_TRANSMIT_QUEUE = 32,
    NEXYS4_LONGEST_PAYLOAD = MAX_PAYLOAD,
};

static const struct board nexys4_board = {
    .name = "nexys4",
    .window = 32768,
    .greeting_baud = BOARD_GREETING_BAUD,
    /* The rates that its FT2232H makes exactly, and the usual ones below them. */
    .rates = {115200, 230400, 460800, 921600, 1000000, 1500000, 2000000, 3000000, 4000000, 6000000,
              8000000, 12000000},
    /* As tests/target/nexys4/calibrate.sh prints them. */
    .work_ns =
        {
            [WORK_WIRE_BYTE] = 290,
            [WORK_PACKET] = 5660,
            [WORK_BUS_BYTE] = 20,
            [WORK_ADDRESS_WINDOW] = 2120,
            [WORK_TILE] = 3370,
            7670,
            8360,
            8660,
            11850,
            10450,
            0,
            [WORK_PAGE_RUN] = 1010,
            [WORK_PAGE_BYTE] = 450,
            NEXYS4_MOTION_NS,
        },
};

/* Clocks in a cycle of the bus. Only SPI can take an odd number. */
static inline uint16_t nexys4_bus_cycle(enum bus_kind kind, uint16_t min_cycle_ns)
{
    bool is_spi = kind == BUS_SPI_MODE_3 || kind == BUS_SPI_MODE_0;
    uint32_t fastest_ns = NEXYS4_MIN_SPI_CYCLE_NS;
    if (!is_spi) {
        fastest_ns = kind == BUS_I2C ? NEXYS4_MIN_I2C_CYCLE_NS : 3 * PARALLEL_PHASE_NS;
    } else if (min_cycle_ns == NEXYS4_SSD1331_RATED_NS) {
        fastest_ns = NEXYS4_SSD1331_CYCLE_NS; /* as in oledrgb_bitmap */
    }
    uint32_t cycle_ns = min_cycle_ns > fastest_ns ? min_cycle_ns : fastest_ns;
    uint32_t clocks = (cycle_ns + NEXYS4_CLOCK_NS - 1) / NEXYS4_CLOCK_NS;
    return (uint16_t)(is_spi ? clocks : clocks + clocks % 2);
}

/* On I2C, the acknowledge takes a ninth cycle. */
static inline uint32_t nexys4_bus_byte_ns(enum bus_kind kind, uint16_t min_cycle_ns)
{
    uint32_t cycle_ns = (uint32_t)nexys4_bus_cycle(kind, min_cycle_ns) * NEXYS4_CLOCK_NS;
    return kind == BUS_PARALLEL ? cycle_ns : cycle_ns * (8U + (kind == BUS_I2C));
}

/* The store is at the top of the flash; a bitstream takes less than the lowest quarter. */
static inline uint32_t nexys4_slot_address(uint8_t slot)
{
    return NEXYS4_FLASH_SIZE - (uint32_t)(STORE_SLOTS - slot) * NEXYS4_SLOT_SPACING;
}

/* The divider is fractional, so it makes any rate in its range. */
static inline bool nexys4_can(uint32_t baud)
{
    return baud >= NEXYS4_MIN_BAUD && baud <= NEXYS4_MAX_BAUD;
}

#endif
