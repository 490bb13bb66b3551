#include "media/decode/image_decoder.h"

#include <string.h>

#include "base/count.h"
#include "media/scale/orientation.h"

enum {
    PROBE_SIZE = 2048,
    CODEC_NAME_SIZE = 32,
};

enum outcome {
    DECODED,
    PASSED_OVER,
    TOO_LARGE, /* the error is set */
};

bool image_decoder_open(struct image_decoder *decoder, struct input *input, struct error *error)
{
    decoder->input = input;
    decoder->packet = av_packet_alloc();
    return decoder->packet != NULL || fail_no_memory(error);
}

static struct image_request request_for(const struct input *input, struct survey survey,
                                        const AVPacket *packet)
{
    return (struct image_request){.name = input->name,
                                  .survey = survey,
                                  .packet = packet,
                                  .descriptor = input->file.descriptor,
                                  .interrupt = input->interrupt,
                                  .keeps_size = input->options->shaping.filters != NULL,
                                  .width = input->panel_width,
                                  .height = input->panel_height,
                                  .fit = input->options->fit};
}

/* libvips reads the file itself, so that a huge one is never in memory. */
static enum source_status next_of_file(struct image_decoder *decoder, AVFrame *frame,
                                       struct error *error)
{
    struct input *input = decoder->input;
    struct image_request request = request_for(input, input->survey, NULL);
    bool is_first = !decoder->has_read;
    decoder->has_read = true;
    bool ok = is_first ? image_loader_open(&decoder->loader, &request, frame, error)
                       : image_loader_next(&decoder->loader, frame);
    if (input_is_interrupted(input)) {
        return SOURCE_ENDED;
    }
    input->is_damaged |= decoder->loader.is_damaged;
    if (!ok && is_first) {
        input->libvips_has_failed = !decoder->loader.is_too_large;
        return SOURCE_FAILED;
    }
    if (decoder->loader.next_frame == decoder->loader.frames) {
        image_loader_close(&decoder->loader); /* which may hold the picture at its full size */
    }
    return ok ? SOURCE_READY : SOURCE_ENDED;
}

/* A series takes its codec from the first file's name, which says nothing about the others, and a
 * cover's stated type is often wrong. FFmpeg's demuxer for a picture is named CODEC_pipe. */
static enum AVCodecID codec_of(const struct image_decoder *decoder, const struct survey *survey)
{
    static const enum AVCodecID surveyed[] = {[IMAGE_JPEG] = AV_CODEC_ID_MJPEG,
                                              [IMAGE_PNG] = AV_CODEC_ID_PNG,
                                              [IMAGE_WEBP] = AV_CODEC_ID_WEBP,
                                              [IMAGE_TIFF] = AV_CODEC_ID_TIFF};

    if (survey->format < COUNT_OF(surveyed) && surveyed[survey->format] != AV_CODEC_ID_NONE) {
        return surveyed[survey->format];
    }
    enum AVCodecID stated = decoder->input->stream->codecpar->codec_id;
    uint8_t head[PROBE_SIZE + AVPROBE_PADDING_SIZE] = {0};
    AVProbeData probe = {"", head, FFMIN(decoder->packet->size, PROBE_SIZE), NULL};
    memcpy(head, decoder->packet->data, (size_t)probe.buf_size);
    int score = AVPROBE_SCORE_RETRY;
    demuxer *format = av_probe_input_format2(&probe, 1, &score);
    if (format == NULL || stated == AV_CODEC_ID_RAWVIDEO || stated == AV_CODEC_ID_TARGA) {
        return stated; /* the last two have no signature, so they can resemble anything */
    }
    char name[CODEC_NAME_SIZE];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(format->name, "_"), format->name);
    const AVCodecDescriptor *codec = avcodec_descriptor_get_by_name(name);
    return codec != NULL && codec->type == AVMEDIA_TYPE_VIDEO ? codec->id : stated;
}

/* A codec remembers tags from one picture to the next, so only a stream keeps its codec. */
static bool open_codec(struct image_decoder *decoder, enum AVCodecID id)
{
    const struct input *input = decoder->input;
    if (decoder->codec != NULL && decoder->codec->codec_id == id && input->file.is_open) {
        return true;
    }
    avcodec_free_context(&decoder->codec);
    const AVCodec *implementation = avcodec_find_decoder(id);
    AVCodecContext *codec = implementation ? avcodec_alloc_context3(implementation) : NULL;
    if (codec == NULL) {
        return false;
    }
    const AVCodecParameters *stated = input->stream->codecpar;
    codec->max_pixels = MAX_DECODED_PIXELS;
    if ((stated->codec_id == id && avcodec_parameters_to_context(codec, stated) < 0) ||
        avcodec_open2(codec, implementation, NULL) < 0) {
        avcodec_free_context(&codec);
    }
    decoder->codec = codec;
    return codec != NULL;
}

static enum outcome decode_with_ffmpeg(struct image_decoder *decoder, const struct survey *survey,
                                       AVFrame *frame, struct error *error)
{
    struct input *input = decoder->input;
    if (survey->need != NULL) {
        input->unmet_need = survey->need;
    }
    int code = AVERROR_INVALIDDATA;
    bool is_too_large = survey->width > SOURCE_MAX_SIDE || survey->height > SOURCE_MAX_SIDE;
    if (!is_too_large && open_codec(decoder, codec_of(decoder, survey))) {
        code = avcodec_send_packet(decoder->codec, decoder->packet);
        code = code < 0 ? code : avcodec_receive_frame(decoder->codec, frame);
    }
    if (is_too_large || ffmpeg_take_hint(HINT_TOO_LARGE) || frame->width > SOURCE_MAX_SIDE ||
        frame->height > SOURCE_MAX_SIDE) {
        input_fail_too_large(input, error);
        return TOO_LARGE;
    }
    input->is_truncated |= ffmpeg_take_hint(HINT_CUT_SHORT);
    input->is_damaged |= (code < 0 && code != AVERROR(EAGAIN)) || frame->decode_error_flags != 0;
    if (code == 0) {
        ffmpeg_correct_frame(frame, decoder->codec->codec_id);
    }
    return code == 0 ? DECODED : PASSED_OVER;
}

static enum outcome decode_packet(struct image_decoder *decoder, const struct survey *survey,
                                  AVFrame *frame, struct error *error)
{
    struct input *input = decoder->input;
    if (survey_wants_libvips(survey) && !input->libvips_has_failed && libvips_load() != NULL) {
        struct image_request request = request_for(input, *survey, decoder->packet);
        bool ok = image_loader_open(&decoder->loader, &request, frame, error);
        bool is_too_large = decoder->loader.is_too_large;
        input->is_damaged |= decoder->loader.is_damaged;
        image_loader_close(&decoder->loader);
        if (ok || is_too_large) {
            return ok ? DECODED : TOO_LARGE;
        }
    }
    return decode_with_ffmpeg(decoder, survey, frame, error);
}

/* Phones append a gain map, a depth map or a short video to a photo. Where no name says that the
 * input is one photo, these must be told from the next frame of a Motion JPEG stream. */
static bool is_attachment(const struct image_decoder *decoder, const struct survey *next)
{
    const struct survey *photo = &decoder->last_shown;
    if (decoder->input->options->format != NULL || !(photo->has_exif || photo->has_attachments)) {
        return false;
    }
    bool is_lesser = next->width * next->height < photo->width * photo->height ||
                     (next->is_grey && !photo->is_grey);
    return is_lesser && !next->has_exif;
}

static int read_packet(struct image_decoder *decoder)
{
    struct input *input = decoder->input;
    av_packet_unref(decoder->packet);
    if (input->is_one_picture && decoder->has_read) {
        return AVERROR_EOF;
    }
    decoder->has_read = true;
    if (input->is_cover) {
        int code = av_packet_ref(decoder->packet, &input->stream->attached_pic);
        decoder->packet->duration =
            av_rescale_q(input->length_check.length, NANOSECONDS, input->stream->time_base);
        return code;
    }
    return input_read(input, decoder->packet);
}

/* No picture depends on another, so any can be left out once the next one is due. */
static bool is_overtaken(const struct image_decoder *decoder, struct skip_request request)
{
    nanos duration = ffmpeg_to_nanos(decoder->packet->duration, decoder->input->stream->time_base);
    return request.level == SKIP_TO_KEY_FRAME && duration > 0 && request.lateness > 2 * duration;
}

static enum source_status next_of_packets(struct image_decoder *decoder,
                                          struct skip_request request, AVFrame *frame,
                                          struct error *error)
{
    const AVPacket *packet = decoder->packet;
    int code = 0;
    while ((code = read_packet(decoder)) == 0) {
        struct survey survey = survey_packet(packet);
        if (packet->size == 0 || is_attachment(decoder, &survey)) {
            continue;
        }
        enum outcome outcome = is_overtaken(decoder, request)
                                   ? DECODED
                                   : decode_packet(decoder, &survey, frame, error);
        if (outcome == DECODED) {
            frame->best_effort_timestamp = packet->pts;
            ffmpeg_set_frame_duration(frame, packet->duration);
            orientation_tag(frame, survey.orientation);
            decoder->last_shown = survey;
            decoder->has_decoded = true;
            return SOURCE_READY;
        }
        av_frame_unref(frame);
        if (outcome == TOO_LARGE && !decoder->has_decoded) {
            return SOURCE_FAILED;
        }
        decoder->input->is_damaged |= outcome == TOO_LARGE;
    }
    return input_end_status(decoder->input, code, error);
}

enum source_status image_decoder_next(struct image_decoder *decoder, struct skip_request request,
                                      AVFrame *frame, struct error *error)
{
    av_frame_unref(frame);
    if (decoder->input->is_for_libvips) {
        return next_of_file(decoder, frame, error);
    }
    return next_of_packets(decoder, request, frame, error);
}

void image_decoder_close(struct image_decoder *decoder)
{
    image_loader_close(&decoder->loader);
    avcodec_free_context(&decoder->codec);
    av_packet_free(&decoder->packet);
    *decoder = (struct image_decoder){0};
}
