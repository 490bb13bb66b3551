/* What a run of oledbench has found: a list of rows, and the clips that they are about. */
#ifndef BENCH_RESULTS_RESULTS_H
#define BENCH_RESULTS_RESULTS_H

#include "bench/clips/footage.h"
#include "bench/results/figures.h"
#include "host/link/board_info.h"

#define NO_BOTTLENECK "none"

enum {
    NUMBER_SIZE = 32,
    LABEL_SIZE = 320,
};

enum row_kind {
    ROW_LINK,     /* a clip at its own speed */
    ROW_EXACT,    /* each frame exact, as soon as the link can take it */
    ROW_ANCHOR,   /* another codec, at a baud rate's bytes a second */
    ROW_LOSSLESS, /* another lossless codec */
    ROW_WHOLE,    /* the oledstream command against the ffmpeg command */
};

enum method {
    METHOD_MODELLED,
    METHOD_CYCLES,
    METHOD_PORT,
    METHOD_CODEC_ONLY,
    METHOD_PROCESS,
};

/* By those two enums. Saved files hold them: never change one. */
extern const char *const row_kind_names[];
extern const char *const method_names[];

enum frame_figure {
    FRAME_BYTES,
    FRAME_PSNR,
    FRAME_LATENESS, /* in ms after its beat */
    FRAME_FIGURE_COUNT
};

struct frame_figures {
    double values[FRAME_FIGURE_COUNT]; /* NAN where unknown */
};

struct row {
    /* These tell it from all others. */
    enum row_kind kind;
    const struct footage *clip; /* NULL for all the clips, pooled */
    const char *board;          /* or the port; "" for an anchor */
    const char *codec;
    uint32_t baud; /* 0 if it does not matter */

    enum method method;
    bool is_reused;         /* its figures are from a saved file */
    const char *codec_used; /* these two are NULL where they do not apply */
    const char *bottleneck;
    double figures[FIGURE_COUNT]; /* NAN where unknown */
    struct picture sample;        /* what the panel showed for footage_sample(), if it was kept */
    struct frame_figures *trace;  /* one for each frame, if they were kept */
    char *left_out;               /* why the board could not be run at this rate; or NULL */
};

/* Starts zeroed. */
struct results {
    char panel[BOARD_NAME_SIZE];
    int width; /* of the pictures */
    int height;
    struct footage clips[MAX_CLIPS];
    size_t clip_count;
    struct row *rows;
    size_t row_count;
};

/* Adds a row with that key and method, and no figures. Rows may move. */
bool results_add(struct results *results, struct row key, struct error *error);

/* With several clips, adds their pooled row for each configuration. */
bool results_pool(struct results *results, struct error *error);

/* The `clip` of the rows that sum it all up: NULL, unless there is only one. */
const struct footage *results_summary(const struct results *results);

/* The measured row with that key, or NULL. */
const struct row *results_find(const struct results *results, const struct row *key);

/* Moves `baud` on to the next higher rate that any row has. False if there is none. */
bool results_next_baud(const struct results *results, uint32_t *baud);

/* "I2C" or "SPI", for a panel of that name. */
const char *bus_of_panel(const char *panel);

/* Whether it was measured, and is of that kind and clip. */
bool row_is(const struct row *row, enum row_kind kind, const struct footage *clip);

/* Whether the two have the same board and codec. */
bool row_has_series(const struct row *row, const struct row *other);

/* Whether the two are points on one curve against baud. */
bool row_is_like(const struct row *row, const struct row *other);

/* Whether no row before it is like it. */
bool results_begins_curve(const struct results *results, const struct row *row);

/* What its link carries in the length of its clip. */
double row_link_bytes(const struct row *row);

/* Such as "nexys4 tiles". `text` has LABEL_SIZE bytes. */
const char *row_curve_name(const struct row *row, char *text);

/* With the clip and the baud rate too. */
const char *row_name(const struct row *row, char *text);

/* With commas between the thousands, or "-" for NAN. `text` has NUMBER_SIZE bytes. */
const char *format_number(double value, int decimals, char *text);

void results_free(struct results *results);

#endif
