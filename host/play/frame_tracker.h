/* Tracks each source frame until the board has drawn it, and says what became of it. */
#ifndef HOST_PLAY_FRAME_TRACKER_H
#define HOST_PLAY_FRAME_TRACKER_H

#include "base/clock.h"
#include "base/picture.h"

enum {
    TRACKER_FRAMES = 512
};

struct outcome {
    const struct picture *source; /* NULL unless the tracker keeps them */
    nanos time;                   /* as the source gave them */
    nanos duration;
    bool was_shown;
    bool was_drawn; /* shown by a pass of its own, rather than because the panel had it already */
    bool is_exact;
    nanos offset;       /* from when it was due until its first pass was done; negative if early */
    nanos lateness;     /* the same, but never negative */
    int64_t wire_bytes; /* of its passes, and of any repainting that was queued before them */
};

/* Called in the frames' order, each after its last pass is done and before any later pass is. */
typedef void outcome_visitor(void *context, const struct outcome *outcome);

struct tracker_entry {
    struct outcome outcome;
    nanos due;
    bool has_pass;
    bool needs_no_pass;
    int64_t first_pass; /* passes count from 1 */
    int64_t last_pass;
};

/* Set the first two fields, and zero the rest. */
struct frame_tracker {
    outcome_visitor *visit;
    void *context;

    int64_t frames_shown; /* reported or not */
    int64_t passes_sent;
    int64_t passes_done;
    nanos last_done_at;
    nanos now; /* a frame that needs no pass has its turn when it is due */
    bool newest_is_open;
    size_t first;
    size_t end;
    struct tracker_entry entries[TRACKER_FRAMES];
    size_t spare_count;
    struct picture *spare[TRACKER_FRAMES];
};

/* Makes room to keep so many more sources. False if memory ran out. */
bool tracker_reserve(struct frame_tracker *tracker, size_t count, int width, int height);

/* Ends the frame before, and opens another. It keeps a copy of `source` unless that is NULL. False
 * if memory ran out. */
bool tracker_add(struct frame_tracker *tracker, const struct picture *source, nanos time,
                 nanos duration, nanos due);

/* These two are about the open frame: a pass was queued for it, or it needs none. */
void tracker_note_pass(struct frame_tracker *tracker, bool makes_exact, int64_t wire_bytes);
void tracker_note_exact(struct frame_tracker *tracker);

void tracker_set_time(struct frame_tracker *tracker, nanos now);

/* Call the first before the panel changes, and the second after. */
void tracker_before_pass_done(struct frame_tracker *tracker);
void tracker_pass_done(struct frame_tracker *tracker, nanos time);

/* So many of the newest passes, and the frames that were due from `from` on, never were. */
void tracker_withdraw(struct frame_tracker *tracker, int passes, nanos from);

/* The passes that are not done are lost. */
void tracker_restart(struct frame_tracker *tracker);

/* Reports all the frames that are left, and frees what it holds. */
void tracker_close(struct frame_tracker *tracker);

#endif
