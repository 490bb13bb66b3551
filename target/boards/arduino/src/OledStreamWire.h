/* An I2C panel on Arduino's Wire. It is all in this header, so that only a sketch that includes it
 * pays for Wire's code and buffers. */
#ifndef OLEDSTREAM_WIRE_H
#define OLEDSTREAM_WIRE_H

#include <Wire.h>

#include "OledStream.h"

class OledStreamWire : public OledStreamI2c
{
  public:
    /* The pins are those that `wire` is to use. Where the core cannot move a bus to other pins,
     * they are needed only to free a stuck one. */
    explicit OledStreamWire(TwoWire &wire = Wire, int sda = SDA, int scl = SCL)
        : wire(wire), sda(sda), scl(scl)
    {
    }

    uint32_t open(uint16_t minCycleNs) override
    {
        cycleNs = possibleCycleNs(minCycleNs);
        uint32_t byteNs = cycleNs * BYTE_CYCLES;
        uint32_t bytes = MAX_TRANSFER_NS / byteNs - HEADER_BYTES;
        capacity = bytes < MAX_BYTES ? bytes : MAX_BYTES;
        close(); /* the first transfer clears the bus, in case a reset has cut one short */
        return byteNs + byteNs * HEADER_BYTES / capacity;
    }

    void close() override
    {
#ifdef WIRE_HAS_END
        wire.end();
#endif
        isOpen = false;
    }

    void write(uint8_t address, bool isData, const uint8_t *bytes, uint8_t count) override
    {
        if (isData != runIsData) {
            endRun();
            runIsData = isData;
        }
        for (; count > 0 && !isDropping; count--) {
            if (waiting == 0 && !beginTransfer(address)) {
                return;
            }
            wire.write(*bytes++);
            if (++waiting == capacity) {
                endTransfer();
            }
        }
    }

    void endRun() override
    {
        if (waiting > 0) {
            endTransfer();
        }
        isDropping = false;
    }

  private:
    static const uint8_t CONTROL_COMMANDS = 0x00;
    static const uint8_t CONTROL_DATA = 0x40;
    static const uint8_t BYTE_CYCLES = 9;  /* with the acknowledge */
    static const uint8_t HEADER_BYTES = 2; /* the address and the control byte */
    static const uint8_t MAX_BYTES = 31;   /* an AVR's buffer holds these and the control byte */
    static const uint32_t NS_PER_SECOND = 1000000000;
    static const uint16_t NS_PER_US = 1000;

    /* Wire blocks, and nothing empties the serial port meanwhile. An AVR's lasts 2.5 ms. */
    static const uint32_t MAX_TRANSFER_NS = 1000000;
    static const uint16_t TIMEOUT_MS = 2;

    /* An ESP32 counts whole ticks of a millisecond, and other tasks may come first. */
    static const uint16_t ESP32_TIMEOUT_MS = 10;

    /* Every core can make a cycle in between. An AVR makes multiples of two of its own. */
    static const uint16_t MAX_CYCLE_NS = 32000;
#ifdef __AVR__
    static const uint16_t MIN_CYCLE_NS = 2500;
    static const uint16_t CYCLE_STEP_NS = 2 * NS_PER_SECOND / F_CPU;
#else
    static const uint16_t MIN_CYCLE_NS = 1000;
    static const uint16_t CYCLE_STEP_NS = 1;
#endif

    /* What endTransmission() returns. */
    enum {
        SENT = 0,
        ADDRESS_NOT_ACKNOWLEDGED = 2,
        DATA_NOT_ACKNOWLEDGED = 3,
        OTHER_ERROR = 4 /* which is all that a Pico says of a missing acknowledge */
    };

    static uint32_t possibleCycleNs(uint16_t minCycleNs)
    {
        uint16_t ns = minCycleNs < MIN_CYCLE_NS ? MIN_CYCLE_NS : minCycleNs;
        ns = ns > MAX_CYCLE_NS ? MAX_CYCLE_NS : ns;
        return (ns + CYCLE_STEP_NS - 1U) / CYCLE_STEP_NS * CYCLE_STEP_NS;
    }

    /* An AVR's, an ESP32's, or Stream's, which the Pico's Wire obeys. */
    template <class Bus>
    static auto setTimeout(Bus &bus, oledstream::Rank2)
        -> decltype(bus.setWireTimeout(0, true), void())
    {
        bus.setWireTimeout(TIMEOUT_MS * UINT32_C(1000), true);
    }

    template <class Bus>
    static auto setTimeout(Bus &bus, oledstream::Rank1) -> decltype(bus.setTimeOut(0), void())
    {
        bus.setTimeOut(ESP32_TIMEOUT_MS);
    }

    template <class Bus> static void setTimeout(Bus &bus, oledstream::Rank0)
    {
        bus.setTimeout(TIMEOUT_MS);
    }

    /* ESP32, whose Wire1 has no pins of its own. */
    template <class Bus>
    auto movePins(Bus &bus, oledstream::Rank2) -> decltype(bus.setPins(0, 0), void())
    {
        bus.setPins(sda, scl);
    }

    /* Pico, Teensy and STM32. */
    template <class Bus>
    auto movePins(Bus &bus, oledstream::Rank1) -> decltype(bus.setSDA(uint32_t()), void())
    {
        bus.setSDA(static_cast<uint32_t>(sda));
        bus.setSCL(static_cast<uint32_t>(scl));
    }

    template <class Bus> void movePins(Bus &, oledstream::Rank0)
    {
    }

    void begin()
    {
        if (sda != SDA || scl != SCL) { /* else the sketch may have moved them itself */
            movePins(wire, oledstream::Best());
        }
        wire.begin();
        wire.setClock(NS_PER_SECOND / cycleNs);
        setTimeout(wire, oledstream::Best());
        isOpen = true;
    }

    void pause() const
    {
        delayMicroseconds(cycleNs / NS_PER_US + 1);
    }

    /* Takes the pins from Wire, which must be closed. */
    bool linesAreHigh()
    {
        pinMode(sda, INPUT_PULLUP);
        pinMode(scl, INPUT_PULLUP);
        pause();
        return digitalRead(sda) == HIGH && digitalRead(scl) == HIGH;
    }

    /* The I2C specification's bus clear. A target that has lost count holds SDA until it has had
     * the rest of its byte's clocks. False if the bus is still stuck. */
    bool clearBus()
    {
        if (linesAreHigh()) {
            return true;
        }
        for (uint8_t i = 0; i < BYTE_CYCLES && digitalRead(sda) == LOW; i++) {
            digitalWrite(scl, LOW); /* first, so that it is never driven high */
            pinMode(scl, OUTPUT);
            pause();
            pinMode(scl, INPUT_PULLUP);
            pause();
        }
        return linesAreHigh();
    }

    bool beginTransfer(uint8_t address)
    {
        if (!isOpen) {
            if (!clearBus()) {
                dropRun(STUCK);
                return false;
            }
            begin();
        }
        wire.beginTransmission(address);
        wire.write(static_cast<uint8_t>(runIsData ? CONTROL_DATA : CONTROL_COMMANDS));
        return true;
    }

    void endTransfer()
    {
        waiting = 0;
        collect();
        uint8_t result = wire.endTransmission();
        collect();
        if (result == ADDRESS_NOT_ACKNOWLEDGED || result == DATA_NOT_ACKNOWLEDGED) {
            dropRun(NO_ACK);
        } else if (result != SENT) {
            close(); /* until clearBus() succeeds, so that there is no second timeout to wait for */
            dropRun(result == OTHER_ERROR && linesAreHigh() ? NO_ACK : STUCK);
        }
    }

    void dropRun(Fault reason)
    {
        report(reason);
        isDropping = true;
    }

    TwoWire &wire;
    int16_t sda;
    int16_t scl;
    uint32_t cycleNs = 0;
    uint8_t capacity = 0; /* of a transfer, after its control byte */
    uint8_t waiting = 0;  /* in Wire's buffer */
    bool isOpen = false;
    bool runIsData = false;
    bool isDropping = false;
};

#endif
