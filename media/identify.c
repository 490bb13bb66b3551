#include "media/identify.h"

#include <ctype.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "media/file_kind.h"
#include "media/image/survey.h"

enum {
    PROBE_SIZE = 8192
};

static bool is_text(const uint8_t *bytes, int size)
{
    if (memcmp(bytes, "\xFF\xFE", 2) == 0 || memcmp(bytes, "\xFE\xFF", 2) == 0) {
        return true; /* UTF-16 */
    }
    for (int i = 0; i < size; i++) {
        if (bytes[i] < ' ' && !isspace(bytes[i])) {
            return false;
        }
    }
    return true;
}

static bool has_media_content(uint8_t *bytes, int size)
{
    if (survey_packet(&(AVPacket){.data = bytes, .size = size}).format != IMAGE_OTHER) {
        return true;
    }
    AVProbeData probe = {.filename = "", .buf = bytes, .buf_size = size};
    int score = AVPROBE_SCORE_RETRY;
    demuxer *format = av_probe_input_format2(&probe, 1, &score);
    /* FFmpeg also has demuxers for subtitles and lists, which are text. */
    return format != NULL && (!is_text(bytes, size) || strstr(format->name, "pipe") != NULL);
}

bool media_is_playable(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode)) {
        return false;
    }
    ffmpeg_silence();
    enum file_kind kind = file_kind_of(path);
    if (kind != FILE_OTHER) {
        return kind != FILE_LIST;
    }
    int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0) {
        return false;
    }
    uint8_t bytes[PROBE_SIZE + AVPROBE_PADDING_SIZE] = {0};
    ssize_t size = read(descriptor, bytes, PROBE_SIZE);
    close(descriptor);
    return size > 0 && has_media_content(bytes, (int)size);
}
