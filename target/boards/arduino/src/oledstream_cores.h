/* What Arduino's cores offer beyond the classes that they all share. No macro tells of these
 * functions, so each has overloads here, and the best one that compiles is chosen. */
#ifndef OLEDSTREAM_CORES_H
#define OLEDSTREAM_CORES_H

#include <Arduino.h>

namespace oledstream
{

/* An overload that takes a higher rank is preferred. Callers give Best(). */
struct Rank0 {
};
struct Rank1 : Rank0 {
};
struct Rank2 : Rank1 {
};
struct Best : Rank2 {
};

/* The window and a little more, since some cores keep a place empty. */
static const size_t RECEIVE_BUFFER_BYTES = 8200;

static const uint32_t FASTEST_UART_BAUD = 921600;

/* A serial port, whatever its class. */
struct Line {
    Stream *stream;
    void (*open)(Stream &, uint32_t baud);
    void (*changeBaud)(Stream &, uint32_t baud);
    size_t (*read)(Stream &, uint8_t *bytes, size_t capacity);
    bool isUsb;
    bool holdsWindow; /* its own buffer has RECEIVE_BUFFER_BYTES */
};

/* Only the ESP32's two kinds of USB port have the first function, and only other cores' USB ports
 * have the second. */
template <class Port> auto isUsb(Port &port, Rank2) -> decltype(port.setTxTimeoutMs(0), true)
{
    return true;
}

template <class Port> auto isUsb(Port &port, Rank1) -> decltype(port.dtr(), true)
{
    return true;
}

template <class Port> bool isUsb(Port &, Rank0)
{
    return false;
}

/* ESP32 and ESP8266. Like the next, an ESP32's UART refuses once it is open. */
template <class Port> auto enlargeBuffer(Port &port, Best) -> decltype(port.setRxBufferSize(0) > 0U)
{
    return port.setRxBufferSize(RECEIVE_BUFFER_BYTES) >= RECEIVE_BUFFER_BYTES;
}

/* Pico. */
template <class Port> auto enlargeBuffer(Port &port, Rank2) -> decltype(port.setFIFOSize(0))
{
    return port.setFIFOSize(RECEIVE_BUFFER_BYTES);
}

/* Teensy 4. A Teensy 3 has the function too, but indexes the buffer with eight bits. */
#ifdef __IMXRT1062__
template <class Port>
auto enlargeBuffer(Port &port, Rank1) -> decltype(port.addMemoryForRead(nullptr, 0), true)
{
    static uint8_t memory[RECEIVE_BUFFER_BYTES];
    port.addMemoryForRead(memory, sizeof memory);
    return true;
}
#endif

template <class Port> bool enlargeBuffer(Port &, Rank0)
{
    return false;
}

/* Some ESP32 cores choose the UART's clock in begin() and keep it, and the one that they choose for
 * a low rate cannot make more than 250,000 baud. */
template <class Port>
auto open(Port &port, uint32_t baud, Rank1) -> decltype(port.updateBaudRate(baud), void())
{
    port.begin(FASTEST_UART_BAUD);
    port.updateBaudRate(baud);
}

template <class Port> void open(Port &port, uint32_t baud, Rank0)
{
    port.begin(baud);
}

/* On some ESP32 cores a second begin() takes 10 ms, and the host allows 2. */
template <class Port>
auto changeBaud(Port &port, uint32_t baud, Rank1) -> decltype(port.updateBaudRate(baud), void())
{
    port.updateBaudRate(baud);
}

template <class Port> void changeBaud(Port &port, uint32_t baud, Rank0)
{
    port.begin(baud);
}

/* An ESP32 takes a lock for each call. Its USB ports give -1 if they have no buffer. */
template <class Port>
auto read(Port &port, uint8_t *bytes, size_t capacity, Rank1)
    -> decltype(static_cast<size_t>(port.read(bytes, capacity)))
{
    size_t count = port.read(bytes, capacity);
    return count <= capacity ? count : 0;
}

template <class Port> size_t read(Port &port, uint8_t *bytes, size_t capacity, Rank0)
{
    size_t count = 0;
    for (int byte; count < capacity && (byte = port.read()) >= 0; count++) {
        bytes[count] = byte;
    }
    return count;
}

/* Also enlarges the port's buffer, which must come before it is opened. */
template <class Port> Line prepareLine(Port &port, bool isKnownUsb)
{
    Line line;
    line.stream = &port;
    line.open = [](Stream &stream, uint32_t baud) {
        open(static_cast<Port &>(stream), baud, Best());
    };
    line.changeBaud = [](Stream &stream, uint32_t baud) {
        changeBaud(static_cast<Port &>(stream), baud, Best());
    };
    line.read = [](Stream &stream, uint8_t *bytes, size_t capacity) {
        return read(static_cast<Port &>(stream), bytes, capacity, Best());
    };
    line.isUsb = isKnownUsb || isUsb(port, Best());
    line.holdsWindow = enlargeBuffer(port, Best());
    return line;
}

/* ESP32 and ESP8266. The second reads whole words, so `bytes` must be aligned for them. */
template <class Spi>
auto writeSpi(Spi &spi, uint8_t *bytes, size_t count, Rank2)
    -> decltype(spi.writeBytes(bytes, count), void())
{
    spi.writeBytes(bytes, count);
}

/* Pico, Teensy and STM32. The Pico's plain transfer() stops the clock after each byte. */
template <class Spi>
auto writeSpi(Spi &spi, uint8_t *bytes, size_t count, Rank1)
    -> decltype(spi.transfer(bytes, nullptr, count), void())
{
    spi.transfer(bytes, nullptr, count);
}

/* This one overwrites the bytes with what it reads. */
template <class Spi> void writeSpi(Spi &spi, uint8_t *bytes, size_t count, Rank0)
{
    spi.transfer(bytes, count);
}

} // namespace oledstream

#endif
