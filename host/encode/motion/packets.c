#include "host/encode/motion/packets.h"

#include <assert.h>
#include <limits.h>
#include <math.h>
#include <string.h>

#include "host/encode/motion/range_encoder.h"

/* On a board with a clock, passes share the link's packets. */
#define SHARED_FRAMING 0.04 /* of a payload's bytes */

enum {
    SHARED_FRAMING_BYTES = 2,
    MIN_PACKET = 100,
    MAX_PACKETS_FOR_TIME = 8,
};

static struct checkpoint unit_start(const struct pass *pass, int unit)
{
    return unit == 0 ? (struct checkpoint){0} : pass->units[unit - 1].end;
}

/* Returns the size, which may be more than the capacity. */
static size_t write_units(const struct packer *packer, int first, int end, bool is_partial,
                          uint8_t *payload, size_t capacity)
{
    size_t header_size = first == 0 && packer->has_stream_header ? STREAM_HEADER_SIZE : 0;
    const uint8_t header[STREAM_HEADER_SIZE] = {STREAM_HEADER_MARK, (uint8_t)packer->tools};
    memcpy(payload, header, header_size);
    struct range_encoder encoder;
    range_encoder_start(&encoder, payload + header_size, capacity - header_size);
    range_encode(&encoder, PROB_PARTIAL_PASS.p_zero, is_partial);
    for (int bit = packer->count_bits - 1; bit >= 0 && is_partial; bit--) {
        range_encode(&encoder, PROB_HALF, (end - first - 1) >> bit & 1);
    }
    size_t last = unit_start(packer->pass, end).count;
    for (size_t i = unit_start(packer->pass, first).count; i < last; i++) {
        range_encode(&encoder, packer->tokens->items[i] >> 1, packer->tokens->items[i] & 1);
    }
    return header_size + range_encoder_finish(&encoder);
}

struct meter {
    const struct board_info *board;
    struct motion_decoder *decoder;
    uint16_t *shown;
    struct unit *unit;
    struct usage usage; /* of that unit */
};

static void draw_rect(void *context, int x, int y, bool joins, const uint16_t *pixels)
{
    struct meter *meter = context;
    const struct board_info *board = meter->board;
    for (int i = 0; i < RECT_PIXELS; i++) {
        meter->shown[(y + i % RECT_HEIGHT) * board->width + x + i / RECT_HEIGHT] = pixels[i];
    }
    usage_add(&meter->usage, usage_of_work(board, WORK_ADDRESS_WINDOW, board->address_bytes),
              !joins);
    usage_add(&meter->usage, usage_of_bus(board, RECT_BYTES), 1);
    meter->unit->last_rects += y >= first_rect_row(board->height / MB_SIZE - 1) * RECT_HEIGHT;
}

/* The bytes are charged later, with their packets. */
static void end_unit(void *context)
{
    struct meter *meter = context;
    uint32_t *amounts = meter->decoder->work;
    for (enum work work = WORK_MOTION_BYTE + 1; work < WORK_KINDS; work++) {
        usage_add(&meter->usage, usage_of_work(meter->board, work, 0), amounts[work - WORK_MOTION]);
    }
    memset(amounts, 0, sizeof meter->decoder->work);
    meter->unit->cpu = (nanos)meter->usage.of[RESOURCE_CPU];
    meter->unit->bus = (nanos)meter->usage.of[RESOURCE_BUS];
    meter->unit++;
    meter->usage = (struct usage){0};
}

void decode_last_frame(const struct packer *packer, int first_unit, struct motion_decoder *decoder,
                       uint16_t *shown)
{
    const struct pass *pass = packer->pass;
    size_t size = write_units(packer, first_unit, pass->unit_count, true, packer->frame_payload,
                              packer->capacity);
    assert(size <= packer->capacity);
    struct meter meter = {packer->board, decoder, NULL, pass->units + first_unit, {{0}}};
    meter.shown = shown;
    memset(decoder->work, 0, sizeof decoder->work);
    motion_decode(decoder, packer->frame_payload, size,
                  &(struct motion_sink){.context = &meter, .draw = draw_rect, .yield = end_unit});
    assert(meter.unit == pass->units + pass->unit_count);
}

/* Packets of about one size keep wire and board side by side best. */
static int likely_end(const struct packer *packer, int first, size_t limit)
{
    const struct pass *pass = packer->pass;
    float before = unit_start(pass, first).bits;
    float left = unit_start(pass, pass->unit_count).bits - before;
    float max = (float)(limit * CHAR_BIT);
    float share = left / (floorf(left / max) + 1);
    int end = first + 1;
    while (end < pass->unit_count && unit_start(pass, end).bits - before < share &&
           unit_start(pass, end + 1).bits - before <= max) {
        end++;
    }
    return left <= max ? pass->unit_count : end;
}

static struct usage usage_of_sending(const struct packer *packer, size_t size)
{
    const struct encode_job *job = packer->pass->job;
    struct usage usage = usage_of_payload(packer->board, job, size);
    usage_add(&usage, usage_of_work(packer->board, WORK_MOTION_BYTE, 0), (double)size);
    if (job->budget.buffer > 0) {
        usage.of[RESOURCE_WIRE] =
            ((double)size * (1 + SHARED_FRAMING) + SHARED_FRAMING_BYTES) * job->byte_time;
    }
    return usage;
}

/* Returns the unit after its last, which is `first` if none fits. */
static int fill_packet(const struct packer *packer, int first, size_t limit,
                       struct motion_packet *packet)
{
    int max_units = (1 << packer->count_bits) - 1; /* the highest count marks an exact frame */
    for (int end = likely_end(packer, first, limit); end > first; end--) {
        bool is_partial = end < packer->pass->unit_count;
        end = is_partial && end - first > max_units ? first + max_units : end;
        packet->size = write_units(packer, first, end, is_partial, packet->payload, MAX_PAYLOAD);
        if (packet->size <= packer->board->longest_payload) {
            return end;
        }
    }
    return first;
}

/* A single macroblock may be longer than `limit`. */
static bool pack_within(struct packer *packer, size_t limit)
{
    const struct pass *pass = packer->pass;
    packer->count = 0;
    packer->usage = (struct usage){0};
    double board_free_at = 0;
    for (int first = 0, end; first < pass->unit_count; first = end) {
        struct motion_packet *packet = &packer->packets[packer->count++];
        end = fill_packet(packer, first, limit, packet);
        if (end == first) {
            return false;
        }
        struct usage usage = usage_of_sending(packer, packet->size);
        int last_rects = 0;
        for (const struct unit *unit = pass->units + first; unit != pass->units + end; unit++) {
            usage_add(&usage, (struct usage){{0, (double)unit->cpu, (double)unit->bus}}, 1);
            last_rects += unit->last_rects;
        }
        packet->board_time = usage_to_report(usage, &pass->job->budget);
        usage_add(&packer->usage, usage, 1);
        board_free_at =
            fmax(board_free_at, packer->usage.of[RESOURCE_WIRE]) + (double)packet->board_time;
        packer->span =
            (nanos)board_free_at + last_rects * RECT_BYTES * packer->board->bus_byte_time;
    }
    return true;
}

/* A packet is decoded only once it is whole, so shorter ones finish sooner, at a price in framing.
 */
bool pack_pass(struct packer *packer)
{
    const struct encode_job *job = packer->pass->job;
    size_t bytes = (size_t)(packer->tokens->bits / CHAR_BIT);
    size_t slack = 2 * bytes / (size_t)packer->pass->unit_count;
    size_t limit = job->payload_limit;
    while (pack_within(packer, limit)) {
        size_t shorter = (bytes + slack) / (size_t)(packer->count + 1);
        bool can_help = shorter >= MIN_PACKET && shorter < limit &&
                        packer->count < MAX_PACKETS_FOR_TIME &&
                        usage_duration(packer->usage) < (double)job->budget.span;
        if (packer->span <= job->budget.span || !can_help) {
            return true;
        }
        limit = shorter;
    }
    return false;
}
