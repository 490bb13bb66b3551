#include "media/decode/filter_graph.h"

#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
#include <libavfilter/version.h>
#include <pthread.h>
#include <string.h>

#include "base/count.h"
#include "base/shared_library.h"
#include "media/scale/colour.h"
#include "media/scale/orientation.h"

#define MAJOR_VERSION AV_STRINGIFY(LIBAVFILTER_VERSION_MAJOR)

enum {
    ARGUMENTS_SIZE = 256,
    MAX_RATE_TERM = 100000, /* enough for 30000/1001 */
};

static struct {
    FUNCTION_POINTER(avfilter_get_by_name);
    FUNCTION_POINTER(avfilter_graph_alloc);
    FUNCTION_POINTER(avfilter_graph_config);
    FUNCTION_POINTER(avfilter_graph_create_filter);
    FUNCTION_POINTER(avfilter_graph_free);
    FUNCTION_POINTER(avfilter_graph_parse_ptr);
    FUNCTION_POINTER(avfilter_inout_alloc);
    FUNCTION_POINTER(avfilter_inout_free);
    FUNCTION_POINTER(avfilter_link);
    FUNCTION_POINTER(av_buffersink_get_frame);
    FUNCTION_POINTER(av_buffersink_get_frame_rate);
    FUNCTION_POINTER(av_buffersink_get_time_base);
    FUNCTION_POINTER(av_buffersrc_add_frame);
    FUNCTION_POINTER(av_buffersrc_close);
} library;

static bool is_loaded;

static void load(void)
{
    const struct symbol symbols[] = {
        SYMBOL_OF(library, avfilter_get_by_name),
        SYMBOL_OF(library, avfilter_graph_alloc),
        SYMBOL_OF(library, avfilter_graph_config),
        SYMBOL_OF(library, avfilter_graph_create_filter),
        SYMBOL_OF(library, avfilter_graph_free),
        SYMBOL_OF(library, avfilter_graph_parse_ptr),
        SYMBOL_OF(library, avfilter_inout_alloc),
        SYMBOL_OF(library, avfilter_inout_free),
        SYMBOL_OF(library, avfilter_link),
        SYMBOL_OF(library, av_buffersink_get_frame),
        SYMBOL_OF(library, av_buffersink_get_frame_rate),
        SYMBOL_OF(library, av_buffersink_get_time_base),
        SYMBOL_OF(library, av_buffersrc_add_frame),
        SYMBOL_OF(library, av_buffersrc_close),
    };
    is_loaded = shared_library_load("libavfilter.so." MAJOR_VERSION, symbols, COUNT_OF(symbols));
}

static bool get_ready(struct error *error)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    ffmpeg_forget_error();
    return is_loaded || fail(error, "filters need libavfilter; install the package libavfilter%s",
                             MAJOR_VERSION);
}

static bool fail_to_filter(const struct filter_graph *filters, int code, struct error *error)
{
    const char *logged = ffmpeg_first_error();
    return fail(error,
                "cannot apply the filters '%s' to %s: %s; `ffmpeg -h filter=NAME` describes each",
                filters->description, filters->name, logged[0] != '\0' ? logged : av_err2str(code));
}

/* Appends a filter to the chain that ends at `*last`, which is NULL if the chain is empty. */
static int append(struct filter_graph *filters, AVFilterContext **last, const char *name,
                  const char *arguments)
{
    AVFilterContext *filter = NULL;
    int code = library.avfilter_graph_create_filter(&filter, library.avfilter_get_by_name(name),
                                                    name, arguments, NULL, filters->graph);
    if (code >= 0 && *last != NULL) {
        code = library.avfilter_link(*last, 0, filter, 0);
    }
    *last = filter;
    return code;
}

static int add_source(struct filter_graph *filters, const struct timed_frame *timed)
{
    const struct graph_params *params = &filters->params;
    AVRational aspect = timed->frame->sample_aspect_ratio;
    AVRational rate = av_d2q(1 / to_seconds(timed->duration), MAX_RATE_TERM);
    filters->input_rate = rate;
    char arguments[ARGUMENTS_SIZE];
    snprintf(arguments, sizeof arguments,
             "video_size=%dx%d:pix_fmt=%d:time_base=1/%d:pixel_aspect=%d/%d:frame_rate=%d/%d",
             params->width, params->height, params->format, AV_TIME_BASE, aspect.num,
             FFMAX(aspect.den, 1), rate.num, rate.den);
#if LIBAVFILTER_VERSION_MAJOR >= 10
    av_strlcatf(arguments, sizeof arguments, ":colorspace=%d:range=%d", params->matrix,
                params->range);
#endif
    return append(filters, &filters->source, "buffer", arguments);
}

static int add_turns(struct filter_graph *filters, AVFilterContext **last)
{
    int code = filters->params.transpose ? append(filters, last, "transpose", "cclock_flip") : 0;
    if (code >= 0 && filters->params.flip_x) {
        code = append(filters, last, "hflip", NULL);
    }
    if (code >= 0 && filters->params.flip_y) {
        code = append(filters, last, "vflip", NULL);
    }
    return code;
}

static AVFilterInOut *open_end(const char *label, AVFilterContext *filter)
{
    AVFilterInOut *end = library.avfilter_inout_alloc();
    if (end != NULL) {
        *end = (AVFilterInOut){.name = av_strdup(label), .filter_ctx = filter};
    }
    return end;
}

static int add_description(struct filter_graph *filters, AVFilterContext *last)
{
    AVFilterInOut *outputs = open_end("in", last);
    AVFilterInOut *inputs = open_end("out", filters->sink);
    int code = AVERROR(ENOMEM);
    if (outputs != NULL && inputs != NULL) {
        code = library.avfilter_graph_parse_ptr(filters->graph, filters->description, &inputs,
                                                &outputs, NULL);
    }
    library.avfilter_inout_free(&inputs);
    library.avfilter_inout_free(&outputs);
    return code;
}

static int build(struct filter_graph *filters, const struct timed_frame *timed)
{
    filters->graph = library.avfilter_graph_alloc();
    int code = filters->graph != NULL ? add_source(filters, timed) : AVERROR(ENOMEM);
    AVFilterContext *last = filters->source;
    code = code < 0 ? code : add_turns(filters, &last);
    code = code < 0 ? code : append(filters, &filters->sink, "buffersink", NULL);
    code = code < 0 ? code : add_description(filters, last);
    return code < 0 ? code : library.avfilter_graph_config(filters->graph, NULL);
}

/* The matrix of an untagged frame is guessed from its size, which the filters may change. */
static struct graph_params prepare(AVFrame *frame)
{
    struct colour_space space = colour_space_of(frame);
    frame->colorspace = space.matrix;
    frame->color_range = space.is_full_range ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
    if (av_pix_fmt_desc_get(frame->format)->nb_components < CHANNELS &&
        frame->format != AV_PIX_FMT_PAL8) {
        frame->colorspace = AVCOL_SPC_UNSPECIFIED;
    }
    struct orientation turn = orientation_of(frame);
    orientation_store((struct orientation){0}, frame);
    return (struct graph_params){frame->width,
                                 frame->height,
                                 frame->format,
                                 (int)frame->colorspace,
                                 (int)frame->color_range,
                                 turn.transpose,
                                 turn.flip_x,
                                 turn.flip_y};
}

bool filter_graph_check(const char *description, struct error *error)
{
    if (!get_ready(error)) {
        return false;
    }
    struct filter_graph filters = {
        .description = description, .name = "any input", .graph = library.avfilter_graph_alloc()};
    if (filters.graph == NULL) {
        return fail_no_memory(error);
    }
    int code = library.avfilter_graph_parse_ptr(filters.graph, description, NULL, NULL, NULL);
    filter_graph_reset(&filters);
    return code >= 0 || fail_to_filter(&filters, code, error);
}

bool filter_graph_send(struct filter_graph *filters, struct timed_frame *timed, struct error *error)
{
    if (!get_ready(error)) {
        return false;
    }
    struct graph_params params = prepare(timed->frame);
    if (filters->graph == NULL || memcmp(&params, &filters->params, sizeof params) != 0) {
        filter_graph_reset(filters);
        filters->params = params;
        int code = build(filters, timed);
        if (code < 0) {
            filter_graph_reset(filters);
            return fail_to_filter(filters, code, error);
        }
    }
    filters->changes_timing |= filters->owes_frame;
    filters->owes_frame = true;
    filters->last_pts = timed->pts;
    filters->last_duration = timed->duration;
    timed->frame->pts = timed->pts / MICROSECOND;
    ffmpeg_set_frame_duration(timed->frame, timed->duration / MICROSECOND);
    int code = library.av_buffersrc_add_frame(filters->source, timed->frame);
    return code >= 0 || code == AVERROR_EOF || fail_to_filter(filters, code, error);
}

void filter_graph_finish(struct filter_graph *filters, nanos still_time)
{
    if (filters->graph != NULL && !filters->has_ended) {
        nanos end = filters->last_pts + filters->last_duration;
        end = filters->last_pts == 0 ? max_nanos(end, still_time) : end;
        library.av_buffersrc_close(filters->source, end / MICROSECOND, 0);
    }
    filters->has_ended = true;
}

static void time_frame(struct filter_graph *filters, struct timed_frame *timed)
{
    int64_t timestamp = timed->frame->pts;
    AVRational time_base = library.av_buffersink_get_time_base(filters->sink);
    nanos pts =
        timestamp == AV_NOPTS_VALUE ? filters->last_pts : ffmpeg_to_nanos(timestamp, time_base);
    filters->changes_timing |=
        !filters->owes_frame || llabs(pts - filters->last_pts) >= MICROSECOND;
    filters->owes_frame = false;
    timed->pts = filters->changes_timing ? pts : filters->last_pts;

    AVRational rate = library.av_buffersink_get_frame_rate(filters->sink);
    bool has_own_rate = rate.num > 0 && rate.den > 0 && av_cmp_q(rate, filters->input_rate) != 0;
    timed->duration = has_own_rate ? max_nanos(ffmpeg_to_nanos(1, av_inv_q(rate)), MICROSECOND)
                                   : filters->last_duration;
}

enum source_status filter_graph_receive(struct filter_graph *filters, struct timed_frame *timed,
                                        struct error *error)
{
    AVFrame *frame = timed->frame;
    av_frame_unref(frame);
    int code = filters->graph != NULL ? library.av_buffersink_get_frame(filters->sink, frame)
                                      : AVERROR(EAGAIN);
    if (code == AVERROR_EOF || code == AVERROR(EAGAIN)) {
        return code == AVERROR_EOF || filters->has_ended ? SOURCE_ENDED : SOURCE_WAITING;
    }
    if (code < 0) {
        fail_to_filter(filters, code, error);
        return SOURCE_FAILED;
    }
    if (frame->width > SOURCE_MAX_SIDE || frame->height > SOURCE_MAX_SIDE) {
        fail(error, "the filters make a picture of %dx%d, and the limit is %d a side; make it less",
             frame->width, frame->height, SOURCE_MAX_SIDE);
        return SOURCE_FAILED;
    }
    /* FFmpeg turns RGB into YUV by BT.601 at every size, and before version 7 does not say so. */
    if (frame->colorspace == AVCOL_SPC_UNSPECIFIED || frame->colorspace == AVCOL_SPC_RGB) {
        frame->colorspace = AVCOL_SPC_BT470BG;
    }
    time_frame(filters, timed);
    return SOURCE_READY;
}

void filter_graph_reset(struct filter_graph *filters)
{
    if (filters->graph != NULL) {
        library.avfilter_graph_free(&filters->graph);
    }
    *filters = (struct filter_graph){.description = filters->description, .name = filters->name};
}
