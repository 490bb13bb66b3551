#include "host/encode/motion/trellis.h"

#include <math.h>
#include <string.h>

/* In steps: no smaller coefficient is tried as the first level. */
#define WORTH_TRYING         0.66F
#define WORTH_TRYING_TRELLIS 0.6F

#define ZERO_REACH 1.3F /* as a magnitude */

enum {
    NOT_STARTED = TRELLIS_STATES, /* in place of a state: all levels so far are zero */
    HISTORY_ROWS = MB_SIZE + 2,
};

/* The best way into a state at one position. */
struct step {
    int16_t magnitude;
    int16_t from;
};

/* A path's template_magnitude()s on the two diagonals before, by row. */
struct history {
    uint8_t near[HISTORY_ROWS];
    uint8_t far[HISTORY_ROWS];
};

/* The best path into each state, so far. */
struct paths {
    float costs[TRELLIS_STATES];
    int origins[TRELLIS_STATES]; /* the state that it had at the start of the diagonal */
};

struct trellis {
    const struct trellis_problem *problem;
    float lambda; /* all costs are in squared units */
    float threshold;
    struct paths paths;
    struct history histories[TRELLIS_STATES + 1]; /* by origin, which may be NOT_STARTED */
    int count;
    struct step steps[MB_PIXELS][TRELLIS_STATES];
};

/* What the positions of one diagonal share. */
struct diagonal {
    const float *significant; /* the costs of tokens, from these contexts on */
    const float *last_significant;
    const float (*magnitude_costs)[LEVEL_LIMIT + 2];
    float start_bits; /* of ending the block here, with zeros up to this position */
};

static float coefficient_at(const struct trellis_problem *problem, int diagonal, int y)
{
    return problem->coefficients[(y << problem->residual->log2_size) + diagonal - y];
}

static int last_worth_trying(const struct trellis_problem *problem, float threshold)
{
    int size = 1 << problem->residual->log2_size;
    int last = NO_LEVELS;
    for (int y = 0; y < size; y++) {
        for (int x = size - 1; x >= 0 && x + y > last; x--) {
            if (fabsf(problem->coefficients[y * size + x]) > threshold) {
                last = x + y;
            }
        }
    }
    return last;
}

/* A magnitude to try, with the part of its cost that is the same on every path. */
struct option {
    int magnitude;
    int priced; /* its place in the magnitude costs */
    float cost;
};

static ALWAYS_INLINE struct option option_of(const struct trellis *self, float size,
                                             bool has_trellis, int state, int magnitude)
{
    float value = (float)(level_value(has_trellis, state, magnitude) * (magnitude != 0));
    struct option option = {magnitude, magnitude, (value - 2 * size) * value};
    if (magnitude > LEVEL_LIMIT) {
        option.priced = LEVEL_LIMIT + 1;
        option.cost += self->lambda * (float)(2 * escape_length(magnitude - option.priced) + 1);
    }
    return option;
}

/* The nearest even and odd magnitudes of the state's quantiser. Zero saves so many bits that it
 * stands in for a 2 that is only a little nearer. */
static ALWAYS_INLINE void find_options(const struct trellis *self, float size, bool has_trellis,
                                       int state, struct option *options)
{
    float exact = has_trellis ? (size + (float)has_odd_quantiser(state)) / 2 : size;
    int low = exact < MAX_LEVEL - 1 ? (int)exact : MAX_LEVEL - 1;
    options[0] = option_of(self, size, has_trellis, state, ((low + 1) & ~1) * (exact > ZERO_REACH));
    options[1] = option_of(self, size, has_trellis, state, low | 1);
}

/* What the state's path would cost with each of the two options. */
static ALWAYS_INLINE void extend(const struct trellis *self, const struct diagonal *diagonal, int y,
                                 int state, const struct option *options, float *costs)
{
    int origin = self->paths.origins[state];
    const uint8_t *near = self->histories[origin].near + y;
    const uint8_t *far = self->histories[origin].far + y;
    int template_ctx = template_of_sum(near[0] + near[1] + far[0] + far[1] + far[2]);
    const float *significant = origin == NOT_STARTED ? diagonal->last_significant + 2
                                                     : diagonal->significant + 2 * template_ctx;
    significant += 2 * SIGNIFICANT_CONTEXTS * has_odd_quantiser(state);
    for (int parity = 0; parity < 2; parity++) {
        int priced = options[parity].priced;
        float bits = significant[priced != 0] + diagonal->magnitude_costs[template_ctx][priced] +
                     self->problem->position_bits;
        costs[parity] = self->paths.costs[state] + options[parity].cost + self->lambda * bits;
    }
}

/* Two states that share a quantiser lead to the same two, by opposite parities. Which path wins is
 * too even a matter for a branch, so it is an index. */
static ALWAYS_INLINE void advance(struct trellis *self, const struct diagonal *diagonal, int y,
                                  bool has_trellis, struct option (*options)[2])
{
    int states = has_trellis ? TRELLIS_STATES : 1;
    float costs[TRELLIS_STATES][2];
    for (int state = 0; state < states; state++) {
        extend(self, diagonal, y, state, options[has_odd_quantiser(state)], costs[state]);
    }
    struct paths paths = self->paths;
    for (int to = 0; to < states; to++) {
        int first = 2 * (to & 1);
        int first_parity = to >> 1;
        int is_second = costs[first + has_trellis][!first_parity] < costs[first][first_parity];
        int from = first + is_second * has_trellis;
        int parity = first_parity ^ is_second;
        self->paths.costs[to] = costs[from][parity];
        self->paths.origins[to] = paths.origins[from];
        self->steps[self->count][to] =
            (struct step){(int16_t)options[to & 1][parity].magnitude, (int16_t)from};
    }
}

static ALWAYS_INLINE void start_here(struct trellis *self, const struct diagonal *diagonal,
                                     bool is_top, bool has_trellis, const struct option *options)
{
    float bits = diagonal->start_bits + (is_top ? 0 : diagonal->last_significant[1]);
    for (int parity = options[0].magnitude == 0; parity < 2; parity++) {
        const struct option *option = &options[parity];
        float cost =
            option->cost + self->lambda * (bits + diagonal->magnitude_costs[0][option->priced]);
        int to = trellis_next(has_trellis ? TRELLIS_TABLE : 0, 0, parity);
        if (cost < self->paths.costs[to]) {
            self->paths.costs[to] = cost;
            self->paths.origins[to] = NOT_STARTED;
            self->steps[self->count][to] = (struct step){(int16_t)option->magnitude, NOT_STARTED};
        }
    }
}

/* Follows each path back over the diagonal, for the templates of the next two. */
static ALWAYS_INLINE void end_diagonal(struct trellis *self, int states, int top, int bottom)
{
    struct history histories[TRELLIS_STATES] = {0};
    int at[TRELLIS_STATES];
    for (int state = 0; state < states; state++) {
        memcpy(histories[state].far, self->histories[self->paths.origins[state]].near,
               HISTORY_ROWS);
        self->paths.origins[state] = at[state] = state;
    }
    for (int y = top; y <= bottom; y++) {
        const struct step *steps = self->steps[self->count - 1 - (y - top)];
        for (int state = 0; state < states; state++) {
            if (at[state] != NOT_STARTED) {
                histories[state].near[y] = template_magnitude(steps[at[state]].magnitude);
                at[state] = steps[at[state]].from;
            }
        }
    }
    memcpy(self->histories, histories, sizeof histories);
}

static ALWAYS_INLINE void search_diagonal(struct trellis *self, int number, bool has_trellis)
{
    const struct trellis_problem *problem = self->problem;
    const struct residual *residual = problem->residual;
    const struct token_buffer *tokens = problem->tokens;
    int magnitudes = (context_magnitude(residual, number) - CONTEXT_MAGNITUDE) / MAGNITUDE_CONTEXTS;
    struct diagonal diagonal = {
        tokens->costs + 2 * context_significant(residual, number, false),
        tokens->costs + 2 * context_significant(residual, number, true),
        tokens->magnitude_costs + magnitudes,
        unary_cost(tokens, context_eob(residual), EOB_CONTEXTS, (2 << residual->log2_size) - 2,
                   number),
    };
    int top = diagonal_top(residual->log2_size, number);
    float per_unit = 1 / problem->unit;
    for (int y = number - top; y >= top; y--, self->count++) {
        float size = fabsf(coefficient_at(problem, number, y)) * per_unit;
        struct option options[2][2]; /* by quantiser and parity */
        find_options(self, size, has_trellis, 0, options[0]);
        find_options(self, size, has_trellis, has_trellis * (TRELLIS_STATES - 1), options[1]);
        advance(self, &diagonal, y, has_trellis, options);
        diagonal.start_bits += problem->position_bits;
        if (size >= self->threshold) {
            start_here(self, &diagonal, y == top, has_trellis, options[0]);
        }
        diagonal.start_bits += diagonal.last_significant[0];
    }
    end_diagonal(self, has_trellis ? TRELLIS_STATES : 1, top, number - top);
}

static void trace_back(const struct trellis *self, int state, struct chosen_levels *chosen)
{
    const struct trellis_problem *problem = self->problem;
    int log2_size = problem->residual->log2_size;
    memset(chosen->levels, 0, sizeof(int16_t) * LEVEL_STRIDE << log2_size);
    memset(chosen->values, 0, sizeof(int16_t) * LEVEL_STRIDE << log2_size);
    chosen->cost = self->paths.costs[state] * problem->unit * problem->unit;
    chosen->saved_error = 0;
    chosen->positions = 0;
    for (int diagonal = 0, count = self->count; state != NOT_STARTED; diagonal++) {
        int top = diagonal_top(log2_size, diagonal);
        chosen->eob_diagonal = diagonal;
        chosen->positions += diagonal - 2 * top + 1;
        for (int y = top; y <= diagonal - top && state != NOT_STARTED; y++) {
            struct step step = self->steps[--count][state];
            state = step.from;
            if (step.magnitude != 0) {
                float coefficient = coefficient_at(problem, diagonal, y);
                int sign = coefficient < 0 ? -1 : 1;
                int value = sign * level_value(problem->residual->has_trellis,
                                               state % TRELLIS_STATES, step.magnitude);
                float coded = (float)value * problem->unit;
                chosen->levels[y * LEVEL_STRIDE + diagonal - y] = (int16_t)(sign * step.magnitude);
                chosen->values[y * LEVEL_STRIDE + diagonal - y] = (int16_t)value;
                chosen->saved_error += (2 * coefficient - coded) * coded;
            }
        }
    }
}

void trellis_choose(const struct trellis_problem *problem, struct chosen_levels *chosen)
{
    bool has_trellis = problem->residual->has_trellis;
    struct trellis self;
    self.threshold = has_trellis ? 2 * WORTH_TRYING_TRELLIS : WORTH_TRYING;
    chosen->eob_diagonal = NO_LEVELS;
    int tried = last_worth_trying(problem, self.threshold * problem->unit);
    if (tried == NO_LEVELS) {
        return;
    }
    self.problem = problem;
    self.lambda = problem->lambda / (problem->unit * problem->unit);
    self.count = 0;
    self.histories[NOT_STARTED] = (struct history){0};
    for (int state = 0; state < TRELLIS_STATES; state++) {
        self.paths.costs[state] = INFINITY;
        self.paths.origins[state] = NOT_STARTED;
    }
    for (int diagonal = tried; diagonal >= 0; diagonal--) {
        if (has_trellis) { /* each gets code of its own */
            search_diagonal(&self, diagonal, true);
        } else {
            search_diagonal(&self, diagonal, false);
        }
    }
    int best = 0;
    for (int state = 1; state < TRELLIS_STATES; state++) {
        best = self.paths.costs[state] < self.paths.costs[best] ? state : best;
    }
    if (self.paths.costs[best] < INFINITY) {
        trace_back(&self, best, chosen);
    }
}
