#include "media/subtitles/subtitles.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "media/subtitles/cue_decoder.h"
#include "media/subtitles/subtitle_file.h"

#define PREROLL (10 * SECOND)

enum {
    MAX_PREROLL_PACKETS = 20000 /* in case the timestamps never get there */
};

static int rank_of_language(const AVStream *stream, const char *languages)
{
    const AVDictionaryEntry *tag = av_dict_get(stream->metadata, "language", NULL, 0);
    return tag != NULL ? language_rank(languages, tag->value, strlen(tag->value)) : 0;
}

static const AVStream *best_stream(const AVFormatContext *container, const char *languages)
{
    const AVStream *best = NULL;
    int best_score = -1;
    for (unsigned i = 0; i < container->nb_streams; i++) {
        const AVStream *stream = container->streams[i];
        int score = 2 * rank_of_language(stream, languages) +
                    ((stream->disposition & AV_DISPOSITION_DEFAULT) != 0);
        if (score > best_score && stream_has_cues(stream)) {
            best = stream;
            best_score = score;
        }
    }
    return best;
}

static const AVStream *numbered_stream(const AVFormatContext *container, int track,
                                       const char *name, struct error *warning)
{
    int count = 0;
    for (unsigned i = 0; i < container->nb_streams; i++) {
        const AVStream *stream = container->streams[i];
        if (stream->codecpar->codec_type != AVMEDIA_TYPE_SUBTITLE || ++count != track) {
            continue;
        }
        if (stream_has_cues(stream)) {
            return stream;
        }
        fail(warning, "subtitle track %d of %s is %s, not text; give --sub-file an .srt file",
             track, name, avcodec_get_name(stream->codecpar->codec_id));
        return NULL;
    }
    fail(warning, "%s has no subtitle track %d, but %d in all; change --sid", name, track, count);
    return NULL;
}

static bool use_stream(struct subtitles *subtitles, const AVStream *stream, struct error *error)
{
    if (stream == NULL) {
        return true;
    }
    subtitles->stream_index = stream->index;
    subtitles->decoder = cue_decoder_open(stream);
    subtitles->cues = cues_create();
    return subtitles->cues != NULL || fail_no_memory(error);
}

static bool use_file(struct subtitles *subtitles, const char *path,
                     const struct source_options *options, struct error *error)
{
    struct cues *cues = cues_create();
    if (cues == NULL) {
        return fail_no_memory(error);
    }
    if (!subtitle_file_read(path, options, cues, error)) {
        cues_free(cues);
        return false;
    }
    subtitles->cues = cues;
    return true;
}

static bool is_ordinary_file(const char *path)
{
    struct stat status;
    return strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

/* A file beside the input comes before a track in it, unless the track's language is better. */
static bool use_best(struct subtitles *subtitles, const struct source_options *options,
                     const AVFormatContext *container, struct error *error)
{
    const struct subtitle_options *wanted = &options->subtitles;
    const AVStream *stream = best_stream(container, wanted->languages);
    int rank = 0;
    char *path = is_ordinary_file(options->path)
                     ? subtitle_file_find(options->path, wanted->languages, &rank)
                     : NULL;
    bool prefers_file =
        path != NULL && (stream == NULL || rank >= rank_of_language(stream, wanted->languages));
    bool has_file = prefers_file && use_file(subtitles, path, options, &subtitles->warning);
    free(path);
    return has_file || use_stream(subtitles, stream, error);
}

bool subtitles_open(struct subtitles *subtitles, const struct source_options *options,
                    const AVFormatContext *container, const char *name, struct error *error)
{
    const struct subtitle_options *wanted = &options->subtitles;
    bool ok = true;
    if (wanted->track == SUBTITLES_OFF) {
        return true;
    }
    if (wanted->file != NULL) {
        ok = use_file(subtitles, wanted->file, options, error);
    } else if (wanted->track == SUBTITLES_AUTO) {
        ok = use_best(subtitles, options, container, error);
    } else {
        ok = use_stream(
            subtitles, numbered_stream(container, wanted->track, name, &subtitles->warning), error);
    }
    if (subtitles->cues != NULL) {
        cues_shift(subtitles->cues, wanted->delay);
    }
    return ok;
}

bool subtitles_check(const struct source_options *options, struct error *error)
{
    const struct subtitle_options *wanted = &options->subtitles;
    struct subtitles subtitles = {0};
    bool ok = wanted->track == SUBTITLES_OFF || wanted->file == NULL ||
              use_file(&subtitles, wanted->file, options, error);
    subtitles_close(&subtitles);
    return ok;
}

void subtitles_set_origin(struct subtitles *subtitles, nanos origin)
{
    if (subtitles->decoder != NULL) {
        cues_shift(subtitles->cues, -origin);
    }
}

void subtitles_offer(struct subtitles *subtitles, AVPacket *packet)
{
    if (subtitles->decoder != NULL && packet->stream_index == subtitles->stream_index) {
        cue_decoder_decode(subtitles->decoder, packet, subtitles->cues);
    }
}

void subtitles_preroll(struct subtitles *subtitles, AVFormatContext *container,
                       const AVStream *stream, int64_t timestamp)
{
    if (subtitles->decoder == NULL) {
        return;
    }
    int64_t from = av_sat_sub64(timestamp, av_rescale_q(PREROLL, NANOSECONDS, stream->time_base));
    from = FFMAX(from, stream->start_time != AV_NOPTS_VALUE ? stream->start_time : 0);
    AVPacket *packet = av_packet_alloc();
    bool goes_on =
        packet != NULL && av_seek_frame(container, stream->index, from, AVSEEK_FLAG_BACKWARD) >= 0;
    for (int i = 0; goes_on && i < MAX_PREROLL_PACKETS && av_read_frame(container, packet) >= 0;
         i++) {
        subtitles_offer(subtitles, packet);
        goes_on = packet->stream_index != stream->index || packet->pts < timestamp;
        av_packet_unref(packet);
    }
    av_packet_free(&packet);
}

void subtitles_close(struct subtitles *subtitles)
{
    avcodec_free_context(&subtitles->decoder);
    cues_free(subtitles->cues);
    subtitles->cues = NULL;
}
