#include "bench/run/workers.h"

#include <pthread.h>
#include <string.h>
#include <unistd.h>

#include "bench/anchors/anchors.h"
#include "bench/run/measure.h"

#define CLEAR_LINE "\r\033[K"

enum {
    LOGGED_STEPS = 10, /* lines of progress, where there is no terminal */
    NAME_COLUMNS = 56,
};

struct crew {
    const struct bench_settings *settings;
    struct results *results;
    bool is_on_terminal;

    pthread_mutex_t lock; /* for the rest */
    size_t next;
    bool has_failed;
    struct error *error;
};

static bool is_on_reel(const struct crew *crew, const struct row *row)
{
    return row->kind == ROW_LINK && crew->settings->play == PLAY_STEADY;
}

/* As row_name(), but a reel of several clips is not called after its first. */
static const char *job_name(const struct crew *crew, const struct row *row, char *text)
{
    static const struct footage reel = {.name = "the reel"};

    bool is_shared = is_on_reel(crew, row) && crew->results->clip_count > 1;
    struct row key = {row->kind, is_shared ? &reel : row->clip, row->board, row->codec,
                      .baud = row->baud};
    return row_name(&key, text);
}

static void show_progress(const struct crew *crew, size_t first)
{
    size_t total = crew->results->row_count;
    char name[LABEL_SIZE];
    if (crew->is_on_terminal) {
        fprintf(stderr, CLEAR_LINE "%3zu%%  %.*s", 100 * first / total, NAME_COLUMNS,
                job_name(crew, &crew->results->rows[first], name));
    } else if (!crew->settings->is_quiet &&
               LOGGED_STEPS * first / total != LOGGED_STEPS * crew->next / total) {
        fprintf(stderr, "%s: measuring row %zu of %zu\n", oledbench_command.name, crew->next,
                total);
    }
}

/* An anchor's rows for one clip go together, because they share their encodings. Returns how many
 * rows it took. */
static size_t take_rows(struct crew *crew, struct row **rows)
{
    const struct results *results = crew->results;
    pthread_mutex_lock(&crew->lock);
    size_t first = crew->next;
    *rows = results->rows + first;
    if (first < results->row_count && !crew->has_failed) {
        do {
            crew->next++;
        } while (crew->next < results->row_count && (*rows)->kind == ROW_ANCHOR &&
                 row_is_like(&results->rows[crew->next], *rows));
        show_progress(crew, first);
    }
    size_t count = crew->next - first;
    pthread_mutex_unlock(&crew->lock);
    return count;
}

static void note_failure(struct crew *crew, const struct row *row, const struct error *error)
{
    char name[LABEL_SIZE];
    pthread_mutex_lock(&crew->lock);
    if (!crew->has_failed) {
        crew->has_failed = !fail(crew->error, "%s: %s", job_name(crew, row, name), error->text);
    }
    pthread_mutex_unlock(&crew->lock);
}

/* The first clip's row stands for the whole reel. */
static bool measure_reel_of(const struct crew *crew, const struct row *first, struct error *error)
{
    if (first->clip != crew->results->clips) {
        return true;
    }
    struct row *rows[MAX_CLIPS];
    size_t count = 0;
    for (size_t i = 0; i < crew->results->row_count; i++) {
        struct row *row = &crew->results->rows[i];
        if (row->kind == ROW_LINK && row->baud == first->baud && row_has_series(row, first)) {
            rows[count++] = row;
        }
    }
    return measure_reel(crew->settings, rows, count, error);
}

static bool measure_rows(const struct crew *crew, struct row *rows, size_t count,
                         struct error *error)
{
    if (rows->method == METHOD_CODEC_ONLY) {
        return anchor_measure(crew->settings, rows, count, error);
    }
    return is_on_reel(crew, rows) ? measure_reel_of(crew, rows, error)
                                  : measure_row(crew->settings, rows, error);
}

static void *work(void *context)
{
    struct crew *crew = context;
    struct row *rows;
    size_t count;
    while ((count = take_rows(crew, &rows)) > 0) {
        struct error error;
        if (!measure_rows(crew, rows, count, &error)) {
            note_failure(crew, rows, &error);
        }
    }
    return NULL;
}

/* Fails if no board is left. */
static bool tell_what_is_left_out(const struct results *results, struct error *error)
{
    bool has_board = false;
    for (size_t i = 0; i < results->row_count; i++) {
        has_board |= results->rows[i].bottleneck != NULL;
    }
    if (!has_board) {
        return fail(error, "%s", results->rows[0].left_out);
    }
    for (size_t i = 0; i < results->row_count; i++) {
        const struct row *row = &results->rows[i];
        bool is_news = row->left_out != NULL;
        for (const struct row *before = results->rows; is_news && before != row; before++) {
            is_news = before->left_out == NULL || strcmp(before->left_out, row->left_out) != 0;
        }
        if (is_news) {
            fprintf(stderr, "%s: left out: %s\n", oledbench_command.name, row->left_out);
        }
    }
    return true;
}

bool workers_measure(const struct bench_settings *settings, struct results *results,
                     struct error *error)
{
    struct crew crew = {settings, results, !settings->is_quiet && isatty(STDERR_FILENO),
                        PTHREAD_MUTEX_INITIALIZER, .error = error};
    pthread_t helpers[MAX_JOBS];
    int count = 0;
    while (count + 1 < settings->jobs && pthread_create(&helpers[count], NULL, work, &crew) == 0) {
        count++;
    }
    work(&crew);
    while (count > 0) {
        pthread_join(helpers[--count], NULL);
    }
    if (crew.is_on_terminal) {
        fputs(CLEAR_LINE, stderr);
    }
    return !crew.has_failed && tell_what_is_left_out(results, error);
}
