/* The source's frames around the present one, and how they move. Each is converted and analysed
 * once, although it comes again with every job. A frame is named by its time, as on the timeline.
 */
#ifndef HOST_ENCODE_MOTION_LOOKAHEAD_H
#define HOST_ENCODE_MOTION_LOOKAHEAD_H

#include "host/encode/encoder.h"
#include "host/encode/motion/mv_field.h"

enum {
    MAX_GROUP = 16, /* the most frames from one anchor to the next */
    LOOKAHEAD_FRAMES = 1 + MAX_LOOKAHEAD,
    WINDOW_FRAMES = MAX_GROUP + LOOKAHEAD_FRAMES,
    KEPT_FIELDS = 6,
};

/* How well a frame's b8s are predicted from the source pictures of its references. */
struct inter_costs {
    int distances[MAX_REFS]; /* 0 for no reference */
    float *errors;           /* the least MSE that is left, or the b8's variance if less */
    struct motion *motions;
};

/* Private after `variances`. */
struct window_frame {
    uint8_t *frame;
    bool is_anchor;      /* it has been chosen to end a group of B-frames */
    float *coded_errors; /* the MSE of each b8's luma once it has been coded, and 0 until then */
    float *variances;    /* of each b8, summed over the planes */
    uint64_t key;
    bool has_costs;
    struct inter_costs costs;
    unsigned uses;
    struct kept_field {
        int distance; /* 0 while it is empty */
        unsigned last_use;
        struct mv_field field;
    } fields[KEPT_FIELDS];
};

/* Start it zeroed. */
struct lookahead {
    struct motion_format format;
    int first; /* the times that are known, with the end left out */
    int end;
    int kept_end; /* a job with no lookahead hides the frames up to here, for the next to find */
    bool is_running_out;  /* no new picture came with the last job, so the input seems to end */
    int64_t frame_number; /* as the job had it */
    int present;          /* the slot of time 0 */
    struct window_frame slots[WINDOW_FRAMES];
    struct me_ref me;
};

/* What `scratch` gets need not be copied with the rest. */
void lookahead_lay_out(struct lookahead *self, const struct motion_format *format,
                       struct arena *arena, struct arena *scratch);

/* Takes the job's pictures. `last_stored` is the time of the latest frame that the board holds, as
 * of the last job. Returns the frames by which the board's timeline must advance to match. */
int lookahead_update(struct lookahead *self, const struct encode_job *job, int last_stored);

static inline const struct picture *job_picture(const struct encode_job *job, int time)
{
    return time == 0 ? job->source : job->lookahead[time - 1];
}

static inline bool lookahead_has(const struct lookahead *self, int time)
{
    return time >= self->first && time < self->end;
}

struct window_frame *lookahead_at(struct lookahead *self, int time);

/* From the frame into the one so many before it, or after it if negative. Both must be known. It
 * stays valid until KEPT_FIELDS - 1 others of that frame have been asked for. */
const struct mv_field *lookahead_field(struct lookahead *self, int time, int distance);

/* A reference whose distance is 0, or whose picture is not known, is left out. Valid until the
 * frame is asked about other references. */
const struct inter_costs *lookahead_costs(struct lookahead *self, int time, const int *distances);

#endif
