/* The `motion` decoder, with any size, stores and tools, takes any packets. It stays inside its
 * RAM, draws only on the panel, and works on each packet for a bounded time. */
#include "proto/motion/decoder.h"
#include "tests/fuzz/fuzz.h"

enum {
    MAX_MB_ACROSS = 4
};

struct tally {
    struct motion_format format;
    int units;
};

static void check_rect(void *context, int x, int y, bool joins, const uint16_t *pixels)
{
    (void)pixels;
    const struct motion_format *format = &((struct tally *)context)->format;
    require(x >= (joins ? RECT_WIDTH : 0) && x + RECT_WIDTH <= format->width && y >= 0 &&
                y + RECT_HEIGHT <= format->height,
            "a rectangle is off the panel");
}

static void count_unit(void *context)
{
    struct tally *tally = context;
    require(++tally->units <= MAX_STORES * mb_count(&tally->format), "a packet never ends");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct motion_decoder decoder;
    struct script script = {data, size};
    uint8_t shape = script_byte(&script);
    struct tally tally = {
        .format = {.width = MB_SIZE * (1 + shape % MAX_MB_ACROSS),
                   .height = MB_SIZE * (1 + shape / MAX_MB_ACROSS % MAX_MB_ACROSS),
                   .stores = MIN_STORES + script_byte(&script) % (MAX_STORES - MIN_STORES + 1)}};
    void *ram = malloc(motion_stream_ram(&tally.format));
    require(ram != NULL, "no memory");
    motion_decoder_start(&decoder, &tally.format, ram);

    uint8_t payload[STREAM_HEADER_SIZE + UINT8_MAX] = {STREAM_HEADER_MARK};
    payload[1] = script_byte(&script) & (TOOL_B_FRAMES | TOOL_TRELLIS | TOOL_TRANSFORM_SKIP);
    for (size_t header = STREAM_HEADER_SIZE; script.left > 0; header = 0) {
        size_t count = header + script_bytes(&script, payload + header, script_byte(&script));
        tally.units = 0;
        motion_decode(
            &decoder, payload, count,
            &(struct motion_sink){.context = &tally, .draw = check_rect, .yield = count_unit});
    }
    free(ram);
    return 0;
}
