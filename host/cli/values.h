/* Parsers for the values of the flags that play. Beside each is the type of its place. */
#ifndef HOST_CLI_VALUES_H
#define HOST_CLI_VALUES_H

#include "host/cli/flags.h"

#define DOUBLING_FLAG_HELP "draw each pixel 2x2: auto (default), on or off"

/* By enum codec_choice and enum dither_mode. Each ends with NULL. */
extern const char *const codec_names[];
extern const char *const dither_names[];

flag_parser parse_baud;           /* uint32_t */
flag_parser parse_line_level;     /* bool, true for low */
flag_parser parse_codec;          /* enum codec_choice */
flag_parser parse_doubling;       /* enum doubling */
flag_parser parse_fit;            /* enum fit_mode */
flag_parser parse_scale;          /* enum scale_mode */
flag_parser parse_filters;        /* const char * */
flag_parser parse_colour;         /* uint8_t[CHANNELS] */
flag_parser parse_dither;         /* enum dither_mode */
flag_parser parse_start;          /* nanos */
flag_parser parse_duration;       /* nanos */
flag_parser parse_audio_delay;    /* nanos */
flag_parser parse_fps;            /* double */
flag_parser parse_gamma;          /* double */
flag_parser parse_rotation;       /* int, in quarter turns */
flag_parser parse_brightness;     /* int */
flag_parser parse_subtitle_track; /* int */
flag_parser parse_subtitle_delay; /* nanos */
flag_parser parse_encoding;       /* const char *, NULL for auto */
flag_parser parse_font_size;      /* int */
flag_parser parse_idle_seconds;   /* uint16_t */
flag_parser parse_wall_order;     /* struct layout_options */
flag_parser parse_knob_range;     /* struct knob_range */

#endif
