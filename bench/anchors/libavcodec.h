/* Other people's codecs, through libavcodec, for oledbench to measure ours against. */
#ifndef BENCH_ANCHORS_LIBAVCODEC_H
#define BENCH_ANCHORS_LIBAVCODEC_H

#include "media/dither/dither.h"
#include "media/source.h"

enum anchor_codec {
    ANCHOR_MJPEG,
    ANCHOR_CINEPAK,
    ANCHOR_MPEG1,
    ANCHOR_H264_BASELINE,
    ANCHOR_H264_444,
    ANCHOR_H265_444,
    ANCHOR_AV1_LOW_DELAY,
    ANCHOR_AV1,
    ANCHOR_ZMBV, /* lossless: it is given the panel's colours */
};

enum {
    ANCHOR_MAX_SETTINGS = 18
};

struct anchor_trial {
    enum anchor_codec codec;
    int setting; /* 0 is the finest */
    const struct source_frame *frames;
    size_t count;
    enum dither_mode dither;
    const cancel_flag *cancel;
};

/* Of the decoded pictures on an RGB565 panel, against the source. */
struct anchor_score {
    int64_t bytes;
    size_t frames_exact;
    double mse;
    double panel_mse; /* what RGB565 alone does to the source */
    double ssim;
};

/* FFmpeg's name for the encoder, and whether this FFmpeg was built with it. */
const char *anchor_encoder_name(enum anchor_codec codec);
bool anchor_is_available(enum anchor_codec codec);

int anchor_setting_count(enum anchor_codec codec);

/* Encodes and decodes all the frames, on the calling thread. */
bool anchor_try(const struct anchor_trial *trial, struct anchor_score *score, struct error *error);

/* The picture as a PNG file, to free(). NULL on failure. */
uint8_t *anchor_png(const struct picture *picture, size_t *size);

#endif
