/* The shapes and numbers of the `motion` bitstream. docs/motion.md specifies it. All of
 * proto/motion is integer arithmetic for an `int` of 32 bits, with no heap. */
#ifndef PROTO_MOTION_FORMAT_H
#define PROTO_MOTION_FORMAT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "proto/inline.h"

enum {
    /* The only size on a board that announces no options. */
    MOTION_WIDTH = 96,
    MOTION_HEIGHT = 64,

    /* A frame is coded in 16x16 macroblocks (MB). A quadtree splits each into blocks, down to 4x4.
     * A b4 is a 4x4 unit of the frame. */
    B4_LOG2 = 2,
    MB_LOG2 = 4,
    B4_SIZE = 1 << B4_LOG2,
    MB_SIZE = 1 << MB_LOG2,
    MB_PIXELS = MB_SIZE * MB_SIZE,
    BLOCK_SIZES = MB_LOG2 - B4_LOG2 + 1,
    B4_PER_MB_SIDE = MB_SIZE / B4_SIZE,
    MAX_MB_COUNT = 511,

    /* It goes to the panel in dirty rectangles, each half a macroblock. */
    RECT_WIDTH = MB_SIZE,
    RECT_HEIGHT = MB_SIZE / 2,
    RECT_PIXELS = RECT_WIDTH * RECT_HEIGHT,
    RECT_BYTES = 2 * RECT_PIXELS,
    RECTS_PER_MB = MB_PIXELS / RECT_PIXELS,

    /* A store holds one decoded frame. */
    MIN_STORES = 2,
    MAX_STORES = 8,

    /* A stream that has options begins with this byte, and then one of `motion_tool`s. */
    STREAM_HEADER_MARK = 0xFF,
    STREAM_HEADER_SIZE = 2,

    MAX_QP = 59,
    INITIAL_QP = 30,
    QP_PER_OCTAVE = 6,
    QP_PER_OFFSET = 2,
    MAX_QP_OFFSET = 7,

    MV_FRACTION_BITS = 3,
    MV_PHASES = 1 << MV_FRACTION_BITS,
    MV_CANDIDATES = 4,
    MAX_LEVEL = 4095,
};

enum motion_tool {
    TOOL_B_FRAMES = 0x01, /* frames out of display order, and prediction from two at once */
    TOOL_EXACT = 0x02,    /* frames that are coded without loss */
    TOOL_TRELLIS = 0x04,  /* trellis-coded quantisation */
    TOOL_TRANSFORM_SKIP = 0x08,
    KNOWN_TOOLS = TOOL_TRELLIS | TOOL_TRANSFORM_SKIP | TOOL_B_FRAMES | TOOL_EXACT,
};

/* What a board offers. */
struct motion_format {
    int width;
    int height;
    int stores;
    bool has_exact_frames; /* they need a little more RAM */
};

static inline bool motion_size_is_valid(int width, int height)
{
    return width > 0 && height > 0 && (width | height) % MB_SIZE == 0 &&
           (width / MB_SIZE) * (height / MB_SIZE) <= MAX_MB_COUNT;
}

/* A frame is its planes, one after the other, each with rows `width` apart. */
static inline int plane_samples(const struct motion_format *format)
{
    return format->width * format->height;
}

static inline int mb_columns(const struct motion_format *format)
{
    return format->width >> MB_LOG2;
}

static inline int mb_count(const struct motion_format *format)
{
    return plane_samples(format) >> 2 * MB_LOG2;
}

static inline int rect_count(const struct motion_format *format)
{
    return mb_count(format) * RECTS_PER_MB;
}

static inline unsigned tools_of(const struct motion_format *format)
{
    return format->has_exact_frames ? KNOWN_TOOLS : KNOWN_TOOLS & ~(unsigned)TOOL_EXACT;
}

/* Y = (R + G + B) / 3, U = (R - B) / 2 and V = (R - 2G + B) / 4, the last two about 128. These axes
 * are at right angles, so an error in one is the same error in RGB, apart from its scale. Chroma is
 * not subsampled: at 96x64, halving it costs more than any bit rate wins back. */
enum plane {
    PLANE_Y,
    PLANE_U,
    PLANE_V,
    PLANES
};

enum {
    MID_SAMPLE = 128
};

/* The prediction modes. A block's residual is added to its prediction. */
enum mode {
    PRED_INTER,       /* motion-compensated from the reference frame */
    PRED_INTER_INTRA, /* the mean of PRED_INTER and PRED_PLANAR */
    PRED_PLANAR,      /* intra, like the angular modes after it */
    PRED_FIRST_ANGULAR,
    PRED_ANGLES = 8,
    PRED_MODES = PRED_FIRST_ANGULAR + PRED_ANGLES
};

struct mv {
    int8_t x;
    int8_t y;
};

static inline bool mv_equal(struct mv a, struct mv b)
{
    return a.x == b.x && a.y == b.y;
}

/* Which of a frame's references a block is predicted from. */
enum ref_choice {
    REF_FIRST,
    REF_SECOND,
    REF_BOTH, /* bi-prediction: the mean of the two */
    MAX_REFS = REF_BOTH
};

/* The vector into a reference that is not used is still kept, for other blocks to start from. */
struct motion {
    struct mv mvs[MAX_REFS];
    uint8_t refs;
};

static inline bool motion_uses(const struct motion *motion, int ref)
{
    return motion->refs == REF_BOTH || motion->refs == ref;
}

static inline bool motion_equal(const struct motion *a, const struct motion *b)
{
    return mv_equal(a->mvs[0], b->mvs[0]) && a->refs == b->refs && mv_equal(a->mvs[1], b->mvs[1]);
}

struct block {
    int x;
    int y;
    int log2_size; /* of its side */
};

static inline bool block_is_valid(const struct motion_format *format, struct block block)
{
    return block.log2_size >= B4_LOG2 && block.log2_size <= MB_LOG2 && block.x >= 0 &&
           block.x < format->width && block.y >= 0 && block.y < format->height &&
           (block.x | block.y) % (1 << block.log2_size) == 0;
}

/* `index` counts across, then down. */
static inline struct block block_quarter(struct block block, int index)
{
    int half = 1 << (block.log2_size - 1);
    return (struct block){block.x + (index & 1) * half, block.y + (index >> 1) * half,
                          block.log2_size - 1};
}

static inline struct block block_of_mb(const struct motion_format *format, int mb)
{
    int columns = mb_columns(format);
    return (struct block){mb % columns * MB_SIZE, mb / columns * MB_SIZE, MB_LOG2};
}

static inline int sample_offset(const struct motion_format *format, struct block block)
{
    return block.y * format->width + block.x;
}

static inline int clamp_int(int value, int min, int max)
{
    return value < min ? min : value > max ? max : value;
}

static inline int abs_int(int value)
{
    return value < 0 ? -value : value;
}

static inline struct mv clamped_mv(int x, int y)
{
    return (struct mv){(int8_t)clamp_int(x, INT8_MIN, INT8_MAX),
                       (int8_t)clamp_int(y, INT8_MIN, INT8_MAX)};
}

static inline uint8_t clamp_sample(int value)
{
    return (uint8_t)(USUALLY((unsigned)value <= UINT8_MAX) ? value : value < 0 ? 0 : UINT8_MAX);
}

#endif
