/* The prediction error of a macroblock's blocks, for motion search. Blocks of all sizes try the
 * same few motions, so predictions and errors are remembered. */
#ifndef HOST_ENCODE_MOTION_MB_ERROR_H
#define HOST_ENCODE_MOTION_MB_ERROR_H

#include "host/encode/motion/search.h"

enum {
    PRED_SLOTS = 64,
    ERROR_SLOTS = 256,
};

/* Private. A key is 0 while its slot is empty. */
struct mb_error {
    const struct search *search;
    struct block mb;
    float satd_threshold;
    struct b8_memo {
        uint32_t pred_keys[MAX_REFS][PRED_SLOTS];
        uint64_t error_keys[ERROR_SLOTS];
        struct b8_samples source;
        struct b8_samples preds[MAX_REFS][PRED_SLOTS];
        float errors[ERROR_SLOTS][4];
    } b8s[B8_PER_MB];
};

void mb_error_start(struct mb_error *self, const struct search *search, struct block mb);

/* In the units of distortion. It may stop once the error is above `enough`. */
float block_error(struct mb_error *self, struct block block, const struct motion *motion,
                  float enough);

#endif
