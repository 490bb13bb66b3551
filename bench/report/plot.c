#include "bench/report/plot.h"

#include <math.h>
#include <string.h>

#include "base/output.h"
#include "bench/report/svg.h"
#include "bench/report/tables.h"

#define BOLD       2.5
#define THIN       1.3
#define BUS_COLOUR "#d4a72c"

enum {
    LEFT = 48,
    RIGHT = 470,
    TOP = 36,
    BOTTOM = 312,
    HEIGHT = 360,
    BAUD_LABEL_WIDTH = 40,
    HEIGHT_PARTS = 8,
};

static const struct subject {
    const char *title;
    enum row_kind kind;
    enum figure figure;
    bool is_logarithmic;
} subjects[PLOT_KINDS] = {
    [PLOT_QUALITY] = {"PSNR in dB", ROW_LINK, PSNR, false},
    [PLOT_FPS] = {"frames shown a second", ROW_LINK, FPS, false},
    [PLOT_EXACT_FPS] = {"exact frames a second", ROW_EXACT, EXACT_FPS, true},
};

struct plot {
    const struct results *results;
    const struct footage *clip;
    const struct subject *subject;
    struct range across; /* in logarithms of the baud rate */
    struct axes axes;
    int curves; /* drawn so far */
};

static double height_of(const struct plot *plot, const struct row *row, enum figure figure)
{
    return plot->subject->is_logarithmic ? log10(row->figures[figure]) : row->figures[figure];
}

/* Other codecs show every frame, so of them only raw frames have a rate worth plotting. */
static bool is_point(const struct plot *plot, const struct row *row)
{
    const struct subject *subject = plot->subject;
    bool is_rival = row_is(row, ROW_ANCHOR, plot->clip) &&
                    (subject->figure == PSNR || strcmp(row->codec, "raw") == 0);
    return (is_rival || row_is(row, subject->kind, plot->clip)) &&
           isfinite(height_of(plot, row, subject->figure));
}

static struct plot survey(const struct results *results, const struct footage *clip,
                          enum plot_kind kind)
{
    struct plot plot = {results, clip, &subjects[kind], EMPTY_RANGE,
                        .axes = {NULL, LEFT, RIGHT, TOP, BOTTOM, EMPTY_RANGE}};
    for (size_t i = 0; i < results->row_count; i++) {
        const struct row *row = &results->rows[i];
        if (is_point(&plot, row)) {
            range_widen(&plot.across, log10(row->baud));
            range_widen(&plot.axes.up, height_of(&plot, row, plot.subject->figure));
            range_widen(&plot.axes.up, height_of(&plot, row, RAW_LIMIT));
            range_widen(&plot.axes.up, height_of(&plot, row, SPI_LIMIT));
        }
    }
    return plot;
}

bool plot_has_points(const struct results *results, const struct footage *clip, enum plot_kind kind)
{
    return isfinite(survey(results, clip, kind).across.min);
}

static double x_of(const struct plot *plot, uint32_t baud)
{
    return range_place(plot->across, log10(baud), LEFT + 2 * SVG_GAP, RIGHT - 2 * SVG_GAP);
}

/* Marks the rates that were measured, as far as their labels have room. */
static void draw_baud_axis(const struct plot *plot)
{
    FILE *file = plot->axes.file;
    double marked[RIGHT / BAUD_LABEL_WIDTH + 1];
    size_t count = 0;
    for (size_t i = 0; i < plot->results->row_count; i++) {
        const struct row *row = &plot->results->rows[i];
        double x = x_of(plot, row->baud);
        bool has_room = is_point(plot, row);
        for (size_t other = 0; other < count; other++) {
            has_room &= fabs(x - marked[other]) >= BAUD_LABEL_WIDTH;
        }
        if (has_room) {
            char label[NUMBER_SIZE];
            bool is_mega = row->baud >= 1e6;
            snprintf(label, sizeof label, "%.4g%c", row->baud / (is_mega ? 1e6 : 1e3),
                     is_mega ? 'M' : 'k');
            svg_rule(file, x, TOP, x, BOTTOM);
            svg_text(file, x, BOTTOM + 2 * SVG_GAP, "middle", label);
            marked[count++] = x;
        }
    }
    svg_text(file, (LEFT + RIGHT) / 2.0, BOTTOM + 2 * SVG_GAP + SVG_LINE_HEIGHT, "middle", "baud");
}

/* With round ends, a line of no length is a dot. */
static void draw_points(const struct plot *plot, const struct row *curve, enum figure figure,
                        struct pen pen, bool as_dots)
{
    struct row key = {curve->kind, curve->clip, curve->board, curve->codec, .baud = 0};
    bool is_joined = false;
    svg_begin_line(plot->axes.file, pen);
    while (results_next_baud(plot->results, &key.baud)) {
        const struct row *row = results_find(plot->results, &key);
        if (row != NULL && is_point(plot, row)) {
            fprintf(plot->axes.file, is_joined ? "L%.1f %.1f" : "M%.1f %.1fh0",
                    x_of(plot, row->baud), svg_y(&plot->axes, height_of(plot, row, figure)));
            is_joined = !as_dots;
        }
    }
    svg_end_line(plot->axes.file);
}

/* Ours are bold, and the rest dashed. */
static void draw_curve(struct plot *plot, const struct row *curve, enum figure figure,
                       const char *colour, const char *name)
{
    bool is_ours = curve->kind != ROW_ANCHOR && figure == plot->subject->figure;
    struct pen pen = {colour, is_ours ? BOLD : THIN, !is_ours};
    draw_points(plot, curve, figure, pen, false);
    draw_points(plot, curve, figure, (struct pen){colour, pen.width + BOLD, false}, true);
    svg_legend(&plot->axes, plot->curves++, pen, name);
}

static bool begins_curve(const struct plot *plot, const struct row *row)
{
    bool is_first = is_point(plot, row);
    for (const struct row *before = plot->results->rows; is_first && before != row; before++) {
        is_first = !row_is_like(before, row) || !is_point(plot, before);
    }
    return is_first;
}

static void draw_limits(struct plot *plot, const struct row *curve)
{
    char name[LABEL_SIZE];
    snprintf(name, sizeof name, "%s %s limit", curve->board, bus_of_panel(plot->results->panel));
    draw_curve(plot, curve, RAW_LIMIT, svg_anchor_colour("raw"), figure_infos[RAW_LIMIT].heading);
    draw_curve(plot, curve, SPI_LIMIT, BUS_COLOUR, name);
}

static void draw_curves(struct plot *plot)
{
    const struct results *results = plot->results;
    const struct row *first = NULL;
    for (size_t i = 0; i < results->row_count; i++) {
        const struct row *row = &results->rows[i];
        if (begins_curve(plot, row)) {
            char name[LABEL_SIZE];
            draw_curve(plot, row, plot->subject->figure, svg_series_colour(results, row),
                       row_curve_name(row, name));
            first = first == NULL ? row : first;
        }
    }
    if (first != NULL && first->kind == ROW_EXACT) {
        draw_limits(plot, first);
    }
}

/* A long legend makes it taller. */
static int height_with_legend(const struct plot *plot)
{
    int height = TOP;
    for (size_t i = 0; i < plot->results->row_count; i++) {
        height += begins_curve(plot, &plot->results->rows[i]) ? SVG_LINE_HEIGHT : 0;
    }
    return height > HEIGHT ? height : HEIGHT;
}

void plot_write(const struct results *results, const struct footage *clip, enum plot_kind kind,
                FILE *file)
{
    struct plot plot = survey(results, clip, kind);
    plot.axes.file = file;
    char name[LABEL_SIZE];
    char title[2 * LABEL_SIZE];
    snprintf(title, sizeof title, "%s: %s", tables_clip_title(results, clip, name),
             plot.subject->title);
    svg_begin(&plot.axes, RIGHT + SVG_LEGEND_WIDTH, height_with_legend(&plot), title);
    svg_up_axis(&plot.axes, HEIGHT_PARTS, plot.subject->is_logarithmic);
    draw_baud_axis(&plot);
    draw_curves(&plot);
    svg_end(file);
}

bool plot_save(const struct results *results, const char *path, struct error *error)
{
    const struct footage *clip = results_summary(results);
    if (!plot_has_points(results, clip, PLOT_QUALITY)) {
        return fail(error,
                    "there is no PSNR for --plot; it needs a colour panel and --measure link");
    }
    FILE *file = output_open(path, error);
    if (file == NULL) {
        return false;
    }
    plot_write(results, clip, PLOT_QUALITY, file);
    return output_close(file, path, error);
}
