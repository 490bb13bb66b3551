#include "host/encode/motion/buffer_plan.h"

#include <math.h>

#include "host/encode/motion/frame.h"
#include "host/encode/motion/mbtree.h"

#define INITIAL_BASE_QP 28.0F
#define MIN_BASE_QP     3.0F
#define MAX_BASE_QP     80.0F
#define MAX_FALL        4.0F /* below the recent QPs; more would only fill an idle link */

/* The model of a frame's bytes. */
#define FREE_ERROR           4.0F /* an inter cost of so many times the coding error counts 1 */
#define EMPTY_BYTES          0.06 /* of a b8 that needs nothing */
#define BYTES_PER_COMPLEXITY 3.5  /* at first */
#define MAX_MISFIT           3.0  /* the factor by which it is learnt to differ from that */
#define PRIOR_COMPLEXITY     20.0 /* that this guess counts for */
#define MEMORY               0.8  /* of a layer's sums, from one of its frames to the next */
#define QP_PER_HALVING       5.5F
#define LEVELS_PER_BYTE      6.0 /* that the decoder scans */
#define RESIDUALS_PER_BYTE   8.0

/* The link's lead over the panel. */
#define USUAL_LEAD   0.35 /* of the buffer, after a group's last frame */
#define MIN_LEAD     0.12
#define MAX_LEAD     0.9
#define LEAD_PER_QP  0.03 /* a scene that is harder than usual uses it, and an easy one adds */
#define LEAD_GROWTH  0.08 /* of the link's time goes into it after the start */
#define USUAL_QP_LAG (5.0 * SECOND)
#define UNCERTAINTY  0.35 /* of bytes that are only foreseen */
#define MAX_MARGIN   0.2  /* of the buffer, that is kept for that */
#define FULL_USE     0.8  /* of the time that the present pass may take */

/* If the bytes take less than these shares of the time, fewer would help no later pass. */
#define MIN_WIRE_USE 0.4
#define MIN_CPU_USE  0.1

#define USABLE_CPU  0.92 /* of the time; the rest goes to the board's queues */
#define PLANNED_CPU 0.88

/* Much of a frame's decoding does not depend on its bytes, so a far coarser one wins little time.
 */
#define MAX_RISE_FOR_CPU 6.0F /* over the pass before */

#define RETRY_RISE    2.5F /* a frame is coded again if the QP turns out to be so far off */
#define RETRY_FALL    6.0F
#define MIN_LATE_RISE 1.5F

enum {
    BISECTIONS = 9,
    ATTEMPTS_TO_AIM = 2,
    ATTEMPTS_TO_FIT = 6,
};

void buffer_plan_lay_out(struct buffer_plan *plan, const struct motion_format *format,
                         struct arena *scratch)
{
    plan->b8_count = b8_count(format);
    plan->demands = arena_take(scratch, LOOKAHEAD_FRAMES * plan->b8_count, sizeof(float));
    plan->inherited = arena_take(scratch, LOOKAHEAD_FRAMES * plan->b8_count, sizeof(float));
}

void buffer_plan_start(struct buffer_plan *plan)
{
    plan->base_qp = INITIAL_BASE_QP;
}

static void find_demands(struct buffer_plan *plan, int index)
{
    const struct planned_frame *frame = &plan->schedule->frames[index];
    for (int b8 = 0, at = index * plan->b8_count; b8 < plan->b8_count; b8++, at++) {
        float precision = mbtree_precision(frame->b8_weights[b8]);
        float inherited = INFINITY;
        for (int ref = 0; ref < MAX_REFS; ref++) {
            if (frame->ref_errors[ref] != NULL) {
                inherited = fminf(inherited, frame->ref_errors[ref][b8]);
            }
        }
        plan->demands[at] = precision * frame->costs->errors[b8];
        plan->inherited[at] = inherited < INFINITY ? precision * inherited : 0;
    }
}

void buffer_plan_begin_pass(struct buffer_plan *plan, const struct schedule *schedule,
                            const struct board_info *board, const struct encode_job *job, int step)
{
    const nanos *times = board->work_time;
    plan->schedule = schedule;
    plan->budget = job->budget;
    plan->byte_time = job->byte_time;
    plan->byte_cpu = (double)(times[WORK_WIRE_BYTE] + times[WORK_MOTION_BYTE]) +
                     LEVELS_PER_BYTE * (double)times[WORK_MOTION_LEVEL] +
                     RESIDUALS_PER_BYTE * (double)times[WORK_MOTION_RESIDUAL];
    if (job->is_fresh || plan->age == 0) {
        plan->cpu_slack = INFINITY;
        plan->age = 0;
        plan->first_lead = (double)job->budget.max;
    }
    plan->cpu_slack += USABLE_CPU * (double)(step * job->budget.period);
    plan->cpu_slack = fmin(plan->cpu_slack, USABLE_CPU * (double)job->budget.decode_ahead);
    plan->max_qp_for_cpu = plan->age > 0 ? plan->base_qp + MAX_RISE_FOR_CPU : MAX_BASE_QP;
    plan->next = 0;
    plan->spent = (struct usage){0};
    for (int i = 0; i < schedule->grouped; i++) {
        find_demands(plan, i);
    }
}

/* It is in proportion to the frame's bytes: each b8 adds as much for each doubling of its error. */
static double complexity_at(const struct buffer_plan *plan, int frame, float base_qp)
{
    const float *demands = plan->demands + frame * plan->b8_count;
    const float *inherited = plan->inherited + frame * plan->b8_count;
    float scale = 1 / (FREE_ERROR * qp_to_mse(base_qp));
    double complexity = 0;
    for (int b8 = 0; b8 < plan->b8_count; b8 += LANES) {
        floats to_mend = max_floats(load_floats(inherited + b8) * scale - 1, all_floats(0));
        floats factors = load_floats(demands + b8) * scale + to_mend + 1;
        complexity += log2f(factors[0] * factors[1] * factors[2] * factors[3]);
    }
    return complexity;
}

static const struct layer_model *model_of(const struct buffer_plan *plan, int frame)
{
    return &plan->layers[plan->schedule->frames[frame].layer];
}

static double foreseen_bytes(const struct buffer_plan *plan, int frame, float base_qp)
{
    const struct layer_model *model = model_of(plan, frame);
    double slope = (model->bytes + BYTES_PER_COMPLEXITY * PRIOR_COMPLEXITY) /
                   (model->complexity + PRIOR_COMPLEXITY);
    slope = fmin(fmax(slope, BYTES_PER_COMPLEXITY / MAX_MISFIT), BYTES_PER_COMPLEXITY * MAX_MISFIT);
    return EMPTY_BYTES * plan->b8_count + slope * complexity_at(plan, frame, base_qp);
}

/* The lead that should be left after the scheduled passes, for scenes still unseen. */
static double wanted_lead(const struct buffer_plan *plan, float base_qp, int passes)
{
    if (plan->schedule->reaches_end) {
        return 0;
    }
    double harder = plan->age > 0 ? base_qp - plan->usual_qp : 0;
    double share = fmin(fmax(USUAL_LEAD - LEAD_PER_QP * harder, MIN_LEAD), MAX_LEAD);
    double elapsed = plan->age + (double)(passes * plan->budget.period);
    return fmin(share * (double)plan->budget.buffer, plan->first_lead + LEAD_GROWTH * elapsed);
}

/* What the scheduled passes would come to at one QP. */
struct forecast {
    double wire;
    double bytes;
    double cpu_slack;
    bool has_idled;     /* the link has, so what follows does not depend on the present */
    bool cpu_has_idled; /* or is not to be waited for */
    bool is_late;
};

static void add_frame(const struct buffer_plan *plan, int frame, float base_qp,
                      struct forecast *forecast)
{
    bool is_tried = frame == plan->next && plan->attempts > 0;
    double bytes = is_tried ? plan->tried_bytes * exp2f((plan->tried_qp - base_qp) / QP_PER_HALVING)
                            : foreseen_bytes(plan, frame, base_qp);
    double base_cpu = is_tried ? plan->tried_base_cpu : model_of(plan, frame)->base_cpu;
    forecast->bytes += bytes;
    forecast->wire += bytes * plan->byte_time;
    forecast->cpu_slack -= base_cpu + bytes * plan->byte_cpu;
}

static void end_pass(const struct buffer_plan *plan, int pass, struct forecast *forecast)
{
    const struct frame_budget *budget = &plan->budget;
    double later = (double)(pass * budget->period);
    double margin =
        fmin(UNCERTAINTY * forecast->bytes * plan->byte_time, MAX_MARGIN * (double)budget->buffer);
    if (plan->schedule->reaches_end) {
        margin = fmin(margin, (double)((plan->schedule->passes - pass + 1) * budget->period) / 2);
    }
    forecast->cpu_slack -= plan->show_cpu;
    forecast->is_late |= !forecast->cpu_has_idled && forecast->cpu_slack < 0;
    forecast->is_late |=
        !forecast->has_idled && forecast->wire + margin > (double)budget->max + later;
    nanos until_idle = min_nanos(budget->min, budget->max - budget->buffer + 2 * budget->period);
    forecast->has_idled |= forecast->wire < (double)until_idle + later;
    forecast->cpu_slack += PLANNED_CPU * (double)budget->period;
    forecast->cpu_has_idled |= forecast->cpu_slack > (double)budget->decode_ahead;
}

static bool is_too_fine(const struct buffer_plan *plan, float base_qp)
{
    const struct schedule *schedule = plan->schedule;
    struct forecast forecast = {.wire = plan->spent.of[RESOURCE_WIRE],
                                .cpu_slack = plan->cpu_slack - plan->spent.of[RESOURCE_CPU],
                                .cpu_has_idled = base_qp > plan->max_qp_for_cpu};
    bool is_late_now = false;
    for (int pass = 0, frame = plan->next; pass < schedule->passes; pass++) {
        for (; frame < schedule->grouped && schedule->frames[frame].pass == pass; frame++) {
            add_frame(plan, frame, base_qp, &forecast);
        }
        end_pass(plan, pass, &forecast);
        is_late_now |= pass == 0 && forecast.wire > FULL_USE * (double)plan->budget.max;
    }
    double horizon = (double)(schedule->passes * plan->budget.period);
    double lead = (double)plan->budget.max + horizon - forecast.wire;
    bool is_short = !forecast.has_idled && lead < wanted_lead(plan, base_qp, schedule->passes);
    bool can_save = forecast.bytes * plan->byte_time > MIN_WIRE_USE * horizon ||
                    forecast.bytes * plan->byte_cpu > MIN_CPU_USE * horizon;
    return is_late_now || (can_save && (forecast.is_late || is_short));
}

static float best_qp(const struct buffer_plan *plan, float lowest)
{
    float too_fine = fmaxf(lowest, MIN_BASE_QP);
    float fits = MAX_BASE_QP;
    for (int i = 0; i < BISECTIONS; i++) {
        float middle = (too_fine + fits) / 2;
        if (is_too_fine(plan, middle)) {
            too_fine = middle;
        } else {
            fits = middle;
        }
    }
    return fits;
}

void buffer_plan_frame(struct buffer_plan *plan)
{
    float recent = fminf(plan->base_qp, (float)plan->usual_qp);
    plan->attempts = 0;
    plan->base_qp = best_qp(plan, plan->age == 0 ? MIN_BASE_QP : recent - MAX_FALL);
}

/* How early the pass is decoded, at best. */
static double slack_after(const struct buffer_plan *plan, struct usage usage)
{
    double arrives_early = (double)plan->budget.span - usage.of[RESOURCE_WIRE];
    return fmin(plan->cpu_slack - usage.of[RESOURCE_CPU], arrives_early);
}

static void learn(struct buffer_plan *plan, double bytes, double base_cpu)
{
    struct layer_model *model = &plan->layers[plan->schedule->frames[plan->next].layer];
    model->base_cpu += (base_cpu - model->base_cpu) * (model->is_known ? 1 - MEMORY : 1);
    model->is_known = true;
    model->bytes = MEMORY * model->bytes + bytes - EMPTY_BYTES * plan->b8_count;
    model->complexity = MEMORY * model->complexity + complexity_at(plan, plan->next, plan->base_qp);
}

bool buffer_plan_accepts(struct buffer_plan *plan, struct usage usage)
{
    const struct planned_frame *frame = &plan->schedule->frames[plan->next];
    double bytes =
        fmax((usage.of[RESOURCE_WIRE] - plan->spent.of[RESOURCE_WIRE]) / plan->byte_time, 1);
    double base_cpu = usage.of[RESOURCE_CPU] - plan->spent.of[RESOURCE_CPU] -
                      bytes * plan->byte_cpu - (frame->time == 0 ? plan->show_cpu : 0);
    plan->attempts++;
    plan->tried_qp = plan->base_qp;
    plan->tried_bytes = bytes;
    plan->tried_base_cpu = base_cpu;

    float better = best_qp(plan, plan->base_qp - 2 * MAX_FALL);
    bool is_late = usage.of[RESOURCE_WIRE] > (double)plan->budget.max ||
                   (slack_after(plan, usage) < 0 && plan->base_qp < plan->max_qp_for_cpu);
    bool is_off = better > plan->base_qp + RETRY_RISE || better < plan->base_qp - RETRY_FALL;
    if (is_late && plan->attempts < ATTEMPTS_TO_FIT && plan->base_qp < MAX_BASE_QP) {
        float least = plan->base_qp + MIN_LATE_RISE * (float)(plan->attempts * plan->attempts);
        plan->base_qp = fminf(fmaxf(better, least), MAX_BASE_QP);
        return false;
    }
    if (is_off && plan->attempts < ATTEMPTS_TO_AIM) {
        plan->base_qp = better;
        return false;
    }
    learn(plan, bytes, base_cpu);
    plan->spent = usage;
    plan->next++;
    return true;
}

void buffer_plan_end_pass(struct buffer_plan *plan, struct usage usage)
{
    double showing = usage.of[RESOURCE_CPU] - plan->spent.of[RESOURCE_CPU];
    if (showing > 0) {
        plan->show_cpu += (showing - plan->show_cpu) * (1 - MEMORY);
    }
    plan->cpu_slack = fmax(slack_after(plan, usage), 0);
    double period = (double)plan->budget.period;
    plan->age += period;
    plan->usual_qp += (plan->base_qp - plan->usual_qp) * period / fmin(plan->age, USUAL_QP_LAG);
}
