/* Tokens of the waveform language, read on demand. Each keeps its place, so that any later stage
 * can point a caret. */
#pragma once

#include "base/quantity.h"
#include "base/source.h"

enum token_kind {
    TOKEN_END,
    TOKEN_WORD,   /* a keyword, a name, or a lane such as k->w */
    TOKEN_NUMBER, /* with its unit, if it has one */
    TOKEN_STRING, /* with its quotes */
    TOKEN_MARK,   /* one of { } ( ) + - * / = , : or .. */
    TOKEN_BAD,
};

struct token {
    enum token_kind kind;
    const char *text; /* in the source, so not ended by a zero byte */
    size_t size;
    bool starts_line;
    struct quantity number;
    const char *problem; /* of a TOKEN_BAD */
};

/* The first token at or after `at`. */
struct token lex(const char *at);
/* Whether the token is that word, in any letter case, or that mark. */
bool token_is(const struct token *token, const char *text);
