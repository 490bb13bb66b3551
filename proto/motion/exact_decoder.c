#include "proto/motion/exact_decoder.h"

static void decode_pixels(struct motion_decoder *decoder, struct exact_walk *walk, uint16_t *pixels)
{
    exact_walk_start(walk);
    for (int row = 0; row < RECT_HEIGHT; row++) {
        exact_row_begin(walk);
        count_work(decoder, WORK_EXACT_PIXEL,
                   walk->is_matched ? exact_decode_matches(decoder, walk) : RECT_WIDTH);
        for (int channel = 0; channel < EXACT_CHANNELS; channel++) {
            exact_decode_channel(decoder, walk, channel);
        }
        exact_row_end(walk);
        for (int column = 0; column < RECT_WIDTH; column++) {
            pixels[column * RECT_HEIGHT + row] = walk->cells[1 + column].colours[EXACT_OWN];
        }
    }
    count_work(decoder, walk->is_matched ? WORK_EXACT_MATCHED : WORK_EXACT_PREDICTED, 1);
}

static enum exact_mode read_rect_header(struct range_decoder *range, struct exact_state *state)
{
    struct probs *probs = state->header_probs;
    state->last_mode = (uint8_t)read_unary(range, probs + exact_mode_context(state),
                                           EXACT_MODES - 1, EXACT_MODES - 1);
    if (state->last_mode != EXACT_SKIPPED) {
        int x = state->mv.x + read_delta(range, probs + EXACT_CONTEXT_MV_X);
        int y = state->mv.y + read_delta(range, probs + EXACT_CONTEXT_MV_Y);
        state->mv = clamped_mv(x, y);
    }
    return state->last_mode;
}

/* Returns whether the rectangle was drawn. */
static bool decode_rect(struct motion_decoder *decoder, struct exact_walk *walk, bool joins,
                        const struct motion_sink *sink)
{
    enum exact_mode mode = read_rect_header(&decoder->range, walk->state);
    uint16_t pixels[RECT_PIXELS];
    if (mode == EXACT_SKIPPED || mode == EXACT_COPIED) {
        exact_copy(walk, mode == EXACT_COPIED ? walk->state->mv : (struct mv){0, 0});
        count_work(decoder, WORK_EXACT_COPY, 1);
        if (mode == EXACT_SKIPPED) {
            return false;
        }
        render_rect(walk->dither_lut, walk->format, walk->cur, walk->x / RECT_WIDTH,
                    walk->y / RECT_HEIGHT, walk->dithers, pixels);
        count_work(decoder, WORK_MOTION_RECT, 1);
    } else {
        walk->is_matched = mode == EXACT_MATCHED;
        decode_pixels(decoder, walk, pixels);
    }
    sink->draw(sink->context, walk->x, walk->y, joins && walk->x > 0, pixels);
    return true;
}

void exact_frame_begin(struct motion_decoder *decoder, bool dithers, int advance)
{
    decoder->dithers = dithers;
    timeline_advance(&decoder->stream.timeline, clamp_int(advance, 0, MAX_ADVANCE));
    motion_stream_begin_frame(&decoder->stream, 0);
}

void exact_walk_aim(struct exact_walk *walk, struct motion_decoder *decoder, int rect)
{
    struct motion_stream *stream = &decoder->stream;
    walk->dither_lut = &decoder->dither_lut;
    walk->format = &stream->state.format;
    walk->state = stream->exact;
    walk->ref = stream_frame(stream, stream->place.refs[0]);
    walk->cur = stream_frame(stream, stream->place.target);
    walk->x = rect % mb_columns(walk->format) * RECT_WIDTH;
    walk->y = rect / mb_columns(walk->format) * RECT_HEIGHT;
    walk->dithers = decoder->dithers;
}

static bool is_packet_over(struct range_decoder *range)
{
    struct probs over = {EXACT_P_MORE, PROB_LAST_SHIFT, 0};
    return range_decode(range, &over);
}

bool decode_exact_packet(struct motion_decoder *decoder, const struct motion_sink *sink)
{
    struct exact_state *state = decoder->stream.exact;
    if (decoder->is_in_pass) {
        return false;
    }
    decoder->has_begun = true;
    if (state->next_rect == 0) {
        bool dithers = range_decode_bypass(&decoder->range, 1);
        exact_frame_begin(decoder, dithers,
                          range_decode_bypass(&decoder->range, EXACT_ADVANCE_BITS));
    }
    bool joins = false;
    do {
        struct exact_walk walk;
        exact_walk_aim(&walk, decoder, state->next_rect);
        joins = decode_rect(decoder, &walk, joins, sink);
        if (++state->next_rect == rect_count(walk.format)) {
            state->next_rect = 0;
            motion_stream_end_frame(&decoder->stream);
        }
        if (sink->yield != NULL) {
            sink->yield(sink->context);
        }
    } while (state->next_rect != 0 && !is_packet_over(&decoder->range));
    return true;
}
