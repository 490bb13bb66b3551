#include "media/identify.h"

#include <ctype.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "media/decode/stream_choice.h"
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

/* Some formats name their streams only as they go on. Those are taken for video. */
static enum file_kind kind_of_streams(const AVFormatContext *container)
{
    const AVStream *picture = stream_choose(container, 0);
    if (picture != NULL && picture->attached_pic.size == 0) {
        return FILE_VIDEO;
    }
    if (stream_has_audio(container)) {
        return container->ctx_flags & AVFMTCTX_NOHEADER ? FILE_VIDEO : FILE_SONG;
    }
    return container->nb_streams == 0 ? FILE_VIDEO : FILE_OTHER;
}

static enum file_kind kind_of_container(const char *path, demuxer *format)
{
    char *url = av_asprintf("file:%s", path);
    AVDictionary *settings = NULL;
    av_dict_set(&settings, "protocol_whitelist", "file", 0);
    AVFormatContext *container = NULL;
    bool is_open = url != NULL && avformat_open_input(&container, url, format, &settings) == 0;
    enum file_kind kind = is_open ? kind_of_streams(container) : FILE_OTHER;
    avformat_close_input(&container);
    av_dict_free(&settings);
    av_free(url);
    return kind;
}

static enum file_kind kind_of_content(const char *path, uint8_t *bytes, int size)
{
    if (survey_packet(&(AVPacket){.data = bytes, .size = size}).format != IMAGE_OTHER) {
        return FILE_PICTURE;
    }
    AVProbeData probe = {.filename = "", .buf = bytes, .buf_size = size};
    int score = AVPROBE_SCORE_RETRY;
    demuxer *format = av_probe_input_format2(&probe, 1, &score);
    if (format == NULL) {
        return FILE_OTHER;
    }
    if (strstr(format->name, "_pipe") != NULL) {
        return FILE_PICTURE;
    }
    /* FFmpeg also has demuxers for subtitles and lists, which are text. */
    return is_text(bytes, size) ? FILE_OTHER : kind_of_container(path, format);
}

enum file_kind media_identify(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode)) {
        return FILE_OTHER;
    }
    ffmpeg_silence();
    enum file_kind kind = file_kind_of(path);
    if (kind != FILE_OTHER) {
        return kind;
    }
    int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0) {
        return FILE_OTHER;
    }
    uint8_t bytes[PROBE_SIZE + AVPROBE_PADDING_SIZE] = {0};
    ssize_t size = read(descriptor, bytes, PROBE_SIZE);
    close(descriptor);
    return size > 0 ? kind_of_content(path, bytes, (int)size) : FILE_OTHER;
}
