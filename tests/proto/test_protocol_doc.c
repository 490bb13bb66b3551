/* Replays the `trace` blocks of docs/protocol.md, so that the page cannot drift from the firmware.
 */
#include <stdio.h>
#include <stdlib.h>

#include "media/dither/dither.h"
#include "proto/crc32.h"
#include "tests/support/raw_board.h"
#include "tests/support/unit.h"

enum {
    LINE_SIZE = 1024,
    STATEMENT_SIZE = 4096,
    MAX_VIEW_PIXELS = 128 * 64,
    HEX = 16,
    MIN_CHECKS = 10,
};

struct replay {
    struct raw_board *board;
    struct wire_bytes last_packet;
    int checks;
};

struct numbers {
    size_t count;
    uint32_t values[MAX_PAYLOAD];
    bool has_more; /* they end in "..." */
};

static struct numbers parse_hex(const char *text)
{
    struct numbers numbers = {0};
    char *end;
    for (unsigned long value; value = strtoul(text, &end, HEX), end != text; text = end) {
        numbers.values[numbers.count++] = (uint32_t)value;
    }
    text += strspn(text, " ");
    numbers.has_more = strncmp(text, "...", 3) == 0;
    assert_true(numbers.has_more || *text == '\0');
    return numbers;
}

static void assert_bytes(const char *text, const uint8_t *bytes, size_t count)
{
    struct numbers wanted = parse_hex(text);
    assert_true(wanted.has_more ? count > wanted.count : count == wanted.count);
    for (size_t i = 0; i < wanted.count; i++) {
        assert_int_equal(bytes[i], wanted.values[i]);
    }
}

static void send_packet(struct replay *replay, const char *text)
{
    struct numbers numbers = parse_hex(text);
    uint8_t bytes[MAX_PAYLOAD] = {0};
    for (size_t i = 0; i < numbers.count; i++) {
        bytes[i] = (uint8_t)numbers.values[i];
    }
    replay->last_packet = wire_bytes_of(bytes[0], bytes[1], bytes + PACKET_HEADER_SIZE,
                                        numbers.count - PACKET_HEADER_SIZE);
    raw_board_write(replay->board, replay->last_packet.bytes, replay->last_packet.count);
}

static void check_reply(struct replay *replay, const char *text)
{
    struct packet reply = raw_board_reply(replay->board);
    assert_bytes(text, reply.payload - PACKET_HEADER_SIZE, PACKET_HEADER_SIZE + reply.size);
    replay->last_packet = wire_bytes_of(reply.head, reply.sequence, reply.payload, reply.size);
}

static void check_pixels(struct replay *replay, const char *text)
{
    static uint16_t pixels[MAX_VIEW_PIXELS];
    char *rest;
    long x = strtol(text, &rest, 10);
    long y = strtol(rest, &rest, 10);
    const struct picture *view = raw_board_view(replay->board);
    dither_rgb565(view, DITHER_NONE, pixels);
    struct numbers wanted = parse_hex(rest);
    for (size_t i = 0; i < wanted.count; i++) {
        assert_int_equal(pixels[(size_t)(y * view->width + x) + i], wanted.values[i]);
    }
}

static void check_crc(struct replay *replay, const char *text)
{
    static uint16_t pixels[MAX_VIEW_PIXELS];
    static uint8_t bytes[sizeof pixels];
    const struct picture *view = raw_board_view(replay->board);
    dither_rgb565(view, DITHER_NONE, pixels);
    for (size_t i = 0; i < picture_pixels(view); i++) {
        bytes[2 * i] = (uint8_t)(pixels[i] >> 8);
        bytes[2 * i + 1] = (uint8_t)pixels[i];
    }
    assert_int_equal(crc32_of(bytes, 2 * picture_pixels(view)), parse_hex(text).values[0]);
}

static void obey(struct replay *replay, char *statement)
{
    char *text;
    const char *verb = strtok_r(statement, " ", &text);
    if (verb == NULL) {
        return;
    }
    print_message("%s %.60s\n", verb, text);
    if (strcmp(verb, "use") == 0) {
        const char *board = strtok_r(NULL, " ", &text);
        raw_board_close(replay->board);
        replay->board = raw_board_open(
            &(struct sim_options){.board = board, .panel = strtok_r(NULL, " ", &text)});
    } else if (strcmp(verb, "host") == 0) {
        send_packet(replay, text);
    } else if (strcmp(verb, "board") == 0) {
        check_reply(replay, text);
    } else if (strcmp(verb, "wire") == 0) {
        assert_bytes(text, replay->last_packet.bytes, replay->last_packet.count);
    } else if (strcmp(verb, "panel") == 0) {
        check_pixels(replay, text);
    } else {
        assert_string_equal(verb, "crc");
        check_crc(replay, text);
    }
    replay->checks += strcmp(verb, "use") != 0 && strcmp(verb, "host") != 0;
}

/* A statement goes on over the lines that begin with a space. */
static void replay_block(struct replay *replay, FILE *page)
{
    char statement[STATEMENT_SIZE] = "";
    char line[LINE_SIZE];
    while (fgets(line, sizeof line, page) != NULL && line[0] != '`') {
        line[strcspn(line, "#\n")] = '\0';
        if (line[0] != ' ') {
            obey(replay, statement);
            statement[0] = '\0';
        }
        size_t length = strlen(statement);
        snprintf(statement + length, sizeof statement - length, "%s", line);
    }
    obey(replay, statement);
}

static void replay_page(const char *path)
{
    FILE *page = fopen(path, "r");
    assert_non_null(page);
    struct replay replay = {0};
    char line[LINE_SIZE];
    while (fgets(line, sizeof line, page) != NULL) {
        if (strcmp(line, "```trace\n") == 0) {
            replay_block(&replay, page);
        }
    }
    fclose(page);
    raw_board_close(replay.board);
    assert_true(replay.checks >= MIN_CHECKS);
}

TEST(the_firmware_does_what_each_trace_says)
{
    replay_page(SOURCE_DIR "/docs/protocol.md");
    replay_page(SOURCE_DIR "/docs/codecs.md");
    replay_page(SOURCE_DIR "/docs/motion.md");
    replay_page(SOURCE_DIR "/docs/exact-frames.md");
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_firmware_does_what_each_trace_says)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
