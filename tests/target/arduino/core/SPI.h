#ifndef TESTS_TARGET_ARDUINO_CORE_SPI_H
#define TESTS_TARGET_ARDUINO_CORE_SPI_H

#include <Arduino.h>

enum {
    MSBFIRST = 1,
    SPI_MODE0 = 0,
    SPI_MODE3 = 3
};

struct SPISettings {
    SPISettings(uint32_t hz, uint8_t, uint8_t) : hz(hz)
    {
    }

    uint32_t hz;
};

/* As on an ESP32. */
class SPIClass
{
  public:
    void begin();
    void end();
    void beginTransaction(SPISettings settings);
    void endTransaction();
    uint8_t transfer(uint8_t byte);
    void transfer(void *bytes, uint32_t count);
    void writeBytes(const uint8_t *bytes, uint32_t count);
};

extern SPIClass SPI;

#endif
