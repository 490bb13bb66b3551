/* Makes all the decisions for one frame at one QP, macroblock by macroblock. */
#ifndef HOST_ENCODE_MOTION_FRAME_H
#define HOST_ENCODE_MOTION_FRAME_H

#include "host/encode/encoder.h"
#include "host/encode/motion/search.h"

/* A macroblock, or the showing of a stored frame: the least that a packet holds. */
struct unit {
    struct checkpoint end;
    nanos cpu; /* these three are known once the decoder has run */
    nanos bus;
    int last_rects; /* which are still on the bus when the decoding is over */
};

/* A pass, as far as it has been decided. Its tokens are in the search's buffer. */
struct pass {
    const struct encode_job *job;
    const struct dither_lut *dither_lut;
    int advance;     /* of the timeline */
    float rect_bits; /* the price of drawing a dirty rectangle */
    bool *may_draw;  /* by rectangle */
    int unit_count;
    struct unit *units;
};

struct frame_plan {
    int time;
    const float *weights; /* by macroblock, as the lookahead has them */
    float float_qp;       /* fractional; for a macroblock of weight 0 */
    float max_mb_bits;    /* so that any macroblock fits a packet */
};

/* The quantiser step for luma. */
float qp_to_step(float float_qp);

/* The mean squared luma error that such a QP leaves, roughly. */
float qp_to_mse(float float_qp);

/* Adaptive quantisation: the QP for a macroblock of that weight in the macroblock tree. */
float mbtree_qp(float float_qp, float weight);

/* Sets `may_draw` for at most so many rectangles: those in which the panel is most wrong. */
void pass_limit_rects(struct pass *pass, const struct motion_format *format, int max_rects);

/* These add a frame to the pass. The search's stream must be the decoder's, and is left as the
 * decoder's will be. The second shows the stored frame of time 0. */
void frame_decide(struct search *search, struct pass *pass, const struct frame_plan *plan);
void frame_show_stored(struct search *search, struct pass *pass, float float_qp);

#endif
