/* The `motion` encoder against a decoder that sees only its packets, on a link with a buffer. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/count.h"
#include "base/random.h"
#include "host/encode/motion/encoder.h"
#include "host/encode/shadow.h"
#include "media/dither/dither.h"
#include "tests/host/encode/encoder_rig.h"
#include "tests/support/clip.h"
#include "tests/support/unit.h"

#define PERIOD     (SECOND / CLIP_FPS)
#define FIRST_LEAD (300 * MILLISECOND)
#define BUFFER     SECOND

enum {
    LOSSY_TOOLS = TOOL_B_FRAMES | TOOL_TRELLIS | TOOL_TRANSFORM_SKIP,
    FRAMING_BYTES = 2,
};

struct bench {
    struct encoder_rig *rig; /* for its board, and its exact and shown pictures */
    struct encoder *encoder;
    struct motion_format format;
    void *ram;
    struct motion_decoder decoder;
    uint16_t panel[MAX_PIXELS];

    nanos buffer; /* or 0 for a board with no clock */
    double byte_time;
    nanos lead;
    bool is_fresh;
    int hidden_frames; /* passes after which the board held one */
    int late_passes;
    int streams_with_header;
    double error_sum;
};

/* With `stores` of 0 it is a released board, which announces no options. */
static struct bench *bench_create(int width, int height, int stores, unsigned tools, nanos buffer,
                                  int bytes_per_frame)
{
    struct bench *bench = calloc(1, sizeof *bench);
    assert_non_null(bench);
    bench->rig = rig_create(width, height);
    bench->rig->board.motion_stores = stores;
    bench->rig->board.motion_tools = tools;
    bench->encoder = motion_encoder_create(&bench->rig->board);
    bench->format = (struct motion_format){
        .width = width, .height = height, .stores = stores == 0 ? MIN_STORES : stores};
    bench->ram = malloc(motion_stream_ram(&bench->format));
    bench->buffer = buffer;
    bench->byte_time = (double)SECOND / CLIP_FPS / bytes_per_frame;
    bench->is_fresh = true;
    return bench;
}

static void bench_destroy(struct bench *bench)
{
    encoder_destroy(bench->encoder);
    free(bench->ram);
    free(bench->rig);
    free(bench);
}

static void draw_rect(void *context, int x, int y, bool joins, const uint16_t *pixels)
{
    (void)joins;
    struct bench *bench = context;
    for (int i = 0; i < RECT_PIXELS; i++) {
        bench->panel[(y + i % RECT_HEIGHT) * bench->format.width + x + i / RECT_HEIGHT] = pixels[i];
    }
}

static void take_packet(void *context, uint8_t head, const uint8_t *payload, size_t size,
                        nanos board_time)
{
    (void)board_time;
    struct bench *bench = context;
    assert_true(size <= bench->rig->board.longest_payload);
    bench->streams_with_header += !bench->decoder.has_begun && payload[0] == STREAM_HEADER_MARK;
    assert_true(motion_decode(&bench->decoder, payload, size,
                              &(struct motion_sink){.context = bench, .draw = draw_rect}));
    assert_int_equal(bench->decoder.is_in_pass, !(head & HEAD_FRAME_END));
    bench->lead -= (nanos)((double)(size + FRAMING_BYTES) * bench->byte_time);
}

static struct frame_budget budget_of(const struct bench *bench, nanos hold)
{
    if (bench->buffer == 0 || hold > 0) {
        struct frame_budget budget = frame_budget_for(PERIOD, 0, bench->byte_time);
        budget.hold = hold;
        return budget;
    }
    nanos max = max_nanos(bench->lead, PERIOD);
    return (struct frame_budget){.min = max_nanos(max - bench->buffer + PERIOD, PERIOD / 4),
                                 .target = PERIOD,
                                 .max = max,
                                 .span = max + PERIOD,
                                 .period = PERIOD,
                                 .buffer = bench->buffer,
                                 .decode_ahead = 100 * MILLISECOND};
}

static bool holds_hidden_frame(const struct timeline *timeline)
{
    for (int store = 0; store < timeline->stores; store++) {
        if (timeline->times[store] > 0) {
            return true;
        }
    }
    return false;
}

/* A pass with a `hold` refines a paused picture, and has no lookahead. Returns the error left. */
static double make_pass(struct bench *bench, const struct clip *clip, int frame,
                        int lookahead_count, nanos hold)
{
    struct encoder_rig *rig = bench->rig;
    const struct picture *lookahead[MAX_LOOKAHEAD];
    struct encode_job job = rig_job(rig, &clip->frames[frame].picture, 1);
    for (; job.lookahead_count < lookahead_count &&
           frame + job.lookahead_count + 1 < (int)clip->count;
         job.lookahead_count++) {
        lookahead[job.lookahead_count] = &clip->frames[frame + job.lookahead_count + 1].picture;
    }
    if (bench->is_fresh) {
        motion_decoder_start(&bench->decoder, &bench->format, bench->ram);
        bench->lead = FIRST_LEAD;
    }
    dither_rgb565(job.source, DITHER_NONE, rig->exact);
    job.lookahead = lookahead;
    job.frame_number = frame;
    job.is_fresh = bench->is_fresh;
    job.budget = budget_of(bench, hold);
    job.byte_time = bench->byte_time;
    job.sink = take_packet;
    job.sink_context = bench;
    bench->encoder->ops->encode(bench->encoder, &job);
    assert_memory_equal(bench->panel, rig->shown, board_frame_bytes(&rig->board));

    bench->is_fresh = false;
    bench->late_passes += bench->lead < 0;
    bench->lead = min_nanos(bench->lead + PERIOD, bench->buffer);
    bench->hidden_frames += holds_hidden_frame(&bench->decoder.stream.timeline);
    double error = panel_mse(&job, bench->panel);
    bench->error_sum += error;
    return error;
}

static void play(struct bench *bench, const struct clip *clip)
{
    for (int frame = 0; frame < (int)clip->count; frame++) {
        make_pass(bench, clip, frame, MAX_LOOKAHEAD, 0);
    }
}

TEST(the_tools_give_a_better_picture_and_no_pass_is_late)
{
    static const struct {
        int stores;
        unsigned tools;
    } offers[] = {{2, 0}, {3, TOOL_B_FRAMES}, {5, LOSSY_TOOLS}};
    struct clip clip = clip_make(CLIP_CAMERA, 48, 32, 3 * CLIP_FPS);
    double last_error = INFINITY;
    for (size_t i = 0; i < COUNT_OF(offers); i++) {
        struct bench *bench = bench_create(48, 32, offers[i].stores, offers[i].tools, BUFFER, 120);
        play(bench, &clip);
        printf("%d stores, tools %X: MSE %.2f\n", offers[i].stores, offers[i].tools,
               bench->error_sum / (double)clip.count);
        assert_true(bench->error_sum < last_error);
        assert_int_equal(bench->late_passes, 0);
        assert_int_equal(bench->hidden_frames > CLIP_FPS, offers[i].stores > MIN_STORES);
        last_error = bench->error_sum;
        bench_destroy(bench);
    }
    clip_free(&clip);
}

TEST(without_a_buffer_no_frame_is_hidden)
{
    struct clip clip = clip_make(CLIP_CAMERA, 32, 32, 20);
    struct bench *bench = bench_create(32, 32, MAX_STORES, LOSSY_TOOLS, 0, 100);
    play(bench, &clip);
    assert_int_equal(bench->hidden_frames, 0);
    assert_int_equal(bench->streams_with_header, 1);
    bench_destroy(bench);
    clip_free(&clip);
}

TEST(a_released_board_gets_no_header_and_keeps_its_picture)
{
    const double max_mse = 9.05;
    struct clip clip = clip_make(CLIP_CAMERA, MOTION_WIDTH, MOTION_HEIGHT, CLIP_FPS);
    struct bench *bench = bench_create(MOTION_WIDTH, MOTION_HEIGHT, 0, 0, 0, 384);
    play(bench, &clip);
    printf("MSE %.2f\n", bench->error_sum / (double)clip.count);
    assert_int_equal(bench->streams_with_header, 0);
    assert_true(bench->error_sum / (double)clip.count < max_mse);
    bench_destroy(bench);
    clip_free(&clip);
}

enum mishap {
    DROPS_FRAMES,
    SEEKS,
    PAUSES,
    RESTARTS,
    SEES_LITTLE,
    CHANGES_CLIP, /* under the same frame numbers */
    MISHAPS,
    ONE_IN = 4 * MISHAPS,
};

/* The two clips are far apart, and so are frames of the first, so the wrong frame would show. */
static void play_with_mishaps(struct bench *bench, const struct clip *clips, struct random *random)
{
    const double max_error = 40;
    const struct clip *clip = clips;
    for (int pass = 0, frame = 0; pass < 70; pass++) {
        enum mishap mishap = random_below(random, ONE_IN);
        frame += mishap == DROPS_FRAMES ? 2 + (int)random_below(random, 6) : 1;
        frame = mishap == SEEKS ? (int)random_below(random, 100) : frame;
        frame %= (int)clip->count;
        clip = mishap == CHANGES_CLIP ? clips + (clip == clips) : clip;
        bench->is_fresh |= mishap == RESTARTS;
        int count = mishap == SEES_LITTLE ? (int)random_below(random, 3) : MAX_LOOKAHEAD;
        double error = make_pass(bench, clip, frame, count, 0);
        if (mishap == PAUSES) {
            error = make_pass(bench, clip, frame, 0, SECOND);
        }
        assert_true(error < max_error);
    }
}

TEST(the_right_frame_shows_whatever_happens_between_passes)
{
    struct random random = {5};
    for (int stores = MIN_STORES; stores <= MAX_STORES; stores++) {
        int width = MB_SIZE * (1 + stores % 3);
        int height = MB_SIZE * (1 + stores % 2);
        struct clip clips[] = {clip_make(CLIP_CAMERA, width, height, 100),
                               clip_make(CLIP_CARTOON, width, height, 100)};
        struct bench *bench =
            bench_create(width, height, stores, LOSSY_TOOLS, BUFFER, width * height / 2);
        bench->rig->board.longest_payload = bench->rig->payload_limit = MIN_PAYLOAD_LIMIT;
        play_with_mishaps(bench, clips, &random);
        assert_int_equal(bench->hidden_frames > 0, stores > MIN_STORES);
        bench_destroy(bench);
        clip_free(&clips[0]);
        clip_free(&clips[1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tools_give_a_better_picture_and_no_pass_is_late),
        cmocka_unit_test(without_a_buffer_no_frame_is_hidden),
        cmocka_unit_test(a_released_board_gets_no_header_and_keeps_its_picture),
        cmocka_unit_test(the_right_frame_shows_whatever_happens_between_passes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
