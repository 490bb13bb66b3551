#include "host/play/monitor.h"

#include <stdlib.h>

#include "host/play/judder.h"
#include "media/metrics/metrics.h"
#include "proto/crc32.h"

#define LATENESS_STEP      (250 * MICROSECOND)
#define MAX_USUAL_LATENESS SECOND /* more is an outage */

enum {
    LATENESS_BINS = 8192,
    PASSES_REMEMBERED = 1024, /* as many as the link can hold */
    USUAL_FRAMES = 16,
    MEDIAN = 50,
    NEARLY_ALL = 99,
};

struct monitor {
    struct display *display;
    struct monitor_options options;
    struct score score;
    int64_t frames_missing;
    bool has_failed;
    struct error failure;
    nanos usual_lateness;
    int64_t bytes_charged; /* to frames, so far */
    double error_sum;
    struct picture view;
    struct picture belief;
    uint32_t belief_crcs[PASSES_REMEMBERED];
    uint32_t lateness[LATENESS_BINS];
    struct judder judder;
    struct frame_tracker tracker;
};

static uint32_t crc_of(const struct picture *picture)
{
    return crc32_of(picture->rgb, picture_bytes(picture));
}

static bool checks_passes(const struct monitor *monitor)
{
    return monitor->score.has_quality && monitor->options.is_thorough;
}

static void count_lateness(struct monitor *monitor, nanos lateness)
{
    monitor->lateness[min_nanos(lateness / LATENESS_STEP, LATENESS_BINS - 1)]++;
    monitor->score.late_worst = max_nanos(monitor->score.late_worst, lateness);
}

static void on_outcome(void *context, const struct outcome *outcome)
{
    struct monitor *monitor = context;
    const struct monitor_options *options = &monitor->options;
    struct score *score = &monitor->score;
    score->frames_in++;
    score->frames_shown += outcome->was_shown;
    score->frames_exact += outcome->is_exact;
    judder_add(&monitor->judder, outcome);
    if (outcome->was_shown) {
        count_lateness(monitor, outcome->lateness);
    }
    if (outcome->was_drawn && outcome->lateness < MAX_USUAL_LATENESS) {
        monitor->usual_lateness += (outcome->lateness - monitor->usual_lateness) / USUAL_FRAMES;
    }
    if (score->has_quality) {
        monitor->error_sum += compare_mse(outcome->source, &monitor->view);
        score->ssim += options->is_thorough ? compare_ssim(outcome->source, &monitor->view) : 0;
    }
    if (options->probe != NULL && options->visit != NULL && !monitor->has_failed) {
        monitor->has_failed =
            !options->visit(options->context, outcome, &monitor->view, &monitor->failure);
    }
}

static void look_at_model(struct monitor *monitor)
{
    struct probe *probe = monitor->options.probe;
    probe->ops->view(probe, &monitor->view);
}

static void on_model_frame(void *context, nanos time)
{
    struct monitor *monitor = context;
    tracker_before_pass_done(&monitor->tracker);
    look_at_model(monitor);
    if (checks_passes(monitor)) {
        uint32_t believed = monitor->belief_crcs[monitor->tracker.passes_done % PASSES_REMEMBERED];
        monitor->score.wrong_passes += crc_of(&monitor->view) != believed;
    }
    tracker_pass_done(&monitor->tracker, time);
}

static void on_pass(void *context)
{
    struct monitor *monitor = context;
    if (checks_passes(monitor)) {
        canvas_shown(display_canvas(monitor->display), &monitor->belief);
        monitor->belief_crcs[monitor->tracker.passes_sent % PASSES_REMEMBERED] =
            crc_of(&monitor->belief);
    }
    struct display_stats stats = display_stats(monitor->display);
    int64_t bytes = stats.pass_bytes + stats.repaint_bytes - monitor->bytes_charged;
    monitor->bytes_charged += bytes;
    tracker_note_pass(&monitor->tracker, display_is_exact(monitor->display), bytes);
}

static void on_reply(void *context, nanos time)
{
    struct monitor *monitor = context;
    if (monitor->options.probe == NULL) {
        tracker_before_pass_done(&monitor->tracker);
        tracker_pass_done(&monitor->tracker, time);
    }
}

static void note_time(struct monitor *monitor)
{
    tracker_set_time(&monitor->tracker, link_now(display_link(monitor->display)));
}

static void on_restart(void *context)
{
    struct monitor *monitor = context;
    note_time(monitor);
    tracker_restart(&monitor->tracker);
    if (monitor->options.probe != NULL) {
        look_at_model(monitor);
    }
}

static void on_withdrawal(void *context, struct withdrawal withdrawal)
{
    struct monitor *monitor = context;
    tracker_withdraw(&monitor->tracker, withdrawal.passes, withdrawal.from);
}

static void destroy(struct monitor *monitor)
{
    tracker_close(&monitor->tracker);
    picture_free(&monitor->view);
    picture_free(&monitor->belief);
    free(monitor);
}

static bool watch_model(struct monitor *monitor)
{
    struct probe *probe = monitor->options.probe;
    const struct layout *layout = &display_canvas(monitor->display)->layout;
    monitor->score.has_quality = monitor->options.is_upright && layout->width == probe->width &&
                                 layout->height == probe->height;
    if (!picture_alloc(&monitor->view, probe->width, probe->height) ||
        !picture_alloc(&monitor->belief, layout->width, layout->height) ||
        !tracker_reserve(&monitor->tracker, (size_t)display_depth(monitor->display) + 2,
                         layout->width, layout->height)) {
        return false;
    }
    probe->ops->observe_frames(probe, on_model_frame, monitor);
    return true;
}

struct monitor *monitor_start(struct display *display, const struct monitor_options *options,
                              struct error *error)
{
    struct monitor *monitor = calloc(1, sizeof *monitor);
    if (monitor == NULL) {
        fail_no_memory(error);
        return NULL;
    }
    monitor->display = display;
    monitor->options = *options;
    monitor->tracker.visit = on_outcome;
    monitor->tracker.context = monitor;
    if (options->probe != NULL && !watch_model(monitor)) {
        destroy(monitor);
        fail_no_memory(error);
        return NULL;
    }
    display_observe(
        display, &(struct display_observer){monitor, on_pass, on_reply, on_restart, on_withdrawal});
    return monitor;
}

void monitor_frame(struct monitor *monitor, const struct picture *picture, nanos time,
                   nanos duration, nanos due)
{
    const struct picture *kept = monitor->score.has_quality ? picture : NULL;
    note_time(monitor);
    if (!tracker_add(&monitor->tracker, kept, time, duration, due)) {
        monitor->has_failed = !fail_no_memory(&monitor->failure);
    }
}

void monitor_skip(struct monitor *monitor)
{
    monitor->score.frames_skipped++;
}

void monitor_missing(struct monitor *monitor, int count)
{
    monitor->frames_missing += count;
    monitor->judder.frames_dropped += count;
}

void monitor_stall(struct monitor *monitor, nanos lateness)
{
    monitor->score.late_worst = max_nanos(monitor->score.late_worst, lateness);
}

void monitor_submitted(struct monitor *monitor)
{
    if (display_is_exact(monitor->display)) {
        tracker_note_exact(&monitor->tracker);
    }
}

bool monitor_update(struct monitor *monitor, struct error *error)
{
    note_time(monitor);
    if (monitor->has_failed) {
        *error = monitor->failure;
    }
    return !monitor->has_failed;
}

bool monitor_is_behind(const struct monitor *monitor)
{
    return monitor->options.probe != NULL &&
           monitor->tracker.passes_done < monitor->tracker.passes_sent;
}

int64_t monitor_shown(const struct monitor *monitor)
{
    return monitor->tracker.frames_shown;
}

nanos monitor_usual_lateness(const struct monitor *monitor)
{
    return monitor->usual_lateness;
}

/* Rounded up to the next step. */
static nanos lateness_percentile(const struct monitor *monitor, int percent)
{
    int64_t counted = 0;
    int bin = 0;
    for (; counted * 100 < monitor->score.frames_shown * percent; bin++) {
        counted += monitor->lateness[bin];
    }
    nanos worst = monitor->score.late_worst;
    return bin == LATENESS_BINS ? worst : min_nanos(bin * LATENESS_STEP, worst);
}

bool monitor_finish(struct monitor *monitor, struct score *score, struct error *error)
{
    tracker_close(&monitor->tracker);
    *score = monitor->score;
    score->late_median = lateness_percentile(monitor, MEDIAN);
    score->late_p99 = lateness_percentile(monitor, NEARLY_ALL);
    score->beat = judder_beat(&monitor->judder);
    score->on_beat = judder_on_beat(&monitor->judder, score->beat);
    score->last_done_at = monitor->tracker.last_done_at;
    score->has_quality &= score->frames_in > 0;
    if (score->has_quality) {
        score->psnr = psnr_from_mse(monitor->error_sum / (double)score->frames_in);
        score->ssim /= (double)score->frames_in;
    }
    score->frames_in += monitor->frames_missing;
    score->frames_skipped += monitor->frames_missing;
    bool ok = monitor_update(monitor, error);
    display_observe(monitor->display, &(struct display_observer){0});
    if (monitor->options.probe != NULL) {
        monitor->options.probe->ops->observe_frames(monitor->options.probe, NULL, NULL);
    }
    destroy(monitor);
    return ok;
}
