/* Plays a clip on a board, checks what the panel showed, and fills in a row. */
#ifndef BENCH_RUN_MEASURE_H
#define BENCH_RUN_MEASURE_H

#include "bench/settings.h"
#include "host/play/report.h"

struct survey {
    struct board_info board;
    int width; /* of the pictures that it takes */
    int height;
    uint32_t fastest_baud; /* that --baud auto finds */
};

/* Connects to a board, or whatever is on the port, and asks what it is. */
bool measure_survey(const struct bench_settings *settings, const char *board, struct survey *survey,
                    struct error *error);

/* For a row of ROW_EXACT, or of ROW_LINK played alone. A board that cannot be brought to the row's
 * baud rate is not a failure: `left_out` then says why. Rows may be measured on several threads at
 * once. */
bool measure_row(const struct bench_settings *settings, struct row *row, struct error *error);

/* The same in steady state, for rows of ROW_LINK that differ only in their clips. */
bool measure_reel(const struct bench_settings *settings, struct row *const *rows, size_t count,
                  struct error *error);

/* Fails if the playback's figures cannot be believed. */
bool measure_check(const struct play_report *report, bool ended_exact, struct error *error);

/* What held a playback back. `is_flat_out`: the clip had no speed of its own. */
const char *measure_bottleneck(const struct play_report *report, bool is_simulated,
                               bool is_flat_out);

#endif
