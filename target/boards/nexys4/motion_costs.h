/* What the Nexys 4 takes for each `work` of the `motion` codec. For other 32-bit boards it is a
 * guess. */
#ifndef TARGET_BOARDS_NEXYS4_MOTION_COSTS_H
#define TARGET_BOARDS_NEXYS4_MOTION_COSTS_H

/* Part of the initialiser of a work_ns. */
/* clang-format off */
#define NEXYS4_MOTION_NS \
    [WORK_MOTION_BYTE] = 3000, \
    [WORK_MOTION_MACROBLOCK] = 60000, \
    [WORK_MOTION_MV] = 15000, \
    [WORK_MOTION_INTERPOLATION] = 400, \
    [WORK_MOTION_BLOCK] = 2990, \
    [WORK_MOTION_INTRA] = 270, \
    [WORK_MOTION_LEVEL] = 400, \
    [WORK_MOTION_IDCT] = 35, \
    [WORK_MOTION_RESIDUAL] = 150, \
    [WORK_MOTION_DEBLOCK] = 1500, \
    [WORK_MOTION_RECT] = 55000
/* clang-format on */

#endif
