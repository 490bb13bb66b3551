#include "media/decode/decoder.h"

#include <assert.h>
#include <libavutil/cpu.h>

enum {
    MAX_THREADS = 8,
    PIXELS_PER_THREAD = 512 * 1024,
    SINGLE_THREAD_PIXELS = 1280 * 800, /* up to this size, threads only cost CPU time and memory */
};

static _Thread_local bool is_own_thread;

/* FFmpeg's worker threads offer no other hook, so each adds its CPU time whenever it allocates a
 * frame. */
static void count_worker_cpu(struct decoder *decoder)
{
    static _Thread_local nanos counted;
    if (!is_own_thread) {
        nanos used = clock_thread_cpu();
        decoder->worker_cpu += used - counted;
        counted = used;
    }
}

static bool is_too_large(int width, int height)
{
    return width > SOURCE_MAX_SIDE || height > SOURCE_MAX_SIDE;
}

static int allocate_frame(AVCodecContext *codec, AVFrame *frame, int flags)
{
    struct decoder *decoder = codec->opaque;
    count_worker_cpu(decoder);
    if (is_too_large(codec->width, codec->height)) {
        decoder->saw_too_large = true;
        return AVERROR(ERANGE);
    }
    return avcodec_default_get_buffer2(codec, frame, flags);
}

static void choose_threads(AVCodecContext *codec, const struct input *input)
{
    int pixels = codec->width * codec->height;
    codec->thread_count = 1;
    if (pixels > SINGLE_THREAD_PIXELS) {
        codec->thread_count = FFMIN3(pixels / PIXELS_PER_THREAD + 1, av_cpu_count(), MAX_THREADS);
    }
    if (input->is_live) {
        codec->thread_type = FF_THREAD_SLICE; /* frame threading would add latency */
    }
}

/* FFmpeg's own VP8 and VP9 decoders ignore WebM's transparency. */
static const AVCodec *find_codec(const AVStream *stream)
{
    enum AVCodecID id = stream->codecpar->codec_id;
    const AVCodec *codec = NULL;
    if (av_dict_get(stream->metadata, "alpha_mode", NULL, 0) != NULL &&
        (id == AV_CODEC_ID_VP8 || id == AV_CODEC_ID_VP9)) {
        codec = avcodec_find_decoder_by_name(id == AV_CODEC_ID_VP8 ? "libvpx" : "libvpx-vp9");
    }
    return codec != NULL ? codec : avcodec_find_decoder(id);
}

bool decoder_open(struct decoder *decoder, struct input *input, struct error *error)
{
    assert(decoder->codec == NULL && input->stream != NULL);

    decoder->input = input;
    if (input->holds_images) {
        return image_decoder_open(&decoder->images, input, error);
    }
    const AVCodecParameters *video = input->stream->codecpar;
    const AVCodec *implementation = find_codec(input->stream);
    if (implementation == NULL) {
        return fail(error, "%s needs a decoder for '%s', which this FFmpeg lacks; convert it first",
                    input->name, avcodec_get_name(video->codec_id));
    }
    decoder->skipper.packets.input = input;
    decoder->decoded = av_frame_alloc();
    AVCodecContext *codec = decoder->codec = avcodec_alloc_context3(implementation);
    if (decoder->decoded == NULL || codec == NULL ||
        avcodec_parameters_to_context(codec, video) < 0) {
        return fail_no_memory(error);
    }
    codec->opaque = decoder;
    codec->get_buffer2 = allocate_frame;
    codec->max_pixels = MAX_DECODED_PIXELS;
    codec->pkt_timebase = input->stream->time_base;
    choose_threads(codec, input);
    int code = avcodec_open2(codec, implementation, NULL);
    if (code < 0) {
        return fail(error, "cannot decode %s: %s; check the file", input->name, av_err2str(code));
    }
    return true;
}

/* After the first frame, a huge size is more likely to be damage, so that frame is skipped
 * instead. */
static bool starts_too_large(const struct decoder *decoder)
{
    const AVFrame *frame = decoder->decoded;
    return !decoder->has_decoded && (decoder->saw_too_large || ffmpeg_take_hint(HINT_TOO_LARGE) ||
                                     is_too_large(frame->width, frame->height));
}

/* Acts on a result of avcodec_receive_frame(). */
static void handle_result(struct decoder *decoder, int code, int *errors_in_drain)
{
    struct skipper *skipper = &decoder->skipper;
    if (code == 0) {
        decoder->has_decoded = true;
        decoder->input->is_damaged |= decoder->decoded->decode_error_flags != 0;
        ffmpeg_correct_frame(decoder->decoded, decoder->codec->codec_id);
        skipper_note_frame(skipper, decoder->decoded);
        return;
    }
    decoder->input->is_damaged |= code != AVERROR(EAGAIN) && code != AVERROR_EOF;
    bool is_draining = skipper->state == SKIPPER_DRAINING || skipper->state == SKIPPER_ENDING;
    if (!is_draining && code != AVERROR_EOF) {
        skipper_feed(skipper, decoder->codec);
    } else if (code == AVERROR_EOF || ++*errors_in_drain > MAX_THREADS) {
        skipper_note_drained(skipper, decoder->codec);
    }
}

enum source_status decoder_next(struct decoder *decoder, AVFrame *frame, struct error *error)
{
    if (decoder->input->holds_images) {
        return image_decoder_next(&decoder->images, decoder->skipper.request, frame, error);
    }
    assert(decoder->codec != NULL);

    int errors_in_drain = 0;
    is_own_thread = true;
    av_frame_unref(frame);
    while (!skipper_take_skipped(&decoder->skipper, frame)) {
        if (ffmpeg_has_picture(decoder->decoded)) {
            av_frame_move_ref(frame, decoder->decoded);
            break;
        }
        if (decoder->skipper.state == SKIPPER_ENDED) {
            return input_end_status(decoder->input, decoder->skipper.packets.end_code, error);
        }
        int code = avcodec_receive_frame(decoder->codec, decoder->decoded);
        if (starts_too_large(decoder)) {
            input_fail_too_large(decoder->input, error);
            return SOURCE_FAILED;
        }
        handle_result(decoder, code, &errors_in_drain);
    }
    return SOURCE_READY;
}

void decoder_flush(struct decoder *decoder)
{
    if (decoder->codec != NULL) {
        avcodec_flush_buffers(decoder->codec);
        av_frame_unref(decoder->decoded);
    }
    skipper_flush(&decoder->skipper);
}

void decoder_close(struct decoder *decoder)
{
    image_decoder_close(&decoder->images);
    avcodec_free_context(&decoder->codec);
    av_frame_free(&decoder->decoded);
    skipper_flush(&decoder->skipper);
}
