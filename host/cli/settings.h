/* What oledstream's command line asks for. */
#ifndef HOST_CLI_SETTINGS_H
#define HOST_CLI_SETTINGS_H

#include "host/cli/flags.h"
#include "host/connect/options.h"
#include "host/feed/playlist.h"
#include "host/play/player.h"

enum mode {
    MODE_PLAY = 1 << 0,
    MODE_TEXT = 1 << 1,
    MODE_IDENTIFY = 1 << 2,
    MODE_LOOPBACK = 1 << 3,
    MODE_LIST = 1 << 4,
    MODE_FLASH = 1 << 5,
};

struct settings {
    enum mode mode;
    char *const *inputs;
    int input_count;
    struct source_options source; /* its path is the first input */
    nanos still_time;
    struct connection_options connection;
    struct play_options play;
    const char *text;
    struct text_style text_style;
    const char *flash; /* the board */
    const char *stats;
    const char *record;
    bool shuffles;
    bool hides_subtitles;
    bool reconnects;
    bool is_quiet;
    bool prints_knob;
    bool skips_greeting;

    /* These three only choose the mode. */
    bool wants_identify;
    bool wants_loopback;
    bool wants_list;
};

extern const struct command oledstream_command;

/* False if the program should now exit, with that status. */
bool settings_parse(int argc, char **argv, struct settings *settings, enum exit_status *status);

/* Fails if an output would overwrite an entry of the playlist, or the first one's file, which is
 * open by now. With -f, only FFmpeg knows which file that is. */
bool settings_check_open_input(const struct settings *settings, const struct playlist *playlist,
                               struct error *error);

#endif
