/* The Pico's images with no host: their files, the store, and what the emulator refuses. */
#include <stdlib.h>

#include "proto/bytes.h"
#include "target/boards/pico/description.h"
#include "tests/media/workshop.h"
#include "tests/support/raw_board.h"
#include "tests/target/models/healing.h"

#define IMAGE      FIRMWARE_FOLDER "/pico.uf2"
#define START_TIME (350 * MILLISECOND)

enum {
    BLOCK_SIZE = 512,
    BLOCK_AT_ADDRESS = 12,
    BLOCK_AT_NUMBER = 20,
    BLOCK_AT_TOTAL = 24,
    BLOCK_AT_FAMILY = 28,
    BLOCK_AT_DATA = 32,
    PAGE_SIZE = 256,
    BOOT_LOADER_BAUD = 1200,
};

static void check_panel_is(struct raw_board *board, const char *name)
{
    const uint8_t hello[HELLO_SIZE] = {PROTOCOL_VERSION};
    struct packet reply = raw_board_ask(board, MESSAGE_HELLO, 0, hello, sizeof hello);
    const uint8_t *field = raw_board_field(&reply, FIELD_PANEL_NAME);
    assert_int_equal(field[-1], strlen(name));
    assert_memory_equal(field, name, strlen(name));
}

/* The old panel takes 100 ms to power off, and the flash then 45 ms to erase its sector. */
static void check_panel_after_cut(nanos delay, const char *name)
{
    struct sim_options options = {
        .board = "pico-emu", .panel = "ssd1306", .faults = {.reset = START_TIME + delay}};
    struct raw_board *board = raw_board_create(&options);
    raw_board_wait(board, START_TIME);
    assert_int_equal(raw_board_tell_panel(board, "sh1106").payload[REPLY_AT_STATUS], STATUS_DONE);
    raw_board_wait(board, delay + START_TIME);
    check_panel_is(board, name);
    raw_board_close(board);
}

TEST(a_power_cut_leaves_the_old_panel_until_the_new_one_is_stored)
{
    check_panel_after_cut(130 * MILLISECOND, "ssd1306");
    check_panel_after_cut(160 * MILLISECOND, "sh1106");
}

TEST(the_ssd1331_heals_after_a_panel_reset_and_a_slip)
{
    nanos time = check_heals_once((struct sim_options){
        .board = "pico-emu",
        .panel = "ssd1331",
        .faults = {.panel_reset = 400 * MILLISECOND, .slip = 410 * MILLISECOND},
    });
    assert_true(time > SECOND / 4); /* so the faults did strike, and the timer cured them */
}

/* The board is busy with its panel meanwhile, and so has to make the PC wait. The first window is
 * only delimiters, so no reply stirs USB up when there is room again. */
TEST(usb_loses_nothing_beyond_the_window)
{
    enum {
        ECHOES = 12
    };
    static const uint8_t zeros[MAX_PAYLOAD];
    struct raw_board *board = raw_board_create(&(struct sim_options){.board = "pico-emu"});
    sim_set_baud(board->sim, SIM_ANY_BAUD);
    raw_board_wait(board, 50 * MILLISECOND);
    for (size_t sent = 0; sent < PICO_WINDOW; sent += sizeof zeros) {
        raw_board_write(board, zeros, sizeof zeros);
        raw_board_wait(board, 2 * MILLISECOND);
    }
    for (int i = 0; i < ECHOES; i++) {
        struct wire_bytes wire = wire_bytes_of(MESSAGE_ECHO, (uint8_t)i, zeros, sizeof zeros);
        raw_board_write(board, wire.bytes, wire.count);
        raw_board_wait(board, 2 * MILLISECOND);
    }
    for (int i = 0; i < ECHOES; i++) {
        struct packet reply = raw_board_reply(board);
        assert_true(reply.sequence == i && reply.size == sizeof zeros);
    }
    raw_board_close(board);
}

static void check_stops(const char *image, uint32_t baud, const char *message)
{
    struct error error;
    struct sim *sim = sim_open(&(struct sim_options){.board = "pico-emu", .image = image}, &error);
    assert_non_null(sim);
    sim_set_baud(sim, baud);
    while (sim_now(sim) < START_TIME && sim_advance(sim, START_TIME)) {
        sim_write(sim, &(uint8_t){PACKET_DELIMITER}, 1);
    }
    assert_false(sim_close(sim, &error));
    assert_contains(error.text, message);
}

TEST(a_port_at_1200_baud_restarts_it_as_a_drive)
{
    check_stops(IMAGE, BOOT_LOADER_BAUD, "restarted as a USB drive");
}

TEST(the_emulator_says_what_is_wrong_with_an_image)
{
    check_stops("missing.uf2", GREETING_BAUD, "cannot read missing.uf2");
    check_stops(SOURCE_DIR "/README.md", GREETING_BAUD, "is not a UF2 file");
    check_stops(FIRMWARE_FOLDER "/pico2.uf2", GREETING_BAUD, "is not for the RP2040");

    size_t size;
    uint8_t *file = read_file(IMAGE, &size);
    write_file("short.uf2", file, size - BLOCK_SIZE);
    check_stops("short.uf2", GREETING_BAUD, "is not whole");
    file[BLOCK_AT_DATA] ^= 1;
    write_file("spoilt.uf2", file, size);
    check_stops("spoilt.uf2", GREETING_BAUD, "right checksum");
    free(file);
}

/* It cannot be run. Its ROM wants a marked block in the first 4 KB, and erratum E10 a first block
 * of the family for absolute addresses. */
TEST(the_pico_2_image_has_the_form_that_its_rom_asks_for)
{
    static const uint8_t marker[] = {0xD3, 0xDE, 0xFF, 0xFF};

    size_t size;
    uint8_t *file = read_file(FIRMWARE_FOLDER "/pico2.uf2", &size);
    assert_int_equal(get_u32(file + BLOCK_AT_FAMILY), 0xE48BFF57);
    size_t blocks = size / BLOCK_SIZE - 1;
    for (size_t i = 0; i < blocks; i++) {
        const uint8_t *block = file + (1 + i) * BLOCK_SIZE;
        assert_int_equal(get_u32(block + BLOCK_AT_FAMILY), 0xE48BFF59);
        assert_int_equal(get_u32(block + BLOCK_AT_ADDRESS), 0x10000000 + i * PAGE_SIZE);
        assert_int_equal(get_u32(block + BLOCK_AT_NUMBER), i);
        assert_int_equal(get_u32(block + BLOCK_AT_TOTAL), blocks);
    }
    size_t first_4_kb = (size_t)4096 / PAGE_SIZE * BLOCK_SIZE;
    assert_non_null(memmem(file + BLOCK_SIZE, first_4_kb, marker, sizeof marker));
    free(file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_power_cut_leaves_the_old_panel_until_the_new_one_is_stored),
        cmocka_unit_test(the_ssd1331_heals_after_a_panel_reset_and_a_slip),
        cmocka_unit_test(usb_loses_nothing_beyond_the_window),
        cmocka_unit_test(a_port_at_1200_baud_restarts_it_as_a_drive),
        cmocka_unit_test(the_emulator_says_what_is_wrong_with_an_image),
        cmocka_unit_test(the_pico_2_image_has_the_form_that_its_rom_asks_for),
    };
    return cmocka_run_group_tests(tests, workshop_enter, workshop_leave);
}
