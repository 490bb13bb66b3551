/* The decoding thread. Each frame passes from the reader through the retimer and the frame
 * output into the frame queue. */
#include "media/source.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "media/decode/reader.h"
#include "media/decode/retimer.h"
#include "media/frame_output.h"
#include "media/framedrop.h"
#include "media/image/libvips.h"

#define STILL_REPEAT_TIME SECOND
#define MAX_GAP           (10 * SECOND)
#define MAX_SPLICED_GAP   (2 * SECOND) /* in formats that are often cut and joined */
#define LONG_FRAME        (100 * MILLISECOND)
#define MAX_LOOP_LATENESS (500 * MILLISECOND)

enum warning {
    WARNING_NONE,
    WARNING_CANNOT_LOOP,
    WARNING_NO_SOUND,
    WARNING_DAMAGED,
    WARNING_TRUNCATED,
};

struct source {
    /* These do not change once the source is open. */
    struct source_options options;
    const char *name;
    nanos length;
    bool is_live;
    bool is_still;
    bool can_seek;

    /* These belong to the decoding thread once it runs. */
    struct reader reader;
    struct retimer retimer;
    struct frame_output output;
    struct skip_request skip;
    nanos seek_target; /* the timestamp that the last seek asked for */
    struct error error;

    /* These are shared by both threads. */
    struct frame_queue queue;
    atomic_bool is_closing;
    struct framedrop framedrop;
    atomic_bool is_rewinding_late;
    _Atomic enum warning warning;
    const char *_Atomic unmet_need; /* as in struct input */
    _Atomic nanos decode_cpu;

    /* These belong to the caller's thread. */
    pthread_t thread;
    bool is_running;
    struct error warning_line;
};

static int is_interrupted(void *opaque)
{
    const struct source *source = opaque;
    return source->is_closing || is_cancelled(source->options.cancel);
}

/* A song's cover is a still that has a length of its own. */
static bool is_timeless(const struct source *source)
{
    return source->is_still && source->length == 0;
}

static void update_warning(struct source *source)
{
    const struct input *input = &source->reader.input;
    source->unmet_need = input->unmet_need;
    if (!is_interrupted(source) && (input->is_truncated || input->is_damaged)) {
        source->warning = input->is_truncated ? WARNING_TRUNCATED : WARNING_DAMAGED;
    }
}

static enum source_status seek_to(struct source *source, nanos position)
{
    nanos before = clock_thread_cpu();
    bool is_past_cover = source->is_still && source->length > 0 && position >= source->length;
    source->seek_target = is_past_cover ? source->length - PTS_TOLERANCE : position;
    enum source_status status = reader_seek(&source->reader, position, &source->error);
    source->decode_cpu += clock_thread_cpu() - before;
    return status;
}

/* Rewinding cannot be skipped. If skipping the rest of the clip was not enough to catch up, the
 * clock has to wait for it, or every repetition would be later than the one before. */
static enum source_status rewind_for_loop(struct source *source)
{
    retimer_splice(&source->retimer);
    source->is_rewinding_late = source->skip.lateness > MAX_LOOP_LATENESS;
    enum source_status status = seek_to(source, source->options.start);
    source->is_rewinding_late = false;
    return status;
}

/* Reads the next frame. When looping, it seeks back to `start` at the end of the input. */
static enum source_status read_frame(struct source *source)
{
    struct reader *reader = &source->reader;
    nanos before = clock_thread_cpu();
    enum source_status status = reader_next(reader, &source->error);
    source->decode_cpu += clock_thread_cpu() - before;
    update_warning(source);

    bool can_loop = source->can_seek || source->is_still;
    if (status == SOURCE_ENDED && source->options.loop && can_loop && !is_interrupted(source)) {
        status = rewind_for_loop(source);
        if (status == SOURCE_READY) {
            status = reader_next(reader, &source->error);
        }
    }
    return status;
}

static enum retimer_action retime_frame(struct source *source, struct source_frame *frame)
{
    const struct source_options *options = &source->options;
    frame->position = source->reader.current.pts;
    frame->duration = source->reader.current.duration;

    nanos skipped = source->seek_target - frame->position;
    if (is_timeless(source) && (options->duration > 0 || options->loop)) {
        frame->duration = options->duration > 0 ? options->duration : STILL_REPEAT_TIME;
    } else if (!source->retimer.is_running && skipped > LONG_FRAME && skipped < frame->duration) {
        /* After a seek into the middle of a long frame, only the rest of its duration is left. */
        frame->position += skipped;
        frame->duration -= skipped;
    }
    return retimer_retime(&source->retimer, frame);
}

static enum source_status push_frame(struct source *source)
{
    return frame_output_push(&source->output, &source->error);
}

/* A frame that seemed late may turn out to stay on the screen through a gap in the timestamps. */
static enum source_status output_timing(struct source *source, const struct source_frame *timing)
{
    enum source_status status = SOURCE_READY;
    if (frame_output_has_picture(&source->output) &&
        framedrop_is_far_ahead(&source->framedrop, timing->time)) {
        status = push_frame(source);
    }
    frame_output_set_timing(&source->output, timing);
    return status;
}

static enum source_status output_picture(struct source *source)
{
    struct frame_output *output = &source->output;
    const AVFrame *picture = source->reader.current.frame;
    if (!output->is_owed || !ffmpeg_has_picture(picture)) {
        return SOURCE_READY;
    }
    if (!frame_output_set_picture(output, picture, &source->error)) {
        return SOURCE_FAILED;
    }
    nanos end = output->frame.time + output->frame.duration;
    return framedrop_should_show(&source->framedrop, end) ? push_frame(source) : SOURCE_READY;
}

static enum source_status process_frame(struct source *source)
{
    struct source_frame timing = {0};
    enum retimer_action action = retime_frame(source, &timing);
    if (action == RETIMER_END) {
        return SOURCE_ENDED;
    }
    source->skip = framedrop_update(&source->framedrop, source->retimer.time);
    reader_request_skip(&source->reader, source->skip);
    enum source_status status = SOURCE_READY;
    if (action == RETIMER_SHOW) {
        status = output_timing(source, &timing);
    }
    return status == SOURCE_READY ? output_picture(source) : status;
}

/* Fills the queue until the input ends or fails, or the caller seeks or closes the source. */
static enum source_status produce(struct source *source)
{
    enum source_status status = SOURCE_READY;
    while (status == SOURCE_READY && !is_interrupted(source)) {
        status = read_frame(source);
        if (status == SOURCE_READY) {
            status = process_frame(source);
        }
    }
    /* The last frame is never skipped, because it carries the count and the time of the end. */
    if (status == SOURCE_ENDED && source->output.is_owed && !is_interrupted(source)) {
        status = push_frame(source);
    }
    return status == SOURCE_FAILED ? SOURCE_FAILED : SOURCE_ENDED;
}

static void *run_thread(void *opaque)
{
    struct source *source = opaque;
    struct seek_request request;
    enum source_status status = produce(source);
    while (frame_queue_await_seek(&source->queue, status, &request)) {
        frame_output_flush(&source->output);
        retimer_restart(&source->retimer, request.time);
        status = seek_to(source, request.position);
        if (status == SOURCE_READY) {
            status = produce(source);
        }
    }
    return NULL;
}

static bool seek_to_start(struct source *source, struct error *error)
{
    nanos start = source->options.start;
    if (start <= 0 || is_timeless(source)) {
        return true;
    }
    enum source_status status = seek_to(source, start);
    if (status == SOURCE_FAILED) {
        *error = source->error;
        return false;
    }
    if (is_interrupted(source)) {
        return fail(error, "interrupted while opening %s", source->name);
    }
    const struct reader *reader = &source->reader;
    nanos end = reader->current.pts + reader->current.duration;
    if (status == SOURCE_ENDED || (!reader->has_next && start >= end)) {
        return fail(error, "%s ends at %.2f s, before the start at %.2f s; start earlier",
                    source->name, to_seconds(end), to_seconds(start));
    }
    return true;
}

static nanos max_gap(demuxer *format, nanos length)
{
    if (av_match_name(format->name, "gif,apng,concat,lavfi,image2")) {
        return NEVER; /* a gap in these formats is always intended */
    }
    /* A screen recorder writes no frames while nothing changes. Only damage makes a gap in these
     * longer than the whole file. */
    if (av_match_list(format->name, "mov,matroska,nut,avi,asf", ',')) {
        return length > 0 ? max_nanos(length, MAX_GAP) : NEVER;
    }
    return format->flags & AVFMT_TS_DISCONT ? MAX_SPLICED_GAP : MAX_GAP;
}

/* A picture with subtitles lasts until the last of them, as a cover does until its song ends. */
static void configure_subtitles(struct source *source)
{
    struct reader *reader = &source->reader;
    struct subtitles *subtitles = &reader->input.subtitles;
    subtitles_set_origin(subtitles,
                         ffmpeg_to_nanos(reader->first_timestamp, reader->input.stream->time_base));
    source->output.frame.cues = subtitles->cues;
    if (is_timeless(source) && subtitles->cues != NULL) {
        nanos least = source->options.loop ? 0 : source->options.duration;
        source->length = max_nanos(cues_end(subtitles->cues), least);
        reader->current.duration = max_nanos(reader->current.duration, source->length);
    }
}

static void configure(struct source *source)
{
    const struct source_options *options = &source->options;
    const struct input *input = &source->reader.input;
    source->name = input->name;
    source->is_still = source->reader.is_still;
    source->length = source->is_still && !input->is_cover ? 0 : input->length_check.length;
    source->is_live = input->is_live;
    source->can_seek = input->can_rewind;
    configure_subtitles(source);
    bool knows_end = source->length > 0 && !options->loop;
    source->retimer = (struct retimer){.max_gap = max_gap(input->format, source->length),
                                       .limit = options->duration,
                                       .max_fps = source->is_still ? 0 : options->max_fps,
                                       .end_pts = knows_end ? source->length : NEVER};
    source->output.queue = &source->queue;
    source->output.is_still = source->is_still || input->sound.is_song;
    source->output.scaler.fit = options->fit;
    source->output.scaler.shaping = options->shaping;
    if (input->sound.lacks_decoder) {
        source->warning = WARNING_NO_SOUND;
    }
    if (options->loop && !source->can_seek && !source->is_still && !input->is_live) {
        source->warning = WARNING_CANNOT_LOOP;
    }
}

bool source_check_options(const struct source_options *options, struct error *error)
{
    ffmpeg_silence();
    const char *filters = options->shaping.filters;
    return (filters == NULL || filter_graph_check(filters, error)) &&
           subtitles_check(options, error);
}

struct source *source_open(const struct source_options *options, struct error *error)
{
    ffmpeg_silence();
    struct source *source = calloc(1, sizeof *source);
    if (source == NULL) {
        fail_no_memory(error);
        return NULL;
    }
    source->options = *options;
    nanos before = clock_thread_cpu();
    AVIOInterruptCB interrupt = {is_interrupted, source};
    bool ok = reader_open(&source->reader, &source->options, interrupt, error);
    source->decode_cpu = clock_thread_cpu() - before;
    if (ok) {
        configure(source);
    }
    frame_queue_init(&source->queue, source->is_live);
    framedrop_init(&source->framedrop, options->duration);
    if (!ok || !seek_to_start(source, error)) {
        source_close(source);
        return NULL;
    }
    return source;
}

bool source_start(struct source *source, int width, int height, struct error *error)
{
    assert(!source->is_running);

    nanos duration = source->reader.current.duration;
    if (!reader_set_panel(&source->reader, width, height, error)) {
        return false;
    }
    source->reader.current.duration = duration;
    if (!frame_output_allocate(&source->output, width, height) ||
        !frame_queue_allocate(&source->queue, width, height)) {
        return fail_no_memory(error);
    }
    int code = pthread_create(&source->thread, NULL, run_thread, source);
    if (code != 0) {
        return fail(error, "cannot start a thread: %s; close other programs", strerror(code));
    }
    source->is_running = true;
    return true;
}

enum source_status source_peek(struct source *source, int ahead, nanos timeout,
                               const struct source_frame **frame)
{
    return frame_queue_peek(&source->queue, ahead, timeout, frame);
}

static enum decoder_activity current_activity(struct source *source)
{
    if (source_is_starved(source)) {
        return DECODER_AWAITING_INPUT;
    }
    return frame_queue_is_stocked(&source->queue) ? DECODER_AWAITING_PLAYER : DECODER_WORKING;
}

void source_set_clock(struct source *source, nanos time)
{
    if (!source->is_live && !source->is_still) {
        framedrop_set_clock(&source->framedrop, av_clip64(time, -NEVER, NEVER),
                            current_activity(source));
    }
}

bool source_is_starved(const struct source *source)
{
    return source->reader.input.is_reading || source->is_rewinding_late;
}

void source_pop(struct source *source)
{
    frame_queue_pop(&source->queue);
}

bool source_seek(struct source *source, nanos position)
{
    if (source->can_seek) {
        framedrop_reset(&source->framedrop);
        frame_queue_seek(&source->queue, av_clip64(position, 0, NEVER));
    }
    return source->can_seek;
}

bool source_can_seek(const struct source *source)
{
    return source->can_seek;
}

bool source_is_live(const struct source *source)
{
    return source->is_live;
}

bool source_is_still(const struct source *source)
{
    return source->is_still;
}

nanos source_length(const struct source *source)
{
    return source->length;
}

const struct error *source_error(const struct source *source)
{
    return &source->error;
}

const char *source_warning(struct source *source)
{
    static const char *const texts[] = {
        [WARNING_CANNOT_LOOP] = "cannot be rewound, so it plays once; save it to a file to loop it",
        [WARNING_NO_SOUND] = "has sound that this FFmpeg cannot decode; convert it to hear it",
        [WARNING_DAMAGED] = "is damaged or truncated; played what could be decoded",
        [WARNING_TRUNCATED] = "is truncated; played what is there",
    };

    const char *name = source->name;
    const char *need = source->unmet_need;
    enum warning warning = source->warning;
    struct error *line = &source->warning_line;
    if (need != NULL && libvips_load() == NULL) {
        fail(line, "%s has %s, and may look wrong without libvips; install the package %s", name,
             need, LIBVIPS_PACKAGE);
    } else if (warning != WARNING_NONE) {
        fail(line, "%s %s", name, texts[warning]);
    } else if (need != NULL) {
        fail(line, "%s has %s, and may look wrong, because libvips failed on it", name, need);
    } else if (source->output.is_hidden) {
        fail(line,
             "%s is transparent, and what it draws has the colour of the background; try "
             "--invert, or another --background",
             name);
    } else {
        return NULL;
    }
    return line->text;
}

const struct error *source_subtitle_warning(const struct source *source)
{
    const struct error *warning = &source->reader.input.subtitles.warning;
    return warning->text[0] != '\0' ? warning : NULL;
}

struct source_stats source_stats(struct source *source)
{
    return (struct source_stats){
        .frames = source->output.frames,
        .decode_cpu = source->decode_cpu + source->reader.decoder.worker_cpu,
        .scale_cpu = source->output.scale_cpu,
    };
}

void source_close(struct source *source)
{
    if (source == NULL) {
        return;
    }
    source->is_closing = true;
    frame_queue_close(&source->queue);
    if (source->is_running) {
        pthread_join(source->thread, NULL);
    }
    frame_queue_free(&source->queue);
    framedrop_free(&source->framedrop);
    frame_output_free(&source->output);
    reader_close(&source->reader);
    free(source);
}
