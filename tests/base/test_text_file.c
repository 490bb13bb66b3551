/* The same text comes out however it was saved. */
#include <iconv.h>
#include <stdlib.h>

#include "base/count.h"
#include "base/text_file.h"
#include "tests/support/unit.h"

enum {
    ROOM = 1024
};

static void assert_decodes(const void *bytes, size_t size, const char *expected)
{
    struct error error;
    char *text = text_decode(bytes, size, NULL, &error);
    assert_non_null(text);
    assert_string_equal(text, expected);
    free(text);
}

static void assert_survives(const char *mark, const char *text, const char *encoding)
{
    char marked[ROOM];
    char saved[ROOM];
    char *in = marked;
    char *out = saved;
    size_t size = (size_t)(stpcpy(stpcpy(marked, mark), text) - marked);
    size_t room = sizeof saved;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    assert_int_equal(iconv(converter, &in, &size, &out, &room), 0);
    iconv_close(converter);
    assert_decodes(saved, sizeof saved - room, text);
}

TEST(unicode_is_known_with_or_without_a_mark)
{
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE"};
    for (size_t i = 0; i < COUNT_OF(encodings); i++) {
        assert_survives("\uFEFF", "é", encodings[i]);
        assert_survives("\uFEFF", "Grüße, мир 😀\n", encodings[i]);
        assert_survives("", "Grüße, мир 😀\n", encodings[i]);
    }
    assert_survives("\uFEFF", "Grüße\n", "UTF-32LE");
}

TEST(code_pages_are_guessed)
{
    static const char *const cases[][2] = {
        {"Grüße", "CP1252"},
        {"café", "CP1252"},
        {"It’s 5 €", "CP1252"},
        {"“Hello” – she said…", "CP1252"},
        {"Où est la bibliothèque? Ça va très bien.", "CP1252"},
        {"Zażółć gęślą jaźń", "CP1250"},
        {"Привет, мир! Как дела?", "CP1251"},
        {"Γειά σου κόσμε, τι κάνεις;", "CP1253"},
        {"Günaydın, nasılsınız? Teşekkürler", "CP1254"},
        {"こんにちは世界", "CP932"},
        {"你好，世界，今天天气很好", "GB18030"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_survives("", cases[i][0], cases[i][1]);
    }
}

#define ASSERT_DECODES(bytes, expected) assert_decodes(bytes, sizeof(bytes) - 1, expected)

TEST(every_line_end_becomes_one_line_feed)
{
    ASSERT_DECODES("a\r\nb\rc\nd\r\r\ne\r\rf\r", "a\nb\nc\nd\ne\n\nf\n");
}

TEST(leftovers_do_not_spoil_the_rest)
{
    ASSERT_DECODES("", "");
    ASSERT_DECODES("one\n\uFEFFtwo\n\x1A", "one\ntwo\n");
    ASSERT_DECODES("padded\0\0\0\0", "padded");
    ASSERT_DECODES("ü ö ä caf\xE9", "ü ö ä café");
    ASSERT_DECODES("\xFF\xFEx\0\x00\xD8y\0z", "xy");
}

TEST(what_is_no_text_file_is_refused)
{
    struct error error;
    size_t size;
    assert_null(text_file_load(SOURCE_DIR, &size, &error));
    assert_contains(error.text, "not an ordinary file");
    assert_null(text_file_load(SOURCE_DIR "/absent", &size, &error));
    assert_contains(error.text, "check its name");
    assert_null(text_decode((const uint8_t *)"a", 1, "Klingon", &error));
    assert_contains(error.text, "'Klingon'");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(unicode_is_known_with_or_without_a_mark),
        cmocka_unit_test(code_pages_are_guessed),
        cmocka_unit_test(every_line_end_becomes_one_line_feed),
        cmocka_unit_test(leftovers_do_not_spoil_the_rest),
        cmocka_unit_test(what_is_no_text_file_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
