/* What a playlist's soundtrack gives, against the frames. In every input a beep begins half way
 * through each second. */
#include <stdio.h>
#include <stdlib.h>

#include "host/feed/playlist_feed.h"
#include "tests/media/capture.h"

#define BEEPS    "-f lavfi -i \"aevalsrc='between(mod(t,1),0.5,0.6)*sin(2*PI*1000*t)/2':s=44100:d=3\" "
#define PICTURES "-f lavfi -i testsrc2=size=48x32:rate=25:duration=3 "

#define SPEAKER_LEAD (250 * MILLISECOND)
#define TOLERANCE    (2 * MILLISECOND)

enum {
    LOUD = 2000,
    QUIET_SAMPLES = SOUND_RATE / 10, /* before a beep */
    MAX_BEEPS = 16,
};

static struct playlist playlist;
static struct soundtrack soundtrack;
static struct feed *feed;
static int64_t cursor;
static int64_t last_loud;
static nanos beeps[MAX_BEEPS];
static int beep_count;

static void check_news(void *context, const struct error *line)
{
    (void)context;
    assert_contains(line->text, "joined is damaged"); /* as a joint is, to the demuxer */
}

static void listen_from(nanos time)
{
    cursor = samples_in(time);
    last_loud = cursor - QUIET_SAMPLES;
    beep_count = 0;
}

static void listen_until(nanos time)
{
    while (cursor < samples_in(time)) {
        struct sample block[SOUND_RATE / 100];
        soundtrack_read(&soundtrack, cursor, block, COUNT_OF(block));
        for (size_t i = 0; i < COUNT_OF(block); i++, cursor++) {
            if (abs(block[i].left) > LOUD && abs(block[i].right) > LOUD) {
                if (cursor - last_loud >= QUIET_SAMPLES && beep_count < MAX_BEEPS) {
                    beeps[beep_count++] = time_of_samples(cursor);
                }
                last_loud = cursor;
            }
        }
    }
}

static int close_feed(void **state)
{
    (void)state;
    if (feed != NULL) {
        feed->ops->close(feed);
        soundtrack_free(&soundtrack);
    }
    feed = NULL;
    playlist_free(&playlist);
    return 0;
}

/* `second` may be NULL. */
static void open_feed(struct source_options source, const char *second)
{
    struct error error;
    close_feed(NULL);
    soundtrack_init(&soundtrack);
    source.sound.is_wanted = true;
    assert_true(playlist_add(&playlist, &source, &error));
    source.path = second;
    assert_true(second == NULL || playlist_add(&playlist, &source, &error));
    struct playlist_options options = {
        .source = source, .soundtrack = &soundtrack, .tell = check_news};
    feed = playlist_feed_open(&playlist, &options, &error);
    if (feed == NULL || !feed->ops->start(feed, WIDTH, HEIGHT, &error)) {
        fail_msg("%s", error.text);
    }
    listen_from(0);
}

#define OPEN(...) open_feed((struct source_options){.path = __VA_ARGS__}, NULL)

/* NULL at the end. */
static const struct source_frame *peek_at(int ahead)
{
    const struct source_frame *frame;
    struct error error;
    return feed->ops->peek(feed, ahead, TIMEOUT, &frame, &error) == SOURCE_READY ? frame : NULL;
}

/* Plays up to that time, and listens ahead as a speaker does. Returns when the last frame ends. */
static nanos play_until(nanos time)
{
    nanos end = 0;
    for (const struct source_frame *frame = peek_at(0); frame != NULL && frame->time < time;
         frame = peek_at(0)) {
        peek_at(SOURCE_LOOKAHEAD - 1);
        listen_until(frame->time + SPEAKER_LEAD);
        end = frame->time + frame->duration;
        feed->ops->pop(feed);
    }
    return end;
}

/* They are a second apart. */
static void assert_beeps(nanos first, int count)
{
    const char *path = playlist.entries[0].path;
    if (beep_count != count) {
        fail_msg("%s has %d beeps, not %d", path, beep_count, count);
    }
    for (int i = 0; i < count; i++) {
        if (llabs(beeps[i] - (first + i * SECOND)) > TOLERANCE) {
            fail_msg("%s has beep %d at %.4f s", path, i, to_seconds(beeps[i]));
        }
    }
}

static int enter(void **state)
{
    if (workshop_enter(state) != 0) {
        return -1;
    }
    ffmpeg(PICTURES BEEPS "-g 25 aac.mp4 -g 25 -c:a flac flac.mkv "
                          "-c:v mjpeg -c:a pcm_s24le -af 'pan=5.1|FL=c0|FR=c0' surround.mov "
                          "-c:a mp2 -output_ts_offset 1000 late.ts");
    ffmpeg(BEEPS "song.mp3 song.ogg song.opus song.wav");
    ffmpeg("-f lavfi -i color=red:size=96x64:duration=0.04 -i song.wav -map 0 -map 1 -c:v png "
           "-disposition:v attached_pic cover.flac -map 0 -map 1 -c:v png -c:a flac one.mkv");
    return 0;
}

static void assert_plays_and_seeks(const char *path)
{
    OPEN(path);
    assert_in_range(play_until(NEVER), 2990 * MILLISECOND, 3050 * MILLISECOND);
    assert_beeps(SECOND / 2, 3);

    assert_true(feed->ops->seek(feed, 0, 1400 * MILLISECOND));
    nanos time = peek_at(0)->time;
    listen_from(time);
    play_until(NEVER);
    assert_beeps(time + 100 * MILLISECOND, 2);
}

TEST(a_videos_sound_keeps_to_its_frames)
{
    static const char *const videos[] = {"aac.mp4", "flac.mkv", "surround.mov", "late.ts"};
    for (size_t i = 0; i < COUNT_OF(videos); i++) {
        assert_plays_and_seeks(videos[i]);
    }
}

TEST(the_sound_is_read_further_ahead_than_the_queued_frames_reach)
{
    ffmpeg("-i flac.mkv -vf fps=500,scale=16:16 -c:a copy -c:v rawvideo rapid.nut");
    OPEN("rapid.nut");
    play_until(NEVER);
    assert_beeps(SECOND / 2, 3);
}

TEST(a_song_is_timed_like_a_video)
{
    static const char *const songs[] = {"song.mp3", "song.ogg",   "song.opus",
                                        "song.wav", "cover.flac", "one.mkv"};
    for (size_t i = 0; i < COUNT_OF(songs); i++) {
        assert_plays_and_seeks(songs[i]);
    }
}

TEST(a_song_shows_its_cover_or_else_a_note)
{
    OPEN("cover.flac");
    play_until(SECOND);
    assert_in_range(picture_at(&peek_at(0)->picture, 0, 0)[RED], 250, 255);
    assert_false(feed->is_video);

    OPEN("song.mp3");
    const struct picture *note = &peek_at(0)->picture;
    assert_non_null(memchr(note->rgb, UINT8_MAX, picture_bytes(note)));
}

TEST(it_runs_on_through_items_and_loops)
{
    open_feed(
        (struct source_options){.path = "aac.mp4", .loop = true, .duration = 8200 * MILLISECOND},
        "song.wav");
    listen_until(play_until(NEVER) + SECOND);
    assert_beeps(SECOND / 2, 8);

    OPEN("flac.mkv", .loop = true, .start = 2 * SECOND);
    play_until(4 * SECOND);
    assert_beeps(SECOND / 2, 4);
}

TEST(it_can_go_back_after_a_pause_with_no_seek)
{
    open_feed((struct source_options){.path = "aac.mp4"}, "flac.mkv");
    play_until(4 * SECOND);
    listen_from(2450 * MILLISECOND);
    play_until(NEVER);
    assert_beeps(2500 * MILLISECOND, 4);
}

TEST(a_pipe_has_sound_and_joined_streams_keep_it_in_step)
{
    shell("mkfifo song joined");
    shell("cat song.ogg > song &");
    OPEN("song");
    play_until(NEVER);
    assert_beeps(SECOND / 2, 3);

    shell("cat late.ts late.ts > joined &");
    OPEN("joined");
    play_until(NEVER);
    assert_beeps(SECOND / 2, 6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_videos_sound_keeps_to_its_frames),
        cmocka_unit_test(the_sound_is_read_further_ahead_than_the_queued_frames_reach),
        cmocka_unit_test(a_song_is_timed_like_a_video),
        cmocka_unit_test(a_song_shows_its_cover_or_else_a_note),
        cmocka_unit_test(it_runs_on_through_items_and_loops),
        cmocka_unit_test(it_can_go_back_after_a_pause_with_no_seek),
        cmocka_unit_test_teardown(a_pipe_has_sound_and_joined_streams_keep_it_in_step, close_feed),
    };
    return cmocka_run_group_tests(tests, enter, workshop_leave);
}
