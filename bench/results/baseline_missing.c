/* Takes the place of baseline.c in a build without cJSON. */
#include "bench/results/baseline.h"

static bool fail_without_cjson(struct error *error)
{
    return fail(
        error,
        "--compare and --peers-from need cJSON; install libcjson-dev, and build oledbench again");
}

struct baseline *baseline_load(const char *path, struct error *error)
{
    (void)path;
    fail_without_cjson(error);
    return NULL;
}

bool baseline_was_played_alone(const struct baseline *baseline)
{
    (void)baseline;
    return false;
}

bool baseline_suits(const struct baseline *baseline, const struct bench_settings *settings,
                    const struct results *results, struct error *error)
{
    (void)baseline;
    (void)settings;
    (void)results;
    return fail_without_cjson(error);
}

bool baseline_lend_anchors(const struct baseline *baseline, const struct bench_settings *settings,
                           struct results *results, struct error *error)
{
    (void)baseline;
    (void)settings;
    (void)results;
    return fail_without_cjson(error);
}

bool baseline_compare(const struct baseline *baseline, const struct results *results, FILE *file,
                      struct error *error)
{
    (void)baseline;
    (void)results;
    (void)file;
    return fail_without_cjson(error);
}

void baseline_free(struct baseline *baseline)
{
    (void)baseline;
}
