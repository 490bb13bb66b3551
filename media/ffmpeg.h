/* Includes FFmpeg's headers, captures its log, and hides the differences between its versions 4.4
 * to 7.1. */
#ifndef MEDIA_FFMPEG_H
#define MEDIA_FFMPEG_H

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/avstring.h>
#include <libavutil/pixdesc.h>
#include <stdbool.h>

#include "base/clock.h"

#define NANOSECONDS ((AVRational){1, (int)SECOND})

/* Many containers round their timestamps to this. */
#define PTS_TOLERANCE MILLISECOND

/* For a stream that states no frame rate. */
#define DEFAULT_FRAME_DURATION (40 * MILLISECOND)

#if LIBAVFORMAT_VERSION_MAJOR >= 59
typedef const AVInputFormat demuxer;
#else
typedef AVInputFormat demuxer;
#endif

/* Errors that FFmpeg identifies only in its log, and not by an error code. */
enum ffmpeg_hint {
    HINT_TOO_LARGE = 1,
    HINT_CUT_SHORT = 2,
    HINT_UNTRUSTED = 4,
    HINT_NO_HOST = 8,
};

/* Keeps FFmpeg's log off the terminal. Call it before any FFmpeg function. */
void ffmpeg_silence(void);

/* Returns whether FFmpeg has logged that error on this thread since the last call for it. */
bool ffmpeg_take_hint(enum ffmpeg_hint hint);

/* Returns the first error that FFmpeg has logged on this thread since ffmpeg_forget_error(), or an
 * empty string. */
const char *ffmpeg_first_error(void);
void ffmpeg_forget_error(void);

/* Converts a timestamp. The result is clamped to within NEVER / 2 of zero, so that no timestamp in
 * a file can overflow a sum. */
nanos ffmpeg_to_nanos(int64_t ticks, AVRational time_base);

/* Returns the duration in the stream's time base, or 0 if it is unknown. */
int64_t ffmpeg_frame_duration(const AVFrame *frame);

void ffmpeg_set_frame_duration(AVFrame *frame, int64_t duration);

static inline bool ffmpeg_has_picture(const AVFrame *frame)
{
    return frame->data[0] != NULL;
}

bool ffmpeg_is_interlaced(const AVFrame *frame);
bool ffmpeg_is_top_field_first(const AVFrame *frame);

/* Corrects the tags that FFmpeg's decoder for `codec` gets wrong. */
void ffmpeg_correct_frame(AVFrame *frame, enum AVCodecID codec);

/* Returns NULL if the stream has none of that type. */
const void *ffmpeg_stream_side_data(const AVStream *stream, enum AVPacketSideDataType type);

#endif
