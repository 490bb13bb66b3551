/* What a board that runs the library announces. */
#ifndef OLEDSTREAM_DESCRIPTION_H
#define OLEDSTREAM_DESCRIPTION_H

#include "target/boards/nexys4/motion_costs.h"
#include "target/boards/uno/costs.h"
#include "target/core/board.h"

/* The longest pause between calls of oledstream_collect() is for an ECHO, whose CRC is worked out
 * twice. The fastest rate must bring less than the port's own buffer in that time. On an Uno that
 * is 63 bytes, which 500,000 baud overflows. */
#ifdef __AVR__
#define ARDUINO_WINDOW          600 /* two packets, and it leaves Wire its buffers */
#define ARDUINO_LONGEST_PAYLOAD MIN_PAYLOAD_LIMIT
#define ARDUINO_UART_RATES      115200, 250000
#define ARDUINO_PERCENT         210 /* of the time that the Uno's own firmware takes */
#define ARDUINO_WORK_NS         UNO_WORK_NS(ARDUINO_PERCENT)
#else
#define ARDUINO_WINDOW           8192
#define ARDUINO_LONGEST_PAYLOAD  MAX_PAYLOAD
#define ARDUINO_UART_RATES       115200, 230400, 460800, 921600
#define ARDUINO_PERCENT          25 /* a guess; the host slows down for a board that is slower */
#define ARDUINO_WORK_NS          UNO_WORK_NS(ARDUINO_PERCENT), NEXYS4_MOTION_NS

/* Here the longest pause is a macroblock, or a millisecond of SPI. The usual rates are for a buffer
 * of at least that many bytes, and these are for one of 64. Either lasts 2.7 ms. */
#define ARDUINO_MIN_UART_BUFFER  256
#define ARDUINO_SMALL_UART_RATES 115200, 230400
#endif

/* On USB a rate only tells the host how fast to send. Full speed carries about the last. */
#define ARDUINO_USB_RATES 115200, 2000000, 8000000

/* What setting the pins adds to a write on the parallel bus. */
#define ARDUINO_PARALLEL_PINS_NS UNO_SCALED(26000, ARDUINO_PERCENT)

/* What Wire's buffering and interrupt add to a byte on I2C. */
#define ARDUINO_I2C_GAP_NS UNO_SCALED(9500, ARDUINO_PERCENT)

#endif
