#include "tests/target/arduino/board.h"

#include <Wire.h>

extern "C" {
#include "target/sim/models/chips.h"
}

enum Pin {
    CS,
    RES,
    VCCEN,
    PMODEN,
    DC
};

static const char *const PIN_NAMES[] = {"CS", "RES", "VCCEN", "PMODEN"};

Board board;
SPIClass SPI;
TwoWire Wire;

OledStreamWiring resetBoard()
{
    if (board.panel != nullptr) {
        board.panel->ops->destroy(board.panel);
    }
    const model_options usual = {};
    board = {};
    board.panel = ssd1331_model_create(&usual);

    OledStreamWiring wiring;
    wiring.cs = CS;
    wiring.dc = DC;
    wiring.reset = RES;
    wiring.controlA = VCCEN;
    wiring.controlB = PMODEN;
    return wiring;
}

void pinMode(uint8_t, uint8_t)
{
}

void digitalWrite(uint8_t pin, uint8_t level)
{
    board.now += MICROSECOND;
    if (pin == DC) {
        board.isData = level == HIGH;
    } else if (pin < DC) {
        const bus_event event = {board.now, BUS_PIN, level == HIGH, PIN_NAMES[pin], nullptr, 0, 0};
        board.panel->ops->feed(board.panel, &event);
    }
}

int digitalRead(uint8_t pin)
{
    return pin == SDA && board.isSdaLow ? LOW : HIGH;
}

unsigned long millis()
{
    return board.now / MILLISECOND;
}

unsigned long micros()
{
    return board.now / MICROSECOND;
}

void delayMicroseconds(unsigned int microseconds)
{
    board.now += microseconds * MICROSECOND;
}

void yield()
{
    board.now += 100 * MICROSECOND;
}

void SPIClass::end()
{
    board.hasSpiPins = false;
}

void SPIClass::beginTransaction(SPISettings settings)
{
    board.spiHz = settings.hz;
}

void SPIClass::writeBytes(const uint8_t *bytes, uint32_t count)
{
    nanos byteTime = 8 * SECOND / board.spiHz;
    const bus_event event = {
        board.now, board.isData ? BUS_DATA : BUS_COMMAND, false, nullptr, bytes, count, byteTime};
    board.panel->ops->feed(board.panel, &event);
    board.now += count * byteTime;
    board.longestSpiCall = max_nanos(board.longestSpiCall, count * byteTime);
    board.spiCalls++;
    board.spiBytes += count;
}

bool TwoWire::setPins(int sda, int scl)
{
    board.i2cPins[0] = sda;
    board.i2cPins[1] = scl;
    return true;
}

uint8_t TwoWire::endTransmission()
{
    return board.i2cResult;
}

/* clang-format off */
void SPIClass::begin() {}
void SPIClass::endTransaction() {}
uint8_t SPIClass::transfer(uint8_t) { return 0; }
bool TwoWire::begin() { return true; }
bool TwoWire::end() { return true; }
bool TwoWire::setClock(uint32_t) { return true; }
void TwoWire::setTimeOut(uint16_t) {}
void TwoWire::beginTransmission(uint8_t) {}
size_t TwoWire::write(uint8_t) { return 1; }
/* clang-format on */
