/* What a display is opened with. */
#ifndef HOST_PLAY_DISPLAY_OPTIONS_H
#define HOST_PLAY_DISPLAY_OPTIONS_H

#include "host/encode/codecs.h"
#include "host/link/link.h"
#include "host/play/canvas.h"

#define DEFAULT_GAMMA 2.2

struct knob_range {
    int32_t min;
    int32_t max;
    uint16_t step;
};

enum doubling {
    DOUBLING_AUTO,
    DOUBLING_ON,
    DOUBLING_OFF,
};

struct display_options {
    uint32_t baud; /* or BAUD_AUTO */
    enum codec_choice codec;
    bool is_lossless;
    struct panel_config panel; /* as in link_options */
    enum doubling doubling;
    bool is_video; /* without it, DOUBLING_AUTO keeps every pixel */
    struct canvas_options canvas;
    int brightness; /* per cent, or BRIGHTNESS_DEFAULT */
    bool is_bgr;
    uint16_t idle_seconds; /* until a board that has lost its host turns the panel off; 0: never */
    struct knob_range knob;
    bool waits_for_ever;
    const cancel_flag *cancel;
};

struct display_options display_default_options(void);

/* Takes the arguments of panel_spec_parse(). With `spec` NULL, the board keeps its panel. */
bool display_choose_panel(struct display_options *options, const char *spec, int wall_columns,
                          int wall_rows, struct error *error);

/* Fills in the SETUP_SIZE bytes that ask a board for them. */
void display_write_setup(const struct display_options *options, uint8_t *setup);

#endif
