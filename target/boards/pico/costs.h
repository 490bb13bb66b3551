/* What the Pico takes for each `work`, in that order. tests/target/pico/calibrate.sh writes it. */
#ifndef TARGET_BOARDS_PICO_COSTS_H
#define TARGET_BOARDS_PICO_COSTS_H

/* clang-format off */
#define PICO_WORK_NS \
    636, 43015, 25, 9670, 3276, 2634, 6062, 5880, 7051, 9505, \
    2464, 0, 148, 318, 36742, 14861, 632, 7422, 120, 1310, \
    123, 85, 1960, 49658, 247, 38263, 246937, 378328, 2811,
/* clang-format on */

#endif
