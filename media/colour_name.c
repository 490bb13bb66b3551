#include "media/colour_name.h"

#include <libavutil/parseutils.h>
#include <string.h>

#include "media/ffmpeg.h"

bool colour_name_parse(const char *text, uint8_t rgb[CHANNELS])
{
    char doubled[2 * CHANNELS + 1] = "";
    const char *digits = text + (text[0] == '#');
    if (strlen(digits) == CHANNELS && strspn(digits, "0123456789abcdefABCDEF") == CHANNELS) {
        for (int i = 0; i < 2 * CHANNELS; i++) {
            doubled[i] = digits[i / 2];
        }
        text = doubled;
    }
    /* FFmpeg knows grey only in its American spelling. */
    text = av_strcasecmp(text, "grey") == 0 ? "gray" : text;

    uint8_t rgba[CHANNELS + 1];
    ffmpeg_silence();
    if (av_parse_color(rgba, text, -1, NULL) < 0 || rgba[CHANNELS] != UINT8_MAX) {
        return false;
    }
    memcpy(rgb, rgba, CHANNELS);
    return true;
}
