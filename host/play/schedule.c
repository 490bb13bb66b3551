#include "host/play/schedule.h"

#define HOPELESSLY_LATE  (250 * MILLISECOND)
#define LOSSLESS_BACKLOG (40 * MILLISECOND)
#define MIN_GAP          (15 * MILLISECOND) /* that is worth a pass */
#define REFINEMENT_PASS  (50 * MILLISECOND)
#define REFINEMENT_LEAD  (25 * MILLISECOND)
#define REPAINT_MARGIN   (3 * MILLISECOND) /* before the next frame */
#define LIKELY_HOLD      SECOND

enum {
    REPEATS_FOR_STILL = 3,
};

nanos schedule_hold(const struct slot *slot)
{
    return slot->repeats >= REPEATS_FOR_STILL ? LIKELY_HOLD : 0;
}

bool schedule_first_pass(const struct slot *slot, const struct link_snapshot *line,
                         bool is_lossless, struct frame_budget *budget)
{
    nanos tolerated = is_lossless ? LOSSLESS_BACKLOG : HOPELESSLY_LATE;
    if (line->free_at > slot->next_due && line->free_at - line->now > tolerated) {
        return false;
    }
    *budget =
        frame_budget_for(slot->next_due - slot->due, line->free_at - slot->due, line->byte_time);
    budget->hold = schedule_hold(slot);
    return true;
}

/* A source that has not delivered by then has stalled, or is paused. */
static nanos stalled_at(const struct slot *slot)
{
    return slot->next_due + min_nanos(slot->next_due - slot->due, MAX_BACKLOG);
}

nanos schedule_refinement_at(const struct slot *slot, const struct link_snapshot *line)
{
    nanos in_time = line->free_at - REFINEMENT_LEAD;
    bool has_gap = slot->next_due - line->free_at >= MIN_GAP;
    return has_gap ? in_time : max_nanos(in_time, stalled_at(slot));
}

struct frame_budget schedule_refinement(const struct slot *slot, const struct link_snapshot *line)
{
    nanos gap = line->now >= stalled_at(slot) ? LIKELY_HOLD : slot->next_due - line->free_at;
    nanos time =
        max_nanos(min_nanos(gap, REFINEMENT_PASS), (nanos)(MIN_PASS_BYTES * line->byte_time));
    return (struct frame_budget){.min = time,
                                 .target = time,
                                 .max = time,
                                 .span = time + MAX_BACKLOG,
                                 .period = time,
                                 .hold = gap};
}

nanos schedule_spare_time(const struct slot *slot, const struct link_snapshot *line)
{
    if (line->free_at - line->now > REFINEMENT_LEAD) {
        return 0;
    }
    nanos longest = max_nanos(REFINEMENT_LEAD, (nanos)(2 * MIN_PASS_BYTES * line->byte_time));
    nanos gap = line->now >= stalled_at(slot) ? NEVER : slot->next_due - line->free_at;
    return max_nanos(min_nanos(gap - REPAINT_MARGIN, longest), 0);
}
