#include "bench/results/results.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/uart.h"

const char *const row_kind_names[] = {"link", "exact", "peer", "lossless", "whole"};
const char *const method_names[] = {"modelled", "cycle-by-cycle", "port", "codec-only", "process"};

bool results_add(struct results *results, struct row key, struct error *error)
{
    struct row *rows = realloc(results->rows, (results->row_count + 1) * sizeof *rows);
    if (rows == NULL) {
        return fail_no_memory(error);
    }
    for (int figure = 0; figure < FIGURE_COUNT; figure++) {
        key.figures[figure] = NAN;
    }
    results->rows = rows;
    rows[results->row_count++] = key;
    return true;
}

bool row_is(const struct row *row, enum row_kind kind, const struct footage *clip)
{
    return row->kind == kind && row->clip == clip && row->left_out == NULL;
}

bool row_has_series(const struct row *row, const struct row *other)
{
    return strcmp(row->board, other->board) == 0 && strcmp(row->codec, other->codec) == 0;
}

bool row_is_like(const struct row *row, const struct row *other)
{
    return row_is(row, other->kind, other->clip) && row_has_series(row, other);
}

bool results_begins_curve(const struct results *results, const struct row *row)
{
    const struct row *first = results->rows;
    while (first != row && !row_is_like(first, row)) {
        first++;
    }
    return first == row;
}

const struct row *results_find(const struct results *results, const struct row *key)
{
    for (size_t i = 0; i < results->row_count; i++) {
        if (results->rows[i].baud == key->baud && row_is_like(&results->rows[i], key)) {
            return &results->rows[i];
        }
    }
    return NULL;
}

bool results_next_baud(const struct results *results, uint32_t *baud)
{
    uint32_t next = 0;
    for (size_t i = 0; i < results->row_count; i++) {
        uint32_t rate = results->rows[i].baud;
        next = rate > *baud && (next == 0 || rate < next) ? rate : next;
    }
    *baud = next;
    return next != 0;
}

const char *bus_of_panel(const char *panel)
{
    return strstr(panel, "i2c") != NULL ? "I2C" : "SPI";
}

static double mean_by_time(const struct row *const *members, size_t count, enum figure figure)
{
    double sum = 0;
    double seconds = 0;
    for (size_t i = 0; i < count; i++) {
        sum += members[i]->figures[figure] * footage_seconds(members[i]->clip);
        seconds += footage_seconds(members[i]->clip);
    }
    return sum / seconds;
}

/* Unknown for one clip is unknown for all. */
static double pool_figure(const struct row *const *members, size_t count, enum figure figure)
{
    double sum = 0;
    double inverse_sum = 0;
    double max = 0;
    double min = INFINITY;
    for (size_t i = 0; i < count; i++) {
        double value = members[i]->figures[figure];
        sum += value;
        inverse_sum += 1 / value;
        max = fmax(max, value);
        min = fmin(min, value);
    }
    if (isnan(sum)) {
        return NAN;
    }
    const double pooled[] = {
        [POOL_MEAN] = sum / (double)count,
        [POOL_SUM] = sum,
        [POOL_MAX] = max,
        [POOL_MIN] = min,
        [POOL_RATE] = (double)count / inverse_sum,
    };
    enum pooling pooling = figure_infos[figure].pooling;
    return pooling == POOL_BY_TIME ? mean_by_time(members, count, figure) : pooled[pooling];
}

static const char *pool_word(const char *so_far, const char *word)
{
    if (so_far == NULL || word == NULL || strcmp(word, NO_BOTTLENECK) == 0) {
        return so_far;
    }
    return strcmp(so_far, word) == 0 || strcmp(so_far, NO_BOTTLENECK) == 0 ? word : "varies";
}

/* False unless every clip has a row like `first`. */
static bool pool_like(const struct results *results, const struct row *first, struct row *pooled)
{
    const struct row *members[MAX_CLIPS];
    *pooled = *first;
    pooled->sample = (struct picture){0};
    pooled->trace = NULL;
    for (size_t i = 0; i < results->clip_count; i++) {
        pooled->clip = &results->clips[i];
        members[i] = results_find(results, pooled);
        if (members[i] == NULL) {
            return false;
        }
        pooled->bottleneck = pool_word(pooled->bottleneck, members[i]->bottleneck);
        pooled->codec_used = pool_word(pooled->codec_used, members[i]->codec_used);
    }
    pooled->clip = NULL;
    for (enum figure figure = 0; figure < FIGURE_COUNT; figure++) {
        pooled->figures[figure] = pool_figure(members, results->clip_count, figure);
    }
    return true;
}

bool results_pool(struct results *results, struct error *error)
{
    size_t measured = results->clip_count > 1 ? results->row_count : 0;
    for (size_t i = 0; i < measured; i++) {
        struct row pooled;
        if (results->rows[i].clip == results->clips &&
            pool_like(results, &results->rows[i], &pooled)) {
            if (!results_add(results, pooled, error)) {
                return false;
            }
            results->rows[results->row_count - 1] = pooled;
        }
    }
    return true;
}

const struct footage *results_summary(const struct results *results)
{
    return results->clip_count == 1 ? results->clips : NULL;
}

double row_link_bytes(const struct row *row)
{
    return footage_seconds(row->clip) * row->baud / UART_BITS_PER_BYTE;
}

const char *row_curve_name(const struct row *row, char *text)
{
    snprintf(text, LABEL_SIZE, "%s%s%s", row->board, *row->board != '\0' ? " " : "", row->codec);
    text_make_plain(text);
    return text;
}

const char *row_name(const struct row *row, char *text)
{
    char curve[LABEL_SIZE];
    char baud[NUMBER_SIZE];
    snprintf(text, LABEL_SIZE, "%.120s, %.120s at %s baud", row->clip->name,
             row_curve_name(row, curve), format_number(row->baud, 0, baud));
    text_make_plain(text);
    return text;
}

const char *format_number(double value, int decimals, char *text)
{
    char plain[NUMBER_SIZE * 3 / 4] = "-";
    if (isfinite(value)) {
        snprintf(plain, sizeof plain, "%.*f", decimals, value);
    }
    size_t digits = strspn(plain, "0123456789");
    char *end = text;
    for (size_t i = 0; plain[i] != '\0'; i++) {
        if (i > 0 && i < digits && (digits - i) % 3 == 0) {
            *end++ = ',';
        }
        *end++ = plain[i];
    }
    *end = '\0';
    return text;
}

void results_free(struct results *results)
{
    for (size_t i = 0; i < results->row_count; i++) {
        picture_free(&results->rows[i].sample);
        free(results->rows[i].trace);
        free(results->rows[i].left_out);
    }
    free(results->rows);
    for (size_t i = 0; i < results->clip_count; i++) {
        footage_free(&results->clips[i]);
    }
}
