/* Once a clip is under way, our own code allocates nothing: on any thread, from file to panel. */
#include <stdatomic.h>

#include "host/connect/options.h"
#include "host/feed/playlist_feed.h"
#include "host/play/player.h"
#include "tests/support/unit.h"

#define WARM_UP (3 * SECOND / 2)
#define LENGTH  (3 * SECOND)

static atomic_long allocations;

#define COUNT_CALLS(name, parameters, arguments)                                                   \
    void *real_##name parameters __asm__("__real_" #name);                                         \
    void *counting_##name parameters __asm__("__wrap_" #name);                                     \
    void *counting_##name parameters                                                               \
    {                                                                                              \
        allocations++;                                                                             \
        return real_##name arguments;                                                              \
    }

COUNT_CALLS(malloc, (size_t size), (size))
COUNT_CALLS(calloc, (size_t count, size_t size), (count, size))
COUNT_CALLS(realloc, (void *old, size_t size), (old, size))
COUNT_CALLS(av_malloc, (size_t size), (size))
COUNT_CALLS(av_frame_alloc, (void), ())
COUNT_CALLS(av_packet_alloc, (void), ())

struct counts {
    long when_warm;
    long at_the_end;
};

static struct user_request note_allocations(void *context, const struct progress *progress)
{
    struct counts *counts = context;
    *(progress->position < WARM_UP ? &counts->when_warm : &counts->at_the_end) = allocations;
    return (struct user_request){0};
}

static void check_steady(const char *port, const char *panel, enum codec_choice codec,
                         uint32_t baud)
{
    struct error error;
    struct counts counts = {0};
    struct play_options options = {display_default_options(), .on_progress = note_allocations,
                                   .context = &counts};
    options.display.codec = codec;
    options.display.baud = baud;
    struct source_options file = {.path = SOURCE_DIR "/media/samples/demo.mp4", .duration = LENGTH};
    struct connection_options link = {.port = port, .is_fast = true, .sim = {.panel = panel}};
    struct connection connection;
    struct play_report report;

    allocations = 0;
    struct playlist playlist = {0};
    assert_true(playlist_add(&playlist, &file, &error));
    struct feed *feed =
        playlist_feed_open(&playlist, &(struct playlist_options){.source = file}, &error);
    assert_non_null(feed);
    if (!connection_open(&connection, &link, &error) ||
        !play(connection.port, feed, &options, &report, &error) ||
        !connection_close(&connection, &error)) {
        fail_msg("%s", error.text);
    }
    feed->ops->close(feed);
    playlist_free(&playlist);

    assert_true(counts.when_warm > 0);
    assert_int_equal(counts.at_the_end, counts.when_warm);
}

TEST(tiles_allocates_nothing)
{
    check_steady("sim:nexys4", NULL, CODEC_TILES, 921600);
}

TEST(motion_allocates_nothing)
{
    check_steady("sim:nexys4", NULL, CODEC_MOTION, 115200);
}

TEST(choosing_between_them_allocates_nothing)
{
    check_steady("sim:nexys4", NULL, CODEC_AUTO, 921600);
}

TEST(one_bit_video_allocates_nothing)
{
    check_steady("sim:uno", "ssd1306", CODEC_AUTO, 115200);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tiles_allocates_nothing),
        cmocka_unit_test(motion_allocates_nothing),
        cmocka_unit_test(choosing_between_them_allocates_nothing),
        cmocka_unit_test(one_bit_video_allocates_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
