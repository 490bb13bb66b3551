/* The numbers of `motion`'s exact frames, and what lasts from one to the next. docs/exact-frames.md
 * specifies them. */
#ifndef PROTO_MOTION_EXACT_STATE_H
#define PROTO_MOTION_EXACT_STATE_H

#include "proto/motion/contexts.h"

enum exact_mode {
    EXACT_PREDICTED, /* each channel of each pixel is a prediction and a residual */
    EXACT_MATCHED,   /* a pixel may instead repeat a colour that is near it */
    EXACT_SKIPPED,   /* the reference's rectangle in the same place, which is not drawn */
    EXACT_COPIED,    /* the reference's rectangle that the vector points at */
    EXACT_MODES
};

/* In the order that they are coded. */
enum exact_channel {
    EXACT_GREEN,
    EXACT_RED,
    EXACT_BLUE,
    EXACT_CHANNELS
};

/* Whose colour a pixel of a matched rectangle repeats. */
enum exact_match {
    MATCH_REF,
    MATCH_ABOVE,
    MATCH_LEFT,
    MATCH_NONE,
    MATCH_KINDS
};

enum {
    EXACT_PACKET_MARK = 511, /* in place of a packet's count of units */
    EXACT_ADVANCE_BITS = 6,
    EXACT_P_MORE = 0xF000, /* that another rectangle follows in the packet */
    EXACT_PROB_SHIFT = 5,

    EXACT_TAPS = 3,
    EXACT_ERROR_CLASSES = 11,
    EXACT_FRACTIONS = 8, /* of a level, by which a prediction lies above its own */
    EXACT_MAGNITUDE_CONTEXTS = 4,
    EXACT_MAX_MAGNITUDE = 32,
    EXACT_PATTERNS = 4 * MATCH_KINDS * MATCH_KINDS,
};

/* The probability of a zero, as in `struct probs`. Pixels have several decisions each, so their
 * contexts adapt at one fixed rate, which takes a third of the time. */
typedef uint16_t quick_prob;

static ALWAYS_INLINE void quick_prob_adapt(quick_prob *prob, bool bit)
{
    unsigned p_zero = *prob;
    *prob = (quick_prob)(bit ? p_zero - (p_zero >> EXACT_PROB_SHIFT)
                             : p_zero + ((p_zero ^ UINT16_MAX) >> EXACT_PROB_SHIFT));
}

/* The contexts of a residual, for one size of the errors around it. */
struct residual_probs {
    quick_prob nonzero[EXACT_FRACTIONS];
    quick_prob positive[EXACT_FRACTIONS / 2];
    quick_prob magnitude[EXACT_MAGNITUDE_CONTEXTS];
};

struct pixel_probs {
    struct residual_probs residuals[2][EXACT_ERROR_CLASSES]; /* for green, and for the others */
    quick_prob matches[EXACT_PATTERNS][MATCH_NONE];
};

/* Of a rectangle's header: those of its mode, by the mode before, and those of its vector. */
enum {
    EXACT_CONTEXT_MODE = 0,
    EXACT_CONTEXT_MV_X = EXACT_MODES * (EXACT_MODES - 1),
    EXACT_CONTEXT_MV_Y = EXACT_CONTEXT_MV_X + DELTA_CONTEXTS,
    EXACT_HEADER_CONTEXTS = EXACT_CONTEXT_MV_Y + DELTA_CONTEXTS,
};

struct exact_state {
    uint32_t weights[EXACT_CHANNELS][EXACT_TAPS];
    int16_t last_errors[EXACT_CHANNELS]; /* of the last pixel that was coded */
    uint16_t next_rect;                  /* 0 between frames */
    struct mv mv;                        /* in whole pixels */
    uint8_t last_mode;
    struct probs header_probs[EXACT_HEADER_CONTEXTS];
    struct pixel_probs probs;
};

static inline int exact_mode_context(const struct exact_state *state)
{
    return EXACT_CONTEXT_MODE + state->last_mode * (EXACT_MODES - 1);
}

void exact_state_start(struct exact_state *state);

#endif
