/* Notes what happens while a reel plays on a simulated board, so that each clip can be scored on
 * its own frames. */
#ifndef BENCH_RUN_LOGBOOK_H
#define BENCH_RUN_LOGBOOK_H

#include "bench/clips/reel.h"
#include "bench/results/results.h"
#include "host/play/report.h"
#include "host/port/port.h"

struct logged_frame {
    struct outcome outcome; /* without its source */
    double mse;             /* these two are NAN where the panel cannot be compared */
    double ssim;
};

/* Running totals where one clip ends and the next begins. The host may be seconds ahead of the
 * panel, so each side is read as it gets there. */
struct boundary {
    struct display_stats host;
    const char *codec;

    nanos time;
    struct link_stats link;
    struct probe_stats sim;
};

struct logbook {
    const struct reel *reel;
    struct port *port;
    struct display *display; /* set it as soon as the playback has begun */
    size_t frames_taken;
    size_t frames_seen;
    struct logged_frame *frames;
    struct boundary boundaries[MAX_CLIPS + 1];
};

/* Call logbook_free() even if it fails. */
bool logbook_open(struct logbook *book, const struct reel *reel, struct port *port,
                  struct error *error);

/* The player has taken the next frame from the feed; the panel has finished with the next. */
void logbook_note_taken(struct logbook *book);
void logbook_note_seen(struct logbook *book, const struct outcome *outcome,
                       const struct picture *view);

/* The rest are for after the playback, of which `whole` is the report. */

/* What a report of only that clip of a padded reel would say. */
bool logbook_excerpt(const struct logbook *book, size_t clip, const struct play_report *whole,
                     struct play_report *excerpt, struct error *error);

/* All the bytes that were sent for the clip's frames, whenever that was. Retransmissions and polls
 * belong to no frame, so they are shared out in proportion. */
double logbook_charge(const struct logbook *book, size_t clip, const struct play_report *whole);

/* One for each of the clip's frames, to free(). NULL if memory ran out. */
struct frame_figures *logbook_trace(const struct logbook *book, size_t clip,
                                    const struct play_report *whole);

void logbook_free(struct logbook *book);

#endif
