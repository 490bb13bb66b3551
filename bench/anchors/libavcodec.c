#include "bench/anchors/libavcodec.h"

#include <libswscale/swscale.h>
#include <stdlib.h>
#include <string.h>

#include "media/ffmpeg.h"
#include "media/metrics/metrics.h"

#define CAREFULLY                                                                                  \
    (SWS_BICUBIC | SWS_ACCURATE_RND | SWS_BITEXACT | SWS_FULL_CHR_H_INT | SWS_FULL_CHR_H_INP)
#define X264_OPTIONS "preset=veryslow:tune=psnr,zerolatency"
#define X264_BANNER  "x264 - core"
#define X265_OPTIONS                                                                               \
    "preset=veryslow:tune=psnr:"                                                                   \
    "x265-params='bframes=0:keyint=600:info=0:pools=none:frame-threads=1:log-level=none'"
#define AV1_OPTIONS "cpu-used=3:b=0"
#define AV1_ENCODER "libaom-av1"

/* The slowest encoders have few settings, each for about half the bytes of the one before. */
#define QUANTISERS         1, 2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 25, 31, END
#define CINEPAK_QUANTISERS 1, 3, 8, 20, 50, 120, 300, 1000, END
#define X264_FACTORS       1, 4, 7, 10, 13, 16, 19, 22, 25, 28, 31, 34, 37, 40, 43, 46, 49, 51, END
#define X265_FACTORS       0, 6, 12, 18, 24, 30, 37, 44, 51, END
#define AV1_FACTORS        0, 1, 4, 10, 20, 33, 48, 63, END

enum {
    NOMINAL_FPS = 25, /* the quality is constant, so any rate that MPEG-1 knows will do */
    MAX_GOP = 600,    /* that the MPEG-1 encoder allows */
    END = -1,
};

/* clang-format off */
static const struct recipe {
    const char *encoder;
    const char *options;
    enum AVPixelFormat pixels;
    bool has_rate_factor; /* or else the settings are quantisers */
    int settings[ANCHOR_MAX_SETTINGS + 1];
} recipes[] = {
    [ANCHOR_MJPEG]         = {"mjpeg",      "qmin=1",                         AV_PIX_FMT_YUVJ420P, false, {QUANTISERS}},
    [ANCHOR_CINEPAK]       = {"cinepak",    "",                               AV_PIX_FMT_RGB24,    false, {CINEPAK_QUANTISERS}},
    [ANCHOR_MPEG1]         = {"mpeg1video", "qmin=1:mbd=rd:trellis=1",        AV_PIX_FMT_YUV420P,  false, {QUANTISERS}},
    [ANCHOR_H264_BASELINE] = {"libx264",    X264_OPTIONS ":profile=baseline", AV_PIX_FMT_YUV420P,  true,  {X264_FACTORS}},
    [ANCHOR_H264_444]      = {"libx264",    X264_OPTIONS,                     AV_PIX_FMT_YUV444P,  true,  {X264_FACTORS}},
    [ANCHOR_H265_444]      = {"libx265",    X265_OPTIONS,                     AV_PIX_FMT_YUV444P,  true,  {X265_FACTORS}},
    [ANCHOR_AV1_LOW_DELAY] = {AV1_ENCODER,  AV1_OPTIONS ":lag-in-frames=0",   AV_PIX_FMT_YUV444P,  true,  {AV1_FACTORS}},
    [ANCHOR_AV1]           = {AV1_ENCODER,  AV1_OPTIONS,                      AV_PIX_FMT_YUV444P,  true,  {AV1_FACTORS}},
    [ANCHOR_ZMBV]          = {"zmbv",       "keyint_min=600",                 AV_PIX_FMT_RGB565,   false, {1, END}},
};
/* clang-format on */

struct round_trip {
    const struct anchor_trial *trial;
    struct anchor_score *score;
    AVCodecContext *encoder;
    AVCodecContext *decoder;
    struct SwsContext *to_codec;
    struct SwsContext *from_codec;
    AVFrame *input;
    AVFrame *output;
    AVFrame *rgb; /* swscale needs rows with room to spare */
    AVPacket *packet;
    uint16_t *pixels;
    struct picture shown;
    struct picture best; /* that the panel could show */
    size_t decoded;
};

/* FFmpeg's own AV1 decoder works only with a graphics card, but libaom brings one. */
static const AVCodec *decoder_for(const AVCodec *encoder)
{
    const AVCodec *namesake = avcodec_find_decoder_by_name(encoder->name);
    return namesake != NULL ? namesake : avcodec_find_decoder(encoder->id);
}

const char *anchor_encoder_name(enum anchor_codec codec)
{
    return recipes[codec].encoder;
}

bool anchor_is_available(enum anchor_codec codec)
{
    const AVCodec *encoder = avcodec_find_encoder_by_name(recipes[codec].encoder);
    return encoder != NULL && decoder_for(encoder) != NULL;
}

int anchor_setting_count(enum anchor_codec codec)
{
    int count = 0;
    while (recipes[codec].settings[count] != END) {
        count++;
    }
    return count;
}

static AVCodecContext *make_context(const AVCodec *codec, const struct picture *picture,
                                    enum AVPixelFormat pixels)
{
    AVCodecContext *context = codec != NULL ? avcodec_alloc_context3(codec) : NULL;
    if (context != NULL) {
        context->width = picture->width;
        context->height = picture->height;
        context->pix_fmt = pixels;
        context->time_base = (AVRational){1, NOMINAL_FPS};
        context->thread_count = 1;
    }
    return context;
}

static AVFrame *make_frame(const struct picture *picture, enum AVPixelFormat pixels)
{
    AVFrame *frame = av_frame_alloc();
    if (frame != NULL) {
        frame->width = picture->width;
        frame->height = picture->height;
        frame->format = pixels;
        if (av_frame_get_buffer(frame, 0) < 0) {
            av_frame_free(&frame);
        }
    }
    return frame;
}

static void copy_rows(void *to, size_t to_stride, const void *from, size_t from_stride, int rows)
{
    size_t length = FFMIN(to_stride, from_stride);
    for (size_t y = 0; y < (size_t)rows; y++) {
        memcpy((uint8_t *)to + y * to_stride, (const uint8_t *)from + y * from_stride, length);
    }
}

/* These two are for frames of one plane, and `packed` has `pixel_size` bytes a pixel. */
static void fill_frame(AVFrame *frame, const void *packed, size_t pixel_size)
{
    copy_rows(frame->data[0], (size_t)frame->linesize[0], packed, (size_t)frame->width * pixel_size,
              frame->height);
}

static void read_frame(const AVFrame *frame, void *packed, size_t pixel_size)
{
    copy_rows(packed, (size_t)frame->width * pixel_size, frame->data[0], (size_t)frame->linesize[0],
              frame->height);
}

static int convert(struct SwsContext **converter, const AVFrame *from, AVFrame *to)
{
    *converter =
        sws_getCachedContext(*converter, from->width, from->height, from->format, to->width,
                             to->height, to->format, CAREFULLY, NULL, NULL, NULL);
    if (*converter == NULL) {
        return AVERROR(ENOMEM);
    }
    return sws_scale(*converter, (const uint8_t *const *)from->data, from->linesize, 0,
                     from->height, to->data, to->linesize);
}

static int open_encoder(AVCodecContext *encoder, const struct recipe *recipe, int setting)
{
    AVDictionary *options = NULL;
    int code = av_dict_parse_string(&options, recipe->options, "=", ":", 0);
    encoder->gop_size = MAX_GOP;
    encoder->max_b_frames = 0;
    if (!recipe->has_rate_factor) {
        encoder->flags |= AV_CODEC_FLAG_QSCALE;
        encoder->global_quality = recipe->settings[setting] * FF_QP2LAMBDA;
    } else if (code >= 0) {
        code = av_dict_set_int(&options, "crf", recipe->settings[setting], 0);
    }
    code = code < 0 ? code : avcodec_open2(encoder, NULL, &options);
    av_dict_free(&options);
    return code;
}

static int begin(struct round_trip *trip)
{
    const struct recipe *recipe = &recipes[trip->trial->codec];
    const struct picture *size = &trip->trial->frames[0].picture;
    const AVCodec *codec = avcodec_find_encoder_by_name(recipe->encoder);
    if (codec == NULL) {
        return AVERROR_ENCODER_NOT_FOUND;
    }
    trip->encoder = make_context(codec, size, recipe->pixels);
    trip->decoder = make_context(decoder_for(codec), size, AV_PIX_FMT_NONE);
    trip->input = make_frame(size, recipe->pixels);
    trip->output = av_frame_alloc();
    trip->rgb = make_frame(size, AV_PIX_FMT_RGB24);
    trip->packet = av_packet_alloc();
    trip->pixels = calloc(picture_pixels(size), sizeof *trip->pixels);
    if (trip->encoder == NULL || trip->decoder == NULL || trip->input == NULL ||
        trip->output == NULL || trip->rgb == NULL || trip->packet == NULL || trip->pixels == NULL ||
        !picture_alloc(&trip->shown, size->width, size->height) ||
        !picture_alloc(&trip->best, size->width, size->height)) {
        return AVERROR(ENOMEM);
    }
    int code = open_encoder(trip->encoder, recipe, trip->trial->setting);
    return code < 0 ? code : avcodec_open2(trip->decoder, NULL, NULL);
}

static void end(struct round_trip *trip)
{
    avcodec_free_context(&trip->encoder);
    avcodec_free_context(&trip->decoder);
    sws_freeContext(trip->to_codec);
    sws_freeContext(trip->from_codec);
    av_frame_free(&trip->input);
    av_frame_free(&trip->output);
    av_frame_free(&trip->rgb);
    av_packet_free(&trip->packet);
    free(trip->pixels);
    picture_free(&trip->shown);
    picture_free(&trip->best);
}

static int judge_output(struct round_trip *trip)
{
    const struct anchor_trial *trial = trip->trial;
    if (trip->decoded == trial->count) {
        return AVERROR_INVALIDDATA;
    }
    if (trip->output->format == AV_PIX_FMT_RGB565) {
        read_frame(trip->output, trip->pixels, sizeof *trip->pixels);
    } else {
        int code = convert(&trip->from_codec, trip->output, trip->rgb);
        if (code < 0) {
            return code;
        }
        read_frame(trip->rgb, trip->shown.rgb, CHANNELS);
        dither_rgb565(&trip->shown, trial->dither, trip->pixels);
    }
    widen_rgb565(trip->pixels, &trip->shown);

    const struct picture *source = &trial->frames[trip->decoded++].picture;
    dither_rgb565(source, trial->dither, trip->pixels);
    widen_rgb565(trip->pixels, &trip->best);
    trip->score->frames_exact += picture_equal(&trip->best, &trip->shown);
    trip->score->ssim += compare_ssim(source, &trip->shown) / (double)trial->count;
    trip->score->mse += compare_mse(source, &trip->shown) / (double)trial->count;
    trip->score->panel_mse += compare_mse(source, &trip->best) / (double)trial->count;
    return 0;
}

static int unless_drained(int code)
{
    return code == AVERROR(EAGAIN) || code == AVERROR_EOF ? 0 : code;
}

/* In these two, NULL flushes. */
static int decode(struct round_trip *trip, const AVPacket *packet)
{
    int code = avcodec_send_packet(trip->decoder, packet);
    while (code >= 0 && (code = avcodec_receive_frame(trip->decoder, trip->output)) >= 0) {
        code = judge_output(trip);
    }
    return unless_drained(code);
}

/* x264 lists its options in its first packet, which would cost it a third of a second at 19,200
 * baud. No decoder needs them. */
static int64_t charge_for(const AVPacket *packet)
{
    const char *start = (const char *)packet->data;
    const char *banner = memmem(start, (size_t)packet->size, X264_BANNER, strlen(X264_BANNER));
    size_t length = banner != NULL ? strnlen(banner, (size_t)(start + packet->size - banner)) : 0;
    return packet->size - (int64_t)length;
}

static int encode(struct round_trip *trip, const AVFrame *frame)
{
    int code = avcodec_send_frame(trip->encoder, frame);
    while (code >= 0 && (code = avcodec_receive_packet(trip->encoder, trip->packet)) >= 0) {
        trip->score->bytes += charge_for(trip->packet);
        code = decode(trip, trip->packet);
    }
    return unless_drained(code);
}

static int send_picture(struct round_trip *trip, size_t index)
{
    const struct picture *picture = &trip->trial->frames[index].picture;
    int code = av_frame_make_writable(trip->input);
    if (code < 0) {
        return code;
    }
    if (trip->input->format == AV_PIX_FMT_RGB565) {
        dither_rgb565(picture, trip->trial->dither, trip->pixels);
        fill_frame(trip->input, trip->pixels, sizeof *trip->pixels);
    } else {
        fill_frame(trip->rgb, picture->rgb, CHANNELS);
        code = convert(&trip->to_codec, trip->rgb, trip->input);
    }
    trip->input->pts = (int64_t)index;
    trip->input->quality = trip->encoder->global_quality;
    return code < 0 ? code : encode(trip, trip->input);
}

bool anchor_try(const struct anchor_trial *trial, struct anchor_score *score, struct error *error)
{
    ffmpeg_silence();
    *score = (struct anchor_score){0};
    struct round_trip trip = {.trial = trial, .score = score};
    int code = begin(&trip);
    for (size_t i = 0; code >= 0 && i < trial->count; i++) {
        code = is_cancelled(trial->cancel) ? AVERROR_EXIT : send_picture(&trip, i);
    }
    code = code < 0 ? code : encode(&trip, NULL);
    code = code < 0 ? code : decode(&trip, NULL);
    end(&trip);
    if (code < 0 || trip.decoded != trial->count) {
        return fail(error, "FFmpeg's %s failed: %s; leave it out with --peers",
                    recipes[trial->codec].encoder, code < 0 ? av_err2str(code) : "it lost frames");
    }
    return true;
}

uint8_t *anchor_png(const struct picture *picture, size_t *size)
{
    ffmpeg_silence();
    AVCodecContext *encoder =
        make_context(avcodec_find_encoder(AV_CODEC_ID_PNG), picture, AV_PIX_FMT_RGB24);
    AVFrame *frame = make_frame(picture, AV_PIX_FMT_RGB24);
    AVPacket *packet = av_packet_alloc();
    uint8_t *file = NULL;
    if (encoder != NULL && frame != NULL && packet != NULL) {
        fill_frame(frame, picture->rgb, CHANNELS);
        if (avcodec_open2(encoder, NULL, NULL) >= 0 && avcodec_send_frame(encoder, frame) >= 0 &&
            avcodec_receive_packet(encoder, packet) >= 0) {
            *size = (size_t)packet->size;
            file = malloc(*size);
        }
    }
    if (file != NULL) {
        memcpy(file, packet->data, *size);
    }
    avcodec_free_context(&encoder);
    av_frame_free(&frame);
    av_packet_free(&packet);
    return file;
}
