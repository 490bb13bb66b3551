/* compare_scalers FILE stretches a file's first frames to 96x64 RGB with our scaler and with
 * FFmpeg's, and prints the CPU time and accuracy of each. It is a measurement, not a test. */
#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
#include <libavutil/imgutils.h>
#include <libavutil/opt.h>
#include <libswscale/swscale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/count.h"
#include "media/decode/reader.h"
#include "media/metrics/metrics.h"
#include "media/scale/scaler.h"
#include "tests/media/reference_scaler.h"

#define TIMING_BUDGET (200 * MILLISECOND) /* of CPU time for each contender */
#define FULL_CHROMA   (SWS_FULL_CHR_H_INT | SWS_FULL_CHR_H_INP)

enum {
    WIDTH = 96,
    HEIGHT = 64,
    MAX_FRAMES = 8,
    MIN_PASSES = 5,
    TEXT_SIZE = 512,
    SWS_UNITY = 1 << 16,
};

struct clip {
    AVFrame *frames[MAX_FRAMES];
    int count;
};

struct contender {
    const char *name;
    void (*scale)(struct contender *contender, AVFrame *frame, struct picture *picture);
    int sws_flags;

    struct scaler scaler;
    struct SwsContext *sws;
    AVFilterGraph *graph;
};

static void require(bool ok, const char *what)
{
    if (!ok) {
        fprintf(stderr, "compare_scalers: cannot %s\n", what);
        exit(EXIT_FAILURE);
    }
}

static void scale_with_ours(struct contender *contender, AVFrame *frame, struct picture *picture)
{
    struct error error;
    contender->scaler.fit = FIT_STRETCH;
    require(scaler_scale(&contender->scaler, frame, picture, &error), "scale a frame");
}

/* Gives libswscale the same kernel (Catmull-Rom), chroma siting and matrix as the reference. */
static struct SwsContext *open_swscale(const AVFrame *frame, int flags)
{
    char text[TEXT_SIZE];
    snprintf(text, sizeof text,
             "srcw=%d:srch=%d:src_format=%d:dstw=%d:dsth=%d:dst_format=%d:sws_flags=%d:"
             "param0=0:param1=0.5:src_h_chr_pos=0",
             frame->width, frame->height, frame->format, WIDTH, HEIGHT, AV_PIX_FMT_RGB24, flags);
    struct SwsContext *sws = sws_alloc_context();
    require(sws != NULL && av_set_options_string(sws, text, "=", ":") >= 0 &&
                sws_init_context(sws, NULL, NULL) >= 0,
            "set up libswscale");
    struct colour_space space = colour_space_of(frame);
    const int *matrix = sws_getCoefficients((int)space.matrix);
    sws_setColorspaceDetails(sws, matrix, space.is_full_range, matrix, 1, 0, SWS_UNITY, SWS_UNITY);
    return sws;
}

static void scale_with_swscale(struct contender *contender, AVFrame *frame, struct picture *picture)
{
    if (contender->sws == NULL) {
        contender->sws = open_swscale(frame, contender->sws_flags);
    }
    uint8_t *const planes[AV_NUM_DATA_POINTERS] = {picture->rgb};
    const int strides[AV_NUM_DATA_POINTERS] = {WIDTH * CHANNELS};
    sws_scale(contender->sws, (const uint8_t *const *)frame->data, frame->linesize, 0,
              frame->height, planes, strides);
}

/* The filters that follow scaling. They work on the small picture, as our tone mapper does, and
 * use the same reference white, knee and display gamma. */
static const char *colour_filters(const AVFrame *frame)
{
    if (frame->color_primaries != AVCOL_PRI_BT2020) {
        return "";
    }
    if (frame->color_trc != AVCOL_TRC_SMPTE2084 && frame->color_trc != AVCOL_TRC_ARIB_STD_B67) {
        return ":tin=bt470m:t=bt470m:p=709";
    }
    return ",format=gbrpf32,zscale=t=linear:npl=203:p=709:agamma=0,"
           "tonemap=mobius:param=0.5:desat=0:peak=4.926,zscale=t=bt470m";
}

static AVFilterGraph *open_zscale(const AVFrame *frame)
{
    enum AVColorSpace matrix = colour_space_of(frame).matrix;
    char text[TEXT_SIZE];
    snprintf(text, sizeof text,
             "buffer@in=video_size=%dx%d:pix_fmt=%d:time_base=1/25,"
             "zscale=w=%d:h=%d:f=bicubic:param_a=0:param_b=0.5:min=%d:r=full%s,"
             "format=gbrp,format=rgb24,buffersink@out",
             frame->width, frame->height, frame->format, WIDTH, HEIGHT, (int)matrix,
             colour_filters(frame));
    AVFilterGraph *graph = avfilter_graph_alloc();
    require(graph != NULL, "allocate a filter graph");
    graph->nb_threads = 1;
    require(avfilter_graph_parse_ptr(graph, text, NULL, NULL, NULL) >= 0 &&
                avfilter_graph_config(graph, NULL) >= 0,
            "set up zscale");
    return graph;
}

static void scale_with_zscale(struct contender *contender, AVFrame *frame, struct picture *picture)
{
    if (contender->graph == NULL) {
        contender->graph = open_zscale(frame);
    }
    AVFilterContext *in = avfilter_graph_get_filter(contender->graph, "buffer@in");
    AVFilterContext *out = avfilter_graph_get_filter(contender->graph, "buffersink@out");
    AVFrame *scaled = av_frame_alloc();
    require(scaled != NULL && av_buffersrc_write_frame(in, frame) >= 0 &&
                av_buffersink_get_frame(out, scaled) >= 0,
            "filter a frame");
    av_image_copy_plane(picture->rgb, WIDTH * CHANNELS, scaled->data[0], scaled->linesize[0],
                        WIDTH * CHANNELS, HEIGHT);
    av_frame_free(&scaled);
}

/* The fastest of several passes is the one that other programs disturbed least. */
static nanos cpu_per_frame(struct contender *contender, const struct clip *clip,
                           struct picture *picture)
{
    nanos fastest = NEVER;
    nanos deadline = clock_thread_cpu() + TIMING_BUDGET;
    for (int pass = 0; pass < MIN_PASSES || clock_thread_cpu() < deadline; pass++) {
        nanos start = clock_thread_cpu();
        for (int i = 0; i < clip->count; i++) {
            contender->scale(contender, clip->frames[i], picture);
        }
        fastest = min_nanos(fastest, (clock_thread_cpu() - start) / clip->count);
    }
    return fastest;
}

struct accuracy {
    double squared_error;
    double max_error;
    int samples;
};

static void add_errors(struct accuracy *accuracy, const AVFrame *frame,
                       const struct picture *picture)
{
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            double expected[CHANNELS];
            bool counts = reference_pixel(frame, WIDTH, HEIGHT, x, y, expected);
            for (int c = 0; counts && c < CHANNELS; c++) {
                double error = fabs(picture_at(picture, x, y)[c] - expected[c]);
                accuracy->squared_error += error * error;
                accuracy->max_error = fmax(accuracy->max_error, error);
                accuracy->samples++;
            }
        }
    }
}

static void measure(struct contender *contender, const struct clip *clip)
{
    static uint8_t rgb[WIDTH * HEIGHT * CHANNELS + AV_INPUT_BUFFER_PADDING_SIZE];
    struct picture picture = {WIDTH, HEIGHT, rgb};
    struct accuracy accuracy = {0};
    for (int i = 0; i < clip->count; i++) {
        contender->scale(contender, clip->frames[i], &picture);
        add_errors(&accuracy, clip->frames[i], &picture);
    }
    printf("  %-22s %7.3f ms %5.1f dB, max error %5.1f in %d samples\n", contender->name,
           (double)cpu_per_frame(contender, clip, &picture) / MILLISECOND,
           psnr_from_mse(accuracy.squared_error / accuracy.samples), accuracy.max_error,
           accuracy.samples);
}

static bool has_whole_chroma(const AVFrame *frame)
{
    const AVPixFmtDescriptor *format = av_pix_fmt_desc_get(frame->format);
    return frame->width % (1 << format->log2_chroma_w) == 0 &&
           frame->height % (1 << format->log2_chroma_h) == 0;
}

static int never_interrupt(void *opaque)
{
    (void)opaque;
    return 0;
}

static struct clip read_clip(const char *path)
{
    struct source_options options = {.path = path};
    struct reader reader = {0};
    struct clip clip = {0};
    struct error error;
    require(reader_open(&reader, &options, (AVIOInterruptCB){never_interrupt, NULL}, &error),
            "open the file");
    while (clip.count < MAX_FRAMES && reader_next(&reader, &error) == SOURCE_READY) {
        clip.frames[clip.count] = av_frame_clone(reader.current.frame);
        require(clip.frames[clip.count++] != NULL, "keep a frame");
    }
    reader_close(&reader);
    require(clip.count > 0, "decode a frame");
    return clip;
}

int main(int argc, char **argv)
{
    static struct contender contenders[] = {
        {.name = "oledstream", .scale = scale_with_ours},
        {.name = "swscale", .scale = scale_with_swscale, .sws_flags = SWS_BICUBIC | FULL_CHROMA},
        {.name = "swscale accurate_rnd",
         .scale = scale_with_swscale,
         .sws_flags = SWS_BICUBIC | FULL_CHROMA | SWS_ACCURATE_RND},
        {.name = "swscale area", .scale = scale_with_swscale, .sws_flags = SWS_AREA | FULL_CHROMA},
        {.name = "zscale", .scale = scale_with_zscale},
    };

    require(argc == 2, "run without a file's name");
    ffmpeg_silence();
    struct clip clip = read_clip(argv[1]);
    for (size_t i = 0; i < COUNT_OF(contenders); i++) {
        if (contenders[i].scale == scale_with_zscale && !has_whole_chroma(clip.frames[0])) {
            printf("  zscale refuses this size\n");
        } else {
            measure(&contenders[i], &clip);
        }
    }
    return EXIT_SUCCESS;
}
