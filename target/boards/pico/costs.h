/* What the Pico takes for each `work`, in that order. tests/target/pico/calibrate.sh writes it. */
#ifndef TARGET_BOARDS_PICO_COSTS_H
#define TARGET_BOARDS_PICO_COSTS_H

/* clang-format off */
#define PICO_WORK_NS \
    356, 62354, 25, 9805, 3137, 3796, 6009, 5572, 6917, 10344, \
    2492, 0, 96, 322, 39419, 14762, 605, 6533, 115, 1764, \
    71, 130, 1860, 47429, 242, 23644, 254935, 386577, 2689,
/* clang-format on */

#endif
