#include "bench/report/frame_plot.h"

#include <math.h>

#include "bench/report/svg.h"
#include "host/play/judder.h"

#define LINE_WIDTH 1.5

enum {
    LEFT = 56,
    RIGHT = 1080,
    TOP = 52,
    STRIP_HEIGHT = 100,
    STRIP_PITCH = 136,
    HEIGHT_PARTS = 4,
    FRAME_PARTS = 15,
};

static const char *const headings[FRAME_FIGURE_COUNT] = {
    [FRAME_BYTES] = "wire bytes (dashed: what the link carries in a mean frame's time)",
    [FRAME_PSNR] = "PSNR in dB",
    [FRAME_LATENESS] = "ms after the beat (shaded: on the beat; a gap: nothing was drawn)",
};

struct frame_plot {
    const struct results *results;
    const struct footage *clip;
    uint32_t baud;
    FILE *file;
};

/* The first of its rows after that one, or after NULL the first of all. NULL at the end. */
static const struct row *next_row(const struct frame_plot *plot, const struct row *after)
{
    const struct results *results = plot->results;
    for (size_t i = after != NULL ? (size_t)(after - results->rows) + 1 : 0; i < results->row_count;
         i++) {
        const struct row *row = &results->rows[i];
        if (row->clip == plot->clip && row->baud == plot->baud && row->trace != NULL) {
            return row;
        }
    }
    return NULL;
}

bool frame_plot_has_points(const struct results *results, const struct footage *clip, uint32_t baud)
{
    return next_row(&(struct frame_plot){results, clip, baud, NULL}, NULL) != NULL;
}

static struct range heights_of(const struct frame_plot *plot, enum frame_figure figure)
{
    struct range range = EMPTY_RANGE;
    for (const struct row *row = next_row(plot, NULL); row != NULL; row = next_row(plot, row)) {
        for (size_t frame = 0; frame < plot->clip->count; frame++) {
            range_widen(&range, row->trace[frame].values[figure]);
        }
    }
    return range;
}

static struct range frames_of(const struct frame_plot *plot)
{
    return (struct range){0, (double)(plot->clip->count - 1)};
}

static double x_of(const struct frame_plot *plot, size_t frame)
{
    return range_place(frames_of(plot), (double)frame, LEFT, RIGHT);
}

static struct pen pen_of(const struct frame_plot *plot, const struct row *row)
{
    return (struct pen){svg_series_colour(plot->results, row), LINE_WIDTH, false};
}

static void draw_trace(const struct frame_plot *plot, const struct axes *axes,
                       const struct row *row, enum frame_figure figure)
{
    bool is_joined = false;
    svg_begin_line(plot->file, pen_of(plot, row));
    for (size_t frame = 0; frame < plot->clip->count; frame++) {
        double value = row->trace[frame].values[figure];
        if (isfinite(value)) {
            /* A line of no length is a dot, so that a frame between two gaps shows. */
            fprintf(plot->file, is_joined ? "L%.1f %.1f" : "M%.1f %.1fh0", x_of(plot, frame),
                    svg_y(axes, value));
        }
        is_joined = isfinite(value);
    }
    svg_end_line(plot->file);
}

static void draw_byte_axis(const struct frame_plot *plot, struct axes *axes)
{
    double share = row_link_bytes(next_row(plot, NULL)) / (double)plot->clip->count;
    range_widen(&axes->up, 0);
    range_widen(&axes->up, share);
    svg_up_axis(axes, HEIGHT_PARTS, false);
    svg_begin_line(plot->file, (struct pen){SVG_INK, 1, true});
    fprintf(plot->file, "M%d %.1fH%d", LEFT, svg_y(axes, share), RIGHT);
    svg_end_line(plot->file);
}

static void draw_lateness_axis(struct axes *axes)
{
    double tolerance = to_milliseconds(BEAT_TOLERANCE);
    range_widen(&axes->up, -tolerance);
    range_widen(&axes->up, tolerance);
    svg_up_axis(axes, HEIGHT_PARTS, false);
    fprintf(axes->file, "<path d=\"M%d %.1fH%dV%.1fH%dz\" opacity=\".2\"/>\n", LEFT,
            svg_y(axes, tolerance), RIGHT, svg_y(axes, -tolerance), LEFT);
}

static void draw_strip(const struct frame_plot *plot, int top, enum frame_figure figure)
{
    struct axes axes = {plot->file, LEFT, RIGHT, top, top + STRIP_HEIGHT, heights_of(plot, figure)};
    svg_text(plot->file, LEFT, top - 2 * SVG_GAP, "start", headings[figure]);
    if (figure == FRAME_BYTES) {
        draw_byte_axis(plot, &axes);
    } else if (figure == FRAME_LATENESS) {
        draw_lateness_axis(&axes);
    } else {
        svg_up_axis(&axes, HEIGHT_PARTS, false);
    }
    for (const struct row *row = next_row(plot, NULL); row != NULL; row = next_row(plot, row)) {
        draw_trace(plot, &axes, row, figure);
    }
}

static void draw_frame_axis(const struct frame_plot *plot, int bottom)
{
    size_t step = (size_t)range_tick_step(frames_of(plot), FRAME_PARTS);
    for (size_t frame = 0; frame < plot->clip->count; frame += step) {
        char label[NUMBER_SIZE];
        double x = x_of(plot, frame);
        svg_rule(plot->file, x, bottom, x, bottom + SVG_GAP);
        svg_text(plot->file, x, bottom + 2.5 * SVG_GAP, "middle",
                 format_number((double)frame, 0, label));
    }
    svg_text(plot->file, (LEFT + RIGHT) / 2.0, bottom + 2 * SVG_GAP + SVG_LINE_HEIGHT, "middle",
             "frame");
}

void frame_plot_write(const struct results *results, const struct footage *clip, uint32_t baud,
                      FILE *file)
{
    struct frame_plot plot = {results, clip, baud, file};
    enum frame_figure figures[FRAME_FIGURE_COUNT];
    int strips = 0;
    for (enum frame_figure figure = 0; figure < FRAME_FIGURE_COUNT; figure++) {
        if (isfinite(heights_of(&plot, figure).min)) {
            figures[strips++] = figure;
        }
    }
    int bottom = TOP + (strips - 1) * STRIP_PITCH + STRIP_HEIGHT;
    struct axes whole = {file, LEFT, RIGHT, TOP, bottom, EMPTY_RANGE};
    char text[LABEL_SIZE];
    char number[NUMBER_SIZE];
    snprintf(text, sizeof text, "%.200s: frame by frame at %s baud", clip->name,
             format_number(baud, 0, number));
    svg_begin(&whole, RIGHT + SVG_LEGEND_WIDTH, bottom + 2 * SVG_LINE_HEIGHT + SVG_GAP, text);
    for (int strip = 0; strip < strips; strip++) {
        draw_strip(&plot, TOP + strip * STRIP_PITCH, figures[strip]);
    }
    draw_frame_axis(&plot, bottom);
    int line = 0;
    for (const struct row *row = next_row(&plot, NULL); row != NULL; row = next_row(&plot, row)) {
        svg_legend(&whole, line++, pen_of(&plot, row), row_curve_name(row, text));
    }
    svg_end(file);
}
