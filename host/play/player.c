#include "host/play/player.h"

#include "host/play/feed_reader.h"

#define PROGRESS_EVERY (33 * MILLISECOND)
#define ON_TIME        (20 * MILLISECOND)
#define LIMIT_GRACE    SECOND /* for a decoder that is merely behind */

/* A board with a clock gets a head start, in which the first picture travels. It is shorter on a
 * fast link. After a key it is shorter too, and counts from the key. */
#define HEAD_START     (300 * MILLISECOND)
#define ANSWER_TIME    (240 * MILLISECOND)
#define MIN_HEAD_START (90 * MILLISECOND)

#define MAX_DRAWING SECOND /* that a panel model may lag behind the board's last reply */

struct player {
    struct port *port;
    struct feed *feed;
    struct display *display;
    struct monitor *monitor;
    const struct play_options *options;
    struct error *error;
    struct feed_reader reader;
    int64_t frames_taken;

    bool has_origin;       /* `origin` holds; if not, the next frame is due at once */
    nanos origin;          /* when the feed's time 0 is due */
    bool is_ahead;         /* of the panel */
    bool cannot_run_ahead; /* as the display has said */
    nanos asked_at;        /* for the last seek or pause */
    nanos began_at;        /* NEVER before the first frame */
    nanos ends_at;         /* of the last frame so far */
    nanos start_up;
    nanos head_start;
    nanos stalled;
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

static void note_current(struct player *player, const struct source_frame *frame)
{
    if (frame != NULL) {
        player->item = frame->item;
        player->position = frame->position;
    }
}

/* Goes back to the frame on the panel, if the display has taken back those after it. */
static void follow_withdrawal(struct player *player)
{
    nanos from;
    if (!display_take_withdrawal(player->display, &from)) {
        return;
    }
    player->is_ahead = false;
    const struct source_frame *frame = history_rewind(&player->reader.history, from);
    note_current(player, frame);
    if (frame != NULL) {
        player->ends_at = player->origin + frame->time + frame->duration;
        display_resume(player->display, &frame->picture, player->ends_at);
    } else {
        player->has_origin &= !player->is_paused; /* so that a pause has a picture */
    }
}

static bool stop_running_ahead(struct player *player)
{
    bool ok = display_withdraw(player->display, player->error);
    follow_withdrawal(player);
    return ok;
}

static bool seek(struct player *player, struct user_request request)
{
    struct feed *feed = player->feed;
    int item = player->item + request.skip;
    nanos position = request.skip != 0 ? 0 : max_nanos(player->position + request.seek, 0);
    if (feed->ops->seek == NULL || !feed->ops->seek(feed, item, position)) {
        return true;
    }
    player->item = item;
    player->position = position;
    player->has_origin = false;
    player->asked_at = now(player);
    history_clear(&player->reader.history);
    player->ends_at = min_nanos(player->ends_at, now(player));
    return stop_running_ahead(player);
}

/* A slide gets the rest of its time. Otherwise the next frame comes as soon as it can. */
static void resume(struct player *player)
{
    player->has_origin &= player->ends_at - player->asked_at > ANSWER_TIME;
    if (player->has_origin) {
        player->origin += now(player) - player->asked_at;
        player->ends_at += now(player) - player->asked_at;
    }
}

static bool toggle_pause(struct player *player)
{
    player->is_paused = !player->is_paused;
    if (!player->is_paused) {
        resume(player);
    }
    player->asked_at = now(player);
    return stop_running_ahead(player);
}

static bool apply_request(struct player *player, struct user_request request)
{
    player->is_quitting |= request.quits || request.leaves;
    player->is_leaving |= request.leaves;
    return ((request.seek == 0 && request.skip == 0) || seek(player, request)) &&
           (!request.toggles_pause || toggle_pause(player));
}

static struct progress progress_now(struct player *player)
{
    note_current(player,
                 history_advance(&player->reader.history, display_shown_until(player->display)));
    return (struct progress){
        .display = player->display,
        .now = now(player),
        .time = now(player) - player->origin - monitor_usual_lateness(player->monitor),
        .is_running = player->has_origin && !player->is_paused,
        .item = player->item,
        .position = player->position,
        .frames_shown = monitor_shown(player->monitor),
        .is_paused = player->is_paused,
        .is_finishing = player->is_finishing,
    };
}

/* Keeps the link going until the deadline at the latest. */
static bool wait_a_little(struct player *player, nanos deadline)
{
    const struct play_options *options = player->options;
    if (now(player) >= player->next_progress_at) {
        player->next_progress_at = now(player) + PROGRESS_EVERY;
        struct progress progress = progress_now(player);
        return options->on_progress == NULL ||
               apply_request(player, options->on_progress(options->context, &progress));
    }
    deadline = min_nanos(deadline, player->next_progress_at);
    bool ok = display_run(player->display, deadline, player->error) &&
              monitor_update(player->monitor, player->error);
    follow_withdrawal(player);
    return ok;
}

static bool has_frame(struct player *player, int ahead, const struct source_frame **frame)
{
    return reader_peek(&player->reader, ahead, frame, player->error) == SOURCE_READY;
}

static bool may_run_ahead(const struct player *player, const struct source_frame *frame)
{
    const struct feed *feed = player->feed;
    return feed->is_stored && feed->is_video && !feed->is_live && !frame->is_streamed &&
           !player->is_paused;
}

/* The oldest frame, and how long it lasts. */
struct turn {
    const struct source_frame *frame;
    nanos period;
    bool has_next;
};

static struct turn turn_of(struct player *player, const struct source_frame *frame)
{
    const struct source_frame *next;
    bool has_next = !player->feed->is_live && has_frame(player, 1, &next);
    return (struct turn){frame, has_next ? next->time - frame->time : frame->duration, has_next};
}

/* Returns by how much the link can run ahead, which may be 0. */
static nanos try_to_run_ahead(struct player *player, const struct turn *turn)
{
    if (!may_run_ahead(player, turn->frame)) {
        return 0;
    }
    nanos lead = display_run_ahead(player->display, turn->period);
    player->is_ahead = lead > 0;
    player->cannot_run_ahead = lead == 0;
    return lead;
}

static nanos head_start(struct player *player, const struct turn *turn)
{
    bool is_first = player->began_at == NEVER;
    nanos for_codec = is_first ? display_begin(player->display, turn->period) : 0;
    nanos lead = player->is_ahead ? HEAD_START : try_to_run_ahead(player, turn);
    if (lead == 0) {
        return turn->has_next ? for_codec : 0;
    }
    nanos wanted = is_first ? HEAD_START : player->asked_at + ANSWER_TIME - now(player);
    nanos needed = MIN_HEAD_START + min_nanos(display_picture_time(player->display), HEAD_START);
    return max_nanos(min_nanos(min_nanos(wanted, needed), lead), MIN_HEAD_START);
}

/* Returns whether it has set a new one. */
static bool set_origin(struct player *player, const struct turn *turn)
{
    nanos lateness = now(player) - (player->origin + turn->frame->time);
    bool is_scheduled = player->has_origin && !player->feed->is_live;
    if (is_scheduled && !reader_has_stalled(&player->reader, lateness)) {
        return false;
    }
    if (is_scheduled) {
        player->stalled += lateness;
        monitor_stall(player->monitor, lateness);
    }
    nanos start_up = head_start(player, turn);
    if (player->began_at == NEVER) {
        player->began_at = now(player);
        player->start_up = start_up;
        player->head_start = player->is_ahead ? start_up : 0;
    }
    player->origin = now(player) + start_up - turn->frame->time;
    player->has_origin = true;
    return true;
}

static void fill_lookahead(struct player *player, struct submission *submission)
{
    const struct source_frame *frame;
    while (display_encoder(player->display)->uses_lookahead && !player->feed->is_live &&
           submission->lookahead_count < MAX_LOOKAHEAD &&
           has_frame(player, submission->lookahead_count + 1, &frame)) {
        submission->lookahead[submission->lookahead_count++] = &frame->picture;
    }
}

static void show(struct player *player, const struct turn *turn, nanos due)
{
    const struct source_frame *frame = turn->frame;
    monitor_missing(player->monitor, frame->skipped);
    monitor_frame(player->monitor, &frame->picture, frame->time, frame->duration, due);
    player->ends_at = due + turn->period;
    if (turn->has_next && now(player) >= player->ends_at && !player->is_paused) {
        monitor_skip(player->monitor); /* the next is due already */
        return;
    }
    /* A frame that the source was late with still gets a whole frame's share of the link. */
    struct submission submission = {.picture = &frame->picture,
                                    .due = max_nanos(due, now(player) - ON_TIME),
                                    .frame_number = player->frames_taken};
    submission.next_due = submission.due + turn->period;
    fill_lookahead(player, &submission);
    display_submit(player->display, &submission);
    monitor_submitted(player->monitor);
}

static void take_turn(struct player *player, const struct turn *turn, nanos due)
{
    show(player, turn, due);
    if (player->is_ahead) {
        history_advance(&player->reader.history, display_shown_until(player->display));
        history_keep(&player->reader.history, turn->frame, due);
    } else {
        note_current(player, turn->frame);
        history_pop(&player->reader.history);
    }
    player->frames_taken++;
    reader_note_frame(&player->reader);
}

static nanos ready_at(struct player *player, const struct turn *turn, nanos due)
{
    if (!player->is_ahead && !player->cannot_run_ahead && may_run_ahead(player, turn->frame)) {
        if (now(player) < due - HEAD_START) {
            return due - HEAD_START; /* until then the link is for the picture on the panel */
        }
        try_to_run_ahead(player, turn);
    }
    bool is_early = player->is_ahead && may_run_ahead(player, turn->frame) &&
                    history_has_room(&player->reader.history);
    return is_early ? display_ready_at(player->display, due, turn->period) : due;
}

static bool wait_for_feed(struct player *player)
{
    nanos limit = player->options->limit;
    if (limit > 0 && player->has_origin && now(player) - player->origin - LIMIT_GRACE > limit) {
        player->is_quitting = true;
        return true;
    }
    nanos until = now(player) + reader_patience(&player->reader);
    bool ok = true;
    while (ok && now(player) < until) {
        ok = wait_a_little(player, until);
    }
    return ok;
}

/* As reader_step() takes it. */
static nanos needed_time(const struct player *player)
{
    nanos lead = player->is_ahead ? MIN_HEAD_START : 0;
    return player->has_origin ? now(player) + lead - player->origin : NEVER;
}

/* Shows a frame if one is due, or else waits a little. Sets is_quitting at the feed's end. */
static bool step(struct player *player)
{
    if (player->is_paused && player->has_origin) {
        return wait_a_little(player, NEVER);
    }
    const struct source_frame *frame;
    enum source_status status =
        reader_step(&player->reader, needed_time(player), &frame, player->error);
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
    if (player->is_ahead && !may_run_ahead(player, frame) && now(player) >= player->ends_at) {
        return stop_running_ahead(player); /* for a playlist's item that is live */
    }
    struct turn turn = turn_of(player, frame);
    bool is_first = set_origin(player, &turn);
    nanos due = player->origin + frame->time;
    nanos at = is_first ? now(player) : ready_at(player, &turn, due);
    if (now(player) < at) {
        return wait_a_little(player, at);
    }
    take_turn(player, &turn, due);
    return wait_a_little(player, now(player));
}

static bool play_to_the_end(struct player *player)
{
    while (!player->is_quitting) {
        if (!step(player)) {
            return false;
        }
    }
    if (now(player) < player->ends_at && !stop_running_ahead(player)) {
        return false;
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
    int depth = display_depth(player->display);
    if (depth > 0 &&
        !history_allocate(&player->reader.history, depth, layout->width, layout->height)) {
        return fail_no_memory(player->error);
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
        .reader = {.port = port, .cancel = display.cancel, .history = {.feed = feed}},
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
    report->head_start = player.head_start;
    report->stalled = player.stalled;
    report->link = display_close(player.display, options->ends_dark);
    history_free(&player.reader.history);
    return ok;
}
