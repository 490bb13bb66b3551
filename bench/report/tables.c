#include "bench/report/tables.h"

#include <math.h>
#include <string.h>

#include "bench/anchors/anchors.h"
#include "bench/profile/machine.h"
#include "bench/report/answer.h"
#include "host/cli/values.h"

#define TIE 0.005 /* dB: less than the tables show */

enum {
    PERCENT = 100
};

struct sheet {
    const struct results *results;
    const struct footage *clip;
    enum markup markup;
    FILE *file;
};

struct view {
    const char *title;
    enum row_kind kind;
    enum row_kind other_kind; /* whose rows it shows too */
    enum figure first;        /* it shows the figures from the first to the last */
    enum figure last;
    bool is_about_link;
};

static const struct view link_view = {"at the clip's own speed (start-up and lateness in ms)",
                                      ROW_LINK,
                                      ROW_LINK,
                                      FRAMES_IN,
                                      RESTARTS,
                                      true};
static const struct view exact_view = {
    "exact frames, as fast as they go", ROW_EXACT, ROW_LOSSLESS, UART_USE, SPI_LIMIT, true};
static const struct view host_view = {
    "the PC's CPU time, in ms a frame", ROW_LINK, ROW_LINK, DECODE_MS, FRAMING_MS, false};
static const struct view whole_view = {
    "the oledstream command against ffmpeg", ROW_WHOLE, ROW_WHOLE, OWN_CPU, FFMPEG_MEMORY, false};

const char *tables_clip_title(const struct results *results, const struct footage *clip, char *text)
{
    if (clip == NULL) {
        snprintf(text, LABEL_SIZE, "Mean of %zu clips", results->clip_count);
    } else {
        snprintf(text, LABEL_SIZE, "%s", clip->name);
    }
    text_make_plain(text);
    return text;
}

static bool finish(const struct sheet *sheet, struct grid *grid, const char *topic)
{
    char clip[LABEL_SIZE];
    char title[2 * LABEL_SIZE];
    snprintf(title, sizeof title, "%s: %s", tables_clip_title(sheet->results, sheet->clip, clip),
             topic);
    return grid_finish(grid, title, sheet->markup, sheet->file);
}

static void add_key(struct grid *grid, const struct row *row)
{
    char codec[GRID_CELL_SIZE];
    const char *used = row->codec_used != NULL ? row->codec_used : row->codec;
    bool is_as_asked =
        strcmp(row->codec, used) == 0 || strcmp(row->codec, codec_names[CODEC_TILES]) == 0;
    snprintf(codec, sizeof codec, "%s%s%s", is_as_asked ? "" : row->codec, is_as_asked ? "" : ":",
             used);
    grid_word(grid, "board", *row->board != '\0' ? row->board : NULL);
    grid_word(grid, "codec", codec);
    grid_number(grid, "baud", row->baud != 0 ? (double)row->baud : NAN, 0);
}

static bool is_news(const struct row *row, enum figure figure)
{
    if (figure == ERRORS_REPAIRED || figure == RESTARTS) {
        return row->figures[figure] != 0;
    }
    return figure != ON_BEAT_WORST || row->clip == NULL;
}

static void add_row(struct grid *grid, const struct view *view, const char *bus,
                    const struct row *row)
{
    grid_new_line(grid);
    add_key(grid, row);
    for (enum figure figure = view->first; figure <= view->last; figure++) {
        const struct figure_info *info = &figure_infos[figure];
        double value = is_news(row, figure) ? row->figures[figure] : NAN;
        char heading[GRID_CELL_SIZE];
        bool is_about_bus = figure == SPI_USE || figure == SPI_LIMIT;
        snprintf(heading, sizeof heading, "%s%s", is_about_bus ? bus : "", info->heading);
        grid_number(grid, heading, value, info->decimals);
    }
    if (view->is_about_link) {
        grid_word(grid, "bottleneck", row->bottleneck);
        grid_word(grid, "method", method_names[row->method]);
    }
}

static bool write_view(const struct sheet *sheet, const struct view *view)
{
    struct grid grid = {0};
    for (size_t i = 0; i < sheet->results->row_count; i++) {
        const struct row *row = &sheet->results->rows[i];
        if (row_is(row, view->kind, sheet->clip) || row_is(row, view->other_kind, sheet->clip)) {
            add_row(&grid, view, bus_of_panel(sheet->results->panel), row);
        }
    }
    return finish(sheet, &grid, view->title);
}

static double psnr_at(const struct results *results, const struct row *curve, uint32_t baud)
{
    struct row key = *curve;
    key.baud = baud;
    const struct row *row = results_find(results, &key);
    return row != NULL ? row->figures[PSNR] : NAN;
}

static const struct row *anchor_at(const struct sheet *sheet, const struct anchor *anchor,
                                   uint32_t baud)
{
    struct row key = {ROW_ANCHOR, sheet->clip, "", anchor->name, .baud = baud};
    return results_find(sheet->results, &key);
}

static bool has_anchors(const struct sheet *sheet, uint32_t baud)
{
    bool has_any = false;
    for (size_t i = 0; i < ANCHOR_COUNT; i++) {
        has_any |= anchor_at(sheet, &anchors[i], baud) != NULL;
    }
    return has_any;
}

static bool has_strong_anchors(const struct sheet *sheet, uint32_t baud)
{
    bool has_all = true;
    for (size_t i = 0; i < ANCHOR_COUNT; i++) {
        has_all &= !anchors[i].is_strong || anchor_at(sheet, &anchors[i], baud) != NULL;
    }
    return has_all;
}

struct lead {
    double decibels;
    const char *rival;
    double charged;
};

/* Over the best anchor. If our frames took more than the link carries in their time, the anchors
 * are given as much; if less, that is our loss. */
static struct lead lead_of(const struct sheet *sheet, const struct row *ours)
{
    struct lead lead = {NAN, NULL, ours->figures[CHARGED]};
    double doublings = log2(fmax(lead.charged / PERCENT, 1));
    for (size_t i = 0; i < ANCHOR_COUNT; i++) {
        const struct row *theirs = anchor_at(sheet, &anchors[i], ours->baud);
        if (theirs == NULL) {
            continue;
        }
        double gain = doublings * fmax(theirs->figures[PSNR_SLOPE], 0);
        double decibels = ours->figures[PSNR] - theirs->figures[PSNR] - gain;
        if (!isnan(decibels) && !(decibels >= lead.decibels)) {
            lead = (struct lead){decibels, anchors[i].name, lead.charged};
        }
    }
    return lead;
}

static void add_lead(struct grid *grid, const struct sheet *sheet, uint32_t baud)
{
    struct lead best = {NAN, NULL, NAN};
    bool is_fair = has_strong_anchors(sheet, baud);
    for (size_t i = 0; is_fair && i < sheet->results->row_count; i++) {
        const struct row *row = &sheet->results->rows[i];
        if (row_is(row, ROW_LINK, sheet->clip) && row->baud == baud) {
            struct lead lead = lead_of(sheet, row);
            best = isnan(best.decibels) || lead.decibels > best.decibels ? lead : best;
        }
    }
    grid_number(grid, "our lead", fabs(best.decibels) < TIE ? 0 : best.decibels,
                figure_infos[PSNR].decimals);
    grid_word(grid, "over", best.rival);
    grid_number(grid, figure_infos[CHARGED].heading, best.charged, figure_infos[CHARGED].decimals);
}

static void add_curves(struct grid *grid, const struct sheet *sheet, uint32_t baud)
{
    const struct results *results = sheet->results;
    for (size_t i = 0; i < results->row_count; i++) {
        const struct row *row = &results->rows[i];
        bool is_anchor = row_is(row, ROW_ANCHOR, sheet->clip);
        if ((is_anchor || row_is(row, ROW_LINK, sheet->clip)) &&
            results_begins_curve(results, row)) {
            char name[LABEL_SIZE];
            grid_number(grid, row_curve_name(row, name), psnr_at(results, row, baud),
                        figure_infos[PSNR].decimals);
            if (is_anchor) {
                grid_keep_column(grid);
            }
        }
    }
}

static bool write_anchors(const struct sheet *sheet)
{
    struct grid grid = {0};
    bool lacks_lead = false;
    for (uint32_t baud = 0; results_next_baud(sheet->results, &baud);) {
        if (has_anchors(sheet, baud)) {
            grid_new_line(&grid);
            grid_number(&grid, "baud", baud, 0);
            add_curves(&grid, sheet, baud);
            add_lead(&grid, sheet, baud);
            lacks_lead |= !has_strong_anchors(sheet, baud);
        }
    }
    bool ok =
        finish(sheet, &grid, "PSNR beside other codecs (codec-only) at the same bytes a second");
    if (lacks_lead && sheet->clip == results_summary(sheet->results)) {
        write_remark("A lead is given only beside all of x264, x265 and AV1, which are slow: "
                     "--peers strong runs them.",
                     sheet->markup, sheet->file);
    }
    return ok;
}

/* `tiles` is the first row of a curve. Each change of the lead is placed between the two rates that
 * were measured, by the logarithm of the rate. */
static void write_crossings(const struct sheet *sheet, const struct row *tiles)
{
    const struct results *results = sheet->results;
    struct row motion = *tiles;
    motion.codec = codec_names[CODEC_MOTION];
    char text[ERROR_TEXT_SIZE] = "";
    char number[NUMBER_SIZE];
    double lead = 0;
    double baud = 0;
    for (const struct row *row = tiles; row != results->rows + results->row_count; row++) {
        double new_lead = psnr_at(results, &motion, row->baud) - row->figures[PSNR];
        if (!row_is_like(row, tiles) || !(fabs(new_lead) >= TIE)) {
            continue;
        }
        const char *leader = new_lead > 0 ? motion.codec : tiles->codec;
        size_t length = strlen(text);
        if (lead == 0) {
            snprintf(text, sizeof text, "On the %s, %s has the better PSNR at %s baud",
                     tiles->board, leader, format_number(row->baud, 0, number));
        } else if ((lead > 0) != (new_lead > 0)) {
            double crossing = baud * pow(row->baud / baud, lead / (lead - new_lead));
            snprintf(text + length, sizeof text - length, "; %s from about %s,000", leader,
                     format_number(crossing / 1000, 0, number));
        }
        lead = new_lead;
        baud = row->baud;
    }
    if (lead != 0) {
        size_t length = strlen(text);
        snprintf(text + length, sizeof text - length, "%s.",
                 strchr(text, ';') == NULL ? "; they do not cross at these rates" : "");
        write_remark(text, sheet->markup, sheet->file);
    }
}

bool tables_write_clip(const struct results *results, const struct footage *clip,
                       enum markup markup, FILE *file)
{
    struct sheet sheet = {results, clip, markup, file};
    bool ok = write_view(&sheet, &link_view);
    for (size_t i = 0; i < results->row_count; i++) {
        const struct row *row = &results->rows[i];
        if (row_is(row, ROW_LINK, clip) && strcmp(row->codec, codec_names[CODEC_TILES]) == 0 &&
            results_begins_curve(results, row)) {
            write_crossings(&sheet, row);
        }
    }
    return ok && write_anchors(&sheet) && write_view(&sheet, &exact_view) &&
           (clip != results_summary(results) || write_view(&sheet, &host_view)) &&
           write_view(&sheet, &whole_view);
}

void tables_write_preface(const struct bench_settings *settings, const struct results *results,
                          enum markup markup, FILE *file)
{
    struct machine_facts machine = machine_facts();
    char text[ERROR_TEXT_SIZE];
    snprintf(text, sizeof text, "oledbench %s, commit %s, %s, on %s (%d cores)", machine.version,
             machine.commit, machine.compiler, machine.cpu, machine.cores);
    write_remark(text, markup, file);
    if (!settings->is_whole) {
        snprintf(text, sizeof text, "%s at %dx%d, %s, dither %s%s%s%s", results->panel,
                 results->width, results->height,
                 settings->play == PLAY_STEADY ? "in steady state" : "each clip alone",
                 dither_names[settings->display.canvas.dither],
                 settings->display.is_lossless ? ", lossless" : "",
                 *settings->faults != '\0' ? ", faults " : "", settings->faults);
        write_remark(text, markup, file);
    }
    if (settings->saved_anchors != NULL) {
        snprintf(text, sizeof text, "Peers' figures are from %s, where it has them.",
                 settings->saved_anchors);
        text_make_plain(text);
        write_remark(text, markup, file);
    }
    if (settings->port != NULL) {
        write_remark("On a port nothing sees the panel: frames are counted by the board's replies, "
                     "and lateness includes their delay.",
                     markup, file);
    }
}

bool tables_print(const struct bench_settings *settings, const struct results *results, FILE *file,
                  struct error *error)
{
    if (!settings->is_whole) {
        answer_write(results, MARKUP_TEXT, file);
        fputc('\n', file);
    }
    tables_write_preface(settings, results, MARKUP_TEXT, file);
    bool ok = true;
    for (size_t i = 0; results->clip_count > 1 && i < results->clip_count; i++) {
        ok &= settings->shows_means_only ||
              tables_write_clip(results, &results->clips[i], MARKUP_TEXT, file);
    }
    ok &= tables_write_clip(results, results_summary(results), MARKUP_TEXT, file);
    if (!settings->is_whole) {
        fprintf(file,
                "\nPeak memory, with all the clips loaded: %.1f MB. For oledstream's own, use "
                "--whole.\n",
                machine_facts().peak_mb);
    }
    return ok || fail_no_memory(error);
}
