/* The functions of target/core/board.h for the panel, the knob and the store, over Arduino's. */

/* First, so that no macro of a core's can spoil it. */
#include "oledstream_core.h"
#include "oledstream_description.h"
#undef ROM /* nor the other way round */

#include "OledStream.h"
#include "oledstream_line.h"

OledStreamClass OledStream;

static const uint32_t NS_PER_SECOND = 1000000000;
static const uint16_t NS_PER_US = 1000;
static const uint8_t PARALLEL_PHASE_US = 2; /* an AVR takes a delay of 1 for none */
static const uint8_t CHUNK_BYTES = 32;

namespace
{

/* A pin floats until it is first set. */
class Output
{
  public:
    void attach(int pin)
    {
        number = pin;
        isDriven = false;
    }

    void set(bool high)
    {
        if (number == OledStreamWiring::NONE || (isDriven && high == isHigh)) {
            return;
        }
        if (!isDriven) {
            /* Where a core allows it, the level comes first: the wrong one may switch a supply. */
            digitalWrite(number, high ? HIGH : LOW);
            pinMode(number, OUTPUT);
        }
        digitalWrite(number, high ? HIGH : LOW);
        isDriven = true;
        isHigh = high;
    }

    void release()
    {
        if (isDriven) {
            pinMode(number, INPUT);
        }
        isDriven = false;
    }

    void toggle()
    {
        set(!isHigh);
    }

  private:
    int16_t number;
    bool isDriven;
    bool isHigh;
};

} // namespace

static struct {
    SPIClass *spi;
    OledStreamI2c *i2c;
    enum {
        CLOSED,
        ON_SPI,
        ON_PARALLEL,
        ON_I2C
    } state : 8;
    uint8_t i2cAddress;
    uint8_t fault;
    uint32_t spiByteNs;
    uint16_t busyUs; /* after a parallel write */
    Output select;   /* CS, or E */
    Output dc;
    Output data[8];
    Output controls[3]; /* by board_pin */
} bus;

static int16_t knobPins[3]; /* by their bits in board_knob_pins() */
static Output frameLight;
static OledStreamStore *store;

static_assert(OledStreamStore::SIZE == STORE_SLOTS * STORE_SLOT_SIZE, "a store holds every slot");
static_assert(+OledStreamI2c::NO_ACK == BUS_FAULT_NO_ACK &&
                  +OledStreamI2c::STUCK == BUS_FAULT_STUCK,
              "faults are passed on as they are");

static void sendSpi(uint8_t *bytes, size_t count, bool isData)
{
    bus.dc.set(isData);
    bus.select.set(false);
    oledstream::writeSpi(*bus.spi, bytes, count, oledstream::Best());
    oledstream_collect();
}

#ifdef __AVR__
/* An AVR has no RAM to gather bytes in, and loses little between calls. */
static void queueSpi(uint8_t *bytes, uint8_t count, bool isData)
{
    sendSpi(bytes, count, isData);
}

static void drainSpi()
{
}
#else
/* Bytes of one kind are gathered, so that the core is called once for many tiles. */
static struct {
    alignas(uint32_t) uint8_t bytes[512];
    size_t count;
    bool isData;
} spiRun;

static void drainSpi()
{
    if (spiRun.count > 0) {
        sendSpi(spiRun.bytes, spiRun.count, spiRun.isData);
        spiRun.count = 0;
    }
}

static void queueSpi(const uint8_t *bytes, uint8_t count, bool isData)
{
    const uint32_t maxPauseNs = 1000000; /* nothing empties the serial port meanwhile */
    size_t total = spiRun.count + count;
    if (isData != spiRun.isData || total > sizeof spiRun.bytes ||
        total * bus.spiByteNs > maxPauseNs) {
        drainSpi();
    }
    memcpy(spiRun.bytes + spiRun.count, bytes, count);
    spiRun.count += count;
    spiRun.isData = isData;
}
#endif

static void writeParallel(uint8_t byte)
{
    for (Output &pin : bus.data) {
        pin.set(byte & 1);
        byte >>= 1;
    }
    delayMicroseconds(PARALLEL_PHASE_US);
    bus.select.set(true);
    delayMicroseconds(PARALLEL_PHASE_US);
    bus.select.set(false);
    delayMicroseconds(bus.busyUs);
    oledstream_collect();
}

/* Both serial buses hold bytes back until their buffers are full. */
static void finishBus()
{
    drainSpi();
    if (bus.state == bus.ON_I2C) {
        bus.i2c->endRun();
    }
}

/* An ESP32's SPI forgets in end() which pins the sketch gave it. */
static void closeBus(bool keepsSpi)
{
    if (bus.state == bus.ON_SPI) {
        bus.spi->endTransaction();
        if (!keepsSpi) {
            bus.spi->end();
        }
    } else if (bus.state == bus.ON_I2C) {
        bus.i2c->close();
    }
    for (Output &pin : bus.data) {
        pin.release();
    }
    bus.select.release();
    bus.dc.release();
    bus.state = bus.CLOSED;
    bus.fault = BUS_FAULT_NONE;
}

static uint32_t openParallel(uint16_t minCycleNs)
{
    bus.state = bus.ON_PARALLEL;
    bus.select.set(false);
    bus.dc.set(false);
    bus.busyUs = minCycleNs / NS_PER_US + 1;
    return static_cast<uint32_t>(minCycleNs) + ARDUINO_PARALLEL_PINS_NS;
}

/* An AVR halves its own clock until it is slow enough. Of other chips nothing is known. */
static uint32_t spiCycleNs(uint16_t minCycleNs)
{
#ifdef __AVR__
    uint32_t ns = 2 * NS_PER_SECOND / F_CPU;
    while (ns < minCycleNs) {
        ns *= 2;
    }
    return ns;
#else
    return minCycleNs;
#endif
}

static uint32_t openSpi(uint8_t kind, uint16_t minCycleNs, bool hasBegun)
{
    bus.state = bus.ON_SPI;
    bus.select.set(true);
    bus.dc.set(false);
    if (!hasBegun) {
        bus.spi->begin();
    }
    bus.spi->beginTransaction(SPISettings(NS_PER_SECOND / minCycleNs, MSBFIRST,
                                          kind == BUS_SPI_MODE_3 ? SPI_MODE3 : SPI_MODE0));
#ifndef __AVR__
    bus.spi->transfer(0); /* to nobody: some chips move the clock to its idle level only now */
#endif
    bus.spiByteNs = 8 * spiCycleNs(minCycleNs);
    return bus.spiByteNs;
}

/* Without an OledStreamWire the bus stays closed, and the host hears that nothing answers. */
static uint32_t openI2c(uint16_t minCycleNs)
{
    if (bus.i2c == nullptr) {
        return ARDUINO_I2C_GAP_NS;
    }
    bus.state = bus.ON_I2C;
    return bus.i2c->open(minCycleNs) + ARDUINO_I2C_GAP_NS;
}

uint32_t board_bus_open(enum bus_kind kind, uint16_t min_cycle_ns)
{
    bool keepsSpi = bus.state == bus.ON_SPI && kind != BUS_PARALLEL && kind != BUS_I2C;
    closeBus(keepsSpi);
    if (kind == BUS_PARALLEL) {
        return openParallel(min_cycle_ns);
    }
    return kind == BUS_I2C ? openI2c(min_cycle_ns) : openSpi(kind, min_cycle_ns, keepsSpi);
}

void oledstream_set_i2c_address(uint8_t address)
{
    bus.i2cAddress = address;
}

enum bus_fault oledstream_take_bus_fault(void)
{
    uint8_t fault = bus.fault;
    bus.fault = BUS_FAULT_NONE;
    return static_cast<enum bus_fault>(fault);
}

void OledStreamI2c::report(Fault fault)
{
    bus.fault = fault;
}

void OledStreamI2c::collect()
{
    oledstream_collect();
}

/* SPI may overwrite the chunk with what it reads. */
static void writeChunk(uint8_t *chunk, uint8_t size, bool isData)
{
    if (bus.state != bus.ON_PARALLEL) {
        queueSpi(chunk, size, isData);
        return;
    }
    bus.dc.set(isData);
    for (uint8_t i = 0; i < size; i++) {
        writeParallel(chunk[i]);
    }
}

static void writeBytes(const uint8_t *bytes, uint8_t count, bool isData)
{
    if (bus.state == bus.ON_I2C) {
        bus.i2c->write(bus.i2cAddress, isData, bytes, count);
        oledstream_collect();
        return;
    }
    if (bus.state == bus.CLOSED) {
        bus.fault = BUS_FAULT_NO_ACK;
        return;
    }
    uint8_t chunk[CHUNK_BYTES];
    while (count > 0) {
        uint8_t size = count < CHUNK_BYTES ? count : CHUNK_BYTES;
        memcpy(chunk, bytes, size);
        writeChunk(chunk, size, isData);
        bytes += size;
        count -= size;
    }
}

void board_bus_command(const uint8_t *bytes, uint8_t count)
{
    writeBytes(bytes, count, false);
}

void board_bus_data(const uint8_t *bytes, uint8_t count)
{
    writeBytes(bytes, count, true);
}

void board_bus_pixels(const uint16_t *pixels, uint8_t count)
{
    uint8_t chunk[CHUNK_BYTES];
    while (count > 0) {
        uint8_t *to = chunk;
        for (; count > 0 && to != chunk + CHUNK_BYTES; count--) {
            uint16_t pixel = *pixels++;
            *to++ = pixel >> 8;
            *to++ = pixel;
        }
        writeChunk(chunk, to - chunk, true);
    }
}

void board_bus_deselect(void)
{
    finishBus();
    if (bus.state == bus.ON_SPI) {
        bus.select.set(true);
        delayMicroseconds(1); /* a fast chip's pulse would be too short */
    }
}

void board_set_pin(enum board_pin pin, bool level)
{
    finishBus();
    bus.controls[pin].set(level);
}

void board_delay_ms(uint16_t milliseconds)
{
    const uint32_t resolutionUs = 8; /* of micros() on the slowest boards */
    finishBus();
    uint32_t start = micros();
    while (micros() - start <= milliseconds * UINT32_C(1000) + resolutionUs) {
        oledstream_collect();
        yield();
    }
}

uint8_t board_knob_pins(void)
{
#ifndef __AVR__
    if (!oledstream::lineHoldsWindow()) {
        oledstream_collect(); /* `motion` calls nothing else while it decodes */
    }
#endif
    uint8_t closed = 0;
    uint8_t contact = 1;
    for (int16_t pin : knobPins) {
        if (pin != OledStreamWiring::NONE && digitalRead(pin) == LOW) {
            closed |= contact;
        }
        contact <<= 1;
    }
    return closed;
}

uint32_t board_millis(void)
{
    return millis();
}

void board_frame_done(void)
{
    finishBus();
    frameLight.toggle();
}

void oledstream_read_store(uint8_t slot, uint8_t *bytes, uint8_t count)
{
    for (uint8_t i = 0; i < count; i++) {
        bytes[i] = store->read(slot * STORE_SLOT_SIZE + i);
    }
}

void oledstream_write_store(uint8_t slot, const uint8_t *bytes, uint8_t count)
{
    for (uint8_t i = 0; i < count; i++) {
        store->write(slot * STORE_SLOT_SIZE + i, bytes[i]);
        oledstream_collect();
    }
    store->commit();
}

static void attachPins(const OledStreamWiring &wiring)
{
    bus.spi = wiring.spi;
    bus.i2c = wiring.i2c;
    bus.select.attach(wiring.cs);
    bus.dc.attach(wiring.dc);
    bus.controls[PIN_RES].attach(wiring.reset);
    bus.controls[PIN_CONTROL_A].attach(wiring.controlA);
    bus.controls[PIN_CONTROL_B].attach(wiring.controlB);
    const int *number = wiring.data;
    for (Output &pin : bus.data) {
        pin.attach(*number++);
    }
    frameLight.attach(wiring.frameLight);

    knobPins[0] = wiring.knobA;
    knobPins[1] = wiring.knobB;
    knobPins[2] = wiring.knobButton;
    for (int16_t pin : knobPins) {
        if (pin != OledStreamWiring::NONE) {
            pinMode(pin, INPUT_PULLUP);
        }
    }
}

template <class Field> static void setIfGiven(Field &field, int value)
{
    if (value != OledStreamWiring::USUAL) {
        field = value;
    }
}

static void setFlagIfGiven(panel_config &config, uint8_t flag, int value)
{
    if (value != OledStreamWiring::USUAL) {
        config.flags = value ? config.flags | flag : config.flags & ~flag;
    }
}

static void applyKeys(const OledStreamWiring &wiring, panel_config &config)
{
    setIfGiven(config.width, wiring.width);
    setIfGiven(config.height, wiring.height);
    setIfGiven(config.x_offset, wiring.xOffset);
    setIfGiven(config.y_offset, wiring.yOffset);
    setIfGiven(config.i2c_address, wiring.i2cAddress);
    setFlagIfGiven(config, CONFIG_BGR, wiring.bgr);
    setFlagIfGiven(config, CONFIG_INVERT, wiring.invert);
    setFlagIfGiven(config, CONFIG_MIRROR_X, wiring.mirrorX);
    setFlagIfGiven(config, CONFIG_MIRROR_Y, wiring.mirrorY);
    if (config.type == PANEL_ST7735 || config.type == PANEL_ST7789 ||
        config.type == PANEL_ILI9341) {
        setFlagIfGiven(config, CONFIG_NO_CS, wiring.cs == OledStreamWiring::NONE);
    }
    if (wiring.maxClockHz != 0) {
        uint32_t cycleNs = (NS_PER_SECOND - 1) / wiring.maxClockHz + 1;
        config.min_cycle_ns = cycleNs < UINT16_MAX ? cycleNs : UINT16_MAX;
    }
}

static panel_options optionsOf(const OledStreamWiring &wiring)
{
    panel_options options = {};
    options.column_offset = wiring.columnOffset;
    options.zedboard = wiring.zedboard;
    options.select_high = wiring.selectHigh;
    options.swap_halves = wiring.swapHalves;
    options.wall_columns = wiring.wallColumns;
    options.wall_rows = wiring.wallRows;
    return options;
}

void OledStreamClass::allowAnyPanel(OledStreamStore *memory)
{
    store = memory;
    oledstream_allow_any_panel(store != nullptr);
}

void OledStreamClass::start(const oledstream::Line &line, const oledstream_panel &panel,
                            const OledStreamWiring &wiring)
{
    oledstream_setup setup = {{}, oledstream::attachLine(line), wiring.i2c != nullptr};
    panel_options options = optionsOf(wiring);
    oledstream_default_config(&panel, &options, &setup.config);
    applyKeys(wiring, setup.config);

    attachPins(wiring);
    oledstream_start(&panel, &setup);
    drainSpi();
}

void OledStreamClass::poll()
{
    oledstream_poll();
    drainSpi();
}
