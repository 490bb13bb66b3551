/* Which subtitle is on which frame. The clips are grey, so a frame tells what it says. */
#include <stdio.h>
#include <stdlib.h>

#include "host/feed/playlist_feed.h"
#include "host/feed/subtitle_feed.h"
#include "host/text/caption.h"
#include "tests/media/capture.h"

#define GREY(rate, seconds) "-f lavfi -i color=gray:s=96x64:r=" #rate ":d=" #seconds " "
#define PATHS(...)          ((const char *const[]){__VA_ARGS__, NULL})
#define AUTO(...)           ((struct source_options){.subtitles = {SUBTITLES_AUTO, __VA_ARGS__}})
#define USUAL               AUTO(.delay = 0)

#define CUES                                                                                       \
    "1\n00:00:00,450 --> 00:00:00,950\none\n\n2\n00:00:01,450 --> 00:00:03,450\n<i>two</i>\n"
#define AS_CUED "0:- 500:one 1000:- 1500:two 3500:- 4000"
#define RUSSIAN "Доброе утро, дорогие друзья"

enum {
    STORY_SIZE = 1024
};

static const char *const known_texts[] = {"",
                                          "one",
                                          "two",
                                          "one\ntwo",
                                          "eins",
                                          "Grüße",
                                          RUSSIAN,
                                          "aaaaaaaa bbbbbbbb",
                                          "cccccccc dddddddd"};

static struct playlist playlist;
static struct feed *inner;
static struct feed *feed;
static struct error news;
static nanos last_time;

static void write_text(const char *path, const char *text)
{
    write_file(path, text, strlen(text));
}

static void write_cue(const char *path, const char *text)
{
    char file[STORY_SIZE];
    snprintf(file, sizeof file, "1\n00:00:00,000 --> 00:00:04,000\n%s\n", text);
    write_text(path, file);
}

static int enter(void **state)
{
    if (workshop_enter(state) != 0) {
        return -1;
    }
    write_text("cues.srt", CUES);
    write_cue("german.srt", "eins");
    ffmpeg(GREY(10, 4) "-c:v libx264 -g 5 plain.mp4");
    ffmpeg("-i plain.mp4 -i cues.srt -i german.srt -map 0 -map 1 -map 2 -c copy "
           "-metadata:s:s:1 language=ger tracks.mkv");
    shell("cp plain.mp4 beside.mp4 && cp cues.srt beside.srt");
    return 0;
}

static void close_feed(void)
{
    if (inner != NULL) {
        feed->ops->close(feed);
        inner->ops->close(inner);
    }
    inner = NULL;
    playlist_free(&playlist);
}

static int leave(void **state)
{
    close_feed();
    return workshop_leave(state);
}

static void collect(void *context, const struct error *line)
{
    (void)context;
    news = *line;
}

static bool open_feed(struct source_options source, const char *const *paths)
{
    close_feed();
    news.text[0] = '\0';
    last_time = -1;
    for (; *paths != NULL; paths++) {
        assert_true(playlist_add(&playlist, &(struct source_options){.path = *paths}, &news));
    }
    inner = playlist_feed_open(
        &playlist, &(struct playlist_options){.source = source, .tell = collect}, &news);
    if (inner != NULL) {
        feed = subtitle_feed_create(inner, &(struct text_style){0});
        assert_true(feed->ops->start(feed, WIDTH, HEIGHT, &news));
    }
    return inner != NULL;
}

static bool says(const struct picture *picture, const char *text)
{
    static uint8_t pixels[WIDTH * HEIGHT * CHANNELS];
    struct picture expected = {WIDTH, HEIGHT, pixels};
    for (size_t i = 0; i < sizeof pixels; i++) {
        pixels[i] = picture->rgb[i % CHANNELS];
    }
    struct caption caption;
    caption_open(&caption, WIDTH, HEIGHT, &(struct text_style){0});
    assert_true(caption_set_text(&caption, text));
    if (caption.page_count > 0) {
        caption_draw(&caption, 0, &expected);
    }
    caption_close(&caption);
    return picture_equal(picture, &expected);
}

static const char *text_on(const struct picture *picture)
{
    for (size_t i = 0; i < COUNT_OF(known_texts); i++) {
        if (says(picture, known_texts[i])) {
            return i == 0 ? "-" : known_texts[i];
        }
    }
    return "?";
}

/* Looks ahead as the player does. NULL at the end. */
static const struct source_frame *next_piece(void)
{
    const struct source_frame *frame;
    struct error error;
    feed->ops->peek(feed, SOURCE_LOOKAHEAD - 1, TIMEOUT, &frame, &error);
    enum source_status status = feed->ops->peek(feed, 0, TIMEOUT, &frame, &error);
    if (status != SOURCE_READY) {
        assert_int_equal(status, SOURCE_ENDED);
        return NULL;
    }
    assert_true(frame->time > last_time);
    last_time = frame->time;
    return frame;
}

/* Plays to the end. The story gives each change after its milliseconds, and then the length. */
static const char *story(void)
{
    static char told[STORY_SIZE];
    const char *shown = "";
    nanos start = -1;
    nanos end = 0;
    int length = 0;
    for (const struct source_frame *frame = next_piece(); frame != NULL; frame = next_piece()) {
        start = start < 0 ? frame->time : start;
        end = frame->time + frame->duration;
        const char *text = text_on(&frame->picture);
        if (strcmp(text, shown) != 0) {
            length += snprintf(told + length, sizeof told - (size_t)length, "%.0f:%s ",
                               to_milliseconds(frame->time - start), text);
        }
        shown = text;
        feed->ops->pop(feed);
    }
    snprintf(told + length, sizeof told - (size_t)length, "%.0f", to_milliseconds(end - start));
    return told;
}

static const char *story_of(struct source_options source, const char *path)
{
    assert_true(open_feed(source, PATHS(path)));
    return story();
}

TEST(subtitles_come_from_beside_the_file_or_from_within)
{
    ffmpeg("-i plain.mp4 -i cues.srt -c copy -c:s mov_text within.mp4");
    ffmpeg("-i plain.mp4 -i cues.srt -c copy -c:s ass -output_ts_offset 100 late.mkv");
    assert_string_equal(story_of(USUAL, "plain.mp4"), "0:- 4000");
    assert_string_equal(story_of(USUAL, "beside.mp4"), AS_CUED);
    assert_string_equal(story_of(USUAL, "tracks.mkv"), AS_CUED);
    assert_string_equal(story_of(USUAL, "within.mp4"), AS_CUED);
    assert_string_equal(story_of(USUAL, "late.mkv"), AS_CUED);
    assert_string_equal(story_of(AUTO(.file = "cues.srt"), "plain.mp4"), AS_CUED);
    assert_string_equal(news.text, "");
}

TEST(a_pipe_has_its_subtitles_too)
{
    shell("mkfifo pipe && { cat tracks.mkv > pipe & }");
    assert_string_equal(story_of(USUAL, "pipe"), AS_CUED);
}

TEST(a_track_is_chosen_by_number_or_language)
{
    struct source_options options = {.subtitles.track = SUBTITLES_OFF};
    assert_string_equal(story_of(options, "tracks.mkv"), "0:- 4000");
    options.subtitles.track = 2;
    assert_string_equal(story_of(options, "tracks.mkv"), "0:eins 4000");
    assert_string_equal(story_of(AUTO(.languages = "fre,ger"), "tracks.mkv"), "0:eins 4000");
    options.subtitles.track = 3;
    assert_string_equal(story_of(options, "tracks.mkv"), "0:- 4000");
    assert_non_null(strstr(news.text, "has no subtitle track 3"));
}

TEST(a_file_is_found_by_its_name_and_language)
{
    shell("mkdir f && cp plain.mp4 f/a.mp4 && cp cues.srt f/a.2.srt && cp cues.srt f/ab.srt");
    assert_string_equal(story_of(USUAL, "f/a.mp4"), "0:- 4000");
    shell("cp german.srt f/a.de-AT.SRT");
    assert_string_equal(story_of(USUAL, "f/a.mp4"), "0:eins 4000");
    shell("cp cues.srt f/a.mp4.srt");
    assert_string_equal(story_of(USUAL, "f/a.mp4"), AS_CUED);
    assert_string_equal(story_of(AUTO(.languages = "de"), "f/a.mp4"), "0:eins 4000");
}

TEST(a_bad_file_is_an_error_only_if_it_was_named)
{
    shell("cp plain.mp4 bad.mp4 && echo words > bad.srt");
    assert_string_equal(story_of(USUAL, "bad.mp4"), "0:- 4000");
    assert_non_null(strstr(news.text, "bad.srt has no subtitles that can be read"));
    assert_false(open_feed(AUTO(.file = "bad.srt"), PATHS("plain.mp4")));
    assert_false(open_feed(AUTO(.file = "absent.srt"), PATHS("plain.mp4")));
    assert_non_null(strstr(news.text, "cannot open absent.srt"));
}

TEST(encodings_and_line_ends_make_no_difference)
{
    static const char *const conversions[] = {"cat",
                                              "iconv -f UTF-8 -t UTF-16",
                                              "iconv -f UTF-8 -t UTF-16BE",
                                              "tr '\\n' '\\r'",
                                              "iconv -f UTF-8 -t CP1251 | sed 's/$/\\r/'",
                                              "sed '1s/.*/A title\\n/'"};

    write_cue("russian.srt", RUSSIAN);
    for (size_t i = 0; i < COUNT_OF(conversions); i++) {
        shell("{ %s; } < russian.srt > saved.srt", conversions[i]);
        assert_string_equal(story_of(AUTO(.file = "saved.srt"), "plain.mp4"), "0:" RUSSIAN " 4000");
    }
    write_cue("dos.srt", "Gr\x81\xE1\x65");
    assert_string_equal(story_of(AUTO(.file = "dos.srt", .encoding = "cp850"), "plain.mp4"),
                        "0:Grüße 4000");
}

TEST(other_formats_lose_their_styles_and_drawings)
{
    write_text("a.vtt", "WEBVTT\n\n00:00.450 --> 00:00.950 line:0\n<v Ann>one\n");
    assert_string_equal(story_of(AUTO(.file = "a.vtt"), "plain.mp4"), "0:- 500:one 1000:- 4000");
    write_text("a.ass", "[Script Info]\n[Events]\nDialogue: 0,0:00:00.00,0:00:04.00,,,0,0,0,,"
                        "{\\pos(1,2)}one{\\p1}m 0 0 l 9 9{\\p0}\\N{\\b1}two\n");
    assert_string_equal(story_of(AUTO(.file = "a.ass"), "plain.mp4"), "0:one\ntwo 4000");
}

TEST(cues_overlap_and_are_delayed_and_paged)
{
    write_text("both.srt", "1\n00:00:01,000 --> 00:00:03,000\ntwo\n\n"
                           "2\n00:00:00,000 --> 00:00:02,000\none\n");
    assert_string_equal(story_of(AUTO(.file = "both.srt"), "plain.mp4"),
                        "0:one 1000:one\ntwo 2000:two 3000:- 4000");
    assert_string_equal(story_of(AUTO(.delay = -SECOND), "tracks.mkv"), "0:- 500:two 2500:- 4000");
    write_cue("long.srt", "aaaaaaaa bbbbbbbb cccccccc dddddddd");
    assert_string_equal(story_of(AUTO(.file = "long.srt"), "plain.mp4"),
                        "0:aaaaaaaa bbbbbbbb 2000:cccccccc dddddddd 4000");
}

TEST(they_are_neither_mirrored_nor_inverted)
{
    struct source_options options = USUAL;
    options.shaping = (struct shaping){.mirror = true, .invert = true};
    assert_string_equal(story_of(options, "beside.mp4"), AS_CUED);
}

TEST(a_cue_that_began_before_the_key_frame_shows_after_a_seek)
{
    struct source_options options = USUAL;
    write_text("far.srt", "1\n00:00:12,000 --> 00:00:19,450\ntwo\n");
    ffmpeg(GREY(10, 20) "-i far.srt -c:v ffv1 -c:s copy -cluster_time_limit 500 film.mkv");
    options.start = 19 * SECOND;
    assert_string_equal(story_of(options, "film.mkv"), "0:two 500:- 1000");
    options.start = 3 * SECOND;
    assert_string_equal(story_of(options, "tracks.mkv"), "0:two 500:- 1000");
    assert_true(feed->ops->seek(feed, 0, 700 * MILLISECOND));
    assert_string_equal(story(), "0:one 300:- 800:two 2800:- 3300");
}

TEST(each_loop_and_each_item_has_its_own)
{
    struct source_options options = USUAL;
    options.loop = true;
    options.duration = 5 * SECOND;
    assert_string_equal(story_of(options, "tracks.mkv"),
                        "0:- 500:one 1000:- 1500:two 3500:- 4500:one 5000");
    assert_true(
        open_feed(AUTO(.languages = "ger"), PATHS("tracks.mkv", "plain.mp4", "beside.mp4")));
    assert_string_equal(story(), "0:eins 4000:- 8500:one 9000:- 9500:two 11500:- 12000");
}

TEST(a_long_frame_or_a_still_changes_on_time)
{
    ffmpeg(GREY(0.25, 8) "-i cues.srt -c:v ffv1 -c:s copy slow.mkv");
    ffmpeg("-i plain.mp4 -frames 1 still.png && cp cues.srt still.srt");
    assert_string_equal(story_of(USUAL, "slow.mkv"), "0:- 450:one 950:- 1450:two 3450:- 8000");
    assert_string_equal(story_of(USUAL, "still.png"), "0:- 450:one 950:- 1450:two 3450");
    assert_true(open_feed(USUAL, PATHS("still.png", "plain.mp4")));
    assert_string_equal(story(), "0:- 450:one 950:- 1450:two 3450:- 9000");

    assert_true(open_feed(USUAL, PATHS("slow.mkv")));
    for (int i = 0; i < 4; i++) {
        next_piece();
        feed->ops->pop(feed);
    }
    assert_true(feed->ops->seek(feed, 0, 700 * MILLISECOND));
    assert_string_equal(story(), "0:one 250:- 750:two 2750:- 7300");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(subtitles_come_from_beside_the_file_or_from_within),
        cmocka_unit_test(a_pipe_has_its_subtitles_too),
        cmocka_unit_test(a_track_is_chosen_by_number_or_language),
        cmocka_unit_test(a_file_is_found_by_its_name_and_language),
        cmocka_unit_test(a_bad_file_is_an_error_only_if_it_was_named),
        cmocka_unit_test(encodings_and_line_ends_make_no_difference),
        cmocka_unit_test(other_formats_lose_their_styles_and_drawings),
        cmocka_unit_test(cues_overlap_and_are_delayed_and_paged),
        cmocka_unit_test(they_are_neither_mirrored_nor_inverted),
        cmocka_unit_test(a_cue_that_began_before_the_key_frame_shows_after_a_seek),
        cmocka_unit_test(each_loop_and_each_item_has_its_own),
        cmocka_unit_test(a_long_frame_or_a_still_changes_on_time),
    };
    return cmocka_run_group_tests(tests, enter, leave);
}
