#include "base/text.h"

#include <ctype.h>
#include <iconv.h>
#include <string.h>

#define REPLACEMENT_CHARACTER "\xEF\xBF\xBD"
#define DOS_END_OF_FILE 0x1A

static bool starts_with(const uint8_t *data, size_t size, const char *mark, size_t mark_size)
{
    return size >= mark_size && memcmp(data, mark, mark_size) == 0;
}

/* UTF-16 without a mark shows itself by the zero in every other byte of its ASCII. */
static bool looks_like_utf16(const uint8_t *data, size_t size, size_t high_byte)
{
    const size_t units = size / 2 < 256 ? size / 2 : 256;
    size_t ascii = 0;
    for (size_t i = 0; i < units; i++)
        ascii += data[2 * i + high_byte] == 0 && data[2 * i + 1 - high_byte] != 0;
    return size % 2 == 0 && units > 0 && ascii * 4 >= units * 3;
}

static const char *wide_encoding(const uint8_t *data, size_t size)
{
    if (starts_with(data, size, "\xFF\xFE\0\0", 4))
        return "UTF-32LE";
    if (starts_with(data, size, "\0\0\xFE\xFF", 4))
        return "UTF-32BE";
    if (starts_with(data, size, "\xFF\xFE", 2) || looks_like_utf16(data, size, 1))
        return "UTF-16LE";
    if (starts_with(data, size, "\xFE\xFF", 2) || looks_like_utf16(data, size, 0))
        return "UTF-16BE";
    return NULL;
}

static bool convert(const char *encoding, const uint8_t *data, size_t size, struct buf *out)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    char *in = (char *)data;
    bool moved = true;
    while (size && moved) {
        char chunk[4096];
        char *end = chunk;
        size_t room = sizeof chunk;
        iconv(converter, &in, &size, &end, &room);
        buf_append(out, chunk, (size_t)(end - chunk));
        moved = end > chunk;
    }
    iconv_close(converter);
    return size == 0;
}

/* The length of the well-formed multi-byte character at `data`, or 0. */
static size_t utf8_length(const uint8_t *data, size_t size)
{
    const uint8_t lead = data[0];
    const size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC2 || lead > 0xF4 || length > size)
        return 0;
    for (size_t i = 1; i < length; i++)
        if ((data[i] & 0xC0) != 0x80)
            return 0;
    const bool overlong = (lead == 0xE0 && data[1] < 0xA0) || (lead == 0xF0 && data[1] < 0x90);
    const bool invalid = (lead == 0xED && data[1] > 0x9F) || (lead == 0xF4 && data[1] > 0x8F);
    return overlong || invalid ? 0 : length;
}

static void put_windows_1252(uint8_t byte, struct buf *out)
{
    if (byte >= 0xA0) { /* the same as Unicode */
        buf_byte(out, (uint8_t)(0xC0 | byte >> 6));
        buf_byte(out, 0x80 | (byte & 0x3F));
    } else if (!convert("WINDOWS-1252", &byte, 1, out)) {
        buf_puts(out, REPLACEMENT_CHARACTER);
    }
}

static bool is_plain_ascii(uint8_t byte)
{
    return (byte >= ' ' && byte < 0x80) || byte == '\n' || byte == '\t';
}

/* Handles the character that ended a stretch of ASCII. Returns its length, or 0 if it is binary. */
static size_t put_special(const uint8_t *data, size_t size, struct buf *out)
{
    if (data[0] == '\r') {
        buf_byte(out, '\n');
        return size > 1 && data[1] == '\n' ? 2 : 1;
    }
    if (data[0] == '\f' || data[0] == '\v' || data[0] == DOS_END_OF_FILE) {
        buf_byte(out, ' ');
        return 1;
    }
    if (data[0] < 0x80)
        return 0;
    const size_t length = utf8_length(data, size);
    if (length)
        buf_append(out, data, length);
    else
        put_windows_1252(data[0], out);
    return length ? length : 1;
}

static bool decode_bytes(const uint8_t *data, size_t size, struct buf *out)
{
    size_t at = starts_with(data, size, "\xEF\xBB\xBF", 3) ? 3 : 0;
    buf_puts(out, "");
    while (at < size) {
        const size_t from = at;
        while (at < size && is_plain_ascii(data[at]))
            at++;
        buf_append(out, data + from, at - from);
        if (at == size)
            break;
        const size_t length = put_special(data + at, size - at, out);
        if (!length)
            return false;
        at += length;
    }
    return true;
}

bool text_decode(const uint8_t *data, size_t size, struct buf *out)
{
    const char *encoding = wide_encoding(data, size);
    if (!encoding)
        return decode_bytes(data, size, out);
    struct buf utf8 = {0};
    const bool ok = convert(encoding, data, size, &utf8) && decode_bytes(utf8.data, utf8.size, out);
    buf_free(&utf8);
    return ok;
}

/* No replacement is longer than what it replaces. */
static const struct {
    const char *typeset;
    const char *plain;
} typesetting[] = {
    {"\u2212", "-"}, {"\u2010", "-"}, {"\u2011", "-"},  {"\u2012", "-"},  {"\u2013", "-"},
    {"\u2014", "-"}, {"\uFF0D", "-"}, {"\uFE63", "-"},  {"\u00A0", " "},  {"\u2002", " "},
    {"\u2003", " "}, {"\u2007", " "}, {"\u2009", " "},  {"\u202F", " "},  {"\u3000", " "},
    {"\u2018", "'"}, {"\u2019", "'"}, {"\u201C", "\""}, {"\u201D", "\""}, {"\u201E", "\""},
    {"\u00B5", "u"}, {"\u03BC", "u"}, {"\u2192", "->"}, {"\u2103", "C"},  {"\u00D7", "*"},
    {"\u00B0", ""},  {"\u00BA", ""},  {"\u200B", ""},   {"\uFEFF", ""},   {"\u00AD", ""},
    {"\u200E", ""},  {"\u2060", ""},  {"\u2026", ".."}, {"\u2025", ".."}, {"\uFF0C", ","},
};

static size_t find_typeset(const char *text, size_t size)
{
    size_t i = 0;
    while (i < COUNT_OF(typesetting) &&
           !starts_with((const uint8_t *)text, size, typesetting[i].typeset,
                        strlen(typesetting[i].typeset)))
        i++;
    return i;
}

size_t text_plain(char *text, size_t size)
{
    size_t kept = 0;
    for (size_t at = 0; at < size;) {
        const size_t found =
            (uint8_t)text[at] < 0xC0 ? COUNT_OF(typesetting) : find_typeset(text + at, size - at);
        if (found == COUNT_OF(typesetting)) {
            text[kept++] = text[at++];
            continue;
        }
        for (const char *plain = typesetting[found].plain; *plain; plain++)
            text[kept++] = *plain;
        at += strlen(typesetting[found].typeset);
    }
    if (kept < size)
        text[kept] = 0;
    return kept;
}

char *text_trim(char *text)
{
    while (isspace((uint8_t)*text))
        text++;
    size_t size = strlen(text);
    while (size && isspace((uint8_t)text[size - 1]))
        text[--size] = 0;
    return text;
}

size_t text_width(const char *text, size_t size)
{
    size_t width = 0;
    for (size_t i = 0; i < size; i++)
        width += ((uint8_t)text[i] & 0xC0) != 0x80;
    return width;
}
