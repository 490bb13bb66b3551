/* Binary arithmetic coding with adaptive probabilities, and its decoder. */
#ifndef PROTO_MOTION_RANGE_CODER_H
#define PROTO_MOTION_RANGE_CODER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "proto/inline.h"

enum {
    PROB_BITS = 16,
    PROB_HALF = 1 << (PROB_BITS - 1),
    PROB_FIRST_SHIFT = 2,
    PROB_LAST_SHIFT = 7,
    RANGE_MIN_BITS = 24,
};

/* One context's probability state. It adapts fast at first and ever more slowly, much as a running
 * mean does. */
struct probs {
    uint16_t p_zero; /* never 0 */
    uint8_t shift;
    uint8_t until_slower;
};

#define PROB_INITIAL ((struct probs){PROB_HALF, PROB_FIRST_SHIFT, 1 << (PROB_FIRST_SHIFT - 1)})

static ALWAYS_INLINE void prob_adapt(struct probs *probs, bool bit)
{
    unsigned p_zero = probs->p_zero;
    unsigned shift = probs->shift;
    probs->p_zero =
        (uint16_t)(bit ? p_zero - (p_zero >> shift) : p_zero + ((UINT16_MAX - p_zero) >> shift));
    if (!USUALLY(shift >= PROB_LAST_SHIFT) && --probs->until_slower == 0) {
        probs->shift++;
        probs->until_slower = (uint8_t)(2U << shift);
    }
}

/* The part of the range that stands for a zero. */
static inline uint32_t range_of_zero(uint32_t range, unsigned p_zero)
{
    return (range >> PROB_BITS) * p_zero;
}

/* After the payload's end it reads zeros, so an encoder leaves its last zeros out. */
struct range_decoder {
    const uint8_t *at;
    const uint8_t *end;
    uint32_t range;
    uint32_t code;
};

void range_decoder_start(struct range_decoder *decoder, const uint8_t *payload, size_t size);

static ALWAYS_INLINE void range_take_byte(struct range_decoder *decoder)
{
    decoder->code = decoder->code << 8 | (decoder->at != decoder->end ? *decoder->at++ : 0U);
}

static ALWAYS_INLINE bool range_decide(struct range_decoder *decoder, unsigned p_zero)
{
    uint32_t range = range_of_zero(decoder->range, p_zero);
    bool bit = decoder->code >= range;
    if (bit) {
        decoder->code -= range;
        range = decoder->range - range;
    }
    for (; !USUALLY(range >> RANGE_MIN_BITS != 0); range <<= 8) {
        range_take_byte(decoder);
    }
    decoder->range = range;
    return bit;
}

/* range_decode() for a loop that keeps the decoder in registers. */
static ALWAYS_INLINE bool range_decode_inline(struct range_decoder *decoder, struct probs *probs)
{
    bool bit = range_decide(decoder, probs->p_zero);
    prob_adapt(probs, bit);
    return bit;
}

bool range_decode(struct range_decoder *decoder, struct probs *probs);

/* Bypass bits, which have no context, the highest first. */
int range_decode_bypass(struct range_decoder *decoder, int count);

#endif
