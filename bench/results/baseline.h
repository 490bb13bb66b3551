/* Saved results, to compare new ones with, or to spare the anchors their work. */
#ifndef BENCH_RESULTS_BASELINE_H
#define BENCH_RESULTS_BASELINE_H

#include "bench/settings.h"

struct baseline;

/* `path` must outlive it. */
struct baseline *baseline_load(const char *path, struct error *error);

bool baseline_was_played_alone(const struct baseline *baseline);

/* Whether it was measured as the planned rows will be, and has some of them. */
bool baseline_suits(const struct baseline *baseline, const struct bench_settings *settings,
                    const struct results *results, struct error *error);

/* Gives the planned results its anchors' figures for their clips and baud rates, in rows that they
 * have or in new ones. False if it was made for other pictures, or has no such figures. */
bool baseline_lend_anchors(const struct baseline *baseline, const struct bench_settings *settings,
                           struct results *results, struct error *error);

/* Prints what has changed. False if anything is worse. */
bool baseline_compare(const struct baseline *baseline, const struct results *results, FILE *file,
                      struct error *error);

/* NULL is allowed. */
void baseline_free(struct baseline *baseline);

#endif
