/* From the planes to dithered RGB565. */
#include "proto/motion/recon.h"
#include "proto/precondition.h"

void dither_lut_fill(struct dither_lut *dither_lut)
{
    for (int is_green = 0; is_green < 2; is_green++) {
        dither_fill_table(dither_lut->fine_levels[is_green], is_green ? RGB565_MAX6 : RGB565_MAX5);
    }
    for (int x = 0; x < RECT_WIDTH; x++) {
        for (int y = 0; y < DITHER_SIDE; y++) {
            dither_lut->thresholds[false][y][x] = DITHER_NEAREST;
            dither_lut->thresholds[true][y][x] = dither_threshold(x, y);
        }
    }
}

static inline uint16_t colour_of(const struct dither_lut *dither_lut, int y, int u, int v,
                                 int threshold)
{
    struct rgb rgb = rgb_of_samples(y, u, v);
    return rgb565_pack(dither_level(dither_lut->fine_levels[0], rgb.red, threshold),
                       dither_level(dither_lut->fine_levels[1], rgb.green, threshold),
                       dither_level(dither_lut->fine_levels[0], rgb.blue, threshold));
}

void render_rect(const struct dither_lut *dither_lut, const struct motion_format *format,
                 const uint8_t *frame, int column, int row, bool dithers, uint16_t *pixels)
{
    PRECONDITION(column >= 0 && column < mb_columns(format));
    PRECONDITION(row >= 0 && row < format->height / RECT_HEIGHT);
    _Static_assert((int)RECT_HEIGHT == DITHER_SIDE, "a rectangle's rows are the pattern's");

    int width = format->width;
    int samples = plane_samples(format);
    const uint8_t *luma = frame + row * RECT_HEIGHT * width + column * RECT_WIDTH;
    for (int y = 0; y < RECT_HEIGHT; y++, luma += width) {
        const uint8_t *thresholds = dither_lut->thresholds[dithers][y];
        const uint8_t *u = luma + PLANE_U * samples;
        const uint8_t *v = luma + PLANE_V * samples;
        for (int x = 0; x < RECT_WIDTH; x++) {
            pixels[x * RECT_HEIGHT + y] =
                colour_of(dither_lut, luma[x], u[x] - MID_SAMPLE, v[x] - MID_SAMPLE, thresholds[x]);
        }
    }
}
