#include "tests/media/quarters.h"

const char *const exif_quarters[ORIENTATIONS] = {"RGBW", "GRWB", "WBGR", "BWRG",
                                                 "RBGW", "BRWG", "WGBR", "GWRB"};

void assert_quarters(const struct capture *capture, const char *letters)
{
    static const uint32_t colours[] = {
        ['R'] = 0xFF0000, ['G'] = 0x00FF00, ['B'] = 0x0000FF, ['W'] = WHITE};
    for (int i = 0; i < 4; i++) {
        assert_pixel(capture, capture->count - 1, WIDTH / 2 + (i % 2 ? 8 : -8),
                     HEIGHT / 2 + (i / 2 ? 8 : -8), colours[(int)letters[i]], LOSSY);
    }
}

void assert_covers(const struct capture *capture, int frame, int width, int height)
{
    const struct picture *picture = &capture->frames[frame].picture;
    int left = (picture->width - width) / 2;
    int top = (picture->height - height) / 2;
    for (int y = 0; y < picture->height; y++) {
        for (int x = 0; x < picture->width; x++) {
            const uint8_t *pixel = picture_at(picture, x, y);
            bool is_inside = x >= left && x < left + width && y >= top && y < top + height;
            if (is_inside != (pixel[RED] + pixel[GREEN] + pixel[BLUE] > 0)) {
                fail_msg("%s does not cover %dx%d: see %d,%d", capture->name, width, height, x, y);
            }
        }
    }
}
