/* Packets, passes and frames. */
#include "proto/motion/decoder.h"

#include "proto/motion/exact_decoder.h"

static const struct motion_format *format_of(const struct motion_decoder *decoder)
{
    return &decoder->stream.state.format;
}

static void draw_dirty_rects(struct motion_decoder *decoder, const uint8_t *frame, int first_row,
                             int end_row, const struct motion_sink *sink)
{
    struct motion_state *state = &decoder->stream.state;
    int columns = mb_columns(&state->format);
    for (int row = first_row; row < end_row; row++) {
        bool joins = false;
        for (int column = 0; column < columns; column++) {
            bool is_dirty = read_bit(decoder, context_dirty(state, column, row));
            state->dirty[row * columns + column] = is_dirty;
            if (is_dirty) {
                uint16_t pixels[RECT_PIXELS];
                render_rect(&decoder->dither_lut, &state->format, frame, column, row,
                            decoder->dithers, pixels);
                count_work(decoder, WORK_MOTION_RECT, 1);
                sink->draw(sink->context, column * RECT_WIDTH, row * RECT_HEIGHT, joins, pixels);
            }
            joins = is_dirty;
        }
    }
}

static void read_pass_header(struct motion_decoder *decoder)
{
    int advance = 1;
    decoder->dithers = read_bit(decoder, CONTEXT_DITHER);
    if (decoder->stream.tools & TOOL_B_FRAMES) {
        advance += read_delta(&decoder->range, prob_of(decoder, CONTEXT_ADVANCE));
    }
    timeline_advance(&decoder->stream.timeline, clamp_int(advance, 0, MAX_ADVANCE));
}

static void begin_frame(struct motion_decoder *decoder)
{
    struct motion_stream *stream = &decoder->stream;
    int time = 0;
    if (stream->tools & TOOL_B_FRAMES) {
        time = read_bit(decoder, CONTEXT_EXPECTED_TIME)
                   ? timeline_expected(&stream->timeline)
                   : range_decode_bypass(&decoder->range, TIME_BITS);
    }
    motion_stream_begin_frame(stream, time);
    int change = read_delta(&decoder->range, prob_of(decoder, CONTEXT_QP_DELTA));
    stream->state.qp = (uint8_t)clamp_int(stream->state.qp + change, 0, MAX_QP);
}

/* False if the frame was a stored one, which has then been shown. */
static bool read_frame_header(struct motion_decoder *decoder, const struct motion_sink *sink)
{
    struct motion_stream *stream = &decoder->stream;
    bool follows_another = decoder->is_in_pass;
    if (!follows_another) {
        read_pass_header(decoder);
    }
    int stored = timeline_find(&stream->timeline, 0);
    decoder->is_in_pass =
        stored == NO_STORE || !read_bit(decoder, CONTEXT_STORED + follows_another);
    if (decoder->is_in_pass) {
        begin_frame(decoder);
    } else {
        draw_dirty_rects(decoder, stream_frame(stream, stored), 0,
                         format_of(decoder)->height / RECT_HEIGHT, sink);
    }
    return decoder->is_in_pass;
}

static void decode_unit(struct motion_decoder *decoder, const struct motion_sink *sink)
{
    if (decoder->next_mb == 0 && !read_frame_header(decoder, sink)) {
        return;
    }
    struct motion_stream *stream = &decoder->stream;
    const struct motion_format *format = format_of(decoder);
    bool is_shown = stream->place.time == 0;
    decoder->refs[0] = stream_frame(stream, stream->place.refs[0]);
    decoder->refs[1] = stream_frame(stream, stream->place.refs[1]);
    decoder->cur = stream_frame(stream, stream->place.target);
    struct block mb = block_of_mb(format, decoder->next_mb);
    decode_macroblock(decoder, mb);

    if (mb.x == format->width - MB_SIZE) {
        int mb_row = mb.y >> MB_LOG2;
        count_work(decoder, WORK_MOTION_DEBLOCK, deblock_row(&stream->state, decoder->cur, mb_row));
        if (is_shown) {
            draw_dirty_rects(decoder, decoder->cur, first_rect_row(mb_row),
                             end_rect_row(format, mb_row), sink);
        }
    }
    if (++decoder->next_mb == mb_count(format)) {
        decoder->next_mb = 0;
        decoder->is_in_pass = !is_shown;
        motion_stream_end_frame(stream);
    }
}

void motion_decoder_start(struct motion_decoder *decoder, const struct motion_format *format,
                          void *ram)
{
    const struct motion_format kept = *format; /* it may be the decoder's own */
    __builtin_memset(decoder, 0, sizeof *decoder);
    motion_stream_lay_out(&decoder->stream, &kept, ram);
    motion_stream_start(&decoder->stream);
    dither_lut_fill(&decoder->dither_lut);
}

void motion_decoder_copy(struct motion_decoder *to, const struct motion_decoder *from)
{
    void *ram = to->stream.frames;
    *to = *from;
    __builtin_memcpy(ram, from->stream.frames, motion_stream_ram(format_of(from)));
    motion_stream_lay_out(&to->stream, format_of(from), ram);
}

/* Returns the size of the stream header that the payload begins with, or -1 for a bad one. */
static int read_stream_header(struct motion_decoder *decoder, const uint8_t *payload, size_t size)
{
    if (decoder->has_begun || size == 0 || payload[0] != STREAM_HEADER_MARK) {
        return 0;
    }
    if (size < STREAM_HEADER_SIZE || (payload[1] & ~tools_of(format_of(decoder))) != 0) {
        return -1;
    }
    decoder->stream.tools = payload[1];
    return STREAM_HEADER_SIZE;
}

bool motion_decode(struct motion_decoder *decoder, const uint8_t *payload, size_t size,
                   const struct motion_sink *sink)
{
    int header_size = read_stream_header(decoder, payload, size);
    if (header_size < 0) {
        return false;
    }
    struct range_decoder *range = &decoder->range;
    range_decoder_start(range, payload + header_size, size - (size_t)header_size);
    bool has_hidden_frames = decoder->stream.tools & TOOL_B_FRAMES;
    int max_units =
        mb_count(format_of(decoder)) * (has_hidden_frames ? MAX_STORES : 1) - decoder->next_mb;
    struct probs partial_pass = PROB_PARTIAL_PASS;
    bool is_partial = range_decode(range, &partial_pass);
    int units =
        is_partial ? 1 + range_decode_bypass(range, unit_count_bits(&decoder->stream)) : max_units;
    bool has_exact_frames = decoder->stream.tools & TOOL_EXACT;
    if (has_exact_frames && is_partial && units - 1 == EXACT_PACKET_MARK) {
        return decode_exact_packet(decoder, sink);
    }
    count_work(decoder, WORK_MOTION_BYTE, (int)size);
    if (units > max_units || (has_exact_frames && decoder->stream.exact->next_rect != 0)) {
        return false;
    }
    decoder->has_begun = true;
    do {
        decode_unit(decoder, sink);
        if (sink->yield != NULL) {
            sink->yield(sink->context);
        }
    } while (--units > 0 && decoder->is_in_pass);
    return true;
}
