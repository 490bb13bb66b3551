/* What the Uno's firmware takes for each `work`, as tests/target/uno/calibrate_uno.c finds it. */
#ifndef TARGET_BOARDS_UNO_COSTS_H
#define TARGET_BOARDS_UNO_COSTS_H

#include "proto/messages.h"

enum {
    /* On the fastest bus. On a slower one, the CPU waits for the byte. */
    UNO_BUS_BYTE_WORK_NS = 1700,

    /* SCL is held low from one byte until the CPU gives the next. */
    UNO_I2C_GAP_NS = 750,

    /* The ATmega16U2 of a genuine Uno needs 244 cycles at 16 MHz for a byte: 65.5 kB/s at most. */
    UNO_BRIDGE_BYTE_NS = 15250,
};

/* Part of the initialiser of a work_ns, for a board that takes `percent` of the Uno's time. */
/* clang-format off */
#define UNO_WORK_NS(percent)                                        \
    [WORK_WIRE_BYTE] = UNO_SCALED(5800, percent),                   \
    [WORK_PACKET] = UNO_SCALED(87900, percent),                     \
    [WORK_BUS_BYTE] = UNO_SCALED(UNO_BUS_BYTE_WORK_NS, percent),    \
    [WORK_ADDRESS_WINDOW] = UNO_SCALED(33600, percent),             \
    [WORK_TILE] = UNO_SCALED(20100, percent),                       \
    UNO_SCALED(70300, percent),                                     \
    UNO_SCALED(63600, percent),                                     \
    UNO_SCALED(77000, percent),                                     \
    UNO_SCALED(65500, percent),                                     \
    UNO_SCALED(133600, percent),                                    \
    UNO_SCALED(6900, percent),                                      \
    [WORK_PAGE_RUN] = UNO_SCALED(15500, percent),                   \
    [WORK_PAGE_BYTE] = UNO_SCALED(4200, percent)
/* clang-format on */

#define UNO_SCALED(ns, percent) ((uint32_t)(ns) * (percent) / 100)

#endif
