#include "bench/settings.h"

#include <stddef.h>
#include <string.h>
#include <unistd.h>

#include "base/count.h"
#include "base/output.h"
#include "base/panel_spec.h"
#include "base/parse.h"
#include "bench/anchors/anchors.h"
#include "bench/clips/scenes.h"
#include "host/cli/values.h"
#include "host/connect/options.h"
#include "target/sim/catalogue.h"

#define AT(field) offsetof(struct bench_settings, field)

enum {
    ON_SIM = 1,
    ON_PORT = 2,
    ON_WHOLE = 4,
    ON_LINK = ON_SIM | ON_PORT,
    ON_ANY = ON_LINK | ON_WHOLE,
};

const char *const play_mode_names[] = {"steady", "alone", NULL};

bool name_list_has(const struct name_list *list, const char *name)
{
    for (size_t i = 0; i < list->count; i++) {
        if (strcmp(list->names[i], name) == 0) {
            return true;
        }
    }
    return false;
}

bool baud_list_add(struct baud_list *list, uint32_t baud)
{
    size_t place = 0;
    while (place < list->count && list->rates[place] < baud) {
        place++;
    }
    if (place < list->count && list->rates[place] == baud) {
        return true;
    }
    if (list->count == MAX_CHOICES) {
        return false;
    }
    uint32_t *at = list->rates + place;
    memmove(at + 1, at, (list->count++ - place) * sizeof *at);
    *at = baud;
    return true;
}

/* No flag has as many names to choose from as the list has room for. */
static bool add_name(struct name_list *list, const char *name)
{
    if (!name_list_has(list, name)) {
        list->names[list->count++] = name;
    }
    return true;
}

static bool add_choice(struct name_list *list, const char *text, const char *const *names,
                       struct error *expected)
{
    int index;
    return parse_choice(text, names, &index, expected) && add_name(list, names[index]);
}

static bool add_board(void *list, const char *item, const char *value, struct error *expected)
{
    (void)value;
    const struct board_entry *board = catalogue_board(item, expected);
    return board != NULL && add_name(list, board->name);
}

static bool add_codec(void *list, const char *item, const char *value, struct error *expected)
{
    (void)value;
    return add_choice(list, item, codec_names, expected);
}

static bool add_measure(void *list, const char *item, const char *value, struct error *expected)
{
    (void)value;
    const char *const names[] = {row_kind_names[ROW_LINK], row_kind_names[ROW_EXACT], NULL};
    return add_choice(list, item, names, expected);
}

static bool add_anchor(void *list, const char *item, const char *value, struct error *expected)
{
    (void)value;
    const char *names[ANCHOR_COUNT + 4] = {"all", "none", "strong"};
    for (size_t i = 0; i < ANCHOR_COUNT; i++) {
        names[i + 3] = anchors[i].name;
    }
    return add_choice(list, item, names, expected);
}

static bool add_baud(void *place, const char *item, const char *value, struct error *expected)
{
    (void)value;
    struct baud_list *list = place;
    long long baud;
    if (strcmp(item, "all") == 0) {
        list->wants_all = true;
        return true;
    }
    if (strcmp(item, "auto") == 0) {
        list->wants_auto = true;
        return true;
    }
    if (!parse_integer(item, MIN_BAUD, MAX_BAUD, &baud)) {
        return fail(expected, "give all, auto, or rates from %d to %d such as 115200,921600",
                    MIN_BAUD, MAX_BAUD);
    }
    return baud_list_add(list, (uint32_t)baud) ||
           fail(expected, "give at most %d rates", MAX_CHOICES);
}

static bool parse_items(const char *text, list_visitor *add, void *place, struct error *expected)
{
    bool is_plain_list = *text != '\0' && strchr(text, '=') == NULL;
    return is_plain_list ? parse_list(text, add, place, expected) : add(place, text, "", expected);
}

static bool parse_boards(const char *text, void *place, struct error *expected)
{
    return parse_items(text, add_board, place, expected);
}

static bool parse_codecs(const char *text, void *place, struct error *expected)
{
    return parse_items(text, add_codec, place, expected);
}

static bool parse_measures(const char *text, void *place, struct error *expected)
{
    return parse_items(text, add_measure, place, expected);
}

static bool parse_anchors(const char *text, void *place, struct error *expected)
{
    return parse_items(text, add_anchor, place, expected);
}

static bool parse_bauds(const char *text, void *place, struct error *expected)
{
    return parse_items(text, add_baud, place, expected);
}

/* The place is all of the settings. */
static bool parse_and_keep_faults(const char *text, void *place, struct error *expected)
{
    struct bench_settings *settings = place;
    settings->faults = text;
    return parse_faults_flag(text, &settings->sim.faults, expected);
}

/* Likewise. */
static bool parse_play(const char *text, void *place, struct error *expected)
{
    struct bench_settings *settings = place;
    settings->is_play_given = true;
    return parse_choice(text, play_mode_names, &settings->play, expected);
}

static bool parse_jobs(const char *text, void *place, struct error *expected)
{
    long long jobs;
    if (!parse_integer(text, 1, MAX_JOBS, &jobs)) {
        return fail(expected, "give a whole number from 1 to %d", MAX_JOBS);
    }
    *(int *)place = (int)jobs;
    return true;
}

/* clang-format off */
static const struct flag flags[] = {
    {.help = "What to measure (a LIST has commas between its items):"},
    {"board", "LIST", parse_boards, AT(boards), "nexys4,uno (default), pico, or as after sim:", ON_SIM | ON_WHOLE, 0},
    {"port", "PORT", parse_text_flag, AT(port), "instead, a device or a URL, on the wall clock", ON_PORT, 0},
    {"dtr", "0|1", parse_line_level, AT(lines.is_dtr_low), "keep that port's DTR low, or raise it (default)", ON_PORT, 0},
    {"rts", "0|1", parse_line_level, AT(lines.is_rts_low), "the same for RTS", ON_PORT, 0},
    {"codec", "LIST", parse_codecs, AT(codecs), "tiles,motion (default), auto", ON_ANY, 0},
    {"baud", "LIST", parse_bauds, AT(bauds), "rates, all or auto; default: an octave apart", ON_ANY, 0},
    {"measure", "LIST", parse_measures, AT(measures), "link (at the clip's speed), exact (flat out)", ON_LINK, 0},
    {"peers", "LIST", parse_anchors, AT(anchors), "all, strong, none, or names; default: the quick", ON_LINK, 0},
    {"peers-from", "OLD.json", parse_text_flag, AT(saved_anchors), "take the peers' figures from a saved run", ON_LINK, 0},
    {"duration", "TIME", parse_duration, AT(duration), "of each clip; default 5 s, or 2 s if generated", ON_ANY, 0},
    {"play", "MODE", parse_play, 0, "steady (default: one padded reel), or each alone", ON_SIM, 0},
    {"dither", "MODE", parse_dither, AT(display.canvas.dither), "none (default), ordered or diffusion", ON_LINK, 0},
    {"lossless", NULL, NULL, AT(display.is_lossless), "drop frames instead of detail", ON_LINK, 0},
    {"panel", "NAME[,K=V...]", parse_panel_flag, AT(sim.panel), PANEL_FLAG_HELP, ON_LINK, 0},
    {"doubling", "MODE", parse_doubling, AT(display.doubling), DOUBLING_FLAG_HELP, ON_LINK, 0},
    {"wall", "CxR", parse_wall_flag, AT(sim.wall_columns), "the columns and rows of a wall of panels", ON_LINK, 0},
    {"faults", "K=V,...", parse_and_keep_faults, 0, "spoil the link, such as flip=1e-5,seed=2", ON_SIM, 0},
    {"jobs", "N", parse_jobs, AT(jobs), "runs at once; default: one for each core", ON_SIM, 'j'},

    {.help = "The PC:"},
    {"whole", NULL, NULL, AT(is_whole), "only oledstream's CPU and memory, against ffmpeg's", ON_WHOLE, 0},
    {"perf", NULL, NULL, AT(is_under_perf), "run under perf: counters and hottest functions", ON_LINK, 0},
    {"profile", "FILE", parse_output_flag, AT(profile), "write a CPU profile for pprof", ON_LINK, 0},

    {.help = "Output:"},
    {"means", NULL, NULL, AT(shows_means_only), "print only the means over the clips", ON_ANY, 0},
    {"json", "FILE", parse_output_flag, AT(json), "save every figure", ON_ANY, 0},
    {"compare", "OLD.json", parse_text_flag, AT(compare), "exit with 1 if a repeatable figure is worse", ON_SIM, 0},
    {"report", "FILE.html", parse_output_flag, AT(report), "one page with plots, pictures and tables", ON_LINK, 0},
    {"plot", "FILE.svg", parse_output_flag, AT(plot), "quality against baud, alone", ON_SIM, 0},
    {"quiet", NULL, NULL, AT(is_quiet), "no progress", ON_ANY, 'q'},
};
/* clang-format on */

const struct command oledbench_command = {
    .name = "oledbench",
    .synopsis = "Usage: oledbench [OPTION...] [CLIP...]\n"
                "Measures what a link and a board give, and what holds them back.\n"
                "A CLIP is a video file, or one that is generated: gen:still, gen:text,\n"
                "gen:animation, gen:camera, gen:noise (the default is these five) or\n"
                "gen:silhouettes (added on one-bit panels).\n",
    .flags = flags,
    .flag_count = COUNT_OF(flags),
};

bool bench_measures(const struct bench_settings *settings, enum row_kind kind)
{
    return settings->measures.count == 0 ||
           name_list_has(&settings->measures, row_kind_names[kind]);
}

static bool check_flags(const struct bench_settings *settings, const struct command_line *line,
                        struct error *error)
{
    unsigned mode = settings->is_whole ? ON_WHOLE : settings->port != NULL ? ON_PORT : ON_SIM;
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        if (line->is_given[i] && (flags[i].uses & mode) == 0) {
            return mode == ON_SIM ? fail(error, "--%s needs --port", flags[i].name)
                                  : fail(error, "--%s does not go with --%s", flags[i].name,
                                         settings->is_whole ? "whole" : "port");
        }
    }
    if (settings->port != NULL && port_name_is_simulated(settings->port)) {
        return fail(error, "--port is for devices; name a simulated board with --board");
    }
    const struct connection_options port = {.port = settings->port, .lines = settings->lines};
    if (settings->port != NULL && !connection_check(&port, error)) {
        return false;
    }
    if (settings->is_whole && (settings->bauds.wants_all || settings->bauds.wants_auto)) {
        return fail(error, "--whole needs baud rates by number");
    }
    return sim_check_options(&settings->sim, error);
}

static bool choose_panel(struct bench_settings *settings, struct error *error)
{
    const struct sim_options *sim = &settings->sim;
    return display_choose_panel(&settings->display, sim->panel, sim->wall_columns, sim->wall_rows,
                                error);
}

static bool check_plot(const struct bench_settings *settings, struct error *error)
{
    bool is_colour = panel_type_has_colour(settings->display.panel.type);
    return settings->plot == NULL || (is_colour && bench_measures(settings, ROW_LINK)) ||
           fail(error, "--plot shows PSNR, so it needs a colour panel and --measure link");
}

static bool check_clips(const struct bench_settings *settings, struct error *error)
{
    if (settings->clip_count > MAX_CLIPS) {
        return fail(error, "give at most %d clips", MAX_CLIPS);
    }
    if (settings->is_whole && settings->clip_count == 0) {
        return fail(error, "--whole needs a video file to play");
    }
    for (size_t i = 0; i < settings->clip_count; i++) {
        const char *clip = settings->clips[i];
        bool is_scene = strncmp(clip, SCENE_PREFIX, strlen(SCENE_PREFIX)) == 0;
        if (is_scene && scene_named(clip) == NULL) {
            return fail(error, "there is no generated clip '%s'", clip);
        }
        if (settings->is_whole && (is_scene || strcmp(clip, "-") == 0)) {
            return fail(error, "--whole needs video files, and '%s' is not one", clip);
        }
        for (size_t before = 0; before < i; before++) {
            if (strcmp(clip, settings->clips[before]) == 0) {
                return fail(error, "'%s' is there twice; give each clip once", clip);
            }
        }
    }
    return true;
}

/* No file may be written twice, or over one that is read; but --json may renew what --compare or
 * --peers-from has read. */
static bool check_files(const struct bench_settings *settings, struct error *error)
{
    const char *const outputs[] = {settings->json, settings->report, settings->plot,
                                   settings->profile};
    const char *const saved[] = {settings->compare, settings->saved_anchors};
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        if (outputs[i] == NULL) {
            continue;
        }
        bool clashes = false;
        for (size_t input = 0; i > 0 && input < COUNT_OF(saved); input++) {
            clashes |= saved[input] != NULL && is_same_file(outputs[i], saved[input]);
        }
        for (size_t other = 0; other < i; other++) {
            clashes |= outputs[other] != NULL && is_same_file(outputs[i], outputs[other]);
        }
        for (size_t clip = 0; clip < settings->clip_count; clip++) {
            clashes |= is_same_file(outputs[i], settings->clips[clip]);
        }
        if (clashes) {
            return fail(error, "%s would be overwritten; give each output a name of its own",
                        outputs[i]);
        }
    }
    return true;
}

static void fill_in_defaults(struct bench_settings *settings)
{
    if (settings->port != NULL) {
        add_name(&settings->boards, settings->port);
        settings->jobs = 1;
        settings->play = PLAY_ALONE;
    } else if (settings->boards.count == 0) {
        add_name(&settings->boards, "nexys4");
        if (!settings->is_whole) {
            add_name(&settings->boards, "uno");
        }
    }
    if (settings->jobs == 0) {
        long cores = sysconf(_SC_NPROCESSORS_ONLN);
        settings->jobs = cores < 1 ? 1 : cores > MAX_JOBS ? MAX_JOBS : (int)cores;
    }
    settings->display.canvas.layout.wall_columns = settings->sim.wall_columns;
    settings->display.canvas.layout.wall_rows = settings->sim.wall_rows;
}

bool bench_settings_parse(int argc, char **argv, struct bench_settings *settings,
                          enum exit_status *status)
{
    *settings = (struct bench_settings){.faults = "", .display = display_default_options()};
    settings->display.canvas.dither = DITHER_NONE;
    struct command_line line;
    if (!flags_parse(&oledbench_command, argc, argv, settings, &line, status)) {
        return false;
    }
    settings->clip_count = (size_t)line.operand_count;
    settings->clips = line.operands;
    struct error error;
    if (!check_flags(settings, &line, &error) || !check_clips(settings, &error) ||
        !choose_panel(settings, &error) || !check_plot(settings, &error) ||
        !check_files(settings, &error)) {
        *status = report_usage(&oledbench_command, &error);
        return false;
    }
    fill_in_defaults(settings);
    return true;
}
