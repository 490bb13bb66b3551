/* What the results come to: which baud rate and codec to use, and what limits them. */
#ifndef BENCH_REPORT_ANSWER_H
#define BENCH_REPORT_ANSWER_H

#include "bench/report/grid.h"
#include "bench/results/results.h"

/* A few sentences for each board. */
void answer_write(const struct results *results, enum markup markup, FILE *file);

/* A table of each board's best codec at each rate, for a line that cannot go as fast as advised.
 * False if memory ran out. */
bool answer_write_rates(const struct results *results, enum markup markup, FILE *file);

#endif
