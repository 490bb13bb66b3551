#include "bench/report/page.h"

#include <limits.h>
#include <stdlib.h>

#include "base/output.h"
#include "bench/anchors/libavcodec.h"
#include "bench/report/answer.h"
#include "bench/report/frame_plot.h"
#include "bench/report/plot.h"
#include "bench/report/tables.h"

enum {
    PICTURE_WIDTH = 288, /* about: pictures are enlarged by a whole number */
    BASE64_BITS = 6,
    BASE64_GROUP = 3, /* bytes */
};

static const char head[] =
    "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<title>oledbench</title><style>\n"
    ":root { color-scheme: light dark; font: 15px/1.4 system-ui, sans-serif }\n"
    "body { max-width: 1300px; margin: 2em auto; padding: 0 1em }\n"
    "h2 { margin-top: 2em; border-bottom: 1px solid #8886 }\n"
    "nav a { margin-right: 1em }\n"
    "svg { max-width: 100%; height: auto }\n"
    ".table, .pictures { overflow-x: auto; margin: 1em 0 }\n"
    ".pictures { display: flex; flex-wrap: wrap; gap: 12px }\n"
    "figure { margin: 0; font-size: 13px }\n"
    "img { display: block; image-rendering: pixelated }\n"
    "table { border-collapse: collapse; font-size: 12px; white-space: nowrap;\n"
    "        font-variant-numeric: tabular-nums }\n"
    "caption { text-align: left; font-weight: bold; padding: .4em 0 }\n"
    "td, th { padding: .2em .45em; text-align: right }\n"
    ".word { text-align: left }\n"
    "tr:nth-child(even) { background: #8882 }\n"
    ".answer p { font-size: 17px; max-width: 60em; padding-left: .8em;\n"
    "            border-left: 4px solid #8888 }\n"
    "summary { cursor: pointer }\n"
    "</style></head><body>\n<h1>oledbench</h1>\n";

static void write_base64(const uint8_t *bytes, size_t size, FILE *file)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

    for (size_t at = 0; at < size; at += BASE64_GROUP) {
        uint32_t group = 0;
        for (size_t i = 0; i < BASE64_GROUP; i++) {
            group = group << CHAR_BIT | (at + i < size ? bytes[at + i] : 0U);
        }
        for (size_t i = 0; i <= BASE64_GROUP; i++) {
            uint32_t digit = (group >> BASE64_BITS * (BASE64_GROUP - i)) % (1U << BASE64_BITS);
            fputc(at + i <= size ? digits[digit] : '=', file);
        }
    }
}

static bool write_picture(const struct picture *picture, const char *caption, FILE *file)
{
    size_t size;
    uint8_t *png = anchor_png(picture, &size);
    if (png == NULL) {
        return false;
    }
    int scale = picture->width < PICTURE_WIDTH ? PICTURE_WIDTH / picture->width : 1;
    fprintf(file, "<figure><img alt=\"\" width=\"%d\" height=\"%d\" src=\"data:image/png;base64,",
            scale * picture->width, scale * picture->height);
    write_base64(png, size, file);
    fputs("\"><figcaption>", file);
    write_escaped(caption, file);
    fputs("</figcaption></figure>\n", file);
    free(png);
    return true;
}

/* The source, then one board and codec at each rate, until the picture stops changing. */
static bool write_strip(const struct results *results, const struct row *first, FILE *file)
{
    char name[LABEL_SIZE];
    char caption[2 * LABEL_SIZE];
    size_t frame = footage_sample(first->clip);
    snprintf(caption, sizeof caption, "source, frame %zu", frame);
    fputs("<div class=\"pictures\">\n", file);
    bool ok = write_picture(&first->clip->frames[frame].picture, caption, file);
    const struct picture *before = NULL;
    for (const struct row *row = first; row != results->rows + results->row_count; row++) {
        if (row_is_like(row, first) && (before == NULL || !picture_equal(before, &row->sample))) {
            char baud[NUMBER_SIZE];
            snprintf(caption, sizeof caption, "%s, %s baud", row_curve_name(row, name),
                     format_number(row->baud, 0, baud));
            ok &= write_picture(&row->sample, caption, file);
            before = &row->sample;
        }
    }
    fputs("</div>\n", file);
    return ok;
}

/* The slowest rate's is open, because it has the most to show. */
static void write_frame_plots(const struct results *results, const struct footage *clip, FILE *file)
{
    const char *state = " open";
    for (uint32_t baud = 0; results_next_baud(results, &baud);) {
        if (frame_plot_has_points(results, clip, baud)) {
            char number[NUMBER_SIZE];
            fprintf(file, "<details%s><summary>Frame by frame at %s baud</summary>\n", state,
                    format_number(baud, 0, number));
            frame_plot_write(results, clip, baud, file);
            fputs("</details>\n", file);
            state = "";
        }
    }
}

static bool write_section(const struct results *results, const struct footage *clip, FILE *file)
{
    char title[LABEL_SIZE];
    fprintf(file, "<h2 id=\"clip%td\">", clip != NULL ? clip - results->clips + 1 : 0);
    write_escaped(tables_clip_title(results, clip, title), file);
    fputs("</h2>\n", file);
    for (enum plot_kind kind = 0; kind < PLOT_KINDS; kind++) {
        if (plot_has_points(results, clip, kind)) {
            plot_write(results, clip, kind, file);
        }
    }
    write_frame_plots(results, clip, file);
    bool ok = true;
    for (size_t i = 0; clip != NULL && i < results->row_count; i++) {
        const struct row *row = &results->rows[i];
        if (row->clip == clip && row->sample.rgb != NULL && results_begins_curve(results, row)) {
            ok &= write_strip(results, row, file);
        }
    }
    fprintf(file, "<details%s><summary>Tables</summary>\n",
            clip == results_summary(results) ? " open" : "");
    ok &= tables_write_clip(results, clip, MARKUP_HTML, file);
    fputs("</details>\n", file);
    return ok;
}

static void write_contents(const struct results *results, FILE *file)
{
    fputs("<nav>", file);
    for (size_t i = 0; i < results->clip_count; i++) {
        fprintf(file, "<a href=\"#clip%zu\">", i + 1);
        write_escaped(results->clips[i].name, file);
        fputs("</a> ", file);
    }
    fputs("</nav>\n", file);
}

bool page_save(const struct bench_settings *settings, const struct results *results,
               struct error *error)
{
    FILE *file = output_open(settings->report, error);
    if (file == NULL) {
        return false;
    }
    fputs(head, file);
    fputs("<div class=\"answer\">\n", file);
    answer_write(results, MARKUP_HTML, file);
    fputs("</div>\n", file);
    bool ok = answer_write_rates(results, MARKUP_HTML, file);
    tables_write_preface(settings, results, MARKUP_HTML, file);
    if (results->clip_count > 1) {
        write_contents(results, file);
        ok &= write_section(results, NULL, file);
    }
    for (size_t i = 0; i < results->clip_count; i++) {
        ok &= write_section(results, &results->clips[i], file);
    }
    fputs("</body></html>\n", file);
    return output_close(file, settings->report, error) &&
           (ok || fail(error, "%s is incomplete: memory ran out, or FFmpeg has no PNG encoder",
                       settings->report));
}
