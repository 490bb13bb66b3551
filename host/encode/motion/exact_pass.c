#include "host/encode/motion/exact_pass.h"

#include <assert.h>
#include <limits.h>
#include <string.h>

#include "base/count.h"
#include "host/encode/motion/encoder.h"
#include "host/encode/motion/exact_rect.h"
#include "host/encode/motion/exact_search.h"
#include "host/encode/motion/range_encoder.h"
#include "proto/motion/exact_decoder.h"

/* The range coder loses a little to its own rounding. */
#define CODER_LOSS 1.01

enum {
    PACKET_MARGIN = 8, /* bytes, for a packet's header and the range coder's last */
};

struct exact_packet {
    size_t size;
    struct usage usage;
    uint8_t payload[MAX_PAYLOAD];
};

struct exact_pass {
    const struct board_info *board;
    struct motion_format format;
    struct prices prices;
    struct motion_decoder decoder; /* the copy */
    void *ram;                     /* of that */
    struct mv *mvs;                /* by rectangle: of this frame so far, and then of the last */
    struct coded_rect tries[2];

    const struct encode_job *job;
    struct exact_plan plan;
    struct range_encoder range;
    size_t header_size; /* of the open packet */
    bool joins;
    int packet_count;
    struct exact_packet *packets; /* there is room for one for each rectangle */
};

static void put_bypass_bits(struct range_encoder *range, int count, int value)
{
    while (count-- > 0) {
        range_encode(range, PROB_HALF, value >> count & 1);
    }
}

static struct exact_packet *open_packet(const struct exact_pass *pass)
{
    return &pass->packets[pass->packet_count];
}

static void begin_packet(struct exact_pass *pass)
{
    struct exact_packet *packet = open_packet(pass);
    const struct motion_stream *stream = &pass->decoder.stream;
    const uint8_t header[STREAM_HEADER_SIZE] = {STREAM_HEADER_MARK, (uint8_t)stream->tools};
    pass->header_size = pass->decoder.has_begun ? 0 : sizeof header;
    pass->decoder.has_begun = true;
    pass->joins = false;
    memcpy(packet->payload, header, pass->header_size);
    packet->usage = (struct usage){0};
    range_encoder_start(&pass->range, packet->payload + pass->header_size,
                        MAX_PAYLOAD - pass->header_size);
    range_encode(&pass->range, PROB_PARTIAL_PASS.p_zero, true);
    put_bypass_bits(&pass->range, unit_count_bits(stream), EXACT_PACKET_MARK);
}

static void end_packet(struct exact_pass *pass)
{
    struct exact_packet *packet = open_packet(pass);
    packet->size = pass->header_size + range_encoder_finish(&pass->range);
    assert(packet->size <= pass->board->longest_payload);
    usage_add(&packet->usage, usage_of_payload(pass->board, pass->job, packet->size), 1);
    usage_add(&pass->plan.usage, packet->usage, 1);
    pass->packet_count++;
}

/* All but its bytes and its address window. */
static struct usage usage_of_drawing(const struct board_info *board, const struct coded_rect *coded)
{
    static const enum work works[EXACT_MODES] = {
        [EXACT_PREDICTED] = WORK_EXACT_PREDICTED,
        [EXACT_MATCHED] = WORK_EXACT_MATCHED,
        [EXACT_SKIPPED] = WORK_EXACT_COPY,
        [EXACT_COPIED] = WORK_EXACT_COPY,
    };
    struct usage usage =
        usage_of_work(board, works[coded->mode], coded->mode == EXACT_SKIPPED ? 0 : RECT_BYTES);
    usage_add(&usage, usage_of_work(board, WORK_MOTION_RECT, 0), coded->mode == EXACT_COPIED);
    usage_add(&usage, usage_of_work(board, WORK_EXACT_PIXEL, 0), coded->predicted_pixels);
    usage_add(&usage, usage_of_work(board, WORK_EXACT_STEP, 0), coded->steps);
    return usage;
}

static struct usage usage_of_rect(const struct exact_pass *pass, const struct coded_rect *coded)
{
    struct usage usage = usage_of_drawing(pass->board, coded);
    usage_add(&usage, usage_of_byte(pass->board, pass->job), coded->bits / CHAR_BIT);
    return usage;
}

static size_t most_bytes(const struct coded_rect *coded)
{
    return (size_t)(coded->bits * CODER_LOSS / CHAR_BIT) + PACKET_MARGIN;
}

/* A single rectangle may be longer than the job's limit. */
static void add_rect(struct exact_pass *pass, const struct exact_walk *place,
                     const struct coded_rect *coded)
{
    if (place->x > 0 || place->y > 0) {
        bool is_full =
            pass->header_size + pass->range.size + most_bytes(coded) > pass->job->payload_limit;
        range_encode(&pass->range, EXACT_P_MORE, is_full);
        if (is_full) {
            end_packet(pass);
            begin_packet(pass);
        }
    }
    for (int i = 0; i < coded->count; i++) {
        range_encode(&pass->range, coded->decisions[i].p_zero, coded->decisions[i].bit);
    }
    *place->state = coded->state;

    const struct board_info *board = pass->board;
    struct usage *usage = &open_packet(pass)->usage;
    bool draws = coded->mode != EXACT_SKIPPED;
    usage_add(usage, usage_of_drawing(board, coded), 1);
    usage_add(usage, usage_of_work(board, WORK_ADDRESS_WINDOW, board->address_bytes),
              draws && (!pass->joins || place->x == 0));
    pass->joins = draws;
    pass->plan.draws |= draws;
}

static bool is_shown(const struct encode_job *job, const struct exact_walk *place)
{
    for (int row = 0; row < RECT_HEIGHT; row++) {
        int at = (place->y + row) * place->format->width + place->x;
        if (memcmp(job->shown + at, job->exact + at, RECT_WIDTH * sizeof *job->shown) != 0) {
            return false;
        }
    }
    return true;
}

static bool copy_is_exact(const struct exact_walk *place, struct mv mv, const uint16_t *exact)
{
    uint16_t pixels[RECT_PIXELS];
    exact_copy(place, mv);
    render_rect(place->dither_lut, place->format, place->cur, place->x / RECT_WIDTH,
                place->y / RECT_HEIGHT, place->dithers, pixels);
    exact += place->y * place->format->width + place->x;
    for (int i = 0; i < RECT_PIXELS; i++) {
        if (pixels[i] != exact[i % RECT_HEIGHT * place->format->width + i / RECT_HEIGHT]) {
            return false;
        }
    }
    return true;
}

static const struct coded_rect *code_as(struct exact_pass *pass, const struct exact_walk *place,
                                        enum exact_mode mode, struct mv mv)
{
    struct coded_rect *coded = &pass->tries[mode == EXACT_MATCHED];
    exact_code_rect(place, mode, mv, pass->job->exact, coded);
    return coded;
}

static const struct coded_rect *code_wrong_rect(struct exact_pass *pass,
                                                const struct exact_walk *place, int rect)
{
    int above = place->y > 0 ? rect - mb_columns(place->format) : rect;
    const struct mv guesses[] = {place->state->mv, {0, 0}, pass->mvs[rect], pass->mvs[above]};
    struct mv mv = exact_search(place, pass->job->source->rgb, guesses, COUNT_OF(guesses));
    pass->mvs[rect] = mv;
    if (copy_is_exact(place, mv, pass->job->exact)) {
        return code_as(pass, place, EXACT_COPIED, mv);
    }
    const struct coded_rect *predicted = code_as(pass, place, EXACT_PREDICTED, mv);
    const struct coded_rect *matched = code_as(pass, place, EXACT_MATCHED, mv);
    bool is_better = usage_price(usage_of_rect(pass, matched), &pass->prices) <
                     usage_price(usage_of_rect(pass, predicted), &pass->prices);
    return is_better ? matched : predicted;
}

static double duration_with(const struct exact_pass *pass, const struct coded_rect *coded)
{
    struct usage usage = pass->plan.usage;
    usage_add(&usage, open_packet(pass)->usage, 1);
    usage_add(&usage, usage_of_payload(pass->board, pass->job, pass->range.size), 1);
    usage_add(&usage, usage_of_rect(pass, coded), 1);
    return usage_duration(usage);
}

static const struct coded_rect *code_rect(struct exact_pass *pass, const struct exact_walk *place,
                                          int rect, double max_duration)
{
    const struct encode_job *job = pass->job;
    const struct mv still = {0, 0};
    if (is_shown(job, place)) {
        bool repaints = job->regions != NULL && job->regions[rect] == REGION_OLD &&
                        copy_is_exact(place, still, job->exact);
        return code_as(pass, place, repaints ? EXACT_COPIED : EXACT_SKIPPED, still);
    }
    if (pass->plan.is_complete) {
        const struct coded_rect *coded = code_wrong_rect(pass, place, rect);
        bool is_in_time = !pass->plan.draws || duration_with(pass, coded) <= max_duration;
        if (is_in_time && most_bytes(coded) <= pass->board->longest_payload) {
            return coded;
        }
        pass->plan.is_complete = false;
    }
    return code_as(pass, place, EXACT_SKIPPED, still);
}

static void suppose_shown(struct exact_pass *pass)
{
    const struct motion_decoder *decoder = &pass->decoder;
    uint8_t *ref = stream_frame(&decoder->stream, decoder->stream.place.refs[0]);
    int plane_size = plane_samples(&pass->format);
    for (int at = 0; at < plane_size; at++) {
        int row = at / pass->format.width % RECT_HEIGHT;
        int threshold = decoder->dither_lut.thresholds[decoder->dithers][row][at % RECT_WIDTH];
        exact_store(ref + at, plane_size, exact_fine_levels(pass->job->shown[at], threshold));
    }
}

static void begin_frame(struct exact_pass *pass, const struct exact_request *request)
{
    struct motion_decoder *decoder = &pass->decoder;
    if (request->decoder != NULL) {
        motion_decoder_copy(decoder, request->decoder);
    } else {
        motion_decoder_start(decoder, &pass->format, pass->ram);
        decoder->stream.tools = pass->board->motion_tools & tools_of(&pass->format);
    }
    pass->job = request->job;
    pass->plan = (struct exact_plan){.is_complete = true};
    pass->packet_count = 0;
    begin_packet(pass);
    put_bypass_bits(&pass->range, 1, pass->job->is_dithered);
    put_bypass_bits(&pass->range, EXACT_ADVANCE_BITS, request->advance);
    exact_frame_begin(decoder, pass->job->is_dithered, request->advance);
    if (request->supposes_shown) {
        suppose_shown(pass);
    }
}

struct exact_plan exact_pass_plan(struct exact_pass *pass, const struct exact_request *request)
{
    begin_frame(pass, request);
    for (int rect = 0; rect < rect_count(&pass->format); rect++) {
        struct exact_walk place = {0};
        exact_walk_aim(&place, &pass->decoder, rect);
        add_rect(pass, &place, code_rect(pass, &place, rect, request->max_duration));
    }
    end_packet(pass);
    prices_adapt(&pass->prices, pass->plan.usage);
    return pass->plan;
}

static void draw_rect(void *context, int x, int y, bool joins, const uint16_t *pixels)
{
    (void)joins;
    const struct encode_job *job = context;
    int width = job->source->width;
    for (int i = 0; i < RECT_PIXELS; i++) {
        job->shown[(y + i % RECT_HEIGHT) * width + x + i / RECT_HEIGHT] = pixels[i];
    }
    if (job->regions != NULL) {
        job->regions[y / RECT_HEIGHT * (width / RECT_WIDTH) + x / RECT_WIDTH] = REGION_REDRAWN;
    }
}

struct usage exact_pass_send(struct exact_pass *pass, const struct encode_job *job,
                             struct motion_decoder *decoder)
{
    struct encode_job own = *job;
    const struct motion_sink sink = {.context = &own, .draw = draw_rect};
    for (int i = 0; i < pass->packet_count; i++) {
        const struct exact_packet *packet = &pass->packets[i];
        uint8_t head = MESSAGE_MOTION | (i == pass->packet_count - 1 ? HEAD_FRAME_END : 0);
        motion_decode(decoder, packet->payload, packet->size, &sink);
        job->sink(job->sink_context, head, packet->payload, packet->size,
                  usage_to_report(packet->usage, &job->budget));
    }
    assert(!pass->plan.is_complete ||
           memcmp(job->shown, job->exact, board_frame_bytes(pass->board)) == 0);
    return pass->plan.usage;
}

void exact_pass_destroy(struct exact_pass *pass)
{
    if (pass != NULL) {
        free(pass->ram);
        free(pass->mvs);
        free(pass->packets);
        free(pass);
    }
}

struct exact_pass *exact_pass_create(const struct board_info *board)
{
    struct exact_pass *pass = calloc(1, sizeof *pass);
    if (pass == NULL) {
        return NULL;
    }
    pass->board = board;
    pass->format = motion_format_of(board);
    pass->prices = WIRE_PRICES;
    pass->ram = malloc(motion_stream_ram(&pass->format));
    pass->mvs = calloc((size_t)rect_count(&pass->format), sizeof *pass->mvs);
    pass->packets = calloc((size_t)rect_count(&pass->format), sizeof *pass->packets);
    if (pass->ram == NULL || pass->mvs == NULL || pass->packets == NULL) {
        exact_pass_destroy(pass);
        return NULL;
    }
    motion_decoder_start(&pass->decoder, &pass->format, pass->ram);
    return pass;
}
