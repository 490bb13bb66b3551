/* Every number that a row can hold. Tables, means, the JSON file and --compare all follow this. */
#ifndef BENCH_RESULTS_FIGURES_H
#define BENCH_RESULTS_FIGURES_H

enum figure {
    FRAMES_IN,
    FRAMES_SHOWN,
    FRAMES_EXACT,
    FPS,
    BYTES_PER_FRAME,
    COMPRESSION,
    CHARGED,
    PSNR,
    SSIM,
    UART_USE,
    SPI_USE,
    CPU_USE,
    START_UP,
    LATE_MEDIAN,
    LATE_P99,
    LATE_WORST,
    ON_BEAT,
    ON_BEAT_WORST,
    ERRORS_REPAIRED,
    RESTARTS,

    EXACT_FPS,
    EXACT_BYTES,
    RAW_LIMIT,
    SPI_LIMIT,

    DECODE_MS,
    SCALE_MS,
    DITHER_MS,
    ENCODE_MS,
    FRAMING_MS,

    PSNR_SLOPE, /* of an anchor */

    OWN_CPU,
    FFMPEG_CPU,
    CPU_RATIO,
    OWN_MEMORY,
    FFMPEG_MEMORY,
    FIGURE_COUNT
};

/* How several clips' values become one. */
enum pooling {
    POOL_MEAN,
    POOL_SUM,
    POOL_MAX,
    POOL_MIN,
    POOL_BY_TIME, /* the mean, weighted by the clips' lengths */
    POOL_RATE,    /* the harmonic mean, which one effortless clip cannot swamp */
};

enum preference {
    NOT_COMPARED,
    MORE_IS_BETTER,
    LESS_IS_BETTER,
};

struct figure_info {
    const char *key;     /* in JSON: never change one */
    const char *heading; /* for SPI_USE and SPI_LIMIT, what follows the name of the bus */
    int decimals;
    enum pooling pooling;
    enum preference preference;
    double slack; /* a regression is worse by more than this, plus ... */
    double share; /* ... this share of the old value */
};

extern const struct figure_info figure_infos[FIGURE_COUNT];

#endif
