/* A clip in memory at the panel's size, so that every run and every anchor gets the same pictures.
 */
#ifndef BENCH_CLIPS_FOOTAGE_H
#define BENCH_CLIPS_FOOTAGE_H

#include "media/source.h"

enum {
    MAX_CLIPS = 64
};

struct footage_options {
    int width;
    int height;
    nanos duration; /* 0 for the usual: 5 s of a file, 2 s of a scene */
    const cancel_flag *cancel;
};

struct footage {
    const char *path; /* a file, or a scene's name */
    const char *name; /* for tables */
    struct source_frame *frames;
    size_t count;
    double decode_ms; /* CPU time a frame; NAN for a scene */
    double scale_ms;
};

/* Set the first two fields, and zero the rest. Call footage_free() even if it fails. */
bool footage_load(struct footage *footage, const struct footage_options *options,
                  struct error *error);

double footage_seconds(const struct footage *footage);

/* The frame whose pictures a report shows. */
size_t footage_sample(const struct footage *footage);

void footage_free(struct footage *footage);

#endif
