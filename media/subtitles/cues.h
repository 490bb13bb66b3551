/* The subtitles of one input. One thread may add to them while another reads. */
#ifndef MEDIA_SUBTITLES_CUES_H
#define MEDIA_SUBTITLES_CUES_H

#include <stdbool.h>

#include "base/clock.h"

enum {
    CUE_TEXT_SIZE = 2048
};

/* What is shown at one position: the lines of every cue that is due, in UTF-8. */
struct cue_view {
    nanos since; /* between these positions, nothing changes as far as is known yet */
    nanos until;
    char text[CUE_TEXT_SIZE];
};

struct cues;

/* NULL if memory ran out. */
struct cues *cues_create(void);

/* A cue that is there already, as after a seek, is left out. So that an endless stream stays in
 * bounds, the earliest make way when there are very many. False if memory ran out. */
bool cues_add(struct cues *cues, nanos start, nanos end, const char *text);

/* Makes every cue, those to come too, that much later. */
void cues_shift(struct cues *cues, nanos delay);

/* Returns when the last cue ends, or -NEVER if there is none. */
nanos cues_end(struct cues *cues);

void cues_view(struct cues *cues, nanos position, struct cue_view *view);

/* NULL is allowed. */
void cues_free(struct cues *cues);

#endif
