#include "bench/run/measure.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "base/uart.h"
#include "bench/clips/eager_feed.h"
#include "bench/run/logbook.h"
#include "host/cli/values.h"
#include "host/connect/options.h"
#include "proto/framing.h"

#define SATURATED 0.75 /* busy for this share of the time in which the picture was behind */

enum {
    PERCENT = 100,
    FLAT_OUT_LENGTHS = 2, /* of the clip: where time is dear, a run ends after so long */
};

/* What a clip's frames took. */
struct charge {
    double bytes;
    double bytes_per_frame;
    double seconds;
};

struct playback {
    const struct bench_settings *settings;
    struct row *const *rows; /* one for each clip on the reel */
    struct reel reel;
    struct logbook book;
    struct feed *feed;
    bool ended_exact;
    struct picture last_view;
    struct play_report report;
};

/* `port` has LABEL_SIZE bytes, and must outlive the connection. */
static bool connect_to(const struct bench_settings *settings, const char *board, char *port,
                       struct connection *connection, struct error *error)
{
    snprintf(port, LABEL_SIZE, "sim:%s", board);
    struct connection_options options = {
        .port = settings->port != NULL ? settings->port : port,
        .lines = settings->lines,
        .cancel = settings->display.cancel,
        .is_fast = true,
        .sim = settings->sim,
    };
    return connection_open(connection, &options, error);
}

bool measure_survey(const struct bench_settings *settings, const char *board, struct survey *survey,
                    struct error *error)
{
    char port[LABEL_SIZE];
    struct connection connection;
    if (!connect_to(settings, board, port, &connection, error)) {
        return false;
    }
    struct display *display = display_open(connection.port, &settings->display, error);
    bool ok = display != NULL;
    if (ok) {
        const struct layout *layout = &display_canvas(display)->layout;
        *survey =
            (struct survey){*link_board(display_link(display)), layout->width, layout->height, 0};
        survey->fastest_baud = display_close(display, false).baud;
    }
    return connection_close(&connection, error) && ok;
}

static bool keep(struct picture *copy, const struct picture *view, struct error *error)
{
    if (copy->rgb == NULL && !picture_alloc(copy, view->width, view->height)) {
        return fail_no_memory(error);
    }
    picture_copy(copy, view);
    return true;
}

static bool is_for_report(const struct playback *playback)
{
    return playback->rows[0]->kind == ROW_LINK && playback->settings->report != NULL;
}

/* Where to keep the panel's picture for that frame of the reel, or NULL. */
static struct picture *sample_for(const struct playback *playback, size_t frame)
{
    for (size_t i = 0; is_for_report(playback) && i < playback->reel.clip_count; i++) {
        if (frame == playback->reel.starts[i] + footage_sample(playback->rows[i]->clip)) {
            return &playback->rows[i]->sample;
        }
    }
    return NULL;
}

static bool visit(void *context, const struct outcome *outcome, const struct picture *view,
                  struct error *error)
{
    struct playback *playback = context;
    struct picture *sample = sample_for(playback, playback->book.frames_seen);
    logbook_note_seen(&playback->book, outcome, view);
    playback->ended_exact = outcome->is_exact;
    return keep(&playback->last_view, view, error) && (sample == NULL || keep(sample, view, error));
}

static struct user_request on_progress(void *context, const struct progress *progress)
{
    struct playback *playback = context;
    playback->book.display = progress->display;
    if (playback->rows[0]->kind == ROW_EXACT) {
        eager_feed_watch(playback->feed, progress);
    }
    return (struct user_request){0};
}

static void on_taken(void *book)
{
    logbook_note_taken(book);
}

/* A colour panel's last picture is checked against the source itself. A one-bit dither depends on
 * the pictures before, and a doubled picture is not the source's, so there the monitor's comparison
 * with the encoder has to do. */
static bool check_last_picture(struct playback *playback, struct error *error)
{
    if (playback->last_view.rgb == NULL || playback->report.board.pixel_format != PIXELS_RGB565 ||
        playback->report.display.is_doubled) {
        return true;
    }
    const struct picture *source = &playback->reel.frames[playback->book.frames_seen - 1].picture;
    uint16_t *pixels = calloc(picture_pixels(source), sizeof *pixels);
    struct picture exact = {0};
    bool ok = pixels != NULL && picture_alloc(&exact, source->width, source->height);
    if (ok) {
        dither_rgb565(source, playback->settings->display.canvas.dither, pixels);
        widen_rgb565(pixels, &exact);
        playback->ended_exact &= picture_equal(&exact, &playback->last_view);
    }
    free(pixels);
    picture_free(&exact);
    return ok || fail_no_memory(error);
}

bool measure_check(const struct play_report *report, bool ended_exact, struct error *error)
{
    if (report->score.wrong_passes > 0) {
        return fail(error, "the panel's picture was wrong %lld times; please report this",
                    (long long)report->score.wrong_passes);
    }
    if (report->sim.overruns > 0) {
        return fail(error, "the board had no room for %lld bytes; please report this",
                    (long long)report->sim.overruns);
    }
    return ended_exact || fail(error, "the last picture was not exact; please report this");
}

const char *measure_bottleneck(const struct play_report *report, bool is_simulated,
                               bool is_flat_out)
{
    const struct score *score = &report->score;
    double behind = is_flat_out ? 1 : 1 - (double)score->frames_exact / (double)score->frames_in;
    if (behind == 0) {
        return NO_BOTTLENECK;
    }
    double uart = play_wire_use(report);
    double spi = play_share(report, report->sim.bus_busy);
    double cpu = play_share(report, report->sim.cpu_busy);
    const char *bus = bus_of_panel(report->board.panel_name);
    double max = fmax(uart, fmax(spi, cpu));
    if (max >= SATURATED * behind) {
        return max == uart ? "UART" : max == spi ? bus : "board CPU";
    }
    if (report->link.losses + report->link.restarts > 0) {
        return "errors";
    }
    return is_simulated ? "waiting" : "unknown";
}

static void count_bytes(void *context, const uint8_t *bytes, size_t count)
{
    (void)bytes;
    *(int64_t *)context += (int64_t)count;
}

/* One packet is framed too quickly for the CPU clock, so as many bytes are framed again, at once.
 */
static nanos time_framing(double wire_bytes)
{
    uint8_t bytes[PACKET_SIZE(MIN_PAYLOAD_LIMIT)];
    random_fill(&(struct random){0}, bytes, sizeof bytes);
    struct packet packet = {.payload = bytes + PACKET_HEADER_SIZE, .size = MIN_PAYLOAD_LIMIT};
    nanos started = clock_thread_cpu();
    for (int64_t written = 0; (double)written < wire_bytes;) {
        packet_write(&packet, count_bytes, &written);
    }
    return clock_thread_cpu() - started;
}

static void note_link(struct row *row, const struct play_report *report, struct charge charge)
{
    const struct score *score = &report->score;
    double *figures = row->figures;
    figures[FRAMES_SHOWN] = (double)score->frames_shown;
    figures[FRAMES_EXACT] = (double)score->frames_exact;
    figures[FPS] = (double)score->frames_shown / charge.seconds;
    figures[BYTES_PER_FRAME] = charge.bytes_per_frame;
    figures[CHARGED] = PERCENT * charge.bytes / row_link_bytes(row);
    figures[COMPRESSION] = (double)board_frame_bytes(&report->board) / figures[BYTES_PER_FRAME];
    if (score->has_quality && report->board.pixel_format == PIXELS_RGB565) {
        figures[PSNR] = score->psnr;
        figures[SSIM] = score->ssim;
    }
    figures[START_UP] = to_milliseconds(report->start_up);
    figures[LATE_MEDIAN] = to_milliseconds(score->late_median);
    figures[LATE_P99] = to_milliseconds(score->late_p99);
    figures[LATE_WORST] = to_milliseconds(score->late_worst);
    figures[ON_BEAT] = PERCENT * score->on_beat;
    figures[ON_BEAT_WORST] = figures[ON_BEAT];

    double frames = (double)score->frames_in;
    figures[DECODE_MS] = row->clip->decode_ms;
    figures[SCALE_MS] = row->clip->scale_ms;
    figures[DITHER_MS] = to_milliseconds(report->display.dither_cpu) / frames;
    figures[ENCODE_MS] = to_milliseconds(report->display.encode_cpu) / frames;
    figures[FRAMING_MS] = to_milliseconds(time_framing(charge.bytes)) / frames;
}

static void note_exact(struct row *row, const struct play_report *report)
{
    double frames = (double)report->score.frames_exact;
    int64_t frame_bytes = (int64_t)board_frame_bytes(&report->board);
    row->figures[EXACT_FPS] = frames / to_seconds(report->duration);
    row->figures[EXACT_BYTES] = (double)report->play_bytes / frames;
    row->figures[RAW_LIMIT] = 1 / to_seconds(uart_time(frame_bytes, row->baud));
    row->figures[SPI_LIMIT] = 1 / to_seconds(frame_bytes * report->board.bus_byte_time);
}

static void note_use(struct row *row, const struct play_report *report)
{
    bool is_simulated = row->method != METHOD_PORT;
    row->codec_used = report->display.is_doubled ? "tiles-doubled" : report->codec;
    row->bottleneck = measure_bottleneck(report, is_simulated, row->kind == ROW_EXACT);
    row->figures[FRAMES_IN] = (double)report->score.frames_in;
    row->figures[UART_USE] = PERCENT * play_wire_use(report);
    if (is_simulated) {
        row->figures[SPI_USE] = PERCENT * play_share(report, report->sim.bus_busy);
        row->figures[CPU_USE] = PERCENT * play_share(report, report->sim.cpu_busy);
    }
    row->figures[ERRORS_REPAIRED] = (double)report->link.losses;
    row->figures[RESTARTS] = (double)report->link.restarts;
}

/* The time that the last picture takes to refine is no part of the clip's frame rate. */
static void note_alone(const struct playback *playback)
{
    struct row *row = playback->rows[0];
    const struct play_report *report = &playback->report;
    note_use(row, report);
    if (row->kind == ROW_EXACT) {
        note_exact(row, report);
        return;
    }
    bool kept_time = !playback->settings->display.is_lossless && report->link.restarts == 0;
    double seconds = kept_time ? footage_seconds(row->clip) : to_seconds(report->duration);
    note_link(row, report,
              (struct charge){(double)report->play_bytes, play_bytes_per_frame(report), seconds});
}

static bool note_steady(const struct playback *playback, size_t clip, struct error *error)
{
    struct row *row = playback->rows[clip];
    struct play_report excerpt;
    if (!logbook_excerpt(&playback->book, clip, &playback->report, &excerpt, error)) {
        return false;
    }
    struct charge charge = {.bytes = logbook_charge(&playback->book, clip, &playback->report),
                            .seconds = footage_seconds(row->clip)};
    charge.bytes_per_frame = charge.bytes / fmax((double)excerpt.score.frames_shown, 1);
    if (excerpt.stalled > 0) {
        charge.seconds = fmax(charge.seconds, to_seconds(excerpt.duration));
    }
    note_use(row, &excerpt);
    note_link(row, &excerpt, charge);
    return true;
}

static bool note_clip(const struct playback *playback, size_t clip, struct error *error)
{
    struct row *row = playback->rows[clip];
    if (is_for_report(playback) && row->method != METHOD_PORT) {
        row->trace = logbook_trace(&playback->book, clip, &playback->report);
        if (row->trace == NULL) {
            return fail_no_memory(error);
        }
    }
    if (playback->reel.padding.count > 0) {
        return note_steady(playback, clip, error);
    }
    note_alone(playback);
    return true;
}

static struct feed *make_feed(struct playback *playback)
{
    const struct row *row = playback->rows[0];
    if (row->kind == ROW_LINK) {
        return reel_feed_create(&playback->reel, on_taken, &playback->book);
    }
    nanos length = from_seconds(footage_seconds(row->clip));
    return eager_feed_create(row->clip,
                             row->method == METHOD_MODELLED ? NEVER : FLAT_OUT_LENGTHS * length);
}

/* The error says why. */
static bool leave_out(const struct playback *playback, const struct error *error)
{
    bool ok = true;
    for (size_t i = 0; i < playback->reel.clip_count; i++) {
        playback->rows[i]->left_out = strdup(error->text);
        ok &= playback->rows[i]->left_out != NULL;
    }
    return ok;
}

static bool play_reel(struct playback *playback, struct port *port, struct error *error)
{
    const struct row *row = playback->rows[0];
    struct play_options options = {
        .display = playback->settings->display,
        .is_thorough = true,
        .visit = visit,
        .on_progress = on_progress,
        .context = playback,
    };
    options.display.baud = row->baud;
    options.display.is_lossless |= row->kind == ROW_EXACT;
    playback->feed = make_feed(playback);
    if (playback->feed == NULL) {
        return fail_no_memory(error);
    }
    bool ok = parse_codec(row->codec, &options.display.codec, error) &&
              play(port, playback->feed, &options, &playback->report, error);
    playback->feed->ops->close(playback->feed);
    if (!ok && playback->report.codec == NULL && !is_cancelled(options.display.cancel)) {
        return leave_out(playback, error);
    }
    return ok;
}

static bool connect_and_play(struct playback *playback, struct error *error)
{
    char port[LABEL_SIZE];
    struct connection connection;
    if (!connect_to(playback->settings, playback->rows[0]->board, port, &connection, error)) {
        return false;
    }
    playback->ended_exact = connection.sim == NULL; /* a real board's word has to be taken */
    bool ok = logbook_open(&playback->book, &playback->reel, connection.port, error) &&
              play_reel(playback, connection.port, error);
    return connection_close(&connection, error) && ok;
}

static bool judge(struct playback *playback, struct error *error)
{
    bool ok = faults_hit_panel(&playback->settings->sim.faults) ||
              (check_last_picture(playback, error) &&
               measure_check(&playback->report, playback->ended_exact, error));
    for (size_t i = 0; ok && i < playback->reel.clip_count; i++) {
        ok = note_clip(playback, i, error);
    }
    return ok;
}

static bool measure(const struct bench_settings *settings, struct row *const *rows, size_t count,
                    bool is_padded, struct error *error)
{
    const struct footage *clips[MAX_CLIPS] = {0};
    for (size_t i = 0; i < count; i++) {
        clips[i] = rows[i]->clip;
    }
    struct playback playback = {.settings = settings, .rows = rows};
    bool ok = reel_make(&playback.reel, clips, count, is_padded, error) &&
              connect_and_play(&playback, error) &&
              (rows[0]->left_out != NULL || judge(&playback, error));
    picture_free(&playback.last_view);
    logbook_free(&playback.book);
    reel_free(&playback.reel);
    return ok;
}

bool measure_row(const struct bench_settings *settings, struct row *row, struct error *error)
{
    return measure(settings, &row, 1, false, error);
}

bool measure_reel(const struct bench_settings *settings, struct row *const *rows, size_t count,
                  struct error *error)
{
    return measure(settings, rows, count, true, error);
}
