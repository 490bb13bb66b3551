/* The built-in font, on a PC where no library can be loaded. */
#include <string.h>
#include <uchar.h>

#include "base/count.h"
#include "base/shared_library.h"
#include "host/text/caption.h"
#include "host/text/font.h"
#include "tests/support/unit.h"

enum {
    MAX_ALPHABET = 256
};

static int loads;
static int news_count;
static struct error news;

/* This takes the place of the one in base/. */
bool shared_library_load(const char *file, const struct symbol *symbols, size_t count)
{
    (void)file;
    (void)symbols;
    (void)count;
    loads++;
    return false;
}

static void collect(void *context, const struct error *line)
{
    (void)context;
    news = *line;
    news_count++;
}

static size_t length_of(const char32_t *text)
{
    size_t length = 0;
    while (text[length] != 0) {
        length++;
    }
    return length;
}

static struct glyph glyph_of(uint32_t character)
{
    struct glyph glyph;
    font_next_glyph(&character, 1, &glyph);
    return glyph;
}

static void assert_all_differ(const char32_t *alphabet)
{
    struct glyph glyphs[MAX_ALPHABET] = {glyph_of(FONT_BOX)};
    for (size_t i = 0; alphabet[i] != 0; i++) {
        glyphs[i + 1] = glyph_of(alphabet[i]);
        for (size_t other = 0; other <= i; other++) {
            if (memcmp(&glyphs[i + 1], &glyphs[other], sizeof *glyphs) == 0) {
                fail_msg("U+%04X looks like U+%04X", alphabet[i],
                         other > 0 ? alphabet[other - 1] : FONT_BOX);
            }
        }
    }
}

TEST(every_glyph_of_ascii_differs_from_the_others)
{
    char32_t ascii[MAX_ALPHABET] = {0};
    for (char32_t character = ' '; character <= '~'; character++) {
        ascii[character - ' '] = character;
    }
    assert_all_differ(ascii);
}

TEST(the_letters_of_an_alphabet_differ)
{
    assert_all_differ(U"AEIOUYCNSZaeiouycnszÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖØÙÚÛÜÝÞßàáâãäåæçèéêëìíîïðñòóôõöø"
                      U"ùúûüýþÿĀāĂăĄąĆćČčĎďđĒēĖėĘęĚěĞğİıĹĺĽľŁłŃńŇňŐőŒœŘřŚśŞşŠšŤťŮůŰűŹźŻżŽžȘșȚț");
    assert_all_differ(U"aàáảãạăằắẳẵặâầấẩẫậeêềếểễệoôồốổỗộơờớởỡợuưừứửữựyỳýỷỹỵƠƯẤỚ");
    assert_all_differ(U"ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩΆΈΉΊΌΎΏαβγδεζηθικλμνξοπρςστυφχψωάέήίόύώϊϋΐΰ");
    assert_all_differ(U"АБВГДЕЁЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯҐЄІЇЎЂЈЉЊЋЏЃЌ"
                      U"абвгдеёжзийклмнопрстуфхцчшщъыьэюяґєіїўђјљњћџѓќ");
}

TEST(an_accent_sits_above_its_letter)
{
    struct glyph expected = glyph_of('e');
    expected.rows[0] = 1 << 4;
    expected.rows[1] = 1 << 3;
    struct glyph glyph = glyph_of(U'é');
    assert_memory_equal(&glyph, &expected, sizeof glyph);
}

TEST(a_letter_and_its_combining_accents_are_the_composed_letter)
{
    static const char32_t composed[] = U"éÅçñőźąďťľģșйЁїάΐᾄệỮẵợ";
    static const char32_t apart[] = U"e\u0301A\u030Ac\u0327n\u0303o\u030Bz\u0301"
                                    U"a\u0328d\u030Ct\u030Cl\u030Cg\u0327s\u0326"
                                    U"и\u0306Е\u0308і\u0308α\u0301ι\u0308\u0301α\u0313\u0301\u0345"
                                    U"e\u0323\u0302U\u031B\u0303a\u0306\u0303o\u031B\u0323";

    size_t at = 0;
    for (size_t i = 0; composed[i] != 0; i++) {
        struct glyph glyph;
        struct glyph expected = glyph_of(composed[i]);
        at += font_next_glyph(apart + at, length_of(apart + at), &glyph);
        assert_memory_equal(&glyph, &expected, sizeof glyph);
    }
    assert_int_equal(apart[at], 0);
}

static void assert_lines(const char *text, int lines, int pages)
{
    struct caption caption;
    caption_open(&caption, 96, 64, &(struct text_style){.tell = collect});
    assert_true(caption_set_text(&caption, text));
    assert_int_equal(caption.line_count, lines);
    assert_int_equal(caption.page_count, pages);
    caption_close(&caption);
}

TEST(a_caption_breaks_between_words_and_into_pages)
{
    assert_lines("", 0, 0);
    assert_lines("Yes.\nNo.", 2, 1);
    assert_lines("aaaaaaaaaaaaaaa", 1, 1);
    assert_lines("aaaaaaaaaaaaaaaa", 2, 1);
    assert_lines("aaaaaaaa aaaaaaaa aaaaaaaa", 3, 1);
    assert_lines("aaaaaaaa aaaaaaaa\naaa", 2, 1);
    assert_lines("aaaaaaaa aaaaaaaa\n- aaa", 3, 1);
    assert_lines("aaaaaaaa aaaaaaaa aaaaaaaa aaaaaaaa", 4, 2);
}

TEST(only_other_scripts_need_a_library_and_its_package_is_named_once)
{
    assert_lines("Grüße, Γειά\nПривет ♪\u200E", 2, 1);
    assert_int_equal(loads, 0);
    assert_int_equal(news_count, 0);
    assert_lines("שלום 你好", 1, 1);
    assert_int_equal(news_count, 1);
    assert_non_null(strstr(news.text, "install the package libpangoft2-1.0-0"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_glyph_of_ascii_differs_from_the_others),
        cmocka_unit_test(the_letters_of_an_alphabet_differ),
        cmocka_unit_test(an_accent_sits_above_its_letter),
        cmocka_unit_test(a_letter_and_its_combining_accents_are_the_composed_letter),
        cmocka_unit_test(a_caption_breaks_between_words_and_into_pages),
        cmocka_unit_test(only_other_scripts_need_a_library_and_its_package_is_named_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
