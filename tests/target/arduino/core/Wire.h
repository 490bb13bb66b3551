#ifndef TESTS_TARGET_ARDUINO_CORE_WIRE_H
#define TESTS_TARGET_ARDUINO_CORE_WIRE_H

#include <Arduino.h>

#define WIRE_HAS_END 1

/* As on an ESP32. */
class TwoWire
{
  public:
    bool setPins(int sda, int scl);
    bool begin();
    bool end();
    bool setClock(uint32_t hz);
    void setTimeOut(uint16_t milliseconds);
    void beginTransmission(uint8_t address);
    size_t write(uint8_t byte);
    uint8_t endTransmission();
};

extern TwoWire Wire;

#endif
