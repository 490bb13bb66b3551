#include "host/web/playback.h"

#include "host/web/browser.h"
#include "host/web/browser_feed.h"
#include "host/web/message.h"
#include "host/web/meter.h"

struct playback {
    struct port *port;
    struct feed *feed;
    struct meter meter;
    struct picture view; /* has no pixels until the board is known */
};

static void send_board(const struct board_info *board)
{
    struct json message = message_begin("board");
    json_text(&message, "name", board->name);
    json_text(&message, "panel", board->panel_name);
    message_add_rates(&message, board->rates, board->rate_count);
    message_send(&message);
}

static bool meet_board(struct playback *self, struct display *display)
{
    const struct probe *probe = self->port->probe;
    const struct layout *layout = &display_canvas(display)->layout;
    send_board(link_board(display_link(display)));
    return probe != NULL ? picture_alloc(&self->view, probe->width, probe->height)
                         : picture_alloc(&self->view, layout->width, layout->height);
}

static void show_panel(struct playback *self, struct display *display)
{
    struct probe *probe = self->port->probe;
    if (probe != NULL) {
        probe->ops->view(probe, &self->view);
    } else {
        display_view(display, &self->view);
    }
    browser_show(self->view.rgb, self->view.width, self->view.height);
}

static void send_progress(const struct playback *self, const struct progress *progress)
{
    struct json message = message_begin("progress");
    json_integer(&message, "item", progress->item);
    json_number(&message, "position", to_seconds(progress->position));
    if (progress->is_running && !progress->is_finishing) {
        nanos sound_at = browser_feed_position(self->feed, progress->item, progress->time);
        json_number(&message, "soundAt", to_seconds(sound_at));
    }
    message_send(&message);
}

static struct user_request take_request(const struct progress *progress)
{
    struct user_request request = {.toggles_pause = browser_wants_pause() != progress->is_paused};
    int item = browser_wanted_item();
    if (item >= 0) {
        /* To seek to where it is has a use too: what has been read ahead is read again. */
        nanos distance = from_seconds(browser_wanted_position()) - progress->position;
        request.seek = distance != 0 ? distance : 1;
        request.skip = item - progress->item;
    }
    return request;
}

static struct user_request on_progress(void *context, const struct progress *progress)
{
    struct playback *self = context;
    if (self->view.rgb == NULL && !meet_board(self, progress->display)) {
        return (struct user_request){.leaves = true};
    }
    /* Until then the player does not know where it is, and the panel is black. */
    if (progress->frames_shown == 0) {
        return (struct user_request){0};
    }
    struct user_request request = take_request(progress);
    bool is_moving = request.seek != 0;
    if (is_moving && progress->is_finishing) {
        request.leaves = true; /* the worker starts again from there */
    } else if (!is_moving && !self->port->is_fast) {
        show_panel(self, progress->display);
        send_progress(self, progress);
        meter_update(&self->meter, progress);
    }
    return request;
}

static bool on_view(void *context, const struct outcome *outcome, const struct picture *view,
                    struct error *error)
{
    (void)error;
    struct playback *self = context;
    if (outcome->source != NULL) {
        meter_score(&self->meter, outcome->source, view);
    }
    return true;
}

static void send_report(const struct play_report *report)
{
    struct json message = message_begin("report");
    json_integer(&message, "framesIn", report->score.frames_in);
    json_integer(&message, "framesShown", report->score.frames_shown);
    json_number(&message, "fps", play_fps(report, report->clip_time));
    json_number(&message, "psnr", report->score.psnr);
    json_number(&message, "encodeTime", to_seconds(report->display.encode_cpu));
    json_text(&message, "codec", report->codec);
    message_send(&message);
}

bool playback_run(struct port *port, const struct request *request, struct error *error)
{
    struct playback self = {.port = port, .feed = browser_feed_create(request)};
    if (self.feed == NULL) {
        return fail_no_memory(error);
    }
    struct play_options options = {.display = request->display,
                                   .visit = on_view,
                                   .on_progress = on_progress,
                                   .context = &self};
    struct play_report report;
    bool ok = play(port, self.feed, &options, &report, error);
    if (ok && port->probe != NULL && self.view.rgb != NULL) {
        show_panel(&self, NULL); /* the model may have drawn more since the last progress */
    }
    if (ok) {
        send_report(&report);
    }
    self.feed->ops->close(self.feed);
    picture_free(&self.view);
    return ok;
}
