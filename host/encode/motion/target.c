#include "host/encode/motion/target.h"

enum {
    /* Without dither, the board rounds a value down that lies midway between two levels of RGB565.
     * So its choice changes half a unit too high, and a target that is as much higher undoes that.
     */
    TIE_LIFT = 3 * FINE_ONE / 8,
};

void frame_from_picture(const struct picture *picture, uint8_t *frame)
{
    size_t samples = picture_pixels(picture);
    const uint8_t *rgb = picture->rgb;
    for (int y = 0; y < picture->height; y++) {
        for (int x = 0; x < picture->width; x++, frame++, rgb += CHANNELS) {
            /* Halves round up and down by turns, or every colour would lean one way. */
            int turn = (x + y) & 1;
            int u = 2 * MID_SAMPLE + rgb[RED] - rgb[BLUE] + turn;
            int v = 4 * MID_SAMPLE + rgb[RED] - 2 * rgb[GREEN] + rgb[BLUE] + 1 + turn;
            frame[PLANE_Y * samples] = (uint8_t)((rgb[RED] + rgb[GREEN] + rgb[BLUE] + 1) / 3);
            frame[PLANE_U * samples] = clamp_sample(u >> 1);
            frame[PLANE_V * samples] = clamp_sample(v >> 2);
        }
    }
}

void target_from_picture(const struct picture *picture, bool is_dithered, fine_sample *target)
{
    size_t samples = picture_pixels(picture);
    const uint8_t *rgb = picture->rgb;
    for (size_t i = 0; i < samples; i++, rgb += CHANNELS) {
        int sum = rgb[RED] + rgb[GREEN] + rgb[BLUE];
        int lift = is_dithered || sum == 0 ? 0 : TIE_LIFT;
        int luma = clamp_int((FINE_ONE * sum + 1) / 3 + lift, 0, FINE_ONE * UINT8_MAX);
        int u = 2 * MID_SAMPLE + rgb[RED] - rgb[BLUE];
        int v = 4 * MID_SAMPLE + rgb[RED] - 2 * rgb[GREEN] + rgb[BLUE];
        target[PLANE_Y * samples + i] = (fine_sample)luma;
        target[PLANE_U * samples + i] = (fine_sample)(u * (FINE_ONE / 2));
        target[PLANE_V * samples + i] = (fine_sample)(v * (FINE_ONE / 4));
    }
}

void target_b8(const struct motion_format *format, const fine_sample *target, struct block b8,
               struct b8_samples *samples)
{
    const fine_sample *first = target + sample_offset(format, b8);
    for (int i = 0; i < 2 * B8_SIZE; i++) {
        const fine_sample *at = first + i % B8_SIZE * format->width + i / B8_SIZE * B4_SIZE;
        samples->rows[i] = to_floats((ints){at[0], at[1], at[2], at[3]}) * (1.0F / FINE_ONE);
    }
}
