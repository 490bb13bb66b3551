#include "host/cli/summary.h"

#include "base/json.h"
#include "base/output.h"

#define NOTABLE_TIME (500 * MILLISECOND)

static const char *plural(int64_t count)
{
    return count == 1 ? "" : "s";
}

static double seconds_shown(const struct play_report *report)
{
    return to_seconds(max_nanos(report->duration - report->head_start, 0));
}

/* Where the time went, if the playback took longer than the clip or left frames out. */
static void print_delays(const struct play_report *report)
{
    const struct score *score = &report->score;
    if (score->frames_skipped > 0) {
        fprintf(stderr, "%lld %s skipped to stay on time\n", (long long)score->frames_skipped,
                score->frames_skipped == 1 ? "frame was" : "frames were");
    }
    if (report->stalled > 0) {
        fprintf(stderr, "the clip stood still for %.1f s, waiting for the board or the input\n",
                to_seconds(report->stalled));
    }
    nanos finishing = report->duration - report->start_up - report->clip_time;
    if (finishing > NOTABLE_TIME) {
        fprintf(stderr, "finishing the last picture took %.1f s of that time\n",
                to_seconds(finishing));
    }
}

void summary_print(const struct play_report *report)
{
    const struct score *score = &report->score;
    const struct link_stats *link = &report->link;
    fprintf(stderr,
            "%lld of %lld frame%s in %.1f s (%.1f fps) on the %s's %s, at most %.0f ms late\n",
            (long long)score->frames_shown, (long long)score->frames_in, plural(score->frames_in),
            seconds_shown(report), play_fps(report, report->clip_time), report->board.name,
            report->board.panel_name, to_milliseconds(score->late_worst));
    print_delays(report);
    fprintf(stderr, "%s%s at %u baud, %.0f bytes a frame, link %.0f%% busy", report->codec,
            report->display.is_doubled ? " with doubled pixels" : "", link->baud,
            play_bytes_per_frame(report), 100 * play_wire_use(report));
    if (score->has_quality && report->board.pixel_format == PIXELS_RGB565) {
        fprintf(stderr, ", %.1f dB", score->psnr);
    }
    fprintf(stderr, ", %lld exact", (long long)score->frames_exact);
    if (link->losses + link->recoveries > 0) {
        fprintf(stderr, "; %lld error%s repaired, %lld %s, %lld restart%s", (long long)link->losses,
                plural(link->losses), (long long)link->recoveries,
                link->recoveries == 1 ? "recovery" : "recoveries", (long long)link->restarts,
                plural(link->restarts));
    }
    fputc('\n', stderr);
}

static void write_figures(struct json *json, const struct play_report *report)
{
    const struct score *score = &report->score;
    json_integer(json, "frames_in", score->frames_in);
    json_integer(json, "frames_shown", score->frames_shown);
    json_integer(json, "frames_skipped", score->frames_skipped);
    json_integer(json, "frames_exact", score->frames_exact);
    json_number(json, "seconds", seconds_shown(report));
    json_number(json, "stalled_seconds", to_seconds(report->stalled));
    json_number(json, "first_picture_seconds",
                to_seconds(report->first_picture_at + report->head_start));
    json_integer(json, "wire_bytes", report->link.wire_bytes);
    json_integer(json, "repaint_bytes", report->display.repaint_bytes);
    json_number(json, "wire_use", play_wire_use(report));
    json_integer(json, "baud", report->link.baud);
    json_integer(json, "errors_repaired", report->link.losses);
    json_integer(json, "recoveries", report->link.recoveries);
    json_integer(json, "restarts", report->link.restarts);
    json_number(json, "late_median_ms", to_milliseconds(score->late_median));
    json_number(json, "late_p99_ms", to_milliseconds(score->late_p99));
    json_number(json, "late_worst_ms", to_milliseconds(score->late_worst));
    json_number(json, "on_beat", score->on_beat);
    if (score->has_quality) {
        json_number(json, "psnr", score->psnr);
    }
}

bool summary_write(const struct settings *settings, const struct play_report *report,
                   struct error *error)
{
    struct json json = {.file = output_open(settings->stats, error)};
    if (json.file == NULL) {
        return false;
    }
    json_open(&json, NULL, '{');
    if (settings->source.path != NULL) {
        json_text(&json, "input", settings->source.path);
    }
    json_text(&json, "port", settings->connection.port);
    json_text(&json, "board", report->board.name);
    json_text(&json, "panel", report->board.panel_name);
    json_text(&json, "codec", report->codec);
    json_integer(&json, "scale", report->display.is_doubled ? 2 : 1);
    write_figures(&json, report);
    if (port_name_is_simulated(settings->connection.port)) {
        json_number(&json, "bus_use", play_share(report, report->sim.bus_busy));
        json_number(&json, "cpu_use", play_share(report, report->sim.cpu_busy));
        json_integer(&json, "overruns", report->sim.overruns);
    }
    json_close(&json, '}');
    return output_close(json.file, settings->stats, error);
}
