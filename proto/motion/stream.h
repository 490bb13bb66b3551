/* All that lasts from frame to frame of a stream, and the block of RAM that holds what depends on
 * the format. Encoder and decoder each keep one, and change it through the same functions. */
#ifndef PROTO_MOTION_STREAM_H
#define PROTO_MOTION_STREAM_H

#include "proto/motion/contexts.h"
#include "proto/motion/exact_state.h"
#include "proto/motion/timeline.h"

/* How fast a b4 of a stored frame moves: its vector into the frame before, with VELOCITY_BITS. */
struct velocity {
    int16_t x;
    int16_t y;
};

enum {
    VELOCITY_BITS = 4
};

/* What a layer has of its own, kept while frames of other layers are decoded. */
struct layer {
    _Alignas(uint32_t) struct probs probs[LAYER_CONTEXTS];
    uint8_t qp;
};

struct motion_stream {
    unsigned tools; /* that are on */
    struct timeline timeline;
    struct frame_place place; /* of the frame that was begun last */
    uint8_t *frames;          /* by store; this is the start of the RAM */
    uint8_t *layer_qp_offsets;
    struct velocity *velocities; /* these two only with more than MIN_STORES */
    struct layer *layers;
    struct exact_state *exact; /* only if the format has exact frames */
    struct motion_state state;
};

/* The bytes of RAM for so many macroblocks and stores, without exact frames. */
#define MOTION_STREAM_RAM(mbs, stores)                                                             \
    ((size_t)(mbs) * ((size_t)(stores)*PLANES * MB_PIXELS + RECTS_PER_MB + LAYERS +                \
                      B4_PER_MB_SIDE * B4_PER_MB_SIDE * sizeof(struct b4)) +                       \
     ((stores) > MIN_STORES ? (size_t)(mbs) * (size_t)(stores)*B4_PER_MB_SIDE * B4_PER_MB_SIDE *   \
                                      sizeof(struct velocity) +                                    \
                                  LAYERS * sizeof(struct layer)                                    \
                            : 0))

static inline size_t motion_stream_ram(const struct motion_format *format)
{
    return MOTION_STREAM_RAM(mb_count(format), format->stores) +
           (format->has_exact_frames ? sizeof(struct exact_state) : 0);
}

/* Sets the stream's pointers into `ram`, which is aligned to four bytes, and changes nothing else.
 * So a copy of a stream and its RAM works once it has been laid out again. */
void motion_stream_lay_out(struct motion_stream *stream, const struct motion_format *format,
                           void *ram);

/* Forgets everything. No tool is on, and the first frame's reference is black. */
void motion_stream_start(struct motion_stream *stream);

static inline uint8_t *stream_frame(const struct motion_stream *stream, int store)
{
    return stream->frames + store * PLANES * plane_samples(&stream->state.format);
}

static inline int stream_max_refs(const struct motion_stream *stream)
{
    return stream->tools & TOOL_B_FRAMES ? MAX_REFS : 1;
}

/* Sets `place`, takes up that layer's contexts and QPs, and makes the co-located motion fit. */
void motion_stream_begin_frame(struct motion_stream *stream, int time);

/* The frame is whole in the store `place.target`. */
void motion_stream_end_frame(struct motion_stream *stream);

#endif
