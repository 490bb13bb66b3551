#include "media/ffmpeg.h"

#include <pthread.h>
#include <string.h>

#include "base/count.h"

enum {
    LOG_LINE_SIZE = 256
};

static _Thread_local unsigned hints;
static _Thread_local char first_error[LOG_LINE_SIZE];

__attribute__((format(printf, 1, 0))) static void keep_error(const char *format, va_list arguments)
{
    va_list copy;
    va_copy(copy, arguments);
    vsnprintf(first_error, sizeof first_error, format, copy);
    va_end(copy);
    size_t length = strcspn(first_error, "\n");
    first_error[length - (length > 0 && first_error[length - 1] == '.')] = '\0';
}

__attribute__((format(printf, 3, 0))) static void
log_callback(void *context, int level, const char *format, va_list arguments)
{
    static const struct {
        const char *text;
        enum ffmpeg_hint hint;
    } patterns[] = {
        {"exceeds specified max pixel count", HINT_TOO_LARGE},
        {"Frame size %dx%d exceeds limit", HINT_TOO_LARGE},
        {"File ended prematurely", HINT_CUT_SHORT},
        {"partial file", HINT_CUT_SHORT},
        {"moov atom not found", HINT_CUT_SHORT},
        {"no index at the end", HINT_CUT_SHORT},
        {"EOI missing", HINT_CUT_SHORT},
        {"certificate", HINT_UNTRUSTED},
        {"Failed to resolve hostname", HINT_NO_HOST},
    };

    (void)context;
    if (level > AV_LOG_WARNING) {
        return;
    }
    if (level <= AV_LOG_ERROR && first_error[0] == '\0') {
        keep_error(format, arguments);
    }
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
        if (strstr(format, patterns[i].text) != NULL) {
            hints |= patterns[i].hint;
        }
    }
    /* FFmpeg logs the same message for a size of zero, which means damage rather than a large
     * picture. */
    if (av_strstart(format, "Picture size %ux%u is invalid", NULL)) {
        int width = (int)va_arg(arguments, unsigned);
        int height = (int)va_arg(arguments, unsigned);
        hints |= width > 0 && height > 0 ? HINT_TOO_LARGE : 0;
    }
}

static void install_log_callback(void)
{
    av_log_set_level(AV_LOG_QUIET);
    av_log_set_callback(log_callback);
}

void ffmpeg_silence(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, install_log_callback);
}

bool ffmpeg_take_hint(enum ffmpeg_hint hint)
{
    bool was_logged = (hints & hint) != 0;
    hints &= ~(unsigned)hint;
    return was_logged;
}

const char *ffmpeg_first_error(void)
{
    return first_error;
}

void ffmpeg_forget_error(void)
{
    first_error[0] = '\0';
}

nanos ffmpeg_to_nanos(int64_t ticks, AVRational time_base)
{
    return av_clip64(av_rescale_q(ticks, time_base, NANOSECONDS), -NEVER / 2, NEVER / 2);
}

int64_t ffmpeg_frame_duration(const AVFrame *frame)
{
#if LIBAVUTIL_VERSION_MAJOR >= 58
    return frame->duration;
#else
    return frame->pkt_duration;
#endif
}

void ffmpeg_set_frame_duration(AVFrame *frame, int64_t duration)
{
#if LIBAVUTIL_VERSION_MAJOR >= 58
    frame->duration = duration;
#else
    frame->pkt_duration = duration;
#endif
}

bool ffmpeg_is_interlaced(const AVFrame *frame)
{
#ifdef AV_FRAME_FLAG_INTERLACED
    return (frame->flags & AV_FRAME_FLAG_INTERLACED) != 0;
#else
    return frame->interlaced_frame != 0;
#endif
}

bool ffmpeg_is_top_field_first(const AVFrame *frame)
{
#ifdef AV_FRAME_FLAG_TOP_FIELD_FIRST
    return (frame->flags & AV_FRAME_FLAG_TOP_FIELD_FIRST) != 0;
#else
    return frame->top_field_first != 0;
#endif
}

/* PNG's interlacing is an order of storage, not two fields. And PNG states pixels per metre, of
 * which more across means narrower pixels, not wider. */
void ffmpeg_correct_frame(AVFrame *frame, enum AVCodecID codec)
{
    if (codec != AV_CODEC_ID_PNG && codec != AV_CODEC_ID_APNG) {
        return;
    }
#ifdef AV_FRAME_FLAG_INTERLACED
    frame->flags &= ~AV_FRAME_FLAG_INTERLACED;
#else
    frame->interlaced_frame = 0;
#endif
    if (frame->sample_aspect_ratio.num > 0) {
        frame->sample_aspect_ratio = av_inv_q(frame->sample_aspect_ratio);
    }
}

const void *ffmpeg_stream_side_data(const AVStream *stream, enum AVPacketSideDataType type)
{
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 100)
    const AVPacketSideData *side = av_packet_side_data_get(
        stream->codecpar->coded_side_data, stream->codecpar->nb_coded_side_data, type);
    return side != NULL ? side->data : NULL;
#else
    return av_stream_get_side_data(stream, type, NULL);
#endif
}
