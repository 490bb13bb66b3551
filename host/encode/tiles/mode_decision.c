#include "host/encode/tiles/mode_decision.h"

#include <math.h>

#include "host/encode/tiles/writer.h"

/* In squared error for a nanosecond. These span every link and board with room to spare. */
#define MIN_LAMBDA 1e-9
#define MAX_LAMBDA 1e5
#define RULED_OUT  1e30F
#define OVERSHOOT  1.04
#define NEW_WINDOW_SHARE                                                                           \
    0.25 /* of coded tiles start an address window, roughly; it is a small cost */

#define USUAL_LAMBDA_GAIN 0.7 /* how far it follows each pass */
#define MUCH_FINER        10.0

/* A picture is tolerable at this many times the usual lambda. Near exactness, where a bit buys less
 * than FINE_ERROR_PER_BIT, that would still be too fine to be worth a late frame. */
#define TOLERABLE_LAMBDAS  3.0
#define FINE_ERROR_PER_BIT 5.0

enum {
    BISECTIONS = 12
};

bool tile_chooser_start(struct tile_chooser *chooser, const struct board_info *board,
                        int tile_count)
{
    chooser->board = board;
    chooser->prices = WIRE_PRICES;
    chooser->lambda = MIN_LAMBDA;
    chooser->usual_lambda = MIN_LAMBDA;
    chooser->candidates = calloc((size_t)tile_count, sizeof *chooser->candidates);
    chooser->modes = calloc((size_t)tile_count, 1);
    chooser->finer_modes = calloc((size_t)tile_count, 1);
    return chooser->candidates != NULL && chooser->modes != NULL && chooser->finer_modes != NULL;
}

void tile_chooser_free(struct tile_chooser *chooser)
{
    free(chooser->candidates);
    free(chooser->modes);
    free(chooser->finer_modes);
}

static void set_usages(struct tile_chooser *chooser, const struct encode_job *job)
{
    const struct board_info *board = chooser->board;
    chooser->per_pass = (struct usage){0};
    usage_add(&chooser->per_pass, usage_of_packet(board, job), 0.5); /* the last is half full */
    chooser->per_bit = (struct usage){0};
    usage_add(&chooser->per_bit, usage_of_byte(board, job), 1.0 / 8);
    for (int mode = 0; mode < TILE_MODES; mode++) {
        chooser->per_mode[mode] =
            usage_of_work(board, (enum work)(WORK_TILE + mode), TILE_RAW_BYTES);
        usage_add(&chooser->per_mode[mode],
                  usage_of_work(board, WORK_ADDRESS_WINDOW, board->address_bytes),
                  NEW_WINDOW_SHARE);
    }
}

static void gather(struct tile_chooser *chooser, const struct tile_fits *fits, int tile_count)
{
    chooser->count = 0;
    for (int index = 0; index < tile_count; index++) {
        if (fits->error[TILE_SKIP][index] <= 0) {
            continue;
        }
        chooser->modes[chooser->count] = TILE_PACKED;
        struct candidate *tile = &chooser->candidates[chooser->count++];
        *tile = (struct candidate){.index = index, .colour = fits->centre[TILE_FILL][index]};
        for (int mode = 0; mode < TILE_CHOICES; mode++) {
            tile->error[mode] = fits->error[mode][index];
            tile->bits[mode] = mode == TILE_SKIP ? 0 : fits->bits[mode][index];
        }
    }
}

/* A tile's first bits depend on which tile is coded before it. Take that from the present modes. */
static void estimate_lead_bits(struct tile_chooser *chooser)
{
    int next_index = 0;
    int32_t colour = 0;
    for (int i = 0; i < chooser->count; i++) {
        struct candidate *tile = &chooser->candidates[i];
        float skip_bits = (float)tile_skip_bits(tile->index - next_index);
        float lead_bits = skip_bits + (float)tile_colour_bits(colour, tile->colour);
        for (int mode = 0; mode < TILE_RAW; mode++) {
            tile->bits[mode] += lead_bits - tile->lead_bits;
        }
        tile->lead_bits = lead_bits;
        if (chooser->modes[i] != TILE_SKIP) {
            next_index = tile->index + 1;
            colour = tile->colour;
        }
    }
}

static void rule_out_inexact(struct tile_chooser *chooser, int choices)
{
    for (int i = 0; i < chooser->count; i++) {
        float *error = chooser->candidates[i].error;
        for (int mode = 0; mode < choices; mode++) {
            error[mode] = error[mode] > 0 ? RULED_OUT : 0;
        }
    }
}

static struct usage usage_of_choice(const struct tile_chooser *chooser, const uint8_t *modes)
{
    int counts[TILE_CHOICES] = {0};
    float bits = 0;
    for (int i = 0; i < chooser->count; i++) {
        counts[modes[i]]++;
        bits += chooser->candidates[i].bits[modes[i]];
    }
    struct usage usage = chooser->per_pass;
    usage_add(&usage, chooser->per_bit, bits);
    for (int mode = 0; mode < TILE_MODES; mode++) {
        usage_add(&usage, chooser->per_mode[mode], counts[mode]);
    }
    return usage;
}

double tile_chosen_duration(const struct tile_chooser *chooser)
{
    return usage_duration(usage_of_choice(chooser, chooser->modes));
}

static struct tile_prices prices_at(const struct tile_chooser *chooser, double lambda)
{
    struct tile_prices prices = {
        .bit = (float)(lambda * usage_price(chooser->per_bit, &chooser->prices))};
    for (int mode = 0; mode < TILE_MODES; mode++) {
        prices.mode[mode] =
            (float)(lambda * usage_price(chooser->per_mode[mode], &chooser->prices));
    }
    return prices;
}

struct tile_prices tile_usual_prices(const struct tile_chooser *chooser)
{
    return prices_at(chooser, chooser->usual_lambda);
}

static struct usage choose_at(const struct tile_chooser *chooser, double lambda, uint8_t *modes)
{
    struct tile_prices prices = prices_at(chooser, lambda);
    for (int i = 0; i < chooser->count; i++) {
        const struct candidate *tile = &chooser->candidates[i];
        int best = TILE_SKIP;
        float best_cost = tile->error[TILE_SKIP];
        for (int mode = 0; mode < TILE_MODES; mode++) {
            float cost = tile->error[mode] + tile->bits[mode] * prices.bit + prices.mode[mode];
            best = cost < best_cost ? mode : best;
            best_cost = cost < best_cost ? cost : best_cost;
        }
        modes[i] = (uint8_t)best;
    }
    return usage_of_choice(chooser, modes);
}

static struct usage with_mode(const struct tile_chooser *chooser, struct usage usage, int i,
                              int mode)
{
    const float *bits = chooser->candidates[i].bits;
    int before = chooser->modes[i];
    usage_add(&usage, chooser->per_bit, bits[mode] - bits[before]);
    usage_add(&usage, chooser->per_mode[mode], 1);
    usage_add(&usage, chooser->per_mode[before], -1);
    return usage;
}

/* Tiles that are alike all change mode at the same lambda, so bisection alone can stop far short.
 * This takes the finer choice for one tile after another, until the budget is spent. */
static struct usage spend_the_rest(struct tile_chooser *chooser, struct usage usage,
                                   double duration)
{
    bool has_any = false;
    for (int i = 0; i < chooser->count; i++) {
        has_any = has_any || chooser->modes[i] != TILE_SKIP;
    }
    for (int i = 0; i < chooser->count; i++) {
        if (chooser->finer_modes[i] == chooser->modes[i]) {
            continue;
        }
        struct usage finer = with_mode(chooser, usage, i, chooser->finer_modes[i]);
        if (!has_any || usage_duration(finer) <= duration) {
            usage = finer;
            chooser->modes[i] = chooser->finer_modes[i];
            has_any = true;
        }
    }
    return usage;
}

static struct usage choose_within(struct tile_chooser *chooser, double duration)
{
    double too_fine = MIN_LAMBDA;
    double fits = MAX_LAMBDA;
    for (int i = 0; i < BISECTIONS; i++) {
        double lambda = sqrt(too_fine * fits);
        struct usage usage = choose_at(chooser, lambda, chooser->modes);
        bool is_empty = usage.of[RESOURCE_WIRE] <= chooser->per_pass.of[RESOURCE_WIRE];
        if (is_empty || usage_duration(usage) <= duration) {
            fits = lambda;
        } else {
            too_fine = lambda;
        }
    }
    chooser->lambda = fits;
    choose_at(chooser, too_fine, chooser->finer_modes);
    return spend_the_rest(chooser, choose_at(chooser, fits, chooser->modes), duration);
}

static double planned_duration(struct tile_chooser *chooser, const struct encode_job *job)
{
    double fine = FINE_ERROR_PER_BIT / usage_price(chooser->per_bit, &chooser->prices);
    double coarsest = TOLERABLE_LAMBDAS * fmax(chooser->usual_lambda, fine);
    double tolerable = usage_duration(choose_at(chooser, coarsest, chooser->modes));
    double steady = usage_duration(choose_at(chooser, chooser->lambda, chooser->modes));
    return budget_duration(&job->budget, steady, tolerable);
}

static void follow_lambda(struct tile_chooser *chooser)
{
    double gain = chooser->usual_lambda > MIN_LAMBDA ? USUAL_LAMBDA_GAIN : 1;
    chooser->was_much_finer = chooser->lambda * MUCH_FINER < chooser->usual_lambda;
    chooser->usual_lambda *= pow(chooser->lambda / chooser->usual_lambda, gain);
}

bool tile_choose_exact(struct tile_chooser *chooser, const struct encode_job *job,
                       const struct tile_fits *fits, int tile_count)
{
    set_usages(chooser, job);
    gather(chooser, fits, tile_count);
    estimate_lead_bits(chooser);
    struct usage exact = choose_at(chooser, MIN_LAMBDA, chooser->modes);
    if (!job->must_be_exact && usage_duration(exact) > planned_duration(chooser, job)) {
        return false;
    }
    rule_out_inexact(chooser, TILE_CHOICES);
    choose_at(chooser, MIN_LAMBDA, chooser->modes);
    chooser->lambda = MIN_LAMBDA;
    chooser->usual_lambda = MIN_LAMBDA;
    bool is_short = usage_duration(exact) > (double)job->budget.target;
    prices_adapt(&chooser->prices, is_short ? exact : (struct usage){{1, 0, 0}});
    return true;
}

bool tile_choose_within_budget(struct tile_chooser *chooser, const struct encode_job *job,
                               const struct tile_fits *fits, int tile_count)
{
    gather(chooser, fits, tile_count);
    if (chooser->count == 0) {
        return false;
    }
    estimate_lead_bits(chooser);
    struct usage exact = choose_at(chooser, MIN_LAMBDA, chooser->modes);
    double duration = planned_duration(chooser, job);
    /* A picture that stays long enough to become exact gets there soonest with no steps between. */
    if (usage_duration(exact) <= (double)job->budget.hold) {
        rule_out_inexact(chooser, TILE_MODES);
    }
    estimate_lead_bits(chooser);
    struct usage usage = choose_within(chooser, duration);
    /* After a cut, other tiles are chosen than the estimate took for granted. */
    estimate_lead_bits(chooser);
    if (usage_duration(usage_of_choice(chooser, chooser->modes)) > duration * OVERSHOOT) {
        usage = choose_within(chooser, duration);
    }
    prices_adapt(&chooser->prices, usage);
    follow_lambda(chooser);
    return true;
}
