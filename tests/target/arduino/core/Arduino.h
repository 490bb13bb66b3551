/* A stand-in for a 32-bit board's core, since Debian has none. It declares what the library uses.
 * The pins of SPI are a classic ESP32's, unless the compiler is told others. */
#ifndef TESTS_TARGET_ARDUINO_CORE_ARDUINO_H
#define TESTS_TARGET_ARDUINO_CORE_ARDUINO_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifndef SCK
#define SCK  18
#define MISO 19
#define MOSI 23
#endif

static const uint8_t SDA = 21;
static const uint8_t SCL = 22;

enum {
    LOW,
    HIGH
};

enum {
    INPUT,
    OUTPUT,
    INPUT_PULLUP
};

extern "C" {
void pinMode(uint8_t pin, uint8_t mode);
void digitalWrite(uint8_t pin, uint8_t level);
int digitalRead(uint8_t pin);
unsigned long millis();
unsigned long micros();
void delayMicroseconds(unsigned int microseconds);
void yield();
}

class Stream
{
  public:
    virtual int read() = 0;
    virtual size_t write(const uint8_t *bytes, size_t count) = 0;
    virtual void flush() = 0;
};

class HardwareSerial : public Stream
{
  public:
    virtual void begin(unsigned long baud) = 0;
};

extern HardwareSerial &Serial;

#endif
