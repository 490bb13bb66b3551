/* File formats, file names, and invalid or damaged files. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/random.h"
#include "media/identify.h"
#include "tests/media/capture.h"

TEST(stills_are_one_frame)
{
    ffmpeg(NUMBERED(25, 0.04) "a.png a.jpg a.bmp a.webp a.gif a.tiff a.tga a.mp4");
    const char *const names[] = {"a.png", "a.jpg",  "a.bmp", "a.webp",
                                 "a.gif", "a.tiff", "a.tga", "a.mp4"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const struct capture *capture = PLAY(names[i], .start = SECOND);
        assert_int_equal(capture->count, 1);
        assert_string_equal(capture->warning.text, "");
        capture = PLAY(names[i], .loop = true, .duration = 60 * SECOND);
        assert_int_equal(capture->count, 1);
        assert_time(capture->end, 60);
    }
    struct source *source = START("a.png", .loop = true);
    for (int second = 0; second < 3; second++) {
        assert_time(next_frame(source)->time, second);
        assert_int_equal(picture_at(&next_frame(source)->picture, 0, 0)[BLUE] / 16, 128 / 16);
        source_pop(source);
    }
    source_close(source);
}

TEST(the_sample_plays)
{
    const struct capture *capture = PLAY(SOURCE_DIR "/media/samples/demo.mp4");
    assert_int_equal(capture->count, 180);
    assert_time(capture->end, 6);
}

TEST(cover_art_and_longer_audio_are_ignored)
{
    ffmpeg("-f lavfi -i color=white:s=320x320:d=0.04 -f lavfi -i sine=d=3 " NUMBERED(
        25, 1) "-map 0 -map 1 -map 2 -c:v:0 png -disposition:v:0 attached_pic art.mp4 "
               "-map 0 -map 1 -map 2 -c:v:0 mjpeg -c:a flac art.mkv "
               "-map 1 song.wav");
    assert_sequence(PLAY("art.mp4"), 0, 25, 25);
    assert_sequence(PLAY("art.mkv"), 0, 25, 25);
    assert_contains(OPEN_ERROR("song.wav"), "only audio");
}

TEST(a_song_shows_its_front_cover_for_its_length)
{
    const char *const names[] = {"cover.flac", "cover.mp3", "cover.m4a"};
    ffmpeg("-f lavfi -i color=red:s=48x32:d=0.04 -f lavfi -i color=blue:s=48x32:d=0.04 -f lavfi -i "
           "sine=d=3:r=8000 -map 2 -map 0 -map 1 -c:v png -disposition:v attached_pic "
           "-metadata:s:v:0 'comment=Cover (back)' -metadata:s:v:1 'comment=Cover (front)' "
           "cover.flac -map 2 -map 1 -c:v mjpeg -ar 48000 -disposition:v attached_pic cover.mp3 "
           "-map 2 -map 1 -c:v png -ar 48000 -disposition:v attached_pic cover.m4a");
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const struct capture *capture = PLAY(names[i]);
        assert_int_equal(capture->count, 1);
        assert_pixel(capture, 0, 0, 0, 0x0000FF, 3);
        assert_in_range(capture->end, 3 * SECOND, 3 * SECOND + 100 * MILLISECOND);
        assert_time(capture->length, to_seconds(capture->end));
        assert_string_equal(capture->warning.text, "");
    }
    assert_time(PLAY("cover.flac", .start = SECOND)->end, 2);
    assert_time(PLAY("cover.flac", .duration = 10 * SECOND)->end, 3);
    assert_int_equal(PLAY("cover.flac", .loop = true, .duration = 7 * SECOND)->count, 3);
    assert_contains(OPEN_ERROR("cover.flac", .start = 4 * SECOND), "before the start");
}

TEST(names_are_taken_literally)
{
    const char *const names[] = {"with space.png", "http:x.png", "pipe:0",     "a%d.png",
                                 "%*.png",         "-dash.png",  "映画 é.png", "a?b#c.png",
                                 "wrong.mp4",      "wrong.jpg",  "a.%d",       "concat:a|b"};
    ffmpeg(NUMBERED(25, 0.12) "-f apng original -frames 1 a1.png");
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        assert_int_equal(link("original", names[i]), 0);
        assert_sequence(PLAY(names[i]), 0, 3, 25);
    }
    assert_sequence(PLAY("pipe:0", .format = "apng"), 0, 3, 25);
    assert_sequence(PLAY("a%d.png", .format = "image2"), 0, 1, 25);
    assert_contains(OPEN_ERROR("gone\033[2J"), "gone?[2J: No such file");
}

TEST(each_invalid_input_gets_its_own_message)
{
    struct picture noise = noise_picture(WIDTH, HEIGHT, 1);
    write_file("noise.mp4", noise.rgb, picture_bytes(&noise));
    write_file("noise.png", noise.rgb, picture_bytes(&noise));
    picture_free(&noise);
    shell(": > empty.mp4; : > empty.png; mkdir folder; seq 5000 > notes.txt");
    assert_contains(OPEN_ERROR("empty.mp4"), "is empty");
    assert_contains(OPEN_ERROR("empty.png"), "is empty");
    assert_contains(OPEN_ERROR("folder"), "is a directory");
    assert_contains(OPEN_ERROR("missing.mp4"), "No such file");
    assert_contains(OPEN_ERROR("notes.txt"), "not a video");
    assert_contains(OPEN_ERROR("noise.mp4"), "no video");
    assert_contains(OPEN_ERROR("noise.png"), "no picture");
    assert_contains(OPEN_ERROR("/dev/null"), "is a device");
}

TEST(media_is_told_from_other_files)
{
    ffmpeg(NUMBERED(25, 0.04) "-f matroska film -f apng picture -c:v ppm -f image2 map.bin");
    ffmpeg("-f lavfi -i sine=d=1 -f flac sound");
    shell("echo '<svg/>' > drawing; : > cut.MP4; : > nothing; mkfifo fifo.mp4; mkdir album.mkv; "
          "printf '1\\n00:00:01,000 --> 00:00:02,000\\nHello\\n' > a.srt; seq 999 > a.txt; "
          "iconv -t UTF-16 a.srt | tee wide > wide.srt; printf '#EXTM3U\\nfilm\\n' > a.m3u8; "
          "printf 'ffconcat version 1.0\\nfile film\\n' > list; gzip -c a.txt > a.gz");
    ffmpeg("-i sound -i picture -map 0 -map 1 -c:v png -disposition:v attached_pic -f flac covered "
           "-map 0 -f matroska track -map 0 -f mp3 tune -map 0 -f ogg voice");
    ffmpeg(NUMBERED(25, 1) "-f mpegts broadcast -f flv stream");
    shell("echo '<!DOCTYPE html><p><svg/></p>' > page");
    static const struct {
        enum file_kind kind;
        const char *names[10];
    } cases[] = {
        {FILE_VIDEO, {"film", "cut.MP4", "broadcast", "stream"}},
        {FILE_PICTURE, {"picture", "map.bin", "drawing"}},
        {FILE_SONG, {"sound", "covered", "track", "tune", "voice"}},
        {FILE_SUBTITLES, {"a.srt", "wide.srt"}},
        {FILE_LIST, {"a.m3u8"}},
        {FILE_OTHER,
         {"nothing", "fifo.mp4", "album.mkv", "a.txt", "wide", "list", "a.gz", "missing.png",
          "page"}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        for (const char *const *name = cases[i].names; *name != NULL; name++) {
            assert_string_equal(media_identify(*name) == cases[i].kind ? *name : "", *name);
        }
    }
}

TEST(formats_and_their_options)
{
    struct picture noise = noise_picture(WIDTH, HEIGHT, 1);
    write_file("raw", noise.rgb, picture_bytes(&noise));
    const struct capture *capture =
        PLAY("raw", .format = "rawvideo", .format_options = "video_size=96x64,pixel_format=rgb24");
    assert_true(picture_equal(&capture->frames[0].picture, &noise));
    picture_free(&noise);
    assert_contains(OPEN_ERROR("raw", .format = "nonsense"), "unknown input format 'nonsense'");
    assert_contains(
        OPEN_ERROR("raw", .format = "rawvideo", .format_options = "video_size=8x8,hue=1"),
        "unknown format option 'hue'");
    assert_contains(OPEN_ERROR("raw", .format = "rawvideo", .format_options = "hue"), "key=value");
    assert_contains(OPEN_ERROR("nonsense", .format = "lavfi"), "as lavfi");
}

static long peak_kilobytes(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
}

TEST(above_8k_is_refused_before_it_is_allocated)
{
    ffmpeg("-f lavfi -i color=s=16x16:d=0.04 -s 8192x16 limit.png -s 8200x16 wide.bmp "
           "-s 16x8200 tall.mp4 -s 16x8200 -c:v mjpeg tall.avi");
    shell("printf 'P5 15000 15000 255 ' > huge.pgm; head -c 9999 /dev/zero >> huge.pgm; "
          "printf 'YUV4MPEG2 W30000 H30000 F25:1 C420\\nFRAME\\n' > huge.y4m");
    assert_int_equal(PLAY("limit.png")->count, 1);
    long before = peak_kilobytes();
    const char *const names[] = {"wide.bmp", "tall.mp4", "tall.avi", "huge.pgm", "huge.y4m"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        assert_contains(OPEN_ERROR(names[i]), "the limit is 8K");
    }
    assert_true(peak_kilobytes() - before < 100 * 1024);
}

static void keep_first_half(const char *path)
{
    size_t size = 0;
    uint8_t *bytes = read_file(path, &size);
    write_file(path, bytes, size / 2 + 1);
    free(bytes);
}

TEST(a_truncated_file_plays_with_a_warning)
{
    ffmpeg("-f lavfi -i testsrc2=s=160x120:d=4 -movflags faststart cut.mp4 cut.mkv cut.avi cut.ts "
           "-c:v ffv1 cut.nut cut.gif cut.y4m cut.flv headless.mp4");
    const char *const names[] = {"cut.mp4", "cut.mkv", "cut.avi", "cut.ts",
                                 "cut.nut", "cut.gif", "cut.y4m", "cut.flv"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        assert_string_equal(PLAY(names[i])->warning.text, "");
        keep_first_half(names[i]);
        const struct capture *capture = PLAY(names[i]);
        assert_in_range(capture->count, 25, 75);
        if (strstr(capture->warning.text, "truncated") == NULL) {
            fail_msg("no warning for %s", names[i]);
        }
    }
    keep_first_half("headless.mp4");
    assert_contains(OPEN_ERROR("headless.mp4"), "truncated");
}

static void play_damaged_file(const char *path)
{
    struct error error = {{0}};
    struct source *source = source_open(&(struct source_options){.path = path}, &error);
    if (source == NULL) {
        assert_contains(error.text, path);
        return;
    }
    const struct source_frame *frame = NULL;
    nanos time = -1;
    assert_true(source_start(source, WIDTH, HEIGHT, &error));
    for (int count = 0; source_peek(source, 0, TIMEOUT, &frame) == SOURCE_READY; count++) {
        assert_true(frame->time > time && frame->duration > 0);
        time = frame->time;
        source_pop(source);
        if (count == 5) {
            assert_true(source_seek(source, SECOND / 2));
        }
    }
    assert_int_not_equal(source_peek(source, 0, 0, &frame), SOURCE_WAITING);
    source_close(source);
}

TEST(random_damage_neither_crashes_nor_hangs)
{
    ffmpeg("-f lavfi -i testsrc2=s=64x48:d=1 hit.mp4 hit.mkv hit.ts hit.avi hit.nut hit.gif");
    const char *const names[] = {"hit.mp4", "hit.mkv", "hit.ts", "hit.avi", "hit.nut", "hit.gif"};
    struct random random = {1};
    for (size_t round = 0; round < 20 * COUNT_OF(names); round++) {
        size_t size = 0;
        uint8_t *bytes = read_file(names[round % COUNT_OF(names)], &size);
        for (int hit = 0; hit < 10; hit++) {
            bytes[random_below(&random, (uint32_t)size)] = (uint8_t)random_next(&random);
        }
        write_file("damaged", bytes, size);
        free(bytes);
        play_damaged_file("damaged");
    }
}

TEST(ffmpegs_log_stays_off_the_terminal)
{
    ffmpeg("-f lavfi -i testsrc2=s=160x120:d=1 -bsf:v noise=300 noisy.avi");
    struct error error;
    int terminal = dup(STDERR_FILENO);
    int log = open("log", O_WRONLY | O_CREAT, S_IRUSR | S_IWUSR);
    assert_true(terminal >= 0 && log >= 0);
    dup2(log, STDERR_FILENO);
    const struct capture *capture = PLAY("noisy.avi");
    struct source *source =
        source_open(&(struct source_options){.path = "nonsense", .format = "lavfi"}, &error);
    dup2(terminal, STDERR_FILENO);
    assert_null(source);
    assert_contains(capture->warning.text, "damaged");
    assert_int_equal(lseek(log, 0, SEEK_END), 0);
    close(log);
    close(terminal);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stills_are_one_frame),
        cmocka_unit_test(the_sample_plays),
        cmocka_unit_test(cover_art_and_longer_audio_are_ignored),
        cmocka_unit_test(a_song_shows_its_front_cover_for_its_length),
        cmocka_unit_test(names_are_taken_literally),
        cmocka_unit_test(each_invalid_input_gets_its_own_message),
        cmocka_unit_test(media_is_told_from_other_files),
        cmocka_unit_test(formats_and_their_options),
        cmocka_unit_test(above_8k_is_refused_before_it_is_allocated),
        cmocka_unit_test(a_truncated_file_plays_with_a_warning),
        cmocka_unit_test(random_damage_neither_crashes_nor_hangs),
        cmocka_unit_test(ffmpegs_log_stays_off_the_terminal),
    };
    return cmocka_run_group_tests(tests, workshop_enter, workshop_leave);
}
