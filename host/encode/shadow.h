/* Runs an encoder on the side, to learn how well it would do. It has a panel and a link's backlog
 * of its own, and sends nothing. */
#ifndef HOST_ENCODE_SHADOW_H
#define HOST_ENCODE_SHADOW_H

#include "host/encode/encoder.h"

struct shadow {
    struct encoder *encoder;
    bool is_even; /* on a board with a clock, its codec gives each frame about one period */
    nanos backlog;
    uint16_t *shown;
};

/* It takes the encoder over. False if that is NULL, or memory ran out. Destroy it in any case. */
bool shadow_start(struct shadow *shadow, struct encoder *encoder, const struct board_info *board);

void shadow_destroy(struct shadow *shadow);

/* Starts again from the real panel's picture and the real backlog, as the job has them. */
void shadow_catch_up(struct shadow *shadow, const struct encode_job *job);

/* Encodes the job's picture, and returns the mean squared error that is left. */
double shadow_encode(struct shadow *shadow, const struct encode_job *job);

/* The mean squared error of such a panel against the job's source. */
double panel_mse(const struct encode_job *job, const uint16_t *shown);

#endif
