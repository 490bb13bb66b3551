#include "host/play/display_options.h"

#include <math.h>

#include "base/panel_spec.h"
#include "proto/bytes.h"

enum {
    DEFAULT_IDLE_SECONDS = 60
};

struct display_options display_default_options(void)
{
    return (struct display_options){
        .canvas = {.gamma = DEFAULT_GAMMA},
        .brightness = BRIGHTNESS_DEFAULT,
        .idle_seconds = DEFAULT_IDLE_SECONDS,
        .knob = {INT32_MIN, INT32_MAX, 1},
    };
}

bool display_choose_panel(struct display_options *options, const char *spec, int wall_columns,
                          int wall_rows, struct error *error)
{
    return spec == NULL || panel_spec_parse(spec, wall_columns, wall_rows, &options->panel, error);
}

void display_write_setup(const struct display_options *options, uint8_t *setup)
{
    double gamma = options->canvas.gamma;
    setup[SETUP_AT_FLAGS] =
        (uint8_t)((options->canvas.layout.quarter_turns == 2 ? SETUP_TURNED : 0) |
                  (options->is_bgr ? SETUP_BGR : 0) | (gamma != 1 ? SETUP_USE_CURVE : 0));
    setup[SETUP_AT_BRIGHTNESS] = (uint8_t)options->brightness;
    put_u16(setup + SETUP_AT_IDLE_SECONDS, options->idle_seconds);
    for (int point = 0; point < SETUP_CURVE_POINTS; point++) {
        double level = (2.0 * point + 1) / (2 * SETUP_CURVE_POINTS - 1);
        setup[SETUP_AT_CURVE + point] = (uint8_t)lround(UINT8_MAX * pow(level, gamma));
    }
    put_u16(setup + SETUP_AT_KNOB_STEP, options->knob.step);
    put_u32(setup + SETUP_AT_KNOB_MIN, (uint32_t)options->knob.min);
    put_u32(setup + SETUP_AT_KNOB_MAX, (uint32_t)options->knob.max);
}
