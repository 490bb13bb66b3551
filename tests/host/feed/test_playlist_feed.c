/* The frames of a playlist: their order, times and items. */
#include <stdio.h>

#include "host/feed/playlist_feed.h"
#include "tests/media/capture.h"

#define FRAME (40 * MILLISECOND)

enum {
    FRAMES = 25, /* of a.mkv and b.mkv */
    NEWS_SIZE = 4096,
};

static struct playlist playlist;
static struct feed *feed;
static char news[NEWS_SIZE];
static int news_count;

static void collect(void *context, const struct error *line)
{
    (void)context;
    news_count++;
    snprintf(news + strlen(news), sizeof news - strlen(news), "%s\n", line->text);
}

static int enter(void **state)
{
    if (workshop_enter(state) != 0) {
        return -1;
    }
    ffmpeg(NUMBERED(25, 1) "-c:v libx264 -g 10 a.mkv");
    ffmpeg("-i a.mkv -frames 1 still.png");
    shell("cp a.mkv b.mkv && echo words > bad.mp4");
    return 0;
}

static int close_feed(void **state)
{
    (void)state;
    if (feed != NULL) {
        feed->ops->close(feed);
    }
    feed = NULL;
    playlist_free(&playlist);
    *news = '\0';
    news_count = 0;
    return 0;
}

/* `paths` ends with NULL. */
static void open_feed(struct playlist_options options, const char *const *paths)
{
    struct error error;
    close_feed(NULL);
    for (; *paths != NULL; paths++) {
        assert_true(playlist_add(&playlist, &(struct source_options){.path = *paths}, &error));
    }
    options.tell = collect;
    feed = playlist_feed_open(&playlist, &options, &error);
    if (feed == NULL) {
        collect(NULL, &error);
    } else {
        assert_true(feed->ops->start(feed, WIDTH, HEIGHT, &error));
    }
}

#define PATHS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define PLAIN      ((struct playlist_options){0})

/* NULL at the end. */
static const struct source_frame *peek_at(int ahead)
{
    const struct source_frame *frame;
    struct error error;
    enum source_status status = feed->ops->peek(feed, ahead, TIMEOUT, &frame, &error);
    assert_true(status == SOURCE_READY || status == SOURCE_ENDED);
    return status == SOURCE_READY ? frame : NULL;
}

/* Pops so many frames of a clip, looking ahead as the player does. Returns when they end. */
static nanos take_clip(int item, int first, int count, nanos time)
{
    for (int number = first; number < first + count; number++, time += FRAME) {
        peek_at(SOURCE_LOOKAHEAD - 1);
        const struct source_frame *frame = peek_at(0);
        assert_non_null(frame);
        assert_int_equal(frame->item, item);
        assert_int_equal(frame_number(frame), number);
        assert_int_equal(frame->position, number * FRAME);
        assert_int_equal(frame->time, time);
        feed->ops->pop(feed);
    }
    return time;
}

static nanos take_still(int item, nanos time, nanos duration)
{
    const struct source_frame *frame = peek_at(0);
    assert_non_null(frame);
    assert_int_equal(frame->item, item);
    assert_int_equal(frame->time, time);
    assert_int_equal(frame->duration, duration);
    feed->ops->pop(feed);
    return time + duration;
}

TEST(each_item_begins_as_the_one_before_it_ends)
{
    open_feed(PLAIN, PATHS("a.mkv", "b.mkv", "still.png", "a.mkv"));
    assert_true(feed->is_video);
    nanos time = take_clip(0, 0, FRAMES - 1, 0);
    assert_int_equal(peek_at(1)->item, 1);
    time = take_clip(0, FRAMES - 1, 1, time);
    time = take_clip(1, 0, FRAMES, time);
    time = take_still(2, time, DEFAULT_STILL_TIME);
    take_clip(3, 0, FRAMES, time);
    assert_null(peek_at(0));
    assert_string_equal(news, "");
}

TEST(only_the_frames_of_a_pipe_are_streamed)
{
    shell("mkfifo pipe.mkv && (timeout 60 sh -c 'cat a.mkv > pipe.mkv' &)");
    open_feed(PLAIN, PATHS("a.mkv", "still.png", "pipe.mkv"));
    assert_true(peek_at(FRAMES + 1)->is_streamed);
    assert_false(peek_at(FRAMES)->is_streamed);
    assert_false(peek_at(0)->is_streamed);
    assert_true(feed->is_stored);
}

TEST(the_loop_and_the_duration_are_for_the_lot_and_the_start_for_each)
{
    struct playlist_options options = {
        .source = {.loop = true, .start = 20 * FRAME, .duration = 2 * SECOND},
        .still_time = SECOND};
    open_feed(options, PATHS("a.mkv", "still.png"));
    nanos time = take_still(1, take_clip(0, 20, 5, 0), SECOND);
    time = take_clip(2, 20, 5, time);
    take_still(3, time, 2 * SECOND - time);
    assert_null(peek_at(0));
}

TEST(a_slideshow_is_no_video_and_keeps_few_pictures_open)
{
    open_feed((struct playlist_options){.source.loop = true}, PATHS("still.png", "still.png"));
    assert_false(feed->is_video);
    assert_non_null(peek_at(1));
    assert_null(peek_at(3));
    for (int item = 0; item < 6; item++) {
        take_still(item, item * DEFAULT_STILL_TIME, DEFAULT_STILL_TIME);
    }
}

TEST(a_bad_item_is_named_once_and_skipped)
{
    open_feed((struct playlist_options){.source.loop = true},
              PATHS("gone.mp4", "a.mkv", "bad.mp4"));
    take_clip(4, 0, FRAMES, take_clip(1, 0, FRAMES, 0));
    assert_int_equal(playlist_feed_failures(feed), 2);
    assert_contains(news, "cannot open gone.mp4");
    assert_contains(news, "\nbad.mp4 is ");
    assert_int_equal(news_count, 2);
    assert_int_equal(playlist_feed_step(feed, 4, 1), 7);
    assert_int_equal(playlist_feed_step(feed, 4, -1), 1);
    assert_int_equal(playlist_feed_step(feed, 4, -5), 1);
}

TEST(a_loop_ends_when_nothing_is_left_to_play)
{
    struct playlist_options options = {.source.loop = true};
    open_feed(options, PATHS("gone.mp4", "bad.mp4"));
    assert_null(feed);
    assert_contains(news, "none of the 2 items");

    shell("cp a.mkv brief.mkv");
    open_feed(options, PATHS("brief.mkv", "bad.mp4"));
    shell("rm brief.mkv");
    take_clip(0, 0, FRAMES, 0);
    assert_null(peek_at(0));
}

TEST(a_seek_reaches_the_very_frame_in_any_item)
{
    open_feed(PLAIN, PATHS("a.mkv", "b.mkv", "still.png"));
    nanos time = take_clip(0, 0, FRAMES, 0);
    time = take_clip(1, 0, 3, time);
    assert_true(feed->ops->seek(feed, 0, 17 * FRAME));
    time = take_clip(0, 17, 5, time);
    assert_true(feed->ops->seek(feed, 0, 13 * FRAME));
    time = take_clip(0, 13, FRAMES - 13, time);
    time = take_clip(1, 0, 1, time);
    assert_false(feed->ops->seek(feed, 3, 0));
    assert_false(feed->ops->seek(feed, -1, 0));
    time = take_clip(1, 1, 1, time);
    assert_true(feed->ops->seek(feed, 2, SECOND));
    take_still(2, time, DEFAULT_STILL_TIME - SECOND);
    assert_null(peek_at(0));
    assert_true(feed->ops->seek(feed, 1, 0));
    take_clip(1, 0, 1, peek_at(0)->time);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_item_begins_as_the_one_before_it_ends),
        cmocka_unit_test(only_the_frames_of_a_pipe_are_streamed),
        cmocka_unit_test(the_loop_and_the_duration_are_for_the_lot_and_the_start_for_each),
        cmocka_unit_test(a_slideshow_is_no_video_and_keeps_few_pictures_open),
        cmocka_unit_test(a_bad_item_is_named_once_and_skipped),
        cmocka_unit_test(a_loop_ends_when_nothing_is_left_to_play),
        cmocka_unit_test_teardown(a_seek_reaches_the_very_frame_in_any_item, close_feed),
    };
    return cmocka_run_group_tests(tests, enter, workshop_leave);
}
