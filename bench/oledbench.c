#include "base/count.h"
#include "base/output.h"
#include "bench/profile/perf.h"
#include "bench/profile/profile.h"
#include "bench/profile/whole.h"
#include "bench/report/page.h"
#include "bench/report/plot.h"
#include "bench/report/tables.h"
#include "bench/results/baseline.h"
#include "bench/results/save.h"
#include "bench/run/plan.h"
#include "bench/run/workers.h"
#include "host/cli/signals.h"

static bool check_outputs(const struct bench_settings *settings, struct error *error)
{
    const char *const paths[] = {settings->json, settings->report, settings->plot,
                                 settings->profile};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        if (paths[i] != NULL && !output_check(paths[i], error)) {
            return false;
        }
    }
    return true;
}

static bool reuse_anchors(const struct bench_settings *settings, struct results *results,
                          struct error *error)
{
    struct baseline *saved = baseline_load(settings->saved_anchors, error);
    bool ok = saved != NULL && baseline_lend_anchors(saved, settings, results, error);
    baseline_free(saved);
    return ok;
}

static bool measure(const struct bench_settings *settings, const struct baseline *baseline,
                    struct results *results, struct error *error)
{
    if (settings->is_whole) {
        return whole_measure(settings, results, error);
    }
    bool ok = (settings->profile == NULL || profile_start(settings->profile, error)) &&
              plan_rows(settings, results, error) &&
              (baseline == NULL || baseline_suits(baseline, settings, results, error)) &&
              (settings->saved_anchors == NULL || reuse_anchors(settings, results, error)) &&
              workers_measure(settings, results, error);
    profile_stop();
    return ok;
}

/* A regression still gets its files, unless that would put it in the place of the old figures. */
static bool publish(const struct bench_settings *settings, const struct baseline *baseline,
                    const struct results *results, struct error *error)
{
    if (!tables_print(settings, results, stdout, error)) {
        return false;
    }
    bool is_as_good = baseline == NULL || baseline_compare(baseline, results, stdout, error);
    bool saves =
        settings->json != NULL && (is_as_good || !is_same_file(settings->json, settings->compare));
    return (!saves || save_results(settings, results, error)) &&
           (settings->report == NULL || page_save(settings, results, error)) &&
           (settings->plot == NULL || plot_save(results, settings->plot, error)) && is_as_good;
}

/* Figures of one kind are never compared with those of the other. */
static void play_as_saved(struct bench_settings *settings, const struct baseline *baseline)
{
    if (!settings->is_play_given && baseline_was_played_alone(baseline)) {
        settings->play = PLAY_ALONE;
        fprintf(stderr, "%s: %s was not measured in steady state, so this run has --play alone\n",
                oledbench_command.name, settings->compare);
    }
}

static bool run(struct bench_settings *settings, struct error *error)
{
    if (!check_outputs(settings, error)) {
        return false;
    }
    struct baseline *baseline = NULL;
    if (settings->compare != NULL) {
        baseline = baseline_load(settings->compare, error);
        if (baseline == NULL) {
            return false;
        }
        play_as_saved(settings, baseline);
    }
    struct results results = {0};
    bool ok = measure(settings, baseline, &results, error) && results_pool(&results, error) &&
              publish(settings, baseline, &results, error);
    results_free(&results);
    baseline_free(baseline);
    return ok;
}

int main(int argc, char **argv)
{
    struct bench_settings settings;
    enum exit_status status;
    if (!bench_settings_parse(argc, argv, &settings, &status)) {
        return (int)status;
    }
    settings.display.cancel = signals_catch();

    struct error error;
    int watched_status = EXIT_DONE;
    bool ok = settings.is_under_perf && !perf_is_watching()
                  ? perf_run(argc, argv, settings.display.cancel, &watched_status, &error)
                  : run(&settings, &error);
    fflush(stdout); /* so that a message comes after the tables */
    ok = ok && output_close(stdout, STANDARD_OUTPUT, &error);
    signals_pass_on();
    if (!ok) {
        return (int)report_failure(&oledbench_command, &error);
    }
    return watched_status == EXIT_DONE ? EXIT_DONE : EXIT_FAILED;
}
