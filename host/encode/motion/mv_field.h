/* The lookahead's motion estimation: a motion vector for each 8x8 block of luma, between two source
 * pictures. */
#ifndef HOST_ENCODE_MOTION_MV_FIELD_H
#define HOST_ENCODE_MOTION_MV_FIELD_H

#include "host/encode/motion/me_cost.h"

struct mv_field {
    struct mv *mvs;
    float *errors; /* the MSE that is left */
    uint8_t *prediction;
};

void mv_field_lay_out(struct mv_field *field, const struct motion_format *format,
                      struct arena *arena);

/* Searches from the vectors that the field has, among other places. `ref` is working space. */
void mv_field_estimate(const struct motion_format *format, const uint8_t *frame,
                       const uint8_t *ref_frame, struct me_ref *ref, struct mv_field *field);

#endif
