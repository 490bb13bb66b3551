/* When frames are shown. */
#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>

#include "tests/media/capture.h"

#define AS_TIMED "-vsync passthrough "

TEST(steady_rates_in_many_containers)
{
    ffmpeg(NUMBERED(30, 1) "a.mp4 a.mkv -q 2 a.avi -c:v libx264 a.ts -q 2 a.flv a.y4m -q 2 a.mpg "
                           "-frames 2 two.mp4");
    const char *const names[] = {"a.mp4", "a.mkv", "a.avi", "a.ts", "a.flv", "a.y4m", "a.mpg"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        assert_sequence(PLAY(names[i]), 0, 30, 30);
    }
    assert_time(PLAY("a.mp4")->length, 1);
    assert_sequence(PLAY("two.mp4"), 0, 2, 30);
}

TEST(missing_timestamps)
{
    ffmpeg(NUMBERED(10, 2) "bare.h264 -f mjpeg -q 2 bare.mjpeg");
    assert_sequence(PLAY("bare.h264"), 0, 20, 10);
    assert_sequence(PLAY("bare.mjpeg"), 0, 20, 25);
    assert_sequence(PLAY("bare.mjpeg", .format = "mjpeg", .format_options = "framerate=5"), 0, 20,
                    5);
}

TEST(a_variable_rate_with_a_wrong_one_in_the_header)
{
    ffmpeg(NUMBERED(100, 0.1) AS_TIMED "-vf setpts=N*N*3 vfr.mkv");
    const struct capture *capture = PLAY("vfr.mkv");
    assert_int_equal(capture->count, 10);
    for (int i = 0; i < capture->count; i++) {
        assert_time(capture->frames[i].time, i * i * 0.03);
    }
}

/* Copies true.mkv to false.mkv, changing the frame duration in the header. */
static void set_header_frame_duration(uint32_t nanoseconds)
{
    static const uint8_t default_duration[] = {0x23, 0xE3, 0x83, 0x84}; /* its ID, and 4 bytes */
    size_t size = 0;
    uint8_t *bytes = read_file("true.mkv", &size);
    uint8_t *element = memmem(bytes, size, default_duration, sizeof default_duration);
    assert_non_null(element);
    uint32_t value = htonl(nanoseconds);
    memcpy(element + sizeof default_duration, &value, sizeof value);
    write_file("false.mkv", bytes, size);
    free(bytes);
}

TEST(a_rate_of_thousands_in_the_header)
{
    ffmpeg(NUMBERED(25, 1) "true.mkv");
    set_header_frame_duration(SECOND / 90000);
    assert_sequence(PLAY("false.mkv"), 0, 25, 25);
}

TEST(a_rate_in_the_header_that_is_far_too_low)
{
    ffmpeg(NUMBERED(25, 1) "true.mkv");
    set_header_frame_duration(SECOND);
    assert_sequence(PLAY("false.mkv", .duration = 10 * SECOND), 0, 25, 25);
}

TEST(a_late_start_and_discontinuities)
{
    ffmpeg(NUMBERED(25, 1) "-c:v libx264 -output_ts_offset 3000 late.ts -output_ts_offset 3000 "
                           "late.mkv -c:v libx264 early.ts " AS_TIMED
                           "-vf 'setpts=PTS+gte(N\\,10)*600/TB' -q 2 jump.flv");
    assert_sequence(PLAY("late.ts"), 0, 25, 25);
    assert_sequence(PLAY("late.mkv"), 0, 25, 25);
    assert_time(PLAY("late.mkv")->length, 1);
    assert_sequence(PLAY("jump.flv"), 0, 25, 25);

    shell("cat early.ts late.ts early.ts > joined.ts");
    const struct capture *capture = PLAY("joined.ts");
    assert_int_equal(capture->count, 75);
    assert_time(capture->end, 3);
}

TEST(a_screen_recordings_pause_is_kept)
{
    const char *const names[] = {"idle.mp4", "idle.mkv", "idle.nut"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        ffmpeg(NUMBERED(25, 1) AS_TIMED "-vf 'setpts=PTS+gte(N\\,10)*600/TB' -bf 0 %s", names[i]);
        const struct capture *capture = PLAY(names[i]);
        assert_time(capture->frames[9].time, 0.36);
        assert_time(capture->frames[10].time, 600.4);
    }
}

TEST(timestamps_that_count_from_1970)
{
    const struct capture *capture = PLAY("testsrc=d=0.2,setpts=N*N+1.8e9/TB", .format = "lavfi");
    assert_int_equal(capture->count, 5);
    assert_time(capture->frames[4].time, 16 / 25.0);
}

TEST(gaps_in_a_slide_show_are_not_discontinuities)
{
    ffmpeg(NUMBERED(0.05, 60) "slides.mp4");
    assert_sequence(PLAY("slides.mp4"), 0, 3, 0.05);
    const struct capture *capture = PLAY("slides.mp4", .start = 35 * SECOND);
    assert_int_equal(frame_number(&capture->frames[0]), 1);
    assert_time(capture->frames[1].time, 5);
}

TEST(high_rates_and_max_fps)
{
    ffmpeg(NUMBERED(120, 1) "fast.mkv");
    assert_sequence(PLAY("fast.mkv"), 0, 120, 120);
    assert_sequence(PLAY("fast.mkv", .max_fps = 120), 0, 120, 120);
    assert_int_equal(PLAY("fast.mkv", .max_fps = 50)->count, 50);
    assert_time(PLAY("fast.mkv", .max_fps = 0.1)->end, 1);
    assert_time(PLAY("fast.mkv", .max_fps = 1.5)->end, 1);
    const struct capture *capture = PLAY("fast.mkv", .max_fps = 30);
    assert_int_equal(capture->count, 30);
    assert_time(capture->end, 1);
    for (int i = 0; i < capture->count; i++) {
        assert_int_equal(frame_number(&capture->frames[i]), 4 * i);
    }
}

TEST(generators_are_paced_by_timestamps_and_end_at_the_duration)
{
    const struct capture *capture = PLAY("testsrc=r=30", .format = "lavfi", .duration = SECOND / 2);
    assert_int_equal(capture->count, 15);
    assert_time(capture->end, 0.5);
    struct source *source = START("testsrc", .format = "lavfi");
    const struct source_frame *frame = NULL;
    assert_false(source_is_live(source));
    assert_int_equal(source_peek(source, SOURCE_LOOKAHEAD - 1, TIMEOUT, &frame), SOURCE_READY);
    assert_time(frame->time, (SOURCE_LOOKAHEAD - 1) / 25.0);
    source_close(source);
}

enum disposal {
    KEEP = 1,
    CLEAR,
    RESTORE
};

/* Paints one pixel of a GIF that is four wide, with a delay of zero. Colour 3 is transparent. */
static void put_gif_frame(FILE *file, uint8_t x, uint8_t colour, enum disposal disposal)
{
    const uint8_t control[] = {'!', 0xF9, 4, (uint8_t)(disposal << 2 | 1), 0, 0, 3, 0};
    const uint8_t descriptor[] = {',', x, 0, 0, 0, 1, 0, 1, 0, 0};
    /* Three-bit codes: clear, the colour, end. */
    const uint8_t codes[] = {2, 2, (uint8_t)(0x44 | colour << 3), 1, 0};
    fwrite(control, 1, sizeof control, file);
    fwrite(descriptor, 1, sizeof descriptor, file);
    fwrite(codes, 1, sizeof codes, file);
}

TEST(gifs_with_zero_delays_and_each_disposal)
{
    static const char header[] = "GIF89a\4\0\1\0\x81\3\0\xFF\0\0\0\xFF\0\0\0\xFF\0\0\0";
    FILE *file = fopen("dispose.gif", "wb");
    assert_non_null(file);
    fwrite(header, 1, sizeof header - 1, file);
    put_gif_frame(file, 0, RED, KEEP);
    put_gif_frame(file, 0, GREEN, RESTORE);
    put_gif_frame(file, 2, BLUE, CLEAR);
    put_gif_frame(file, 3, GREEN, KEEP);
    fputc(';', file);
    assert_int_equal(fclose(file), 0);

    static const uint32_t expected[4][4] = {{0xFF0000, 0, 0, 0},
                                            {0x00FF00, 0, 0, 0},
                                            {0xFF0000, 0, 0x0000FF, 0},
                                            {0xFF0000, 0, 0, 0x00FF00}};
    const struct capture *capture = play(
        (struct source_options){.path = "dispose.gif", .loop = true, .duration = SECOND}, 4, 1);
    assert_int_equal(capture->count, 10);
    for (int i = 0; i < capture->count; i++) {
        assert_time(capture->frames[i].time, 0.1 * i);
        for (int x = 0; x < 4; x++) {
            assert_pixel(capture, i, x, 0, expected[i % 4][x], 0);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(steady_rates_in_many_containers),
        cmocka_unit_test(missing_timestamps),
        cmocka_unit_test(a_variable_rate_with_a_wrong_one_in_the_header),
        cmocka_unit_test(a_rate_of_thousands_in_the_header),
        cmocka_unit_test(a_rate_in_the_header_that_is_far_too_low),
        cmocka_unit_test(a_late_start_and_discontinuities),
        cmocka_unit_test(a_screen_recordings_pause_is_kept),
        cmocka_unit_test(timestamps_that_count_from_1970),
        cmocka_unit_test(gaps_in_a_slide_show_are_not_discontinuities),
        cmocka_unit_test(high_rates_and_max_fps),
        cmocka_unit_test(generators_are_paced_by_timestamps_and_end_at_the_duration),
        cmocka_unit_test(gifs_with_zero_delays_and_each_disposal),
    };
    return cmocka_run_group_tests(tests, workshop_enter, workshop_leave);
}
