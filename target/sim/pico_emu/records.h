/* What passes between this program and the emulator, over a socket. The emulator knows the chip and
 * nothing of its wiring. emulator/records.js has the same names and numbers. */
#ifndef TARGET_SIM_PICO_EMU_RECORDS_H
#define TARGET_SIM_PICO_EMU_RECORDS_H

#include <stdint.h>

/* Each comment names the values. A set of pins has a bit for each GPIO. */
enum record_kind {
    /* To the emulator. Only RECORD_RUN is answered: by records up to RECORD_DONE or RECORD_BROKEN.
     */
    RECORD_FLASH,     /* offset, byte; before the first reset */
    RECORD_RESET,     /* `time` is when the chip starts again */
    RECORD_FROM_HOST, /* byte, baud; `time` is when it has arrived */
    RECORD_RUN,       /* the pins that something outside holds low; `time` is until when */
    RECORD_ANSWER,    /* an i2c_answer */

    /* From it, in order of time. */
    RECORD_DONE,       /* the UART's baud, its overruns; `time` is all that the CPU was awake for */
    RECORD_BROKEN,     /* the size of the text that follows */
    RECORD_TO_HOST,    /* byte, baud */
    RECORD_ROUTES,     /* the pins that are given to SPI 0, to I2C 0, and to UART 0 */
    RECORD_LEVELS,     /* the pins that software drives, and those of them that are high */
    RECORD_SPI_FORMAT, /* nanoseconds in half a cycle, clock polarity, clock phase */
    RECORD_SPI_BYTE,   /* byte */
    RECORD_I2C_START,  /* it awaits RECORD_ANSWER */
    RECORD_I2C_BYTE,   /* byte, nanoseconds; so does this */
    RECORD_I2C_STOP,

    /* From a metered image: kind, amount, and the time in the link's interrupts since the last.
     * `time` is all the other time that the CPU was awake for since the last. */
    RECORD_WORK,
};

struct record {
    double time; /* in nanoseconds */
    uint32_t kind;
    uint32_t values[3];
};

#endif
