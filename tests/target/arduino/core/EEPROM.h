#ifndef TESTS_TARGET_ARDUINO_CORE_EEPROM_H
#define TESTS_TARGET_ARDUINO_CORE_EEPROM_H

#include <Arduino.h>

/* As on an ESP32 or a Pico. */
class EEPROMClass
{
  public:
    bool begin(size_t size);
    uint16_t length();
    uint8_t read(int address);
    void write(int address, uint8_t byte);
    bool commit();
};

extern EEPROMClass EEPROM;

#endif
