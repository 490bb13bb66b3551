#include "bench/clips/scenes.h"

#include <stdlib.h>
#include <string.h>

#include "base/count.h"
#include "base/random.h"
#include "host/text/font.h"

enum {
    SUBPIXELS = 16, /* places are counted in these, so that motion is smooth */
    LEVELS = 256,
    COARSEST_CELL = 32, /* pixels */
    FINEST_CELL = 2,
    TINT_CELL = 24,
    GRAIN = 3,
    PAN_ACROSS = 11, /* subpixels a frame */
    SHAKE = 20,      /* subpixels */
    ZOOM_FRAMES = 400,
    LINE_HEIGHT = FONT_SIDE + 2,
    SPOKE_WIDTH = 6,
};

/* Goes from 0 up to `height` and back, by one for each step of `at`. */
static int bounce(int at, int height)
{
    return height - abs(at % (2 * height) - height);
}

static int blend(int from, int to, int part, int whole)
{
    return from + (to - from) * part / whole;
}

static int random_level(int x, int y, int seed)
{
    struct random random = {(uint64_t)x << 40 ^ (uint64_t)y << 16 ^ (uint64_t)seed};
    return (int)random_below(&random, LEVELS);
}

/* Random levels `cell` pixels apart, with slopes between them. */
static int cloud(int x, int y, int cell, int seed)
{
    int side = cell * SUBPIXELS;
    int column = x / side;
    int row = y / side;
    int above =
        blend(random_level(column, row, seed), random_level(column + 1, row, seed), x % side, side);
    int below = blend(random_level(column, row + 1, seed), random_level(column + 1, row + 1, seed),
                      x % side, side);
    return blend(above, below, y % side, side);
}

/* As in photographs, finer detail is fainter, there are sharp edges, and colour changes slowly. */
static void paint_terrain(uint8_t *rgb, int x, int y, int seed)
{
    int light = cloud(x, y, FINEST_CELL, seed);
    for (int cell = 2 * FINEST_CELL; cell <= COARSEST_CELL; cell *= 2) {
        light = blend(light, cloud(x, y, cell, seed + cell), 1, 3);
    }
    bool is_shaded = cloud(x, y, TINT_CELL, seed + 1) < LEVELS / 3;
    for (int c = 0; c < CHANNELS; c++) {
        int level = blend(light, cloud(x, y, TINT_CELL, seed + LEVELS * (c + 1)), 1, 3);
        int stretched = (2 * level - LEVELS / 2) / (is_shaded ? 2 : 1);
        rgb[c] = (uint8_t)(stretched < 0                ? 0
                           : stretched < LEVELS - GRAIN ? stretched
                                                        : LEVELS - GRAIN);
    }
}

/* Each ball has its own size and speed. */
static bool is_in_ball(const struct picture *picture, int x, int y, int frame, int ball)
{
    int radius = picture->height / (4 + ball);
    int across = x - bounce((1 + ball) * frame + picture->width / (2 + ball), picture->width);
    int down = y - bounce(frame + (1 + ball) * picture->height / 3, picture->height);
    return across * across + down * down < radius * radius;
}

static void paint_camera(struct picture *picture, int frame)
{
    struct random grain = {(uint64_t)frame};
    int zoom = ZOOM_FRAMES + bounce(frame, ZOOM_FRAMES / 2);
    for (int y = 0; y < picture->height; y++) {
        for (int x = 0; x < picture->width; x++) {
            uint8_t *rgb = picture_at(picture, x, y);
            if (is_in_ball(picture, x, y, frame, 0)) {
                int left = bounce(frame + picture->width / 2, picture->width);
                int top = bounce(frame + picture->height / 3, picture->height);
                paint_terrain(rgb, (picture->width + x - left) * SUBPIXELS,
                              (picture->height + y - top) * SUBPIXELS, 2);
            } else {
                paint_terrain(rgb, x * SUBPIXELS * ZOOM_FRAMES / zoom + PAN_ACROSS * frame,
                              y * SUBPIXELS * ZOOM_FRAMES / zoom + bounce(3 * frame, SHAKE), 0);
            }
            int speck = (int)random_below(&grain, GRAIN);
            for (int c = 0; c < CHANNELS; c++) {
                rgb[c] = (uint8_t)(rgb[c] + speck);
            }
        }
    }
}

static void paint_still(struct picture *picture, int frame)
{
    (void)frame;
    paint_camera(picture, 0);
}

static void paint_text(struct picture *picture, int frame)
{
    static const char words[] = "The 5 boxing wizards jump quickly; pack my box with 60 jugs! ";
    static const uint8_t paper[CHANNELS] = {14, 22, 45};
    static const uint8_t ink[CHANNELS] = {250, 205, 110};

    int columns = picture->width / FONT_SIDE;
    for (int line = frame / LINE_HEIGHT; line * LINE_HEIGHT - frame < picture->height; line++) {
        for (int column = 0; column < columns; column++) {
            char letter = words[(size_t)(line * columns + column) % strlen(words)];
            font_draw(picture, (uint32_t)letter, column * FONT_SIDE, line * LINE_HEIGHT - frame, 1);
        }
    }
    for (size_t i = 0; i < picture_bytes(picture); i++) {
        picture->rgb[i] = (picture->rgb[i] != 0 ? ink : paper)[i % CHANNELS];
    }
}

static void paint_animation(struct picture *picture, int frame)
{
    static const uint8_t sky[CHANNELS] = {110, 185, 235};
    static const uint8_t hill[CHANNELS] = {70, 155, 60};
    static const uint8_t balls[][CHANNELS] = {{235, 70, 50}, {250, 215, 60}, {120, 60, 170}};

    for (int y = 0; y < picture->height; y++) {
        for (int x = 0; x < picture->width; x++) {
            int hill_height = picture->height / 5 + bounce(x + frame, picture->height / 2) / 2;
            const uint8_t *colour = picture->height - y < hill_height ? hill : sky;
            for (int ball = 0; ball < (int)COUNT_OF(balls); ball++) {
                colour = is_in_ball(picture, x, y, frame, ball) ? balls[ball] : colour;
            }
            memcpy(picture_at(picture, x, y), colour, CHANNELS);
        }
    }
}

static void paint_noise(struct picture *picture, int frame)
{
    struct random random = {(uint64_t)frame};
    random_fill(&random, picture->rgb, picture_bytes(picture));
}

static void paint_silhouettes(struct picture *picture, int frame)
{
    int middle = picture->height / 2;
    int lean = bounce(2 * frame, picture->height) - middle;
    for (int y = 0; y < picture->height; y++) {
        int spoke = bounce(frame, picture->width) + lean * (y - middle) / middle;
        for (int x = 0; x < picture->width; x++) {
            int shapes = (abs(x - spoke) < SPOKE_WIDTH / 2) + is_in_ball(picture, x, y, frame, 0) +
                         is_in_ball(picture, x, y, frame, 2);
            memset(picture_at(picture, x, y), shapes % 2 * UINT8_MAX, CHANNELS);
        }
    }
}

const struct scene scenes[SCENE_COUNT] = {
    {SCENE_PREFIX "still", paint_still, false},
    {SCENE_PREFIX "text", paint_text, false},
    {SCENE_PREFIX "animation", paint_animation, false},
    {SCENE_PREFIX "camera", paint_camera, false},
    {SCENE_PREFIX "noise", paint_noise, false},
    {SCENE_PREFIX "silhouettes", paint_silhouettes, true},
};

const struct scene *scene_named(const char *name)
{
    for (size_t i = 0; i < SCENE_COUNT; i++) {
        if (strcmp(name, scenes[i].name) == 0) {
            return &scenes[i];
        }
    }
    return NULL;
}
