#include "bench/report/tables.h"

#include <math.h>
#include <string.h>

#include "bench/profile/machine.h"
#include "host/cli/values.h"

#define TIE 0.005 /* dB: less than the tables show */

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

static void add_row(struct grid *grid, const struct view *view, const struct row *row)
{
    grid_new_line(grid);
    add_key(grid, row);
    for (enum figure figure = view->first; figure <= view->last; figure++) {
        const struct figure_info *info = &figure_infos[figure];
        double value = is_news(row, figure) ? row->figures[figure] : NAN;
        grid_number(grid, info->heading, value, info->decimals);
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
            add_row(&grid, view, row);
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

static void add_rivals(struct grid *grid, const struct sheet *sheet, uint32_t baud)
{
    const struct results *results = sheet->results;
    double ours = NAN;
    double theirs = NAN;
    grid_new_line(grid);
    grid_number(grid, "baud", baud, 0);
    for (size_t i = 0; i < results->row_count; i++) {
        const struct row *row = &results->rows[i];
        bool is_anchor = row_is(row, ROW_ANCHOR, sheet->clip);
        if ((is_anchor || row_is(row, ROW_LINK, sheet->clip)) &&
            results_begins_curve(results, row)) {
            char name[LABEL_SIZE];
            double psnr = psnr_at(results, row, baud);
            double *best = is_anchor ? &theirs : &ours;
            *best = fmax(*best, psnr);
            grid_number(grid, row_curve_name(row, name), psnr, figure_infos[PSNR].decimals);
            if (is_anchor) {
                grid_keep_column(grid);
            }
        }
    }
    grid_number(grid, "our lead", fabs(ours - theirs) < TIE ? 0 : ours - theirs,
                figure_infos[PSNR].decimals);
}

static bool write_anchors(const struct sheet *sheet)
{
    struct grid grid = {0};
    const struct row *first = NULL;
    for (size_t i = 0; i < sheet->results->row_count; i++) {
        const struct row *row = &sheet->results->rows[i];
        first = first == NULL && row_is(row, ROW_ANCHOR, sheet->clip) ? row : first;
        if (first != NULL && row_is_like(row, first)) {
            add_rivals(&grid, sheet, row->baud);
        }
    }
    return finish(sheet, &grid, "PSNR beside other codecs (codec-only) at the same bytes a second");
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
    if (settings->port != NULL) {
        write_remark("On a port nothing sees the panel: frames are counted by the board's replies, "
                     "and lateness includes their delay.",
                     markup, file);
    }
}

bool tables_print(const struct bench_settings *settings, const struct results *results, FILE *file,
                  struct error *error)
{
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
