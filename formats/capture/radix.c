#include "formats/capture/radix.h"

#include <ctype.h>
#include <string.h>

#include "base/mem.h"

static const struct {
    const char *text;
    char code;
} spelled_characters[] = {
    {"COMMA", ','}, {"' '", ' '},  {"\\0", '\0'},  {"\\t", '\t'},
    {"\\n", '\n'},  {"\\r", '\r'}, {"\\\\", '\\'},
};

/* Digits up to `end`. Binary comes in groups, with blanks between. */
static bool read_digits(const char *text, unsigned base, char end, uint16_t *word)
{
    static const char digits[] = "0123456789abcdef";
    unsigned value = 0;
    bool any = false;
    for (; *text && *text != end; text++) {
        if (*text == ' ' && base == 2)
            continue;
        const char *digit = memchr(digits, tolower((unsigned char)*text), base);
        if (!digit)
            return false;
        value = value * base + (unsigned)(digit - digits);
        if (value > MAX_WORD)
            return false;
        any = true;
    }
    *word = (uint16_t)value;
    return any && *text == end;
}

static bool read_character(const char *text, uint16_t *word)
{
    if (*text > 0 && !text[1]) {
        *word = (uint8_t)*text;
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(spelled_characters); i++) {
        if (strcmp(text, spelled_characters[i].text) == 0) {
            *word = (uint8_t)spelled_characters[i].code;
            return true;
        }
    }
    if (*text == '\'')
        return read_digits(text + 1, 10, '\'', word);
    return strncmp(text, "\\x", 2) == 0 && read_digits(text + 2, 16, '\0', word);
}

bool radix_read(const char *text, bool characters, uint16_t *word)
{
    int prefix = text[0] == '0' ? tolower((unsigned char)text[1]) : 0;
    if (prefix == 'x' || prefix == 'b')
        return read_digits(text + 2, prefix == 'x' ? 16 : 2, '\0', word);
    const char *beside = strstr(text, "(0x");
    if (beside)
        return read_digits(beside + 3, 16, ')', word);
    return characters ? read_character(text, word) : read_digits(text, 10, '\0', word);
}
