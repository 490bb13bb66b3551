#include "host/play/player.h"

#define PROGRESS_EVERY  (33 * MILLISECOND)
#define POLL_FEED_EVERY (4 * MILLISECOND)
#define DECODE_TIMEOUT  (100 * MILLISECOND)
#define ON_TIME         (20 * MILLISECOND)
#define LIMIT_GRACE     SECOND       /* for a decoder that is merely behind */
#define MAX_SKIP        (2 * SECOND) /* after a longer outage, carry on where it stopped */

#define MAX_DRAWING    SECOND /* that a panel model may lag behind the board's last reply */
#define MAX_STANDSTILL (400 * MILLISECOND) /* of a simulated board, for the decoder's sake */

enum {
    STANDSTILL_FORGIVEN = 20 /* one part in so many of the playing time */
};

struct player {
    struct port *port;
    struct feed *feed;
    struct display *display;
    struct monitor *monitor;
    const struct play_options *options;
    struct error *error;

    bool has_origin; /* `origin` holds; if not, the next frame is due at once */
    nanos origin;    /* when the feed's time 0 is due */
    nanos began_at;  /* NEVER before the first frame */
    nanos ends_at;   /* of the last frame so far */
    nanos start_up;
    nanos stalled;
    nanos last_step_at;
    nanos held_up;    /* since the last frame, by the link or the input rather than by decoding */
    nanos standstill; /* the real time for which a simulated board has lately waited in peek() */
    bool is_starved;
    int item;
    nanos position;
    nanos next_progress_at;
    bool is_paused;
    bool is_quitting;
    bool is_finishing;
    bool is_leaving;
};

static nanos now(const struct player *player)
{
    return port_now(player->port);
}

static void apply_request(struct player *player, struct user_request request)
{
    struct feed *feed = player->feed;
    player->is_quitting |= request.quits || request.leaves;
    player->is_leaving |= request.leaves;
    if ((request.seek != 0 || request.skip != 0) && feed->ops->seek != NULL) {
        int item = player->item + request.skip;
        nanos position = request.skip != 0 ? 0 : max_nanos(player->position + request.seek, 0);
        if (feed->ops->seek(feed, item, position)) {
            player->item = item;
            player->position = position;
            player->has_origin = false;
        }
    }
    if (request.toggles_pause) {
        player->is_paused = !player->is_paused;
        player->has_origin &= player->is_paused;
    }
}

/* Keeps the link going until the deadline at the latest. */
static bool wait_a_little(struct player *player, nanos deadline)
{
    const struct play_options *options = player->options;
    if (now(player) >= player->next_progress_at) {
        player->next_progress_at = now(player) + PROGRESS_EVERY;
        struct progress progress = {
            .display = player->display,
            .now = now(player),
            .time = now(player) - player->origin,
            .is_running = player->has_origin && !player->is_paused,
            .item = player->item,
            .position = player->position,
            .frames_shown = monitor_shown(player->monitor),
            .is_paused = player->is_paused,
            .is_finishing = player->is_finishing,
        };
        if (options->on_progress != NULL) {
            apply_request(player, options->on_progress(options->context, &progress));
        }
        return true;
    }
    deadline = min_nanos(deadline, player->next_progress_at);
    return display_run(player->display, deadline, player->error) &&
           monitor_update(player->monitor, player->error);
}

static bool feed_keeps_time(const struct player *player)
{
    return player->feed->ops->set_clock != NULL && !player->port->is_fast;
}

static void tell_feed_the_time(struct player *player)
{
    nanos elapsed = now(player) - player->last_step_at;
    player->last_step_at = now(player);
    player->standstill = max_nanos(player->standstill - elapsed / STANDSTILL_FORGIVEN, 0);
    if (!player->has_origin || !feed_keeps_time(player)) {
        return;
    }
    if (player->is_starved || elapsed > MAX_SKIP / 2) {
        player->held_up += elapsed;
    }
    if (!player->is_starved && player->held_up <= MAX_SKIP / 2) {
        player->feed->ops->set_clock(player->feed, now(player) - player->origin);
    }
}

/* A virtual clock stands still for the decoder, so that a run does not depend on this PC's speed.
 * If it is shown in real time, that has a limit, or a slow PC would play in slow motion. */
static bool waits_for_decoder(const struct player *player)
{
    return player->port->is_simulated && !player->feed->is_live &&
           (player->port->is_fast || player->standstill < MAX_STANDSTILL);
}

static enum source_status peek(struct player *player, int ahead, const struct source_frame **frame)
{
    struct feed *feed = player->feed;
    bool can_wait = waits_for_decoder(player);
    nanos began_at = clock_now();
    enum source_status status;
    do {
        status = feed->ops->peek(feed, ahead, can_wait ? DECODE_TIMEOUT : 0, frame, player->error);
    } while (status == SOURCE_WAITING && can_wait && player->port->is_fast &&
             !is_cancelled(player->options->display.cancel));
    if (can_wait && player->has_origin) {
        player->standstill += clock_now() - began_at;
    }
    return status;
}

static void set_origin(struct player *player, const struct source_frame *frame)
{
    nanos lateness = now(player) - (player->origin + frame->time);
    bool is_scheduled = player->has_origin && !player->feed->is_live;
    /* A decoder that is behind catches up by itself. */
    bool has_stalled =
        lateness > MAX_SKIP && (!feed_keeps_time(player) || player->held_up > MAX_SKIP / 2);
    if (is_scheduled && has_stalled) {
        player->stalled += lateness;
        monitor_stall(player->monitor, lateness);
    }
    if (!is_scheduled || has_stalled) {
        player->origin = now(player) - frame->time;
        player->has_origin = true;
    }
}

static void fill_lookahead(struct player *player, struct submission *submission)
{
    const struct source_frame *frame;
    while (display_encoder(player->display)->uses_lookahead && !player->feed->is_live &&
           submission->lookahead_count < MAX_LOOKAHEAD &&
           peek(player, submission->lookahead_count + 1, &frame) == SOURCE_READY) {
        submission->lookahead[submission->lookahead_count++] = &frame->picture;
    }
}

static void show(struct player *player, const struct source_frame *frame)
{
    const struct source_frame *next;
    bool has_next = !player->feed->is_live && peek(player, 1, &next) == SOURCE_READY;
    nanos period = has_next ? next->time - frame->time : frame->duration;
    if (player->began_at == NEVER) {
        player->began_at = now(player);
        nanos start_up = display_begin(player->display, period);
        player->start_up = has_next ? start_up : 0;
        player->origin += player->start_up;
    }
    nanos due = player->origin + frame->time;
    monitor_missing(player->monitor, frame->skipped);
    monitor_frame(player->monitor, &frame->picture, frame->time, frame->duration, due);
    player->item = frame->item;
    player->position = frame->position;
    player->ends_at = due + period;
    if (has_next && now(player) >= due + period && !player->is_paused) {
        monitor_skip(player->monitor); /* the next is due already */
        return;
    }
    /* A frame that the source was late with still gets a whole frame's share of the link. */
    struct submission submission = {.picture = &frame->picture,
                                    .due = max_nanos(due, now(player) - ON_TIME)};
    submission.next_due = submission.due + period;
    fill_lookahead(player, &submission);
    display_submit(player->display, &submission);
    monitor_submitted(player->monitor);
}

static bool wait_for_feed(struct player *player)
{
    nanos limit = player->options->limit;
    if (limit > 0 && player->has_origin && now(player) - player->origin - LIMIT_GRACE > limit) {
        player->is_quitting = true;
        return true;
    }
    nanos until = now(player) + (waits_for_decoder(player) ? DECODE_TIMEOUT : POLL_FEED_EVERY);
    bool ok = true;
    while (ok && now(player) < until) {
        ok = wait_a_little(player, until);
    }
    return ok;
}

/* Shows a frame if one is due, or else waits a little. Sets is_quitting at the feed's end. */
static bool step(struct player *player)
{
    if (player->is_paused && player->has_origin) {
        return wait_a_little(player, NEVER);
    }
    tell_feed_the_time(player);
    const struct source_frame *frame;
    enum source_status status = peek(player, 0, &frame);
    player->is_starved = status == SOURCE_WAITING && feed_keeps_time(player) &&
                         player->feed->ops->is_starved(player->feed);
    if (status == SOURCE_WAITING) {
        return wait_for_feed(player);
    }
    if (status == SOURCE_ENDED) {
        player->is_quitting = now(player) >= player->ends_at;
        display_hold(player->display);
        return player->is_quitting || wait_a_little(player, player->ends_at);
    }
    if (status == SOURCE_FAILED) {
        return false;
    }
    set_origin(player, frame);
    if (now(player) < player->origin + frame->time) {
        return wait_a_little(player, player->origin + frame->time);
    }
    show(player, frame);
    player->feed->ops->pop(player->feed);
    player->held_up = 0;
    return wait_a_little(player, now(player));
}

static bool play_to_the_end(struct player *player)
{
    while (!player->is_quitting) {
        if (!step(player)) {
            return false;
        }
    }
    player->ends_at = min_nanos(player->ends_at, now(player));
    display_hold(player->display);
    player->is_finishing = true;
    nanos unsettled_at = now(player);
    while (!player->is_leaving) {
        if (!display_is_settled(player->display)) {
            unsettled_at = now(player);
        } else if (!monitor_is_behind(player->monitor) ||
                   now(player) > unsettled_at + MAX_DRAWING) {
            break;
        }
        if (!wait_a_little(player, NEVER)) {
            return false;
        }
    }
    return true;
}

static struct monitor *start_monitor(struct player *player)
{
    const struct play_options *options = player->options;
    const struct display_options *display = &options->display;
    const struct layout_options *layout = &display->canvas.layout;
    struct monitor_options monitor = {
        .probe = player->port->probe,
        .is_upright = layout->quarter_turns == 0 && layout->order_count == 0 && !display->is_bgr,
        .is_thorough = options->is_thorough,
        .visit = options->visit,
        .context = options->context,
    };
    return monitor_start(player->display, &monitor, player->error);
}

static struct probe_stats probe_stats_since(struct probe *probe, struct probe_stats then)
{
    struct probe_stats stats = probe != NULL ? probe->ops->stats(probe) : then;
    stats.cpu_busy -= then.cpu_busy;
    stats.bus_busy -= then.bus_busy;
    return stats;
}

static bool play_on_display(struct player *player, struct play_report *report)
{
    struct link *link = display_link(player->display);
    const struct layout *layout = &display_canvas(player->display)->layout;
    if (!player->feed->ops->start(player->feed, layout->width, layout->height, player->error)) {
        return false;
    }
    player->monitor = start_monitor(player);
    if (player->monitor == NULL) {
        return false;
    }
    int64_t bytes_before = link_stats(link).wire_bytes;
    struct probe_stats sim_before = probe_stats_since(player->port->probe, (struct probe_stats){0});
    bool ok = play_to_the_end(player);

    struct error lesser;
    ok = monitor_finish(player->monitor, &report->score, ok ? player->error : &lesser) && ok;
    nanos clip_end = min_nanos(player->ends_at, now(player));
    nanos end = max_nanos(clip_end, report->score.last_done_at);
    report->clip_time = max_nanos(clip_end - player->start_up - player->began_at, 0);
    report->duration = max_nanos(end - player->began_at, 0);
    report->play_bytes = link_stats(link).wire_bytes - bytes_before;
    report->sim = probe_stats_since(player->port->probe, sim_before);
    return ok;
}

bool play(struct port *port, struct feed *feed, const struct play_options *options,
          struct play_report *report, struct error *error)
{
    *report = (struct play_report){0};
    nanos opened_at = port_now(port);
    struct display_options display = options->display;
    display.is_video = feed->is_video;
    struct player player = {
        .port = port,
        .feed = feed,
        .display = display_open(port, &display, error),
        .options = options,
        .error = error,
        .began_at = NEVER,
    };
    if (player.display == NULL) {
        return false;
    }
    bool ok = play_on_display(&player, report);
    report->board = *link_board(display_link(player.display));
    report->codec = display_encoder(player.display)->name;
    report->display = display_stats(player.display);
    report->first_picture_at = player.began_at != NEVER ? player.began_at - opened_at : 0;
    report->start_up = player.start_up;
    report->stalled = player.stalled;
    report->link = display_close(player.display, options->ends_dark);
    return ok;
}
