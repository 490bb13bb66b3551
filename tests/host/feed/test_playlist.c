/* Which entries come of folders and lists. */
#include <stdio.h>

#include "host/feed/folder.h"
#include "host/feed/playlist.h"
#include "tests/media/workshop.h"

enum {
    TEXT_SIZE = 4096
};

/* The paths, each followed by '|'. A problem stands in place of its path, in brackets. */
static const char *expand_options(struct source_options input)
{
    static char text[TEXT_SIZE];
    struct playlist playlist = {0};
    struct error error;
    assert_true(playlist_add(&playlist, &input, &error));
    size_t length = 0;
    for (int i = 0; i < playlist.count; i++) {
        const struct playlist_entry *entry = &playlist.entries[i];
        length +=
            (size_t)(entry->problem != NULL
                         ? snprintf(text + length, sizeof text - length, "[%s]|", entry->problem)
                         : snprintf(text + length, sizeof text - length, "%s|", entry->path));
    }
    playlist_free(&playlist);
    return text;
}

#define EXPAND(...) expand_options((struct source_options){.path = __VA_ARGS__})

TEST(names_sort_as_people_count)
{
    static const char *const names[] = {
        "1.png",
        "02.png",
        "2.png",
        "10.png",
        "99999999999999999999998.png",
        "99999999999999999999999.png",
        "a.png",
        "B.png",
        "clip.mp4",
        "clip 2.mp4",
        "Clip 10.mp4",
        "s1e9",
        "s1e10",
        "s2e1",
    };
    for (size_t a = 0; a < COUNT_OF(names); a++) {
        for (size_t b = 0; b < COUNT_OF(names); b++) {
            int order = compare_naturally(names[a], names[b]);
            assert_int_equal((order > 0) - (order < 0), (a > b) - (a < b));
        }
    }
}

TEST(a_folder_gives_its_media_and_then_its_subfolders)
{
    shell("mkdir -p album/1 album/.thumbnails empty && cd album && mkfifo pipe.mp4 && ln -s .. 1/up"
          " && touch 10.JPG 9.mp4 ._9.mp4 .thumbnails/a.png 1/a.gif song.mp3"
          " && for name in notes.txt README 9.srt list.m3u; do echo 9.mp4 > $name; done");
    ffmpeg("-f lavfi -i color=size=8x8 -frames 1 -c:v png -f image2 album/unnamed");
    assert_string_equal(EXPAND("album/"), "album/9.mp4|album/10.JPG|album/unnamed|album/1/a.gif|");
    assert_contains(EXPAND("album", .sound.is_wanted = true), "|album/song.mp3|");
    assert_contains(EXPAND("empty"), "[empty is a directory with no video or picture");
}

TEST(a_list_is_read_as_players_save_it)
{
    static const char *const entries[] = {
        "clips/my clip.mp4",
        "  clips/my clip.mp4\t",
        "\"clips/my clip.mp4\"",
        "clips\\my clip.mp4",
        "Clips\\MY CLIP.MP4",
        "clips/my%20clip.mp4",
        "C:\\Users\\Me\\Videos\\clips\\my clip.mp4",
        "\\Videos\\clips\\my clip.mp4",
        "\\\\nas\\videos\\clips\\my clip.mp4",
        "file:///C:/Videos/clips/my%20clip.mp4",
        "clips",
    };
    shell("mkdir -p disk/clips && touch 'disk/clips/my clip.mp4' 'disk/my clip.mp4'");
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        char text[TEXT_SIZE];
        snprintf(text, sizeof text, "\uFEFF#EXTM3U\r\n\r\n#EXTINF:1,A\r\n%s", entries[i]);
        write_file("disk/List.M3U", text, strlen(text));
        assert_string_equal(EXPAND("disk/List.M3U"), "disk/clips/my clip.mp4|");
    }
    shell("echo \"file://$PWD/disk/my%%20clip.mp4\" > whole.m3u8");
    assert_contains(EXPAND("whole.m3u8"), "/disk/my clip.mp4|");
}

TEST(the_files_that_exist_tell_a_lists_code_page)
{
    static const char *const cases[][2] = {
        {"é", "CP1252"}, {"я", "CP1251"}, {"č", "CP1250"},   {"λ", "CP1253"}, {"ğ", "CP1254"},
        {"表", "CP932"}, {"ü", "CP850"},  {"я", "UTF-16LE"}, {"λ", "UTF-16"}, {"é", "MACINTOSH"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char name[TEXT_SIZE];
        snprintf(name, sizeof name, "%s.png", cases[i][0]);
        shell("touch %s && printf '%s\\r' | iconv -f UTF-8 -t %s > list.m3u", name, name,
              cases[i][1]);
        snprintf(name, sizeof name, "%s.png|", cases[i][0]);
        assert_string_equal(EXPAND("list.m3u"), name);
        shell("rm %s.png", cases[i][0]);
    }
}

TEST(a_bad_line_costs_only_itself)
{
    shell("touch ./- a.png && printf 'gone.png\\nsmb://nas/a\\n-\\ninner.m3u\\n' > outer.m3u"
          " && printf './outer.m3u\\na.png\\n' > inner.m3u && echo '#EXTM3U' > none.m3u");
    const char *entries = EXPAND("outer.m3u");
    assert_contains(entries, "[outer.m3u names gone.png, which is not there");
    assert_contains(entries, "]|[outer.m3u names smb://nas/a, but a list may name only");
    assert_contains(entries, "]|./-|[./outer.m3u is a list within itself");
    assert_contains(entries, "]|a.png|");
    assert_contains(EXPAND("none.m3u"), "[none.m3u is an empty list");
}

TEST(a_stream_and_the_input_of_a_format_stay_whole)
{
    shell("printf '#EXTM3U\\n#EXT-X-TARGETDURATION:1\\na.png\\n' > stream.m3u8");
    assert_string_equal(EXPAND("stream.m3u8"), "stream.m3u8|");
    assert_string_equal(EXPAND("outer.m3u", .format = "hls"), "outer.m3u|");
}

TEST(a_shuffle_can_put_each_entry_anywhere)
{
    static const char *const names[] = {"0", "1", "2"};
    int times[COUNT_OF(names)][COUNT_OF(names)] = {{0}};
    for (uint64_t seed = 0; seed < 900; seed++) {
        struct playlist playlist = {0};
        struct error error;
        for (size_t i = 0; i < COUNT_OF(names); i++) {
            assert_true(
                playlist_add(&playlist, &(struct source_options){.path = names[i]}, &error));
        }
        playlist_shuffle(&playlist, seed);
        for (size_t i = 0; i < COUNT_OF(names); i++) {
            times[i][*playlist.entries[i].path - '0']++;
        }
        playlist_free(&playlist);
    }
    for (size_t i = 0; i < COUNT_OF(names) * COUNT_OF(names); i++) {
        assert_in_range(times[i / COUNT_OF(names)][i % COUNT_OF(names)], 250, 350);
    }
}

TEST(a_name_may_be_spelt_as_on_windows_or_macos)
{
    shell("mkdir Клипы && touch Клипы/один.png Клипы/caf\u00E9.png u\u0308ber.png");
    shell("printf '%%s\\n' КЛИПЫ/Один.PNG клипы/CAFE\u0301.png \u00DCber.png uber.png > list.m3u");
    assert_contains(EXPAND("list.m3u"),
                    "Клипы/один.png|Клипы/caf\u00E9.png|u\u0308ber.png|[list.m3u names uber.png");
    shell("rm -r Клипы u\u0308ber.png");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_sort_as_people_count),
        cmocka_unit_test(a_folder_gives_its_media_and_then_its_subfolders),
        cmocka_unit_test(a_list_is_read_as_players_save_it),
        cmocka_unit_test(the_files_that_exist_tell_a_lists_code_page),
        cmocka_unit_test(a_bad_line_costs_only_itself),
        cmocka_unit_test(a_stream_and_the_input_of_a_format_stay_whole),
        cmocka_unit_test(a_shuffle_can_put_each_entry_anywhere),
        cmocka_unit_test(a_name_may_be_spelt_as_on_windows_or_macos),
    };
    return cmocka_run_group_tests(tests, workshop_enter, workshop_leave);
}
