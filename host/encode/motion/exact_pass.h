/* Makes a pass out of one exact frame of `motion`. A pass is first planned on a copy of the board's
 * decoder, which changes nothing, and may then be sent. */
#ifndef HOST_ENCODE_MOTION_EXACT_PASS_H
#define HOST_ENCODE_MOTION_EXACT_PASS_H

#include "host/encode/resources.h"
#include "proto/motion/decoder.h"

struct exact_request {
    const struct encode_job *job;
    const struct motion_decoder *decoder; /* as the board's is; NULL if it has just started */
    int advance;                          /* of its timeline */

    /* Once the pass takes this long, the rectangles that are left stay as they are. */
    double max_duration;

    /* Plans as if the reference frame were what the panel shows. Such a plan cannot be sent. */
    bool supposes_shown;
};

struct exact_plan {
    struct usage usage;
    bool is_complete; /* the whole picture will be exact */
    bool draws;       /* at least one rectangle */
};

struct exact_pass;

/* `board` must outlive it. NULL if memory ran out. */
struct exact_pass *exact_pass_create(const struct board_info *board);

void exact_pass_destroy(struct exact_pass *pass);

struct exact_plan exact_pass_plan(struct exact_pass *pass, const struct exact_request *request);

/* Sends the last plan, and runs `decoder`, which is the one that it was planned for, over it.
 * Returns what it takes. */
struct usage exact_pass_send(struct exact_pass *pass, const struct encode_job *job,
                             struct motion_decoder *decoder);

#endif
