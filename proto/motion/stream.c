#include "proto/motion/stream.h"
#include "proto/precondition.h"

enum {
    RECIPROCAL_BITS = 12,
    FRAME_SHIFT = 5,
};

static int b4_count(const struct motion_format *format)
{
    return plane_samples(format) >> 2 * B4_LOG2;
}

static bool has_layers(const struct motion_format *format)
{
    return format->stores > MIN_STORES;
}

static void *take(uint8_t **ram, int count, size_t size)
{
    void *taken = *ram;
    *ram += (size_t)count * size;
    return taken;
}

void motion_stream_lay_out(struct motion_stream *stream, const struct motion_format *format,
                           void *ram)
{
    PRECONDITION(motion_size_is_valid(format->width, format->height));
    struct motion_state *state = &stream->state;
    int layered_stores = has_layers(format) ? format->stores : 0;
    uint8_t *next = ram;
    state->format = *format;
    state->b4_columns = format->width >> B4_LOG2;
    stream->frames = take(&next, format->stores * plane_samples(format), PLANES);
    state->b4s = take(&next, b4_count(format), sizeof(struct b4));
    stream->velocities = take(&next, layered_stores * b4_count(format), sizeof(struct velocity));
    stream->layers = take(&next, has_layers(format) ? LAYERS : 0, sizeof(struct layer));
    stream->exact = take(&next, format->has_exact_frames, sizeof(struct exact_state));
    stream->layer_qp_offsets = take(&next, mb_count(format), LAYERS);
    state->dirty = take(&next, mb_count(format), RECTS_PER_MB);
    state->qp_offsets = stream->layer_qp_offsets + stream->place.layer * mb_count(format);
    PRECONDITION(next == (uint8_t *)ram + motion_stream_ram(format));
}

static void save_layer(const struct motion_state *state, struct layer *layer)
{
    __builtin_memcpy(layer->probs, state->probs, sizeof layer->probs);
    layer->qp = state->qp;
}

void motion_stream_start(struct motion_stream *stream)
{
    struct motion_state *state = &stream->state;
    const struct motion_format *format = &state->format;
    size_t samples = (size_t)plane_samples(format);
    size_t all_frames = (size_t)format->stores * PLANES * samples;
    __builtin_memset(stream->frames, 0, samples);
    __builtin_memset(stream->frames + samples, MID_SAMPLE, (PLANES - 1) * samples);
    __builtin_memset(stream->frames + all_frames, 0, motion_stream_ram(format) - all_frames);
    stream->tools = 0;
    stream->place = (struct frame_place){0};
    timeline_start(&stream->timeline, format->stores);
    for (int context = 0; context < CONTEXTS; context++) {
        state->probs[context] = PROB_INITIAL;
    }
    if (format->has_exact_frames) {
        exact_state_start(stream->exact);
    }
    state->qp = INITIAL_QP;
    state->qp_offsets = stream->layer_qp_offsets;
    for (int layer = 0; layer < LAYERS && has_layers(format); layer++) {
        save_layer(state, &stream->layers[layer]);
    }
}

static struct velocity *velocities_of(const struct motion_stream *stream, int store)
{
    return stream->velocities + store * b4_count(&stream->state.format);
}

static bool keeps_velocities(const struct motion_stream *stream)
{
    return stream->tools & TOOL_B_FRAMES && has_layers(&stream->state.format);
}

static struct mv mv_over(struct velocity velocity, int distance)
{
    enum {
        HALF = 1 << (VELOCITY_BITS - 1)
    };
    return clamped_mv((velocity.x * distance + HALF) >> VELOCITY_BITS,
                      (velocity.y * distance + HALF) >> VELOCITY_BITS);
}

static void load_motion(struct motion_stream *stream)
{
    const struct frame_place *place = &stream->place;
    const struct velocity *velocity = velocities_of(stream, place->parent);
    unsigned refs = (unsigned)stream->state.default_refs << MI_REFS_SHIFT;
    struct b4 *b4 = stream->state.b4s;
    for (const struct b4 *end = b4 + b4_count(&stream->state.format); b4 != end; b4++, velocity++) {
        b4->mvs[0] = mv_over(*velocity, place->distances[0]);
        b4->mvs[1] = mv_over(*velocity, place->distances[1]);
        b4->mode_info[0] = (uint8_t)((b4->mode_info[0] & MI_DEPTH) | refs);
    }
}

/* Between two references the speed is measured from one to the other. */
static void save_motion(struct motion_stream *stream)
{
    enum {
        SHIFT = RECIPROCAL_BITS - VELOCITY_BITS,
        HALF = 1 << (SHIFT - 1),
    };
    const struct frame_place *place = &stream->place;
    int is_between = place->layer > 0;
    int span = place->distances[0] - is_between * place->distances[1];
    int reciprocal = span == 0 ? 0 : (1 << RECIPROCAL_BITS) / span;
    struct velocity *velocity = velocities_of(stream, place->target);
    const struct b4 *b4 = stream->state.b4s;
    for (const struct b4 *end = b4 + b4_count(&stream->state.format); b4 != end; b4++, velocity++) {
        int x = b4->mvs[0].x - is_between * b4->mvs[1].x;
        int y = b4->mvs[0].y - is_between * b4->mvs[1].y;
        velocity->x = (int16_t)((x * reciprocal + HALF) >> SHIFT);
        velocity->y = (int16_t)((y * reciprocal + HALF) >> SHIFT);
    }
}

/* Statistics change from frame to frame, so each starts with contexts that adapt quickly again. */
static void quicken_contexts(struct motion_state *state)
{
    for (struct probs *probs = state->probs; probs != state->probs + CONTEXTS; probs++) {
        if (probs->shift >= FRAME_SHIFT) {
            probs->shift = FRAME_SHIFT;
            probs->until_slower = 1 << FRAME_SHIFT;
        }
    }
}

void motion_stream_begin_frame(struct motion_stream *stream, int time)
{
    struct motion_state *state = &stream->state;
    int old_layer = stream->place.layer;
    stream->place = timeline_place(&stream->timeline, time, stream_max_refs(stream));
    int layer = stream->place.layer;
    if (layer != old_layer) {
        save_layer(state, &stream->layers[old_layer]);
        __builtin_memcpy(state->probs, stream->layers[layer].probs, sizeof stream->layers->probs);
        state->qp = stream->layers[layer].qp;
        state->qp_offsets = stream->layer_qp_offsets + layer * mb_count(&state->format);
    }
    state->default_refs = layer > 0 ? REF_BOTH : REF_FIRST;
    if (stream->tools & TOOL_B_FRAMES) {
        quicken_contexts(state);
    }
    if (keeps_velocities(stream)) {
        load_motion(stream);
    }
}

void motion_stream_end_frame(struct motion_stream *stream)
{
    if (keeps_velocities(stream)) {
        save_motion(stream);
    }
    timeline_add(&stream->timeline, &stream->place);
}
