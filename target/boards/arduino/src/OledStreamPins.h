/* The examples' pins, for each family of boards. They keep clear of the chip's flash, PSRAM, USB
 * and console, and of the clock and data of the core's SPI. A sketch may use any others. */
#ifndef OLEDSTREAM_PINS_H
#define OLEDSTREAM_PINS_H

#include "OledStream.h"

struct OledStreamPins {
    int cs;
    int dc;
    int reset;
    int controlA; /* on an AVR or ESP8266, these two may be the pins of I2C */
    int controlB;
    int frameLight;

    constexpr bool has(int pin) const
    {
        return pin == cs || pin == dc || pin == reset || pin == controlA || pin == controlB ||
               pin == frameLight;
    }
};

#if defined(__AVR__)
constexpr OledStreamPins OLEDSTREAM_PINS = {10, 9, 8, A3, A4, 7};
#elif defined(ARDUINO_ARCH_RP2040)
constexpr OledStreamPins OLEDSTREAM_PINS = {17, 20, 21, 22, 26, OledStreamWiring::NONE};
#elif defined(CONFIG_IDF_TARGET_ESP32)
constexpr OledStreamPins OLEDSTREAM_PINS = {32, 33, 25, 26, 27, OledStreamWiring::NONE};
#elif defined(CONFIG_IDF_TARGET_ESP32S2) || defined(CONFIG_IDF_TARGET_ESP32S3)
constexpr OledStreamPins OLEDSTREAM_PINS = {10, 7, 6, 5, 4, OledStreamWiring::NONE};
#elif defined(CONFIG_IDF_TARGET_ESP32C3)
constexpr OledStreamPins OLEDSTREAM_PINS = {7, 10, 3, 1, 0, OledStreamWiring::NONE};
#elif defined(CONFIG_IDF_TARGET_ESP32C6)
constexpr OledStreamPins OLEDSTREAM_PINS = {18, 3, 2, 1, 0, OledStreamWiring::NONE};
#elif defined(ARDUINO_ARCH_ESP32)
#error "No pins are known to be free on this ESP32: leave out OledStreamPins.h, and give your own"
#elif defined(ARDUINO_ARCH_ESP8266)
constexpr OledStreamPins OLEDSTREAM_PINS = {0, 2, 16, 4, 5, OledStreamWiring::NONE};
#else
constexpr OledStreamPins OLEDSTREAM_PINS = {7, 6, 5, 4, 3, OledStreamWiring::NONE};
#endif

static_assert(!OLEDSTREAM_PINS.has(SCK) && !OLEDSTREAM_PINS.has(MOSI) && !OLEDSTREAM_PINS.has(MISO),
              "This board's SPI is on these pins: leave out OledStreamPins.h, and give your own");

#endif
