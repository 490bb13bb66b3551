#include "host/encode/motion/rate_control.h"

#include <assert.h>
#include <math.h>

#include "host/encode/motion/frame.h"
#include "host/encode/motion/mbtree.h"

#define INITIAL_FLOAT_QP 22.0F
#define MIN_FLOAT_QP     6.0F
#define MAX_FLOAT_QP     75.0F
#define MIN_CHANGE       0.25F
#define MAX_RISE         6.0F /* at the first retry: the model overshoots where the bus is the limit */

#define MIN_COMPLEXITY     0.1F /* of a b8 that needs no bits */
#define DEAD_ZONE          2.5F /* errors up to this many times the usual are mostly left alone */
#define SHARE_DEAD_ZONE    1.5F
#define FRAME_WEIGHT_POWER 0.4
#define VBV_TARGET_FILL    0.3                  /* of the buffer; the rest is kept for scene cuts */
#define MAX_TAIL           (20.0 * MILLISECOND) /* more is won back by sending shorter packets */
#define MARGIN             0.95

/* A frame is decided again if it misses by this share of a period, or leaves the link idle. */
#define TOLERANCE      0.35
#define CUT_TOLERANCE  0.12 /* of its own time, for a frame that wants much more than a period */
#define CUT_PERIODS    1.3
#define IDLE_TOLERANCE 0.2
#define MIN_SHARE      0.25

enum {
    BISECTIONS = 10,
    MIN_HORIZON = 6,
    ATTEMPTS_TO_AIM = 4,
    ATTEMPTS_TO_FIT = 9,
};

void rc_lay_out(struct rate_control *rc, const struct motion_format *format, struct arena *scratch)
{
    rc->format = *format;
    rc->mb_weights = arena_take(scratch, mb_count(format), sizeof(float));
    rc->errors = arena_take(scratch, b8_count(format), sizeof(float));
}

void rc_start(struct rate_control *rc)
{
    rc->float_qp = INITIAL_FLOAT_QP;
}

/* A b8's complexity, which is in proportion to its bits: next to nothing while its error is within
 * the dead zone, and the same amount more for each doubling above. */
static float b8_complexity(float error, float dead_zone)
{
    float excess = (error / dead_zone) * (error / dead_zone);
    return MIN_COMPLEXITY + log2f(1 + excess * excess) / 2;
}

static double complexity_at(const struct rate_control *rc, float float_qp)
{
    float complexity = 0;
    for (int mb = 0; mb < mb_count(&rc->format); mb++) {
        float zone = DEAD_ZONE * qp_to_mse(mbtree_qp(float_qp, rc->mb_weights[mb]));
        for (int quarter = 0; quarter < B8_PER_MB; quarter++) {
            struct block b8 = block_quarter(block_of_mb(&rc->format, mb), quarter);
            complexity += b8_complexity(rc->errors[b8_at(&rc->format, b8.x, b8.y)], zone);
        }
    }
    return complexity;
}

static float qp_for(const struct rate_control *rc, double time_per_complexity)
{
    float too_fine = MIN_FLOAT_QP;
    float fits = MAX_FLOAT_QP;
    for (int i = 0; i < BISECTIONS; i++) {
        float middle = (too_fine + fits) / 2;
        if (complexity_at(rc, middle) * time_per_complexity <= rc->target_duration) {
            fits = middle;
        } else {
            too_fine = middle;
        }
    }
    return fits;
}

static double bit_share_of(const struct rate_control *rc, int ahead)
{
    float coding_mse = qp_to_mse(rc->float_qp);
    float complexity = 0;
    const struct planned_frame *frame = &rc->schedule->frames[ahead];
    for (int b8 = 0; b8 < b8_count(&rc->format); b8++) {
        float error = frame->costs->errors[b8] + coding_mse;
        complexity += b8_complexity(error, SHARE_DEAD_ZONE * coding_mse);
    }
    return complexity *
           exp2(FRAME_WEIGHT_POWER * mbtree_mb_weights(frame, &rc->format, rc->mb_weights));
}

/* VBV planning, in which the link's queue is the buffer. Each frame gets time in proportion to its
 * bit share, at one rate for as long as possible. Every frame ahead narrows the rates that neither
 * starve the link nor make that frame late. Where none is left, the rate has to change, and until
 * then it is the nearest that is allowed. */
static double vbv_plan(const double *shares, int count, double min, double max, double period)
{
    assert(count > 0 && min <= max);
    double lowest = 0;
    double highest = INFINITY;
    double total_share = 0;
    for (int ahead = 0; ahead < count; ahead++) {
        total_share += shares[ahead];
        double low = (min + ahead * period) / total_share;
        double high = (max + ahead * period) / total_share;
        if (high < lowest || low > highest) {
            return shares[0] * (high < lowest ? lowest : highest);
        }
        lowest = fmax(lowest, low);
        highest = fmin(highest, high);
    }
    double to_target_fill =
        (min + (max - min) * VBV_TARGET_FILL + (count - 1) * period) / total_share;
    return shares[0] * fmin(fmax(to_target_fill, lowest), highest);
}

static double min_duration(const struct rate_control *rc)
{
    return MIN_SHARE * (double)rc->budget.period;
}

static double plan_duration(struct rate_control *rc)
{
    double shares[LOOKAHEAD_FRAMES] = {0};
    int count = 0;
    for (; count < rc->schedule->count; count++) {
        shares[count] = bit_share_of(rc, count);
    }
    rc->mean_share += (shares[0] - rc->mean_share) / MIN_HORIZON;
    for (; count < MIN_HORIZON; count++) {
        shares[count] = rc->mean_share;
    }
    const struct frame_budget *budget = &rc->budget;
    double max = fmax(((double)budget->span - rc->tail) * MARGIN, min_duration(rc));
    return vbv_plan(shares, count, fmin((double)budget->min, max), max, (double)budget->period);
}

static void measure_errors(struct rate_control *rc, const struct search *search)
{
    for (int b8 = 0; b8 < b8_count(&rc->format); b8++) {
        struct block block = block_of_b8(&rc->format, b8);
        struct mv mv = search->hints[0] != NULL ? search->hints[0][b8] : (struct mv){0, 0};
        struct b8_samples source;
        struct b8_samples pred;
        target_b8(&rc->format, search->target, block, &source);
        b8_predict(&search->refs[0], block, mv, &pred);
        rc->errors[b8] = fminf(b8_mse(&source, &pred), b8_variance(&source));
    }
}

void rc_plan_frame(struct rate_control *rc, const struct schedule *schedule,
                   const struct search *search, const struct frame_budget *budget)
{
    rc->schedule = schedule;
    rc->budget = *budget;
    rc->attempts = 0;
    rc->too_long.duration = 0;
    rc->too_short.duration = 0;
    measure_errors(rc, search);
    rc->target_duration = plan_duration(rc);
    mbtree_mb_weights(schedule->frames, &rc->format, rc->mb_weights);
    if (rc->time_per_complexity > 0) {
        rc->float_qp = qp_for(rc, rc->time_per_complexity);
    }
}

static bool is_too_long(const struct rate_control *rc, struct attempt attempt)
{
    bool is_late = attempt.span > (double)rc->budget.span;
    bool overshoots =
        attempt.duration > rc->target_duration + TOLERANCE * (double)rc->budget.period;
    return attempt.float_qp < MAX_FLOAT_QP && attempt.duration > min_duration(rc) &&
           (is_late ? rc->attempts < ATTEMPTS_TO_FIT
                    : overshoots && rc->attempts < ATTEMPTS_TO_AIM);
}

static bool is_too_short(const struct rate_control *rc, struct attempt attempt)
{
    double period = (double)rc->budget.period;
    double slack = rc->target_duration > CUT_PERIODS * period ? CUT_TOLERANCE * rc->target_duration
                                                              : TOLERANCE * period;
    double busy = fmin((double)rc->budget.min, rc->target_duration) * (1 - IDLE_TOLERANCE);
    bool has_room =
        rc->too_long.duration == 0 || attempt.float_qp > rc->too_long.float_qp + 2 * MIN_CHANGE;
    return attempt.duration < fmax(rc->target_duration - slack, busy) && has_room &&
           attempt.float_qp > MIN_FLOAT_QP + MIN_CHANGE && rc->attempts < ATTEMPTS_TO_AIM;
}

static float next_qp(const struct rate_control *rc, double time_per_complexity, bool must_shrink)
{
    struct attempt over = rc->too_long;
    struct attempt under = rc->too_short;
    float next = qp_for(rc, time_per_complexity);
    if (over.duration > 0 && under.duration > 0 && over.duration > under.duration) {
        double share =
            log(over.duration / rc->target_duration) / log(over.duration / under.duration);
        next = over.float_qp + (float)fmin(share, 1) * (under.float_qp - over.float_qp);
    }
    float change = MIN_CHANGE * (float)(rc->attempts * rc->attempts);
    next =
        must_shrink ? fmaxf(next, rc->float_qp + change) : fminf(next, rc->float_qp - MIN_CHANGE);
    next = fminf(next, rc->float_qp + MAX_RISE * (float)rc->attempts);
    return fminf(fmaxf(next, MIN_FLOAT_QP), MAX_FLOAT_QP);
}

bool rc_accepts(struct rate_control *rc, double duration, double span)
{
    struct attempt attempt = {rc->float_qp, duration, span};
    double time_per_complexity = duration / complexity_at(rc, rc->float_qp);
    rc->attempts++;
    rc->tail = fmin(span - duration, MAX_TAIL);
    bool must_shrink = is_too_long(rc, attempt);
    if (!must_shrink && !is_too_short(rc, attempt)) {
        bool is_first = rc->time_per_complexity == 0;
        rc->time_per_complexity =
            is_first ? time_per_complexity : sqrt(rc->time_per_complexity * time_per_complexity);
        return true;
    }
    if (must_shrink) {
        rc->too_long = attempt;
        rc->target_duration =
            fmin(rc->target_duration, duration * MARGIN * (double)rc->budget.span / span);
    } else {
        rc->too_short = attempt;
    }
    rc->float_qp = next_qp(rc, time_per_complexity, must_shrink);
    return false;
}
