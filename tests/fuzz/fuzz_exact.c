/* The decoder takes any bytes as exact frames, between any others, and draws only on the panel. */
#include "proto/motion/decoder.h"
#include "tests/fuzz/fuzz.h"

enum {
    MAX_MBS_ALONG = 3,
    MAX_PACKETS = 8,
    LOSSY_EVERY = 4, /* packets, on average, have no mark */
};

static void check_place(void *context, int x, int y, bool joins, const uint16_t *pixels)
{
    (void)pixels;
    const struct motion_format *format = context;
    require(x >= 0 && y >= 0 && x + RECT_WIDTH <= format->width &&
                y + RECT_HEIGHT <= format->height && (x > 0 || !joins),
            "a rectangle lies outside the panel");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct motion_decoder decoder;
    struct script script = {data, size};
    struct motion_format format = {.has_exact_frames = true};
    format.width = MB_SIZE * (1 + script_byte(&script) % MAX_MBS_ALONG);
    format.height = MB_SIZE * (1 + script_byte(&script) % MAX_MBS_ALONG);
    format.stores = MIN_STORES + script_byte(&script) % (MAX_STORES - MIN_STORES + 1);
    void *ram = malloc(motion_stream_ram(&format));
    motion_decoder_start(&decoder, &format, ram);
    decoder.stream.tools = (script_byte(&script) & KNOWN_TOOLS) | TOOL_EXACT;
    decoder.has_begun = true;
    for (int packet = 0; packet < MAX_PACKETS && script.left > 0; packet++) {
        uint8_t payload[UINT8_MAX] = {0};
        bool is_exact = script_byte(&script) % LOSSY_EVERY != 0;
        size_t count = script_bytes(&script, payload, script_byte(&script));
        if (is_exact) {
            payload[0] = 0xFF; /* eleven ones decode as EXACT_PACKET_MARK */
            payload[1] |= 0xE0;
        }
        motion_decode(&decoder, payload, count,
                      &(struct motion_sink){.context = &format, .draw = check_place});
    }
    free(ram);
    return 0;
}
