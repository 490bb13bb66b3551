#include "bench/results/baseline.h"

#include <cJSON.h>
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/count.h"
#include "bench/anchors/anchors.h"
#include "bench/results/save.h"

#define GIVE_SAVED "give a file that oledbench --json wrote"

enum {
    MAX_BYTES = 64 << 20
};

struct baseline {
    const char *path;
    cJSON *root;
    const cJSON *rows;
};

struct tally {
    size_t compared;
    size_t unmatched;
    size_t better;
    size_t worse;
};

/* "" if there is none. */
static const char *text_of(const cJSON *object, const char *key)
{
    const char *text = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(object, key));
    return text != NULL ? text : "";
}

/* NAN if there is none. */
static double number_of(const cJSON *object, const char *key)
{
    const cJSON *item = cJSON_GetObjectItemCaseSensitive(object, key);
    return cJSON_IsNumber(item) ? item->valuedouble : NAN;
}

/* `text` has MAX_BYTES bytes, all zero. */
static bool read_text(const char *path, char *text, struct error *error)
{
    FILE *file = fopen(path, "re");
    size_t size = file != NULL ? fread(text, 1, MAX_BYTES - 1, file) : 0;
    bool ok = (file != NULL && !ferror(file)) ||
              fail(error, "cannot read %s: %s; " GIVE_SAVED, path, strerror(errno));
    if (file != NULL) {
        fclose(file);
    }
    if (ok && strlen(text) != size) {
        return fail(error, "%s is not UTF-8 text; save it as that, or " GIVE_SAVED, path);
    }
    return ok && (size > 0 || fail(error, "%s is empty; " GIVE_SAVED, path));
}

static bool parse_text(struct baseline *baseline, const char *text, struct error *error)
{
    const char *stop = text;
    baseline->root = cJSON_ParseWithOpts(text, &stop, true);
    int line = 1;
    for (; text < stop; text++) {
        line += *text == '\n';
    }
    return baseline->root != NULL ||
           fail(error, "%s is not JSON, or is cut short, at line %d; " GIVE_SAVED, baseline->path,
                line);
}

/* The key whose value is missing or of the wrong type, or NULL. */
static const char *flaw_of(const cJSON *row)
{
    static const char *const needed[] = {"kind", "clip", "codec", "method"};

    for (size_t i = 0; i < COUNT_OF(needed); i++) {
        if (*text_of(row, needed[i]) == '\0') {
            return needed[i];
        }
    }
    if (strcmp(text_of(row, "method"), method_names[METHOD_CODEC_ONLY]) != 0) {
        if (*text_of(row, "board") == '\0') {
            return "board";
        }
        if (!isfinite(number_of(row, "baud"))) {
            return "baud";
        }
    }
    for (int figure = 0; figure < FIGURE_COUNT; figure++) {
        const char *key = figure_infos[figure].key;
        const cJSON *item = cJSON_GetObjectItemCaseSensitive(row, key);
        if (item != NULL && !cJSON_IsNull(item) && !isfinite(number_of(row, key))) {
            return key;
        }
    }
    return NULL;
}

static bool check_format(struct baseline *baseline, struct error *error)
{
    const char *path = baseline->path;
    double version = number_of(baseline->root, "format_version");
    if (strcmp(text_of(baseline->root, "format"), SAVED_FORMAT) != 0 || !(version >= 1)) {
        return fail(error, "%s does not hold oledbench's results; " GIVE_SAVED, path);
    }
    if (version > SAVED_VERSION) {
        return fail(error, "%s has format %g, and this oledbench reads up to %d; update it", path,
                    version, SAVED_VERSION);
    }
    baseline->rows = cJSON_GetObjectItemCaseSensitive(baseline->root, "rows");
    if (!cJSON_IsArray(baseline->rows)) {
        return fail(error, "%s has no list of rows; " GIVE_SAVED, path);
    }
    int number = 1;
    for (const cJSON *row = baseline->rows->child; row != NULL; row = row->next, number++) {
        if (flaw_of(row) != NULL) {
            return fail(error, "row %d of %s has no proper \"%s\"; " GIVE_SAVED, number, path,
                        flaw_of(row));
        }
    }
    return true;
}

struct baseline *baseline_load(const char *path, struct error *error)
{
    struct baseline *baseline = calloc(1, sizeof *baseline);
    char *text = calloc(1, MAX_BYTES);
    bool ok = baseline != NULL && text != NULL;
    if (ok) {
        baseline->path = path;
        ok = read_text(path, text, error) && parse_text(baseline, text, error) &&
             check_format(baseline, error);
    } else {
        fail_no_memory(error);
    }
    free(text);
    if (!ok) {
        baseline_free(baseline);
        return NULL;
    }
    return baseline;
}

/* The wall clock never repeats, and the anchors' figures are FFmpeg's doing. */
static bool is_repeatable(const struct row *row)
{
    return row->clip != NULL && (row->method == METHOD_MODELLED || row->method == METHOD_CYCLES);
}

static bool is_about(const cJSON *saved, const struct footage *clip)
{
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%s", clip->name);
    text_make_plain(name); /* as it was saved */
    return strcmp(text_of(saved, "clip"), name) == 0;
}

static bool is_of_kind(const cJSON *saved, enum row_kind kind)
{
    return strcmp(text_of(saved, "kind"), row_kind_names[kind]) == 0;
}

static const cJSON *find_saved(const struct baseline *baseline, const struct row *row)
{
    for (const cJSON *saved = baseline->rows->child; saved != NULL; saved = saved->next) {
        if ((row->baud == 0 || number_of(saved, "baud") == row->baud) &&
            is_of_kind(saved, row->kind) && is_about(saved, row->clip) &&
            strcmp(text_of(saved, "board"), row->board) == 0 &&
            strcmp(text_of(saved, "codec"), row->codec) == 0) {
            return saved;
        }
    }
    return NULL;
}

static bool check_length(const struct baseline *baseline, const cJSON *saved,
                         const struct footage *clip, struct error *error)
{
    double frames = number_of(saved, figure_infos[FRAMES_IN].key);
    return frames == (double)clip->count ||
           fail(error, "%s has %s with %g frames, not %zu; give the same clip and --duration",
                baseline->path, clip->name, frames, clip->count);
}

static bool check_rows(const struct baseline *baseline, const struct results *results,
                       struct error *error)
{
    bool has_match = false;
    for (size_t i = 0; i < results->row_count; i++) {
        const struct row *row = &results->rows[i];
        const cJSON *saved = is_repeatable(row) ? find_saved(baseline, row) : NULL;
        bool plays_it_all = row->kind == ROW_LINK || row->method == METHOD_MODELLED;
        if (saved != NULL && plays_it_all && !check_length(baseline, saved, row->clip, error)) {
            return false;
        }
        has_match |= saved != NULL;
    }
    return has_match || fail(error,
                             "%s has none of these rows; give the clips, boards, codecs and baud "
                             "rates that it was made with",
                             baseline->path);
}

/* On a reel, a clip's figures depend on its neighbours. Saved rows go through the clips in their
 * order, once for each board and codec. */
static bool has_same_reel(const struct baseline *baseline, const struct results *results)
{
    size_t last = results->clip_count - 1;
    size_t clip = last;
    bool is_first = true;
    for (const cJSON *saved = baseline->rows->child; saved != NULL; saved = saved->next) {
        if (!is_of_kind(saved, ROW_LINK)) {
            continue;
        }
        if (is_first || !is_about(saved, &results->clips[clip])) {
            clip = clip == last ? 0 : clip + 1;
        }
        if (!is_about(saved, &results->clips[clip])) {
            return false;
        }
        is_first = false;
    }
    return clip == last;
}

static const char *condition_of(const struct baseline *baseline, const char *key)
{
    const char *value =
        text_of(cJSON_GetObjectItemCaseSensitive(baseline->root, "conditions"), key);
    return *value == '\0' && strcmp(key, PLAY_KEY) == 0 ? play_mode_names[PLAY_ALONE] : value;
}

bool baseline_was_played_alone(const struct baseline *baseline)
{
    return strcmp(condition_of(baseline, PLAY_KEY), play_mode_names[PLAY_ALONE]) == 0;
}

static bool check_conditions(const struct baseline *baseline, const struct bench_settings *settings,
                             const struct results *results, bool is_for_anchors,
                             struct error *error)
{
    struct condition conditions[CONDITION_COUNT];
    save_conditions(settings, results, conditions);
    for (size_t i = 0; i < CONDITION_COUNT; i++) {
        const char *value = condition_of(baseline, conditions[i].key);
        bool matters = !is_for_anchors || conditions[i].binds_anchors;
        if (matters && strcmp(value, conditions[i].value) != 0) {
            return fail(error,
                        "%s has \"%s\": \"%s\", not \"%s\"; give the options that it was made with",
                        baseline->path, conditions[i].key, value, conditions[i].value);
        }
    }
    return true;
}

bool baseline_suits(const struct baseline *baseline, const struct bench_settings *settings,
                    const struct results *results, struct error *error)
{
    bool has_reel = settings->play == PLAY_STEADY && bench_measures(settings, ROW_LINK);
    return check_conditions(baseline, settings, results, false, error) &&
           check_rows(baseline, results, error) &&
           (!has_reel || has_same_reel(baseline, results) ||
            fail(error,
                 "%s has another reel; give the same clips in the same order, or measure both "
                 "with --play alone",
                 baseline->path));
}

/* Adds the row if it was not planned. */
static bool lend_row(const struct baseline *baseline, struct results *results, struct row key,
                     struct error *error)
{
    const cJSON *saved = find_saved(baseline, &key);
    if (saved == NULL) {
        return true;
    }
    if (!check_length(baseline, saved, key.clip, error) ||
        (results_find(results, &key) == NULL && !results_add(results, key, error))) {
        return false;
    }
    struct row *row = &results->rows[results_find(results, &key) - results->rows];
    row->is_reused = true;
    for (int figure = 0; figure < FIGURE_COUNT; figure++) {
        row->figures[figure] = number_of(saved, figure_infos[figure].key);
    }
    return true;
}

/* To each of our rows, the anchor's for the same clip and baud rate. */
static bool lend_anchor(const struct baseline *baseline, const struct anchor *anchor,
                        struct results *results, struct error *error)
{
    bool is_lossy = anchor->kind == ROW_ANCHOR;
    for (size_t i = 0; i < results->row_count; i++) {
        const struct row *ours = &results->rows[i];
        struct row key = {anchor->kind,
                          ours->clip,
                          "",
                          anchor->name,
                          is_lossy ? ours->baud : 0,
                          .method = METHOD_CODEC_ONLY};
        if (ours->kind == (is_lossy ? ROW_LINK : ROW_EXACT) &&
            !lend_row(baseline, results, key, error)) {
            return false;
        }
    }
    return true;
}

bool baseline_lend_anchors(const struct baseline *baseline, const struct bench_settings *settings,
                           struct results *results, struct error *error)
{
    bool ok = check_conditions(baseline, settings, results, true, error);
    for (size_t i = 0; ok && i < ANCHOR_COUNT; i++) {
        ok = lend_anchor(baseline, &anchors[i], results, error);
    }
    bool has_lent = false;
    for (size_t i = 0; i < results->row_count; i++) {
        has_lent |= results->rows[i].is_reused;
    }
    return ok && (has_lent || fail(error,
                                   "%s has no peers for these rows; give the clips and baud rates "
                                   "that it was made with",
                                   baseline->path));
}

static void compare_row(const cJSON *saved, const struct row *row, struct tally *tally, FILE *file)
{
    char name[LABEL_SIZE];
    const char *kind = row_kind_names[row->kind];
    tally->compared++;
    if (row->left_out != NULL) {
        tally->worse++;
        fprintf(file, "WORSE   %s (%s): it no longer runs\n", row_name(row, name), kind);
        return;
    }
    for (int figure = 0; figure < FIGURE_COUNT; figure++) {
        const struct figure_info *info = &figure_infos[figure];
        double before = number_of(saved, info->key);
        double now = row->figures[figure];
        if (info->preference == NOT_COMPARED || isnan(before) ||
            fabs(now - before) <= info->slack + info->share * fabs(before)) {
            continue;
        }
        bool is_better = info->preference == MORE_IS_BETTER ? now > before : now < before;
        ++*(is_better ? &tally->better : &tally->worse);
        fprintf(file, "%-7s %s (%s): %s from %.*f to %.*f\n", is_better ? "better" : "WORSE",
                row_name(row, name), kind, info->key, info->decimals, before, info->decimals, now);
    }
}

bool baseline_compare(const struct baseline *baseline, const struct results *results, FILE *file,
                      struct error *error)
{
    struct tally tally = {0};
    fputc('\n', file);
    for (size_t i = 0; i < results->row_count; i++) {
        const struct row *row = &results->rows[i];
        const cJSON *saved = is_repeatable(row) ? find_saved(baseline, row) : NULL;
        if (saved != NULL) {
            compare_row(saved, row, &tally, file);
        }
        tally.unmatched += saved == NULL && is_repeatable(row) && row->left_out == NULL;
    }
    fprintf(file,
            "Rows compared: %zu; not in the old file: %zu. Figures better: %zu; worse: %zu.\n",
            tally.compared, tally.unmatched, tally.better, tally.worse);
    return tally.worse == 0 ||
           fail(error, "figures are worse than in %s; see the lines marked WORSE", baseline->path);
}

void baseline_free(struct baseline *baseline)
{
    if (baseline != NULL) {
        cJSON_Delete(baseline->root);
        free(baseline);
    }
}
