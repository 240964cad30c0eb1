#include "lutc/lang/lex.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define HEX_DIGITS "0123456789abcdefABCDEF"

static size_t word_size(const char *at)
{
    size_t size = 0;
    while (isalnum((uint8_t)at[size]) || at[size] == '_')
        size++;
    return size;
}

/* 0x41, or 41h as datasheets write it. A word such as A8h counts only with two digits. */
static bool lex_hex(struct token *token)
{
    const char *at = token->text;
    const size_t size = word_size(at);
    const bool prefixed = at[0] == '0' && (at[1] | 0x20) == 'x';
    const size_t digits = strspn(at + (prefixed ? 2 : 0), HEX_DIGITS);
    const bool suffixed = !prefixed && (at[digits] | 0x20) == 'h' && digits + 1 == size &&
                          (isdigit((uint8_t)at[0]) || digits == 2);
    if (!digits || digits > 12 || !(suffixed || (prefixed && digits + 2 == size)))
        return false;
    token->kind = TOKEN_NUMBER;
    token->size = size;
    token->number.value = (double)strtoull(at, NULL, 16);
    return true;
}

static void lex_number(struct token *token)
{
    token->kind = TOKEN_NUMBER;
    token->size = quantity_scan(token->text, &token->number);
    const size_t stuck_on = word_size(token->text + token->size);
    if (stuck_on || !token->size) {
        token->kind = TOKEN_BAD;
        token->size += stuck_on ? stuck_on : 1;
        token->problem = "this is not a number with a known unit (V, mV, s, ms, us, Hz, C, kJ/mol)";
    }
}

static void lex_string(struct token *token)
{
    const char *end = token->text + 1;
    while (*end && *end != '\n' && *end != '"')
        end += end[0] == '\\' && end[1] && end[1] != '\n' ? 2 : 1;
    token->kind = *end == '"' ? TOKEN_STRING : TOKEN_BAD;
    token->size = (size_t)(end - token->text) + (*end == '"');
    token->problem = "this text has no closing quote";
}

static void lex_word(struct token *token)
{
    const char *at = token->text;
    token->kind = TOKEN_WORD;
    token->size = word_size(at);
    if (strncmp(at + token->size, "->", 2) == 0)
        token->size += 2 + word_size(at + token->size + 2);
}

static void lex_mark(struct token *token)
{
    const char *at = token->text;
    token->size = strncmp(at, "..", 2) == 0 ? 2 : 1;
    const bool known = token->size == 2 || strchr("{}()+-*/=,:", *at);
    token->kind = known && strncmp(at, "//", 2) != 0 ? TOKEN_MARK : TOKEN_BAD;
    token->problem = *at == '/' || *at == ';'
                         ? "comments start with #, and a statement needs no ending"
                         : "this character has no meaning here";
    while (((uint8_t)at[token->size] & 0xC0) == 0x80)
        token->size++;
}

struct token lex(const char *at)
{
    struct token token = {0};
    for (; isspace((uint8_t)*at) || *at == '#'; at += *at == '#' ? strcspn(at, "\n") : 1)
        token.starts_line |= *at == '\n';
    token.text = at;
    if (!*at || lex_hex(&token))
        return token;
    if (isdigit((uint8_t)*at) || (*at == '.' && isdigit((uint8_t)at[1])))
        lex_number(&token);
    else if (isalpha((uint8_t)*at) || *at == '_')
        lex_word(&token);
    else if (*at == '"')
        lex_string(&token);
    else
        lex_mark(&token);
    return token;
}

bool token_is(const struct token *token, const char *text)
{
    return (token->kind == TOKEN_WORD || token->kind == TOKEN_MARK) &&
           strncasecmp(token->text, text, token->size) == 0 && !text[token->size];
}
