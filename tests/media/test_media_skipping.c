/* Decoding that is behind the clock. The clock is set before the decoding thread starts, or while
 * it cannot run, so that no result depends on this machine's speed. */
#include <fcntl.h>
#include <libavutil/adler32.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "media/decode/reader.h"
#include "tests/media/capture.h"

#define FRAME  (SECOND / FPS)
#define MOVING "-f lavfi -i testsrc2=s=96x64:r=25:d=4 "
/* Without a loop filter to skip, every picture must be exact. */
#define X264 "-c:v libx264 -x264-params no-deblock=1:scenecut=0:b-adapt=0:"
#define X265 "-c:v libx265 -x265-params log-level=none:no-deblock=1:no-sao=1:scenecut=0:"

enum {
    FPS = 25,
    FRAMES = 100,
    GOP = 30,
    MAX_DELAY = 8, /* frames that these clips' decoders hold back, or need to reach a P-frame */
};

static const struct clip {
    const char *name;
    const char *encoder;
    bool is_one_gop;
    bool is_optional; /* not every FFmpeg has the encoder */
} clips[] = {
    {"closed.mp4", X264 "keyint=30", false, false},
    {"open.mkv", X264 "keyint=30:open-gop=1", false, false},
    {"open.ts", X264 "keyint=30:open-gop=1", false, false},
    {"open.h264", X264 "keyint=30:open-gop=1", false, false},
    {"mpeg2.ts", "-g 30 -bf 2 -sc_threshold 1000000000", false, false},
    {"mpeg4.avi", "-g 30 -bf 2 -sc_threshold 1000000000", false, false},
    {"intra.nut", "-c:v ffv1 -g 1", false, false},
    {"hevc.mkv", X265 "keyint=30:b-adapt=0", false, true},
    {"vp9.webm", "-c:v libvpx-vp9 -cpu-used 8 -g 30", false, true},
    {"av1.mkv", "-c:v libaom-av1 -usage realtime -cpu-used 8 -g 30", false, true},
    {"one.mkv", X264 "bframes=0", true, false},
    {"refresh.mkv", X264 "keyint=10:bframes=0:intra-refresh=1", true, false},
    {"one.gif", "", true, false},
    {"one-hevc.mp4", X265 "bframes=0", true, true},
    {"one-vp9.webm", "-c:v libvpx-vp9 -cpu-used 8 -g 999", true, true},
    {"one-av1.mkv", "-c:v libaom-av1 -usage realtime -cpu-used 8 -g 999", true, true},
};

static int make_clips(void **state)
{
    int code = workshop_enter(state);
    for (size_t i = 0; code == 0 && i < COUNT_OF(clips); i++) {
        ffmpeg(MOVING "%s %s %s", clips[i].encoder, clips[i].name,
               clips[i].is_optional ? "|| true" : "");
    }
    return code;
}

static void for_each_clip(void (*check)(const struct clip *clip))
{
    for (size_t i = 0; i < COUNT_OF(clips); i++) {
        if (access(clips[i].name, F_OK) == 0) {
            check(&clips[i]);
        }
    }
}

/* What a reader returns. A skipped frame has a checksum of 0. */
struct reading {
    int count;
    int pictures;
    nanos pts[FRAMES];
    uint32_t checksums[FRAMES];
};

static uint32_t checksum(const AVFrame *frame)
{
    uint32_t sum = 1;
    for (int y = 0; y < frame->height; y++) {
        const uint8_t *row = frame->data[0] + y * frame->linesize[0];
        sum = (uint32_t)av_adler32_update(sum, row, (unsigned)frame->width);
    }
    return sum;
}

static int never_interrupt(void *opaque)
{
    (void)opaque;
    return 0;
}

/* Simulates a PC that needs `cost` of the clock's time for each picture. */
static struct reading read_slowly(const char *path, enum skip_level level, nanos cost)
{
    struct source_options options = {.path = path};
    struct reader reader = {0};
    struct reading reading = {0};
    struct error error;
    assert_true(reader_open(&reader, &options, (AVIOInterruptCB){never_interrupt, NULL}, &error));
    for (; reader_next(&reader, &error) == SOURCE_READY; reading.count++) {
        assert_true(reading.count < FRAMES);
        reading.pts[reading.count] = reader.current.pts;
        if (ffmpeg_has_picture(reader.current.frame)) {
            reading.checksums[reading.count] = checksum(reader.current.frame);
            reading.pictures++;
        }
        nanos lateness = reading.pictures * cost - reader.current.pts;
        reader_request_skip(&reader, (struct skip_request){level, lateness, false});
    }
    if (reading.count != FRAMES || reader.input.is_damaged || reader.input.is_truncated) {
        fail_msg("%s: %d frames, or damage", path, reading.count);
    }
    reader_close(&reader);
    return reading;
}

static bool has_checksum(const struct reading *reading, uint32_t sum)
{
    for (int i = 0; i < FRAMES; i++) {
        if (reading->checksums[i] == sum) {
            return true;
        }
    }
    return false;
}

static void assert_intact(const char *path, const struct reading *reading)
{
    struct reading whole = read_slowly(path, SKIP_NOTHING, 0);
    /* Without timestamps, frames that are lost after a jump are noticed only at the next. */
    bool may_be_early = strstr(path, ".h264") != NULL;
    for (int i = 0; i < FRAMES; i++) {
        uint32_t sum = reading->checksums[i];
        bool is_right = may_be_early ? has_checksum(&whole, sum) : sum == whole.checksums[i];
        if (reading->pts[i] != whole.pts[i] || (sum != 0 && !is_right)) {
            fail_msg("%s: frame %d has the wrong time or picture", path, i);
        }
    }
}

/* At half speed, some of the clips would keep up just by skipping their B-frames. */
static void check_slow_pc(const struct clip *clip)
{
    for (int slowness = 3; slowness <= 10; slowness++) {
        struct reading reading = read_slowly(clip->name, SKIP_TO_KEY_FRAME, slowness * FRAME);
        assert_intact(clip->name, &reading);
        if (abs(reading.pictures - FRAMES / slowness) > MAX_DELAY) {
            fail_msg("%s: %d pictures at 1/%d speed", clip->name, reading.pictures, slowness);
        }
    }
}

TEST(a_slow_pc_decodes_as_many_frames_as_it_has_time_for)
{
    for_each_clip(check_slow_pc);
}

TEST(a_jump_lands_on_each_key_frame)
{
    struct reading reading = read_slowly("closed.mp4", SKIP_TO_KEY_FRAME, 4 * FRAME);
    for (int key = GOP; key < FRAMES; key += GOP) {
        assert_int_equal(reading.checksums[key - 1], 0);
        assert_int_not_equal(reading.checksums[key], 0);
    }
}

TEST(lower_levels_skip_the_loop_filter_and_then_b_frames)
{
    struct reading reading = read_slowly("open.mkv", SKIP_NON_REFERENCE, SECOND);
    assert_intact("open.mkv", &reading);
    assert_in_range(reading.pictures, FRAMES / 3, 2 * FRAMES / 3);

    ffmpeg(MOVING "-crf 35 filtered.mkv");
    reading = read_slowly("filtered.mkv", SKIP_LOOP_FILTER, SECOND);
    assert_int_equal(reading.pictures, FRAMES);
    assert_int_not_equal(reading.checksums[FRAMES - 1],
                         read_slowly("filtered.mkv", SKIP_NOTHING, 0).checksums[FRAMES - 1]);
}

static struct source *start_at(struct source_options options, nanos clock)
{
    struct error error;
    struct source *source = source_open(&options, &error);
    assert_non_null(source);
    source_set_clock(source, clock);
    assert_true(source_start(source, WIDTH, HEIGHT, &error));
    return source;
}

static bool is_same_picture(const struct source_frame *a, const struct source_frame *b)
{
    return memcmp(a->picture.rgb, b->picture.rgb, picture_bytes(&a->picture)) == 0;
}

struct outcome {
    int shown;
    int stand_ins; /* frames that have the picture of another */
};

/* Checks that the source's frames, with those it skips, have exactly the timing of `whole`. */
static struct outcome finish(struct source *source, const struct capture *whole)
{
    struct outcome outcome = {0};
    const struct source_frame *frame = NULL;
    int index = 0;
    for (; source_peek(source, 0, TIMEOUT, &frame) == SOURCE_READY; index++) {
        index += frame->skipped;
        assert_true(index < whole->count);
        const struct source_frame *expected = &whole->frames[index];
        if (frame->time != expected->time || frame->duration != expected->duration ||
            frame->position != expected->position) {
            fail_msg("%s: frame %d is at %.3f s", whole->name, index, to_seconds(frame->time));
        }
        outcome.shown++;
        outcome.stand_ins += !is_same_picture(frame, expected);
        source_pop(source);
    }
    assert_int_equal(source_peek(source, 0, 0, &frame), SOURCE_ENDED);
    assert_int_equal(index, whole->count);
    assert_null(source_warning(source));
    source_close(source);
    return outcome;
}

static struct outcome play_at(struct source_options options, nanos clock)
{
    const struct capture *whole = play(options, WIDTH, HEIGHT);
    return finish(start_at(options, clock), whole);
}

static void check_options(const struct clip *clip)
{
    const struct source_options variants[] = {
        {.path = clip->name},
        {.path = clip->name, .max_fps = 10},
        {.path = clip->name, .duration = 2 * SECOND},
        {.path = clip->name, .duration = 9 * SECOND, .loop = true},
        {.path = clip->name, .duration = 7 * SECOND, .loop = true, .start = SECOND, .max_fps = 12},
    };
    for (size_t i = 0; i < COUNT_OF(variants); i++) {
        play_at(variants[i], 1500 * MILLISECOND);
        assert_int_equal(play_at(variants[i], 10 * SECOND).shown, 2);
    }
}

TEST(skipping_keeps_the_timing_and_the_count)
{
    for_each_clip(check_options);
}

static void check_on_time(const struct clip *clip)
{
    struct outcome outcome = play_at((struct source_options){.path = clip->name}, 0);
    assert_int_equal(outcome.shown, FRAMES);
    assert_int_equal(outcome.stand_ins, 0);
}

TEST(a_pc_that_keeps_up_skips_nothing)
{
    for_each_clip(check_on_time);
}

/* A stand-in for the last frame proves that it was not decoded. */
static void check_one_gop(const struct clip *clip)
{
    if (clip->is_one_gop) {
        struct source_options options = {.path = clip->name};
        struct outcome outcome = play_at(options, 2 * SECOND + FRAME / 2);
        assert_int_equal(outcome.shown, 1 + FRAMES / 2);
        assert_int_equal(outcome.stand_ins, 0);
        assert_int_equal(play_at(options, 4 * SECOND).stand_ins, 1);
        options.duration = 2 * SECOND;
        assert_int_equal(play_at(options, 2 * SECOND).stand_ins, 1);
    }
}

TEST(one_gop_is_decoded_until_its_end_is_due)
{
    for_each_clip(check_one_gop);
}

/* A stand-in for the last frame proves that it was not decoded. */
TEST(picture_files_and_filtered_frames_are_skipped_too)
{
    ffmpeg(MOVING "pictures.mjpeg");
    struct source_options options = {.path = "pictures.mjpeg"};
    assert_int_equal(play_at(options, 10 * SECOND).stand_ins, 1);
    assert_int_equal(play_at(options, 2 * SECOND + FRAME / 2).stand_ins, 0);

    options = (struct source_options){.path = "closed.mp4", .shaping.filters = "hflip"};
    assert_int_equal(play_at(options, 10 * SECOND).stand_ins, 1);
    assert_int_equal(play_at(options, 2 * SECOND + FRAME / 2).stand_ins, 0);
    options.shaping.filters = "fps=10";
    assert_int_equal(play_at(options, 10 * SECOND).stand_ins, 0);
}

TEST(timestamps_may_jump_among_the_skipped_frames)
{
    shell("cat open.ts open.ts > twice.ts");
    struct source_options options = {.path = "twice.ts"};
    const struct capture *whole = play(options, WIDTH, HEIGHT);
    struct source *source = start_at(options, 6 * SECOND + FRAME / 2);
    next_frame(source);
    source_pop(source);
    const struct source_frame *frame = next_frame(source);
    assert_time(frame->time, to_seconds((frame->skipped + 1) * FRAME));
    assert_in_range(frame->skipped + 1, 6 * FPS, 6 * FPS + MAX_DELAY);
    assert_true(is_same_picture(frame, &whole->frames[frame->skipped + 1]));
    source_close(source);
}

TEST(a_late_frame_is_shown_if_a_pause_follows_it)
{
    ffmpeg(MOVING "-vf \"setpts='PTS+gte(N,10)*5/TB'\" -vsync vfr " X264 "bframes=0 pause.mkv");
    struct outcome outcome = play_at((struct source_options){.path = "pause.mkv"}, SECOND);
    assert_int_equal(outcome.shown, FRAMES - 8);
    assert_int_equal(outcome.stand_ins, 0);
}

TEST(a_seek_stops_the_skipping)
{
    const struct capture *whole = PLAY("open.mkv");
    struct source *source = start_at((struct source_options){.path = "open.mkv"}, 10 * SECOND);
    next_frame(source);
    assert_true(source_seek(source, 0));
    struct outcome outcome = finish(source, whole);
    assert_int_equal(outcome.shown, FRAMES);
    assert_int_equal(outcome.stand_ins, 0);
}

TEST(a_stall_of_the_player_is_not_blamed_on_the_decoder)
{
    const struct capture *whole = PLAY("closed.mp4");
    struct source *source = start_at((struct source_options){.path = "closed.mp4"}, 0);
    const struct source_frame *frame = NULL;
    assert_int_equal(source_peek(source, SOURCE_LOOKAHEAD - 1, TIMEOUT, &frame), SOURCE_READY);
    source_set_clock(source, SECOND);
    assert_int_equal(finish(source, whole).shown, FRAMES);
}

/* Makes standard input a pipe that can hold `size` bytes, and returns its other end. */
static int open_pipe(size_t size)
{
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    assert_true(fcntl(ends[1], F_SETPIPE_SZ, (int)size) >= (int)size);
    dup2(ends[0], STDIN_FILENO);
    close(ends[0]);
    return ends[1];
}

TEST(a_pipe_ends_on_time)
{
    size_t size = 0;
    uint8_t *bytes = read_file("one.mkv", &size);
    int writer = open_pipe(size);
    assert_int_equal(write(writer, bytes, size), size);
    close(writer);
    free(bytes);
    const struct capture *whole = PLAY("one.mkv");
    struct source *source = start_at((struct source_options){.path = "-"}, 4 * SECOND);
    assert_int_equal(finish(source, whole).stand_ins, 1);
}

TEST(a_late_pipe_is_not_a_slow_decoder)
{
    ffmpeg(MOVING "-s 32x16 raw.y4m");
    const struct capture *whole = PLAY("raw.y4m");
    size_t size = 0;
    uint8_t *bytes = read_file("raw.y4m", &size);
    const int early_frames = 12;
    size_t frame_size = size / FRAMES;
    size_t early = (size_t)early_frames * frame_size + frame_size / 2;
    int writer = open_pipe(size);
    assert_int_equal(write(writer, bytes, early), early);

    struct source *source = start_at((struct source_options){.path = "-"}, 0);
    const struct source_frame *frame = NULL;
    assert_int_equal(source_peek(source, early_frames - 1, TIMEOUT, &frame), SOURCE_READY);
    for (nanos deadline = clock_now() + TIMEOUT; !source_is_starved(source); sched_yield()) {
        assert_true(clock_now() < deadline);
    }
    source_set_clock(source, 10 * SECOND);
    assert_int_equal(write(writer, bytes + early, size - early), size - early);
    close(writer);
    free(bytes);
    assert_int_equal(finish(source, whole).shown, FRAMES);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_slow_pc_decodes_as_many_frames_as_it_has_time_for),
        cmocka_unit_test(a_jump_lands_on_each_key_frame),
        cmocka_unit_test(lower_levels_skip_the_loop_filter_and_then_b_frames),
        cmocka_unit_test(skipping_keeps_the_timing_and_the_count),
        cmocka_unit_test(a_pc_that_keeps_up_skips_nothing),
        cmocka_unit_test(one_gop_is_decoded_until_its_end_is_due),
        cmocka_unit_test(picture_files_and_filtered_frames_are_skipped_too),
        cmocka_unit_test(timestamps_may_jump_among_the_skipped_frames),
        cmocka_unit_test(a_late_frame_is_shown_if_a_pause_follows_it),
        cmocka_unit_test(a_seek_stops_the_skipping),
        cmocka_unit_test(a_stall_of_the_player_is_not_blamed_on_the_decoder),
        cmocka_unit_test(a_pipe_ends_on_time),
        cmocka_unit_test(a_late_pipe_is_not_a_slow_decoder),
    };
    ffmpeg_silence();
    return cmocka_run_group_tests(tests, make_clips, workshop_leave);
}
