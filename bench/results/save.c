#include "bench/results/save.h"

#include <math.h>

#include "base/json.h"
#include "base/output.h"
#include "bench/profile/machine.h"
#include "host/cli/values.h"

void save_conditions(const struct bench_settings *settings, const struct results *results,
                     struct condition conditions[CONDITION_COUNT])
{
    char size[NUMBER_SIZE];
    snprintf(size, sizeof size, "%dx%d", results->width, results->height);
    const struct {
        const char *key;
        const char *value;
        bool binds_anchors;
    } all[CONDITION_COUNT] = {
        {"panel", results->panel, false},
        {"size", size, true},
        {"dither", dither_names[settings->display.canvas.dither], true},
        {"drops", settings->display.is_lossless ? "frames" : "detail", false},
        {"faults", settings->faults, false},
        {PLAY_KEY, play_mode_names[settings->play], false},
    };
    for (size_t i = 0; i < CONDITION_COUNT; i++) {
        conditions[i] = (struct condition){all[i].key, .binds_anchors = all[i].binds_anchors};
        snprintf(conditions[i].value, sizeof conditions[i].value, "%s", all[i].value);
    }
}

static void write_machine(struct json *json)
{
    struct machine_facts machine = machine_facts();
    json_text(json, "version", machine.version);
    json_text(json, "commit", machine.commit);
    json_text(json, "compiler", machine.compiler);
    json_text(json, "cpu", machine.cpu);
    json_integer(json, "cores", machine.cores);
    json_number(json, "peak_mb", machine.peak_mb);
}

static void write_unless_empty(struct json *json, const char *key, const char *text)
{
    if (text != NULL && *text != '\0') {
        json_text(json, key, text);
    }
}

static void write_row(struct json *json, const struct row *row)
{
    json_open(json, NULL, '{');
    json_text(json, "kind", row_kind_names[row->kind]);
    write_unless_empty(json, "clip", row->clip != NULL ? row->clip->name : NULL);
    write_unless_empty(json, "board", row->board);
    json_text(json, "codec", row->codec);
    if (row->baud != 0) {
        json_integer(json, "baud", row->baud);
    }
    json_text(json, "method", method_names[row->method]);
    write_unless_empty(json, "codec_used", row->codec_used);
    write_unless_empty(json, "bottleneck", row->bottleneck);
    for (int figure = 0; figure < FIGURE_COUNT; figure++) {
        if (isfinite(row->figures[figure])) {
            json_number(json, figure_infos[figure].key, row->figures[figure]);
        }
    }
    json_close(json, '}');
}

static void write_rows(struct json *json, const char *key, const struct results *results,
                       bool are_pooled)
{
    json_open(json, key, '[');
    for (size_t i = 0; i < results->row_count; i++) {
        const struct row *row = &results->rows[i];
        if (row->left_out == NULL && (row->clip == NULL) == are_pooled) {
            write_row(json, row);
        }
    }
    json_close(json, ']');
}

bool save_results(const struct bench_settings *settings, const struct results *results,
                  struct error *error)
{
    struct json json = {.file = output_open(settings->json, error)};
    if (json.file == NULL) {
        return false;
    }
    json_open(&json, NULL, '{');
    json_text(&json, "format", SAVED_FORMAT);
    json_integer(&json, "format_version", SAVED_VERSION);
    write_machine(&json);
    if (!settings->is_whole) {
        struct condition conditions[CONDITION_COUNT];
        save_conditions(settings, results, conditions);
        json_open(&json, "conditions", '{');
        for (size_t i = 0; i < CONDITION_COUNT; i++) {
            json_text(&json, conditions[i].key, conditions[i].value);
        }
        json_close(&json, '}');
    }
    write_rows(&json, "rows", results, false);
    write_rows(&json, "means", results, true);
    json_close(&json, '}');
    return output_close(json.file, settings->json, error);
}
