#include "host/cli/values.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/parse.h"
#include "base/text_file.h"
#include "host/play/display.h"
#include "host/text/style.h"
#include "media/colour_name.h"
#include "media/source.h"

#define MIN_FPS   0.01
#define MAX_FPS   1000
#define MIN_GAMMA 0.2
#define MAX_GAMMA 5

enum {
    MAX_SUBTITLE_DELAY = 24 * 60 * 60, /* seconds */
    RANGE_TEXT_SIZE = 64,
    MAX_AUDIO_DELAY = 3, /* seconds */
};

const char *const codec_names[] = {"auto", "tiles", "motion", NULL};
const char *const dither_names[] = {"ordered", "diffusion", "none", NULL};

bool parse_baud(const char *text, void *place, struct error *expected)
{
    long long baud = BAUD_AUTO;
    if (strcmp(text, "auto") != 0 && !parse_integer(text, MIN_BAUD, MAX_BAUD, &baud)) {
        return fail(expected, "give auto, or a whole number from %d to %d", MIN_BAUD, MAX_BAUD);
    }
    *(uint32_t *)place = (uint32_t)baud;
    return true;
}

bool parse_line_level(const char *text, void *place, struct error *expected)
{
    long long level;
    if (!parse_integer(text, 0, 1, &level)) {
        return fail(expected, "give 1 to raise the line, or 0 to keep it low");
    }
    *(bool *)place = level == 0;
    return true;
}

bool parse_codec(const char *text, void *place, struct error *expected)
{
    return parse_choice(text, codec_names, place, expected);
}

bool parse_doubling(const char *text, void *place, struct error *expected)
{
    static const char *const names[] = {"auto", "on", "off", NULL};
    return parse_choice(text, names, place, expected);
}

bool parse_fit(const char *text, void *place, struct error *expected)
{
    static const char *const names[] = {"contain", "cover", "stretch", NULL};
    return parse_choice(text, names, place, expected);
}

bool parse_scale(const char *text, void *place, struct error *expected)
{
    static const char *const names[] = {"bicubic", "nearest", "integer", NULL};
    return parse_choice(text, names, place, expected);
}

bool parse_filters(const char *text, void *place, struct error *expected)
{
    *(const char **)place = text;
    return text[0] != '\0' || fail(expected, "give filters as to ffmpeg's -vf, such as hflip");
}

bool parse_colour(const char *text, void *place, struct error *expected)
{
    return colour_name_parse(text, place) ||
           fail(expected, "give a name such as white, or six hexadecimal digits such as 203040");
}

bool parse_dither(const char *text, void *place, struct error *expected)
{
    return parse_choice(text, dither_names, place, expected);
}

bool parse_rotation(const char *text, void *place, struct error *expected)
{
    static const char *const names[] = {"0", "90", "180", "270", NULL};
    return parse_choice(text, names, place, expected);
}

bool parse_start(const char *text, void *place, struct error *expected)
{
    return parse_time(text, place) || fail(expected, "give seconds, MM:SS or HH:MM:SS");
}

bool parse_duration(const char *text, void *place, struct error *expected)
{
    return parse_start(text, place, expected) &&
           (*(nanos *)place > 0 || fail(expected, "give a time above 0"));
}

static bool parse_delay(const char *text, int max_seconds, nanos *delay, struct error *expected)
{
    double seconds;
    if (!parse_number(text, -max_seconds, max_seconds, &seconds)) {
        return fail(expected, "give seconds from -%d to %d", max_seconds, max_seconds);
    }
    *delay = from_seconds(seconds);
    return true;
}

bool parse_audio_delay(const char *text, void *place, struct error *expected)
{
    return parse_delay(text, MAX_AUDIO_DELAY, place, expected);
}

bool parse_fps(const char *text, void *place, struct error *expected)
{
    return parse_number(text, MIN_FPS, MAX_FPS, place) ||
           fail(expected, "give a number from %g to %d", MIN_FPS, MAX_FPS);
}

bool parse_gamma(const char *text, void *place, struct error *expected)
{
    return parse_number(text, MIN_GAMMA, MAX_GAMMA, place) ||
           fail(expected, "give a number from %g to %d", MIN_GAMMA, MAX_GAMMA);
}

bool parse_brightness(const char *text, void *place, struct error *expected)
{
    long long percent;
    if (!parse_integer(text, 0, BRIGHTNESS_FULL, &percent)) {
        return fail(expected, "give a whole number from 0 to %d", BRIGHTNESS_FULL);
    }
    *(int *)place = (int)percent;
    return true;
}

bool parse_subtitle_track(const char *text, void *place, struct error *expected)
{
    long long track = strcmp(text, "no") == 0 ? SUBTITLES_OFF : SUBTITLES_AUTO;
    bool is_word = track == SUBTITLES_OFF || strcmp(text, "auto") == 0;
    if (!is_word && !parse_integer(text, 1, INT_MAX, &track)) {
        return fail(expected, "give auto, no, or a track's number, counting from 1");
    }
    *(int *)place = (int)track;
    return true;
}

bool parse_subtitle_delay(const char *text, void *place, struct error *expected)
{
    return parse_delay(text, MAX_SUBTITLE_DELAY, place, expected);
}

/* mpv forces an encoding with a plus before it. Here one that is named is always used. */
bool parse_encoding(const char *text, void *place, struct error *expected)
{
    const char *encoding = strcmp(text, "auto") == 0 ? NULL : text + (text[0] == '+');
    char *nothing = text_decode((const uint8_t *)"", 0, encoding, expected);
    bool is_known = nothing != NULL;
    free(nothing);
    *(const char **)place = encoding;
    return is_known;
}

bool parse_font_size(const char *text, void *place, struct error *expected)
{
    long long pixels;
    if (!parse_integer(text, MIN_FONT_SIZE, MAX_FONT_SIZE, &pixels)) {
        return fail(expected, "give a whole number from %d to %d", MIN_FONT_SIZE, MAX_FONT_SIZE);
    }
    *(int *)place = (int)pixels;
    return true;
}

bool parse_idle_seconds(const char *text, void *place, struct error *expected)
{
    long long seconds;
    if (!parse_integer(text, 0, UINT16_MAX, &seconds)) {
        return fail(expected, "give whole seconds up to %d, or 0 for never", UINT16_MAX);
    }
    *(uint16_t *)place = (uint16_t)seconds;
    return true;
}

static bool add_address(void *place, const char *key, const char *value, struct error *expected)
{
    struct layout_options *layout = place;
    long long address;
    if (*value != '\0' || !parse_integer(key, 0, WALL_MAX_PANELS - 1, &address)) {
        return fail(expected, "give addresses from 0 to %d, such as 1,0,3,2", WALL_MAX_PANELS - 1);
    }
    for (int i = 0; i < layout->order_count; i++) {
        if (layout->order[i] == address) {
            return fail(expected, "give each address once");
        }
    }
    layout->order[layout->order_count++] = (int)address;
    return true;
}

bool parse_wall_order(const char *text, void *place, struct error *expected)
{
    ((struct layout_options *)place)->order_count = 0;
    return *text == '\0' ? add_address(place, "", "", expected)
                         : parse_list(text, add_address, place, expected);
}

bool parse_knob_range(const char *text, void *place, struct error *expected)
{
    char copy[RANGE_TEXT_SIZE];
    snprintf(copy, sizeof copy, "%s", text);
    char *rest = copy;
    const char *min_text = strsep(&rest, ":");
    const char *max_text = strsep(&rest, ":");
    long long min;
    long long max;
    long long step = 1;
    if (max_text == NULL || !parse_integer(min_text, INT32_MIN, INT32_MAX, &min) ||
        !parse_integer(max_text, min, INT32_MAX, &max) ||
        (rest != NULL && !parse_integer(rest, 1, UINT16_MAX, &step))) {
        return fail(
            expected,
            "give MIN:MAX or MIN:MAX:STEP in whole numbers, the least first, such as 10:90:5");
    }
    *(struct knob_range *)place = (struct knob_range){(int32_t)min, (int32_t)max, (uint16_t)step};
    return true;
}
