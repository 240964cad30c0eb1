#include "formats/import/roles.h"

#include <ctype.h>
#include <strings.h>

#include "base/mem.h"

static const char *const role_words[] = {
    " vcom vcomdc c lutc lutvcom ",
    " ww lutww ",
    " bw kw r red lutbw lutkw lutr ",
    " wb wk w white lutwb lutwk lutw ",
    " bb kk b k black lutbb lutkk lutb lutk ",
    " bd border lutbd ",
};

/* "20" or "R20" */
static int numbered_role(const char *word)
{
    word += word[0] == 'r';
    return word[0] == '2' && word[1] >= '0' && word[1] <= '5' && !word[2] ? word[1] - '0' : -1;
}

/* A digit after the word belongs to the stem: `lut_vcom1` goes with `lut_ww1`. */
static int worded_role(const char *word, const char **digits)
{
    struct token letters = {.text = word, .length = (uint32_t)strcspn(word, "0123456789")};
    *digits = word + letters.length;
    for (size_t role = 0; strlen(*digits) <= 1 && role < COUNT_OF(role_words); role++)
        if (token_among(&letters, role_words[role]))
            return (int)role;
    return -1;
}

int name_role(const struct token *name, struct buf *stem)
{
    int numbered = -1;
    int worded = -1;
    size_t start = stem->size;
    for (size_t at = 0; at < name->length; at++) {
        char word[16] = "";
        size_t from = at;
        for (; at < name->length && name->text[at] != '_'; at++)
            if (at - from + 1 < sizeof word)
                word[at - from] = (char)tolower((unsigned char)name->text[at]);
        const char *digits = "";
        if (numbered_role(word) >= 0) {
            numbered = numbered_role(word);
        } else if (worded_role(word, &digits) >= 0) {
            worded = worded_role(word, &digits);
            buf_puts(stem, *digits == '0' ? "" : digits);
        } else if (at > from && strcmp(word, "dc") != 0) {
            buf_puts(stem, stem->size > start ? "_" : "");
            buf_append(stem, name->text + from, at - from);
        }
    }
    return numbered >= 0 ? numbered : worded;
}

/* "resolution" and "absolute" have the letters too, so they must start or end a word. */
bool name_is_lut(const struct token *name)
{
    for (size_t at = 0; at + 3 <= name->length; at++) {
        const char *text = name->text + at;
        if (strncasecmp(text, "lut", 3) == 0 &&
            (at == 0 || !islower((unsigned char)text[-1]) || isupper((unsigned char)text[0]) ||
             at + 3 == name->length || !islower((unsigned char)text[3])))
            return true;
    }
    return token_mentions(name, "waveform") || token_mentions(name, "wf_");
}

bool name_is_picture(const struct token *name)
{
    static const char *const parts[] = {"font", "glyph", "image", "img",   "bitmap",
                                        "bmp",  "icon",  "logo",  "sprite"};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (token_mentions(name, parts[i]))
            return !name_is_lut(name);
    return false;
}
