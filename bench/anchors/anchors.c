#include "bench/anchors/anchors.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/uart.h"
#include "media/metrics/metrics.h"

#if HAS_LZ4
#include <lz4hc.h>
#endif

#define SLOPE_STEP 0.1 /* doublings of the bytes */

enum {
    PERCENT = 100
};

const struct anchor anchors[ANCHOR_COUNT] = {
    {"raw", ROW_ANCHOR, .means = BY_RAW_FRAMES},
    {"mjpeg", ROW_ANCHOR, .codec = ANCHOR_MJPEG},
    {"cinepak", ROW_ANCHOR, .codec = ANCHOR_CINEPAK, .is_slow = true},
    {"mpeg1", ROW_ANCHOR, .codec = ANCHOR_MPEG1},
    {"h264-baseline", ROW_ANCHOR, .codec = ANCHOR_H264_BASELINE, .is_slow = true},
    {"h264-444", ROW_ANCHOR, .codec = ANCHOR_H264_444, .is_slow = true, .is_strong = true},
    {"h265-444", ROW_ANCHOR, .codec = ANCHOR_H265_444, .is_slow = true, .is_strong = true},
    {"av1-low-delay", ROW_ANCHOR, .codec = ANCHOR_AV1_LOW_DELAY, .is_slow = true,
     .is_strong = true},
    {"av1", ROW_ANCHOR, .codec = ANCHOR_AV1, .is_slow = true, .is_strong = true},
    {"xor+lz4", ROW_LOSSLESS, .means = BY_XOR_LZ4},
    {"zmbv", ROW_LOSSLESS, .codec = ANCHOR_ZMBV},
};

/* A codec's scores at its settings, each worked out when it is first needed. */
struct ladder {
    struct anchor_trial trial;
    struct anchor_score scores[ANCHOR_MAX_SETTINGS];
};

const struct anchor *anchor_named(const char *name)
{
    for (size_t i = 0; i < ANCHOR_COUNT; i++) {
        if (strcmp(anchors[i].name, name) == 0) {
            return &anchors[i];
        }
    }
    return NULL;
}

bool anchor_is_here(const struct anchor *anchor, struct error *error)
{
    if (anchor->means == BY_XOR_LZ4 && !HAS_LZ4) {
        return fail(error, "%s needs LZ4; install liblz4-dev, and build oledbench again",
                    anchor->name);
    }
    return anchor->means != BY_FFMPEG || anchor_is_available(anchor->codec) ||
           fail(error,
                "%s needs the encoder %s, which this FFmpeg lacks; install one that has it, such "
                "as Debian's libavcodec-extra",
                anchor->name, anchor_encoder_name(anchor->codec));
}

static size_t raw_bytes(const struct footage *clip)
{
    return picture_pixels(&clip->frames[0].picture) * sizeof(uint16_t);
}

static void note_lossy(struct row *row, double frames, double bytes, double psnr, double ssim)
{
    row->figures[FRAMES_SHOWN] = frames;
    row->figures[FPS] = frames / footage_seconds(row->clip);
    row->figures[BYTES_PER_FRAME] = bytes / frames;
    row->figures[COMPRESSION] = (double)raw_bytes(row->clip) * frames / bytes;
    row->figures[CHARGED] = PERCENT * bytes / row_link_bytes(row);
    row->figures[PSNR] = psnr;
    row->figures[SSIM] = ssim;
}

/* A frame is sent if the line comes free during it. Until the next, the panel keeps it. */
static bool measure_raw(struct row *row, enum dither_mode dither, struct error *error)
{
    const struct footage *clip = row->clip;
    const struct picture *size = &clip->frames[0].picture;
    uint16_t *pixels = malloc(raw_bytes(clip));
    struct picture shown;
    if (pixels == NULL || !picture_alloc(&shown, size->width, size->height)) {
        free(pixels);
        return fail_no_memory(error);
    }
    nanos free_at = 0;
    double sent = 0;
    double mse = 0;
    double ssim = 0;
    for (size_t i = 0; i < clip->count; i++) {
        const struct source_frame *frame = &clip->frames[i];
        if (free_at < frame->time + frame->duration) {
            free_at = max_nanos(free_at, frame->time);
            free_at += uart_time((int64_t)raw_bytes(clip), row->baud);
            dither_rgb565(&frame->picture, dither, pixels);
            widen_rgb565(pixels, &shown);
            sent++;
        }
        mse += compare_mse(&frame->picture, &shown) / (double)clip->count;
        ssim += compare_ssim(&frame->picture, &shown) / (double)clip->count;
    }
    note_lossy(row, sent, sent * (double)raw_bytes(clip), psnr_from_mse(mse), ssim);
    row->figures[FPS] = sent / fmax(footage_seconds(clip), to_seconds(free_at));
    free(pixels);
    picture_free(&shown);
    return true;
}

#if HAS_LZ4
static bool measure_xor_lz4(struct row *row, enum dither_mode dither, struct error *error)
{
    const struct footage *clip = row->clip;
    int size = (int)raw_bytes(clip);
    int room = LZ4_compressBound(size);
    size_t count = picture_pixels(&clip->frames[0].picture);
    uint16_t *before = calloc(1, 2 * (size_t)size + (size_t)room);
    if (before == NULL) {
        return fail_no_memory(error);
    }
    uint16_t *change = before + count;
    double bytes = 0;
    for (size_t frame = 0; frame < clip->count; frame++) {
        dither_rgb565(&clip->frames[frame].picture, dither, change);
        for (size_t i = 0; i < count; i++) {
            change[i] ^= before[i];
            before[i] ^= change[i];
        }
        bytes +=
            LZ4_compress_HC((char *)change, (char *)(change + count), size, room, LZ4HC_CLEVEL_MAX);
    }
    row->figures[EXACT_BYTES] = bytes / (double)clip->count;
    free(before);
    return true;
}
#endif

static const struct anchor_score *score_at(struct ladder *ladder, int setting, struct error *error)
{
    struct anchor_score *score = &ladder->scores[setting];
    ladder->trial.setting = setting;
    return score->bytes > 0 || anchor_try(&ladder->trial, score, error) ? score : NULL;
}

static bool measure_lossless(struct ladder *ladder, struct row *row, struct error *error)
{
    const struct anchor_score *score = score_at(ladder, 0, error);
    if (score == NULL) {
        return false;
    }
    row->figures[EXACT_BYTES] = (double)score->bytes / (double)row->clip->count;
    return score->frames_exact == row->clip->count ||
           fail(error, "%s changed the pictures; leave it out with --peers", row->codec);
}

/* How far `bytes` is from `low` towards `high`, by their logarithms. */
static double part_of_way(const struct anchor_score *low, const struct anchor_score *high,
                          double bytes)
{
    return high == low
               ? 0
               : log(bytes / (double)low->bytes) / log((double)high->bytes / (double)low->bytes);
}

/* The error that a codec adds to the panel's falls nearly as a power of its bytes. A straight line
 * between two PSNRs would pass under the curve, and so flatter us. */
static double psnr_between(const struct anchor_score *low, const struct anchor_score *high,
                           double bytes)
{
    bool both_add_error = fmin(low->mse, high->mse) > low->panel_mse;
    double panel = both_add_error ? low->panel_mse : 0;
    double part = part_of_way(low, high, bytes);
    if (high->mse == 0 || low->mse == 0) {
        return psnr_from_mse(low->mse + fmin(part, 1) * (high->mse - low->mse));
    }
    return psnr_from_mse(panel +
                         (low->mse - panel) * pow((high->mse - panel) / (low->mse - panel), part));
}

/* Between the two settings on either side of the budget. The figures stay unknown if even the
 * coarsest is too big. */
static bool measure_lossy(struct ladder *ladder, struct row *row, struct error *error)
{
    double budget = row_link_bytes(row);
    int count = anchor_setting_count(ladder->trial.codec);
    int too_big = -1;
    int fits = count;
    while (fits - too_big > 1) {
        int middle = (too_big + fits) / 2;
        const struct anchor_score *score = score_at(ladder, middle, error);
        if (score == NULL) {
            return false;
        }
        *((double)score->bytes > budget ? &too_big : &fits) = middle;
    }
    if (fits == count) {
        return true;
    }
    const struct anchor_score *low = &ladder->scores[fits];
    const struct anchor_score *high = too_big >= 0 ? &ladder->scores[too_big] : low;
    double bytes = fmin(budget, (double)high->bytes);
    double psnr = psnr_between(low, high, bytes);
    double ssim = low->ssim + part_of_way(low, high, bytes) * (high->ssim - low->ssim);
    note_lossy(row, (double)row->clip->count, bytes, psnr, ssim);
    row->figures[PSNR_SLOPE] =
        (psnr_between(low, high, bytes * exp2(SLOPE_STEP)) - psnr) / SLOPE_STEP;
    return true;
}

static bool measure_one(const struct anchor *anchor, struct ladder *ladder, struct row *row,
                        struct error *error)
{
    row->figures[FRAMES_IN] = (double)row->clip->count;
    if (anchor->means == BY_RAW_FRAMES) {
        return measure_raw(row, ladder->trial.dither, error);
    }
#if HAS_LZ4
    if (anchor->means == BY_XOR_LZ4) {
        return measure_xor_lz4(row, ladder->trial.dither, error);
    }
#endif
    return anchor->kind == ROW_LOSSLESS ? measure_lossless(ladder, row, error)
                                        : measure_lossy(ladder, row, error);
}

bool anchor_measure(const struct bench_settings *settings, struct row *rows, size_t count,
                    struct error *error)
{
    const struct anchor *anchor = anchor_named(rows->codec);
    if (anchor == NULL) {
        return fail(error, "there is no peer '%s'", rows->codec);
    }
    struct ladder ladder = {.trial = {.codec = anchor->codec,
                                      .frames = rows->clip->frames,
                                      .count = rows->clip->count,
                                      .dither = settings->display.canvas.dither,
                                      .cancel = settings->display.cancel}};
    for (size_t i = 0; i < count; i++) {
        if (!rows[i].is_reused && !measure_one(anchor, &ladder, &rows[i], error)) {
            return false;
        }
    }
    return true;
}
