/* The exact frames of `motion`, and the choice between them and `tiles`. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/count.h"
#include "bench/clips/scenes.h"
#include "host/encode/motion/encoder.h"
#include "host/encode/motion/exact_pass.h"
#include "media/dither/dither.h"
#include "proto/motion/exact_model.h"
#include "tests/host/encode/encoder_rig.h"
#include "tests/support/trial.h"
#include "tests/support/unit.h"

#define MAX_MARGIN 0.01 /* of a ceiling; one that has become looser is to be lowered */

enum {
    FRAMES = 10,
};

static void assert_is_drawn_as_stored(const struct dither_lut *lut, uint16_t colour, bool dithers)
{
    static const struct motion_format format = {RECT_WIDTH, RECT_HEIGHT, MIN_STORES, true};
    _Alignas(uint32_t) uint8_t frame[PLANES * RECT_PIXELS];
    for (int at = 0; at < RECT_PIXELS; at++) {
        int threshold = lut->thresholds[dithers][at / RECT_WIDTH][at % RECT_WIDTH];
        exact_store(frame + at, RECT_PIXELS, exact_fine_levels(colour, threshold));
    }
    uint16_t pixels[RECT_PIXELS];
    render_rect(lut, &format, frame, 0, 0, dithers, pixels);
    int wrong = 0;
    for (int at = 0; at < RECT_PIXELS; at++) {
        wrong += pixels[at] != colour;
    }
    assert_int_equal(wrong, 0);
}

TEST(a_stored_pixel_is_drawn_in_its_own_colour)
{
    static struct dither_lut lut;
    dither_lut_fill(&lut);
    assert_is_drawn_as_stored(&lut, 0, true);
    assert_is_drawn_as_stored(&lut, UINT16_MAX, true);
    for (int colour = 0; colour <= UINT16_MAX; colour++) {
        assert_is_drawn_as_stored(&lut, (uint16_t)colour, false);
        if (rgb565_red((uint16_t)colour) % RGB565_MAX5 != 0 &&
            rgb565_blue((uint16_t)colour) % RGB565_MAX5 != 0) {
            assert_is_drawn_as_stored(&lut, (uint16_t)colour, true);
        }
    }
}

/* A board's decoder, and passes that are planned for it. */
struct exact_rig {
    struct encoder_rig *rig;
    struct exact_pass *pass;
    struct motion_decoder decoder;
    struct picture picture;
};

static void open_rig(struct exact_rig *self, int width, int height)
{
    self->rig = rig_create(width, height);
    self->rig->board.motion_tools = TOOL_EXACT;
    self->rig->board.motion_stores = MIN_STORES;
    struct motion_format format = motion_format_of(&self->rig->board);
    motion_decoder_start(&self->decoder, &format, malloc(motion_stream_ram(&format)));
    self->decoder.stream.tools = TOOL_EXACT;
    self->pass = exact_pass_create(&self->rig->board);
    assert_true(picture_alloc(&self->picture, width, height));
}

static void close_rig(struct exact_rig *self)
{
    picture_free(&self->picture);
    exact_pass_destroy(self->pass);
    free(self->decoder.stream.frames);
    free(self->rig);
}

static struct exact_plan send_frame(struct exact_rig *self, const char *scene, int frame,
                                    enum dither_mode dither, double max_duration)
{
    memset(self->picture.rgb, 0, picture_bytes(&self->picture));
    scene_named(scene)->paint(&self->picture, frame);
    dither_rgb565(&self->picture, dither, self->rig->exact);
    struct encode_job job = rig_job(self->rig, &self->picture, 1);
    job.is_dithered = dither != DITHER_NONE;
    struct exact_plan plan = exact_pass_plan(
        self->pass, &(struct exact_request){&job, &self->decoder, 1, max_duration, false});
    exact_pass_send(self->pass, &job, &self->decoder);
    assert_true(self->rig->has_ended);
    assert_int_equal(plan.is_complete, rig_is_exact(self->rig));
    assert_int_equal(lround(plan.usage.of[RESOURCE_WIRE]), self->rig->wire_bytes * RIG_BYTE_TIME);
    return plan;
}

TEST(each_kind_of_picture_is_exact_and_keeps_its_size)
{
    static const struct {
        const char *scene;
        enum dither_mode dither;
        size_t max_bytes;
    } ceilings[] = {
        {"gen:camera", DITHER_NONE, 35550},       {"gen:camera", DITHER_ORDERED, 36620},
        {"gen:camera", DITHER_DIFFUSION, 43780},  {"gen:text", DITHER_NONE, 1070},
        {"gen:animation", DITHER_ORDERED, 15540}, {"gen:noise", DITHER_NONE, 138000},
    };
    int misses = 0;
    for (size_t i = 0; i < COUNT_OF(ceilings); i++) {
        struct exact_rig self;
        open_rig(&self, MOTION_WIDTH, MOTION_HEIGHT);
        size_t bytes = 0;
        for (int frame = 0; frame < FRAMES; frame++) {
            assert_true(send_frame(&self, ceilings[i].scene, frame, ceilings[i].dither, INFINITY)
                            .is_complete);
            bytes += self.rig->wire_bytes;
        }
        printf("%s, dither %d: %zu bytes against a ceiling of %zu\n", ceilings[i].scene,
               ceilings[i].dither, bytes, ceilings[i].max_bytes);
        misses += bytes > ceilings[i].max_bytes ||
                  (double)bytes < (double)ceilings[i].max_bytes * (1 - MAX_MARGIN);
        close_rig(&self);
    }
    assert_int_equal(misses, 0);
}

TEST(short_passes_of_short_packets_finish_a_picture_of_any_size)
{
    enum {
        PASS_BYTES = 600,
        LIMIT = 200,
    };
    static const int sizes[][2] = {{16, 16}, {48, 80}, {160, 32}};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        struct exact_rig self;
        open_rig(&self, sizes[i][0], sizes[i][1]);
        self.rig->payload_limit = LIMIT;
        struct exact_plan plan;
        do {
            plan = send_frame(&self, "gen:camera", 0, DITHER_NONE, PASS_BYTES * RIG_BYTE_TIME);
            assert_true(plan.draws);
            assert_in_range(self.rig->wire_bytes, plan.is_complete ? 0 : PASS_BYTES * 2 / 3,
                            PASS_BYTES * 11 / 10);
            assert_in_range(self.rig->longest_payload, 0, LIMIT);
        } while (!plan.is_complete);
        close_rig(&self);
    }
}

TEST(a_rectangle_that_fits_no_packet_is_left_as_it_is)
{
    struct exact_rig self;
    open_rig(&self, MOTION_WIDTH, MOTION_HEIGHT);
    self.rig->board.longest_payload = self.rig->payload_limit = MIN_PAYLOAD_LIMIT;
    assert_false(send_frame(&self, "gen:noise", 0, DITHER_NONE, INFINITY).is_complete);
    assert_in_range(self.rig->longest_payload, 1, MIN_PAYLOAD_LIMIT);
    close_rig(&self);
}

static void ignore_rect(void *context, int x, int y, bool joins, const uint16_t *pixels)
{
    (void)context;
    (void)x;
    (void)y;
    (void)joins;
    (void)pixels;
}

TEST(a_packet_is_refused_in_a_frame_of_the_other_kind_or_without_the_option)
{
    static const uint8_t one_macroblock[] = {STREAM_HEADER_MARK, TOOL_EXACT, 0xC0};
    static const uint8_t some_rects[] = {STREAM_HEADER_MARK, TOOL_EXACT, 0xFF, 0xE3, 0xFF, 0xFE};
    static struct motion_decoder decoder;
    const struct motion_sink sink = {.draw = ignore_rect};
    struct motion_format format = {MOTION_WIDTH, MOTION_HEIGHT, MIN_STORES, true};
    void *ram = malloc(motion_stream_ram(&format));

    motion_decoder_start(&decoder, &format, ram);
    assert_true(motion_decode(&decoder, one_macroblock, sizeof one_macroblock, &sink));
    assert_false(motion_decode(&decoder, some_rects + STREAM_HEADER_SIZE,
                               sizeof some_rects - STREAM_HEADER_SIZE, &sink));

    motion_decoder_start(&decoder, &format, ram);
    assert_true(motion_decode(&decoder, some_rects, sizeof some_rects, &sink));
    assert_int_not_equal(decoder.stream.exact->next_rect, 0);
    assert_false(motion_decode(&decoder, one_macroblock + STREAM_HEADER_SIZE, 1, &sink));

    format.has_exact_frames = false;
    motion_decoder_start(&decoder, &format, ram);
    assert_false(motion_decode(&decoder, some_rects, sizeof some_rects, &sink));
    free(ram);
}

static struct trial *open_nexys4(enum codec_choice codec, uint32_t baud)
{
    struct trial *trial = trial_open("sim:nexys4", NULL, NULL);
    trial->options.display.codec = codec;
    trial->options.display.baud = baud;
    return trial;
}

/* Of a clip that comes faster than any link can take it. */
static int64_t lossless_frames(enum clip_kind kind, enum codec_choice codec, uint32_t baud)
{
    enum {
        SPEED_UP = 3
    };
    struct trial *trial = open_nexys4(codec, baud);
    trial->options.display.is_lossless = true;
    struct clip clip = trial_make_clip(trial, kind, 2 * SECOND);
    for (size_t i = 0; i < clip.count; i++) {
        clip.frames[i].time /= SPEED_UP;
        clip.frames[i].duration /= SPEED_UP;
    }
    trial_play(trial, &clip);
    struct score score = trial->report.score;
    assert_int_equal(score.frames_exact, score.frames_shown);
    clip_free(&clip);
    trial_close(trial);
    return score.frames_shown;
}

TEST(lossless_play_is_quicker_on_a_slow_link_and_no_slower_on_any)
{
    assert_true(2 * lossless_frames(CLIP_CAMERA, CODEC_AUTO, 921600) >=
                3 * lossless_frames(CLIP_CAMERA, CODEC_TILES, 921600));
    static const uint32_t rates[] = {2000000, 12000000};
    for (size_t i = 0; i < COUNT_OF(rates); i++) {
        assert_true(lossless_frames(CLIP_CAMERA, CODEC_AUTO, rates[i]) >=
                    lossless_frames(CLIP_CAMERA, CODEC_TILES, rates[i]));
    }
    assert_true(lossless_frames(CLIP_NOISE, CODEC_AUTO, 921600) >=
                lossless_frames(CLIP_NOISE, CODEC_TILES, 921600));
}

static int64_t bytes_to_finish_a_still(enum codec_choice codec)
{
    struct trial *trial = open_nexys4(codec, 115200);
    struct clip clip = clip_make(CLIP_STILL, trial->view.width, trial->view.height, 1);
    trial_play(trial, &clip);
    assert_true(trial->frames[0].is_exact);
    int64_t bytes = trial->report.play_bytes - trial->report.display.repaint_bytes;
    clip_free(&clip);
    trial_close(trial);
    return bytes;
}

TEST(a_still_is_finished_sooner_than_by_tiles)
{
    assert_true(4 * bytes_to_finish_a_still(CODEC_AUTO) < 3 * bytes_to_finish_a_still(CODEC_TILES));
}

/* The noise is drawn by another codec, and leaves the reference frame stale. */
TEST(auto_finds_its_way_to_exact_frames_and_back_to_them_after_noise)
{
    enum {
        NOISE_FROM = CLIP_FPS,
        NOISE_FRAMES = 8,
        SLOW_DOWN = 2,
    };
    struct trial *trial = open_nexys4(CODEC_AUTO, 921600);
    struct clip clip = trial_make_clip(trial, CLIP_CAMERA, 3 * SECOND);
    struct clip noise = clip_make(CLIP_NOISE, trial->view.width, trial->view.height, NOISE_FRAMES);
    for (size_t i = 0; i < clip.count; i++) {
        clip.frames[i].time *= SLOW_DOWN;
        clip.frames[i].duration *= SLOW_DOWN;
    }
    for (size_t i = 0; i < NOISE_FRAMES; i++) {
        picture_copy(&clip.frames[NOISE_FROM + i].picture, &noise.frames[i].picture);
    }
    trial_play(trial, &clip);
    for (size_t i = 0; i < clip.count; i++) {
        bool has_had_time = i >= NOISE_FROM + CLIP_FPS || (i >= NOISE_FROM / 2 && i < NOISE_FROM);
        assert_true(trial->frames[i].was_shown && (trial->frames[i].is_exact || !has_had_time));
    }
    clip_free(&noise);
    clip_free(&clip);
    trial_close(trial);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_stored_pixel_is_drawn_in_its_own_colour),
        cmocka_unit_test(each_kind_of_picture_is_exact_and_keeps_its_size),
        cmocka_unit_test(short_passes_of_short_packets_finish_a_picture_of_any_size),
        cmocka_unit_test(a_rectangle_that_fits_no_packet_is_left_as_it_is),
        cmocka_unit_test(a_packet_is_refused_in_a_frame_of_the_other_kind_or_without_the_option),
        cmocka_unit_test(lossless_play_is_quicker_on_a_slow_link_and_no_slower_on_any),
        cmocka_unit_test(a_still_is_finished_sooner_than_by_tiles),
        cmocka_unit_test(auto_finds_its_way_to_exact_frames_and_back_to_them_after_noise),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
