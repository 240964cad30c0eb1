/* Expressions. An operator continues one only from the same line. */
#include <ctype.h>
#include <strings.h>

#include "lutc/lang/parser.h"

static const struct expr *parse_sum(struct parser *parser);

static struct expr *new_expr(struct parser *parser, enum expr_kind kind)
{
    if (++parser->terms > MAX_EXPRESSION_TERMS) {
        diag_error(parser->diags, parser_place(parser),
                   "this expression has more than the limit of %d terms", MAX_EXPRESSION_TERMS);
        return NULL;
    }
    struct expr *expr = arena_alloc(parser->arena, 1, sizeof *expr);
    expr->kind = kind;
    expr->place = parser_place(parser);
    return expr;
}

/* Stretches the place over all that has been taken since it began. */
static const struct expr *finish(const struct parser *parser, struct expr *expr)
{
    expr->place.length =
        (uint32_t)(parser->taken_end - (expr->place.line_text + expr->place.column - 1));
    return expr;
}

static const struct expr *parse_bracketed(struct parser *parser)
{
    const struct expr *inner = parser_require(parser, "(") ? parse_sum(parser) : NULL;
    return inner && parser_require(parser, ")") ? inner : NULL;
}

/* A comma between arguments is followed by a name, never by a digit. */
static bool check_no_comma(struct parser *parser)
{
    const char *after = parser->taken_end;
    return after[0] != ',' || !isdigit((uint8_t)after[1]) ||
           diag_error(parser->diags, parser_place(parser), "write a decimal point, not a comma");
}

/* factor =  ("-" | "+") factor | "(" sum ")" | "raw" "(" sum ")" | number | name */
static const struct expr *parse_factor(struct parser *parser)
{
    struct expr *expr = new_expr(parser, EXPR_NUMBER);
    if (!expr)
        return NULL;
    if (parser_accept(parser, "+"))
        return parse_factor(parser);
    if (token_is(&parser->token, "("))
        return parse_bracketed(parser);
    if (token_is(&parser->token, "-") || token_is(&parser->token, "raw")) {
        expr->kind = token_is(&parser->token, "-") ? EXPR_NEGATE : EXPR_RAW;
        parser_advance(parser);
        expr->left = expr->kind == EXPR_RAW ? parse_bracketed(parser) : parse_factor(parser);
        return expr->left ? finish(parser, expr) : NULL;
    }
    if (parser->token.kind == TOKEN_NUMBER) {
        expr->number = parser->token.number;
        parser_advance(parser);
        return check_no_comma(parser) ? expr : NULL;
    }
    expr->kind = EXPR_NAME;
    expr->name = parse_word(parser, "a value", &expr->place);
    return expr->name ? expr : NULL;
}

static const struct expr *parse_chain(struct parser *parser, const char *first, const char *second,
                                      const struct expr *(*parse_operand)(struct parser *))
{
    const struct expr *left = parse_operand(parser);
    while (left && parser_on_line(parser) &&
           (token_is(&parser->token, first) || token_is(&parser->token, second))) {
        struct expr *expr = new_expr(parser, EXPR_BINARY);
        if (!expr)
            return NULL;
        expr->operation = parser->token.text[0];
        expr->place = left->place;
        expr->left = left;
        parser_advance(parser);
        expr->right = parse_operand(parser);
        left = expr->right ? finish(parser, expr) : NULL;
    }
    return left;
}

/* product = factor {("*" | "/") factor} */
static const struct expr *parse_product(struct parser *parser)
{
    return parse_chain(parser, "*", "/", parse_factor);
}

/* sum = product {("+" | "-") product} */
static const struct expr *parse_sum(struct parser *parser)
{
    return parse_chain(parser, "+", "-", parse_product);
}

/* value = sum [unit] */
const struct expr *parse_value(struct parser *parser)
{
    parser->terms = 0;
    if (!parser_on_line(parser)) {
        parser_expected(parser, "a value");
        return NULL;
    }
    const struct expr *sum = parse_sum(parser);
    if (!sum || !parser_on_line(parser) || parser->token.kind != TOKEN_WORD ||
        sum->kind == EXPR_NUMBER || parser->token.size > 3)
        return sum;
    char one_unit[8];
    struct quantity unit;
    snprintf(one_unit, sizeof one_unit, "1%.*s", (int)parser->token.size, parser->token.text);
    quantity_scan(one_unit, &unit);
    if (unit.dimension == DIMENSION_NONE)
        return sum;
    struct expr *expr = arena_alloc(parser->arena, 1, sizeof *expr);
    *expr = (struct expr){.kind = EXPR_UNIT, .place = sum->place, .number = unit, .left = sum};
    parser_advance(parser);
    return finish(parser, expr);
}

const struct item *item_find(const struct item *items, const char *name)
{
    while (items && strcasecmp(items->name, name) != 0)
        items = items->next;
    return items;
}

#define MAX_ARGUMENTS 64

/* arguments = "(" [name "=" value {"," name "=" value}] ")" */
bool parse_arguments(struct parser *parser, const struct item **items)
{
    if (!parser_accept(parser, "("))
        return true;
    const struct item **tail = items;
    for (size_t count = 0; !parser_accept(parser, ")"); count++) {
        struct item *item = arena_alloc(parser->arena, 1, sizeof *item);
        item->name = parse_word(parser, "a name, or ')'", &item->place);
        if (!item->name)
            return false;
        if (count == MAX_ARGUMENTS)
            return diag_error(parser->diags, item->place, "more than the limit of %d parameters",
                              MAX_ARGUMENTS);
        if (item_find(*items, item->name))
            return diag_error(parser->diags, item->place, "'%s' is given twice", item->name);
        if (!parser_require(parser, "="))
            return diag_hint(parser->diags, "each needs a value, as in (%s = 12)", item->name);
        if (!(item->value = parse_value(parser)))
            return false;
        *tail = item;
        tail = &item->next;
        if (!parser_accept(parser, ",") && !token_is(&parser->token, ")"))
            return parser_expected(parser, "',' or ')'");
    }
    return true;
}
