/* The functions of target/core/board.h for the serial port, over Arduino's. */

/* First, so that no macro of a core's can spoil it. */
#include "oledstream_core.h"
#include "oledstream_description.h"
#undef ROM /* nor the other way round */

#include "oledstream_line.h"

static const size_t WRITE_BYTES = 16;

static_assert(oledstream::RECEIVE_BUFFER_BYTES > ARDUINO_WINDOW, "it holds the window");

static oledstream::Line line;
static bool isOpen;

/* On an AVR, the usual rates are already those for its small buffer. */
static bool hasSmallBuffer()
{
#if defined(__AVR__)
    return false;
#elif defined(SERIAL_RX_BUFFER_SIZE) /* STM32 */
    return !line.holdsWindow && SERIAL_RX_BUFFER_SIZE < ARDUINO_MIN_UART_BUFFER;
#elif defined(SERIAL_BUFFER_SIZE)    /* Arduino's own 32-bit cores */
    return !line.holdsWindow && SERIAL_BUFFER_SIZE < ARDUINO_MIN_UART_BUFFER;
#else
    return !line.holdsWindow;
#endif
}

uint8_t oledstream::attachLine(const Line &attached)
{
    line = attached;
    isOpen = false;
    if (line.isUsb) {
        return OLEDSTREAM_USB;
    }
    return hasSmallBuffer() ? OLEDSTREAM_SMALL_UART : OLEDSTREAM_UART;
}

bool oledstream::lineHoldsWindow()
{
    return line.holdsWindow;
}

size_t oledstream_port_read(uint8_t *bytes, size_t capacity)
{
    return line.read(*line.stream, bytes, capacity);
}

/* A write may wait for room, and meanwhile as many bytes can arrive as leave. */
void board_uart_write(const uint8_t *bytes, size_t count)
{
    while (count > 0) {
        size_t size = count < WRITE_BYTES ? count : WRITE_BYTES;
        line.stream->write(bytes, size);
        oledstream_collect();
        bytes += size;
        count -= size;
    }
}

/* Opening USB again would make an ESP32 leave the bus. */
void board_uart_set_baud(uint32_t baud)
{
    if (!isOpen) {
        line.open(*line.stream, baud);
        isOpen = true;
    } else if (!line.isUsb) {
        line.stream->flush();
        line.changeBaud(*line.stream, baud);
    }
}
