/* The Pico's choice between its two links, which no simulated bench has both of. */
#include "proto/framing.h"
#include "target/boards/pico/description.h"
#include "target/boards/pico/firmware/link.h"
#include "tests/support/unit.h"

enum {
    SECOND_MS = 1000
};

static uint32_t now_ms;
static size_t usb_bytes;
static size_t uart_bytes;

uint32_t board_millis(void)
{
    return now_ms;
}

static void write_usb(const uint8_t *bytes, size_t count)
{
    (void)bytes;
    usb_bytes += count;
}

static void write_uart(const uint8_t *bytes, size_t count)
{
    (void)bytes;
    uart_bytes += count;
}

static const struct link usb = {&pico_usb_board, pico_usb_can, write_usb};
static const struct link uart = {&pico_uart_board, pico_uart_can, write_uart};

/* Whether a byte that comes on that link reaches the firmware. */
static bool is_heard(const struct link *link)
{
    uint8_t *at;
    if (link_claim(link) && link_room(&at) > 0) {
        *at = 1;
        link_commit(1);
    }
    uint8_t byte;
    return board_uart_read(&byte, 1) == 1;
}

static void answer(void)
{
    board_uart_write(&(uint8_t){1}, 1);
}

TEST(noise_on_one_link_does_not_shut_out_the_other)
{
    assert_true(is_heard(&uart));
    assert_true(is_heard(&usb));
    assert_true(is_heard(&uart));
}

TEST(a_session_keeps_its_link_until_it_has_been_silent_for_a_second)
{
    const struct board *board = link_board();
    assert_true(is_heard(&usb));
    answer();
    now_ms += SECOND_MS - 1;
    assert_false(is_heard(&uart));
    assert_memory_equal(board->rates, pico_usb_board.rates, sizeof board->rates);
    assert_true(board_uart_can(PICO_USB_BAUD));

    now_ms++;
    assert_true(is_heard(&uart));
    answer();
    assert_false(is_heard(&usb));
    assert_memory_equal(board->rates, pico_uart_board.rates, sizeof board->rates);
    assert_false(board_uart_can(PICO_USB_BAUD));
    assert_true(usb_bytes == 1 && uart_bytes == 1);
}

/* The tests before have left the ring's start in its middle. */
TEST(the_ring_holds_the_whole_window_and_reading_stops_at_each_delimiter)
{
    size_t stored = 0;
    uint8_t *at;
    for (; link_room(&at) > 0; stored++) {
        *at = (uint8_t)stored;
        link_commit(1);
    }
    assert_int_equal(stored, pico_uart_board.window);
    assert_true(link_has_work());

    static uint8_t bytes[PICO_WINDOW];
    for (size_t taken = 0; taken < stored;) {
        size_t count = board_uart_read(bytes, sizeof bytes);
        assert_true(count > 0);
        for (size_t i = 0; i < count; i++) {
            assert_int_equal(bytes[i], (uint8_t)taken++);
            assert_true(bytes[i] != 0 || i == count - 1);
        }
    }
    assert_int_equal(board_uart_read(bytes, sizeof bytes), 0);
}

TEST(a_short_packet_is_work_once_it_has_ended)
{
    static const uint8_t packet[] = {1, PACKET_DELIMITER};
    for (size_t i = 0; i < sizeof packet; i++) {
        assert_false(link_has_work());
        uint8_t *at;
        assert_true(link_room(&at) > 0);
        *at = packet[i];
        link_commit(1);
    }
    assert_true(link_has_work());
    uint8_t bytes[sizeof packet];
    assert_int_equal(board_uart_read(bytes, sizeof bytes), sizeof packet);
    assert_false(link_has_work());
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(noise_on_one_link_does_not_shut_out_the_other),
        cmocka_unit_test(a_session_keeps_its_link_until_it_has_been_silent_for_a_second),
        cmocka_unit_test(the_ring_holds_the_whole_window_and_reading_stops_at_each_delimiter),
        cmocka_unit_test(a_short_packet_is_work_once_it_has_ended),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
