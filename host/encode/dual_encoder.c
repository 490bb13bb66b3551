#include "host/encode/dual_encoder.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host/encode/exact_choice.h"
#include "host/encode/motion/encoder.h"
#include "host/encode/shadow.h"
#include "host/encode/tiles/encoder.h"

#define MOTION_START_UP (150 * MILLISECOND) /* so that the first frame is whole within 250 ms */

/* Mean squared errors in RGB. */
#define MOTION_ROUNDING 0.25 /* beyond the exact picture's: `motion` cannot come nearer */
#define CUT_FACTOR      4.0  /* times the error of the frame before */
#define MIN_MSE         0.1  /* keeps the ratio of two finite */

/* How far `motion` is ahead of `tiles`, in dB. */
#define MAX_LEAD    3.0     /* that one frame counts for */
#define CLEAR_LEAD  1.5     /* on a single frame, as after a cut */
#define MOTION_LEAD 0.1     /* on average */
#define TILES_LEAD  (-0.15) /* the way back costs more, because the reference frame goes stale */

/* `motion` needs about so many bytes a pixel to build a picture up, and may be behind until then.
 * So on a slow link the mean is taken over more frames. */
#define LEAD_BYTES     0.49
#define MAX_LEAD_SHARE 0.25 /* that one frame has in the mean */

/* For each pixel of a frame. */
#define BYTES_FOR_TILES  0.57  /* where the two cross on camera footage */
#define BYTES_FOR_MOTION 0.163 /* below this it nearly always wins on moving pictures */

/* Those two hold if the board has time for so many interpolations of each pixel in a period. */
#define AMPLE_INTERPOLATIONS 9.0
#define SHORT_OF_TIME        0.75 /* of that */

enum {
    EXACT_BYTES_PER_PIXEL = 3, /* that is wrong, because whole tiles are sent */
    MAX_REFINEMENTS = 6,
    STILL_FRAMES = 15, /* a picture that stays for so many more is worth finishing */
};

struct dual_encoder {
    struct encoder encoder;
    struct encoder *tiles;
    struct encoder *motion;
    const struct board_info *board;
    int pixels;
    bool is_auto;
    bool uses_motion;
    bool motion_is_fresh;
    bool motion_is_stale; /* `tiles` drew last */
    struct exact_choice exact;
    int refinements; /* of this picture */

    double lead; /* a running mean */
    double last_tiles_mse;
    bool motion_shadow_runs;
    struct shadow tiles_shadow;
    struct shadow motion_shadow;
};

static bool is_about_to_change(const struct encode_job *job)
{
    int frames = job->lookahead_count < STILL_FRAMES ? job->lookahead_count : STILL_FRAMES;
    return frames > 0 && !picture_equal(job->source, job->lookahead[frames - 1]);
}

static bool should_finish(const struct dual_encoder *self, const struct encode_job *job)
{
    if (job->budget.hold == 0 || is_about_to_change(job)) {
        return false;
    }
    int bytes = 0;
    for (int i = 0; i < self->pixels && bytes < self->pixels; i++) {
        bytes += job->shown[i] != job->exact[i] ? EXACT_BYTES_PER_PIXEL : 0;
    }
    return bytes * job->byte_time <= (double)job->budget.hold ||
           self->refinements >= MAX_REFINEMENTS;
}

/* What the board has of the time that is ample for `motion`; at most 1. */
static double time_share(const struct dual_encoder *self, nanos period)
{
    double ample_time = AMPLE_INTERPOLATIONS * self->pixels *
                        (double)self->board->work_time[WORK_MOTION_INTERPOLATION];
    return (double)period / fmax(ample_time, (double)period);
}

/* Whether a frame gets fewer than so many bytes a pixel. A board that is short of time can decode
 * fewer bytes of `motion`, and gets less from each, so to it the link seems that much faster. */
static bool is_link_below(const struct dual_encoder *self, double bytes_per_pixel, nanos period,
                          double byte_time)
{
    double share = time_share(self, period);
    return (double)period / byte_time < bytes_per_pixel * self->pixels * share * share;
}

/* Such a board takes many poor frames to change over, which a shadow does not show. */
static bool outruns_motion(const struct dual_encoder *self, const struct encode_job *job)
{
    return time_share(self, job->budget.period) < SHORT_OF_TIME &&
           !is_link_below(self, BYTES_FOR_TILES, job->budget.period, job->byte_time);
}

static double lead_of(double tiles_mse, double motion_mse)
{
    double lead = 10 * log10((tiles_mse + MIN_MSE) / (motion_mse + MIN_MSE));
    return fmin(fmax(lead, -MAX_LEAD), MAX_LEAD);
}

/* Returns this frame's own lead. */
static double note_lead(struct dual_encoder *self, const struct encode_job *job, double tiles_mse,
                        double motion_mse)
{
    double lead = lead_of(tiles_mse, motion_mse);
    double bytes = (double)job->budget.period / job->byte_time;
    self->lead += (lead - self->lead) * fmin(bytes / (LEAD_BYTES * self->pixels), MAX_LEAD_SHARE);
    return lead;
}

static void encode_with(struct dual_encoder *self, struct encoder *chosen,
                        const struct encode_job *job)
{
    struct encode_job own = *job;
    if (chosen == self->motion) {
        own.is_fresh = self->motion_is_fresh;
        self->motion_is_fresh = false;
    }
    self->motion_is_stale = chosen == self->tiles;
    chosen->ops->encode(chosen, &own);
}

/* The shadow starts as a copy of the real encoder, so it shows what changing over would give. */
static double try_motion(struct dual_encoder *self, const struct encode_job *job)
{
    struct encode_job own = *job;
    own.is_fresh = !self->motion_shadow_runs && self->motion_is_fresh;
    if (!self->motion_shadow_runs) {
        motion_encoder_copy(self->motion_shadow.encoder, self->motion);
        shadow_catch_up(&self->motion_shadow, job);
        self->motion_shadow_runs = true;
    }
    return shadow_encode(&self->motion_shadow, &own);
}

/* `tiles` is tried first, because it is quick. `motion` is tried only where it has a chance. */
static void encode_with_the_better(struct dual_encoder *self, const struct encode_job *job)
{
    if (!self->uses_motion) {
        shadow_catch_up(&self->tiles_shadow, job);
    }
    double tiles_mse = shadow_encode(&self->tiles_shadow, job);
    bool is_cut = tiles_mse > CUT_FACTOR * (self->last_tiles_mse + MOTION_ROUNDING);
    self->last_tiles_mse = tiles_mse;
    if (tiles_mse <= panel_mse(job, job->exact) + MOTION_ROUNDING || outruns_motion(self, job)) {
        self->uses_motion = false;
        self->motion_shadow_runs = false;
        self->lead = 0;
    } else if (is_cut &&
               is_link_below(self, BYTES_FOR_MOTION, job->budget.period, job->byte_time)) {
        self->uses_motion = true; /* the last scene is no guide, and to find out would take long */
        self->lead = CLEAR_LEAD;
    } else if (!self->uses_motion) {
        double lead = note_lead(self, job, tiles_mse, try_motion(self, job));
        bool is_fluke = !is_cut && self->lead < -CLEAR_LEAD;
        self->uses_motion = (lead > CLEAR_LEAD && !is_fluke) || self->lead > MOTION_LEAD;
    } else if (is_cut && job->budget.buffer == 0 &&
               lead_of(tiles_mse, try_motion(self, job)) < -CLEAR_LEAD) {
        self->uses_motion = false;
        self->lead = 0;
    }
    if (!self->uses_motion) {
        encode_with(self, self->tiles, job);
        return;
    }
    encode_with(self, self->motion, job);
    self->motion_shadow_runs = false;
    note_lead(self, job, tiles_mse, panel_mse(job, job->shown));
    self->uses_motion = self->lead >= TILES_LEAD;
}

static bool encode_exact_frame(struct dual_encoder *self, const struct encode_job *job)
{
    struct encode_job own = *job;
    own.is_fresh = self->motion_is_fresh;
    struct exact_occasion occasion = {should_finish(self, job), self->motion_is_stale};
    if (!exact_choice_encode(&self->exact, &own, occasion)) {
        return false;
    }
    self->uses_motion = true;
    self->motion_is_fresh = false;
    self->motion_is_stale = false;
    self->motion_shadow_runs = false;
    return true;
}

static void take_name(struct dual_encoder *self)
{
    self->encoder.name = self->uses_motion ? self->motion->name : self->tiles->name;
}

static void encode(struct encoder *encoder, const struct encode_job *job)
{
    struct dual_encoder *self = (struct dual_encoder *)encoder;
    self->motion_is_fresh |= job->is_fresh;
    self->refinements = job->budget.hold == 0 ? 0 : self->refinements + 1;
    if (encode_exact_frame(self, job)) {
        shadow_catch_up(&self->tiles_shadow, job);
    } else if (job->must_be_exact || should_finish(self, job)) {
        self->uses_motion &= !job->must_be_exact;
        encode_with(self, self->tiles, job);
        shadow_catch_up(&self->tiles_shadow, job);
    } else if (self->is_auto && job->budget.hold == 0) {
        encode_with_the_better(self, job);
    } else {
        encode_with(self, self->uses_motion ? self->motion : self->tiles, job);
    }
    take_name(self);
}

static nanos begin(struct encoder *encoder, nanos period, double byte_time)
{
    struct dual_encoder *self = (struct dual_encoder *)encoder;
    self->uses_motion = !self->is_auto || is_link_below(self, BYTES_FOR_TILES, period, byte_time);
    take_name(self);
    return self->uses_motion ? MOTION_START_UP : 0;
}

static void destroy(struct encoder *encoder)
{
    struct dual_encoder *self = (struct dual_encoder *)encoder;
    encoder_destroy(self->tiles);
    encoder_destroy(self->motion);
    exact_choice_free(&self->exact);
    shadow_destroy(&self->tiles_shadow);
    shadow_destroy(&self->motion_shadow);
    free(self);
}

struct encoder *dual_encoder_create(const struct board_info *board, bool is_auto)
{
    static const struct encoder_ops ops = {encode, destroy, begin};

    struct dual_encoder *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    self->tiles = tiles_encoder_create(board);
    self->motion = motion_encoder_create(board);
    if (self->tiles == NULL || self->motion == NULL ||
        !exact_choice_start(&self->exact, board, self->motion) ||
        !shadow_start(&self->tiles_shadow, tiles_encoder_create(board), board) ||
        !shadow_start(&self->motion_shadow, motion_encoder_create(board), board)) {
        destroy(&self->encoder);
        return NULL;
    }
    self->encoder = (struct encoder){.ops = &ops, .uses_lookahead = true};
    take_name(self);
    self->tiles_shadow.is_even = true;
    self->board = board;
    self->pixels = board->width * board->height;
    self->is_auto = is_auto;
    return &self->encoder;
}
