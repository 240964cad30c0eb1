#include "base/text.h"

#include <string.h>

#include "tests/support/support.h"

static const char *decoded(const char *data, size_t size)
{
    struct buf out = {0};
    const bool is_text = text_decode((const uint8_t *)data, size, &out);
    const char *text = text_of("%s", is_text ? buf_text(&out) : "(binary)");
    buf_free(&out);
    return text;
}

#define DECODED(literal) decoded(literal, sizeof(literal) - 1)

Test(text, every_encoding_gives_the_same_utf8)
{
    const char *expected = "x 5\u00B0\ny";
    cr_assert_str_eq(DECODED("\xEF\xBB\xBFx 5\xC2\xB0\r\ny"), expected);
    cr_assert_str_eq(DECODED("x 5\xB0\ry"), expected);
    cr_assert_str_eq(DECODED("\xFF\xFEx\0 \0\x35\0\xB0\0\r\0\n\0y\0"), expected);
    cr_assert_str_eq(DECODED("\0x\0 \0\x35\0\xB0\0\n\0y"), expected);
    cr_assert_str_eq(DECODED("\x96 \x81"), "\u2013 \uFFFD");
}

Test(text, binary_is_not_text)
{
    cr_assert_str_eq(DECODED("\x80\x66\0\0\0\0\0\0"), "(binary)");
    cr_assert_str_eq(DECODED("\xFF\xFEx\0y"), "(binary)");
}

Test(text, typesetting_is_undone)
{
    char text[] = "\u22121.4\u00A0V 25\u00B0C k\u2192w \u201Cs\u00E9\u201D 78\u00B5s";
    text_plain(text, strlen(text));
    cr_assert_str_eq(text, "-1.4 V 25C k->w \"s\u00E9\" 78us");
}
