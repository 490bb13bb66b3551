/* One figure against baud, as SVG. */
#ifndef BENCH_REPORT_PLOT_H
#define BENCH_REPORT_PLOT_H

#include <stdio.h>

#include "bench/results/results.h"

enum plot_kind {
    PLOT_QUALITY,
    PLOT_FPS,
    PLOT_EXACT_FPS,
    PLOT_KINDS
};

/* In these, a NULL clip stands for the means. */
bool plot_has_points(const struct results *results, const struct footage *clip,
                     enum plot_kind kind);

/* Needs points. */
void plot_write(const struct results *results, const struct footage *clip, enum plot_kind kind,
                FILE *file);

/* The quality plot that sums up the results, as a file of its own. */
bool plot_save(const struct results *results, const char *path, struct error *error);

#endif
