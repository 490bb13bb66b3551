/* Playing on a board with a clock. Every time here is the panel model's. */
#include <stdlib.h>

#include "base/count.h"
#include "host/link/board_clock.h"
#include "media/metrics/metrics.h"
#include "proto/queue.h"
#include "tests/support/trial.h"
#include "tests/support/unit.h"
#include "tests/support/wire_bytes.h"

#define PERIOD      (SECOND / CLIP_FPS)
#define ON_BEAT     0.98
#define START_TIME  (500 * MILLISECOND)
#define ANSWER_TIME (300 * MILLISECOND)
#define TIME_LIMIT  (60 * SECOND)
#define LOW_DELAY   (100 * MILLISECOND)

enum {
    SLOW_BAUD = 115200,
    MAX_KEYS = 8,
};

struct key {
    nanos at; /* from the first call of on_progress */
    struct user_request request;
    nanos pressed_at;
    nanos position; /* these two as the player had them then */
    int64_t frames_shown;
};

/* A clip that can seek, and a user at the keyboard. */
static struct {
    struct feed feed;
    struct clip clip;
    size_t next;
    nanos time_shift; /* keeps the frames' times rising after a seek */
    struct source_frame ahead[SOURCE_LOOKAHEAD + 2];

    struct key keys[MAX_KEYS];
    size_t pressed;
    nanos began_at;
    struct picture paused_view; /* at the second key */
} scene;

static bool start(struct feed *feed, int width, int height, struct error *error)
{
    (void)feed;
    (void)error;
    return width == scene.clip.frames[0].picture.width &&
           height == scene.clip.frames[0].picture.height;
}

static enum source_status peek(struct feed *feed, int ahead, nanos timeout,
                               const struct source_frame **frame, struct error *error)
{
    (void)feed;
    (void)timeout;
    (void)error;
    assert_in_range(ahead, 0, COUNT_OF(scene.ahead) - 1);
    size_t index = scene.next + (size_t)ahead;
    if (index >= scene.clip.count) {
        return SOURCE_ENDED;
    }
    scene.ahead[ahead] = scene.clip.frames[index];
    scene.ahead[ahead].position = scene.clip.frames[index].time;
    scene.ahead[ahead].time += scene.time_shift;
    *frame = &scene.ahead[ahead];
    return SOURCE_READY;
}

static void pop(struct feed *feed)
{
    (void)feed;
    scene.next++;
}

static size_t index_at(nanos position)
{
    return (size_t)((position + PERIOD / 2) / PERIOD);
}

static bool seek(struct feed *feed, int item, nanos position)
{
    (void)feed;
    (void)item;
    scene.time_shift += (nanos)scene.next * PERIOD;
    scene.next = index_at(position);
    return true;
}

static void close_feed(struct feed *feed)
{
    (void)feed;
}

static struct user_request press_keys(void *context, const struct progress *progress)
{
    scene.began_at = scene.began_at == 0 ? progress->now : scene.began_at;
    assert_true(progress->now < scene.began_at + TIME_LIMIT);
    struct key *key = &scene.keys[scene.pressed];
    if (key->at == 0 || progress->now < scene.began_at + key->at) {
        return (struct user_request){0};
    }
    if (scene.pressed++ == 1) {
        picture_copy(&scene.paused_view, trial_view(context));
    }
    key->pressed_at = progress->now;
    key->position = progress->position;
    key->frames_shown = progress->frames_shown;
    return key->request;
}

static struct trial *open_scene(const char *panel, const char *faults, uint32_t baud,
                                enum clip_kind kind, nanos length)
{
    static const struct feed_ops ops = {
        .start = start, .peek = peek, .pop = pop, .seek = seek, .close = close_feed};

    struct trial *trial = trial_open("sim:nexys4", panel, faults);
    trial->options.display.baud = baud;
    trial->options.display.canvas.dither = DITHER_NONE;
    trial->options.on_progress = press_keys;
    memset(&scene, 0, sizeof scene);
    scene.feed = (struct feed){.ops = &ops, .is_video = true, .is_stored = true};
    scene.clip = trial_make_clip(trial, kind, length);
    assert_true(picture_alloc(&scene.paused_view, trial->view.width, trial->view.height));
    return trial;
}

static void make_slides(nanos duration)
{
    for (size_t i = 0; i < scene.clip.count; i++) {
        scene.clip.frames[i].duration = duration;
        scene.clip.frames[i].time = (nanos)i * duration;
    }
}

static void play_scene(struct trial *trial)
{
    if (!trial_try_feed(trial, &scene.feed)) {
        fail_msg("%s", trial->error.text);
    }
    assert_int_equal(trial->report.sim.overruns, 0);
}

static void close_scene(struct trial *trial)
{
    clip_free(&scene.clip);
    picture_free(&scene.paused_view);
    trial_close(trial);
}

static void assert_all_on_beat(const struct trial *trial)
{
    const struct score *score = &trial->report.score;
    assert_int_equal(score->frames_in, scene.clip.count);
    assert_int_equal(score->frames_shown, scene.clip.count);
    if (score->on_beat < ON_BEAT || llabs(score->beat) > 10 * MILLISECOND) {
        fail_msg("%.1f%% on a beat of %.1f ms at %u baud", 100 * score->on_beat,
                 to_milliseconds(score->beat), trial->report.link.baud);
    }
}

TEST(frames_land_on_the_beat_and_the_first_comes_soon)
{
    static const struct {
        const char *panel;
        uint32_t baud;
        enum clip_kind kind;
    } cases[] = {
        {"ssd1331", 19200, CLIP_CAMERA},       {"ssd1331", SLOW_BAUD, CLIP_CAMERA},
        {"ssd1331", 921600, CLIP_CAMERA},      {"ssd1331", 12000000, CLIP_NOISE},
        {"ssd1351", 460800, CLIP_CAMERA},      {"ssd1306", SLOW_BAUD, CLIP_CAMERA},
        {"ssd1306-i2c", 230400, CLIP_CARTOON},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct trial *trial =
            open_scene(cases[i].panel, NULL, cases[i].baud, cases[i].kind, 2 * SECOND);
        play_scene(trial);
        assert_all_on_beat(trial);
        assert_true(trial->report.start_up + trial->frames[0].lateness <= START_TIME);
        close_scene(trial);
    }
}

TEST(a_fast_link_gets_a_short_head_start_even_for_slides)
{
    struct trial *trial = open_scene("ssd1331", NULL, 12000000, CLIP_NOISE, SECOND / 10);
    make_slides(SECOND);
    play_scene(trial);
    assert_all_on_beat(trial);
    assert_in_range(trial->report.head_start, 1, 120 * MILLISECOND);
    close_scene(trial);
}

/* Untracked, each of these would gather 30 ms. */
TEST(the_host_follows_a_clock_that_drifts)
{
    static const char *const faults[] = {"drift=1000", "drift=-1000"};
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        struct trial *trial =
            open_scene("ssd1306", faults[i], SLOW_BAUD, CLIP_CARTOON, 30 * SECOND);
        trial->options.is_thorough = false;
        play_scene(trial);
        assert_all_on_beat(trial);
        close_scene(trial);
    }
}

/* A real PC has been up for longer than its board. */
TEST(the_clocks_offset_is_the_same_whichever_is_ahead)
{
    struct board_clock board_ahead = {0};
    struct board_clock host_ahead = {0};
    board_clock_sample(&board_ahead, 5000, 1000 * MILLISECOND + 300 * MICROSECOND);
    board_clock_sample(&host_ahead, 5000, 9000 * MILLISECOND + 300 * MICROSECOND);
    assert_int_equal((int32_t)board_clock_offset_ms(&board_ahead), 4000);
    assert_int_equal((int32_t)board_clock_offset_ms(&host_ahead), -4000);
}

TEST(what_is_not_stored_is_not_held_back)
{
    struct trial *trial = open_scene("ssd1306", NULL, SLOW_BAUD, CLIP_CAMERA, SECOND);
    scene.feed.is_stored = false;
    play_scene(trial);
    assert_true(trial->report.start_up + trial->report.score.late_worst <= LOW_DELAY);
    close_scene(trial);
}

TEST(a_file_stays_on_the_beat_to_its_end_although_a_pipe_follows)
{
    struct trial *trial = open_scene("ssd1331", NULL, SLOW_BAUD, CLIP_CAMERA, 2 * SECOND);
    for (size_t i = CLIP_FPS; i < scene.clip.count; i++) {
        scene.clip.frames[i].is_streamed = true;
    }
    play_scene(trial);
    assert_int_equal(trial->report.score.frames_shown, scene.clip.count);
    for (size_t i = CLIP_FPS / 2; i < CLIP_FPS; i++) {
        assert_true(trial->frames[i].lateness <= 10 * MILLISECOND);
    }
    for (size_t i = CLIP_FPS; i < scene.clip.count; i++) {
        assert_in_range(trial->frames[i].lateness, 10 * MILLISECOND, 2 * LOW_DELAY);
    }
    close_scene(trial);
}

/* The first frame that was over after that time. */
static size_t frame_after(const struct trial *trial, nanos time)
{
    size_t index = 0;
    while (index < trial->frame_count && trial->frames[index].over_at <= time) {
        index++;
    }
    return index;
}

static void pause_and_go_on(const char *faults, uint32_t baud, nanos answer_time)
{
    struct trial *trial = open_scene("ssd1331", faults, baud, CLIP_CAMERA, 3 * SECOND);
    scene.keys[0] = (struct key){.at = 1500 * MILLISECOND, .request = {.toggles_pause = true}};
    scene.keys[1] = (struct key){.at = 4500 * MILLISECOND, .request = {.toggles_pause = true}};
    play_scene(trial);

    const struct key *pause = &scene.keys[0];
    const struct key *resume = &scene.keys[1];
    assert_in_range(resume->position - pause->position, 0, answer_time);
    size_t paused = index_at(resume->position);
    assert_int_equal(resume->frames_shown, paused + 1);
    const struct picture *source = &scene.clip.frames[paused].picture;
    assert_true(compare_mse(source, &scene.paused_view) < 5); /* the rounding to RGB565 */

    assert_int_equal(trial->report.score.frames_in, scene.clip.count);
    assert_int_equal(trial->report.score.frames_shown, scene.clip.count);
    assert_true(trial->frames[paused + 1].over_at <= resume->pressed_at + answer_time);
    close_scene(trial);
}

TEST(a_pause_comes_at_once_is_exact_and_loses_no_frame)
{
    pause_and_go_on(NULL, SLOW_BAUD, ANSWER_TIME);
    pause_and_go_on(NULL, 2000000, ANSWER_TIME);
}

TEST(so_it_is_when_replies_are_lost)
{
    pause_and_go_on("lose=0.03,direction=to-host,from=0.7", 460800, 2 * ANSWER_TIME);
}

/* Unlike `motion`, these codecs go on from what the panel holds, so the host has to know that. */
TEST(the_host_knows_the_panels_picture_after_a_pause)
{
    static const char *const panels[] = {"ssd1331", "ssd1306"};
    for (size_t i = 0; i < COUNT_OF(panels); i++) {
        struct trial *trial = open_scene(panels[i], NULL, 57600, CLIP_CAMERA, 2 * SECOND);
        trial->options.display.codec = i == 0 ? CODEC_TILES : CODEC_AUTO;
        scene.keys[0] = (struct key){.at = SECOND, .request = {.toggles_pause = true}};
        scene.keys[1] = (struct key){.at = 2 * SECOND, .request = {.toggles_pause = true}};
        play_scene(trial);
        assert_int_equal(trial->report.score.wrong_passes, 0);
        close_scene(trial);
    }
}

TEST(a_board_that_is_late_pauses_on_the_frame_that_it_has_reached)
{
    struct trial *trial = open_scene("ssd1331", "slow=4", 460800, CLIP_CAMERA, 2 * SECOND);
    trial->options.display.codec = CODEC_MOTION;
    scene.keys[0] = (struct key){.at = 800 * MILLISECOND, .request = {.toggles_pause = true}};
    scene.keys[1] = (struct key){.at = 4 * SECOND, .request = {.toggles_pause = true}};
    play_scene(trial);

    size_t paused = index_at(scene.keys[1].position);
    assert_true(trial->frames[paused - 1].lateness > 2 * PERIOD);
    assert_int_equal(scene.keys[1].frames_shown, paused + 1);
    assert_int_equal(trial->report.score.frames_in, scene.clip.count);
    close_scene(trial);
}

TEST(a_seek_shows_its_frame_at_once)
{
    struct trial *trial = open_scene("ssd1331", NULL, SLOW_BAUD, CLIP_CAMERA, 3 * SECOND);
    scene.keys[0] = (struct key){.at = 2 * SECOND, .request = {.seek = -SECOND}};
    play_scene(trial);

    const struct key *key = &scene.keys[0];
    size_t again = scene.clip.count - index_at(key->position - SECOND);
    size_t first = trial->frame_count - again;
    assert_in_range(first, index_at(key->position) + 1,
                    frame_after(trial, key->pressed_at + ANSWER_TIME));
    assert_true(trial->frames[first].over_at <= key->pressed_at + ANSWER_TIME);
    assert_int_equal(trial->report.score.frames_shown, trial->frame_count);
    close_scene(trial);
}

TEST(a_seek_that_finds_no_frame_ends_the_playback_at_once)
{
    struct trial *trial = open_scene("ssd1306", NULL, SLOW_BAUD, CLIP_CARTOON, 4 * PERIOD);
    scene.keys[0] = (struct key){.at = 4 * SECOND, .request = {.seek = 60 * SECOND}};
    make_slides(3 * SECOND);
    play_scene(trial);
    assert_true(port_now(trial->connection.port) <= scene.keys[0].pressed_at + ANSWER_TIME);
    close_scene(trial);
}

TEST(quitting_leaves_the_frame_that_was_on_the_panel)
{
    struct trial *trial = open_scene("ssd1331", NULL, SLOW_BAUD, CLIP_CARTOON, 4 * SECOND);
    scene.keys[0] = (struct key){.at = SECOND, .request = {.quits = true}};
    play_scene(trial);
    size_t last = trial->frame_count - 1;
    assert_in_range(last, index_at(scene.keys[0].position),
                    index_at(scene.keys[0].position + ANSWER_TIME));
    assert_true(picture_equal(trial_view(trial), &scene.clip.frames[last].picture));
    close_scene(trial);
}

TEST(a_board_that_resets_loses_only_the_frames_of_its_absence)
{
    struct trial *trial = open_scene("ssd1331", "reset=2", SLOW_BAUD, CLIP_CARTOON, 5 * SECOND);
    play_scene(trial);
    assert_int_equal(trial->report.link.restarts, 1);
    assert_int_equal(trial->report.score.frames_in, scene.clip.count);
    assert_true(trial->report.score.frames_shown >= (int64_t)scene.clip.count - CLIP_FPS);
    assert_true(trial->frames[scene.clip.count - 2].lateness <= 10 * MILLISECOND);
    close_scene(trial);
}

TEST(slides_come_on_time_and_become_exact)
{
    struct trial *trial = open_scene("ssd1331", NULL, SLOW_BAUD, CLIP_CAMERA, 4 * PERIOD);
    make_slides(2 * SECOND);
    play_scene(trial);
    assert_all_on_beat(trial);
    assert_int_equal(trial->report.score.frames_exact, scene.clip.count);
    close_scene(trial);
}

TEST(a_slide_gets_the_rest_of_its_time_after_a_pause)
{
    for (int is_stored = 0; is_stored <= 1; is_stored++) {
        struct trial *trial = open_scene("ssd1306", NULL, SLOW_BAUD, CLIP_CAMERA, SECOND / 10);
        scene.feed.is_stored = is_stored;
        make_slides(3 * SECOND);
        scene.keys[0] = (struct key){.at = SECOND, .request = {.toggles_pause = true}};
        scene.keys[1] = (struct key){.at = 5 * SECOND, .request = {.toggles_pause = true}};
        play_scene(trial);
        nanos paused_for = scene.keys[1].pressed_at - scene.keys[0].pressed_at;
        assert_in_range(trial->report.clip_time - paused_for, 9 * SECOND - PERIOD,
                        9 * SECOND + PERIOD);
        assert_true(trial->frames[1].lateness <= LOW_DELAY);
        close_scene(trial);
    }
}

/* A board whose presenter's report has a count that stays at 0. */
static struct {
    const struct port_ops *true_ops;
    size_t count_at; /* these two are of the bytes that are zeroed, in the field */
    size_t count_size;
    struct packet_reader reader;
    uint8_t buffer[PACKET_WIRE_SIZE(MAX_PAYLOAD)];
    struct wire_bytes reply;
    size_t passed_on;
} stuck;

static long read_from_stuck_board(struct port *port, uint8_t *bytes, size_t capacity,
                                  nanos deadline)
{
    while (stuck.passed_on == stuck.reply.count) {
        long count = stuck.true_ops->read(port, bytes, 1, deadline);
        if (count <= 0) {
            return count;
        }
        struct packet reply;
        if (wire_bytes_read(&stuck.reader, bytes[0], &reply) != PACKET_READY) {
            continue;
        }
        if ((reply.head & HEAD_TYPE) >= MESSAGE_QUEUE) {
            uint8_t *field = reply.payload + reply.size - FIELD_PRESENTER_SIZE;
            memset(field + stuck.count_at, 0, stuck.count_size);
        }
        stuck.reply = wire_bytes_of(reply.head, reply.sequence, reply.payload, reply.size);
        stuck.passed_on = 0;
    }
    size_t left = stuck.reply.count - stuck.passed_on;
    size_t count = left < capacity ? left : capacity;
    memcpy(bytes, stuck.reply.bytes + stuck.passed_on, count);
    stuck.passed_on += count;
    return (long)count;
}

static void play_to_stuck_board(nanos length, size_t count_at, size_t count_size)
{
    struct trial *trial = open_scene("ssd1306", NULL, SLOW_BAUD, CLIP_CAMERA, length);
    struct port *port = trial->connection.port;
    memset(&stuck, 0, sizeof stuck);
    stuck.true_ops = port->ops;
    stuck.count_at = count_at;
    stuck.count_size = count_size;
    stuck.reader = (struct packet_reader){.buffer = stuck.buffer, .capacity = sizeof stuck.buffer};
    struct port_ops ops = *port->ops;
    ops.read = read_from_stuck_board;
    port->ops = &ops;

    assert_false(trial_try_feed(trial, &scene.feed));
    assert_contains(trial->error.text, "answers, but does not show the frames");
    assert_true(port_now(port) < 10 * SECOND);
    port->ops = stuck.true_ops;
    close_scene(trial);
}

/* After a short clip the queue has room for repainting, which must not pass for progress. */
TEST(a_board_that_answers_but_shows_nothing_is_given_up)
{
    enum {
        AT_BYTES_TAKEN = 4,
        AT_FRAMES_SHOWN = 8,
    };
    static const nanos lengths[] = {3 * PERIOD, 12 * SECOND};
    for (size_t i = 0; i < COUNT_OF(lengths); i++) {
        play_to_stuck_board(lengths[i], AT_FRAMES_SHOWN, sizeof(uint16_t));
        play_to_stuck_board(lengths[i], AT_BYTES_TAKEN, sizeof(uint32_t) + sizeof(uint16_t));
    }
}

TEST(a_board_that_is_slower_than_it_says_is_given_less)
{
    struct trial *trial = open_scene("ssd1331", "slow=2", 460800, CLIP_CAMERA, 5 * SECOND);
    play_scene(trial);
    assert_int_equal(trial->report.score.frames_shown, scene.clip.count);
    for (size_t i = scene.clip.count - CLIP_FPS; i < scene.clip.count; i++) {
        assert_true(trial->frames[i].lateness <= LOW_DELAY);
    }
    close_scene(trial);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(frames_land_on_the_beat_and_the_first_comes_soon),
        cmocka_unit_test(a_fast_link_gets_a_short_head_start_even_for_slides),
        cmocka_unit_test(the_host_follows_a_clock_that_drifts),
        cmocka_unit_test(the_clocks_offset_is_the_same_whichever_is_ahead),
        cmocka_unit_test(what_is_not_stored_is_not_held_back),
        cmocka_unit_test(a_file_stays_on_the_beat_to_its_end_although_a_pipe_follows),
        cmocka_unit_test(a_pause_comes_at_once_is_exact_and_loses_no_frame),
        cmocka_unit_test(so_it_is_when_replies_are_lost),
        cmocka_unit_test(the_host_knows_the_panels_picture_after_a_pause),
        cmocka_unit_test(a_board_that_is_late_pauses_on_the_frame_that_it_has_reached),
        cmocka_unit_test(a_seek_shows_its_frame_at_once),
        cmocka_unit_test(a_seek_that_finds_no_frame_ends_the_playback_at_once),
        cmocka_unit_test(quitting_leaves_the_frame_that_was_on_the_panel),
        cmocka_unit_test(a_board_that_resets_loses_only_the_frames_of_its_absence),
        cmocka_unit_test(slides_come_on_time_and_become_exact),
        cmocka_unit_test(a_slide_gets_the_rest_of_its_time_after_a_pause),
        cmocka_unit_test(a_board_that_answers_but_shows_nothing_is_given_up),
        cmocka_unit_test(a_board_that_is_slower_than_it_says_is_given_less),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
