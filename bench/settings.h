/* oledbench's command line. */
#ifndef BENCH_SETTINGS_H
#define BENCH_SETTINGS_H

#include "bench/results/results.h"
#include "host/cli/flags.h"
#include "host/play/display.h"
#include "host/port/options.h"
#include "target/sim/sim.h"

enum {
    MAX_CHOICES = BOARD_MAX_RATES,
    MAX_JOBS = 64,
};

/* In each of these lists nothing comes twice, and a count of 0 means that the flag was not given.
 */
struct name_list {
    size_t count;
    const char *names[MAX_CHOICES];
};

struct baud_list {
    bool wants_all;
    bool wants_auto;
    size_t count;
    uint32_t rates[MAX_CHOICES]; /* rising */
};

/* How the clips of ROW_LINK are played. */
enum play_mode {
    PLAY_STEADY, /* on one padded reel */
    PLAY_ALONE,  /* each from a black panel */
};

extern const char *const play_mode_names[];

struct bench_settings {
    size_t clip_count;
    char **clips;
    nanos duration; /* 0 if it was not given */
    enum play_mode play;
    bool is_play_given;

    struct name_list boards; /* with --port, that alone */
    const char *port;
    struct modem_lines lines;
    struct name_list codecs;
    struct baud_list bauds;
    struct name_list measures;
    struct name_list anchors;
    const char *saved_anchors; /* a file, or NULL */
    struct sim_options sim;
    const char *faults; /* as typed; "" for none */
    struct display_options display;
    int jobs;

    bool is_whole;
    bool is_under_perf;
    const char *profile;

    bool shows_means_only;
    bool is_quiet;
    const char *json;
    const char *compare;
    const char *report;
    const char *plot;
};

extern const struct command oledbench_command;

/* False if the program should now exit, with that status. */
bool bench_settings_parse(int argc, char **argv, struct bench_settings *settings,
                          enum exit_status *status);

/* Whether rows of ROW_LINK or ROW_EXACT are wanted. */
bool bench_measures(const struct bench_settings *settings, enum row_kind kind);

bool name_list_has(const struct name_list *list, const char *name);

/* Ignores a rate that is there already. False if it is full. */
bool baud_list_add(struct baud_list *list, uint32_t baud);

#endif
