#include "media/decode/reader.h"

#include <stdlib.h>

#define MIN_DURATION    MILLISECOND /* anything less comes from a wrong rate in a header */
#define INITIAL_PREROLL SECOND

enum {
    PREROLL_GROWTH = 4
};

static nanos nominal_duration(const struct reader *reader)
{
    const AVCodecContext *codec = reader->decoder.codec;
    const AVRational rates[] = {reader->input.stream->avg_frame_rate,
                                codec != NULL ? codec->framerate : (AVRational){0, 1},
                                reader->input.stream->r_frame_rate};
    for (size_t i = 0; i < FF_ARRAY_ELEMS(rates); i++) {
        nanos duration = rates[i].num > 0 ? ffmpeg_to_nanos(1, av_inv_q(rates[i])) : 0;
        if (duration > MIN_DURATION) {
            return duration;
        }
    }
    return DEFAULT_FRAME_DURATION;
}

static nanos estimate_duration(const struct reader *reader, const struct timed_frame *timed)
{
    nanos nominal = nominal_duration(reader);
    AVRational time_base = reader->input.stream->time_base;
    nanos stated = ffmpeg_to_nanos(ffmpeg_frame_duration(timed->frame), time_base);
    nanos rounding = min_nanos(ffmpeg_to_nanos(1, time_base), PTS_TOLERANCE);
    if (stated <= MIN_DURATION || llabs(stated - nominal) < rounding) {
        return nominal;
    }
    return stated;
}

/* The first timestamp is kept in the stream's time base, because devices count from 1970, which is
 * beyond the range of ffmpeg_to_nanos(). */
static nanos relative_pts(struct reader *reader, int64_t timestamp, nanos expected)
{
    AVRational time_base = reader->input.stream->time_base;
    if (!reader->has_first_timestamp) {
        reader->first_timestamp =
            av_sat_sub64(timestamp, av_rescale_q(expected, NANOSECONDS, time_base));
        reader->has_first_timestamp = true;
        sound_tap_set_origin(&reader->input.sound,
                             ffmpeg_to_nanos(reader->first_timestamp, time_base));
    }
    return ffmpeg_to_nanos(av_sat_sub64(timestamp, reader->first_timestamp), time_base);
}

static enum source_status decode_unfiltered(struct reader *reader, struct timed_frame *timed,
                                            struct error *error)
{
    enum source_status status = decoder_next(&reader->decoder, timed->frame, error);
    if (status != SOURCE_READY) {
        return status;
    }
    AVFrame *frame = timed->frame;
    if (ffmpeg_has_picture(frame) && !frame_tags_complete(&reader->tags, &reader->input, frame)) {
        fail_no_memory(error);
        return SOURCE_FAILED;
    }
    timed->pts = min_nanos(reader->last_pts + reader->last_duration, NEVER);
    if (frame->best_effort_timestamp != AV_NOPTS_VALUE) {
        timed->pts = relative_pts(reader, frame->best_effort_timestamp, timed->pts);
    }
    timed->duration = estimate_duration(reader, timed);
    reader->last_pts = timed->pts;
    reader->last_duration = timed->duration;
    return SOURCE_READY;
}

/* A skipped frame goes round the filters, which is right only while they keep the timing. */
static enum source_status decode(struct reader *reader, struct timed_frame *timed,
                                 struct error *error)
{
    struct filter_graph *filters = &reader->filters;
    if (reader->song.picture != NULL) {
        return song_next(&reader->song, &reader->input, timed, error);
    }
    if (filters->description == NULL) {
        return decode_unfiltered(reader, timed, error);
    }
    enum source_status status = SOURCE_WAITING;
    while ((status = filter_graph_receive(filters, timed, error)) == SOURCE_WAITING) {
        status = decode_unfiltered(reader, timed, error);
        if (status == SOURCE_FAILED || input_is_interrupted(&reader->input)) {
            return status == SOURCE_FAILED ? status : SOURCE_ENDED;
        }
        if (status == SOURCE_ENDED) {
            nanos still_time = reader->input.options->still_time;
            filter_graph_finish(filters, still_time > 0 ? still_time : DEFAULT_STILL_TIME);
        } else if (!ffmpeg_has_picture(timed->frame)) {
            if (!filters->changes_timing) {
                return SOURCE_READY;
            }
        } else if (!filter_graph_send(filters, timed, error)) {
            return SOURCE_FAILED;
        }
    }
    return status;
}

static enum source_status decode_next(struct reader *reader, struct error *error)
{
    if (reader->has_next) {
        return SOURCE_READY;
    }
    enum source_status status = decode(reader, &reader->next, error);
    reader->has_next = status == SOURCE_READY;
    return status;
}

static enum source_status advance(struct reader *reader, struct error *error)
{
    enum source_status status = decode_next(reader, error);
    if (status == SOURCE_READY) {
        FFSWAP(struct timed_frame, reader->current, reader->next);
        av_frame_unref(reader->next.frame);
        reader->has_next = false;
    }
    return status;
}

static enum source_status decode_from(struct reader *reader, nanos pts, struct error *error)
{
    filter_graph_reset(&reader->filters);
    reader->has_next = false;
    reader->last_pts = pts;
    reader->last_duration = 0;
    return advance(reader, error);
}

/* Reopening the input works for every format, whereas seeking to zero does not. */
static enum source_status rewind_input(struct reader *reader, struct error *error)
{
    av_frame_unref(reader->current.frame);
    decoder_close(&reader->decoder);
    if (!input_rewind(&reader->input, error) ||
        !decoder_open(&reader->decoder, &reader->input, error)) {
        return input_is_interrupted(&reader->input) ? SOURCE_ENDED : SOURCE_FAILED;
    }
    return decode_from(reader, 0, error);
}

static bool read_first_frame(struct reader *reader, struct error *error)
{
    struct input *input = &reader->input;
    enum source_status status = advance(reader, error);
    /* FFmpeg can decode a few pictures that libvips cannot. If not, the first reason stands. */
    if (status == SOURCE_FAILED && input->libvips_has_failed && !input->survey.has_tiled_planes) {
        struct error lesser;
        return rewind_input(reader, &lesser) == SOURCE_READY;
    }
    if (status != SOURCE_ENDED) {
        return status == SOURCE_READY;
    }
    if (input_is_interrupted(input)) {
        return fail(error, "interrupted while opening %s", input->name);
    }
    if (reader->filters.graph != NULL) {
        return fail(error, "the filters '%s' leave no frame of %s; change them",
                    reader->filters.description, input->name);
    }
    return fail(error, "%s has no picture that can be decoded; check the file", input->name);
}

/* Replaces FFmpeg's reason for a failure, if the picture needs libvips. */
static bool blame_libvips(const struct input *input, struct error *error)
{
    if (input->unmet_need != NULL && libvips_load() == NULL && !input_is_interrupted(input)) {
        fail(error, "%s has %s, which needs libvips; install the package " LIBVIPS_PACKAGE,
             input->name, input->unmet_need);
    }
    return false;
}

/* `cover` may be NULL. */
static bool open_song(struct reader *reader, const AVFrame *cover, struct error *error)
{
    reader->is_still = false;
    reader->has_next = false; /* the filters may have made more of the cover */
    reader->current_is_new = true;
    if (!song_open(&reader->song, &reader->input, cover, error)) {
        return false;
    }
    enum source_status status = advance(reader, error);
    if (status == SOURCE_ENDED) {
        fail(error, "%s has no sound that can be played; check the file", reader->input.name);
    }
    return status == SOURCE_READY;
}

bool reader_open(struct reader *reader, const struct source_options *options,
                 AVIOInterruptCB interrupt, struct error *error)
{
    reader->current.frame = av_frame_alloc();
    reader->next.frame = av_frame_alloc();
    if (reader->current.frame == NULL || reader->next.frame == NULL) {
        return fail_no_memory(error);
    }
    struct input *input = &reader->input;
    if (!input_open(input, options, interrupt, error)) {
        return blame_libvips(input, error);
    }
    reader->filters =
        (struct filter_graph){.description = options->shaping.filters, .name = input->name};
    if (!subtitles_open(&input->subtitles, options, input->container, input->name, error)) {
        return false;
    }
    if (input->stream == input->sound.stream) {
        return open_song(reader, NULL, error);
    }
    if (!decoder_open(&reader->decoder, input, error) || !read_first_frame(reader, error)) {
        bool has_decoded = reader->last_duration > 0;
        if (input->is_cover && input->sound.stream != NULL && !has_decoded) {
            return open_song(reader, NULL, error);
        }
        return has_decoded ? false : blame_libvips(input, error);
    }
    /* A device's first frame will be stale by the time that anyone wants it. */
    reader->current_is_new = !input->is_live;
    /* Decoding a second frame shows whether this is a still picture. On a pipe that could block for
     * a long time, so it is done only if the pipe has already ended. */
    if (input->can_rewind || input->file.reached_eof || input->is_one_picture) {
        reader->is_still = decode_next(reader, error) == SOURCE_ENDED;
    }
    bool is_song = (reader->is_still || input->is_cover) && input->sound.stream != NULL;
    return !is_song || open_song(reader, reader->current.frame, error);
}

bool reader_set_panel(struct reader *reader, int width, int height, struct error *error)
{
    struct input *input = &reader->input;
    input->panel_width = width;
    input->panel_height = height;
    if (!input->is_for_libvips || input->survey.format != IMAGE_SVG) {
        return true;
    }
    enum source_status status = rewind_input(reader, error);
    if (status == SOURCE_ENDED) {
        return fail(error, "interrupted while drawing %s", input->name);
    }
    return status == SOURCE_READY;
}

void reader_request_skip(struct reader *reader, struct skip_request request)
{
    if (reader->filters.changes_timing && request.level > SKIP_LOOP_FILTER) {
        request = (struct skip_request){.level = SKIP_LOOP_FILTER};
    }
    reader->decoder.skipper.request = request;
}

enum source_status reader_next(struct reader *reader, struct error *error)
{
    if (reader->current_is_new) {
        reader->current_is_new = false;
        return SOURCE_READY;
    }
    return advance(reader, error);
}

/* In a format without an index, a seek can land between key frames, so that the first decodable
 * frame is past the target. The seek is then repeated from further back. */
static enum source_status seek_before(struct reader *reader, nanos pts, struct error *error)
{
    struct input *input = &reader->input;
    if (input->length_check.length > 0) {
        pts = min_nanos(pts, input->length_check.length);
    }
    /* Broadcast and DVD streams have timestamps on only some frames, so decoding must start earlier
     * to find the times of the others. */
    nanos preroll = input->format->flags & AVFMT_TS_DISCONT ? INITIAL_PREROLL : 0;
    while (reader->has_first_timestamp && preroll < pts && input->stream != NULL &&
           input_seek(input, reader->first_timestamp, pts - preroll)) {
        bool was_damaged = input->is_damaged;
        decoder_flush(&reader->decoder);
        enum source_status status = decode_from(reader, pts - preroll, error);
        input->is_damaged = was_damaged;
        if (status == SOURCE_READY &&
            reader->current.frame->best_effort_timestamp != AV_NOPTS_VALUE &&
            reader->current.pts <= pts + PTS_TOLERANCE) {
            return status;
        }
        preroll =
            max_nanos(min_nanos(preroll, NEVER / PREROLL_GROWTH) * PREROLL_GROWTH, INITIAL_PREROLL);
    }
    return rewind_input(reader, error);
}

enum source_status reader_seek(struct reader *reader, nanos pts, struct error *error)
{
    enum source_status status = SOURCE_READY;
    if (reader->input.can_rewind && reader->song.picture != NULL) {
        status = song_seek(&reader->song, &reader->input, pts, error)
                     ? decode_from(reader, pts, error)
                     : SOURCE_FAILED;
    } else if (reader->input.can_rewind && !reader->is_still) {
        status = seek_before(reader, pts, error);
    }
    reader->current_is_new = status == SOURCE_READY;
    while (status == SOURCE_READY && pts > 0) {
        status = decode_next(reader, error);
        if (status != SOURCE_READY || reader->next.pts > pts + PTS_TOLERANCE) {
            return status == SOURCE_FAILED ? status : SOURCE_READY;
        }
        status = advance(reader, error);
    }
    return status;
}

void reader_close(struct reader *reader)
{
    av_frame_free(&reader->current.frame);
    av_frame_free(&reader->next.frame);
    filter_graph_reset(&reader->filters);
    song_close(&reader->song);
    decoder_close(&reader->decoder);
    input_close(&reader->input);
}
