/* The Arduino Uno and Nano, as their firmware announces them and as `sim:uno` models them. */
#ifndef TARGET_BOARDS_UNO_DESCRIPTION_H
#define TARGET_BOARDS_UNO_DESCRIPTION_H

#include "target/boards/uno/costs.h"
#include "target/core/board.h"

#ifndef BOARD_GREETING_BAUD
#define BOARD_GREETING_BAUD GREETING_BAUD
#endif

#define UNO_BAUD_CLOCK UINT32_C(2000000) /* 16 MHz / 8, in double-speed mode */
#define UNO_MIN_BAUD   UINT32_C(9600)

enum {
    UNO_WINDOW = 1279,
    UNO_TRANSMIT_QUEUE = 16,
    UNO_LONGEST_PAYLOAD = MIN_PAYLOAD_LIMIT,
    UNO_BAUD_TOLERANCE = 40, /* one part in this many: 115,200 comes out 2.1% fast */

    UNO_CLOCK_STEP_NS = 125, /* two CPU cycles: SPI's shortest cycle, and the step of I2C's */
    UNO_MAX_SPI_SHIFT = 6,
    UNO_MIN_I2C_CYCLE_NS = 2500, /* the TWI is rated for 400 kHz */
    UNO_SPI_BYTE_CYCLES = 8,
    UNO_I2C_BYTE_CYCLES = 9, /* with the acknowledge */
};

static const ROM struct board uno_board = {
    .name = "uno",
    .window = UNO_WINDOW,
    .greeting_baud = BOARD_GREETING_BAUD,
    .rates = {115200, 250000, 500000, 1000000}, /* 2,000,000 works, but the CPU gains nothing */
    .work_ns = {UNO_WORK_NS(100)},
    .waits_for_bus = true,
    .min_byte_ns = UNO_BRIDGE_BYTE_NS,
};

/* SPI's clock is 8 MHz, halved this many times. It cannot go below 125 kHz. */
static inline uint8_t uno_spi_shift(uint16_t min_cycle_ns)
{
    uint8_t shift = 0;
    while (shift < UNO_MAX_SPI_SHIFT && (unsigned)UNO_CLOCK_STEP_NS << shift < min_cycle_ns) {
        shift++;
    }
    return shift;
}

/* A cycle of SCL, in UNO_CLOCK_STEP_NS. */
static inline uint16_t uno_i2c_steps(uint16_t min_cycle_ns)
{
    uint16_t cycle_ns = min_cycle_ns < UNO_MIN_I2C_CYCLE_NS ? UNO_MIN_I2C_CYCLE_NS : min_cycle_ns;
    return (uint16_t)((cycle_ns - 1U) / UNO_CLOCK_STEP_NS + 1);
}

static inline uint32_t uno_bus_byte_ns(enum bus_kind kind, uint16_t min_cycle_ns)
{
    if (kind == BUS_PARALLEL) {
        return min_cycle_ns;
    }
    if (kind == BUS_I2C) {
        return (uint32_t)uno_i2c_steps(min_cycle_ns) * (UNO_I2C_BYTE_CYCLES * UNO_CLOCK_STEP_NS) +
               UNO_I2C_GAP_NS;
    }
    return (uint32_t)(UNO_SPI_BYTE_CYCLES * UNO_CLOCK_STEP_NS) << uno_spi_shift(min_cycle_ns);
}

static inline uint16_t uno_baud_divisor(uint32_t baud)
{
    return (uint16_t)((UNO_BAUD_CLOCK + baud / 2) / baud);
}

static inline bool uno_can(uint32_t baud)
{
    if (baud < UNO_MIN_BAUD || baud > UNO_BAUD_CLOCK) {
        return false;
    }
    uint32_t clock_needed = baud * uno_baud_divisor(baud);
    uint32_t slack = UNO_BAUD_CLOCK / UNO_BAUD_TOLERANCE;
    return clock_needed >= UNO_BAUD_CLOCK - slack && clock_needed <= UNO_BAUD_CLOCK + slack;
}

#endif
