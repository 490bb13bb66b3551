/* The Raspberry Pi Pico, as its firmware announces it and as `sim:pico` models it. */
#ifndef TARGET_BOARDS_PICO_DESCRIPTION_H
#define TARGET_BOARDS_PICO_DESCRIPTION_H

#include "target/boards/pico/costs.h"
#include "target/core/board.h"

#ifndef BOARD_GREETING_BAUD
#define BOARD_GREETING_BAUD GREETING_BAUD
#endif

/* The Pico 2 announces the same costs: its clock is slower, and its core does more in a cycle. */
#if defined(PICO_RP2350) && PICO_RP2350
#define PICO_BOARD_NAME "pico2"
#define PICO_CLOCK_MHZ  150
#else
#define PICO_BOARD_NAME "pico"
#define PICO_CLOCK_MHZ  200
#endif

#define PICO_MIN_BAUD      UINT32_C(9600)
#define PICO_MAX_UART_BAUD UINT32_C(3000000)
#define PICO_MAX_USB_BAUD  UINT32_C(12000000)

/* USB ignores the rate, but the host plans by it. This one stands for 900 kB/s. */
#define PICO_USB_BAUD UINT32_C(9000000)

enum {
    PICO_WINDOW = 8192,
    PICO_BUS_QUEUE = 8192,
    PICO_MOTION_RAM = 113 * 1024,
    PICO_UART_FIFO = 32,
    PICO_USB_BYTE_NS = 1116, /* 14 packets of 64 bytes in a millisecond */
    PICO_USB_TRANSMIT_QUEUE = 1024,
    PICO_LONGEST_PAYLOAD = MAX_PAYLOAD,
    PICO_FLASH_SIZE = 2 << 20, /* the Pico 2 has more, and leaves the rest alone */
    PICO_FLASH_SECTOR = 4096,

    PICO_NS_PER_US = 1000,
    PICO_MIN_SPI_CYCLE_NS = 16,
    PICO_MIN_I2C_CYCLE_NS = 1000,
    PICO_SPI_BYTE_HALF_CYCLES = 16,
    PICO_SPI_MODE_0_GAP = 3, /* half cycles, which the PL022 leaves between bytes */
    PICO_I2C_BYTE_CYCLES = 9,

    /* The controller adds its spike filter to each cycle of SCL, as the SDK sets it, and more. */
    PICO_I2C_FILTER_PER_MILLE = 37,
    PICO_I2C_EXTRA_CLOCKS = 8,
};

static const struct board pico_usb_board = {
    .name = PICO_BOARD_NAME,
    .window = PICO_WINDOW,
    .greeting_baud = BOARD_GREETING_BAUD,
    .rates = {115200, 230400, 460800, 921600, 2000000, 4000000, PICO_USB_BAUD},
    .work_ns = {PICO_WORK_NS},
    .min_byte_ns = PICO_USB_BYTE_NS,
};

static const struct board pico_uart_board = {
    .name = PICO_BOARD_NAME,
    .window = PICO_WINDOW,
    .greeting_baud = BOARD_GREETING_BAUD,
    .rates = {115200, 230400, 460800, 921600, 1000000, 1500000, 2000000, PICO_MAX_UART_BAUD},
    .work_ns = {PICO_WORK_NS},
};

static inline bool pico_usb_can(uint32_t baud)
{
    return baud >= PICO_MIN_BAUD && baud <= PICO_MAX_USB_BAUD;
}

/* The divider is fractional, so it comes within 0.3% of any rate in its range. */
static inline bool pico_uart_can(uint32_t baud)
{
    return baud >= PICO_MIN_BAUD && baud <= PICO_MAX_UART_BAUD;
}

/* Rounded up. */
static inline uint32_t pico_clocks_in(uint32_t ns)
{
    return (ns * PICO_CLOCK_MHZ + PICO_NS_PER_US - 1) / PICO_NS_PER_US;
}

/* The clocks that the firmware asks for in a cycle of the bus. SPI takes only even numbers. */
static inline uint32_t pico_bus_cycle(enum bus_kind kind, uint16_t min_cycle_ns)
{
    uint32_t fastest_ns = PICO_MIN_SPI_CYCLE_NS;
    if (kind == BUS_I2C || kind == BUS_PARALLEL) {
        fastest_ns = kind == BUS_I2C ? PICO_MIN_I2C_CYCLE_NS : 3 * PARALLEL_PHASE_NS;
    }
    uint32_t clocks = pico_clocks_in(min_cycle_ns > fastest_ns ? min_cycle_ns : fastest_ns);
    return clocks + clocks % 2;
}

static inline uint32_t pico_bus_byte_ns(enum bus_kind kind, uint16_t min_cycle_ns)
{
    uint32_t clocks = pico_bus_cycle(kind, min_cycle_ns);
    if (kind == BUS_I2C) {
        clocks += clocks * PICO_I2C_FILTER_PER_MILLE / 1000 + PICO_I2C_EXTRA_CLOCKS;
        clocks *= PICO_I2C_BYTE_CYCLES;
    } else if (kind != BUS_PARALLEL) {
        uint32_t gap = kind == BUS_SPI_MODE_0 ? PICO_SPI_MODE_0_GAP : 0;
        clocks = clocks / 2 * (PICO_SPI_BYTE_HALF_CYCLES + gap);
    }
    return clocks * PICO_NS_PER_US / PICO_CLOCK_MHZ;
}

/* From the start of the flash. Each slot has a sector to itself, far above the image. */
static inline uint32_t pico_slot_offset(uint8_t slot)
{
    return PICO_FLASH_SIZE - (uint32_t)(STORE_SLOTS - slot) * PICO_FLASH_SECTOR;
}

#endif
