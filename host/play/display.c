#include "host/play/display.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "base/count.h"
#include "base/panel_spec.h"
#include "host/play/coded_picture.h"
#include "host/play/repaint.h"
#include "host/play/schedule.h"
#include "proto/bytes.h"

enum {
    DEFAULT_IDLE_SECONDS = 60
};

struct display {
    struct link *link;
    struct board_info coded_board;
    struct encoder *encoder;
    struct repainter *repainter;
    struct canvas canvas;
    struct display_observer observer;
    struct display_stats stats;
    struct slot slot;
    bool is_lossless;
    bool is_exact;
    bool is_fresh;
};

struct display_options display_default_options(void)
{
    return (struct display_options){
        .canvas = {.gamma = DEFAULT_GAMMA},
        .brightness = BRIGHTNESS_DEFAULT,
        .idle_seconds = DEFAULT_IDLE_SECONDS,
        .knob = {INT32_MIN, INT32_MAX, 1},
    };
}

bool display_choose_panel(struct display_options *options, const char *spec, int wall_columns,
                          int wall_rows, struct error *error)
{
    return spec == NULL || panel_spec_parse(spec, wall_columns, wall_rows, &options->panel, error);
}

static void write_setup(const struct display_options *options, uint8_t *setup)
{
    double gamma = options->canvas.gamma;
    setup[SETUP_AT_FLAGS] =
        (uint8_t)((options->canvas.layout.quarter_turns == 2 ? SETUP_TURNED : 0) |
                  (options->is_bgr ? SETUP_BGR : 0) | (gamma != 1 ? SETUP_USE_CURVE : 0));
    setup[SETUP_AT_BRIGHTNESS] = (uint8_t)options->brightness;
    put_u16(setup + SETUP_AT_IDLE_SECONDS, options->idle_seconds);
    for (int point = 0; point < SETUP_CURVE_POINTS; point++) {
        double level = (2.0 * point + 1) / (2 * SETUP_CURVE_POINTS - 1);
        setup[SETUP_AT_CURVE + point] = (uint8_t)lround(UINT8_MAX * pow(level, gamma));
    }
    put_u16(setup + SETUP_AT_KNOB_STEP, options->knob.step);
    put_u32(setup + SETUP_AT_KNOB_MIN, (uint32_t)options->knob.min);
    put_u32(setup + SETUP_AT_KNOB_MAX, (uint32_t)options->knob.max);
}

static bool choose_doubling(struct display *display, const struct display_options *options,
                            uint8_t *setup, struct error *error)
{
    const struct board_info *board = link_board(display->link);
    if (!(board->panel_flags & PANEL_DOUBLES) || board->pixel_format != PIXELS_RGB565) {
        return options->doubling != DOUBLING_ON ||
               fail(error, "the %s cannot double pixels on its %s; leave out --doubling",
                    board->name, board->panel_name);
    }
    bool may_choose =
        options->doubling == DOUBLING_AUTO && options->is_video && !options->is_lossless;
    display->stats.is_doubled =
        options->doubling == DOUBLING_ON ||
        (may_choose && doubling_is_better(board, link_byte_time(display->link)));
    if (!display->stats.is_doubled) {
        return true;
    }
    setup[SETUP_AT_FLAGS] |= SETUP_DOUBLED;
    return link_change_setup(display->link, setup, error);
}

static bool make_encoders(struct display *display, const struct display_options *options,
                          struct error *error)
{
    const struct board_info *board = link_board(display->link);
    int scale = display->stats.is_doubled ? 2 : 1;
    display->coded_board = coded_board(board, scale);
    display->encoder = encoder_create(&display->coded_board, options->codec, error);
    if (display->encoder == NULL) {
        return false;
    }
    display->repainter = repainter_create(&display->coded_board, link_now(display->link), error);
    return display->repainter != NULL &&
           canvas_make(&display->canvas, board, scale, &options->canvas, error);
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
    write_setup(options, link.setup);
    *display = (struct display){.link = link_open(port, &link, error),
                                .slot = {.next_due = NEVER},
                                .is_lossless = options->is_lossless,
                                .is_exact = true,
                                .is_fresh = true};
    if (display->link == NULL) {
        free(display);
        return NULL;
    }
    if (!choose_doubling(display, options, link.setup, error) ||
        !make_encoders(display, options, error)) {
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
    return display->link;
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
    return display->is_exact && link_has_drawn_frames(display->link);
}

static struct link_snapshot link_snapshot(const struct display *display)
{
    struct link *link = display->link;
    nanos now = link_now(link);
    return (struct link_snapshot){now, max_nanos(link_free_at(link), now), link_byte_time(link)};
}

static void queue_packet(void *context, uint8_t head, const uint8_t *payload, size_t size,
                         nanos board_time)
{
    struct display *display = context;
    display->stats.pass_bytes += (int64_t)(size + PACKET_OVERHEAD);
    link_queue(display->link, head, payload, size, board_time);
}

/* Encoders reckon with the announced costs. To a slower board, all else seems that much quicker. */
static void scale_for_slowdown(struct encode_job *job, double times)
{
    struct frame_budget *budget = &job->budget;
    nanos *spans[] = {&budget->min,  &budget->target, &budget->max,
                      &budget->span, &budget->period, &budget->hold};
    for (size_t i = 0; i < COUNT_OF(spans); i++) {
        *spans[i] = (nanos)((double)*spans[i] / times);
    }
    job->byte_time /= times;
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
    job.byte_time = link_byte_time(display->link);
    scale_for_slowdown(&job, link_board_slowdown(display->link));
    job.payload_limit = link_payload_limit(display->link);
    job.sink = queue_packet;
    job.sink_context = display;

    nanos started = clock_thread_cpu();
    repainter_before_pass(display->repainter, &job, link_now(display->link));
    display->encoder->ops->encode(display->encoder, &job);
    repainter_after_pass(display->repainter, &job, link_now(display->link));
    display->stats.encode_cpu += clock_thread_cpu() - started;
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
    return encoder->ops->begin(encoder, (double)period / link_byte_time(display->link));
}

void display_submit(struct display *display, const struct submission *submission)
{
    assert(submission->next_due > submission->due);
    assert(submission->lookahead_count <= MAX_LOOKAHEAD);
    take_picture(display, submission);
    struct link_snapshot line = link_snapshot(display);
    struct encode_job job = {0};
    if (display->is_exact || !link_has_room(display->link) ||
        !schedule_first_pass(&display->slot, &line, display->is_lossless, &job.budget)) {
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
    while (!display->is_exact && link_has_room(display->link)) {
        struct link_snapshot line = link_snapshot(display);
        nanos at = schedule_refinement_at(&display->slot, &line);
        if (at > line.now) {
            return at;
        }
        make_pass(display,
                  (struct encode_job){.budget = schedule_refinement(&display->slot, &line)});
    }
    return NEVER;
}

static void queue_repaint(void *context, uint8_t head, const uint8_t *payload, size_t size,
                          nanos board_time)
{
    struct display *display = context;
    display->stats.repaint_bytes += (int64_t)(size + PACKET_OVERHEAD);
    link_queue(display->link, head, payload, size, board_time);
}

/* Returns when to look again. While there is no spare time, the next reply is soon enough. */
static nanos repaint(struct display *display)
{
    struct link *link = display->link;
    while (link_now(link) >= repainter_due_at(display->repainter)) {
        struct link_snapshot line = link_snapshot(display);
        struct encode_job job = {.shown = display->canvas.shown,
                                 .byte_time = line.byte_time,
                                 .payload_limit = link_payload_limit(link),
                                 .sink = queue_repaint,
                                 .sink_context = display};
        nanos spare_time =
            (nanos)((double)schedule_spare_time(&display->slot, &line) / link_board_slowdown(link));
        if (!link_has_room(link) ||
            !repainter_run(display->repainter, &job, line.now, spare_time)) {
            return NEVER;
        }
        link_end_burst(link);
    }
    return repainter_due_at(display->repainter);
}

bool display_run(struct display *display, nanos deadline, struct error *error)
{
    deadline = min_nanos(deadline, refine(display));
    deadline = min_nanos(deadline, repaint(display));
    enum link_status status = link_run(display->link, deadline, error);
    if (status == LINK_RESTARTED) {
        /* The board may be another now, with other costs. */
        display->coded_board = coded_board(link_board(display->link), display->canvas.scale);
        canvas_forget(&display->canvas);
        display->is_exact = canvas_is_exact(&display->canvas);
        display->is_fresh = true;
        if (display->observer.on_restart != NULL) {
            display->observer.on_restart(display->observer.context);
        }
    }
    return status != LINK_FAILED;
}

struct link_stats display_close(struct display *display, bool panel_off)
{
    encoder_destroy(display->encoder);
    repainter_destroy(display->repainter);
    canvas_free(&display->canvas);
    struct link_stats stats = link_close(display->link, panel_off);
    free(display);
    return stats;
}
