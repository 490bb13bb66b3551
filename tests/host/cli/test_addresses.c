/* oledstream with inputs on a server of the test's own. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "tests/host/cli/media_server.h"
#include "tests/host/cli/programs.h"
#include "tests/host/port/listener.h"

#define PLAYER "oledstream -q --fast --panel ssd1306-32 --stats s "

enum {
    FRAMES = 25
};

static int enter(void **state)
{
    if (programs_enter(state) != 0) {
        return -1;
    }
    setenv("SERVER", media_server_start(), 1);
    ffmpeg(
        "-f lavfi -i testsrc2=size=48x32:rate=25:duration=1 -c:v libx264 -bf 0 -threads 1 a.mp4");
    ffmpeg("-i a.mp4 -c copy a.h264 -c copy a.m3u8 -frames 1 a.png");
    /* Its index is at the end, and further off than any buffer reaches. */
    ffmpeg("-i a.mp4 -s 192x128 -c:v rawvideo -pix_fmt rgb24 large.mov -s 192x128 large.y4m");
    return 0;
}

static void assert_plays(const char *arguments, int frames)
{
    if (run(PLAYER "%s", arguments) != 0) {
        fail_msg("%s: %s", arguments, text_of("run.err"));
    }
    assert_string_equal(text_of("run.err"), "");
    assert_int_equal(json_value("s", "frames_in"), frames);
}

static void assert_fails(const char *arguments, const char *message)
{
    assert_int_equal(run(PLAYER "%s", arguments), 1);
    assert_said("run", message);
}

TEST(an_address_shows_what_the_file_shows)
{
    assert_plays("large.mov --record file.nut", FRAMES);
    static const char *const manners[] = {"plain", "unsized", "ranges", "moved"};
    for (size_t i = 0; i < COUNT_OF(manners); i++) {
        setenv("MANNER", manners[i], 1);
        assert_plays("http://$SERVER/$MANNER/large.mov?a=b.c --record served.nut", FRAMES);
        shell("cmp file.nut served.nut");
    }
    assert_plays("HTTP://$SERVER/plain/a.png", 1);
    assert_plays("http://$SERVER/moved/a.m3u8", FRAMES);
    assert_plays("rtsp://$SERVER/plain/a.h264", FRAMES);
}

TEST(it_starts_later_and_loops_with_or_without_ranges)
{
    assert_plays("http://$SERVER/ranges/large.y4m --start 0.8 --loop --duration 1", FRAMES);
    assert_plays("http://$SERVER/plain/large.y4m --start 0.8 --loop --duration 1", FRAMES);
}

TEST(a_refusal_is_explained_without_the_password)
{
    assert_fails("http://me:secret@$SERVER/plain/absent.mp4", "(404)");
    assert_contains(text_of("run.err"), "http://me:***@127.0.0.1");
    assert_fails("rtsp://$SERVER/plain/absent", "(404)");
    shell("echo '<html>Hello</html>' > page.html");
    assert_fails("http://$SERVER/plain/page.html", "not a video or picture");
    assert_fails("http://$SERVER/cut/large.y4m", "the connection broke");

    struct listener deaf = listener_bind("http");
    assert_fails(deaf.url, "nothing listens there");
    close(deaf.fd);
}

TEST(a_stream_that_lacks_a_segment_says_so)
{
    ffmpeg("-i a.mp4 -c:v libx264 -g 5 -hls_time 0.2 parts.m3u8");
    shell("rm parts2.ts");
    assert_int_equal(run(PLAYER "http://$SERVER/plain/parts.m3u8"), 0);
    assert_said("run", "damaged");
    shell("rm parts4.ts");
    assert_int_equal(run(PLAYER "http://$SERVER/plain/parts.m3u8"), 1);
    assert_contains(text_of("run.err"), "(404)");
}

TEST(every_wait_has_a_deadline)
{
    static const char *const addresses[] = {
        "http://$SERVER/silent/a.mp4",     "http://$SERVER/silent/list.m3u",
        "http://$SERVER/drips/a.mp4",      "http://$SERVER/stalls/large.mov",
        "http://$SERVER/stalls/large.y4m", "rtsp://$SERVER/silent/a.h264",
        "rtsp://$SERVER/stalls/a.h264",
    };
    for (size_t i = 0; i < COUNT_OF(addresses); i++) {
        assert_int_equal(run(PLAYER "--network-timeout 0.2 %s", addresses[i]), 1);
        assert_said("run", "does not answer in time");
    }
}

TEST(a_list_may_name_addresses_and_be_at_one)
{
    shell("printf 'a.mp4\\r\\nhttp://%%s/plain/a.png\\r\\n' $SERVER > mixed.m3u");
    assert_plays("mixed.m3u", FRAMES + 1);
    shell("printf '/plain/a.png\\n' >> mixed.m3u && : > requests.log");
    assert_plays("http://$SERVER/unsized/mixed.m3u", FRAMES + 2);
    assert_plays("http://$SERVER/moved/mixed.m3u", FRAMES + 2);
    assert_contains(text_of("requests.log"), "GET /ranges/a.mp4 ");
}

TEST(nothing_remote_leads_to_a_local_file)
{
    shell("printf 'file://%%s/a.mp4\\n' \"$PWD\" > uri.m3u && echo \"$PWD/a.mp4\" > path.m3u");
    assert_fails("http://$SERVER/plain/uri.m3u", "a remote list may name only");
    assert_fails("http://$SERVER/plain/path.m3u", "(404)");
    shell("sed \"s|^a0|file://$PWD/&|\" a.m3u8 > segments.m3u8");
    assert_fails("http://$SERVER/plain/segments.m3u8", "segments.m3u8");
    shell("printf 'ffconcat version 1.0\\nfile file:a.mp4\\n' > concat.mp4");
    assert_fails("http://$SERVER/plain/concat.mp4 --input-options safe=0", "concat.mp4");
    assert_fails("http://$SERVER/local/a.mp4", "a.mp4");
}

TEST(no_local_media_file_or_folder_leads_to_the_network)
{
    shell("mkdir folder && cp a.png folder && : > requests.log");
    shell("sed \"s|^a0|http://$SERVER/plain/&|\" a.m3u8 > stream.m3u8");
    shell("printf '#EXTM3U\\nhttp://%%s/plain/a.mp4\\n' $SERVER | tee folder/list.m3u > list.mp4");
    assert_fails("stream.m3u8", "stream.m3u8");
    assert_fails("list.mp4", "list.mp4");
    assert_plays("folder", 1);
    assert_string_equal(text_of("requests.log"), "");
}

#ifdef OPENSSL
TEST(https_needs_a_trusted_certificate)
{
    shell(OPENSSL " req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem "
                  "-out own.pem -subj /CN=127.0.0.1 -addext subjectAltName=IP:127.0.0.1 2> log");
    pid_t server =
        start("tls", "stdbuf -oL " OPENSSL " s_server -WWW -accept 127.0.0.1:0 -key key.pem "
                     "-cert own.pem");
    await_text("tls.out", "ACCEPT 127.0.0.1:");
    char address[sizeof "127.0.0.1:65535"];
    assert_int_equal(sscanf(strstr(text_of("tls.out"), "ACCEPT"), "ACCEPT %15s", address), 1);
    setenv("TLS", address, 1);

    assert_fails("https://$TLS/a.mp4", "not trusted");
    assert_plays("https://$TLS/a.mp4 --input-options ca_file=own.pem", FRAMES);
    shell("sed \"s|^a0|https://$TLS/&|\" a.m3u8 > secure.m3u8");
    assert_fails("http://$SERVER/plain/secure.m3u8", "not trusted");
    assert_plays("http://$SERVER/plain/secure.m3u8 --input-options tls_verify=0", FRAMES);
    stop(server, SIGTERM);
}
#endif

TEST(subtitles_may_come_from_an_address)
{
    shell("printf '1\\n00:00:00,000 --> 00:00:09,000\\nHi\\n' > hi.srt");
    assert_plays("a.mp4 --sub-file hi.srt --record local.png", 25);
    assert_plays("a.mp4 --sub-file http://$SERVER/plain/hi.srt --record remote.png", 25);
    shell("cmp local.png remote.png");
    assert_fails("a.mp4 --sub-file http://$SERVER/plain/absent.srt", "404");
    assert_fails("a.mp4 --sub-file rtsp://$SERVER/plain/hi.srt", "holds no text");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_address_shows_what_the_file_shows),
        cmocka_unit_test(it_starts_later_and_loops_with_or_without_ranges),
        cmocka_unit_test(a_refusal_is_explained_without_the_password),
        cmocka_unit_test(a_stream_that_lacks_a_segment_says_so),
        cmocka_unit_test(every_wait_has_a_deadline),
        cmocka_unit_test(a_list_may_name_addresses_and_be_at_one),
        cmocka_unit_test(nothing_remote_leads_to_a_local_file),
        cmocka_unit_test(no_local_media_file_or_folder_leads_to_the_network),
#ifdef OPENSSL
        cmocka_unit_test(https_needs_a_trusted_certificate),
#endif
        cmocka_unit_test(subtitles_may_come_from_an_address),
    };
    return cmocka_run_group_tests(tests, enter, programs_leave);
}
