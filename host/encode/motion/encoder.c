/* Makes a pass: runs the lookahead, schedules the frames, and codes those that this pass carries.
 * Rate control gives each a QP, and has it coded again if it came out too large or far too small.
 */
#include "host/encode/motion/encoder.h"

#include <assert.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host/encode/motion/buffer_plan.h"
#include "host/encode/motion/macroblock.h"
#include "host/encode/motion/mbtree.h"
#include "host/encode/motion/packets.h"
#include "host/encode/motion/rate_control.h"
#include "host/encode/motion/temporal_filter.h"

#define ESTIMATE_MARGIN 0.8F
#define GROUP_BURST     0.8 /* of a group's time on the link, that its first frames take */
#define SHORT_CPU_PRICE 0.1 /* from which the board's CPU counts as short */
#define CPU_HEADROOM    1.2 /* with a buffer, the board's CPU counts as so much busier than it is */

/* Roughly what the host's CPU takes with one try at each macroblock's motion. It is not measured,
 * so that every host decides alike. */
#define HOST_TIME_PER_PIXEL 450.0
#define HOST_TIME_PER_BYTE  4500.0
#define HOST_TIME_PER_TRY   0.25 /* of that, for each further one */
#define HOST_SHARE          0.3  /* of a core, that further tries may fill */

enum {
    PRICING_PASSES = 8,     /* with a buffer, single passes differ too much to set prices by */
    HEADER_TOKENS = 128,    /* more than any frame's header and a macroblock's QP offset have */
    MAX_GROUP_OF_THREE = 4, /* stores; each further one doubles it */
};

/* Its arena follows it in one allocation. */
struct motion_encoder {
    struct encoder encoder;
    const struct board_info *board;
    struct motion_format format;
    bool announces_options;
    unsigned tools;
    size_t size;      /* with the arena */
    uint8_t *scratch; /* an arena for what lasts only through a pass */

    struct motion_decoder decoder; /* as the board's is */
    struct lookahead lookahead;
    struct prices prices;
    struct usage unpriced; /* of the passes since the prices were adapted */
    int unpriced_passes;
    struct rate_control rc;
    struct buffer_plan buffer_plan;
    bool follows_exact; /* the last pass was an exact frame */
    float frame_weight; /* of the last frame */

    struct schedule schedule;
    struct motion_decoder searched; /* only its stream is used */
    struct motion_decoder tried;    /* after the frame that is being tried */
    struct search search;
    struct pass pass;
    struct packer packer;
    fine_sample *target;
    float *mb_weights;
    struct mv *hints[MAX_REFS];
    uint16_t *shown; /* after that frame */
};

struct motion_format motion_format_of(const struct board_info *board)
{
    int stores = board->motion_stores == 0 ? MIN_STORES : board->motion_stores;
    return (struct motion_format){board->width, board->height, stores,
                                  (board->motion_tools & TOOL_EXACT) != 0};
}

bool motion_is_offered(const struct board_info *board)
{
    struct motion_format format = motion_format_of(board);
    bool has_size = board->motion_stores == 0
                        ? format.width == MOTION_WIDTH && format.height == MOTION_HEIGHT
                        : motion_size_is_valid(format.width, format.height);
    return (board->codecs & CODEC_BIT(MESSAGE_MOTION)) != 0 && has_size &&
           format.stores >= MIN_STORES && format.stores <= MAX_STORES;
}

static void lay_out_decoder(struct motion_decoder *decoder, const struct motion_format *format,
                            struct arena *arena)
{
    void *ram = arena_take(arena, 1, motion_stream_ram(format));
    if (ram != NULL) {
        motion_stream_lay_out(&decoder->stream, format, ram);
    }
}

/* Sets every pointer into the encoder itself and its arenas. */
static void lay_out(struct motion_encoder *self, struct arena *arena, struct arena *scratch)
{
    const struct motion_format *format = &self->format;
    int max_units = mb_count(format) * format->stores;
    arena_take(arena, 1, sizeof *self);
    lay_out_decoder(&self->decoder, format, arena);
    lookahead_lay_out(&self->lookahead, format, arena, scratch);
    rc_lay_out(&self->rc, format, scratch);
    buffer_plan_lay_out(&self->buffer_plan, format, scratch);
    schedule_lay_out(&self->schedule, format, scratch);
    lay_out_decoder(&self->searched, format, scratch);
    lay_out_decoder(&self->tried, format, scratch);
    for (int ref = 0; ref < MAX_REFS; ref++) {
        me_ref_lay_out(&self->search.refs[ref], format, scratch);
        self->hints[ref] = arena_take(scratch, b8_count(format), sizeof(struct mv));
    }
    self->target = arena_take(scratch, PLANES * plane_samples(format), sizeof(fine_sample));
    self->mb_weights = arena_take(scratch, mb_count(format), sizeof(float));
    self->shown = arena_take(scratch, plane_samples(format), sizeof(uint16_t));
    self->search.stream = &self->searched.stream;
    self->search.state = &self->searched.stream.state;
    self->search.target = self->target;
    self->search.tokens.items = arena_take(
        scratch, max_units * (MAX_KEPT_MB_TOKENS + HEADER_TOKENS) + MAX_MB_TOKENS, sizeof(token));
    self->pass.dither_lut = &self->decoder.dither_lut;
    self->pass.may_draw = arena_take(scratch, mb_count(format) * RECTS_PER_MB, sizeof(bool));
    self->pass.units = arena_take(scratch, max_units, sizeof(struct unit));
    self->packer = (struct packer){
        .board = self->board,
        .pass = &self->pass,
        .tokens = &self->search.tokens,
        .tools = self->tools,
        .capacity = (size_t)mb_count(format) * MAX_KEPT_MB_TOKENS,
        .frame_payload = arena_take(scratch, mb_count(format), MAX_KEPT_MB_TOKENS),
    };
    self->packer.packets = arena_take(scratch, max_units, sizeof(struct motion_packet));
}

static bool is_buffered(const struct encode_job *job)
{
    return job->budget.buffer > 0;
}

static int motion_tries(const struct encode_job *job)
{
    double load =
        HOST_TIME_PER_PIXEL * (double)picture_pixels(job->source) / (double)job->budget.period +
        HOST_TIME_PER_BYTE / job->byte_time;
    double tries = 1 + (HOST_SHARE / load - 1) / HOST_TIME_PER_TRY;
    return (int)fmin(fmax(tries, 1), MAX_MOTION_TRIES);
}

/* With a clock the bus has no buffer: each pass must leave it within a period. With none, rate
 * control sees to the bus. */
static int max_rects(const struct motion_encoder *self, const struct encode_job *job)
{
    struct usage rect = usage_of_bus(self->board, RECT_BYTES + self->board->address_bytes);
    double count = (double)job->budget.period / fmax(rect.of[RESOURCE_BUS], 1);
    return is_buffered(job) ? (int)fmin(fmax(count, 1), INT_MAX) : INT_MAX;
}

static void set_prices(struct motion_encoder *self, const struct encode_job *job)
{
    const struct board_info *board = self->board;
    struct usage byte = usage_of_byte(board, job);
    usage_add(&byte, usage_of_work(board, WORK_MOTION_BYTE, 0), 1);
    double bit = usage_price(byte, &self->prices) / CHAR_BIT;
    for (enum work work = WORK_MOTION; work < WORK_KINDS; work++) {
        self->search.work_bits[work - WORK_MOTION] =
            (float)(usage_price(usage_of_work(board, work, 0), &self->prices) / bit);
    }
    struct usage rect = usage_of_work(board, WORK_MOTION_RECT, RECT_BYTES);
    self->pass.rect_bits = (float)(usage_price(rect, &self->prices) / bit);
}

static void adapt_prices(struct motion_encoder *self, const struct encode_job *job)
{
    struct usage usage = self->packer.usage;
    usage.of[RESOURCE_CPU] *= is_buffered(job) ? CPU_HEADROOM : 1;
    usage_add(&self->unpriced, usage, 1);
    bool can_wait = is_buffered(job) && job->budget.min < job->budget.period / 2 &&
                    self->format.stores > MIN_STORES; /* not while the link idles */
    if (!can_wait || ++self->unpriced_passes == PRICING_PASSES) {
        prices_adapt(&self->prices, self->unpriced);
        self->unpriced = (struct usage){0};
        self->unpriced_passes = 0;
    }
}

/* The board's timeline as the pass's next frame will find it. */
static struct timeline next_timeline(const struct motion_encoder *self)
{
    struct timeline timeline = self->decoder.stream.timeline;
    timeline_advance(&timeline, self->pass.unit_count == 0 ? self->pass.advance : 0);
    return timeline;
}

/* Gives the search the frame's target, references and hints. */
static void prepare_frame(struct motion_encoder *self, const struct planned_frame *frame,
                          float base_qp)
{
    const struct encode_job *job = self->pass.job;
    const struct motion_stream *stream = &self->decoder.stream;
    target_from_picture(job_picture(job, frame->time), job->is_dithered, self->target);
    temporal_filter(&self->lookahead, frame, qp_to_mse(base_qp), self->target);
    self->frame_weight = mbtree_mb_weights(frame, &self->format, self->mb_weights);
    struct timeline timeline = next_timeline(self);
    struct frame_place place = timeline_place(&timeline, frame->time, stream_max_refs(stream));
    for (int ref = 0; ref < place.ref_count; ref++) {
        me_ref_load(&self->search.refs[ref], stream_frame(stream, place.refs[ref]));
        for (int b8 = 0; b8 < b8_count(&self->format); b8++) {
            self->hints[ref][b8] = frame->costs->motions[b8].mvs[ref];
        }
        self->search.hints[ref] = frame->costs->distances[ref] != 0 ? self->hints[ref] : NULL;
    }
}

/* Takes back whatever the pass has from that unit on. */
static void begin_try(struct motion_encoder *self, int first_unit)
{
    struct pass *pass = &self->pass;
    pass->unit_count = first_unit;
    tokens_rewind(&self->search.tokens,
                  first_unit == 0 ? (struct checkpoint){0} : pass->units[first_unit - 1].end);
    motion_decoder_copy(&self->searched, &self->decoder);
}

/* False if a macroblock is too long for a packet. */
static bool end_try(struct motion_encoder *self, int first_unit)
{
    motion_decoder_copy(&self->tried, &self->decoder);
    memcpy(self->shown, self->pass.job->shown, board_frame_bytes(self->board));
    decode_last_frame(&self->packer, first_unit, &self->tried, self->shown);
    return pack_pass(&self->packer);
}

static void try_frame(struct motion_encoder *self, int first_unit, int time, float float_qp)
{
    struct frame_plan plan = {time, self->mb_weights, float_qp,
                              (float)(self->board->longest_payload * CHAR_BIT)};
    do {
        plan.max_mb_bits *= ESTIMATE_MARGIN;
        begin_try(self, first_unit);
        frame_decide(&self->search, &self->pass, &plan);
    } while (!end_try(self, first_unit));
}

static void keep_try(struct motion_encoder *self)
{
    /* The search has reconstructed the frame for itself, and must have got the same. */
    assert(memcmp(self->searched.stream.frames, self->tried.stream.frames,
                  motion_stream_ram(&self->format)) == 0);
    motion_decoder_copy(&self->decoder, &self->tried);
}

static void note_errors(struct motion_encoder *self, int time)
{
    const struct motion_format *format = &self->format;
    float *errors = lookahead_at(&self->lookahead, time)->coded_errors;
    for (int b8 = 0; b8 < b8_count(format); b8++) {
        struct block block = block_of_b8(format, b8);
        struct b8_samples target;
        struct b8_samples coded;
        target_b8(format, self->target, block, &target);
        b8_load(self->search.frame + sample_offset(format, block), format->width, &coded);
        errors[b8] = b8_mse(&target, &coded);
    }
}

static void show_stored(struct motion_encoder *self, float float_qp)
{
    int first_unit = self->pass.unit_count;
    begin_try(self, first_unit);
    frame_show_stored(&self->search, &self->pass, float_qp);
    end_try(self, first_unit);
    keep_try(self);
}

static int max_group(const struct motion_encoder *self, const struct frame_budget *budget)
{
    int stores = self->format.stores;
    if (!(self->tools & TOOL_B_FRAMES) || stores == MIN_STORES) {
        return 1;
    }
    int group = clamp_int(MAX_GROUP_OF_THREE << (stores - MIN_STORES - 1), 1, MAX_GROUP);
    while (group > 1 && GROUP_BURST * (double)(group * budget->period) > (double)budget->buffer) {
        group /= 2;
    }
    return group;
}

static void code_with_buffer(struct motion_encoder *self, const struct encode_job *job)
{
    struct buffer_plan *plan = &self->buffer_plan;
    struct schedule *schedule = &self->schedule;
    struct timeline timeline = next_timeline(self);
    bool is_cpu_short = self->follows_exact || self->prices.of[RESOURCE_CPU] > SHORT_CPU_PRICE;
    struct group_limits limits = {max_group(self, &job->budget), is_cpu_short};
    self->follows_exact = false;
    schedule_make(schedule, &self->lookahead, &timeline, limits, false);
    mbtree_weigh(schedule, &self->format, plan->base_qp);
    buffer_plan_begin_pass(plan, schedule, self->board, job, self->pass.advance);
    bool is_shown = false;
    for (int i = 0; i < schedule->count && schedule->frames[i].pass == 0; i++) {
        const struct planned_frame *frame = &schedule->frames[i];
        int first_unit = self->pass.unit_count;
        buffer_plan_frame(plan);
        prepare_frame(self, frame, plan->base_qp);
        do {
            try_frame(self, first_unit, frame->time, mbtree_qp(plan->base_qp, self->frame_weight));
        } while (!buffer_plan_accepts(plan, self->packer.usage));
        keep_try(self);
        note_errors(self, frame->time);
        is_shown = frame->time == 0;
    }
    if (!is_shown) {
        show_stored(self, plan->base_qp);
    }
    buffer_plan_end_pass(plan, self->packer.usage);
}

static void code_with_low_delay(struct motion_encoder *self, const struct encode_job *job)
{
    struct rate_control *rc = &self->rc;
    struct timeline timeline = next_timeline(self);
    schedule_make(&self->schedule, &self->lookahead, &timeline,
                  (struct group_limits){.max_size = 1}, true);
    mbtree_weigh(&self->schedule, &self->format, mbtree_qp(rc->float_qp, -self->frame_weight));
    prepare_frame(self, self->schedule.frames, rc->float_qp);
    rc_plan_frame(rc, &self->schedule, &self->search, &job->budget);
    do {
        try_frame(self, 0, 0, rc->float_qp);
    } while (!rc_accepts(rc, usage_duration(self->packer.usage), (double)self->packer.span));
    keep_try(self);
}

const struct motion_decoder *motion_encoder_decoder(const struct encoder *encoder)
{
    return &((const struct motion_encoder *)encoder)->decoder;
}

struct motion_decoder *motion_encoder_lend(struct encoder *encoder, const struct encode_job *job,
                                           int *advance)
{
    struct motion_encoder *self = (struct motion_encoder *)encoder;
    struct motion_stream *stream = &self->decoder.stream;
    if (job->is_fresh) {
        motion_decoder_start(&self->decoder, &self->format, stream->frames);
        stream->tools = self->tools;
    }
    int last_stored = 0;
    for (int store = 0; store < self->format.stores; store++) {
        last_stored = clamp_int(stream->timeline.times[store], last_stored, MAX_TIME);
    }
    *advance = lookahead_update(&self->lookahead, job, last_stored);
    return &self->decoder;
}

void motion_encoder_note_slack(struct encoder *encoder, nanos slack)
{
    struct motion_encoder *self = (struct motion_encoder *)encoder;
    self->buffer_plan.cpu_slack = (double)max_nanos(slack, 0);
    self->follows_exact = true;
}

static void send_pass(const struct motion_encoder *self, const struct encode_job *job)
{
    const uint8_t *dirty = self->decoder.stream.state.dirty;
    for (int i = 0; job->regions != NULL && i < mb_count(&self->format) * RECTS_PER_MB; i++) {
        job->regions[i] = dirty[i] ? REGION_REDRAWN : job->regions[i];
    }
    memcpy(job->shown, self->shown, board_frame_bytes(self->board));
    for (int i = 0; i < self->packer.count; i++) {
        const struct motion_packet *packet = &self->packer.packets[i];
        uint8_t head = MESSAGE_MOTION | (i == self->packer.count - 1 ? HEAD_FRAME_END : 0);
        job->sink(job->sink_context, head, packet->payload, packet->size, packet->board_time);
    }
}

static void encode(struct encoder *encoder, const struct encode_job *job)
{
    struct motion_encoder *self = (struct motion_encoder *)encoder;
    const struct motion_decoder *decoder = motion_encoder_lend(encoder, job, &self->pass.advance);
    self->pass.job = job;
    self->pass.unit_count = 0;
    self->packer.has_stream_header = self->announces_options && !decoder->has_begun;
    self->packer.count_bits = unit_count_bits(&decoder->stream);
    self->search.motion_tries = motion_tries(job);
    set_prices(self, job);
    pass_limit_rects(&self->pass, &self->format, max_rects(self, job));
    if (is_buffered(job)) {
        code_with_buffer(self, job);
    } else {
        code_with_low_delay(self, job);
    }
    adapt_prices(self, job);
    send_pass(self, job);
}

static void lay_out_again(struct motion_encoder *self)
{
    lay_out(self, &(struct arena){.base = (uint8_t *)self}, &(struct arena){.base = self->scratch});
}

void motion_encoder_copy(struct encoder *to, const struct encoder *from)
{
    struct motion_encoder *self = (struct motion_encoder *)to;
    uint8_t *scratch = self->scratch;
    memcpy(to, from, self->size);
    self->scratch = scratch;
    lay_out_again(self);
}

static void destroy(struct encoder *encoder)
{
    free(((struct motion_encoder *)encoder)->scratch);
    free(encoder);
}

struct encoder *motion_encoder_create(const struct board_info *board)
{
    static const struct encoder_ops ops = {encode, destroy, NULL};

    struct motion_encoder empty = {
        .encoder = {.ops = &ops, .name = "motion", .uses_lookahead = true},
        .board = board,
        .format = motion_format_of(board),
        .announces_options = board->motion_stores != 0,
        .tools = board->motion_stores != 0 ? board->motion_tools & KNOWN_TOOLS : 0,
        .prices = WIRE_PRICES,
    };
    struct arena arena = {0};
    struct arena scratch = {0};
    lay_out(&empty, &arena, &scratch);
    empty.size = arena.used;
    empty.scratch = calloc(1, scratch.used);
    struct motion_encoder *self = calloc(1, arena.used);
    if (self == NULL || empty.scratch == NULL) {
        free(empty.scratch);
        free(self);
        return NULL;
    }
    *self = empty;
    lay_out_again(self);
    rc_start(&self->rc);
    buffer_plan_start(&self->buffer_plan);
    return &self->encoder;
}
