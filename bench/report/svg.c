#include "bench/report/svg.h"

#include <math.h>

#include "base/count.h"
#include "bench/anchors/anchors.h"
#include "bench/report/grid.h"

enum {
    LEGEND_KEY = 24 /* the length of a line's sample */
};

void range_widen(struct range *range, double value)
{
    if (isfinite(value)) {
        *range = (struct range){fmin(range->min, value), fmax(range->max, value)};
    }
}

double range_place(struct range range, double value, int from, int to)
{
    double span = range.max - range.min;
    return from + (to - from) * (span > 0 ? (value - range.min) / span : 0.5);
}

double range_tick_step(struct range range, int parts)
{
    static const double steps[] = {1, 2, 5};

    for (size_t i = 0;; i++) {
        size_t decade = i / COUNT_OF(steps);
        double step = steps[i % COUNT_OF(steps)] * pow(10, (double)decade);
        if (range.max - range.min <= step * parts) {
            return step;
        }
    }
}

const char *svg_anchor_colour(const char *name)
{
    /* In the order of the lossy anchors, with the strong ones in the strong colours. */
    static const char *const colours[] = {"#8c959f", "#b08968", "#9aa05a", "#7f9fc4", "#c49bbb",
                                          "#bf8700", "#14a3a8", "#e5539b", "#d1242f"};

    const struct anchor *anchor = anchor_named(name);
    return anchor != NULL ? colours[(size_t)(anchor - anchors) % COUNT_OF(colours)] : SVG_INK;
}

static bool begins_series(const struct results *results, const struct row *row)
{
    const struct row *first = results->rows;
    while (!row_has_series(first, row)) {
        first++;
    }
    return first == row;
}

const char *svg_series_colour(const struct results *results, const struct row *row)
{
    static const char *const colours[] = {"#2f81f7", "#e8590c", "#2da44e", "#a371f7", "#0b7ea9",
                                          "#a3541e", "#1a8f74", "#7b52c7", "#7c9a1b", "#c2255c"};

    if (row->method == METHOD_CODEC_ONLY) {
        return svg_anchor_colour(row->codec);
    }
    size_t number = 0;
    for (const struct row *before = results->rows; !row_has_series(before, row); before++) {
        number += begins_series(results, before);
    }
    return colours[number % COUNT_OF(colours)];
}

void svg_begin(const struct axes *axes, int width, int height, const char *title)
{
    fprintf(axes->file,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %d "
            "%d\" role=\"img\" font-family=\"sans-serif\" font-size=\"12\" fill=\"" SVG_INK
            "\"><title>",
            width, height, width, height);
    write_escaped(title, axes->file);
    fputs("</title>\n<g font-size=\"14\" font-weight=\"bold\">", axes->file);
    svg_text(axes->file, axes->left, SVG_LINE_HEIGHT - SVG_GAP, "start", title);
    fputs("</g>\n", axes->file);
}

void svg_end(FILE *file)
{
    fputs("</svg>\n", file);
}

void svg_text(FILE *file, double x, double y, const char *align, const char *text)
{
    fprintf(file, "<text x=\"%.1f\" y=\"%.1f\" dy=\".35em\" text-anchor=\"%s\">", x, y, align);
    write_escaped(text, file);
    fputs("</text>\n", file);
}

void svg_rule(FILE *file, double x1, double y1, double x2, double y2)
{
    fprintf(file, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"" SVG_INK "\" opacity=\".25\"/>\n", x1,
            y1, x2, y2);
}

double svg_y(const struct axes *axes, double height)
{
    return range_place(axes->up, height, axes->bottom, axes->top);
}

void svg_up_axis(struct axes *axes, int parts, bool is_logarithmic)
{
    double step = range_tick_step(axes->up, parts);
    int first = (int)floor(axes->up.min / step);
    int last = (int)fmax(ceil(axes->up.max / step), first + 1);
    axes->up = (struct range){first * step, last * step};
    for (int tick = first; tick <= last; tick++) {
        char label[NUMBER_SIZE];
        double y = svg_y(axes, tick * step);
        snprintf(label, sizeof label, "%g", is_logarithmic ? pow(10, tick * step) : tick * step);
        svg_rule(axes->file, axes->left, y, axes->right, y);
        svg_text(axes->file, axes->left - SVG_GAP, y, "end", label);
    }
}

void svg_begin_line(FILE *file, struct pen pen)
{
    fprintf(file,
            "<path fill=\"none\" stroke=\"%s\" stroke-width=\"%g\" stroke-linejoin=\"round\" %s "
            "d=\"",
            pen.colour, pen.width,
            pen.is_dashed ? "stroke-dasharray=\"5 3\"" : "stroke-linecap=\"round\"");
}

void svg_end_line(FILE *file)
{
    fputs("\"/>\n", file);
}

void svg_legend(const struct axes *axes, int line, struct pen pen, const char *name)
{
    int x = axes->right + 3 * SVG_GAP;
    int y = axes->top + SVG_LINE_HEIGHT * line;
    svg_begin_line(axes->file, pen);
    fprintf(axes->file, "M%d %dh%d", x, y, LEGEND_KEY);
    svg_end_line(axes->file);
    svg_text(axes->file, x + LEGEND_KEY + SVG_GAP, y, "start", name);
}
