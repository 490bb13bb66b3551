#include "host/encode/motion/trellis.h"

#include <math.h>
#include <string.h>

/* In steps: no smaller coefficient is tried as the first level. */
#define WORTH_TRYING         0.66F
#define WORTH_TRYING_TRELLIS 0.6F

enum {
    NOT_STARTED = TRELLIS_STATES, /* in place of a state: all levels so far are zero */
    HISTORY_ROWS = MB_SIZE + 2,
};

/* The best way into a state at one position. */
struct step {
    int16_t magnitude;
    uint8_t from;
    uint8_t origin; /* the state that its path had at the start of the diagonal, or NOT_STARTED */
};

/* A path's template_magnitude()s on the two diagonals before, by row. */
struct history {
    uint8_t near[HISTORY_ROWS];
    uint8_t far[HISTORY_ROWS];
};

struct trellis {
    const struct trellis_problem *problem;
    int states;
    unsigned table;
    float lambda; /* all costs are in squared units */
    float threshold;
    float costs[TRELLIS_STATES];
    struct history histories[TRELLIS_STATES + 1]; /* by origin */
    int count;
    struct step steps[MB_PIXELS + 1][TRELLIS_STATES]; /* the first is before any position */
};

/* What the positions of one diagonal share. */
struct diagonal {
    const float *significant; /* the costs of tokens, from these contexts on */
    const float *last_significant;
    const float *magnitude;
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

/* As unary_golomb_cost() of one less, with the sign. `costs` are those of its contexts' tokens. */
static ALWAYS_INLINE float magnitude_bits(const float *costs, int magnitude)
{
    _Static_assert(MAGNITUDE_CONTEXTS == 3, "they are written out");
    if (magnitude <= 2) {
        return 1 + (magnitude == 1 ? costs[0] : costs[1] + costs[2]);
    }
    float first_two = 1 + costs[1] + costs[3];
    if (magnitude <= LEVEL_LIMIT) {
        return first_two + (float)(magnitude - 3) * costs[5] + costs[4];
    }
    return first_two + (LEVEL_LIMIT - 2) * costs[5] +
           (float)(2 * escape_length(magnitude - 1 - LEVEL_LIMIT) + 1);
}

/* The two magnitudes of one quantiser that are nearest to a coefficient, and their change in error.
 */
struct options {
    int low;
    float errors[2];
};

static ALWAYS_INLINE struct options options_for(float size, bool has_trellis, int state)
{
    float low = has_trellis ? (size + (float)has_odd_quantiser(state)) / 2 : size;
    struct options options = {.low = low < MAX_LEVEL - 1 ? (int)low : MAX_LEVEL - 1};
    for (int i = 0; i < 2; i++) {
        int magnitude = options.low + i;
        float value = magnitude == 0 ? 0 : (float)level_value(has_trellis, state, magnitude);
        options.errors[i] = (value - 2 * size) * value;
    }
    return options;
}

static ALWAYS_INLINE void offer(struct trellis *self, float *costs, float cost, struct step step)
{
    int to = trellis_next(self->table, step.from % TRELLIS_STATES, step.magnitude);
    if (cost < costs[to]) {
        costs[to] = cost;
        self->steps[self->count][to] = step;
    }
}

static ALWAYS_INLINE void extend(struct trellis *self, const struct diagonal *diagonal, int y,
                                 int state, const struct options *options, float *costs)
{
    int origin = self->steps[self->count - 1][state].origin;
    const uint8_t *near = self->histories[origin].near + y;
    const uint8_t *far = self->histories[origin].far + y;
    int template_ctx = template_of_sum(near[0] + near[1] + far[0] + far[1] + far[2]);
    const float *significant = origin == NOT_STARTED ? diagonal->last_significant + 2
                                                     : diagonal->significant + 2 * template_ctx;
    significant += 2 * SIGNIFICANT_CONTEXTS * has_odd_quantiser(state);
    const float *magnitudes = diagonal->magnitude + 2 * MAGNITUDE_CONTEXTS * template_ctx;
    float cost = self->costs[state] + self->lambda * self->problem->position_bits;
    if (options->low <= 1) {
        offer(self, costs, cost + self->lambda * significant[0],
              (struct step){0, (uint8_t)state, (uint8_t)origin});
    }
    for (int i = options->low == 0; i < 2; i++) {
        float bits = significant[1] + magnitude_bits(magnitudes, options->low + i);
        offer(self, costs, cost + options->errors[i] + self->lambda * bits,
              (struct step){(int16_t)(options->low + i), (uint8_t)state, (uint8_t)origin});
    }
}

static ALWAYS_INLINE void start_here(struct trellis *self, const struct diagonal *diagonal,
                                     bool is_top, const struct options *options, float *costs)
{
    for (int i = options->low == 0; i < 2; i++) {
        float bits = diagonal->start_bits + (is_top ? 0 : diagonal->last_significant[1]) +
                     magnitude_bits(diagonal->magnitude, options->low + i);
        offer(self, costs, options->errors[i] + self->lambda * bits,
              (struct step){(int16_t)(options->low + i), NOT_STARTED, NOT_STARTED});
    }
}

/* Follows each path back over the diagonal, for the templates of the next two. */
static void end_diagonal(struct trellis *self, int top, int bottom)
{
    struct history histories[TRELLIS_STATES];
    for (int state = 0; state < self->states; state++) {
        if (self->costs[state] == INFINITY) {
            continue;
        }
        struct history *history = &histories[state];
        struct step *last = &self->steps[self->count][state];
        memcpy(history->far, self->histories[last->origin].near, sizeof history->far);
        memset(history->near, 0, sizeof history->near);
        last->origin = (uint8_t)state;
        for (int y = top, at = state; y <= bottom && at != NOT_STARTED; y++) {
            const struct step *step = &self->steps[self->count - (y - top)][at];
            history->near[y] = template_magnitude(step->magnitude);
            at = step->from;
        }
    }
    memcpy(self->histories, histories, sizeof histories);
}

static ALWAYS_INLINE void search_diagonal(struct trellis *self, int number, bool has_trellis)
{
    const struct trellis_problem *problem = self->problem;
    const struct residual *residual = problem->residual;
    const float *token_costs = problem->tokens->costs;
    struct diagonal diagonal = {
        token_costs + 2 * context_significant(residual, number, false),
        token_costs + 2 * context_significant(residual, number, true),
        token_costs + 2 * context_magnitude(residual, number),
        unary_cost(problem->tokens, context_eob(residual), EOB_CONTEXTS,
                   (2 << residual->log2_size) - 2, number),
    };
    int top = diagonal_top(residual->log2_size, number);
    float per_unit = 1 / problem->unit;
    for (int y = number - top; y >= top; y--) {
        float size = fabsf(coefficient_at(problem, number, y)) * per_unit;
        const struct options options[] = {options_for(size, has_trellis, 0),
                                          options_for(size, has_trellis, TRELLIS_STATES - 1)};
        float costs[TRELLIS_STATES] = {INFINITY, INFINITY, INFINITY, INFINITY};
        self->count++;
        for (int state = 0; state < (has_trellis ? TRELLIS_STATES : 1); state++) {
            if (self->costs[state] < INFINITY) {
                extend(self, &diagonal, y, state, &options[has_odd_quantiser(state)], costs);
            }
        }
        diagonal.start_bits += problem->position_bits;
        if (size >= self->threshold) {
            start_here(self, &diagonal, y == top, options, costs);
        }
        diagonal.start_bits += diagonal.last_significant[0];
        memcpy(self->costs, costs, sizeof costs);
    }
    end_diagonal(self, top, number - top);
}

static void trace_back(const struct trellis *self, int state, struct chosen_levels *chosen)
{
    const struct trellis_problem *problem = self->problem;
    int log2_size = problem->residual->log2_size;
    memset(chosen->levels, 0, sizeof(int16_t) * LEVEL_STRIDE << log2_size);
    memset(chosen->values, 0, sizeof(int16_t) * LEVEL_STRIDE << log2_size);
    chosen->cost = self->costs[state] * problem->unit * problem->unit;
    chosen->saved_error = 0;
    chosen->positions = 0;
    for (int diagonal = 0, count = self->count; state != NOT_STARTED; diagonal++) {
        int top = diagonal_top(log2_size, diagonal);
        chosen->eob_diagonal = diagonal;
        chosen->positions += diagonal - 2 * top + 1;
        for (int y = top; y <= diagonal - top && state != NOT_STARTED; y++) {
            struct step step = self->steps[count--][state];
            state = step.from;
            if (step.magnitude != 0) {
                float coefficient = coefficient_at(problem, diagonal, y);
                int sign = coefficient < 0 ? -1 : 1;
                int value =
                    sign * level_value(self->table != 0, state % TRELLIS_STATES, step.magnitude);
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
    self.states = has_trellis ? TRELLIS_STATES : 1;
    self.table = trellis_table(problem->residual);
    self.lambda = problem->lambda / (problem->unit * problem->unit);
    self.count = 0;
    self.histories[NOT_STARTED] = (struct history){0};
    for (int state = 0; state < TRELLIS_STATES; state++) {
        self.costs[state] = INFINITY;
    }
    for (int diagonal = tried; diagonal >= 0; diagonal--) {
        if (has_trellis) { /* each gets code of its own */
            search_diagonal(&self, diagonal, true);
        } else {
            search_diagonal(&self, diagonal, false);
        }
    }
    int best = 0;
    for (int state = 1; state < self.states; state++) {
        best = self.costs[state] < self.costs[best] ? state : best;
    }
    if (self.costs[best] < INFINITY) {
        trace_back(&self, best, chosen);
    }
}
