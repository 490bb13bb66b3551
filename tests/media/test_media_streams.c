/* Pipes, playlists and live sources. */
#include <arpa/inet.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "media/frame_queue.h"
#include "tests/media/capture.h"

/* Puts a small file into a pipe on standard input, and returns the pipe's other end. */
static int pipe_in(const char *path)
{
    int ends[2];
    size_t size = 0;
    uint8_t *bytes = read_file(path, &size);
    assert_int_equal(pipe2(ends, O_NONBLOCK), 0);
    assert_int_equal(write(ends[1], bytes, size), size);
    assert_int_equal(fcntl(ends[0], F_SETFL, 0), 0);
    dup2(ends[0], STDIN_FILENO);
    close(ends[0]);
    free(bytes);
    return ends[1];
}

TEST(standard_input_plays_once)
{
    ffmpeg(NUMBERED(25, 2) "a.mkv -c:v libx264 a.ts -movflags faststart a.mp4 -frames 1 a.png");
    const char *const names[] = {"a.mkv", "a.ts", "a.mp4"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        close(pipe_in(names[i]));
        assert_sequence(PLAY("-", .start = SECOND), 25, 25, 25);
    }
    close(pipe_in("a.mkv"));
    const struct capture *capture = PLAY("-", .loop = true);
    assert_int_equal(capture->count, 50);
    assert_contains(capture->warning.text, "standard input cannot be rewound");
    close(pipe_in("a.png"));
    assert_int_equal(PLAY("-")->count, 1);
    assert_contains(OPEN_ERROR("-"), "standard input is empty");
}

/* For files that are larger than a pipe holds. */
static const char *through_fifo(const char *path)
{
    shell("rm -f large; mkfifo large; cat %s > large &", path);
    return "large";
}

TEST(formats_that_must_seek_play_from_a_pipe)
{
    ffmpeg("-f lavfi -i testsrc2=s=320x240:d=2 -qp 0 -preset ultrafast late.mp4 late.gif");
    const char *const runs[][2] = {
        {"late.mp4", NULL}, {"late.mp4", "mp4"}, {"late.gif", NULL}, {"late.gif", "gif"}};
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        const struct capture *capture = PLAY(through_fifo(runs[i][0]), .format = runs[i][1],
                                             .loop = true, .duration = 3 * SECOND);
        assert_int_equal(capture->count, 75);
        assert_string_equal(capture->warning.text, "");
    }
}

TEST(large_stills_play_from_a_pipe)
{
    struct picture noise = noise_picture(4 * WIDTH, 4 * HEIGHT, 1);
    write_picture("noise.ppm", &noise);
    picture_free(&noise);
    ffmpeg("-i noise.ppm s.ppm s.png s.jpg s.bmp s.webp s.gif s.tiff s.exr s.sgi s.pcx s.ras");
    const char *const names[] = {"s.ppm",  "s.png", "s.jpg", "s.bmp", "s.webp", "s.gif",
                                 "s.tiff", "s.exr", "s.sgi", "s.pcx", "s.ras"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const struct capture *capture = PLAY(through_fifo(names[i]));
        assert_int_equal(capture->count, 1);
        assert_string_equal(capture->warning.text, "");
    }
}

TEST(a_stalled_pipe_can_be_closed_or_cancelled)
{
    ffmpeg(NUMBERED(25, 0.6) "short.y4m");
    for (int cancels = 0; cancels < 2; cancels++) {
        cancel_flag cancel = 0;
        int writer = pipe_in("short.y4m");
        struct source *source = START("-", .cancel = &cancel);
        const struct source_frame *frame = NULL;
        assert_false(source_seek(source, 0));
        assert_int_equal(source_peek(source, 14, TIMEOUT, &frame), SOURCE_READY);
        assert_int_equal(source_peek(source, 15, MILLISECOND, &frame), SOURCE_WAITING);
        if (cancels) {
            cancel = 1;
            assert_int_equal(source_peek(source, 15, TIMEOUT, &frame), SOURCE_ENDED);
            assert_null(source_warning(source));
        }
        source_close(source);
        close(writer);
    }
}

static void *cancel_soon(void *flag)
{
    clock_sleep_until(clock_now() + 50 * MILLISECOND);
    *(cancel_flag *)flag = 1;
    return NULL;
}

TEST(opening_a_fifo_without_a_writer_can_be_cancelled)
{
    cancel_flag cancel = 0;
    pthread_t thread;
    assert_int_equal(mkfifo("fifo", S_IRUSR | S_IWUSR), 0);
    assert_int_equal(pthread_create(&thread, NULL, cancel_soon, (void *)&cancel), 0);
    assert_contains(OPEN_ERROR("fifo", .cancel = &cancel), "interrupted");
    pthread_join(thread, NULL);
}

/* Listens on a free port of this machine, without ever answering. */
static int listen_locally(int *port)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    int listener = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
    if (listener < 0 || bind(listener, (struct sockaddr *)&address, size) != 0 ||
        listen(listener, 1) != 0 ||
        getsockname(listener, (struct sockaddr *)&address, &size) != 0) {
        fail_msg("cannot listen on the loopback interface");
    }
    *port = ntohs(address.sin_port);
    return listener;
}

TEST(playlists_reach_files_but_not_the_network)
{
    int port = 0;
    int listener = listen_locally(&port);
    ffmpeg(NUMBERED(25, 1) "-c:v libx264 local.m3u8");
    shell("sed 's|^local|http://127.0.0.1:%d/&|' local.m3u8 > remote.m3u8", port);
    shell("printf 'ffconcat version 1.0\\nfile remote.m3u8\\n' > nested.ffconcat");
    assert_sequence(PLAY("local.m3u8"), 0, 25, 25);
    assert_contains(OPEN_ERROR("remote.m3u8"), "remote.m3u8");
    assert_contains(OPEN_ERROR("nested.ffconcat"), "nested.ffconcat");
    shell(
        "printf 'ffconcat version 1.0\\nfile local0.ts\\n' | tee list.ffconcat clips > hidden.mp4; "
        "cp local.m3u8 hidden.avi");
    assert_sequence(PLAY("list.ffconcat"), 0, 25, 25);
    assert_sequence(PLAY("clips"), 0, 25, 25);
    assert_contains(OPEN_ERROR("hidden.mp4"), "hidden.mp4");
    assert_contains(OPEN_ERROR("hidden.avi"), "hidden.avi");
    assert_int_equal(accept(listener, NULL, NULL), -1);
    close(listener);
}

static void push_frames(struct frame_queue *queue, int first, int last)
{
    for (int i = first; i <= last; i++) {
        uint8_t rgb[CHANNELS] = {(uint8_t)i};
        struct source_frame frame = {{1, 1, rgb}, .time = i * SECOND, .duration = SECOND};
        assert_true(frame_queue_push(queue, &frame));
    }
}

TEST(a_live_queue_keeps_only_the_newest_and_peeked_frames)
{
    struct frame_queue queue = {0};
    const struct source_frame *frame = NULL;
    frame_queue_init(&queue, true);
    assert_true(frame_queue_allocate(&queue, 1, 1));

    push_frames(&queue, 0, 99);
    assert_int_equal(frame_queue_peek(&queue, 0, 0, &frame), SOURCE_READY);
    push_frames(&queue, 100, 199);
    assert_int_equal(frame->picture.rgb[RED], 99);
    assert_time(frame->time, 0);
    frame_queue_pop(&queue);
    assert_int_equal(frame_queue_peek(&queue, 0, 0, &frame), SOURCE_READY);
    assert_int_equal(frame->picture.rgb[RED], 199);
    assert_time(frame->time, 100);
    assert_int_equal(frame_queue_peek(&queue, 1, 0, &frame), SOURCE_WAITING);
    frame_queue_free(&queue);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(standard_input_plays_once),
        cmocka_unit_test(formats_that_must_seek_play_from_a_pipe),
        cmocka_unit_test(large_stills_play_from_a_pipe),
        cmocka_unit_test(a_stalled_pipe_can_be_closed_or_cancelled),
        cmocka_unit_test(opening_a_fifo_without_a_writer_can_be_cancelled),
        cmocka_unit_test(playlists_reach_files_but_not_the_network),
        cmocka_unit_test(a_live_queue_keeps_only_the_newest_and_peeked_frames),
    };
    return cmocka_run_group_tests(tests, workshop_enter, workshop_leave);
}
