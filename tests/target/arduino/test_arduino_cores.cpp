/* The library's code for 32-bit boards, run on the PC against stand-ins for their cores. */
#include <fstream>
#include <iterator>

#include <OledStreamWire.h>

#include "tests/target/arduino/board.h"
#include "tests/target/arduino/ports.h"

extern "C" {
#include "host/link/board_info.h"
#include "proto/bytes.h"
#include "tests/support/unit.h"
#include "tests/support/wire_bytes.h"
}
#include "oledstream_core.h"

#define RELEASE SOURCE_DIR "/tests/released/v1/"

using Bytes = std::vector<uint8_t>;

enum {
    FAST_BAUD = 921600,
    SSD1331_HZ = 6666666,
    WIRE_OTHER_ERROR = 4,
};

static Bytes readFile(const char *path)
{
    std::ifstream file(path, std::ios::binary);
    assert_true(file.good());
    return Bytes(std::istreambuf_iterator<char>(file), {});
}

/* Each poll takes one packet at most, and no packet is shorter than PACKET_OVERHEAD. */
static void deliver(PlainUart &port, const uint8_t *bytes, size_t count)
{
    port.sent.clear();
    port.arrive(bytes, count);
    for (size_t polls = count / PACKET_OVERHEAD + 2; polls > 0; polls--) {
        OledStream.poll();
    }
}

static packet request(PlainUart &port, uint8_t type, const uint8_t *payload, size_t size)
{
    wire_bytes wire = wire_bytes_of(type, 0, payload, size);
    deliver(port, wire.bytes, wire.count);
    packet reply;
    assert_true(packet_parse(port.sent.data(), port.sent.size() - 1, &reply));
    assert_int_equal(reply.payload[REPLY_AT_STATUS], STATUS_DONE);
    return reply;
}

static board_info greet(PlainUart &port)
{
    const uint8_t hello[HELLO_SIZE] = {PROTOCOL_VERSION};
    packet reply = request(port, MESSAGE_HELLO, hello, sizeof hello);
    board_info info;
    board_info_parse(reply.payload + REPLY_PREFIX_SIZE, reply.size - REPLY_PREFIX_SIZE, &info);
    return info;
}

static void askForBaud(PlainUart &port, uint32_t baud)
{
    uint8_t payload[BAUD_SIZE];
    put_u32(payload + BAUD_AT_RATE, baud);
    put_u16(payload + BAUD_AT_TIMEOUT, UINT16_MAX);
    request(port, MESSAGE_BAUD, payload, sizeof payload);
}

static uint32_t fastestRate(PlainUart &port)
{
    board_info info = greet(port);
    return info.rates[info.rate_count - 1];
}

template <class Port> static void startSketch(Port &port)
{
    OledStreamWiring wiring = resetBoard();
    OledStream.begin(port, OLEDSTREAM_SSD1331_MOTION, wiring);
}

static void checkPicture(const char *ppm)
{
    Bytes shown(board.panel->width * board.panel->height * CHANNELS);
    picture view = {board.panel->width, board.panel->height, shown.data()};
    board.panel->ops->view(board.panel, &view);
    Bytes right = readFile(ppm);
    assert_true(std::equal(shown.rbegin(), shown.rend(), right.rbegin()));
    assert_string_equal(board.panel->first_complaint, "");
}

/* A whole window arrives at a time, while the sketch is not reading. */
static void checkPlays(PlainUart &port, const char *stream, const char *ppm)
{
    size_t window = greet(port).window;
    Bytes bytes = readFile(stream);
    for (size_t at = 0; at < bytes.size(); at += window) {
        deliver(port, &bytes[at], std::min(window, bytes.size() - at));
    }
    checkPicture(ppm);
}

template <class Port> static void checkHoldsItsWindow()
{
    Port port;
    startSketch(port);
    checkPlays(port, RELEASE "motion.stream", RELEASE "motion.ppm");
    checkPlays(port, RELEASE "tiles.stream", RELEASE "tiles.ppm");
}

TEST(a_port_that_can_be_enlarged_holds_the_whole_window)
{
    checkHoldsItsWindow<Esp32Uart>();
    checkHoldsItsWindow<Esp32Usb>();
    checkHoldsItsWindow<PicoUart>();
}

TEST(a_small_buffer_is_offered_only_slow_rates_but_may_be_asked_for_more)
{
    PicoUart large;
    startSketch(large);
    assert_int_equal(fastestRate(large), FAST_BAUD);

    Esp32Uart alreadyOpen;
    alreadyOpen.begin(GREETING_BAUD);
    startSketch(alreadyOpen);
    assert_int_equal(fastestRate(alreadyOpen), 230400);

    PlainUart small;
    startSketch(small);
    assert_int_equal(fastestRate(small), 230400);
    askForBaud(small, FAST_BAUD);
    assert_int_equal(small.baud, FAST_BAUD);
}

TEST(an_esp32_changes_its_rate_without_a_second_begin)
{
    Esp32Uart port;
    startSketch(port);
    assert_int_equal(port.baud, GREETING_BAUD);
    askForBaud(port, FAST_BAUD);
    assert_int_equal(port.baud, FAST_BAUD);
    assert_int_equal(port.begins, 1);
    assert_true(port.bulkBytes > 0);
}

template <class Port> static void checkIsTakenForUsb()
{
    Port port;
    startSketch(port);
    assert_string_equal(greet(port).name, "arduino-usb");
    askForBaud(port, fastestRate(port));
    assert_int_equal(port.begins, 1);
}

TEST(usb_is_recognised_and_never_opened_again)
{
    checkIsTakenForUsb<Esp32Usb>();
    checkIsTakenForUsb<PicoUsb>();
}

TEST(spi_runs_at_the_rating_in_whole_buffers)
{
    Esp32Uart port;
    startSketch(port);
    assert_int_equal(board.spiHz, SSD1331_HZ);
    assert_true(board.spiBytes / board.spiCalls > 200); /* a tile has 32 */
}

TEST(slow_spi_pauses_for_a_millisecond_at_most)
{
    Esp32Uart port;
    OledStreamWiring wiring = resetBoard();
    wiring.maxClockHz = 1000000;
    OledStream.begin(port, OLEDSTREAM_SSD1331, wiring);
    assert_in_range(board.longestSpiCall, MILLISECOND / 2, MILLISECOND);
}

TEST(another_spi_panel_keeps_the_pins_that_the_sketch_chose)
{
    Esp32Uart port;
    startSketch(port);
    board.hasSpiPins = true;
    board_bus_open(BUS_SPI_MODE_0, 100);
    assert_true(board.hasSpiPins);
    board_bus_open(BUS_PARALLEL, 1000);
    assert_false(board.hasSpiPins);
}

TEST(each_core_sends_a_buffer_in_its_quickest_way)
{
    struct PlainSpi {
        void transfer(void *, size_t count)
        {
            exchanged += count;
        }
        size_t exchanged = 0;
    } plain;
    struct PicoSpi : PlainSpi {
        using PlainSpi::transfer;
        void transfer(const void *, void *reply, size_t count)
        {
            written += reply == nullptr ? count : 0;
        }
        size_t written = 0;
    } pico;

    uint8_t bytes[8] = {};
    oledstream::writeSpi(plain, bytes, sizeof bytes, oledstream::Best());
    oledstream::writeSpi(pico, bytes, sizeof bytes, oledstream::Best());
    assert_int_equal(plain.exchanged, sizeof bytes);
    assert_int_equal(pico.written, sizeof bytes);
}

static bus_fault faultOfAWrite(OledStreamWire &i2c)
{
    const uint8_t byte = 0;
    i2c.write(0x3C, true, &byte, 1);
    i2c.endRun();
    return oledstream_take_bus_fault();
}

TEST(the_lines_tell_an_absent_panel_from_a_stuck_bus_where_wire_does_not)
{
    Esp32Uart port;
    startSketch(port);
    OledStreamWire i2c;
    i2c.open(2500);
    board.i2cResult = WIRE_OTHER_ERROR;
    assert_int_equal(faultOfAWrite(i2c), BUS_FAULT_NO_ACK);

    board.i2cResult = 0;
    assert_int_equal(faultOfAWrite(i2c), BUS_FAULT_NONE);

    board.i2cResult = WIRE_OTHER_ERROR;
    board.isSdaLow = true;
    assert_int_equal(faultOfAWrite(i2c), BUS_FAULT_STUCK);
}

TEST(wire_is_moved_only_to_pins_that_the_sketch_names)
{
    Esp32Uart port;
    startSketch(port);
    OledStreamWire usual;
    usual.open(2500);
    faultOfAWrite(usual);
    assert_int_equal(board.i2cPins[0], 0);

    OledStreamWire moved(Wire, 32, 33);
    moved.open(2500);
    faultOfAWrite(moved);
    assert_int_equal(board.i2cPins[0], 32);
    assert_int_equal(board.i2cPins[1], 33);
}

int main()
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_port_that_can_be_enlarged_holds_the_whole_window),
        cmocka_unit_test(a_small_buffer_is_offered_only_slow_rates_but_may_be_asked_for_more),
        cmocka_unit_test(an_esp32_changes_its_rate_without_a_second_begin),
        cmocka_unit_test(usb_is_recognised_and_never_opened_again),
        cmocka_unit_test(spi_runs_at_the_rating_in_whole_buffers),
        cmocka_unit_test(slow_spi_pauses_for_a_millisecond_at_most),
        cmocka_unit_test(another_spi_panel_keeps_the_pins_that_the_sketch_chose),
        cmocka_unit_test(each_core_sends_a_buffer_in_its_quickest_way),
        cmocka_unit_test(the_lines_tell_an_absent_panel_from_a_stuck_bus_where_wire_does_not),
        cmocka_unit_test(wire_is_moved_only_to_pins_that_the_sketch_names),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
