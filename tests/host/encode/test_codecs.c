/* What the colour codecs promise of a whole playback, judged by the panel model. */
#include "base/count.h"
#include "base/uart.h"
#include "tests/support/trial.h"
#include "tests/support/unit.h"

#define LATEST            (100 * MILLISECOND)
#define LATEST_START      (250 * MILLISECOND)
#define LATEST_FILE_START (500 * MILLISECOND)

enum {
    WIDTH = 96,
    HEIGHT = 64,
    FASTEST_BAUD = 12000000,
};

static const enum codec_choice codecs[] = {CODEC_TILES, CODEC_MOTION};

static struct trial *open_nexys4(enum codec_choice codec, uint32_t baud)
{
    struct trial *trial = trial_open("sim:nexys4", NULL, NULL);
    trial->options.display.codec = codec;
    trial->options.display.baud = baud;
    return trial;
}

static void assert_ends_exact(struct trial *trial, const struct clip *clip)
{
    uint16_t exact[WIDTH * HEIGHT];
    struct picture wanted;
    assert_true(picture_alloc(&wanted, WIDTH, HEIGHT));
    dither_rgb565(&clip->frames[clip->count - 1].picture, trial->options.display.canvas.dither,
                  exact);
    widen_rgb565(exact, &wanted);
    assert_true(picture_equal(trial_view(trial), &wanted));
    picture_free(&wanted);
}

/* Every so many frames, the picture becomes its negative. */
static struct clip make_cuts(size_t count, size_t every)
{
    struct clip clip = clip_make(CLIP_CAMERA, WIDTH, HEIGHT, count);
    for (size_t i = 0; i < count; i++) {
        struct picture *picture = &clip.frames[i].picture;
        for (size_t at = 0; at < picture_bytes(picture) && i / every % 2 == 1; at++) {
            picture->rgb[at] = (uint8_t)~picture->rgb[at];
        }
    }
    return clip;
}

TEST(every_frame_is_in_time_through_cuts_with_the_wire_busy_and_the_last_ends_exact)
{
    struct clip clip = make_cuts(36, 10);
    for (size_t i = 0; i < 2 * COUNT_OF(codecs); i++) {
        struct trial *trial = open_nexys4(codecs[i / 2], GREETING_BAUD);
        trial->is_piped = i % 2 == 0;
        trial_play(trial, &clip);
        assert_int_equal(trial->report.score.frames_shown, clip.count);
        assert_true(trial->report.score.late_worst <= LATEST);
        assert_true(trial->report.start_up + trial->frames[0].lateness <=
                    (trial->is_piped ? LATEST_START : LATEST_FILE_START));
        assert_true(play_wire_use(&trial->report) > 0.95);
        assert_ends_exact(trial, &clip);
        trial_close(trial);
    }
    clip_free(&clip);
}

TEST(motion_is_in_time_even_with_noise_or_where_the_boards_cpu_is_the_limit)
{
    const uint32_t bauds[] = {GREETING_BAUD, FASTEST_BAUD};
    for (size_t i = 0; i < 2 * COUNT_OF(bauds); i++) {
        struct trial *trial = open_nexys4(CODEC_MOTION, bauds[i / 2]);
        trial_play_made(trial, i % 2 == 0 ? CLIP_NOISE : CLIP_CAMERA, SECOND);
        assert_int_equal(trial->report.score.frames_shown, CLIP_FPS);
        assert_true(trial->report.score.late_worst <= LATEST);
        trial_close(trial);
    }
}

TEST(a_still_picture_is_refined_until_it_is_exact_and_then_only_repainted)
{
    for (size_t i = 0; i < 2 * COUNT_OF(codecs); i++) {
        bool is_piped = i % 2 == 0;
        int64_t bytes[2];
        for (int longer = 0; longer < 2; longer++) {
            struct trial *trial = open_nexys4(codecs[i / 2], GREETING_BAUD);
            trial->is_piped = is_piped;
            struct clip clip = trial_make_clip(trial, CLIP_STILL, (2 + 2 * longer) * SECOND);
            trial_play(trial, &clip);
            assert_true(trial->frames[3 * CLIP_FPS / 2].is_exact);
            assert_ends_exact(trial, &clip);
            bytes[longer] = trial->report.play_bytes - trial->report.display.repaint_bytes;
            clip_free(&clip);
            trial_close(trial);
        }
        /* In a queue, repainting shares packets, so its share of their framing is an estimate. */
        int64_t more = is_piped ? bytes[1] - bytes[0] : llabs(bytes[1] - bytes[0]);
        assert_in_range(more, 0, 100); /* the polls that keep the session alive */
    }
}

TEST(lossless_drops_frames_instead_of_detail)
{
    for (size_t i = 0; i < COUNT_OF(codecs); i++) {
        struct trial *trial = open_nexys4(codecs[i], 460800);
        trial->options.display.is_lossless = true;
        trial_play_made(trial, CLIP_CAMERA, SECOND);
        assert_in_range(trial->report.score.frames_shown, 5, CLIP_FPS / 2);
        assert_int_equal(trial->report.score.frames_exact, trial->report.score.frames_shown);
        assert_true(trial->report.duration < SECOND + 2 * uart_time(2 * WIDTH * HEIGHT, 460800));
        trial_close(trial);
    }
}

static double psnr_of(enum clip_kind kind, enum codec_choice codec, uint32_t baud)
{
    struct trial *trial = open_nexys4(codec, baud);
    trial->options.display.canvas.dither = DITHER_NONE;
    trial_play_made(trial, kind, SECOND);
    double psnr = trial->report.score.psnr;
    trial_close(trial);
    return psnr;
}

TEST(auto_takes_motion_on_a_slow_link_and_tiles_on_a_fast_one)
{
    double slow = psnr_of(CLIP_CAMERA, CODEC_AUTO, GREETING_BAUD);
    assert_true(slow > psnr_of(CLIP_CAMERA, CODEC_TILES, GREETING_BAUD) + 3);
    assert_true(slow == psnr_of(CLIP_CAMERA, CODEC_MOTION, GREETING_BAUD));
    assert_true(psnr_of(CLIP_CAMERA, CODEC_AUTO, FASTEST_BAUD) ==
                psnr_of(CLIP_CAMERA, CODEC_TILES, FASTEST_BAUD));
}

TEST(from_a_pipe_only_motion_takes_a_head_start)
{
    struct trial *trial = open_nexys4(CODEC_AUTO, FASTEST_BAUD);
    trial->is_piped = true;
    trial_play_made(trial, CLIP_CAMERA, SECOND / 10);
    assert_int_equal(trial->report.start_up, 0);
    trial->options.display.baud = GREETING_BAUD;
    trial_play_made(trial, CLIP_CAMERA, SECOND / 10);
    assert_true(trial->report.start_up > 0);
    trial->options.display.is_lossless = true;
    trial_play_made(trial, CLIP_CAMERA, SECOND / 10);
    assert_int_equal(trial->report.start_up, 0);
    trial_close(trial);
}

TEST(auto_is_exact_wherever_tiles_can_be)
{
    struct trial *trial = open_nexys4(CODEC_TILES, 2 * GREETING_BAUD);
    trial_play_made(trial, CLIP_CARTOON, SECOND);
    int64_t with_tiles = trial->report.score.frames_exact;
    trial->options.display.codec = CODEC_AUTO;
    trial_play_made(trial, CLIP_CARTOON, SECOND);
    assert_true(with_tiles > CLIP_FPS / 2 && trial->report.score.frames_exact >= with_tiles);
    trial_close(trial);
}

TEST(motion_leaves_what_has_not_changed_off_the_bus)
{
    struct clip clip = clip_make(CLIP_STILL, WIDTH, HEIGHT, CLIP_FPS);
    for (size_t i = 0; i < clip.count; i++) {
        memset(picture_at(&clip.frames[i].picture, 2, 2), i % 2 == 0 ? 0 : UINT8_MAX, 4 * CHANNELS);
    }
    struct trial *trial = open_nexys4(CODEC_MOTION, 4 * GREETING_BAUD);
    trial_play(trial, &clip);
    nanos whole_frame = 2 * WIDTH * HEIGHT * trial->report.board.bus_byte_time;
    assert_true(trial->report.sim.bus_busy < (nanos)clip.count * whole_frame / 3);
    trial_close(trial);
    clip_free(&clip);
}

TEST(a_larger_panel_has_motion_too_and_it_beats_doubled_tiles)
{
    double psnr[COUNT_OF(codecs)];
    for (size_t i = 0; i < COUNT_OF(codecs); i++) {
        struct trial *trial = trial_open("sim:nexys4", "ssd1351", NULL);
        trial->options.display.codec = codecs[i] == CODEC_MOTION ? CODEC_AUTO : CODEC_TILES;
        trial->options.display.baud = GREETING_BAUD;
        struct clip clip = clip_make(CLIP_CAMERA, trial->view.width, trial->view.height, CLIP_FPS);
        trial_play(trial, &clip);
        assert_int_equal(trial->report.score.frames_shown, clip.count);
        assert_int_equal(trial->report.display.is_doubled, codecs[i] == CODEC_TILES);
        psnr[i] = trial->report.score.psnr;
        clip_free(&clip);
        trial_close(trial);
    }
    assert_true(psnr[1] > psnr[0] + 3);
}

TEST(a_board_without_the_ram_says_so)
{
    struct trial *trial = trial_open("sim:uno", NULL, NULL);
    struct clip clip = trial_make_clip(trial, CLIP_CAMERA, 0);
    trial->options.display.codec = CODEC_MOTION;
    assert_false(trial_try(trial, &clip));
    assert_contains(trial->error.text, "use --codec auto");
    clip_free(&clip);
    trial_close(trial);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            every_frame_is_in_time_through_cuts_with_the_wire_busy_and_the_last_ends_exact),
        cmocka_unit_test(motion_is_in_time_even_with_noise_or_where_the_boards_cpu_is_the_limit),
        cmocka_unit_test(a_still_picture_is_refined_until_it_is_exact_and_then_only_repainted),
        cmocka_unit_test(lossless_drops_frames_instead_of_detail),
        cmocka_unit_test(auto_takes_motion_on_a_slow_link_and_tiles_on_a_fast_one),
        cmocka_unit_test(from_a_pipe_only_motion_takes_a_head_start),
        cmocka_unit_test(auto_is_exact_wherever_tiles_can_be),
        cmocka_unit_test(motion_leaves_what_has_not_changed_off_the_bus),
        cmocka_unit_test(a_larger_panel_has_motion_too_and_it_beats_doubled_tiles),
        cmocka_unit_test(a_board_without_the_ram_says_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
