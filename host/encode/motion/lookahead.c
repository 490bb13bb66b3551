#include "host/encode/motion/lookahead.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "host/encode/motion/target.h"
#include "proto/motion/timeline.h"

#define KEY_FACTOR UINT64_C(0x9E3779B97F4A7C15)

#define FLAT_VARIANCE 2.0F /* stands for the bits of a b8's mean */

enum {
    UNRELATED = -1
};

void lookahead_lay_out(struct lookahead *self, const struct motion_format *format,
                       struct arena *arena, struct arena *scratch)
{
    self->format = *format;
    for (struct window_frame *slot = self->slots; slot != self->slots + WINDOW_FRAMES; slot++) {
        slot->frame = arena_take(arena, plane_samples(format), PLANES);
        slot->coded_errors = arena_take(arena, b8_count(format), sizeof(float));
        slot->variances = arena_take(arena, b8_count(format), sizeof(float));
        slot->costs.errors = arena_take(arena, b8_count(format), sizeof(float));
        slot->costs.motions = arena_take(arena, b8_count(format), sizeof(struct motion));
        for (int i = 0; i < KEPT_FIELDS; i++) {
            mv_field_lay_out(&slot->fields[i].field, format, arena);
        }
    }
    me_ref_lay_out(&self->me, format, scratch);
}

struct window_frame *lookahead_at(struct lookahead *self, int time)
{
    assert(time >= -MAX_GROUP && time < LOOKAHEAD_FRAMES);
    return &self->slots[(self->present + WINDOW_FRAMES + time) % WINDOW_FRAMES];
}

/* With the job's frame number, this tells a picture that comes again. */
static uint64_t key_of(const struct picture *picture)
{
    enum {
        STRIDE = 5 * sizeof(uint64_t) /* a sample of it will do */
    };
    uint64_t key = 0;
    for (size_t at = 0; at + sizeof key <= picture_bytes(picture); at += STRIDE) {
        uint64_t word;
        memcpy(&word, picture->rgb + at, sizeof word);
        key = (key ^ key >> 32 ^ word) * KEY_FACTOR;
    }
    return key;
}

static void forget_analysis(struct window_frame *frame)
{
    frame->has_costs = false;
    for (int i = 0; i < KEPT_FIELDS; i++) {
        frame->fields[i].distance = 0;
    }
}

static void append(struct lookahead *self, const struct picture *picture)
{
    const struct motion_format *format = &self->format;
    struct window_frame *frame = lookahead_at(self, self->kept_end++);
    forget_analysis(frame);
    frame->is_anchor = false;
    frame->key = key_of(picture);
    frame_from_picture(picture, frame->frame);
    for (int b8 = 0; b8 < b8_count(format); b8++) {
        const uint8_t *first = frame->frame + sample_offset(format, block_of_b8(format, b8));
        frame->coded_errors[b8] = 0;
        frame->variances[b8] = FLAT_VARIANCE;
        for (int plane = 0; plane < PLANES; plane++) {
            struct b8_samples samples;
            b8_load(first + plane * plane_samples(format), format->width, &samples);
            frame->variances[b8] += b8_variance(&samples);
        }
    }
}

static bool holds(struct lookahead *self, int64_t time, const struct picture *picture)
{
    return time >= 0 && time < self->kept_end &&
           lookahead_at(self, (int)time)->key == key_of(picture);
}

/* The time that the job's picture has had so far. */
static int find_source(struct lookahead *self, const struct encode_job *job)
{
    int64_t step = job->frame_number - self->frame_number;
    if (step == 0 && job->budget.hold == 0) {
        step = 1; /* a caller need not number its frames */
    }
    return holds(self, step, job->source) && step < MAX_ADVANCE ? (int)step : UNRELATED;
}

static void move_on(struct lookahead *self, int frames)
{
    self->present = (self->present + frames) % WINDOW_FRAMES;
    self->first = clamp_int(self->first - frames, -MAX_GROUP, 0);
    self->kept_end -= frames;
}

/* Makes it look as if the frame `step` after the present one were the next. */
static void skip_to(struct lookahead *self, int step)
{
    const struct window_frame *last = lookahead_at(self, 0);
    move_on(self, step);
    memmove(lookahead_at(self, -1)->frame, last->frame,
            (size_t)plane_samples(&self->format) * PLANES);
    self->first = -1;
    forget_analysis(lookahead_at(self, -1));
    forget_analysis(lookahead_at(self, 0));
}

/* Drops the frames from that time on, with what was found out by looking at them. */
static void truncate_at(struct lookahead *self, int time)
{
    for (int kept = self->first; kept < time && time < self->kept_end; kept++) {
        forget_analysis(lookahead_at(self, kept));
    }
    self->kept_end = time < self->kept_end ? time : self->kept_end;
}

int lookahead_update(struct lookahead *self, const struct encode_job *job, int last_stored)
{
    assert(job->lookahead_count >= 0 && job->lookahead_count <= MAX_LOOKAHEAD);
    bool has_hidden = last_stored > 0;
    int step = find_source(self, job);
    if (job->is_fresh || (step == UNRELATED && has_hidden) || self->kept_end == 0) {
        self->first = self->kept_end = 0;
        step = MAX_ADVANCE;
    } else if (step == UNRELATED) {
        truncate_at(self, 1);
        move_on(self, 1);
    } else if (step == 1 || has_hidden) {
        move_on(self, step);
    } else {
        skip_to(self, step);
    }
    self->frame_number = job->frame_number;
    self->is_running_out = job->lookahead_count < self->kept_end;
    for (int time = 0; time <= job->lookahead_count; time++) {
        const struct picture *picture = job_picture(job, time);
        if (!holds(self, time, picture)) {
            if (time < self->kept_end && time <= last_stored - step) {
                step = MAX_ADVANCE; /* a hidden frame is of a picture that will not come */
                self->first = 0;
            }
            truncate_at(self, time);
            append(self, picture);
        }
    }
    self->end = job->lookahead_count + 1;
    return has_hidden ? step : 1;
}

/* Follows each b8 from frame to frame, for a search over a longer distance to start from. */
/* NOLINTNEXTLINE(misc-no-recursion): two levels deep */
static void guess_from_steps(struct lookahead *self, int time, int distance, struct mv *mvs)
{
    const struct motion_format *format = &self->format;
    int sign = distance > 0 ? 1 : -1;
    memset(mvs, 0, (size_t)b8_count(format) * sizeof *mvs);
    for (int step = 0; step < abs_int(distance); step++) {
        int later = distance > 0 ? time - step : time + step + 1;
        const struct mv *steps = lookahead_field(self, later, 1)->mvs;
        for (int b8 = 0; b8 < b8_count(format); b8++) {
            struct block block = block_of_b8(format, b8);
            int x = clamp_int(block.x + B4_SIZE + mvs[b8].x / MV_PHASES, 0, format->width - 1);
            int y = clamp_int(block.y + B4_SIZE + mvs[b8].y / MV_PHASES, 0, format->height - 1);
            struct mv more = steps[b8_at(format, x, y)];
            mvs[b8] = clamped_mv(mvs[b8].x + sign * more.x, mvs[b8].y + sign * more.y);
        }
    }
}

/* The field from the frame before keeps the first place, because all others start from it. */
static struct kept_field *place_for(struct window_frame *frame, int distance)
{
    if (distance == 1) {
        return frame->fields;
    }
    struct kept_field *oldest = frame->fields + 1;
    for (struct kept_field *kept = oldest; kept != frame->fields + KEPT_FIELDS; kept++) {
        if (kept->distance == distance) {
            return kept;
        }
        oldest = kept->last_use < oldest->last_use ? kept : oldest;
    }
    return oldest;
}

static void guess_from_frame_before(struct lookahead *self, int time, struct mv *mvs)
{
    size_t size = (size_t)b8_count(&self->format) * sizeof *mvs;
    const struct kept_field *before = lookahead_at(self, time - 1)->fields;
    if (before->distance == 1) {
        memcpy(mvs, before->field.mvs, size);
    } else {
        memset(mvs, 0, size);
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): two levels deep */
const struct mv_field *lookahead_field(struct lookahead *self, int time, int distance)
{
    assert(distance != 0 && lookahead_has(self, time) && lookahead_has(self, time - distance));
    struct window_frame *frame = lookahead_at(self, time);
    struct kept_field *kept = place_for(frame, distance);
    kept->last_use = ++frame->uses;
    if (kept->distance != distance) {
        if (distance == 1) {
            guess_from_frame_before(self, time, kept->field.mvs);
        } else {
            guess_from_steps(self, time, distance, kept->field.mvs);
        }
        mv_field_estimate(&self->format, frame->frame, lookahead_at(self, time - distance)->frame,
                          &self->me, &kept->field);
        kept->distance = distance;
    }
    return &kept->field;
}

static float bi_prediction_error(const struct motion_format *format, const uint8_t *luma,
                                 const struct mv_field *const *fields, int b8)
{
    int sum = 0;
    int at = sample_offset(format, block_of_b8(format, b8));
    for (int y = 0; y < B8_SIZE; y++, at += format->width) {
        for (int x = at; x < at + B8_SIZE; x++) {
            int twice = 2 * luma[x] - fields[0]->prediction[x] - fields[1]->prediction[x];
            sum += twice * twice;
        }
    }
    return (float)sum / (4 * B8_PIXELS);
}

static void find_costs(struct lookahead *self, int time, struct inter_costs *costs)
{
    const struct window_frame *frame = lookahead_at(self, time);
    const struct mv_field *fields[MAX_REFS] = {NULL, NULL};
    for (int ref = 0; ref < MAX_REFS; ref++) {
        if (costs->distances[ref] != 0) {
            fields[ref] = lookahead_field(self, time, costs->distances[ref]);
        }
    }
    for (int b8 = 0; b8 < b8_count(&self->format); b8++) {
        struct motion motion = {0};
        float errors[REF_BOTH + 1] = {INFINITY, INFINITY, INFINITY};
        for (int ref = 0; ref < MAX_REFS; ref++) {
            if (fields[ref] != NULL) {
                motion.mvs[ref] = fields[ref]->mvs[b8];
                errors[ref] = fields[ref]->errors[b8];
            }
        }
        if (fields[0] != NULL && fields[1] != NULL) {
            errors[REF_BOTH] = bi_prediction_error(&self->format, frame->frame, fields, b8);
        }
        motion.refs = errors[REF_SECOND] < errors[REF_FIRST] ? REF_SECOND : REF_FIRST;
        motion.refs = errors[REF_BOTH] <= errors[motion.refs] ? REF_BOTH : motion.refs;
        costs->motions[b8] = motion;
        costs->errors[b8] = fminf(errors[motion.refs], frame->variances[b8]);
    }
}

const struct inter_costs *lookahead_costs(struct lookahead *self, int time, const int *distances)
{
    struct window_frame *frame = lookahead_at(self, time);
    for (int ref = 0; ref < MAX_REFS; ref++) {
        int distance = lookahead_has(self, time - distances[ref]) ? distances[ref] : 0;
        frame->has_costs &= distance == frame->costs.distances[ref];
        frame->costs.distances[ref] = distance;
    }
    if (!frame->has_costs) {
        find_costs(self, time, &frame->costs);
        frame->has_costs = true;
    }
    return &frame->costs;
}
