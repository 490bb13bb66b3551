#include "host/cli/controls.h"

#include <string.h>
#include <unistd.h>

#include "base/output.h"
#include "base/uart.h"
#include "host/feed/playlist_feed.h"
#include "host/term/keys.h"

#define DRAW_EVERY    (30 * MILLISECOND)
#define MEASURE_EVERY (500 * MILLISECOND)
#define QUIT_GRACE    SECOND /* for the last picture to become exact */
#define KNOB_SEEK     SECOND
#define SHORT_SEEK    (5 * SECOND)
#define LONG_SEEK     (60 * SECOND)

enum {
    FIELD_SIZE = 32,
    SECONDS_PER_MINUTE = 60,
};

static bool plays_standard_input(const struct settings *settings)
{
    for (int i = 0; i < settings->input_count; i++) {
        if (strcmp(settings->inputs[i], "-") == 0) {
            return true;
        }
    }
    return false;
}

void controls_start(struct controls *controls, const struct settings *settings)
{
    *controls = (struct controls){
        .settings = settings,
        .leaves_at = NEVER,
        .screen = settings->is_quiet ? NULL : screen_open(stderr),
        .reads_keys = settings->mode == MODE_PLAY && !plays_standard_input(settings),
    };
    screen_draw(controls->screen, NULL, "Connecting to the board");
}

static void make_room_for_a_line(struct controls *controls)
{
    screen_give_way(controls->screen);
    controls->is_view_on_screen = false;
}

void controls_tell(void *context, const struct error *line)
{
    make_room_for_a_line(context);
    report_failure(&oledstream_command, line);
}

static void read_keys(struct user_request *request)
{
    static const nanos seeks[KEY_QUIT + 1] = {[KEY_LEFT] = -SHORT_SEEK,
                                              [KEY_RIGHT] = SHORT_SEEK,
                                              [KEY_DOWN] = -LONG_SEEK,
                                              [KEY_UP] = LONG_SEEK};

    for (enum key key = keys_read(); key != KEY_NONE; key = keys_read()) {
        request->seek += seeks[key];
        request->skip += (key == KEY_NEXT) - (key == KEY_PREVIOUS);
        request->toggles_pause ^= key == KEY_SPACE;
        request->quits |= key == KEY_QUIT;
    }
}

static void print_knob(struct controls *controls, struct knob_report knob, uint8_t presses)
{
    if (isatty(STDOUT_FILENO)) {
        make_room_for_a_line(controls);
    }
    if (!controls->knows_knob || knob.count != controls->knob.count) {
        printf("%d\n", knob.count);
    }
    for (; presses > 0; presses--) {
        puts("push");
    }
    controls->has_failed |= !output_flush(stdout, STANDARD_OUTPUT, &controls->failure);
}

static void read_knob(struct controls *controls, const struct link *link,
                      struct user_request *request)
{
    struct knob_report knob;
    if (!link_knob(link, &knob)) {
        controls->knob = (struct knob_report){0}; /* each session counts afresh */
        controls->knows_knob = false;
        return;
    }
    uint8_t presses = (uint8_t)(knob.presses - controls->knob.presses);
    int64_t turns = (int64_t)knob.count - controls->knob.count;
    if (!controls->settings->prints_knob) {
        request->seek += turns * KNOB_SEEK;
        request->toggles_pause ^= presses % 2 == 1;
    } else if (!controls->knows_knob || turns != 0 || presses != 0) {
        print_knob(controls, knob, presses);
        request->quits |= controls->has_failed;
    }
    controls->knob = knob;
    controls->knows_knob = true;
}

static void measure_rates(struct controls *controls, const struct progress *progress)
{
    struct link *link = display_link(progress->display);
    struct canvas *canvas = display_canvas(progress->display);
    struct link_stats stats = link_stats(link);
    nanos span = progress->now - controls->measured_at;
    if (controls->measured_at != 0) {
        bool is_colour = link_board(link)->pixel_format == PIXELS_RGB565;
        double busy =
            (double)uart_time(stats.wire_bytes - controls->bytes_then, stats.baud) / (double)span;
        snprintf(controls->rates, sizeof controls->rates,
                 "%4.1f fps  link %3.0f%% of %u baud  %s %.1f%s",
                 (double)(progress->frames_shown - controls->frames_then) / to_seconds(span),
                 100 * (busy < 1 ? busy : 1), stats.baud, display_encoder(progress->display)->name,
                 is_colour ? canvas_psnr(canvas) : 100 * canvas_exact_share(canvas),
                 is_colour ? " dB" : "% exact");
    }
    controls->measured_at = progress->now;
    controls->frames_then = progress->frames_shown;
    controls->bytes_then = stats.wire_bytes;
}

static void format_clock(char *text, const char *before, nanos time)
{
    long long seconds = time / SECOND;
    snprintf(text, FIELD_SIZE, "%s%lld:%02lld", before, seconds / SECONDS_PER_MINUTE,
             seconds % SECONDS_PER_MINUTE);
}

static void format_place(char *text, const struct controls *controls,
                         const struct progress *progress)
{
    struct item_info item = {0};
    if (controls->playlist_feed != NULL) {
        item = playlist_feed_describe(controls->playlist_feed, progress->item);
    }
    char number[FIELD_SIZE] = "";
    char position[FIELD_SIZE];
    char length[FIELD_SIZE] = "";
    if (item.count > 1) {
        snprintf(number, sizeof number, "[%d/%d] ", item.index + 1, item.count);
    }
    format_clock(position, "", progress->position);
    if (item.length >= SECOND) {
        format_clock(length, " / ", item.length);
    }
    snprintf(text, STATUS_SIZE, "%s%s%s", number, position, length);
}

/* NULL if there is none, or it is on the screen already. */
static const struct picture *new_view(struct controls *controls)
{
    if (controls->probe == NULL) {
        return NULL;
    }
    struct probe *probe = controls->probe;
    bool is_first = controls->drawn_view.rgb == NULL;
    if (is_first && !(picture_alloc(&controls->view, probe->width, probe->height) &&
                      picture_alloc(&controls->drawn_view, probe->width, probe->height))) {
        controls->probe = NULL;
        return NULL;
    }
    probe->ops->view(probe, &controls->view);
    bool is_drawn =
        controls->is_view_on_screen && picture_equal(&controls->view, &controls->drawn_view);
    return is_drawn ? NULL : &controls->view;
}

static void draw(struct controls *controls, const char *status)
{
    const struct picture *view = new_view(controls);
    if (screen_draw(controls->screen, view, status) && view != NULL) {
        picture_copy(&controls->drawn_view, view);
        controls->is_view_on_screen = true;
    }
    controls->drawn_at = clock_now();
}

static void show_progress(struct controls *controls, const struct progress *progress)
{
    if (controls->measured_at == 0 || progress->now - controls->measured_at >= MEASURE_EVERY) {
        measure_rates(controls, progress);
    }
    if (clock_now() - controls->drawn_at < DRAW_EVERY) {
        return;
    }
    char place[STATUS_SIZE];
    format_place(place, controls, progress);
    char knob[FIELD_SIZE] = "";
    if (controls->settings->prints_knob && controls->knows_knob) {
        snprintf(knob, sizeof knob, "  knob %d", controls->knob.count);
    }
    const char *state = progress->is_paused ? "paused" : controls->rates;
    char finishing[STATUS_SIZE];
    if (progress->is_finishing) {
        snprintf(finishing, sizeof finishing,
                 "finishing the last picture, %.0f%% exact; %s ends it",
                 100 * canvas_exact_share(display_canvas(progress->display)),
                 controls->reads_keys ? "q" : "Ctrl-C");
        state = finishing;
    }
    char status[3 * STATUS_SIZE];
    snprintf(status, sizeof status, "%s%s  %s", place, knob, state);
    draw(controls, status);
}

/* Without --reconnect, a fault that lasts ends the playback with the same message. */
static void watch_bus(struct controls *controls, const struct link *link)
{
    struct error fault;
    bool has_fault = !link_check_bus(link, &fault);
    if (has_fault && !controls->has_bus_fault && controls->settings->reconnects) {
        controls_tell(controls, &fault);
    }
    controls->has_bus_fault = has_fault;
}

struct user_request controls_poll(struct controls *controls, const struct progress *progress)
{
    struct user_request request = {0};
    if (controls->reads_keys) {
        read_keys(&request);
        request.skip = playlist_feed_step(controls->playlist_feed, progress->item, request.skip) -
                       progress->item;
        if (request.quits) {
            controls->leaves_at = progress->is_finishing ? 0 : clock_now() + QUIT_GRACE;
        }
        request.leaves = clock_now() >= controls->leaves_at;
    }
    read_knob(controls, display_link(progress->display), &request);
    watch_bus(controls, display_link(progress->display));
    if (controls->screen != NULL) {
        show_progress(controls, progress);
    }
    return request;
}

void controls_tell_presence(void *context, enum presence presence)
{
    static const char *const news[] = {
        [PRESENCE_GONE] = "is not plugged in; waiting for it, until Ctrl-C",
        [PRESENCE_BACK] = "is back",
        [PRESENCE_SILENT] = "is silent; waiting for the board to answer, until Ctrl-C",
        [PRESENCE_TAKEN] = "was taken by brltty; remove that, unless you use a braille display",
        [PRESENCE_REPLACED] = "is now another adapter; waiting for the first, until Ctrl-C",
        [PRESENCE_NO_HOST] = "names a host that cannot be found; waiting for it, until Ctrl-C",
        [PRESENCE_NO_SERVER] = "cannot be reached; waiting for the server, until Ctrl-C",
        [PRESENCE_HUNG_UP] = "has lost its connection; waiting for the server, until Ctrl-C",
    };

    struct controls *controls = context;
    struct error line;
    fail(&line, "%s %s", controls->settings->connection.port, news[presence]);
    controls_tell(controls, &line);
}

void controls_finish(struct controls *controls)
{
    if (controls->screen != NULL && controls->drawn_at != 0) {
        screen_catch_up(controls->screen);
        draw(controls, "");
    }
    screen_close(controls->screen);
    controls->screen = NULL;
    keys_release();
    picture_free(&controls->view);
    picture_free(&controls->drawn_view);
}
