/* Rate control for a board with a clock, whose queue lets the link run ahead of the panel. It looks
 * for one quality that the link and the board's CPU can keep up through all the scheduled passes.
 */
#ifndef HOST_ENCODE_MOTION_BUFFER_PLAN_H
#define HOST_ENCODE_MOTION_BUFFER_PLAN_H

#include "host/encode/motion/schedule.h"
#include "host/encode/resources.h"

/* What frames of one layer have lately taken. */
struct layer_model {
    bool is_known;
    double bytes; /* these two are sums, in which older frames count less and less */
    double complexity;
    double base_cpu; /* that does not grow with the bytes */
};

struct buffer_plan {
    float base_qp;     /* for a b8 of which nothing is predicted */
    double usual_qp;   /* its mean over some seconds */
    double age;        /* the time that has played since the board started afresh */
    double first_lead; /* of the link over the panel, then */
    double cpu_slack;  /* by how much the last pass is decoded early */
    double show_cpu;   /* of drawing a frame */
    struct layer_model layers[LAYERS];

    /* The rest is for one pass. */
    const struct schedule *schedule;
    struct frame_budget budget;
    double byte_time;
    double byte_cpu;
    int b8_count;
    float *demands;     /* for each scheduled frame's b8s: the inter cost times the precision */
    float *inherited;   /* likewise, the error that its references are known to have */
    int next;           /* the frame that is being coded */
    struct usage spent; /* on the pass's frames before it */
    int attempts;
    float max_qp_for_cpu;
    float tried_qp; /* these are of its last try */
    double tried_bytes;
    double tried_base_cpu;
};

void buffer_plan_lay_out(struct buffer_plan *plan, const struct motion_format *format,
                         struct arena *scratch);

void buffer_plan_start(struct buffer_plan *plan);

/* The schedule has its weights. `step` is the number of frames since the last pass. */
void buffer_plan_begin_pass(struct buffer_plan *plan, const struct schedule *schedule,
                            const struct board_info *board, const struct encode_job *job, int step);

/* Sets `base_qp` for the schedule's next frame. */
void buffer_plan_frame(struct buffer_plan *plan);

/* `usage` is that of the pass so far. True if that try at the frame is to be sent. If not,
 * `base_qp` is the one to try. After a few, one always is. */
bool buffer_plan_accepts(struct buffer_plan *plan, struct usage usage);

void buffer_plan_end_pass(struct buffer_plan *plan, struct usage usage);

#endif
