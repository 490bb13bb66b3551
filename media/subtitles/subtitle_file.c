#include "media/subtitles/subtitle_file.h"

#include <dirent.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/text_file.h"
#include "media/address.h"
#include "media/download.h"
#include "media/subtitles/cue_decoder.h"

#define EXTENSIONS "srt,vtt,ass,ssa"
#define LETTERS    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

enum {
    IO_BUFFER_SIZE = 4096,
    MAX_LANGUAGE_LETTERS = 3,
};

struct unread {
    const char *text;
    size_t size;
};

static int read_text(void *opaque, uint8_t *buffer, int room)
{
    struct unread *unread = opaque;
    size_t count = FFMIN(unread->size, (size_t)room);
    memcpy(buffer, unread->text, count);
    unread->text += count;
    unread->size -= count;
    return count > 0 ? (int)count : AVERROR_EOF;
}

/* FFmpeg's own probe gives up on a SubRip file with a title or with no numbers, which its demuxer
 * reads well. */
static demuxer *format_of(const char *text)
{
    if (av_strstart(text, "WEBVTT", NULL)) {
        return av_find_input_format("webvtt");
    }
    return av_find_input_format(av_stristr(text, "\n[Events]") != NULL ? "ass" : "srt");
}

static void read_packets(AVFormatContext *container, struct cues *cues)
{
    AVCodecContext *decoder = cue_decoder_open(container->streams[0]);
    AVPacket *packet = av_packet_alloc();
    while (decoder != NULL && packet != NULL && av_read_frame(container, packet) >= 0) {
        cue_decoder_decode(decoder, packet, cues);
        av_packet_unref(packet);
    }
    av_packet_free(&packet);
    avcodec_free_context(&decoder);
}

static void demux(const char *text, struct cues *cues)
{
    struct unread unread = {text, strlen(text)};
    demuxer *format = format_of(text);
    uint8_t *buffer = format != NULL ? av_malloc(IO_BUFFER_SIZE) : NULL;
    AVIOContext *io = buffer != NULL ? avio_alloc_context(buffer, IO_BUFFER_SIZE, 0, &unread,
                                                          read_text, NULL, NULL)
                                     : NULL;
    if (io == NULL) {
        av_free(buffer);
        return;
    }
    AVFormatContext *container = avformat_alloc_context();
    if (container != NULL) {
        container->pb = io;
        if (avformat_open_input(&container, "", format, NULL) >= 0 && container->nb_streams > 0) {
            read_packets(container, cues);
        }
    }
    avformat_close_input(&container);
    av_free(io->buffer);
    avio_context_free(&io);
}

static char *fetch_text(const char *path, const struct source_options *options, struct error *error)
{
    struct source_options request = *options;
    request.path = path;
    size_t size;
    char *location = NULL;
    uint8_t *bytes = download_text(&request, &size, &location, error);
    char *text =
        bytes != NULL ? text_decode(bytes, size, options->subtitles.encoding, error) : NULL;
    free(bytes);
    free(location);
    return text;
}

bool subtitle_file_read(const char *path, const struct source_options *options, struct cues *cues,
                        struct error *error)
{
    char *text = fetch_text(path, options, error);
    if (text == NULL) {
        return false;
    }
    demux(text + strspn(text, " \t\n"), cues);
    free(text);
    char name[ADDRESS_NAME_SIZE];
    return cues_end(cues) > -NEVER ||
           fail(error, "%s has no subtitles that can be read; give an .srt, .vtt or .ass file",
                address_without_password(path, name));
}

int language_rank(const char *languages, const char *language, size_t length)
{
    for (int rank = SHRT_MAX; languages != NULL && *languages != '\0' && rank > 0; rank--) {
        size_t listed = strcspn(languages, ",");
        bool is_region_next = listed < length && strchr("-_.", language[listed]) != NULL;
        if (listed > 0 && (listed == length || is_region_next) &&
            av_strncasecmp(languages, language, listed) == 0) {
            return rank;
        }
        languages += listed + (languages[listed] == ',');
    }
    return 0;
}

/* `rest` follows the video's name and a dot. Returns -1 unless it is for that video: clip.2.srt
 * belongs to clip.2.mp4. A plain name scores more than one with a language that is not wanted. */
static int score_name(const char *rest, const char *languages)
{
    const char *dot = strrchr(rest, '.');
    if (!av_match_name(dot != NULL ? dot + 1 : rest, EXTENSIONS)) {
        return -1;
    }
    if (dot == NULL) {
        return 1;
    }
    size_t letters = strspn(rest, LETTERS);
    int rank = language_rank(languages, rest, (size_t)(dot - rest));
    bool is_language =
        letters > 1 && letters <= MAX_LANGUAGE_LETTERS && strchr("-_.", rest[letters]) != NULL;
    if (rank > 0) {
        return 1 + rank;
    }
    return is_language ? 0 : -1;
}

static int score_entry(const char *entry, const char *video, const char *languages)
{
    size_t whole = strlen(video);
    const char *extension = strrchr(video, '.');
    size_t stem = extension != NULL ? (size_t)(extension - video) : whole;
    if (strncmp(entry, video, stem) != 0 || entry[stem] != '.') {
        return -1;
    }
    bool has_whole_name = strncmp(entry, video, whole) == 0 && entry[whole] == '.';
    return score_name(entry + (has_whole_name ? whole : stem) + 1, languages);
}

char *subtitle_file_find(const char *video, const char *languages, int *rank)
{
    const char *slash = strrchr(video, '/');
    const char *name = slash != NULL ? slash + 1 : video;
    int folder_length = (int)(name - video);
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%.*s.", folder_length, video);
    DIR *folder = opendir(path);
    if (folder == NULL) {
        return NULL;
    }
    char best[NAME_MAX + 1] = "";
    int best_score = -1;
    for (const struct dirent *entry = readdir(folder); entry != NULL; entry = readdir(folder)) {
        int score = score_entry(entry->d_name, name, languages);
        if (score > best_score || (score == best_score && strcmp(entry->d_name, best) < 0)) {
            best_score = score;
            av_strlcpy(best, entry->d_name, sizeof best);
        }
    }
    closedir(folder);
    snprintf(path, sizeof path, "%.*s%s", folder_length, video, best);
    *rank = FFMAX(best_score - 1, 0);
    return best_score >= 0 ? strdup(path) : NULL;
}
