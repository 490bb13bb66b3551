/* What the firmware needs from a board. A port to a new board is these functions, one `struct
 * board`, and a main() that calls firmware_start() and then firmware_poll() for ever. */
#ifndef TARGET_CORE_BOARD_H
#define TARGET_CORE_BOARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "proto/messages.h"
#include "proto/rom.h"
#include "target/core/released_names.h"

enum {
    NAME_SIZE = 16,
    MAX_RATES = 14,
};

/* What the board tells the host about itself. */
struct board {
    char name[NAME_SIZE];
    uint32_t window;           /* bytes that the UART can receive while nobody reads them */
    uint32_t greeting_baud;    /* where it listens after a reset */
    uint32_t rates[MAX_RATES]; /* worth trying; rising, then zeros */
    uint32_t work_ns[WORK_KINDS];
    bool waits_for_bus;   /* it has no queue, so WORK_BUS_BYTE is at least the bus's byte time */
    uint16_t min_byte_ns; /* if its USB bridge cannot keep up with the fastest rates; or 0 */
};

/* Levels are electrical. Which of them means "on" is the panel driver's business. */
enum board_pin {
    PIN_RES,
    PIN_CONTROL_A, /* a Pmod's pin 9: VCCEN or VBAT; on the parallel bus, CS1 */
    PIN_CONTROL_B, /* a Pmod's pin 10: PMODEN or VDD; on the parallel bus, CS2 */
    PIN_COUNT
};

enum bus_kind {
    BUS_SPI_MODE_3, /* MSB first, sampled on the rising edge, with the clock idle high */
    BUS_SPI_MODE_0, /* idle low */
    BUS_PARALLEL,   /* eight data lines and RS, latched as E falls; see PARALLEL_PHASE_NS */
    BUS_I2C,        /* only on a board that has the board_extras for it */
};

enum {
    PARALLEL_PHASE_NS = 500 /* the least for each of: lines steady before E, E high, E low */
};

/* What board_knob_pins() returns: a bit is set while that contact is closed. */
enum {
    KNOB_A = 0x01,
    KNOB_B = 0x02,
    KNOB_BUTTON = 0x04,
};

/* Takes received bytes without waiting, and stops after a zero byte. Returns their count. */
size_t board_uart_read(uint8_t *bytes, size_t capacity);

/* May wait for room, but never for the host. */
void board_uart_write(const uint8_t *bytes, size_t count);

bool board_uart_can(uint32_t baud);

/* First lets the bytes that were written leave. */
void board_uart_set_baud(uint32_t baud);

/* Comes once, before any other use of bus or pins. A clock cycle (on the parallel bus, a whole
 * write) is to take at least `min_cycle_ns`. Returns what a byte will take, in nanoseconds. */
uint32_t board_bus_open(enum bus_kind kind, uint16_t min_cycle_ns);

/* At least one byte to the panel, with D/C low for commands and high for the others. Each pixel
 * goes with its high byte first. These may return while bytes are still queued. */
void board_bus_command(const uint8_t *bytes, uint8_t count);
void board_bus_data(const uint8_t *bytes, uint8_t count);
void board_bus_pixels(const uint16_t *pixels, uint8_t count);

/* SPI's CS falls before a byte, and stays low until this raises it after the bytes sent so far. */
void board_bus_deselect(void);

/* These two first let the bus finish. */
void board_set_pin(enum board_pin pin, bool level);
void board_delay_ms(uint16_t milliseconds);

/* 0 on a board that has no knob. It is called between tiles, so it should be quick. */
uint8_t board_knob_pins(void);

/* May wrap round. */
uint32_t board_millis(void);

/* A whole frame has gone to the bus. Blink a light, or do nothing. */
void board_frame_done(void);

/* What a board needs beyond the functions above to let the host choose its panel. A board that
 * gives these must also allow board_bus_open() again at any time that the bus is deselected. That
 * call first lets the bus finish, and releases the pins that the new kind of bus does not use. */
enum {
    STORE_SLOTS = 2,
    STORE_SLOT_SIZE = 32,
};

struct board_extras {
    /* With BUS_I2C, board_bus_command() and board_bus_data() write to this seven-bit address. A run
     * of bytes of one kind is one transfer: START, the address, the control byte 00 for commands or
     * 40 for data, and the bytes. The other kind, or board_bus_deselect(), ends it with STOP. A
     * board may cut a run into several transfers. After a fault it drops the rest of the transfer
     * at once, and before the next it tries to free a stuck bus. Both are NULL on a board with no
     * I2C. */
    void (*set_i2c_address)(uint8_t address);

    /* The latest fault among the transfers that have ended since the last call. Never waits. */
    enum bus_fault (*take_bus_fault)(void);

    /* Memory that lasts without power; NULL if there is none. A slot that was never written, or
     * whose writing was cut short, may hold anything. Writing one never disturbs the other. */
    void (*read_store)(uint8_t slot, uint8_t *bytes, uint8_t count);
    void (*write_store)(uint8_t slot, const uint8_t *bytes, uint8_t count);
};

/* A simulated board charges its clock for work; a real one simply takes that long. */
#ifdef BOARD_IS_MODELLED
void board_work(enum work work, unsigned amount);
#else
#define board_work(work, amount) ((void)0)
#endif

#endif
