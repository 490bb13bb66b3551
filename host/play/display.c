#include "host/play/display.h"

#include <assert.h>
#include <stdlib.h>

#include "host/encode/motion/encoder.h"
#include "host/play/coded_picture.h"
#include "host/play/repaint.h"
#include "host/play/route.h"

struct display {
    struct route route;
    struct board_info coded_board;
    struct encoder *encoder;
    struct repainter *repainter;
    struct canvas canvas;
    struct display_observer observer;
    struct display_stats stats;
    struct slot slot;
    int64_t frame_number;
    int64_t passes_replied; /* of those that did not go through the queue */
    nanos withdrawn_from;   /* NEVER if the caller has been told */
    bool is_lossless;
    bool is_exact;
    bool is_fresh;
};

static bool choose_doubling(struct display *display, const struct display_options *options,
                            uint8_t *setup, struct error *error)
{
    const struct board_info *board = link_board(display->route.link);
    if (!(board->panel_flags & PANEL_DOUBLES) || board->pixel_format != PIXELS_RGB565) {
        return options->doubling != DOUBLING_ON ||
               fail(error, "the %s cannot double pixels on its %s; leave out --doubling",
                    board->name, board->panel_name);
    }
    bool has_motion = options->codec != CODEC_TILES && motion_is_offered(board); /* it is better */
    bool may_choose = options->doubling == DOUBLING_AUTO && options->is_video &&
                      !options->is_lossless && !has_motion;
    display->stats.is_doubled =
        options->doubling == DOUBLING_ON ||
        (may_choose && doubling_is_better(board, link_byte_time(display->route.link)));
    if (!display->stats.is_doubled) {
        return true;
    }
    setup[SETUP_AT_FLAGS] |= SETUP_DOUBLED;
    return link_change_setup(display->route.link, setup, error);
}

static bool make_encoders(struct display *display, const struct display_options *options,
                          struct error *error)
{
    const struct board_info *board = link_board(display->route.link);
    int scale = display->stats.is_doubled ? 2 : 1;
    display->coded_board = coded_board(board, scale);
    display->encoder = encoder_create(&display->coded_board, options->codec, error);
    if (display->encoder == NULL) {
        return false;
    }
    display->repainter =
        repainter_create(&display->coded_board, link_now(display->route.link), error);
    return display->repainter != NULL &&
           canvas_make(&display->canvas, board, scale, &options->canvas, error);
}

static bool make_queue(struct display *display, struct error *error)
{
    if (link_board(display->route.link)->queue_size == 0 || display->is_lossless) {
        return true;
    }
    display->route.queue =
        board_queue_create(display->route.link, picture_pixels(&display->canvas.wanted));
    return display->route.queue != NULL || fail_no_memory(error);
}

struct display *display_open(struct port *port, const struct display_options *options,
                             struct error *error)
{
    struct display *display = malloc(sizeof *display);
    if (display == NULL) {
        fail_no_memory(error);
        return NULL;
    }
    struct link_options link = {.baud = options->baud,
                                .waits_for_ever = options->waits_for_ever,
                                .panel = options->panel,
                                .cancel = options->cancel};
    display_write_setup(options, link.setup);
    *display = (struct display){.route = {.link = link_open(port, &link, error)},
                                .slot = {.next_due = NEVER},
                                .withdrawn_from = NEVER,
                                .is_lossless = options->is_lossless,
                                .is_exact = true,
                                .is_fresh = true};
    if (display->route.link == NULL) {
        free(display);
        return NULL;
    }
    if (!choose_doubling(display, options, link.setup, error) ||
        !make_encoders(display, options, error) || !make_queue(display, error)) {
        display_close(display, false);
        return NULL;
    }
    return display;
}

void display_observe(struct display *display, const struct display_observer *observer)
{
    display->observer = *observer;
}

struct link *display_link(struct display *display)
{
    return display->route.link;
}

struct canvas *display_canvas(struct display *display)
{
    return &display->canvas;
}

const struct encoder *display_encoder(const struct display *display)
{
    return display->encoder;
}

struct display_stats display_stats(const struct display *display)
{
    return display->stats;
}

bool display_is_exact(const struct display *display)
{
    return display->is_exact;
}

bool display_is_settled(const struct display *display)
{
    return display->is_exact && route_has_shown_all(&display->route);
}

static struct queue_snapshot queue_snapshot(const struct display *display)
{
    return board_queue_snapshot(display->route.queue, display->slot.next_due - display->slot.due);
}

static void queue_packet(void *context, uint8_t head, const uint8_t *payload, size_t size,
                         nanos board_time)
{
    struct display *display = context;
    display->stats.pass_bytes += route_send(&display->route, head, payload, size, board_time);
}

static void make_pass(struct display *display, struct encode_job job)
{
    struct canvas *canvas = &display->canvas;
    job.source = &canvas->wanted;
    job.exact = canvas->exact;
    job.shown = canvas->shown;
    job.is_dithered = canvas->dither != DITHER_NONE;
    job.is_fresh = display->is_fresh;
    job.must_be_exact = display->is_lossless;
    job.frame_number = display->frame_number;
    route_fit_job(&display->route, &job);
    job.sink = queue_packet;
    job.sink_context = display;

    nanos started = clock_thread_cpu();
    repainter_before_pass(display->repainter, &job, link_now(display->route.link));
    display->encoder->ops->encode(display->encoder, &job);
    repainter_after_pass(display->repainter, &job, link_now(display->route.link));
    display->stats.encode_cpu += clock_thread_cpu() - started;
    if (display->route.is_ahead) {
        display->stats.pass_bytes +=
            board_queue_end_pass(display->route.queue, display->slot.due, canvas->shown);
    }
    display->stats.passes++;
    display->is_fresh = false;
    display->is_exact = canvas_is_exact(canvas);
    if (display->observer.on_pass != NULL) {
        display->observer.on_pass(display->observer.context);
    }
}

static void take_picture(struct display *display, const struct submission *submission)
{
    nanos started = clock_thread_cpu();
    bool is_new = canvas_want(&display->canvas, submission->picture);
    display->is_exact = canvas_is_exact(&display->canvas);
    display->stats.dither_cpu += clock_thread_cpu() - started;
    display->slot = (struct slot){submission->due, submission->next_due,
                                  is_new ? 0 : display->slot.repeats + 1};
}

nanos display_begin(struct display *display, nanos period)
{
    struct encoder *encoder = display->encoder;
    if (display->is_lossless || encoder->ops->begin == NULL) {
        return 0;
    }
    return encoder->ops->begin(encoder, period, link_byte_time(display->route.link));
}

nanos display_run_ahead(struct display *display, nanos period)
{
    if (display->route.queue == NULL || !board_queue_suits(display->route.link)) {
        return 0;
    }
    board_queue_begin(display->route.queue, display->canvas.shown);
    display->route.is_ahead = true;
    struct queue_snapshot queue = board_queue_snapshot(display->route.queue, period);
    return ahead_lead(period, &queue);
}

nanos display_picture_time(const struct display *display)
{
    return board_queue_picture_time(display->route.queue);
}

nanos display_shown_until(const struct display *display)
{
    return display->route.is_ahead ? board_queue_shown_until(display->route.queue)
                                   : link_now(display->route.link) + 1;
}

int display_depth(const struct display *display)
{
    return display->route.queue != NULL ? board_queue_depth(display->route.queue) : 0;
}

nanos display_ready_at(const struct display *display, nanos due, nanos period)
{
    if (!display->route.is_ahead || !board_queue_is_hungry(display->route.queue)) {
        return due;
    }
    struct link_snapshot line = route_line(&display->route);
    struct slot early;
    if (!display->is_exact && line.now < display->slot.next_due &&
        ahead_refinement_slot(&display->slot, &line, &early)) {
        return min_nanos(early.next_due, due);
    }
    struct queue_snapshot queue = board_queue_snapshot(display->route.queue, period);
    return due - ahead_lead(period, &queue);
}

static bool plan_first_pass(const struct display *display, struct frame_budget *budget)
{
    struct link_snapshot line = route_line(&display->route);
    if (!display->route.is_ahead) {
        return schedule_first_pass(&display->slot, &line, display->is_lossless, budget);
    }
    struct queue_snapshot queue = queue_snapshot(display);
    return ahead_first_pass(&display->slot, &line, &queue, budget);
}

void display_submit(struct display *display, const struct submission *submission)
{
    assert(submission->next_due > submission->due);
    assert(submission->lookahead_count <= MAX_LOOKAHEAD);
    take_picture(display, submission);
    display->frame_number = submission->frame_number;
    struct encode_job job = {0};
    if (display->is_exact || !route_has_room(&display->route) ||
        !plan_first_pass(display, &job.budget)) {
        return;
    }
    const struct picture *lookahead[MAX_LOOKAHEAD];
    for (; job.lookahead_count < submission->lookahead_count; job.lookahead_count++) {
        int ahead = job.lookahead_count;
        lookahead[ahead] = canvas_lookahead(&display->canvas, ahead, submission->lookahead[ahead]);
    }
    job.lookahead = lookahead;
    make_pass(display, job);
}

void display_hold(struct display *display)
{
    display->slot.next_due = NEVER;
}

/* Returns when to look again. */
static nanos refine(struct display *display)
{
    while (!display->is_exact && route_has_room(&display->route)) {
        struct link_snapshot line = route_line(&display->route);
        struct slot slot = display->slot;
        if (display->route.is_ahead && !ahead_refinement_slot(&display->slot, &line, &slot)) {
            return display->slot.next_due;
        }
        nanos at = schedule_refinement_at(&slot, &line);
        if (at > line.now) {
            return at;
        }
        make_pass(display, (struct encode_job){.budget = schedule_refinement(&slot, &line)});
    }
    return NEVER;
}

static void queue_repaint(void *context, uint8_t head, const uint8_t *payload, size_t size,
                          nanos board_time)
{
    struct display *display = context;
    display->stats.repaint_bytes += route_send(&display->route, head, payload, size, board_time);
}

static nanos spare_time(const struct display *display, const struct link_snapshot *line)
{
    struct slot slot = display->slot;
    if (display->route.is_ahead && slot.next_due != NEVER) {
        struct queue_snapshot queue = queue_snapshot(display);
        slot = ahead_spare_slot(&slot, &queue);
    }
    return (nanos)((double)schedule_spare_time(&slot, line) / route_slowdown(&display->route));
}

/* Returns when to look again. While there is no spare time, the next reply is soon enough. */
static nanos repaint(struct display *display)
{
    while (link_now(display->route.link) >= repainter_due_at(display->repainter)) {
        struct link_snapshot line = route_line(&display->route);
        struct encode_job job = {.shown = display->canvas.shown,
                                 .byte_time = line.byte_time,
                                 .payload_limit = route_payload_limit(&display->route),
                                 .sink = queue_repaint,
                                 .sink_context = display};
        if (!route_has_room(&display->route) ||
            !repainter_run(display->repainter, &job, line.now, spare_time(display, &line))) {
            return NEVER;
        }
        if (display->route.is_ahead) {
            display->stats.repaint_bytes +=
                board_queue_end_pass(display->route.queue, display->slot.due, NULL);
        } else {
            link_end_burst(display->route.link);
        }
    }
    return repainter_due_at(display->repainter);
}

static void tell_of_reply(const struct display *display, nanos time)
{
    if (display->observer.on_reply != NULL) {
        display->observer.on_reply(display->observer.context, time);
    }
}

static void take_replies(struct display *display)
{
    struct link_stats link = link_stats(display->route.link);
    for (; display->passes_replied < link.frames_done; display->passes_replied++) {
        tell_of_reply(display, link.last_done_at);
    }
    nanos shown_at;
    while (display->route.is_ahead && board_queue_take_shown(display->route.queue, &shown_at)) {
        tell_of_reply(display, shown_at);
    }
}

static void stop_running_ahead(struct display *display, struct withdrawal withdrawal)
{
    canvas_keep_shown(&display->canvas);
    display->is_exact = true;
    display->is_fresh = true;
    display->route.is_ahead = false;
    display->slot = (struct slot){.due = link_now(display->route.link), .next_due = NEVER};
    display->withdrawn_from = withdrawal.from;
    if (display->observer.on_withdrawal != NULL) {
        display->observer.on_withdrawal(display->observer.context, withdrawal);
    }
}

static void begin_again(struct display *display)
{
    /* The board may be another now, with other costs. */
    display->coded_board = coded_board(link_board(display->route.link), display->canvas.scale);
    canvas_forget(&display->canvas);
    display->is_exact = canvas_is_exact(&display->canvas);
    display->is_fresh = true;
    if (display->observer.on_restart != NULL) {
        display->observer.on_restart(display->observer.context);
    }
    if (display->route.queue != NULL) {
        board_queue_restart(display->route.queue);
    }
    if (display->route.is_ahead) {
        stop_running_ahead(display, (struct withdrawal){.from = link_now(display->route.link) + 1});
    }
}

static bool take_status(struct display *display, enum link_status status)
{
    take_replies(display);
    if (status == LINK_RESTARTED) {
        begin_again(display);
    }
    return status != LINK_FAILED;
}

bool display_run(struct display *display, nanos deadline, struct error *error)
{
    deadline = min_nanos(deadline, refine(display));
    deadline = min_nanos(deadline, repaint(display));
    return (!display->route.is_ahead || board_queue_send(display->route.queue, &deadline, error)) &&
           take_status(display, link_run(display->route.link, deadline, error));
}

bool display_withdraw(struct display *display, struct error *error)
{
    if (display->route.is_ahead &&
        !take_status(display, board_queue_flush(display->route.queue, error))) {
        return false;
    }
    if (display->route.is_ahead) {
        stop_running_ahead(display,
                           board_queue_withdraw(display->route.queue, display->canvas.shown));
    }
    return true;
}

bool display_take_withdrawal(struct display *display, nanos *from)
{
    *from = display->withdrawn_from;
    display->withdrawn_from = NEVER;
    return *from != NEVER;
}

void display_resume(struct display *display, const struct picture *picture, nanos next_due)
{
    nanos now = link_now(display->route.link);
    take_picture(display, &(struct submission){.picture = picture,
                                               .due = now,
                                               .next_due = max_nanos(next_due, now + 1)});
}

void display_view(struct display *display, struct picture *picture)
{
    struct canvas *canvas = &display->canvas;
    const struct route *route = &display->route;
    canvas_render(canvas, route->is_ahead ? board_queue_on_panel(route->queue) : canvas->shown,
                  picture);
}

struct link_stats display_close(struct display *display, bool panel_off)
{
    encoder_destroy(display->encoder);
    repainter_destroy(display->repainter);
    board_queue_destroy(display->route.queue);
    canvas_free(&display->canvas);
    struct link_stats stats = link_close(display->route.link, panel_off);
    free(display);
    return stats;
}
