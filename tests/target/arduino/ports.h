/* Serial ports with the functions and the habits that each core's sources show. */
#ifndef TESTS_TARGET_ARDUINO_PORTS_H
#define TESTS_TARGET_ARDUINO_PORTS_H

#include <deque>
#include <vector>

#include <Arduino.h>

/* As on an STM32: nothing can be changed, and what does not fit the buffer is dropped. */
class PlainUart : public HardwareSerial
{
  public:
    void begin(unsigned long rate) override
    {
        begins++;
        baud = rate;
    }

    int read() override
    {
        if (received.empty()) {
            return -1;
        }
        int byte = received.front();
        received.pop_front();
        return byte;
    }

    size_t write(const uint8_t *bytes, size_t count) override
    {
        sent.insert(sent.end(), bytes, bytes + count);
        return count;
    }

    void flush() override
    {
    }

    void arrive(const uint8_t *bytes, size_t count)
    {
        for (size_t i = 0; i < count && received.size() < capacity; i++) {
            received.push_back(bytes[i]);
        }
    }

    size_t capacity = 64;
    int begins = 0;
    unsigned long baud = 0;
    std::deque<uint8_t> received;
    std::vector<uint8_t> sent;
};

class PicoUart : public PlainUart
{
  public:
    bool setFIFOSize(size_t size)
    {
        capacity = begins == 0 ? size : capacity;
        return begins == 0;
    }
};

class PicoUsb : public PlainUart
{
  public:
    bool dtr();
};

/* What the ESP32's ports share. */
class Esp32Port : public PlainUart
{
  public:
    using PlainUart::read;

    size_t read(uint8_t *bytes, size_t size)
    {
        size_t count = 0;
        for (; count < size && !received.empty(); count++) {
            bytes[count] = static_cast<uint8_t>(read());
        }
        bulkBytes += count;
        return count;
    }

    size_t bulkBytes = 0;
};

class Esp32Uart : public Esp32Port
{
  public:
    void begin(unsigned long rate) override
    {
        PlainUart::begin(rate);
        hasSlowClock = rate <= SLOW_CLOCK_BAUD;
    }

    void updateBaudRate(unsigned long rate)
    {
        baud = hasSlowClock && rate > SLOW_CLOCK_BAUD ? baud : rate;
    }

    size_t setRxBufferSize(size_t size)
    {
        capacity = begins == 0 ? size : capacity;
        return begins == 0 ? size : 0;
    }

  private:
    static const unsigned long SLOW_CLOCK_BAUD = 250000;
    bool hasSlowClock = false;
};

/* The USB-JTAG port, which has no flow control. */
class Esp32Usb : public Esp32Port
{
  public:
    void setTxTimeoutMs(uint32_t milliseconds);

    size_t setRxBufferSize(size_t size)
    {
        capacity = size;
        return size;
    }
};

#endif
