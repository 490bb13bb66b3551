#include "host/encode/exact_choice.h"

#include <math.h>

#include "host/encode/motion/encoder.h"
#include "host/encode/tiles/encoder.h"

/* A run of exact frames starts if they take no more than this share of the link's time. */
#define ENTRY_LOAD  0.9
#define LOAD_MEMORY 0.8

#define FIRST_FRAME_COST 2.0 /* times that of the frames after it, which have a reference */

/* On a board with a clock, a frame may take this share of the link's reserve. A run whose load is
 * higher than at its entry leaves alone what lossy frames would win back at the picture's expense.
 */
#define RESERVE_SHARE 0.25
#define KEPT_RESERVE  0.35 /* of the buffer */

#define DECODING_SHARE 0.5 /* of the board's reserve, that a run may use */

enum {
    MAX_REST = 15 /* a try takes the PC's time */
};

static double with_reserve(const struct frame_budget *budget, double kept)
{
    double spare = fmax((double)(budget->max - budget->period) - kept, 0);
    return fmin((double)budget->period + RESERVE_SHARE * spare, (double)budget->max);
}

static double time_for_video(const struct exact_choice *choice, const struct frame_budget *budget)
{
    if (!choice->is_running) {
        double periods = choice->is_first ? FIRST_FRAME_COST : 1;
        return fmin(periods * ENTRY_LOAD * (double)budget->period, (double)budget->max);
    }
    if (budget->buffer == 0) {
        return (double)beat_limit(budget);
    }
    return with_reserve(budget,
                        choice->load > ENTRY_LOAD ? KEPT_RESERVE * (double)budget->buffer : 0);
}

static double time_for_entry(const struct frame_budget *budget)
{
    return budget->buffer > 0 ? with_reserve(budget, 0) : (double)budget->max;
}

static bool has_hidden_frames(const struct motion_decoder *decoder)
{
    for (int store = 0; decoder != NULL && store < decoder->stream.timeline.stores; store++) {
        if (decoder->stream.timeline.times[store] > 0) {
            return true;
        }
    }
    return false;
}

static bool is_within(struct exact_plan plan, double duration)
{
    return plan.is_complete && usage_duration(plan.usage) <= duration;
}

/* The board's reserve is far smaller than the wire's: it is how far it can decode ahead. A run may
 * use that up at a scene cut. */
static bool keeps_up(const struct exact_choice *choice, const struct frame_budget *budget,
                     struct exact_plan plan)
{
    nanos reserve = (nanos)(DECODING_SHARE * (double)(budget->decode_ahead - budget->period));
    nanos spare =
        choice->is_running || choice->is_first ? max_nanos(reserve - choice->board_debt, 0) : 0;
    return usage_board_time(plan.usage) <= budget->period + spare;
}

/* Plans a whole frame, if frames like it are worth having. The first of a run is judged by what
 * the next will take if its reference is unusual: stale, or a hidden frame of the same picture. */
static bool plan_frame(struct exact_choice *choice, struct exact_request *request, bool is_unusual)
{
    const struct encode_job *job = request->job;
    double tiles = tiles_exact_duration(choice->tiles, job);
    double time = job->must_be_exact ? tiles : fmin(tiles, time_for_video(choice, &job->budget));
    request->max_duration = time;
    request->supposes_shown = is_unusual;
    struct exact_plan plan = exact_pass_plan(choice->pass, request);
    if (!is_within(plan, time) || (!job->must_be_exact && !keeps_up(choice, &job->budget, plan))) {
        return false;
    }
    request->supposes_shown = false;
    request->max_duration = job->must_be_exact ? INFINITY : time_for_entry(&job->budget);
    return !is_unusual || exact_pass_plan(choice->pass, request).is_complete;
}

/* Plans as much of the picture as the pass has time for, if all of it would be done sooner so. */
static bool plan_finishing(struct exact_choice *choice, struct exact_request *request)
{
    const struct encode_job *job = request->job;
    request->max_duration = (double)job->budget.target;
    if (!choice->is_running) {
        struct exact_request whole = *request;
        whole.max_duration = tiles_exact_duration(choice->tiles, job);
        if (!is_within(exact_pass_plan(choice->pass, &whole), whole.max_duration)) {
            return false;
        }
    }
    return exact_pass_plan(choice->pass, request).draws;
}

static void send_plan(struct exact_choice *choice, struct exact_request *request)
{
    int advance;
    struct motion_decoder *decoder = motion_encoder_lend(choice->motion, request->job, &advance);
    if (advance != request->advance) {
        request->decoder = decoder;
        request->advance = advance;
        exact_pass_plan(choice->pass, request);
    }
    const struct frame_budget *budget = &request->job->budget;
    struct usage usage = exact_pass_send(choice->pass, request->job, decoder);
    choice->board_debt =
        max_nanos(choice->board_debt + usage_board_time(usage) - budget->period, 0);
    double load = usage.of[RESOURCE_WIRE] / (double)budget->period;
    choice->load = choice->is_running ? LOAD_MEMORY * choice->load + (1 - LOAD_MEMORY) * load
                                      : fmin(load, ENTRY_LOAD);
    motion_encoder_note_slack(choice->motion, budget->decode_ahead - choice->board_debt);
}

/* Lossy frames take a while to settle, so a video does not go straight back to a run that ended. */
static void note_outcome(struct exact_choice *choice, const struct encode_job *job, bool is_sent)
{
    if (choice->is_running && !job->must_be_exact && job->budget.hold == 0) {
        choice->last_rest = MAX_REST;
    }
    choice->rest = is_sent ? 0 : choice->last_rest;
    choice->last_rest = is_sent ? 0 : clamp_int(2 * choice->last_rest + 1, 0, MAX_REST);
    choice->board_debt = is_sent ? choice->board_debt : 0;
    choice->is_running = is_sent;
}

bool exact_choice_encode(struct exact_choice *choice, const struct encode_job *job,
                         struct exact_occasion occasion)
{
    if (choice->pass == NULL) {
        return false;
    }
    bool is_finishing = occasion.is_finishing && !job->must_be_exact;
    const struct motion_decoder *decoder =
        job->is_fresh ? NULL : motion_encoder_decoder(choice->motion);
    choice->is_first = job->is_fresh && !occasion.is_stale && job->budget.buffer > 0;
    if (choice->rest > 0 && !is_finishing) {
        choice->rest--;
        return false;
    }
    /* The advance is known only once the pass is certain, but it is nearly always 1. */
    struct exact_request request = {.job = job, .decoder = decoder, .advance = 1};
    bool is_planned = is_finishing ? plan_finishing(choice, &request)
                                   : plan_frame(choice, &request,
                                                occasion.is_stale || has_hidden_frames(decoder));
    if (is_planned) {
        send_plan(choice, &request);
    }
    note_outcome(choice, job, is_planned);
    return is_planned;
}

bool exact_choice_start(struct exact_choice *choice, const struct board_info *board,
                        struct encoder *motion)
{
    *choice = (struct exact_choice){.motion = motion};
    if (!motion_format_of(board).has_exact_frames) {
        return true;
    }
    choice->pass = exact_pass_create(board);
    choice->tiles = tiles_encoder_create(board);
    return choice->pass != NULL && choice->tiles != NULL;
}

void exact_choice_free(struct exact_choice *choice)
{
    exact_pass_destroy(choice->pass);
    encoder_destroy(choice->tiles);
}
