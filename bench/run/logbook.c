#include "bench/run/logbook.h"

#include <math.h>
#include <stdlib.h>

#include "host/play/judder.h"
#include "media/metrics/metrics.h"

enum {
    MEDIAN = 50,
    NEARLY_ALL = 99,
    PERCENT = 100,
};

struct span {
    const struct logged_frame *frames;
    size_t count;
};

bool logbook_open(struct logbook *book, const struct reel *reel, struct port *port,
                  struct error *error)
{
    *book = (struct logbook){reel, port, .frames = calloc(reel->count, sizeof *book->frames)};
    return book->frames != NULL || fail_no_memory(error);
}

/* The one that comes after so many frames, or NULL. */
static struct boundary *boundary_after(struct logbook *book, size_t frames)
{
    for (size_t i = 0; book->display != NULL && i <= book->reel->clip_count; i++) {
        if (book->reel->starts[i] == frames) {
            return &book->boundaries[i];
        }
    }
    return NULL;
}

void logbook_note_taken(struct logbook *book)
{
    struct boundary *boundary = boundary_after(book, ++book->frames_taken);
    if (boundary != NULL) {
        boundary->host = display_stats(book->display);
        boundary->codec = display_encoder(book->display)->name;
    }
}

void logbook_note_seen(struct logbook *book, const struct outcome *outcome,
                       const struct picture *view)
{
    struct logged_frame *frame = &book->frames[book->frames_seen++];
    *frame = (struct logged_frame){*outcome, NAN, NAN};
    frame->outcome.source = NULL;
    if (outcome->source != NULL) {
        frame->mse = compare_mse(outcome->source, view);
        frame->ssim = compare_ssim(outcome->source, view);
    }
    struct boundary *boundary = boundary_after(book, book->frames_seen);
    if (boundary != NULL) {
        boundary->time = port_now(book->port);
        boundary->link = link_stats(display_link(book->display));
        boundary->sim = book->port->probe->ops->stats(book->port->probe);
    }
}

static struct span span_of(const struct logbook *book, size_t clip)
{
    const size_t *starts = book->reel->starts;
    return (struct span){book->frames + starts[clip], starts[clip + 1] - starts[clip]};
}

static void score_pictures(struct span span, struct score *score)
{
    double mse = 0;
    for (size_t i = 0; i < span.count; i++) {
        const struct logged_frame *frame = &span.frames[i];
        score->frames_shown += frame->outcome.was_shown;
        score->frames_exact += frame->outcome.is_exact;
        mse += frame->mse / (double)span.count;
        score->ssim += frame->ssim / (double)span.count;
    }
    score->frames_in = (int64_t)span.count;
    score->has_quality = !isnan(mse);
    score->psnr = score->has_quality ? psnr_from_mse(mse) : 0;
}

static int compare_nanos(const void *a, const void *b)
{
    nanos first = *(const nanos *)a;
    nanos second = *(const nanos *)b;
    return (first > second) - (first < second);
}

static nanos percentile(const nanos *sorted, size_t count, size_t percent)
{
    return count > 0 ? sorted[(count * percent - 1) / PERCENT] : 0;
}

static bool score_timing(struct span span, struct score *score)
{
    struct judder *judder = calloc(1, sizeof *judder);
    nanos *lateness = calloc(span.count, sizeof *lateness);
    bool ok = judder != NULL && lateness != NULL;
    if (ok) {
        size_t shown = 0;
        for (size_t i = 0; i < span.count; i++) {
            const struct outcome *outcome = &span.frames[i].outcome;
            judder_add(judder, outcome);
            if (outcome->was_shown) {
                lateness[shown++] = outcome->lateness;
            }
        }
        qsort(lateness, shown, sizeof *lateness, compare_nanos);
        score->late_median = percentile(lateness, shown, MEDIAN);
        score->late_p99 = percentile(lateness, shown, NEARLY_ALL);
        score->late_worst = percentile(lateness, shown, PERCENT);
        score->on_beat = judder_on_beat(judder, score->beat);
    }
    free(judder);
    free(lateness);
    return ok;
}

/* Trouble in the padding goes to the clip beside it, so that none is hidden. */
static void count_trouble(const struct logbook *book, size_t clip, const struct play_report *whole,
                          struct play_report *excerpt)
{
    struct link_stats from = clip > 0 ? book->boundaries[clip].link : (struct link_stats){0};
    bool is_last = clip + 1 == book->reel->clip_count;
    struct link_stats to = is_last ? whole->link : book->boundaries[clip + 1].link;
    excerpt->link.losses = to.losses - from.losses;
    excerpt->link.restarts = to.restarts - from.restarts;
    if (whole->stalled > 0 && excerpt->link.restarts > 0) {
        excerpt->score.late_worst = whole->score.late_worst; /* which has the stall in it */
    }
}

bool logbook_excerpt(const struct logbook *book, size_t clip, const struct play_report *whole,
                     struct play_report *excerpt, struct error *error)
{
    const struct boundary *from = &book->boundaries[clip];
    const struct boundary *to = from + 1;
    *excerpt = (struct play_report){
        .board = whole->board,
        .codec = to->codec != NULL ? to->codec : whole->codec,
        .score = {.beat = whole->score.beat},
        .link = {.baud = whole->link.baud},
        .display = {.is_doubled = whole->display.is_doubled,
                    .dither_cpu = to->host.dither_cpu - from->host.dither_cpu,
                    .encode_cpu = to->host.encode_cpu - from->host.encode_cpu},
        .start_up = whole->start_up,
        .duration = to->time - from->time,
        .stalled = whole->stalled,
        .play_bytes = to->link.wire_bytes - from->link.wire_bytes,
        .sim = {.cpu_busy = to->sim.cpu_busy - from->sim.cpu_busy,
                .bus_busy = to->sim.bus_busy - from->sim.bus_busy},
    };
    score_pictures(span_of(book, clip), &excerpt->score);
    if (!score_timing(span_of(book, clip), &excerpt->score)) {
        return fail_no_memory(error);
    }
    count_trouble(book, clip, whole, excerpt);
    return true;
}

static double bytes_in(struct span span)
{
    int64_t bytes = 0;
    for (size_t i = 0; i < span.count; i++) {
        bytes += span.frames[i].outcome.wire_bytes;
    }
    return (double)bytes;
}

double logbook_charge(const struct logbook *book, size_t clip, const struct play_report *whole)
{
    double all = bytes_in((struct span){book->frames, book->frames_seen});
    return all > 0 ? bytes_in(span_of(book, clip)) * (double)whole->play_bytes / all : 0;
}

struct frame_figures *logbook_trace(const struct logbook *book, size_t clip,
                                    const struct play_report *whole)
{
    struct span span = span_of(book, clip);
    struct frame_figures *trace = calloc(span.count, sizeof *trace);
    bool has_psnr = whole->score.has_quality && whole->board.pixel_format == PIXELS_RGB565;
    for (size_t i = 0; trace != NULL && i < span.count; i++) {
        const struct outcome *outcome = &span.frames[i].outcome;
        double *values = trace[i].values;
        values[FRAME_BYTES] = (double)outcome->wire_bytes;
        values[FRAME_PSNR] = has_psnr ? psnr_from_mse(span.frames[i].mse) : NAN;
        values[FRAME_LATENESS] =
            outcome->was_drawn ? to_milliseconds(outcome->offset - whole->score.beat) : NAN;
    }
    return trace;
}

void logbook_free(struct logbook *book)
{
    free(book->frames);
}
