/* How the host paces a board that has no clock, and what `tiles` makes of the frames ahead. */
#include "tests/support/trial.h"
#include "tests/support/unit.h"

#define PROMISED_LATENESS (100 * MILLISECOND)

enum {
    FRAMES_PER_SWELL = 10,
    CUT_AT = CLIP_FPS,
    FLICKER = 12,
};

static struct trial *open_uno(const char *panel, uint32_t baud)
{
    struct trial *trial = trial_open("sim:uno", panel, NULL);
    trial->options.display.baud = baud;
    trial->options.display.canvas.dither = DITHER_NONE;
    return trial;
}

static void finish(struct trial *trial, struct clip *clip)
{
    clip_free(clip);
    trial_close(trial);
}

TEST(frames_keep_their_beat_while_the_picture_gets_easier_and_harder)
{
    struct trial *trial = open_uno(NULL, 250000);
    struct clip clip = trial_make_clip(trial, CLIP_CAMERA, 3 * SECOND);
    for (size_t i = 0; i < clip.count; i++) {
        struct picture *picture = &clip.frames[i].picture;
        if (i / FRAMES_PER_SWELL % 2 == 1) {
            size_t still_bytes = picture_bytes(picture) / 3;
            memcpy(picture->rgb, clip.frames[i - 1].picture.rgb, still_bytes);
        }
    }
    trial_play(trial, &clip);
    assert_true(trial->report.score.on_beat >= 0.95);
    assert_in_range(trial->report.score.late_median, 0, 50 * MILLISECOND);
    finish(trial, &clip);
}

TEST(a_scene_cut_borrows_time_and_the_beat_comes_back)
{
    struct trial *trial = open_uno(NULL, 500000);
    struct clip clip = trial_make_clip(trial, CLIP_CAMERA, 2 * SECOND);
    for (size_t i = CUT_AT; i < clip.count; i++) {
        struct picture *picture = &clip.frames[i].picture;
        for (size_t at = 0; at < picture_bytes(picture); at++) {
            picture->rgb[at] = (uint8_t)~picture->rgb[at];
        }
    }
    trial_play(trial, &clip);
    nanos beat = trial->report.score.late_median;
    assert_in_range(trial->frames[CUT_AT].lateness, beat + 10 * MILLISECOND, PROMISED_LATENESS);
    assert_in_range(trial->frames[CUT_AT + CLIP_FPS / 3].lateness, beat - 10 * MILLISECOND,
                    beat + 10 * MILLISECOND);
    finish(trial, &clip);
}

TEST(a_rate_beyond_the_unos_usb_bridge_makes_no_frame_late)
{
    struct trial *trial = open_uno(NULL, 1000000);
    trial_play_made(trial, CLIP_NOISE, SECOND);
    assert_int_equal(trial->report.board.min_byte_time, 15250);
    assert_in_range(trial->report.score.late_worst, 0, PROMISED_LATENESS);
    trial_close(trial);
}

/* Each tile flickers about a grey, and the link is too slow to follow. Showing any
 * one frame leaves twice the error of showing their mean. */
static void assert_shows_the_mean(const char *panel, enum doubling doubling, int side)
{
    struct trial *trial = open_uno(panel, 19200);
    trial->options.display.doubling = doubling;
    struct clip clip = trial_make_clip(trial, CLIP_STILL, 3 * SECOND);
    for (size_t i = 0; i < clip.count; i++) {
        struct picture *picture = &clip.frames[i].picture;
        for (int y = 0; y < picture->height; y++) {
            for (int x = 0; x < picture->width; x++) {
                bool is_bright = ((size_t)(x / side + y / side) + i) % 2 == 0;
                memset(picture_at(picture, x, y), is_bright ? 132 + FLICKER : 132 - FLICKER,
                       CHANNELS);
            }
        }
    }
    trial_play(trial, &clip);
    assert_true(trial->frames[clip.count - CLIP_FPS / 2].mse < 1.2 * FLICKER * FLICKER);
    finish(trial, &clip);
}

TEST(a_tile_that_must_stand_for_several_frames_shows_their_mean)
{
    assert_shows_the_mean(NULL, DOUBLING_OFF, 4);
    assert_shows_the_mean("ssd1351", DOUBLING_ON, 8);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(frames_keep_their_beat_while_the_picture_gets_easier_and_harder),
        cmocka_unit_test(a_scene_cut_borrows_time_and_the_beat_comes_back),
        cmocka_unit_test(a_rate_beyond_the_unos_usb_bridge_makes_no_frame_late),
        cmocka_unit_test(a_tile_that_must_stand_for_several_frames_shows_their_mean),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
