/* What the Nexys 4 takes for each `work` of the `motion` codec. For other 32-bit boards it is a
 * guess. */
#ifndef TARGET_BOARDS_NEXYS4_MOTION_COSTS_H
#define TARGET_BOARDS_NEXYS4_MOTION_COSTS_H

/* Part of the initialiser of a work_ns. */
/* clang-format off */
#define NEXYS4_MOTION_NS \
    [WORK_MOTION_BYTE] = 3920, \
    [WORK_MOTION_MACROBLOCK] = 77060, \
    [WORK_MOTION_MV] = 24900, \
    [WORK_MOTION_INTERPOLATION] = 570, \
    [WORK_MOTION_BLOCK] = 5540, \
    [WORK_MOTION_INTRA] = 250, \
    [WORK_MOTION_LEVEL] = 810, \
    [WORK_MOTION_IDCT] = 40, \
    [WORK_MOTION_RESIDUAL] = 350, \
    [WORK_MOTION_DEBLOCK] = 1650, \
    [WORK_MOTION_RECT] = 68480, \
    [WORK_EXACT_STEP] = 290, \
    [WORK_EXACT_COPY] = 50000, \
    [WORK_EXACT_PREDICTED] = 285000, \
    [WORK_EXACT_MATCHED] = 460000, \
    [WORK_EXACT_PIXEL] = 2710
/* clang-format on */

#endif
