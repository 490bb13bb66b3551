#include "media/subtitles/cue_decoder.h"

#include <stdlib.h>
#include <string.h>

#include "base/text_file.h"

#define DEFAULT_CUE_TIME (5 * SECOND)

enum {
    FIELDS_BEFORE_TEXT = 8 /* in an event of ASS, into which FFmpeg converts every format */
};

bool stream_has_cues(const AVStream *stream)
{
    const AVCodecDescriptor *codec = avcodec_descriptor_get(stream->codecpar->codec_id);
    return codec != NULL && (codec->props & AV_CODEC_PROP_TEXT_SUB) != 0 &&
           avcodec_find_decoder(codec->id) != NULL;
}

AVCodecContext *cue_decoder_open(const AVStream *stream)
{
    const AVCodec *codec = avcodec_find_decoder(stream->codecpar->codec_id);
    AVCodecContext *decoder = avcodec_alloc_context3(codec);
    if (decoder == NULL) {
        return NULL;
    }
    decoder->pkt_timebase = stream->time_base;
    AVDictionary *settings = NULL;
    av_dict_set(&settings, "sub_text_format", "ass", 0); /* the default from FFmpeg 5 on */
    if (avcodec_parameters_to_context(decoder, stream->codecpar) < 0 ||
        avcodec_open2(decoder, codec, &settings) < 0) {
        avcodec_free_context(&decoder);
    } else {
        decoder->sub_charenc_mode = FF_SUB_CHARENC_MODE_IGNORE; /* or it refuses code pages */
    }
    av_dict_free(&settings);
    return decoder;
}

static const char *text_of_event(const char *event)
{
    for (int commas = 0; *event != '\0' && commas < FIELDS_BEFORE_TEXT; event++) {
        commas += *event == ',';
    }
    return event;
}

/* After \p1, what looks like text is the outline of a shape, until \p0. */
static bool is_drawing_after(const char *tags, const char *end, bool is_drawing)
{
    for (; tags + 2 < end; tags++) {
        if (tags[0] == '\\' && tags[1] == 'p' && av_isdigit(tags[2])) {
            is_drawing = tags[2] != '0';
        }
    }
    return is_drawing;
}

/* Returns what a backslash and this letter stand for, or 0. */
static char unescape(char letter)
{
    static const char letters[] = "Nnh{}\\";
    static const char meanings[] = "\n  {}\\";

    const char *found = letter != '\0' ? strchr(letters, letter) : NULL;
    return (char)(found != NULL ? meanings[found - letters] : '\0');
}

/* In place. */
static void strip_markup(char *text)
{
    char *out = text;
    bool is_drawing = false;
    for (const char *in = text_of_event(text); *in != '\0'; in++) {
        const char *tags_end = *in == '{' ? strchr(in, '}') : NULL;
        if (tags_end != NULL) {
            is_drawing = is_drawing_after(in, tags_end, is_drawing);
            in = tags_end;
        } else if (is_drawing) {
            continue;
        } else if (*in == '\\' && unescape(in[1]) != '\0') {
            *out++ = unescape(*++in);
        } else {
            *out++ = (char)(*in == '\t' ? ' ' : *in);
        }
    }
    while (out > text && av_isspace(out[-1])) {
        out--;
    }
    *out = '\0';
}

static void add_event(struct cues *cues, nanos start, nanos end, const char *event)
{
    struct error ignored;
    char *text = text_decode((const uint8_t *)event, strlen(event), NULL, &ignored);
    if (text != NULL) {
        strip_markup(text);
    }
    if (text != NULL && text[0] != '\0') {
        cues_add(cues, start, end, text);
    }
    free(text);
}

void cue_decoder_decode(AVCodecContext *decoder, AVPacket *packet, struct cues *cues)
{
    AVSubtitle subtitle;
    int has_subtitle = 0;
    if (packet->pts == AV_NOPTS_VALUE ||
        avcodec_decode_subtitle2(decoder, &subtitle, &has_subtitle, packet) < 0 || !has_subtitle) {
        return;
    }
    nanos start = ffmpeg_to_nanos(packet->pts, decoder->pkt_timebase);
    nanos duration = ffmpeg_to_nanos(packet->duration, decoder->pkt_timebase);
    nanos end = start + (duration > 0 ? duration : DEFAULT_CUE_TIME);
    for (unsigned i = 0; i < subtitle.num_rects; i++) {
        if (subtitle.rects[i]->ass != NULL) {
            add_event(cues, start, end, subtitle.rects[i]->ass);
        }
    }
    avsubtitle_free(&subtitle);
}
