#include "bench/results/figures.h"

/* clang-format off */
const struct figure_info figure_infos[FIGURE_COUNT] = {
    [FRAMES_IN]       = {"frames_in",             "frames",       0, POOL_SUM,  NOT_COMPARED,   0,     0},
    [FRAMES_SHOWN]    = {"frames_shown",          "shown",        0, POOL_SUM,  MORE_IS_BETTER, 0,     0},
    [FRAMES_EXACT]    = {"frames_exact",          "exact",        0, POOL_SUM,  MORE_IS_BETTER, 1,     0.02},
    [FPS]             = {"fps",                   "fps",          1, POOL_MEAN, MORE_IS_BETTER, 0,     0.02},
    [BYTES_PER_FRAME] = {"bytes_per_frame",       "B/frame",      0, POOL_MEAN, NOT_COMPARED,   0,     0},
    [COMPRESSION]     = {"compression",           "ratio",        1, POOL_RATE, NOT_COMPARED,   0,     0},
    [CHARGED]         = {"charged_percent",       "charged%",     1, POOL_BY_TIME, NOT_COMPARED, 0,    0},
    [PSNR]            = {"psnr",                  "PSNR",         2, POOL_MEAN, MORE_IS_BETTER, 0.05,  0},
    [SSIM]            = {"ssim",                  "SSIM",         3, POOL_MEAN, MORE_IS_BETTER, 0.002, 0},
    [UART_USE]        = {"uart_percent",          "UART%",        0, POOL_MEAN, NOT_COMPARED,   0,     0},
    [SPI_USE]         = {"spi_percent",           "%",            0, POOL_MEAN, NOT_COMPARED,   0,     0},
    [CPU_USE]         = {"board_cpu_percent",     "CPU%",         0, POOL_MEAN, NOT_COMPARED,   0,     0},
    [START_UP]        = {"start_up_ms",           "start",        0, POOL_MAX, NOT_COMPARED,   0,     0},
    [LATE_MEDIAN]     = {"late_median_ms",        "late",         0, POOL_MEAN, NOT_COMPARED,   0,     0},
    [LATE_P99]        = {"late_p99_ms",           "p99",          0, POOL_MAX, NOT_COMPARED,   0,     0},
    [LATE_WORST]      = {"late_worst_ms",         "worst",        0, POOL_MAX, LESS_IS_BETTER, 5,     0.05},
    [ON_BEAT]         = {"on_beat_percent",       "beat%",        1, POOL_MEAN, MORE_IS_BETTER, 2,     0},
    [ON_BEAT_WORST]   = {"on_beat_worst_percent", "worst clip",   1, POOL_MIN,  NOT_COMPARED,   0,     0},
    [ERRORS_REPAIRED] = {"errors_repaired",       "repairs",      0, POOL_SUM,  NOT_COMPARED,   0,     0},
    [RESTARTS]        = {"restarts",              "restarts",     0, POOL_SUM,  LESS_IS_BETTER, 0,     0},

    [EXACT_FPS]       = {"exact_fps",             "exact fps",    1, POOL_RATE, MORE_IS_BETTER, 0,     0.01},
    [EXACT_BYTES]     = {"exact_bytes_per_frame", "B/frame",      0, POOL_MEAN, LESS_IS_BETTER, 1,     0.01},
    [RAW_LIMIT]       = {"raw_limit_fps",         "raw limit",    2, POOL_MEAN, NOT_COMPARED,   0,     0},
    [SPI_LIMIT]       = {"spi_limit_fps",         " limit",       1, POOL_MEAN, NOT_COMPARED,   0,     0},

    [DECODE_MS]       = {"decode_ms",             "decode",       3, POOL_MEAN, NOT_COMPARED,   0,     0},
    [SCALE_MS]        = {"scale_ms",              "scale",        3, POOL_MEAN, NOT_COMPARED,   0,     0},
    [DITHER_MS]       = {"dither_ms",             "dither",       3, POOL_MEAN, NOT_COMPARED,   0,     0},
    [ENCODE_MS]       = {"encode_ms",             "encode",       3, POOL_MEAN, NOT_COMPARED,   0,     0},
    [FRAMING_MS]      = {"framing_ms",            "frame",        3, POOL_MEAN, NOT_COMPARED,   0,     0},

    [PSNR_SLOPE]      = {"psnr_per_doubling",     "dB/doubling",  2, POOL_MEAN, NOT_COMPARED,   0,     0},

    [OWN_CPU]         = {"cpu_seconds",           "CPU s",        3, POOL_MEAN, NOT_COMPARED,   0,     0},
    [FFMPEG_CPU]      = {"ffmpeg_cpu_seconds",    "ffmpeg CPU s", 3, POOL_MEAN, NOT_COMPARED,   0,     0},
    [CPU_RATIO]       = {"cpu_ratio",             "ratio",        2, POOL_MEAN, NOT_COMPARED,   0,     0},
    [OWN_MEMORY]      = {"peak_mb",               "peak MB",      1, POOL_MAX, NOT_COMPARED,   0,     0},
    [FFMPEG_MEMORY]   = {"ffmpeg_peak_mb",        "ffmpeg MB",    1, POOL_MAX, NOT_COMPARED,   0,     0},
};
/* clang-format on */
