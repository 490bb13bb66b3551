/* A clip frame by frame, as SVG: the bytes, PSNR and lateness of each board and codec. */
#ifndef BENCH_REPORT_FRAME_PLOT_H
#define BENCH_REPORT_FRAME_PLOT_H

#include <stdio.h>

#include "bench/results/results.h"

bool frame_plot_has_points(const struct results *results, const struct footage *clip,
                           uint32_t baud);

/* Needs points. */
void frame_plot_write(const struct results *results, const struct footage *clip, uint32_t baud,
                      FILE *file);

#endif
