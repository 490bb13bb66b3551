/* The results as JSON. docs/oledbench.md has the format. */
#ifndef BENCH_RESULTS_SAVE_H
#define BENCH_RESULTS_SAVE_H

#include "bench/settings.h"

#define SAVED_FORMAT "oledbench"
#define PLAY_KEY     "play" /* a file without this condition was played alone */

enum {
    /* Keys may be added without a new version. Files of every earlier one must stay readable. */
    SAVED_VERSION = 1,
    CONDITION_COUNT = 6,
};

/* What all the rows of a run have in common. Runs can be compared only if these are equal. */
struct condition {
    const char *key;
    char value[LABEL_SIZE];
    bool binds_anchors; /* their figures depend on it too */
};

void save_conditions(const struct bench_settings *settings, const struct results *results,
                     struct condition conditions[CONDITION_COUNT]);

bool save_results(const struct bench_settings *settings, const struct results *results,
                  struct error *error);

#endif
