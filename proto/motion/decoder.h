/* Decodes `motion` packets. The firmware draws with it, and the host runs it too, to know what the
 * board holds and how hard it will have to work. */
#ifndef PROTO_MOTION_DECODER_H
#define PROTO_MOTION_DECODER_H

#include "proto/messages.h"
#include "proto/motion/recon.h"
#include "proto/motion/stream.h"
#include "proto/motion/symbols.h"

struct motion_sink {
    void *context;

    /* Gets a rectangle's pixels as render_rect() gives them. `joins` if it is just right of the
     * last.
     */
    void (*draw)(void *context, int x, int y, bool joins, const uint16_t *pixels);

    /* Called after each unit, for what cannot wait a whole frame; or NULL. A unit is a macroblock,
     * a rectangle of an exact frame, or the showing of a stored frame. */
    void (*yield)(void *context);
};

/* Small fields come first, where a 32-bit CPU reaches them best. */
struct motion_decoder {
    struct range_decoder range; /* these three hold only during a packet */
    const uint8_t *refs[MAX_REFS];
    uint8_t *cur;
    uint32_t work[MOTION_WORK_KINDS]; /* since the caller last cleared it; by work - WORK_MOTION */
    int next_mb;
    bool has_begun;  /* a packet has come, so it is too late for a stream header */
    bool is_in_pass; /* it has had a frame, but has not finished showing one */
    bool dithers;
    struct motion_stream stream;
    struct dither_lut dither_lut;
    struct levels levels;
};

/* Forgets everything. `ram` has motion_stream_ram() bytes, and is aligned to four. */
void motion_decoder_start(struct motion_decoder *decoder, const struct motion_format *format,
                          void *ram);

/* Between packets. Both have been started with the same format, and each keeps its own RAM. */
void motion_decoder_copy(struct motion_decoder *to, const struct motion_decoder *from);

/* The bits in which a packet that ends before its pass does counts its units. */
static inline int unit_count_bits(const struct motion_stream *stream)
{
    enum {
        FEW_BITS = 5,
        MANY_BITS = 9
    };
    bool has_few = stream->tools == 0 && mb_count(&stream->state.format) < 1 << FEW_BITS;
    return has_few ? FEW_BITS : MANY_BITS;
}

/* Safe on any bytes, and its time is bounded. False if they are malformed. */
bool motion_decode(struct motion_decoder *decoder, const uint8_t *payload, size_t size,
                   const struct motion_sink *sink);

/* For the decoder's own files. */
static inline void count_work(struct motion_decoder *decoder, enum work work, int amount)
{
    decoder->work[work - WORK_MOTION] += (uint32_t)amount;
}

static inline struct probs *prob_of(struct motion_decoder *decoder, int context)
{
    return &decoder->stream.state.probs[context];
}

static inline bool read_bit(struct motion_decoder *decoder, int context)
{
    return range_decode(&decoder->range, prob_of(decoder, context));
}

/* Its motion and its three planes, before deblocking. */
void decode_macroblock(struct motion_decoder *decoder, struct block mb);

#endif
