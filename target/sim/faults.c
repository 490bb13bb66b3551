#include "target/sim/faults.h"

#include <stddef.h>
#include <stdio.h>
#include <string.h>

#include "base/count.h"
#include "base/parse.h"

enum {
    KEY_LIST_SIZE = 512,
};

#define MAX_BAUD  1e8
#define MAX_DRIFT 1e4

enum value_kind {
    NUMBER,
    TIME,
    ONSET, /* a time, where 0 means from the start */
    DIRECTION,
    FLAG,
};

static const struct key {
    const char *name;
    enum value_kind kind;
    size_t offset;
    double min;
    double max;
} keys[] = {
    {"seed", NUMBER, offsetof(struct faults, seed), 0, UINT32_MAX},
    {"flip", NUMBER, offsetof(struct faults, flip), 0, 1},
    {"lose", NUMBER, offsetof(struct faults, lose), 0, 1},
    {"add", NUMBER, offsetof(struct faults, add), 0, 1},
    {"repeat", NUMBER, offsetof(struct faults, repeat), 0, 1},
    {"burst", NUMBER, offsetof(struct faults, burst), 0, 1},
    {"from", TIME, offsetof(struct faults, from), 0, 0},
    {"until", TIME, offsetof(struct faults, until), 0, 0},
    {"above-baud", NUMBER, offsetof(struct faults, above_baud), 0, MAX_BAUD},
    {"direction", DIRECTION, offsetof(struct faults, direction), 0, 0},
    {"intrude", TIME, offsetof(struct faults, intrude), 0, 0},
    {"max-baud", NUMBER, offsetof(struct faults, max_baud), 300, MAX_BAUD},
    {"throughput", NUMBER, offsetof(struct faults, throughput), 1, MAX_BAUD},
    {"latency", TIME, offsetof(struct faults, latency), 0, 0},
    {"reply-timer", TIME, offsetof(struct faults, reply_timer), 0, 0},
    {"chunk", NUMBER, offsetof(struct faults, chunk), 1, UINT16_MAX},
    {"unplug", TIME, offsetof(struct faults, unplug), 0, 0},
    {"replug", TIME, offsetof(struct faults, replug), 0, 0},
    {"echo", FLAG, offsetof(struct faults, echo), 0, 0},
    {"jumper", FLAG, offsetof(struct faults, jumper), 0, 0},
    {"reset", TIME, offsetof(struct faults, reset), 0, 0},
    {"deaf", TIME, offsetof(struct faults, deaf), 0, 0},
    {"slow", NUMBER, offsetof(struct faults, slow), 1, 1000},
    {"drift", NUMBER, offsetof(struct faults, drift), -MAX_DRIFT, MAX_DRIFT},
    {"greeting-baud", NUMBER, offsetof(struct faults, greeting_baud), 300, MAX_BAUD},
    {"suspend", TIME, offsetof(struct faults, suspend), 0, 0},
    {"resume", TIME, offsetof(struct faults, resume), 0, 0},
    {"slip", TIME, offsetof(struct faults, slip), 0, 0},
    {"panel-reset", TIME, offsetof(struct faults, panel_reset), 0, 0},
    {"i2c-absent", ONSET, offsetof(struct faults, i2c_absent), 0, 0},
    {"i2c-stuck", ONSET, offsetof(struct faults, i2c_stuck), 0, 0},
};

static bool fail_unknown_key(const char *name, struct error *error)
{
    char list[KEY_LIST_SIZE];
    size_t length = 0;
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        length += (size_t)snprintf(list + length, sizeof list - length, " %s", keys[i].name);
    }
    return fail(error, "there is no fault '%s'; choose from%s", name, list);
}

static bool parse_value(const struct key *key, const char *text, void *value, struct error *error)
{
    static const char *const directions[] = {"both", "to-board", "to-host", NULL};

    switch (key->kind) {
    case NUMBER:
        return parse_number(text, key->min, key->max, value) ||
               fail(error, "the fault '%s' takes a number from %.0f to %.0f, not '%s'", key->name,
                    key->min, key->max, text);
    case TIME:
    case ONSET:
        if (!parse_time(text, value)) {
            return fail(error, "the fault '%s' takes seconds, not '%s'", key->name, text);
        }
        *(nanos *)value = max_nanos(*(nanos *)value, key->kind == ONSET);
        return true;
    case DIRECTION:
        return parse_name(text, directions, value) ||
               fail(error, "'direction' takes both, to-board or to-host, not '%s'", text);
    default:
        *(bool *)value = true;
        return *text == '\0' || fail(error, "the fault '%s' takes no value", key->name);
    }
}

struct parser {
    struct faults *faults;
    bool is_given[COUNT_OF(keys)];
};

static bool parse_item(void *context, const char *name, const char *value, struct error *error)
{
    struct parser *parser = context;
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (strcmp(name, keys[i].name) != 0) {
            continue;
        }
        if (parser->is_given[i]) {
            return fail(error, "the fault '%s' is there twice; give each once", name);
        }
        parser->is_given[i] = true;
        return parse_value(&keys[i], value, (char *)parser->faults + keys[i].offset, error);
    }
    return fail_unknown_key(name, error);
}

static bool check_order(const struct faults *faults, struct error *error)
{
    if (faults->until != 0 && faults->until <= faults->from) {
        return fail(error, "the fault time 'until' must be later than 'from'");
    }
    if (faults->until != 0 && faults->until <= max_nanos(faults->i2c_absent, faults->i2c_stuck)) {
        return fail(error,
                    "the fault time 'until' must be later than 'i2c-absent' and 'i2c-stuck'");
    }
    if ((faults->suspend != 0 || faults->resume != 0) &&
        (faults->suspend == 0 || faults->resume <= faults->suspend)) {
        return fail(error, "the fault 'suspend' needs a later 'resume', as in suspend=1,resume=11");
    }
    if (faults->replug != 0 && (faults->unplug == 0 || faults->replug <= faults->unplug)) {
        return fail(error, "the fault 'replug' needs an earlier 'unplug', as in unplug=1,replug=3");
    }
    return true;
}

bool faults_parse(const char *text, struct faults *faults, struct error *error)
{
    struct parser parser = {.faults = faults};
    return parse_list(text, parse_item, &parser, error) && check_order(faults, error);
}

bool faults_are_active(const struct faults *faults, nanos time)
{
    return time >= faults->from && (faults->until == 0 || time < faults->until);
}
