/* What the files of the evaluator share: eval.c has the operators, operand.c casts and calls,
 * resolve.c names, and list.c lists and strings. */
#pragma once

#include "formats/import/syntax/eval.h"

struct parser {
    struct unit *unit;
    const struct token *at;
    const struct token *end;
    const struct binding *binding;
    bool in_condition;
    size_t depth;
    struct diags *diags;
};

static inline bool parser_sees(const struct parser *parser, const char *text)
{
    return parser->at < parser->end && token_is(parser->at, text);
}

static inline bool parser_takes(struct parser *parser, const char *text)
{
    bool seen = parser_sees(parser, text);
    parser->at += seen;
    return seen;
}

/* These add an error and return false when they fail. */
bool parser_unexpected(struct parser *parser);
bool parser_expect(struct parser *parser, const char *text);
/* Adds one to `depth`; the caller takes it off again. */
bool parser_descend(struct parser *parser);
bool parser_spend(struct unit *unit, size_t steps, const struct token *at, struct diags *diags);

bool evaluate_expression(struct parser *parser, struct value *value);
/* A size or an index: a number from 0 to MAX_TABLE_BYTES. */
bool evaluate_count(struct parser *parser, size_t *count);
bool evaluate_unary(struct parser *parser, struct value *value);
bool evaluate_operand(struct parser *parser, struct value *value);
bool evaluate_name(struct parser *parser, const struct token *name, struct value *value);
bool evaluate_definition(struct parser *parser, struct unit *unit, struct definition *definition,
                         struct value *value);

/* Elements up to `closer`, or to the end when that is NULL. `dimensions` is the first `[` of the
 * declared sizes, or NULL. */
bool evaluate_elements(struct parser *parser, const char *closer, const struct token *dimensions,
                       struct value *value);
bool evaluate_strings(struct parser *parser, struct value *value);
bool evaluate_devicetree_value(struct parser *parser, struct value *value);
/* Moves `bytes` into the unit, as a list. */
bool list_from(struct parser *parser, const struct token *at, struct buf *bytes,
               struct value *value);
/* Fills the list with zeros up to `size`. A list that is longer is an error. */
bool list_pad(struct parser *parser, const struct token *at, size_t size, struct value *value);
/* `+` and `*` as Python has them. */
bool list_operate(struct parser *parser, const struct token *mark, struct value *left,
                  const struct value *right);
/* Whether the token is the name of an integer type. Applies the cast to `value`, if given. */
bool cast_to(const struct token *type, struct value *value);
