/* Chooses an input's subtitles. Those in a file of their own are read at once; those in the input
 * are collected as its packets go by, which works on a pipe or an address too. */
#ifndef MEDIA_SUBTITLES_SUBTITLES_H
#define MEDIA_SUBTITLES_SUBTITLES_H

#include "base/error.h"
#include "media/ffmpeg.h"
#include "media/source_types.h"
#include "media/subtitles/cues.h"

struct subtitles {
    struct cues *cues;       /* NULL if there are none */
    AVCodecContext *decoder; /* NULL unless they are in the input */
    int stream_index;
    struct error warning; /* empty, or why those that were expected are not shown */
};

/* `subtitles` must be zeroed. `name` is the input's, for messages. It fails only for a file that
 * the user has named. Close it afterwards even then. */
bool subtitles_open(struct subtitles *subtitles, const struct source_options *options,
                    const AVFormatContext *container, const char *name, struct error *error);

/* Fails as subtitles_open() would. */
bool subtitles_check(const struct source_options *options, struct error *error);

/* Tells the timestamp of the first frame, from which positions count. */
void subtitles_set_origin(struct subtitles *subtitles, nanos origin);

/* Takes any packet of the input. */
void subtitles_offer(struct subtitles *subtitles, AVPacket *packet);

/* Call it before a seek to `timestamp` of that stream. It reads what comes shortly before, where a
 * cue that is still due may have begun. */
void subtitles_preroll(struct subtitles *subtitles, AVFormatContext *container,
                       const AVStream *stream, int64_t timestamp);

void subtitles_close(struct subtitles *subtitles);

#endif
