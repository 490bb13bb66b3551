#include "media/decode/input.h"

#include <assert.h>
#include <libavutil/opt.h>
#include <string.h>
#include <unistd.h>

#include "media/decode/devices.h"
#include "media/decode/stream_choice.h"
#include "media/file_kind.h"
#include "media/image/libvips.h"

#define DEVICE_POLL_TIME      (2 * MILLISECOND)
#define PIPE_ANALYZE_DURATION (300 * MILLISECOND) /* FFmpeg's 5 s would delay the start */

enum {
    MAX_BAD_READS = 100, /* in a row */
    PROBE_NAME_SIZE = 32,
};

bool input_is_interrupted(const struct input *input)
{
    return input->interrupt.callback(input->interrupt.opaque) != 0;
}

bool input_fail_too_large(const struct input *input, struct error *error)
{
    return fail(error, "%s is too large: the limit is 8K, %d pixels a side; scale it down first",
                input->name, SOURCE_MAX_SIDE);
}

static bool fail_to_open(const struct input *input, int code, struct error *error)
{
    const char *name = input->name;
    if (input_is_interrupted(input)) {
        return fail(error, "interrupted while opening %s", name);
    }
    if (network_has_failed(&input->network, code)) {
        return network_fail(&input->network, code, error);
    }
    if (ffmpeg_take_hint(HINT_TOO_LARGE)) {
        return input_fail_too_large(input, error);
    }
    if (input->file.reached_eof && !input->file.has_read_bytes) {
        return fail(error, "%s is empty; give a video or picture", name);
    }
    if (input->options->format != NULL) {
        return fail(error, "cannot open %s as %s: %s; check the name and the format's options",
                    name, input->options->format, av_err2str(code));
    }
    if (ffmpeg_take_hint(HINT_CUT_SHORT)) {
        return fail(error, "%s is truncated or no video: its index is missing; get a whole copy",
                    name);
    }
    if (code == AVERROR_INVALIDDATA || code == AVERROR_EOF || code == AVERROR(EINVAL)) {
        return fail(error, "%s is not a video or picture that FFmpeg can read; check the file",
                    name);
    }
    return fail(error, "cannot read %s: %s; check the file", name, av_err2str(code));
}

/* FFmpeg is given only the file's extension, because it would take a name like "a%d.png" for an
 * image sequence. */
static int probe_format(struct input *input)
{
    size_t length;
    const char *extension = extension_of(input->options->path, &length);
    char name[PROBE_NAME_SIZE] = "input.m3u8";
    if (!network_is_hls(&input->network)) {
        bool is_plain = memchr(extension, '%', length) == NULL;
        snprintf(name, sizeof name, "input.%.*s", is_plain ? (int)length : 0, extension);
    }

    int code = av_probe_input_buffer2(input->file.io, &input->format, name, NULL, 0, 0);
    /* These demuxers would play any text file as a video of a scrolling terminal. */
    bool is_text = code >= 0 && av_match_name(input->format->name, "tty,bin,adf,idf");
    if (is_text || (code >= 0 && !input->file.has_read_bytes)) {
        return AVERROR_INVALIDDATA;
    }
    return code;
}

static bool is_mp4_index_last(AVIOContext *io)
{
    static const char data_box[] = "mdat";
    static const char index_box[] = "moov";

    /* With -f, no probe has filled the buffer. */
    avio_r8(io);
    avio_seek(io, 0, SEEK_SET);
    const uint8_t *head = io->buf_ptr;
    const uint8_t *data = memmem(head, (size_t)(io->buf_end - head), data_box, strlen(data_box));
    return data != NULL &&
           memmem(head, (size_t)(data - head), index_box, strlen(index_box)) == NULL;
}

/* Returns whether the input is a pipe whose format cannot be played as it arrives. */
static bool needs_spooling(const struct input *input)
{
    /* FFmpeg seeks in these, or needs the file's size to find a picture's end. */
    static const char read_whole[] =
        "gif,image2,ico,tiff_pipe,exr_pipe,psd_pipe,sgi_pipe,pcx_pipe,dds_pipe,sunrast_pipe";

    if (input->is_for_libvips) {
        return !input->file.can_seek || input->file.network != NULL; /* it reads a descriptor */
    }
    if (input->file.can_seek) {
        return false;
    }
    return av_match_name(input->format->name, read_whole) ||
           (av_match_list(input->format->name, "mp4", ',') && is_mp4_index_last(input->file.io));
}

/* A file of JPEG or PNG pictures may be a stream of many, so FFmpeg cuts it into packets, unless it
 * is too large for that. */
static void survey_input(struct input *input)
{
    const char *path = input->options->path;
    const struct survey *survey = &input->survey;
    input->survey = survey_file(input->file.io, path);
    bool is_jpeg = survey->format == IMAGE_JPEG;
    bool is_png = survey->format == IMAGE_PNG;
    input->is_one_picture =
        is_jpeg && input->file.can_seek && av_match_ext(path, "jpg,jpeg,jpe,jfif,jif,mpo");

    bool is_huge = input->file.can_seek && survey_is_large(survey);
    bool is_whole = is_jpeg || is_png ? is_huge && (is_png || input->is_one_picture)
                                      : survey_wants_libvips(survey);
    input->is_for_libvips = is_whole && !input->libvips_has_failed && libvips_load() != NULL;
    if (is_whole && !input->is_for_libvips) {
        input->unmet_need = survey->need;
    }
}

static bool identify_file(struct input *input, struct error *error)
{
    if (!file_io_restart(&input->file, error)) {
        return false;
    }
    int code = input->format == NULL ? probe_format(input) : 0;
    if (input->options->format == NULL) {
        survey_input(input);
    }
    if (code < 0 && !input->is_for_libvips) {
        return fail_to_open(input, code, error);
    }
    if (!needs_spooling(input)) {
        return true;
    }
    code = file_io_spool(&input->file);
    if (code < 0 && network_has_failed(&input->network, code)) {
        return network_fail(&input->network, code, error);
    }
    if (code < 0) {
        return fail(error, "cannot keep a copy of %s, as its format needs: %s; play it from a file",
                    input->name, av_err2str(code));
    }
    input->can_rewind = true;
    return file_io_restart(&input->file, error);
}

static int open_container(struct input *input, AVDictionary **settings)
{
    const struct source_options *options = input->options;

    /* A playlist resolves the names of its segments relative to this URL. */
    bool is_remote = input->network.url != NULL;
    char *url = is_remote ? av_strdup(input->network.url)
                          : av_asprintf("%s%s", input->file.is_open ? "file:" : "", options->path);
    input->container = url != NULL ? avformat_alloc_context() : NULL;
    if (input->container == NULL) {
        av_free(url);
        return AVERROR(ENOMEM);
    }
    input->container->pb = input->file.io;
    input->container->interrupt_callback = input->interrupt;
    if (input->is_live) {
        input->container->flags |= AVFMT_FLAG_NONBLOCK;
    }
    if (!input->can_rewind) {
        input->container->max_analyze_duration = PIPE_ANALYZE_DURATION / MICROSECOND;
    }
    if (is_remote) {
        network_guard(&input->network, input->container, settings);
    } else if (options->format == NULL) {
        /* A list that poses as a video must not show the user's other files. */
        bool may_be_list = !is_media_kind(file_kind_of(options->path));
        av_dict_set(settings, "protocol_whitelist", may_be_list ? "file" : "none", 0);
    }
    int code = avformat_open_input(&input->container, url, input->format, settings);
    av_free(url);
    return code;
}

static bool open_with_options(struct input *input, struct error *error)
{
    const char *text = input->options->format_options;
    AVDictionary *settings = NULL;
    bool ok = true;

    if (av_dict_parse_string(&settings, text, "=", ",", 0) < 0) {
        ok = fail(error, "cannot read the format options '%s'; write key=value,key=value", text);
    } else {
        int code = open_container(input, &settings);
        const AVDictionaryEntry *unused = av_dict_get(settings, "", NULL, AV_DICT_IGNORE_SUFFIX);
        if (code < 0) {
            ok = fail_to_open(input, code, error);
        } else if (unused != NULL) {
            int length = (int)strcspn(input->format->name, ",");
            ok = fail(error, "unknown format option '%s'; `ffmpeg -h demuxer=%.*s` lists them",
                      unused->key, length, input->format->name);
        }
    }
    av_dict_free(&settings);
    return ok;
}

/* Finds the streams and their frame rates and lengths. Video decoders are disabled for this step,
 * because they would decode the first picture twice, and allocate it before its size has been
 * checked. */
static void find_stream_info(struct input *input)
{
    if (!input->is_live) {
        char *decoders = input->options->sound.is_wanted ? sound_tap_decoders() : NULL;
        av_opt_set(input->container, "codec_whitelist", decoders != NULL ? decoders : "none", 0);
        av_free(decoders);
        avformat_find_stream_info(input->container, NULL);
    }
}

static bool choose_stream(struct input *input, struct error *error)
{
    bool is_icon = av_match_name(input->format->name, "ico");
    input->stream = stream_choose(input->container, is_icon ? input->survey.largest_icon : 0);
    sound_tap_open(&input->sound, &input->options->sound, input->container, input->stream);
    if (input->stream == NULL) {
        input->stream = input->sound.stream;
    }
    if (input->stream != NULL) {
        return true;
    }
    if (stream_has_audio(input->container) && !input->options->sound.is_wanted) {
        return fail(error, "%s has only audio, no video; add --audio to hear it", input->name);
    }
    return fail_to_open(input, AVERROR_INVALIDDATA, error);
}

static void describe_stream(struct input *input)
{
    const char *format = input->format->name;
    input->is_cover = input->stream->attached_pic.size > 0;
    input->is_one_picture |= input->is_cover;
    input->holds_images = input->is_one_picture || strstr(format, "_pipe") != NULL ||
                          av_match_name(format, "image2,image2pipe,mjpeg");
    input->crop = crop_of_stream(input->container, input->stream);
    input->gif = (struct gif){0};
    length_check_init(&input->length_check, input->container, input->stream);
    if (input->is_cover) {
        input->length_check.length =
            ffmpeg_to_nanos(FFMAX(input->container->duration, 0), AV_TIME_BASE_Q);
    }
}

/* The stages that follow want a stream, even one with no packets. */
static bool open_for_libvips(struct input *input, struct error *error)
{
    input->format = av_find_input_format("image2pipe");
    input->holds_images = true;
    input->container = avformat_alloc_context();
    input->stream = input->container != NULL ? avformat_new_stream(input->container, NULL) : NULL;
    if (input->format == NULL || input->stream == NULL) {
        return fail_no_memory(error);
    }
    input->stream->time_base = (AVRational){1, (int)(SECOND / MILLISECOND)};
    return true;
}

bool input_rewind(struct input *input, struct error *error)
{
    avformat_close_input(&input->container);
    input->stream = NULL;
    input->sound.stream = NULL;
    network_renew(&input->network);
    ffmpeg_take_hint(HINT_TOO_LARGE);
    ffmpeg_take_hint(HINT_CUT_SHORT);
    if (input->is_for_libvips) {
        input->format = NULL;
    }
    if (input->file.is_open && !identify_file(input, error)) {
        return false;
    }
    if (input->is_for_libvips) {
        return open_for_libvips(input, error);
    }
    if (!open_with_options(input, error) || input->container == NULL) {
        return false;
    }
    if (input->network.url != NULL && av_match_name(input->format->name, "hls,dash")) {
        /* It is the segments that seek, and only a stream that has ended has a length. */
        input->can_rewind &= input->container->duration > 0;
    }
    find_stream_info(input);
    input->is_truncated |= ffmpeg_take_hint(HINT_CUT_SHORT);
    if (!choose_stream(input, error)) {
        return false;
    }
    describe_stream(input);
    const AVCodecParameters *video = input->stream->codecpar;
    bool is_too_large = video->width > SOURCE_MAX_SIDE || video->height > SOURCE_MAX_SIDE;
    return !is_too_large || input->holds_images || input_fail_too_large(input, error);
}

/* When a format is given, a name that is not an existing file may be a URL, which FFmpeg opens
 * itself. */
static bool is_file_or_pipe(const struct input *input)
{
    const char *path = input->options->path;
    if (input->format == NULL) {
        return true;
    }
    bool is_url = strchr(path, ':') != NULL && access(path, F_OK) != 0;
    return !(input->format->flags & AVFMT_NOFILE) && !is_url;
}

static bool open_address(struct input *input, struct error *error)
{
    if (!network_open(&input->network, input->options, input->interrupt, error)) {
        return false;
    }
    input->name = input->network.name;
    if (input->network.io == NULL) {
        input->format = devices_find_format("rtsp", error);
        return input->format != NULL && input_rewind(input, error);
    }
    file_io_attach(&input->file, &input->network);
    input->can_rewind = input->file.can_seek;
    return input_rewind(input, error);
}

bool input_open(struct input *input, const struct source_options *options,
                AVIOInterruptCB interrupt, struct error *error)
{
    input->options = options;
    input->name = strcmp(options->path, "-") == 0 ? "standard input" : options->path;
    input->interrupt = interrupt;
    if (options->format == NULL && is_address(options->path)) {
        return open_address(input, error);
    }
    if (options->format != NULL) {
        input->format = devices_find_format(options->format, error);
        if (input->format == NULL) {
            return false;
        }
        input->is_live = devices_is_live(input->format);
        input->can_rewind = av_match_name(input->format->name, "lavfi,image2");
    }
    if (is_file_or_pipe(input)) {
        if (!file_io_open(&input->file, options->path, input->name, interrupt, error)) {
            return false;
        }
        input->can_rewind = input->file.can_seek;
    }
    return input_rewind(input, error);
}

static const AVStream *leading_stream(const struct input *input)
{
    return input->sound.is_song && input->sound.stream != NULL ? input->sound.stream
                                                               : input->stream;
}

bool input_seek(struct input *input, int64_t first_timestamp, nanos pts)
{
    assert(input->stream != NULL);

    /* Each frame of an animation depends on all earlier ones, and elementary streams have no
     * timestamps to seek by. */
    if (!input->can_rewind || input->is_for_libvips ||
        (input->format->flags & AVFMT_NOTIMESTAMPS) ||
        av_match_name(input->format->name, "gif,apng")) {
        return false;
    }
    network_renew(&input->network);
    sound_tap_flush(&input->sound);
    const AVStream *stream = leading_stream(input);
    int64_t timestamp =
        av_sat_add64(first_timestamp, av_rescale_q(pts, NANOSECONDS, stream->time_base));
    subtitles_preroll(&input->subtitles, input->container, stream, timestamp);
    return av_seek_frame(input->container, stream->index, timestamp, AVSEEK_FLAG_BACKWARD) >= 0;
}

static int finish_reading(struct input *input, int code)
{
    const AVIOContext *io = input->container->pb;
    if (input_is_interrupted(input)) {
        return AVERROR_EXIT;
    }
    if (input->network.is_overdue) {
        return AVERROR(ETIMEDOUT);
    }
    if (input->network.segment_code < 0) {
        return input->network.segment_code;
    }
    input->is_damaged |= input->network.has_lost_segments;
    if (io != NULL && io->error < 0 && io->error != AVERROR_EOF) {
        return io->error;
    }
    if (io == NULL && code != AVERROR_EOF) {
        return code;
    }
    bool ended_early = length_check_is_truncated(&input->length_check, input->container);
    input->is_truncated |= ffmpeg_take_hint(HINT_CUT_SHORT) || ended_early;
    return AVERROR_EOF;
}

static int read_video_packet(struct input *input, AVPacket *packet)
{
    int bad_reads = 0;
    while (!input_is_interrupted(input)) {
        int code = av_read_frame(input->container, packet);
        if (code == AVERROR(EAGAIN)) {
            clock_sleep_until(clock_now() + DEVICE_POLL_TIME);
        } else if (code == AVERROR_INVALIDDATA && ++bad_reads < MAX_BAD_READS) {
            input->is_damaged = true;
        } else if (code < 0) {
            return finish_reading(input, code);
        } else {
            length_check_add_packet(&input->length_check, input->container, packet);
            sound_tap_offer(&input->sound, packet);
            subtitles_offer(&input->subtitles, packet);
            if (packet->stream_index == leading_stream(input)->index) {
                input->is_damaged |= (packet->flags & AV_PKT_FLAG_CORRUPT) != 0;
                bool is_gif = av_match_name(input->format->name, "gif");
                return is_gif ? gif_correct_packet(&input->gif, input->container, packet) : 0;
            }
            av_packet_unref(packet);
        }
    }
    return AVERROR_EXIT;
}

int input_read(struct input *input, AVPacket *packet)
{
    assert(input->container != NULL && input->stream != NULL);

    network_renew(&input->network);
    input->is_reading = true;
    int code = read_video_packet(input, packet);
    input->is_reading = false;
    return code;
}

enum source_status input_end_status(const struct input *input, int code, struct error *error)
{
    if (code == AVERROR_EOF || input_is_interrupted(input)) {
        return SOURCE_ENDED;
    }
    if (input->network.url != NULL) {
        network_fail(&input->network, code, error);
        return SOURCE_FAILED;
    }
    fail(error, "cannot read %s any further: %s; check that it is still there", input->name,
         av_err2str(code));
    return SOURCE_FAILED;
}

void input_close(struct input *input)
{
    avformat_close_input(&input->container);
    subtitles_close(&input->subtitles);
    file_io_close(&input->file);
    network_close(&input->network);
}
