#include "host/encode/motion/schedule.h"

#include <assert.h>
#include <math.h>

/* Shares of what a frame would cost with no reference. */
#define CUT_SHARE    0.8F /* of a frame that begins a scene */
#define ANCHOR_SHARE 0.5F /* an anchor that costs more is too far from the last */

#define NEGLIGIBLE_ERROR   8.0F  /* squared */
#define OUT_OF_REACH_SHARE 0.25F /* of the b8s */

enum {
    NO_FRAME = -1,
    MIN_GROUP = 4, /* unless there is a cut */
    MAX_MOVEMENT = INT8_MAX - MV_PHASES,
    FIRST_GROUP = 4, /* at the start the link has no lead yet */
};

struct planner {
    struct schedule *schedule;
    struct lookahead *lookahead;
    struct timeline timeline;
    int pass;
    struct group_limits limits;
};

void schedule_lay_out(struct schedule *schedule, const struct motion_format *format,
                      struct arena *scratch)
{
    for (int i = 0; i < LOOKAHEAD_FRAMES; i++) {
        schedule->frames[i].b8_weights = arena_take(scratch, b8_count(format), sizeof(float));
    }
}

static float inter_share(struct lookahead *lookahead, int time, int distance)
{
    const float *errors = lookahead_field(lookahead, time, distance)->errors;
    const float *variances = lookahead_at(lookahead, time)->variances;
    float inter = 0;
    float intra = 1;
    for (int b8 = 0; b8 < b8_count(&lookahead->format); b8++) {
        inter += log2f(1 + fminf(errors[b8], variances[b8]) / NEGLIGIBLE_ERROR);
        intra += log2f(1 + variances[b8] / NEGLIGIBLE_ERROR);
    }
    return inter / intra;
}

/* Whether a good part of the picture moves further in so many frames than a vector reaches. */
static bool is_out_of_reach(struct lookahead *lookahead, int time, int distance)
{
    int count = 0;
    for (int b8 = 0; b8 < b8_count(&lookahead->format); b8++) {
        int x = 0;
        int y = 0;
        for (int step = 0; step < distance; step++) {
            struct mv mv = lookahead_field(lookahead, time - step, 1)->mvs[b8];
            x += mv.x;
            y += mv.y;
        }
        count += abs_int(x) > MAX_MOVEMENT || abs_int(y) > MAX_MOVEMENT;
    }
    return (float)count > OUT_OF_REACH_SHARE * (float)b8_count(&lookahead->format);
}

/* A group ends before a cut, whose first frame is then a group of its own. */
static int group_size(struct lookahead *lookahead, int last, int size)
{
    for (int frames = 1; frames <= size; frames++) {
        if (inter_share(lookahead, last + frames, 1) > CUT_SHARE) {
            size = frames > 1 ? frames - 1 : 1;
        }
    }
    while (size > MIN_GROUP && (is_out_of_reach(lookahead, last + size, size) ||
                                inter_share(lookahead, last + size, size) > ANCHOR_SHARE)) {
        size = (size + 1) / 2;
    }
    return size;
}

/* The next anchor after the frame `last`. It is chosen once, and only when a whole group is known
 * or it cannot wait. */
static int next_anchor(const struct planner *self, int last)
{
    struct lookahead *lookahead = self->lookahead;
    if (self->limits.max_size == 1 || !lookahead_has(lookahead, last)) {
        return last + 1 < lookahead->end ? last + 1 : NO_FRAME;
    }
    for (int time = last + 1; time < lookahead->end && time <= last + MAX_GROUP; time++) {
        if (lookahead_at(lookahead, time)->is_anchor) {
            return time;
        }
    }
    int known = lookahead->end - 1 - last;
    int size = clamp_int(last - lookahead->first + FIRST_GROUP, 1, self->limits.max_size);
    if (self->limits.grows_slowly) {
        size = clamp_int(2 * self->timeline.anchor_distance, 1, size);
    }
    if (known == 0 || (known < size && last >= 0 && !lookahead->is_running_out)) {
        return NO_FRAME;
    }
    int anchor = last + group_size(lookahead, last, size < known ? size : known);
    lookahead_at(lookahead, anchor)->is_anchor = true;
    return anchor;
}

/* The time of the next frame to code, within the present pass's timeline. A frame that leaves a gap
 * behind it needs a second free store, for the frames of that gap. */
static int next_time(const struct planner *self)
{
    const struct timeline *timeline = &self->timeline;
    int before = -1;
    while (timeline_find(timeline, before + 1) != NO_STORE) {
        before++;
    }
    int later = 0;
    for (int store = 0; store < timeline->stores; store++) {
        later += timeline->times[store] > before;
    }
    if (timeline->stores - 1 - later < 2) {
        return before + 1;
    }
    if (later > 0) {
        return timeline_expected(timeline);
    }
    int anchor = next_anchor(self, self->pass + before);
    return anchor == NO_FRAME ? NO_FRAME : anchor - self->pass;
}

static void add_planned(struct planner *self, int time, int layer, const int *distances)
{
    assert(self->schedule->count < LOOKAHEAD_FRAMES);
    struct planned_frame *frame = &self->schedule->frames[self->schedule->count++];
    frame->time = time;
    frame->pass = self->pass;
    frame->layer = layer;
    frame->costs = lookahead_costs(self->lookahead, time, distances);
    for (int ref = 0; ref < MAX_REFS; ref++) {
        int distance = frame->costs->distances[ref];
        frame->ref_errors[ref] =
            distance == 0 ? NULL : lookahead_at(self->lookahead, time - distance)->coded_errors;
    }
}

/* A second reference in the past is left out of the reckoning. */
static void add_frame(struct planner *self, int time)
{
    struct frame_place place = timeline_place(&self->timeline, time, MAX_REFS);
    int distances[MAX_REFS] = {place.distances[0], place.layer > 0 ? place.distances[1] : 0};
    add_planned(self, self->pass + time, place.layer, distances);
    timeline_add(&self->timeline, &place);
}

static bool can_code(const struct planner *self, int time)
{
    return time != NO_FRAME && time <= MAX_TIME && self->pass + time < self->lookahead->end &&
           self->schedule->count < LOOKAHEAD_FRAMES;
}

/* A pass that only has to show a stored frame takes on the next one, if there is a store for it.
 * That spreads the work of a group's first frames, which would else all fall into one pass. */
static void add_early_frame(struct planner *self)
{
    int time = next_time(self);
    if (self->limits.max_size > 1 && can_code(self, time)) {
        int target = timeline_place(&self->timeline, time, MAX_REFS).target;
        if (self->timeline.times[target] < 0) {
            add_frame(self, time);
        }
    }
}

/* False if the pass lies beyond the last anchor. */
static bool plan_pass(struct planner *self)
{
    if (timeline_find(&self->timeline, 0) != NO_STORE) {
        add_early_frame(self);
    }
    while (timeline_find(&self->timeline, 0) == NO_STORE) {
        int time = next_time(self);
        if (!can_code(self, time) && self->pass > 0) {
            return false;
        }
        add_frame(self, can_code(self, time) ? time : 0);
    }
    return true;
}

void schedule_make(struct schedule *schedule, struct lookahead *lookahead,
                   const struct timeline *timeline, struct group_limits limits, bool recodes)
{
    struct planner self = {schedule, lookahead, *timeline, 0, limits};
    schedule->count = 0;
    schedule->reaches_end = lookahead->is_running_out;
    if (recodes) {
        add_frame(&self, 0);
        self.pass++;
        timeline_advance(&self.timeline, 1);
    }
    for (; self.pass < lookahead->end && plan_pass(&self); self.pass++) {
        timeline_advance(&self.timeline, 1);
    }
    schedule->passes = self.pass;
    schedule->grouped = schedule->count;
    for (; self.pass < lookahead->end && schedule->count < LOOKAHEAD_FRAMES; self.pass++) {
        add_planned(&self, self.pass, 0, (const int[]){1, 0});
    }
}
