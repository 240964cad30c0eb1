/* Comments and identifiers that stay what they are, whatever text they are made from. */
#pragma once

#include <stdbool.h>

#include "base/arena.h"
#include "base/buf.h"

#define CODE_WIDTH 100
#define MAX_IDENTIFIER 48

/* How a language writes a row of bytes. */
struct syntax {
    const char *comment; /* runs to the end of the line */
    const char *row_open;
    const char *byte_open;
    const char *byte_between;
    const char *row_close;
    bool is_header; /* has an include guard */
};

extern const struct syntax c_syntax;

/* Appends `text` without anything that could end a comment or carry it over a line end. */
void code_comment_text(struct buf *out, const char *text, size_t size);
/* Whole lines of comment, wrapped to CODE_WIDTH. A line break in `text` is not kept. */
void code_comment(struct buf *out, const struct syntax *syntax, int indent, const char *text);

/* Lower-case letters and digits with single underscores between. It starts with a letter, but may
 * be a keyword until something is added to it. */
const char *code_identifier(struct arena *arena, const char *text);
const char *code_upper(struct arena *arena, const char *identifier);
/* `pattern` with `name` in place of its '*'. */
const char *code_symbol(struct arena *arena, const char *pattern, const char *name);
