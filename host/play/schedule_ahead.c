#include "host/play/schedule_ahead.h"

#include <math.h>

#define MIN_LEAD (100 * MILLISECOND)
#define MAX_LEAD (2 * SECOND)

/* A picture that stays for longer is a slide. It is refined, and needs no reserve. */
#define MAX_VIDEO_PERIOD (120 * MILLISECOND)
#define SLIDE_LEAD       (500 * MILLISECOND)
#define SLIDE_FIRST_PASS (200 * MILLISECOND) /* that is kept free for the next */
#define MIN_GAP          (20 * MILLISECOND)

#define DECODING_TIME  (25 * MILLISECOND)
#define ARRIVAL_MARGIN (5 * MILLISECOND)
#define DRAWING_SLACK  (3 * MILLISECOND) /* by which the bus may be behind */
#define OVERLAP        (3 * MILLISECOND) /* with the next pass, so that the wire never idles */

/* A codec that plans no further than the next frame is steered towards this reserve. */
#define WANTED_RESERVE (200 * MILLISECOND)
#define STEERING_TIME  (1.0 * SECOND)
#define MAX_STEERING   0.25 /* of a period */

enum {
    MIN_BYTES = 16,
    SHORTEST_SHARE = 4, /* no pass is asked to take less than one part in so many of a period */
};

static bool is_slide(nanos period)
{
    return period > MAX_VIDEO_PERIOD;
}

nanos ahead_lead(nanos period, const struct queue_snapshot *queue)
{
    return is_slide(period) ? SLIDE_LEAD
                            : min_nanos(max_nanos(queue->capacity + period, MIN_LEAD), MAX_LEAD);
}

/* The longest that the pass may keep the link busy, given the time until it must have arrived. */
static nanos longest_pass(const struct slot *slot, const struct link_snapshot *line,
                          const struct queue_snapshot *queue, nanos reserve)
{
    nanos period = slot->next_due - slot->due;
    /* If the frame itself came late, sending less would win nothing back. */
    bool is_link_behind = line->free_at - line->now > period;
    nanos longest = max_nanos(reserve, is_link_behind ? period / 2 : period);

    /* The bus has no reserve. */
    if (queue->bus_backlog > DRAWING_SLACK) {
        longest = min_nanos(longest, max_nanos(period - queue->bus_backlog, period / 2));
    }
    return max_nanos(longest, (nanos)(MIN_BYTES * line->byte_time));
}

/* A board with room for just one frame starts on it late, unless it has nothing else to show. Then
 * it has whatever part of the head start the wire leaves. */
static nanos decoding_time(const struct slot *slot, const struct link_snapshot *line,
                           const struct queue_snapshot *queue)
{
    bool holds_one = queue->decode_ahead < 2 * (slot->next_due - slot->due);
    nanos head_start = queue->is_empty && holds_one ? slot->due - line->free_at : 0;
    return max_nanos(queue->decode_ahead, head_start / 2);
}

static struct frame_budget video_budget(const struct slot *slot, const struct link_snapshot *line,
                                        const struct queue_snapshot *queue)
{
    nanos period = slot->next_due - slot->due;
    nanos lead = ahead_lead(period, queue);
    nanos decoding = min_nanos(DECODING_TIME, period);
    nanos reserve = slot->due - queue->drawing_time - decoding - ARRIVAL_MARGIN - line->free_at;
    nanos max = longest_pass(slot, line, queue, reserve);

    nanos shortest = max_nanos(period / SHORTEST_SHARE, (nanos)(MIN_BYTES * line->byte_time));
    nanos until_next = slot->next_due - lead - line->free_at + OVERLAP;
    nanos min = min_nanos(max_nanos(until_next, shortest), max);

    double excess = (double)(reserve - min_nanos(WANTED_RESERVE, lead / 2)) / STEERING_TIME;
    nanos target = (nanos)((double)period * (1 + fmin(fmax(excess, -MAX_STEERING), MAX_STEERING)));
    return (struct frame_budget){
        .min = min,
        .target = min_nanos(max_nanos(target, min), max),
        .max = max,
        .span = max + decoding,
        .period = period,
        .buffer = lead,
        .decode_ahead = decoding_time(slot, line, queue),
    };
}

bool ahead_first_pass(const struct slot *slot, const struct link_snapshot *line,
                      const struct queue_snapshot *queue, struct frame_budget *budget)
{
    if (is_slide(slot->next_due - slot->due)) {
        nanos start = min_nanos(slot->due, line->free_at);
        struct slot early = {start, slot->next_due, slot->repeats};
        return schedule_first_pass(&early, line, false, budget);
    }
    *budget = video_budget(slot, line, queue);
    budget->hold = schedule_hold(slot);
    return line->free_at <= max_nanos(slot->next_due, line->now + MAX_BACKLOG);
}

bool ahead_refinement_slot(const struct slot *slot, const struct link_snapshot *line,
                           struct slot *early)
{
    *early = *slot;
    if (slot->next_due == NEVER || line->now >= slot->next_due) {
        return true;
    }
    early->due = min_nanos(slot->due, line->now);
    early->next_due -= SLIDE_FIRST_PASS;
    return is_slide(slot->next_due - slot->due) && early->next_due - line->free_at >= MIN_GAP;
}

struct slot ahead_spare_slot(const struct slot *slot, const struct queue_snapshot *queue)
{
    nanos lead = ahead_lead(slot->next_due - slot->due, queue);
    return (struct slot){slot->due - lead, slot->next_due - lead, 0};
}
