/* The token buffer: a pass's binary decisions, not yet arithmetic-coded, so that alternatives can
 * be priced and taken back. The put functions are the mirror of the decoder. */
#ifndef HOST_ENCODE_MOTION_TOKENS_H
#define HOST_ENCODE_MOTION_TOKENS_H

#include <limits.h>

#include "proto/motion/recon.h"
#include "proto/motion/timeline.h"

enum {
    CONTEXT_BYPASS = CONTEXTS, /* a probability of one half that never adapts */

    /* Every sample of a macroblock at its largest level, at each size that is being tried at once.
     */
    MAX_LEVEL_TOKENS = 2 + LEVEL_LIMIT + 2 * MAX_ESCAPE + 2,
    MAX_MB_TOKENS = (PLANES + 2 * BLOCK_SIZES) * MB_PIXELS * MAX_LEVEL_TOKENS,
    MAX_KEPT_MB_TOKENS = 9000, /* a macroblock with more is decided again */
};

/* A context, doubled, and the bit. tokens_adapt() puts the probability in the context's place. */
typedef uint32_t token;

struct token_buffer {
    size_t count;
    float bits;                      /* of all the tokens */
    float costs[2 * (CONTEXTS + 1)]; /* in bits, by token */

    /* For each context_magnitude() and template: the bits of a magnitude and its sign, with none
     * for 0, and without the Exp-Golomb code that follows above LEVEL_LIMIT. */
    float magnitude_costs[MAGNITUDE_KINDS * TEMPLATE_CONTEXTS][LEVEL_LIMIT + 2];

    size_t adapted; /* the tokens before this one have their probabilities */
    token *items;
};

/* A place in the token buffer, to rewind to. */
struct checkpoint {
    size_t count;
    float bits;
};

/* Takes the costs from the state's probabilities. */
void tokens_price(struct token_buffer *tokens, const struct motion_state *state);

/* Adapts the probabilities, and the costs, to the tokens that are new since the last call. */
void tokens_adapt(struct token_buffer *tokens, struct motion_state *state);

static inline struct checkpoint tokens_checkpoint(const struct token_buffer *tokens)
{
    return (struct checkpoint){tokens->count, tokens->bits};
}

static inline void tokens_rewind(struct token_buffer *tokens, struct checkpoint checkpoint)
{
    tokens->count = checkpoint.count;
    tokens->bits = checkpoint.bits;
    tokens->adapted = tokens->adapted < checkpoint.count ? tokens->adapted : checkpoint.count;
}

/* Takes out the tokens between two checkpoints, and keeps those after them. */
void tokens_cut(struct token_buffer *tokens, struct checkpoint from, struct checkpoint to);

static inline float bit_cost(const struct token_buffer *tokens, int context, bool bit)
{
    return tokens->costs[2 * context + bit];
}

static inline void put_bit(struct token_buffer *tokens, int context, bool bit)
{
    tokens->items[tokens->count++] = (token)(2 * context + bit);
    tokens->bits += bit_cost(tokens, context, bit);
}

void put_unary(struct token_buffer *tokens, int context, int context_count, int max, int count);
void put_delta(struct token_buffer *tokens, int context, int change);

void put_bypass(struct token_buffer *tokens, int count, int value);

/* How a block's motion is told. */
struct motion_code {
    int index;       /* of the candidate */
    bool is_changed; /* or else it is the candidate's */
    bool is_linked;  /* one difference changes both vectors */
};

void put_motion(struct token_buffer *tokens, const struct frame_place *place, struct block block,
                const struct motion *candidates, int count, struct motion_code code,
                const struct motion *motion);

/* `levels` has rows LEVEL_STRIDE apart. */
void put_levels(struct token_buffer *tokens, const struct residual *residual, const int16_t *levels,
                int eob_diagonal);

static inline int unary_context(int context, int context_count, int count)
{
    return context + (count < context_count ? count : context_count - 1);
}

static inline int escape_length(int rest)
{
    return (int)sizeof(unsigned) * CHAR_BIT - 1 - __builtin_clz((unsigned)rest + 1);
}

/* These two give the bits that would be put. */
static inline float unary_cost(const struct token_buffer *tokens, int context, int context_count,
                               int max, int count)
{
    float bits = 0;
    for (int i = 0; i <= count && i < max; i++) {
        bits += bit_cost(tokens, unary_context(context, context_count, i), i < count);
    }
    return bits;
}

static inline float unary_golomb_cost(const struct token_buffer *tokens, int context,
                                      int context_count, int limit, int number)
{
    float bits = unary_cost(tokens, context, context_count, limit, number);
    return number < limit ? bits : bits + (float)(2 * escape_length(number - limit) + 1);
}

#endif
