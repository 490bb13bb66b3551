#include "bench/run/plan.h"

#include <string.h>

#include "bench/anchors/anchors.h"
#include "bench/clips/scenes.h"
#include "bench/run/measure.h"
#include "host/cli/values.h"
#include "target/sim/catalogue.h"

struct planner {
    const struct bench_settings *settings;
    struct results *results;
    struct error *error;
    struct baud_list all_bauds;
};

static const char *last_part(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

/* A clip is named without its folder, so that saved results still match after a move. */
void plan_clips(const struct bench_settings *settings, struct results *results)
{
    for (size_t i = 0; i < settings->clip_count; i++) {
        const char *path = settings->clips[i];
        size_t namesakes = 0;
        for (size_t other = 0; other < settings->clip_count; other++) {
            namesakes += strcmp(last_part(path), last_part(settings->clips[other])) == 0;
        }
        results->clips[results->clip_count++] =
            (struct footage){.path = path, .name = namesakes > 1 ? path : last_part(path)};
    }
}

static bool load_clips(struct planner *planner, const struct survey *survey)
{
    const struct bench_settings *settings = planner->settings;
    struct results *results = planner->results;
    plan_clips(settings, results);
    for (size_t i = 0; settings->clip_count == 0 && i < SCENE_COUNT; i++) {
        if (!scenes[i].is_for_one_bit || survey->board.pixel_format == PIXELS_ONE_BIT) {
            results->clips[results->clip_count++] =
                (struct footage){.path = scenes[i].name, .name = scenes[i].name};
        }
    }
    struct footage_options options = {survey->width, survey->height, settings->duration,
                                      settings->display.cancel};
    for (size_t i = 0; i < results->clip_count; i++) {
        if (!footage_load(&results->clips[i], &options, planner->error)) {
            return false;
        }
    }
    return true;
}

/* By default: the slowest, the fastest that proved clean, and those between, an octave apart. */
static struct baud_list bauds_for(const struct baud_list *asked, const struct survey *survey)
{
    const struct board_info *board = &survey->board;
    struct baud_list list = *asked;
    bool is_default = asked->count == 0 && !asked->wants_all && !asked->wants_auto;
    for (size_t i = 0; i < board->rate_count; i++) {
        uint32_t rate = board->rates[i];
        bool is_apart = list.count == 0 || (rate / 2 >= list.rates[list.count - 1] &&
                                            rate <= survey->fastest_baud / 2);
        if (asked->wants_all || (is_default && is_apart)) {
            baud_list_add(&list, rate);
        }
    }
    if (is_default || asked->wants_auto || list.count == 0) {
        baud_list_add(&list, survey->fastest_baud);
    }
    return list;
}

static struct name_list codecs_for(const struct bench_settings *settings, enum row_kind kind)
{
    if (settings->codecs.count > 0) {
        return settings->codecs;
    }
    bool is_lossless = kind == ROW_EXACT || settings->display.is_lossless;
    return (struct name_list){is_lossless ? 1 : 2,
                              {codec_names[CODEC_TILES], codec_names[CODEC_MOTION]}};
}

static bool has_codec(const struct board_info *board, const char *name, struct error *error)
{
    enum codec_choice choice;
    struct encoder *encoder =
        parse_codec(name, &choice, error) ? encoder_create(board, choice, error) : NULL;
    if (encoder != NULL) {
        encoder->ops->destroy(encoder);
    }
    return encoder != NULL;
}

static bool add_curves(struct planner *planner, struct row key, const struct baud_list *bauds)
{
    struct results *results = planner->results;
    for (size_t clip = 0; clip < results->clip_count; clip++) {
        for (size_t i = 0; i < bauds->count; i++) {
            key.clip = &results->clips[clip];
            key.baud = bauds->rates[i];
            if (!results_add(results, key, planner->error)) {
                return false;
            }
        }
    }
    return true;
}

static enum method method_of(struct planner *planner, const char *board)
{
    if (planner->settings->port != NULL) {
        return METHOD_PORT;
    }
    return catalogue_board(board, planner->error)->model != NULL ? METHOD_MODELLED : METHOD_CYCLES;
}

/* A codec that the board lacks is passed over, and the error then says so. */
static bool add_board(struct planner *planner, const char *name, const struct survey *survey)
{
    const struct bench_settings *settings = planner->settings;
    const struct board_info *board = &survey->board;
    struct baud_list bauds = bauds_for(&settings->bauds, survey);
    for (size_t i = 0; i < bauds.count; i++) {
        baud_list_add(&planner->all_bauds, bauds.rates[i]);
    }
    for (enum row_kind kind = ROW_LINK; kind <= ROW_EXACT; kind++) {
        struct name_list codecs = codecs_for(settings, kind);
        for (size_t i = 0; bench_measures(settings, kind) && i < codecs.count; i++) {
            struct row key = {kind, .board = name, .codec = codecs.names[i],
                              .method = method_of(planner, name)};
            if (has_codec(board, key.codec, planner->error) && !add_curves(planner, key, &bauds)) {
                return false;
            }
        }
    }
    return true;
}

static bool is_wanted(const struct bench_settings *settings, const struct anchor *anchor)
{
    bool has_rival = anchor->kind == ROW_LOSSLESS
                         ? bench_measures(settings, ROW_EXACT)
                         : bench_measures(settings, ROW_LINK) && !settings->display.is_lossless;
    bool is_about_us =
        settings->port != NULL || settings->is_under_perf || settings->profile != NULL;
    bool is_default = settings->anchors.count == 0 && !anchor->is_slow && !is_about_us;
    bool is_in_group = name_list_has(&settings->anchors, "all") ||
                       (anchor->is_strong && name_list_has(&settings->anchors, "strong"));
    return name_list_has(&settings->anchors, anchor->name) ||
           (has_rival && (is_default || is_in_group));
}

static bool add_anchor(struct planner *planner, const struct anchor *anchor, bool has_colour)
{
    static const struct baud_list any_baud = {.count = 1};

    bool is_named = name_list_has(&planner->settings->anchors, anchor->name);
    if (!has_colour) {
        return !is_named ||
               fail(planner->error, "the peers are for colour panels; leave out %s", anchor->name);
    }
    if (!anchor_is_here(anchor, planner->error)) {
        if (!is_named) {
            fprintf(stderr, "%s: left out: %s\n", oledbench_command.name, planner->error->text);
        }
        return !is_named;
    }
    struct row key = {anchor->kind, .board = "", .codec = anchor->name,
                      .method = METHOD_CODEC_ONLY};
    return add_curves(planner, key, anchor->kind == ROW_ANCHOR ? &planner->all_bauds : &any_baud);
}

static void name_panel(struct results *results, const struct survey *survey)
{
    snprintf(results->panel, sizeof results->panel, "%s", survey->board.panel_name);
    results->width = survey->width;
    results->height = survey->height;
}

bool plan_rows(const struct bench_settings *settings, struct results *results, struct error *error)
{
    struct planner planner = {.settings = settings, .results = results, .error = error};
    struct survey survey = {0};
    for (size_t i = 0; i < settings->boards.count; i++) {
        const char *name = settings->boards.names[i];
        if (!measure_survey(settings, name, &survey, error) ||
            (i == 0 && !load_clips(&planner, &survey)) || !add_board(&planner, name, &survey)) {
            return false;
        }
    }
    if (results->row_count == 0) {
        return false; /* no board has the codec */
    }
    name_panel(results, &survey);
    for (size_t i = 0; i < ANCHOR_COUNT; i++) {
        if (is_wanted(settings, &anchors[i]) &&
            !add_anchor(&planner, &anchors[i], survey.board.pixel_format == PIXELS_RGB565)) {
            return false;
        }
    }
    return true;
}
