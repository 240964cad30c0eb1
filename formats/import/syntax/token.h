/* The tokens of driver source. One lexer reads every language: they differ only in their comments
 * and quotes. */
#pragma once

#include <string.h>

#include "base/buf.h"
#include "base/source.h"

enum language {
    LANGUAGE_C, /* also C++ and Arduino */
    LANGUAGE_PYTHON,
    LANGUAGE_RUST,
    LANGUAGE_GO,
    LANGUAGE_DEVICETREE,
    LANGUAGE_COUNT,
};

/* By the name's ending. False when it is none of them. */
bool language_of(const char *path, enum language *language);
/* Whether the ending is that of a C file that is meant to be included by another. */
bool is_header_name(const char *path);

enum token_kind {
    TOKEN_END,
    TOKEN_WORD,
    TOKEN_NUMBER,
    TOKEN_STRING,
    TOKEN_CHARACTER,
    TOKEN_MARK,
    TOKEN_GAP, /* stands for text that could not be read; `text` says why */
};

struct token {
    const char *text;
    const struct source *source;
    uint32_t offset; /* for a token out of a macro, of the macro's use */
    uint32_t length;
    uint32_t reach; /* from a bracket to its partner, in tokens; 0 without one */
    uint16_t indent;
    uint8_t kind;
    bool starts_line : 1;
    bool doubtful : 1; /* under an #if that could not be evaluated */
    bool spent : 1;    /* a macro's name inside its own expansion */
};

struct tokens {
    struct token *items;
    size_t count;
    size_t capacity;
};

/* Appends the tokens and a TOKEN_END. Never fails: the compiler is the judge of bad syntax. */
void syntax_lex(const struct source *source, enum language language, struct tokens *out);

/* Use as printf("%.*s", TOKEN_TEXT(token)). */
#define TOKEN_TEXT(token) (int)((token)->length < 200 ? (token)->length : 200), (token)->text

static inline bool token_is(const struct token *token, const char *text)
{
    return token->text[0] == text[0] && token->length == strlen(text) &&
           memcmp(token->text, text, token->length) == 0;
}

static inline bool token_opens(const struct token *token)
{
    return token_is(token, "(") || token_is(token, "[") || token_is(token, "{");
}

static inline bool token_closes(const struct token *token)
{
    return token_is(token, ")") || token_is(token, "]") || token_is(token, "}");
}

/* The next token, past the partner of an opening bracket. */
static inline const struct token *token_after(const struct token *token)
{
    return token + 1 + (token_opens(token) ? token->reach : 0);
}

/* The token before `token`, or before the bracket that it closes. */
static inline const struct token *token_before(const struct token *token)
{
    if (token->kind == TOKEN_END)
        return token;
    return token - 1 - (token_closes(token) ? token->reach : 0);
}

static inline void tokens_add(struct tokens *tokens, const struct token *token)
{
    if (tokens->count < tokens->capacity)
        tokens->items[tokens->count++] = *token;
    else
        *LIST_PUSH(tokens) = *token;
}

/* `words` has a blank before and after each: " if else ". */
bool token_among(const struct token *token, const char *words);
/* Whether `part`, in lower case, is in the token in any case. */
bool token_mentions(const struct token *token, const char *part);
bool tokens_equal(const struct token *a, const struct token *b);
/* A token that is in no file, at the place of `at`. */
struct token token_made(const struct token *at, enum token_kind kind, const char *text);
struct place token_place(const struct token *token);
uint32_t token_line(const struct token *token);

/* The value of a literal. False when it is malformed, or not a whole number. */
bool token_integer(const struct token *token, enum language language, int64_t *value);
/* Appends the bytes of a string or character. False on an escape that gives no single byte. */
bool token_string(const struct token *token, enum language language, struct buf *out);
/* Appends pairs of hex digits, which blanks may separate. */
bool token_hex_pairs(const char *text, size_t size, struct buf *out);
