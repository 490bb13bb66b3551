#include "bench/report/answer.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "base/count.h"
#include "host/cli/values.h"
#include "host/encode/codecs.h"

#define SAME_PSNR    0.05 /* dB: too little to be worth a faster line */
#define SAME_FPS     0.99 /* likewise, as a ratio */
#define BORROWS_FROM 102  /* per cent of the link's bytes */

struct paragraph {
    char text[ERROR_TEXT_SIZE];
};

__attribute__((format(printf, 2, 3))) static void say(struct paragraph *paragraph,
                                                      const char *format, ...)
{
    size_t length = strlen(paragraph->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(paragraph->text + length, sizeof paragraph->text - length, format, arguments);
    va_end(arguments);
}

/* Clips at their own speed decide, if they were measured. */
static bool is_candidate(const struct results *results, const struct row *row)
{
    enum row_kind kind = results->rows[0].kind;
    return (kind == ROW_LINK || kind == ROW_EXACT) && row_is(row, kind, results_summary(results));
}

static bool is_first_of_board(const struct results *results, const struct row *row)
{
    const struct row *first = results->rows;
    while (first != row &&
           !(is_candidate(results, first) && strcmp(first->board, row->board) == 0)) {
        first++;
    }
    return first == row && is_candidate(results, row);
}

static bool is_all_exact(const struct row *row)
{
    return row->figures[FRAMES_EXACT] == row->figures[FRAMES_IN];
}

/* There is no PSNR on a one-bit panel, or on a port. */
static double merit_of(const struct row *row)
{
    const double *figures = row->figures;
    if (row->kind == ROW_EXACT) {
        return figures[EXACT_FPS];
    }
    return isnan(figures[PSNR]) ? figures[FRAMES_SHOWN] + figures[FRAMES_EXACT] : figures[PSNR];
}

static bool is_as_good(const struct row *row, const struct row *best)
{
    if (row->kind == ROW_EXACT) {
        return merit_of(row) >= SAME_FPS * merit_of(best);
    }
    if (row->figures[FRAMES_SHOWN] < best->figures[FRAMES_SHOWN]) {
        return false;
    }
    return isnan(row->figures[PSNR]) ? is_all_exact(row)
                                     : merit_of(row) >= merit_of(best) - SAME_PSNR;
}

/* NULL if the board did not run at that rate. */
static const struct row *best_at(const struct results *results, const char *board, uint32_t baud)
{
    const struct row *best = NULL;
    for (size_t i = 0; i < results->row_count; i++) {
        const struct row *row = &results->rows[i];
        if (is_candidate(results, row) && row->baud == baud && strcmp(row->board, board) == 0 &&
            (best == NULL || merit_of(row) > merit_of(best))) {
            best = row;
        }
    }
    return best;
}

/* The slowest rate that is as good as any. `first` is any candidate of the board. */
static const struct row *choose(const struct results *results, const struct row *first)
{
    const struct row *best = first;
    for (uint32_t baud = 0; results_next_baud(results, &baud);) {
        const struct row *row = best_at(results, first->board, baud);
        best = row != NULL && merit_of(row) >= merit_of(best) ? row : best;
    }
    for (uint32_t baud = 0; results_next_baud(results, &baud);) {
        const struct row *row = best_at(results, first->board, baud);
        if (row != NULL && is_as_good(row, best)) {
            return row;
        }
    }
    return best;
}

/* Without a sight of the panel, nothing says which codec's inexact pictures are the better. */
static const char *codec_of(const struct row *row)
{
    bool is_unknown = row->method == METHOD_PORT && row->kind == ROW_LINK && !is_all_exact(row);
    return is_unknown ? codec_names[CODEC_AUTO] : row->codec;
}

static size_t clips_limited_by(const struct results *results, const struct row *row,
                               const char *bottleneck)
{
    size_t count = 0;
    struct row key = *row;
    for (size_t i = 0; i < results->clip_count; i++) {
        key.clip = &results->clips[i];
        const struct row *member = results_find(results, &key);
        count += member != NULL && strcmp(member->bottleneck, bottleneck) == 0;
    }
    return count;
}

static void say_limits(struct paragraph *paragraph, const struct results *results,
                       const struct row *row, bool is_brief)
{
    static const struct {
        const char *bottleneck;
        const char *phrase;
    } limits[] = {
        {"UART", "the baud rate"},
        {"SPI", "the panel's SPI bus"},
        {"I2C", "the panel's I2C bus"},
        {"board CPU", "the board's CPU"},
        {"errors", "errors on the line"},
        {"waiting", "waiting, for replies or with bytes to spare"},
        {"unknown", "something beyond the wire"},
    };

    const char *joint = "";
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        size_t count = clips_limited_by(results, row, limits[i].bottleneck);
        if (count == 0) {
            continue;
        }
        say(paragraph, "%s%s", joint, is_brief ? limits[i].bottleneck : limits[i].phrase);
        if (count < results->clip_count) {
            say(paragraph, " on %zu of %zu%s", count, results->clip_count,
                is_brief ? "" : " clips");
        }
        joint = is_brief ? ", " : ", and ";
    }
}

static void say_figures(struct paragraph *paragraph, const struct row *row)
{
    const double *figures = row->figures;
    if (row->kind == ROW_EXACT) {
        say(paragraph, " That gives %.1f exact frames a second.", figures[EXACT_FPS]);
        return;
    }
    say(paragraph, " That gives %.1f fps", figures[FPS]);
    if (!isnan(figures[PSNR])) {
        say(paragraph, " at %.2f dB", figures[PSNR]);
    }
    say(paragraph, ", with %.0f%% of the frames on the beat.", floor(figures[ON_BEAT]));
    if (figures[CHARGED] >= BORROWS_FROM) {
        say(paragraph,
            " They took %.0f%% of the bytes that the link carries in their time, so a longer clip "
            "will get less.",
            figures[CHARGED]);
    }
}

static bool has_faster_rate(const struct results *results, const struct row *row)
{
    for (uint32_t baud = row->baud; results_next_baud(results, &baud);) {
        if (best_at(results, row->board, baud) != NULL) {
            return true;
        }
    }
    return false;
}

static void advise(const struct results *results, const struct row *row, enum markup markup,
                   FILE *file)
{
    struct paragraph paragraph = {""};
    say(&paragraph, "On %s%.200s, use --baud %u --codec %s.",
        row->method == METHOD_PORT ? "" : "the ", row->board, row->baud, codec_of(row));
    say_figures(&paragraph, row);
    if (strcmp(row->bottleneck, NO_BOTTLENECK) == 0) {
        say(&paragraph, " Every frame is exact.");
    } else {
        say(&paragraph, " The limit is ");
        say_limits(&paragraph, results, row, false);
        say(&paragraph, has_faster_rate(results, row) ? ". A faster rate is no better."
                                                      : ". No faster rate was measured.");
    }
    text_make_plain(paragraph.text);
    write_remark(paragraph.text, markup, file);
}

void answer_write(const struct results *results, enum markup markup, FILE *file)
{
    for (size_t i = 0; i < results->row_count; i++) {
        if (is_first_of_board(results, &results->rows[i])) {
            advise(results, choose(results, &results->rows[i]), markup, file);
        }
    }
}

static void add_rate(struct grid *grid, const struct results *results, const struct row *row)
{
    static const enum figure figures[] = {FPS, PSNR, ON_BEAT, EXACT_FPS};

    grid_new_line(grid);
    grid_word(grid, "board", row->board);
    grid_number(grid, "baud", row->baud, 0);
    grid_word(grid, "codec", codec_of(row));
    for (size_t i = 0; i < COUNT_OF(figures); i++) {
        const struct figure_info *info = &figure_infos[figures[i]];
        grid_number(grid, info->heading, row->figures[figures[i]], info->decimals);
    }
    struct paragraph limits = {""};
    say_limits(&limits, results, row, true);
    grid_word(grid, "limit", *limits.text != '\0' ? limits.text : NO_BOTTLENECK);
}

bool answer_write_rates(const struct results *results, enum markup markup, FILE *file)
{
    struct grid grid = {0};
    for (size_t i = 0; i < results->row_count; i++) {
        const struct row *first = &results->rows[i];
        bool is_new_board = is_first_of_board(results, first);
        for (uint32_t baud = 0; is_new_board && results_next_baud(results, &baud);) {
            const struct row *row = best_at(results, first->board, baud);
            if (row != NULL) {
                add_rate(&grid, results, row);
            }
        }
    }
    return grid_finish(&grid, "The best codec at each rate", markup, file);
}
