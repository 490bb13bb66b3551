/* What the plots share. Their colours suit both light and dark backgrounds. */
#ifndef BENCH_REPORT_SVG_H
#define BENCH_REPORT_SVG_H

#include <stdio.h>

#include "bench/results/results.h"

#define SVG_INK "#7d8590" /* mid grey, for text and axes */

enum {
    SVG_LINE_HEIGHT = 20,
    SVG_GAP = 6,
    SVG_LEGEND_WIDTH = 170,
};

struct range {
    double min;
    double max;
};

#define EMPTY_RANGE ((struct range){INFINITY, -INFINITY})

/* Ignores a value that is not finite. */
void range_widen(struct range *range, double value);

/* Where the value lies, with the range's ends at `from` and `to`. */
double range_place(struct range range, double value, int from, int to);

/* Of 1, 2, 5, 10, 20 and so on, the least that cuts the range into at most so many parts. */
double range_tick_step(struct range range, int parts);

/* A part of a picture, in pixels, and the heights that it stands for. */
struct axes {
    FILE *file;
    int left;
    int right;
    int top;
    int bottom;
    struct range up;
};

struct pen {
    const char *colour;
    double width;
    bool is_dashed;
};

/* A board and codec, or an anchor, has the same colour in every plot of the results. */
const char *svg_series_colour(const struct results *results, const struct row *row);
const char *svg_anchor_colour(const char *name);

/* The title goes above the axes. */
void svg_begin(const struct axes *axes, int width, int height, const char *title);
void svg_end(FILE *file);

/* `align` is "start", "middle" or "end". */
void svg_text(FILE *file, double x, double y, const char *align, const char *text);
void svg_rule(FILE *file, double x1, double y1, double x2, double y2);

/* Widens the heights to whole ticks, and marks those. If it is logarithmic, they are powers of 10.
 */
void svg_up_axis(struct axes *axes, int parts, bool is_logarithmic);
double svg_y(const struct axes *axes, double height);

/* Between these two, write the path's commands. */
void svg_begin_line(FILE *file, struct pen pen);
void svg_end_line(FILE *file);

/* The legend's line of that number, to the right of the axes. */
void svg_legend(const struct axes *axes, int line, struct pen pen, const char *name);

#endif
