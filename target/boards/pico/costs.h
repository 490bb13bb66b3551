/* What the Pico takes for each `work`, in that order. tests/target/pico/calibrate.sh writes it. */
#ifndef TARGET_BOARDS_PICO_COSTS_H
#define TARGET_BOARDS_PICO_COSTS_H

/* clang-format off */
#define PICO_WORK_NS \
    573, 61089, 25, 10382, 3103, 3028, 6060, 5150, 5868, 8737, \
    2446, 0, 36, 359, 38790, 13146, 626, 7345, 94, 1635, \
    91, 120, 1884, 47031, 247, 38263, 246937, 378328, 2811,
/* clang-format on */

#endif
