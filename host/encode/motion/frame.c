#include "host/encode/motion/frame.h"

#include <math.h>

#include "host/encode/motion/macroblock.h"

#define LAMBDA_PER_STEP 0.13F /* squared error for a bit, over the squared step */
#define ERROR_PER_STEP  0.05F /* squared */

/* How far a QP offset may be from its ideal, to save the bits of changing it. */
#define OFFSET_HYSTERESIS 1.1F
#define MBTREE_STRENGTH   0.7F /* 1 would apply the macroblock tree's weights in full */
#define TRELLIS_QP_RISE   2.0F /* at the same step, it is finer than one quantiser is */

/* Even where its flag is cheaper set than clear, a rectangle must gain something to be drawn.
 * Otherwise the context would learn to favour redrawing, and a coarser QP would not relieve the
 * bus. */
#define MIN_RECT_BITS 0.02F

/* An old rectangle is redrawn unless that would visibly undo what `tiles` has drawn there. */
#define MAX_REPAINT_LOSS (RECT_PIXELS * CHANNELS)

float qp_to_step(float float_qp)
{
    return (float)qp_step(0, PLANE_Y) / (1 << STEP_FRACTION_BITS) * exp2f(float_qp / QP_PER_OCTAVE);
}

float qp_to_mse(float float_qp)
{
    float step = qp_to_step(float_qp);
    return ERROR_PER_STEP * step * step;
}

static float qp_to_lambda(float float_qp)
{
    float step = qp_to_step(float_qp);
    return LAMBDA_PER_STEP * plane_weight(PLANE_Y) * step * step;
}

float mbtree_qp(float float_qp, float weight)
{
    return float_qp - MBTREE_STRENGTH * QP_PER_OCTAVE / 2.0F * weight;
}

static float float_qp_of(const struct frame_plan *plan, int mb)
{
    return mbtree_qp(plan->float_qp, plan->weights[mb]);
}

/* The QP that goes with the macroblock's lambda. */
static float ideal_qp(const struct search *search, const struct frame_plan *plan, int mb)
{
    return float_qp_of(plan, mb) + (search->stream->tools & TOOL_TRELLIS ? TRELLIS_QP_RISE : 0);
}

static void put_qp_offset(struct search *search, const struct frame_plan *plan, int mb)
{
    uint8_t *qp_offset = &search->state->qp_offsets[mb];
    float ideal = (search->state->qp - ideal_qp(search, plan, mb)) / QP_PER_OFFSET;
    int chosen = fabsf(ideal - *qp_offset) > OFFSET_HYSTERESIS
                     ? clamp_int((int)lroundf(ideal), 0, MAX_QP_OFFSET)
                     : *qp_offset;
    put_delta(&search->tokens, CONTEXT_QP_OFFSET_DELTA, chosen - *qp_offset);
    *qp_offset = (uint8_t)chosen;
    search->qp = mb_qp(search->state, mb);
}

/* How much nearer to the source the panel would be with this rectangle drawn. */
static int rect_gain(const struct search *search, const struct pass *pass, int column, int row)
{
    const struct motion_format *format = &search->state->format;
    const struct encode_job *job = pass->job;
    uint16_t pixels[RECT_PIXELS];
    render_rect(pass->dither_lut, format, search->frame, column, row, job->is_dithered, pixels);
    int gain = 0;
    for (int y = 0; y < RECT_HEIGHT; y++) {
        int at = (row * RECT_HEIGHT + y) * format->width + column * RECT_WIDTH;
        for (int x = 0; x < RECT_WIDTH; x++, at++) {
            const uint8_t *rgb = job->source->rgb + at * CHANNELS;
            gain +=
                pixel_error(rgb, job->shown[at]) - pixel_error(rgb, pixels[x * RECT_HEIGHT + y]);
        }
    }
    return gain;
}

/* As rect_gain(), with the exact picture. */
static int possible_gain(const struct encode_job *job, int rect)
{
    int width = job->source->width;
    int columns = width / RECT_WIDTH;
    int gain = 0;
    for (int y = 0; y < RECT_HEIGHT; y++) {
        int at = (rect / columns * RECT_HEIGHT + y) * width + rect % columns * RECT_WIDTH;
        for (int x = 0; x < RECT_WIDTH; x++, at++) {
            const uint8_t *rgb = job->source->rgb + at * CHANNELS;
            gain += pixel_error(rgb, job->shown[at]) - pixel_error(rgb, job->exact[at]);
        }
    }
    return gain;
}

void pass_limit_rects(struct pass *pass, const struct motion_format *format, int max_rects)
{
    int count = mb_count(format) * RECTS_PER_MB;
    int gains[MAX_MB_COUNT * RECTS_PER_MB];
    for (int rect = 0; rect < count; rect++) {
        gains[rect] = count > max_rects ? possible_gain(pass->job, rect) : 0;
    }
    for (int rect = 0; rect < count; rect++) {
        int rank = 0;
        for (int other = 0; other < count && count > max_rects; other++) {
            rank += gains[other] > gains[rect] || (gains[other] == gains[rect] && other < rect);
        }
        pass->may_draw[rect] = rank < max_rects;
    }
}

static bool is_old(const struct encode_job *job, int rect)
{
    _Static_assert((int)RECT_WIDTH == REGION_WIDTH && (int)RECT_HEIGHT == REGION_HEIGHT,
                   "a rectangle is a region");
    return job->regions != NULL && job->regions[rect] == REGION_OLD;
}

static void decide_dirty_rects(struct search *search, const struct pass *pass, int first_row,
                               int end_row)
{
    struct token_buffer *tokens = &search->tokens;
    int columns = mb_columns(&search->state->format);
    for (int rect = first_row * columns; rect < end_row * columns; rect++) {
        int context = context_dirty(search->state, rect % columns, rect / columns);
        float bits =
            pass->rect_bits + bit_cost(tokens, context, true) - bit_cost(tokens, context, false);
        int gain = rect_gain(search, pass, rect % columns, rect / columns);
        bool is_dirty = (float)gain > search->lambda * fmaxf(bits, MIN_RECT_BITS);
        is_dirty |= is_old(pass->job, rect) && gain >= -MAX_REPAINT_LOSS;
        is_dirty &= pass->may_draw[rect];
        put_bit(tokens, context, is_dirty);
        search->state->dirty[rect] = is_dirty;
    }
}

/* QP offsets only make a macroblock finer, so the frame's QP follows its coarsest macroblock. It
 * does so loosely, so that the previous frame's offsets can stay. */
static int frame_qp(const struct search *search, const struct frame_plan *plan)
{
    const struct motion_state *state = search->state;
    int count = mb_count(&state->format);
    float max_qp = 0;
    float unchanged = 0;
    for (int mb = 0; mb < count; mb++) {
        int qp_offset = QP_PER_OFFSET * state->qp_offsets[mb];
        max_qp = fmaxf(max_qp, ideal_qp(search, plan, mb));
        unchanged += (ideal_qp(search, plan, mb) + (float)qp_offset) / (float)count;
    }
    float qp = fminf(fmaxf(unchanged, max_qp - 1), max_qp + QP_PER_OFFSET + 1);
    return clamp_int((int)lroundf(qp), 0, MAX_QP);
}

/* What comes before both a new frame and the showing of a stored one. */
static void put_frame_kind(struct search *search, const struct pass *pass, bool is_stored)
{
    struct motion_stream *stream = search->stream;
    struct token_buffer *tokens = &search->tokens;
    bool follows_another = pass->unit_count > 0;
    tokens_price(tokens, search->state);
    if (!follows_another) {
        put_bit(tokens, CONTEXT_DITHER, pass->job->is_dithered);
        if (stream->tools & TOOL_B_FRAMES) {
            put_delta(tokens, CONTEXT_ADVANCE, pass->advance - 1);
        }
        timeline_advance(&stream->timeline, pass->advance);
    }
    if (timeline_find(&stream->timeline, 0) != NO_STORE) {
        put_bit(tokens, CONTEXT_STORED + follows_another, is_stored);
    }
}

static void begin_frame(struct search *search, const struct frame_plan *plan)
{
    struct motion_stream *stream = search->stream;
    struct token_buffer *tokens = &search->tokens;
    if (stream->tools & TOOL_B_FRAMES) {
        bool is_expected = plan->time == timeline_expected(&stream->timeline);
        put_bit(tokens, CONTEXT_EXPECTED_TIME, is_expected);
        put_bypass(tokens, is_expected ? 0 : TIME_BITS, plan->time);
    }
    motion_stream_begin_frame(stream, plan->time);
    tokens_price(tokens, search->state); /* the layer's contexts may be others */
    search->frame = stream_frame(stream, stream->place.target);
    int qp = frame_qp(search, plan);
    put_delta(tokens, CONTEXT_QP_DELTA, qp - search->state->qp);
    search->state->qp = (uint8_t)qp;
}

static void end_unit(struct search *search, struct pass *pass)
{
    tokens_adapt(&search->tokens, search->state);
    pass->units[pass->unit_count++] = (struct unit){.end = tokens_checkpoint(&search->tokens)};
}

void frame_decide(struct search *search, struct pass *pass, const struct frame_plan *plan)
{
    const struct motion_format *format = &search->state->format;
    put_frame_kind(search, pass, false);
    begin_frame(search, plan);
    for (int mb = 0; mb < mb_count(format); mb++) {
        put_qp_offset(search, plan, mb);
        search->lambda = qp_to_lambda(float_qp_of(plan, mb));
        decide_macroblock(search, block_of_mb(format, mb), plan->max_mb_bits);
        int mb_row = mb / mb_columns(format);
        if ((mb + 1) % mb_columns(format) == 0) {
            deblock_row(search->state, search->frame, mb_row);
            if (plan->time == 0) {
                decide_dirty_rects(search, pass, first_rect_row(mb_row),
                                   end_rect_row(format, mb_row));
            }
        }
        end_unit(search, pass);
    }
    motion_stream_end_frame(search->stream);
}

void frame_show_stored(struct search *search, struct pass *pass, float float_qp)
{
    put_frame_kind(search, pass, true);
    search->frame = stream_frame(search->stream, timeline_find(&search->stream->timeline, 0));
    search->lambda = qp_to_lambda(float_qp);
    decide_dirty_rects(search, pass, 0, search->state->format.height / RECT_HEIGHT);
    end_unit(search, pass);
}
