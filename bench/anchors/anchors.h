/* The anchors, which users know as --peers: what other codecs make of a clip. They get a line's
 * bytes a second on average, and pay nothing for framing, pacing or a board's time. */
#ifndef BENCH_ANCHORS_ANCHORS_H
#define BENCH_ANCHORS_ANCHORS_H

#include "bench/anchors/libavcodec.h"
#include "bench/settings.h"

enum {
    ANCHOR_COUNT = 11
};

enum anchor_method {
    BY_FFMPEG,
    BY_RAW_FRAMES,
    BY_XOR_LZ4,
};

struct anchor {
    const char *name;
    enum row_kind kind;
    enum anchor_method means;
    enum anchor_codec codec; /* with BY_FFMPEG */
    bool is_slow;
    bool is_strong; /* no lead is claimed without it */
};

extern const struct anchor anchors[ANCHOR_COUNT];

/* NULL if there is none. */
const struct anchor *anchor_named(const char *name);

/* If it is not, the error says what to install. */
bool anchor_is_here(const struct anchor *anchor, struct error *error);

/* Fills in rows that differ only in their baud rates, unless they are reused. */
bool anchor_measure(const struct bench_settings *settings, struct row *rows, size_t count,
                    struct error *error);

#endif
