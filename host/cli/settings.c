#include "host/cli/settings.h"

#include <stddef.h>
#include <string.h>
#include <unistd.h>

#include "base/count.h"
#include "base/output.h"
#include "host/cli/commands.h"
#include "host/cli/operands.h"
#include "host/cli/values.h"
#include "media/file_kind.h"
#include "media/record/recorder.h"

#define AT(field) offsetof(struct settings, field)

enum {
    SHOWING = MODE_PLAY | MODE_TEXT | MODE_IDENTIFY,
    LINKED = SHOWING | MODE_LOOPBACK,
    SIM_ONLY = MODE_FLASH << 1,
    RARE = FLAG_RARE,
};

/* clang-format off */
static const struct flag flags[] = {
    {.help = "Instead of playing:"},
    {"text", "TEXT", parse_text_flag, AT(text), "show text; - shows lines from standard input", MODE_TEXT, 0},
    {"identify", NULL, NULL, AT(wants_identify), "show each panel of a wall its address", MODE_IDENTIFY | RARE, 0},
    {"loopback", NULL, NULL, AT(wants_loopback), "test the link at each baud rate", MODE_LOOPBACK, 0},
    {"list", NULL, NULL, AT(wants_list), "list the serial ports, without opening any", MODE_LIST, 0},
    {"flash", "BOARD", parse_text_flag, AT(flash), "load the firmware: uno, nano, pico, nexys4, ...", MODE_FLASH, 0},
    {"no-greeting", NULL, NULL, AT(skips_greeting), "after --flash, do not check that the board answers", MODE_FLASH | RARE, 0},

    {.help = "Input:"},
    {"format", "FORMAT", parse_text_flag, AT(source.format), "as ffmpeg's -f: v4l2, x11grab, lavfi, ...", MODE_PLAY, 'f'},
    {"input-options", "K=V,...", parse_text_flag, AT(source.format_options), "for that format, such as video_size=640x480", MODE_PLAY | RARE, 0},
    {"network-timeout", "TIME", parse_duration, AT(source.network_timeout), "give up on a silent server; default 10 s", MODE_PLAY | RARE, 0},
    {"loop", NULL, NULL, AT(source.loop), "play it all again and again", MODE_PLAY, 0},
    {"shuffle", NULL, NULL, AT(shuffles), "play the items in random order", MODE_PLAY, 0},
    {"still-time", "TIME", parse_duration, AT(still_time), "show each picture this long; default 5 s", MODE_PLAY, 0},
    {"start", "TIME", parse_start, AT(source.start), "begin here: seconds, MM:SS or HH:MM:SS", MODE_PLAY, 0},
    {"duration", "TIME", parse_duration, AT(source.duration), "stop after this long, loops included", MODE_PLAY, 0},
    {"audio", NULL, NULL, AT(source.sound.is_wanted), "play the sound on this PC", MODE_PLAY, 0},
    {"audio-delay", "SECONDS", parse_audio_delay, AT(source.sound.delay), "play it later, or below 0 earlier", MODE_PLAY | RARE, 0},
    {"fps", "N", parse_fps, AT(source.max_fps), "show at most this many frames a second", MODE_PLAY | RARE, 0},

    {.help = "Picture:"},
    {"fit", "MODE", parse_fit, AT(source.fit), "contain (default), cover or stretch", MODE_PLAY, 0},
    {"vf", "FILTERS", parse_filters, AT(source.shaping.filters), "FFmpeg's filters, such as crop=ih:ih,eq=contrast=2", MODE_PLAY, 0},
    {"scale", "MODE", parse_scale, AT(source.shaping.scale), "bicubic (default); for pixel art, integer or nearest", MODE_PLAY, 0},
    {"background", "COLOUR", parse_colour, AT(source.shaping.background), "behind bars, text, transparency: white, #203040, ...", MODE_PLAY | MODE_TEXT, 0},
    {"mirror", NULL, NULL, AT(source.shaping.mirror), "swap left and right", MODE_PLAY | MODE_TEXT, 0},
    {"invert", NULL, NULL, AT(source.shaping.invert), "show the negative, or text in black on white", MODE_PLAY | MODE_TEXT, 0},
    {"dither", "MODE", parse_dither, AT(play.display.canvas.dither), "ordered (default), diffusion or none", SHOWING, 0},
    {"rotate", "DEGREES", parse_rotation, AT(play.display.canvas.layout.quarter_turns), "0, 90, 180 or 270, clockwise", SHOWING, 0},
    {"brightness", "PERCENT", parse_brightness, AT(play.display.brightness), "0 to 100; default: the panel maker's setting", SHOWING, 0},
    {"gamma", "N", parse_gamma, AT(play.display.canvas.gamma), "default 2.2; 1 is the panel's own linear scale", SHOWING | RARE, 0},
    {"bgr", NULL, NULL, AT(play.display.is_bgr), "for a panel that swaps red and blue", SHOWING | RARE, 0},
    {"wall", "CxR", parse_wall_flag, AT(connection.sim.wall_columns), "the columns and rows of a wall of panels", LINKED | RARE, 0},
    {"wall-order", "A,B,...", parse_wall_order, AT(play.display.canvas.layout), "their addresses: across, then down", SHOWING | RARE, 0},

    {.help = "Words:"},
    {"sub-file", "FILE", parse_text_flag, AT(source.subtitles.file), "subtitles; default: the video's own, or NAME.srt", MODE_PLAY, 0},
    {"no-sub", NULL, NULL, AT(hides_subtitles), "show no subtitles", MODE_PLAY, 0},
    {"sid", "N", parse_subtitle_track, AT(source.subtitles.track), "the subtitle track: auto (default), no, or 1, 2, ...", MODE_PLAY | RARE, 0},
    {"slang", "A,B,...", parse_text_flag, AT(source.subtitles.languages), "the languages to prefer, such as de,ger", MODE_PLAY | RARE, 0},
    {"sub-delay", "SECONDS", parse_subtitle_delay, AT(source.subtitles.delay), "show subtitles later, or below 0 earlier", MODE_PLAY | RARE, 0},
    {"sub-codepage", "NAME", parse_encoding, AT(source.subtitles.encoding), "of a subtitle file: auto (default), cp1251, ...", MODE_PLAY | RARE, 0},
    {"font", "NAME", parse_text_flag, AT(text_style.font), "an installed font, in place of the built-in one", MODE_PLAY | MODE_TEXT | RARE, 0},
    {"font-size", "PIXELS", parse_font_size, AT(text_style.size), "of text and subtitles: 8, 16, 24, ...", MODE_PLAY | MODE_TEXT | RARE, 0},

    {.help = "Link and board:"},
    {"port", "PORT", parse_text_flag, AT(connection.port), "the port, so that every operand is an input", LINKED | MODE_FLASH | RARE, 0},
    {"panel", "NAME[,K=V...]", parse_panel_flag, AT(connection.sim.panel), PANEL_FLAG_HELP, LINKED | MODE_FLASH, 0},
    {"baud", "N", parse_baud, AT(play.display.baud), "default: auto, the fastest rate that proves clean", LINKED, 0},
    {"codec", "NAME", parse_codec, AT(play.display.codec), "auto (default), tiles or motion", SHOWING | RARE, 0},
    {"doubling", "MODE", parse_doubling, AT(play.display.doubling), DOUBLING_FLAG_HELP, SHOWING | RARE, 0},
    {"lossless", NULL, NULL, AT(play.display.is_lossless), "drop frames instead of detail", SHOWING | RARE, 0},
    {"reconnect", NULL, NULL, AT(reconnects), "wait for a board or a server that is away", SHOWING, 0},
    {"dtr", "0|1", parse_line_level, AT(connection.lines.is_dtr_low), "keep DTR low, or raise it (default)", LINKED | MODE_FLASH | RARE, 0},
    {"rts", "0|1", parse_line_level, AT(connection.lines.is_rts_low), "the same for RTS; an ESP32-CAM needs both low", LINKED | MODE_FLASH | RARE, 0},
    {"off", NULL, NULL, AT(play.ends_dark), "turn the panel off at the end", SHOWING | RARE, 0},
    {"idle-off", "SECONDS", parse_idle_seconds, AT(play.display.idle_seconds), "turn it off if the host vanishes; default 60", SHOWING | RARE, 0},
    {"knob", "MIN:MAX[:STEP]", parse_knob_range, AT(play.display.knob), "print the knob's count instead of seeking", SHOWING | RARE, 0},

    {.help = "Output:"},
    {"stats", "FILE", parse_output_flag, AT(stats), "write the figures as JSON", LINKED | RARE, 0},
    {"quiet", NULL, NULL, AT(is_quiet), "no preview, status line or summary", SHOWING | MODE_FLASH, 'q'},

    {.help = "Simulated boards:"},
    {"fast", NULL, NULL, AT(connection.is_fast), "the same decisions, with no waiting", LINKED | SIM_ONLY | RARE, 0},
    {"record", "FILE", parse_text_flag, AT(record), "what the panel showed: .nut .mkv .gif .mp4 .png", SHOWING | SIM_ONLY | RARE, 0},
    {"bus-log", "FILE", parse_output_flag, AT(connection.sim.bus_log), "all that went to the panel, as text", LINKED | SIM_ONLY | RARE, 0},
    {"faults", "K=V,...", parse_faults_flag, AT(connection.sim.faults), "spoil the link, such as flip=1e-5,seed=2", LINKED | SIM_ONLY | RARE, 0},
    {"knob-moves", "T=N,...", parse_text_flag, AT(connection.sim.knob_moves), "work the knob, such as 1.5=3,2=push", SHOWING | SIM_ONLY | RARE, 0},
    {"image", "FILE", parse_text_flag, AT(connection.sim.image), "run this .hex or .uf2; with --flash, load it", LINKED | MODE_FLASH | SIM_ONLY | RARE, 0},
    {"vcd", "FILE", parse_output_flag, AT(connection.sim.vcd), "nexys4-rtl: write the pins' waveform", LINKED | SIM_ONLY | RARE, 0},
};
/* clang-format on */

const struct command oledstream_command = {
    .name = "oledstream",
    .synopsis = "Usage: oledstream [OPTION...] INPUT... [PORT]\n"
                "       oledstream --text TEXT | --identify | --loopback [OPTION...] [PORT]\n"
                "       oledstream --flash BOARD [PORT] | --list\n"
                "Plays videos, animations and pictures on a small display, over a serial line.\n"
                "INPUT is a file, a folder, an .m3u list, an http, https or rtsp address, or -\n"
                "for standard input. PORT is a serial device, a serial server (tcp://HOST:PORT\n"
                "or rfc2217://HOST:PORT) or a simulated board: sim (the default) or sim:BOARD.\n"
                "Keys: space pauses, the arrows seek, n and p go to another item, and q quits.\n",
    .flags = flags,
    .flag_count = COUNT_OF(flags),
};

static enum mode mode_of(const struct settings *settings)
{
    if (settings->wants_list) {
        return MODE_LIST;
    }
    if (settings->flash != NULL || settings->skips_greeting) {
        return MODE_FLASH;
    }
    if (settings->wants_loopback) {
        return MODE_LOOPBACK;
    }
    if (settings->wants_identify) {
        return MODE_IDENTIFY;
    }
    return settings->text != NULL ? MODE_TEXT : MODE_PLAY;
}

static const char *flag_of_mode(enum mode mode)
{
    size_t i = 0;
    while ((flags[i].uses & ~(unsigned)RARE) != mode) {
        i++;
    }
    return flags[i].name;
}

static bool check_flags(struct settings *settings, const struct command_line *line,
                        struct error *error)
{
    const char *port = settings->connection.port;
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        if (!line->is_given[i]) {
            continue;
        }
        if (!(flags[i].uses & settings->mode)) {
            return fail(error, "--%s does not go with --%s", flags[i].name,
                        flag_of_mode(settings->mode));
        }
        if (flags[i].uses & SIM_ONLY && settings->mode != MODE_FLASH &&
            !port_name_is_simulated(port)) {
            return fail(
                error,
                "--%s is for simulated boards, and %s is not one; leave it out, or use `sim`",
                flags[i].name, port);
        }
        settings->prints_knob |= flags[i].parse == parse_knob_range;
    }
    if (settings->source.sound.delay != 0 && !settings->source.sound.is_wanted) {
        return fail(error, "--audio-delay does nothing without --audio; add that");
    }
    const struct sim_options *sim = &settings->connection.sim;
    if (sim->panel != NULL && settings->mode == MODE_LOOPBACK && !port_name_is_simulated(port)) {
        return fail(
            error,
            "--loopback tests the line alone, and tells a board no panel; leave out --panel");
    }
    return display_choose_panel(&settings->play.display, sim->panel, sim->wall_columns,
                                sim->wall_rows, error) &&
           connection_check(&settings->connection, error) &&
           (settings->record == NULL || recorder_check_name(settings->record, error));
}

enum {
    OUTPUT_COUNT = 4,
    FILE_COUNT = OUTPUT_COUNT + 3,
};

/* The outputs come first. A path may be NULL. */
struct file_list {
    struct named_file {
        const char *role;
        const char *path;
    } files[FILE_COUNT];
};

static struct file_list list_files(const struct settings *settings, const char *input)
{
    const struct sim_options *sim = &settings->connection.sim;
    if (settings->mode == MODE_TEXT && strcmp(settings->text, "-") == 0) {
        input = "-";
    }
    return (struct file_list){{
        {"--stats", settings->stats},
        {"--record", settings->record},
        {"--bus-log", sim->bus_log},
        {"--vcd", sim->vcd},
        {"the input", input != NULL && strcmp(input, "-") == 0 ? "/dev/stdin" : input},
        {"the subtitles", settings->source.subtitles.file},
        {"the image", sim->image},
    }};
}

/* No file may be written twice, or over one that is read. */
static bool check_files_with(const struct settings *settings, const char *input,
                             struct error *error)
{
    const struct file_list list = list_files(settings, input);
    const struct named_file *files = list.files;
    for (size_t a = 0; a < OUTPUT_COUNT; a++) {
        for (size_t b = a + 1; files[a].path != NULL && b < FILE_COUNT; b++) {
            if (files[b].path != NULL && is_same_file(files[a].path, files[b].path)) {
                return fail(error, "%s %s would overwrite %s; give it another name", files[a].role,
                            files[a].path, files[b].role);
            }
        }
    }
    return true;
}

static bool check_files(const struct settings *settings, struct error *error)
{
    bool ok = check_files_with(settings, NULL, error);
    for (int i = 0; ok && i < settings->input_count; i++) {
        ok = check_files_with(settings, settings->inputs[i], error);
    }
    return ok;
}

static bool is_in_playlist(const struct playlist *playlist, const char *path)
{
    for (int i = 0; i < playlist->count; i++) {
        if (is_same_file(playlist->entries[i].path, path)) {
            return true;
        }
    }
    return false;
}

/* A list within a list, and the subtitles beside a later item, are not known by name here. */
static bool is_list_or_subtitles(const char *path)
{
    enum file_kind kind = file_kind_of(path);
    return (kind == FILE_LIST || kind == FILE_SUBTITLES) && access(path, F_OK) == 0;
}

bool settings_check_open_input(const struct settings *settings, const struct playlist *playlist,
                               struct error *error)
{
    const struct file_list list = list_files(settings, NULL);
    for (size_t i = 0; i < OUTPUT_COUNT; i++) {
        const char *path = list.files[i].path;
        if (path != NULL && (is_being_read(path) || is_in_playlist(playlist, path))) {
            return fail(error, "%s would overwrite the input; give it another name", path);
        }
        if (path != NULL && is_list_or_subtitles(path)) {
            return fail(error, "%s would overwrite a list or subtitles; give it another name",
                        path);
        }
    }
    return true;
}

/* A real wall may have any addresses. A simulated one has those from 0 up. */
static bool check_wall_order(const struct settings *settings, struct error *error)
{
    const struct layout_options *layout = &settings->play.display.canvas.layout;
    int panels = layout->wall_columns * layout->wall_rows;
    if (panels == 0) {
        return true;
    }
    for (int i = 0; i < layout->order_count; i++) {
        if (layout->order[i] >= panels && port_name_is_simulated(settings->connection.port)) {
            return fail(error, "the simulated wall has no panel %d; give addresses from 0 to %d",
                        layout->order[i], panels - 1);
        }
    }
    return layout_check_order(layout, layout->wall_columns, layout->wall_rows, error);
}

static void lay_out_wall(struct settings *settings)
{
    struct layout_options *layout = &settings->play.display.canvas.layout;
    layout->wall_columns = settings->connection.sim.wall_columns;
    layout->wall_rows = settings->connection.sim.wall_rows;
    if (settings->mode == MODE_IDENTIFY) {
        /* Every address, whichever of them have panels. */
        *layout = (struct layout_options){.wall_columns = 1, .wall_rows = WALL_MAX_PANELS};
    }
}

bool settings_parse(int argc, char **argv, struct settings *settings, enum exit_status *status)
{
    *settings = (struct settings){.play = {.display = display_default_options()}};
    settings->source.subtitles.track = SUBTITLES_AUTO;
    struct command_line line;
    if (!flags_parse(&oledstream_command, argc, argv, settings, &line, status)) {
        return false;
    }
    if (settings->hides_subtitles) {
        settings->source.subtitles.track = SUBTITLES_OFF;
    }
    settings->mode = mode_of(settings);
    lay_out_wall(settings);
    struct error error;
    if (!operands_take(settings, &line, &error) || !check_flags(settings, &line, &error) ||
        !check_wall_order(settings, &error) || !check_files(settings, &error) ||
        (settings->mode == MODE_FLASH && !check_flash(settings, &error))) {
        *status = report_usage(&oledstream_command, &error);
        return false;
    }
    return true;
}
