/* Quality floors for each codec, on generated clips and the virtual clock. They are tight enough
 * that an encoder which loses any one coding tool falls below at least one. A floor that has become
 * loose fails too: after improving an encoder, raise it to just under the figure that is printed.
 */
#include <stdio.h>

#include "base/count.h"
#include "base/random.h"
#include "bench/clips/scenes.h"
#include "tests/support/trial.h"
#include "tests/support/unit.h"

#define MAX_MARGIN_DB    0.1
#define MAX_MARGIN_BYTES 0.01 /* as a share of the ceiling */

enum {
    FRAMES = 2 * CLIP_FPS,
    SHOT_FRAMES = 20,
    FRAMES_BETWEEN_SHOTS = 170,
    HEAVY_GRAIN = 13,
    LOSSLESS_BAUD = 12000000,
};

enum edit {
    AS_IT_IS,
    WITH_CUTS,
    WITH_GRAIN,
};

enum pacing {
    PIPED, /* as on a board with no clock */
    CLOCKED,
};

struct test_clip {
    const char *scene;
    enum edit edit;
};

static void add_grain(struct picture *picture, size_t frame)
{
    struct random random = {frame};
    for (size_t i = 0; i < picture_bytes(picture); i++) {
        int darker = picture->rgb[i] * (UINT8_MAX - HEAVY_GRAIN) / UINT8_MAX;
        picture->rgb[i] = (uint8_t)(darker + (int)random_below(&random, HEAVY_GRAIN));
    }
}

static struct clip make_clip(struct trial *trial, struct test_clip wanted)
{
    struct clip clip = clip_make(CLIP_STILL, trial->view.width, trial->view.height, FRAMES);
    for (size_t i = 0; i < FRAMES; i++) {
        struct picture *picture = &clip.frames[i].picture;
        size_t shot = wanted.edit == WITH_CUTS ? i / SHOT_FRAMES : 0;
        memset(picture->rgb, 0, picture_bytes(picture));
        scene_named(wanted.scene)->paint(picture, (int)(i + shot * FRAMES_BETWEEN_SHOTS));
        if (wanted.edit == WITH_GRAIN) {
            add_grain(picture, i);
        }
    }
    return clip;
}

static struct play_report play_clip(const char *panel, struct test_clip wanted,
                                    enum codec_choice codec, uint32_t baud, enum pacing pacing)
{
    struct trial *trial = trial_open("sim:nexys4", panel, NULL);
    trial->is_piped = pacing == PIPED;
    trial->options.display.codec = codec;
    trial->options.display.baud = baud;
    trial->options.display.is_lossless = baud == LOSSLESS_BAUD;
    trial->options.display.canvas.dither = panel == NULL ? DITHER_NONE : DITHER_ORDERED;
    struct clip clip = make_clip(trial, wanted);
    trial_play(trial, &clip);
    struct play_report report = trial->report;
    assert_int_equal(report.score.frames_shown, FRAMES);
    clip_free(&clip);
    trial_close(trial);
    return report;
}

struct psnr_floor {
    struct test_clip clip;
    uint32_t baud;
    double min_psnr;
};

static void assert_floors(const char *panel, enum codec_choice codec, enum pacing pacing,
                          const struct psnr_floor *floors, size_t count)
{
    int misses = 0;
    for (const struct psnr_floor *floor = floors; floor != floors + count; floor++) {
        double psnr = play_clip(panel, floor->clip, codec, floor->baud, pacing).score.psnr;
        printf("%s, edit %d, %u baud: %.3f dB against a floor of %.2f\n", floor->clip.scene,
               floor->clip.edit, floor->baud, psnr, floor->min_psnr);
        misses += psnr < floor->min_psnr || psnr > floor->min_psnr + MAX_MARGIN_DB;
    }
    assert_int_equal(misses, 0);
}

struct size_ceiling {
    struct test_clip clip;
    int64_t max_bytes; /* on the wire, for the whole clip without loss */
};

static void assert_ceilings(const char *panel, const struct size_ceiling *ceilings, size_t count)
{
    int misses = 0;
    for (const struct size_ceiling *ceiling = ceilings; ceiling != ceilings + count; ceiling++) {
        struct play_report report =
            play_clip(panel, ceiling->clip, CODEC_TILES, LOSSLESS_BAUD, PIPED);
        int64_t bytes = report.play_bytes - report.display.repaint_bytes;
        printf("%s, edit %d, lossless: %lld bytes against a ceiling of %lld\n", ceiling->clip.scene,
               ceiling->clip.edit, (long long)bytes, (long long)ceiling->max_bytes);
        misses += bytes > ceiling->max_bytes ||
                  (double)bytes < (double)ceiling->max_bytes * (1 - MAX_MARGIN_BYTES);
    }
    assert_int_equal(misses, 0);
}

TEST(motion_keeps_its_picture)
{
    static const struct psnr_floor floors[] = {
        {{"gen:camera", AS_IT_IS}, 115200, 37.44},   {{"gen:camera", WITH_CUTS}, 57600, 32.51},
        {{"gen:camera", WITH_GRAIN}, 115200, 34.12}, {{"gen:animation", WITH_CUTS}, 115200, 38.74},
        {{"gen:text", AS_IT_IS}, 57600, 33.57},
    };
    assert_floors(NULL, CODEC_MOTION, PIPED, floors, COUNT_OF(floors));
}

TEST(motion_keeps_its_picture_with_b_frames)
{
    static const struct psnr_floor floors[] = {
        {{"gen:camera", AS_IT_IS}, 115200, 37.46},   {{"gen:camera", WITH_CUTS}, 57600, 33.30},
        {{"gen:camera", WITH_GRAIN}, 115200, 34.09}, {{"gen:animation", WITH_CUTS}, 115200, 39.00},
        {{"gen:text", AS_IT_IS}, 57600, 30.81},
    };
    assert_floors(NULL, CODEC_MOTION, CLOCKED, floors, COUNT_OF(floors));
}

TEST(tiles_keeps_its_picture)
{
    static const struct psnr_floor floors[] = {
        {{"gen:camera", WITH_CUTS}, 115200, 26.25},    {{"gen:camera", AS_IT_IS}, 460800, 32.75},
        {{"gen:camera", WITH_CUTS}, 921600, 36.81},    {{"gen:still", WITH_GRAIN}, 230400, 34.77},
        {{"gen:animation", WITH_CUTS}, 115200, 29.59},
    };
    assert_floors(NULL, CODEC_TILES, PIPED, floors, COUNT_OF(floors));
    static const struct psnr_floor clocked[] = {
        {{"gen:camera", WITH_CUTS}, 921600, 36.82},
        {{"gen:animation", WITH_CUTS}, 115200, 29.62},
    };
    assert_floors(NULL, CODEC_TILES, CLOCKED, clocked, COUNT_OF(clocked));
}

TEST(tiles_keeps_its_lossless_size)
{
    static const struct size_ceiling ceilings[] = {
        {{"gen:camera", AS_IT_IS}, 434027},
        {{"gen:text", AS_IT_IS}, 97466},
        {{"gen:animation", AS_IT_IS}, 31899},
        {{"gen:noise", AS_IT_IS}, 763363},
    };
    assert_ceilings(NULL, ceilings, COUNT_OF(ceilings));
}

TEST(pages_keeps_its_picture)
{
    static const struct psnr_floor floors[] = {
        {{"gen:silhouettes", AS_IT_IS}, 19200, 16.28},
        {{"gen:silhouettes", WITH_CUTS}, 28800, 26.20},
    };
    assert_floors("ssd1306", CODEC_AUTO, PIPED, floors, COUNT_OF(floors));
}

TEST(pages_keeps_its_lossless_size)
{
    static const struct size_ceiling ceilings[] = {
        {{"gen:silhouettes", WITH_CUTS}, 6091},
        {{"gen:camera", AS_IT_IS}, 22162},
        {{"gen:noise", AS_IT_IS}, 63031},
    };
    assert_ceilings("ssd1306", ceilings, COUNT_OF(ceilings));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(motion_keeps_its_picture),
        cmocka_unit_test(motion_keeps_its_picture_with_b_frames),
        cmocka_unit_test(tiles_keeps_its_picture),
        cmocka_unit_test(tiles_keeps_its_lossless_size),
        cmocka_unit_test(pages_keeps_its_picture),
        cmocka_unit_test(pages_keeps_its_lossless_size),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
