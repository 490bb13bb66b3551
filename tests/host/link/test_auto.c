/* --baud auto and --codec auto do about as well as the best fixed choice. */
#include <math.h>
#include <stdio.h>

#include "base/count.h"
#include "media/metrics/metrics.h"
#include "tests/support/trial.h"
#include "tests/support/unit.h"

#define BAUD_MARGIN_DB  1.0
#define CODEC_MARGIN_DB 0.3
#define MIN_SHOWN       0.95

enum {
    SEEDS = 6,
    FAULTS_SIZE = 64,
    SHOT_FRAMES = 2 * CLIP_FPS,
    SETTLING_FRAMES = 5, /* that a change of codec at a cut may spoil */
};

struct noisy_result {
    double psnr;
    double shown;
};

/* A mean, because one seed's errors can move a run by more than the margin. */
static struct noisy_result play_in_noise(uint32_t baud)
{
    struct noisy_result mean = {0};
    for (int seed = 1; seed <= SEEDS; seed++) {
        char faults[FAULTS_SIZE];
        snprintf(faults, sizeof faults, "flip=1e-4,seed=%d", seed);
        struct trial *trial = trial_open("sim:uno", NULL, faults);
        trial->options.display.baud = baud;
        trial_play_made(trial, CLIP_CAMERA, 5 * SECOND);
        const struct score *score = &trial->report.score;
        mean.psnr += score->psnr / SEEDS;
        mean.shown += (double)score->frames_shown / (double)score->frames_in / SEEDS;
        trial_close(trial);
    }
    return mean;
}

TEST(noise_at_every_rate_is_no_reason_to_slow_down)
{
    static const uint32_t rates[] = {115200, 250000, 500000, 1000000};
    struct noisy_result chosen = play_in_noise(BAUD_AUTO);
    assert_true(chosen.shown >= MIN_SHOWN);
    for (size_t i = 0; i < COUNT_OF(rates); i++) {
        double fixed = play_in_noise(rates[i]).psnr;
        printf("auto: %.2f dB; %u baud: %.2f dB\n", chosen.psnr, rates[i], fixed);
        assert_true(chosen.psnr >= fixed - BAUD_MARGIN_DB);
    }
}

/* Of camera pictures, after a cut from another kind. */
static double psnr_after_cut(enum clip_kind opening, enum codec_choice codec, uint32_t baud)
{
    struct trial *trial = trial_open("sim:nexys4", NULL, NULL);
    trial->options.display.baud = baud;
    trial->options.display.codec = codec;
    trial->options.display.canvas.dither = DITHER_NONE;
    struct clip clip =
        clip_make(CLIP_CAMERA, trial->view.width, trial->view.height, 2 * SHOT_FRAMES);
    struct clip first = clip_make(opening, trial->view.width, trial->view.height, SHOT_FRAMES);
    for (int i = 0; i < SHOT_FRAMES; i++) {
        picture_copy(&clip.frames[i].picture, &first.frames[i].picture);
    }
    trial_play(trial, &clip);
    double error = 0;
    for (int i = SHOT_FRAMES + SETTLING_FRAMES; i < 2 * SHOT_FRAMES - 1;
         i++) { /* the last is always made exact */
        error += trial->frames[i].mse / (SHOT_FRAMES - SETTLING_FRAMES - 1);
    }
    clip_free(&first);
    clip_free(&clip);
    trial_close(trial);
    return psnr_from_mse(error);
}

static void assert_opening_is_forgotten(enum clip_kind opening, const uint32_t *rates, size_t count)
{
    double slower = 0;
    for (size_t i = 0; i < count; i++) {
        double chosen = psnr_after_cut(opening, CODEC_AUTO, rates[i]);
        double best = fmax(psnr_after_cut(opening, CODEC_TILES, rates[i]),
                           psnr_after_cut(opening, CODEC_MOTION, rates[i]));
        printf("%u baud: auto %.2f dB, the better codec %.2f dB\n", rates[i], chosen, best);
        assert_true(chosen >= best - CODEC_MARGIN_DB);
        assert_true(chosen >= slower);
        slower = chosen;
    }
}

TEST(an_easy_opening_does_not_hold_the_codec)
{
    static const uint32_t rates[] = {9600, 115200};
    assert_opening_is_forgotten(CLIP_CARTOON, rates, COUNT_OF(rates));
}

TEST(nor_does_a_noisy_one_and_a_faster_link_is_better)
{
    static const uint32_t rates[] = {460800, 921600, 2000000};
    assert_opening_is_forgotten(CLIP_NOISE, rates, COUNT_OF(rates));
}

static double psnr_at_128x128(enum codec_choice codec, uint32_t baud)
{
    struct trial *trial = trial_open("sim:nexys4", "ssd1351", NULL);
    trial->options.display.baud = baud;
    trial->options.display.codec = codec;
    trial->options.display.canvas.dither = DITHER_NONE;
    trial_play_made(trial, CLIP_CAMERA, SECOND);
    double psnr = trial->report.score.psnr;
    trial_close(trial);
    return psnr;
}

TEST(a_board_that_is_short_of_time_for_motion_is_no_worse_for_having_it)
{
    static const uint32_t rates[] = {230400, 921600};
    for (size_t i = 0; i < COUNT_OF(rates); i++) {
        double chosen = psnr_at_128x128(CODEC_AUTO, rates[i]);
        double tiles = psnr_at_128x128(CODEC_TILES, rates[i]);
        printf("%u baud: auto %.2f dB, tiles %.2f dB\n", rates[i], chosen, tiles);
        assert_true(chosen >= tiles - CODEC_MARGIN_DB);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(noise_at_every_rate_is_no_reason_to_slow_down),
        cmocka_unit_test(an_easy_opening_does_not_hold_the_codec),
        cmocka_unit_test(nor_does_a_noisy_one_and_a_faster_link_is_better),
        cmocka_unit_test(a_board_that_is_short_of_time_for_motion_is_no_worse_for_having_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
