/* The declarations of C and C++. */
#include "formats/import/syntax/outliner.h"

static bool is_attribute(const struct token *token)
{
    if (token_is(token, ")"))
        return token_among(token_before(token), " __attribute__ alignas _Alignas __aligned ");
    return token->kind == TOKEN_WORD &&
           (token_mentions(token, "progmem") || token_is(token - 1, "]"));
}

static bool is_declared_const(const struct token *name)
{
    const struct token *at = name;
    for (int i = 0; i < 8 * MAX_DECLARATION_TOKENS && at->kind != TOKEN_END; i++) {
        at = token_before(at);
        if (token_among(at, " const constexpr "))
            return true;
        if (token_among(at, " ; { } ( "))
            break;
    }
    return false;
}

/* `std::array<uint8_t, SIZE> name` */
static struct span template_size(const struct token *name)
{
    if (!token_is(name - 1, ">"))
        return (struct span){0};
    const struct token *at = name - 1;
    for (int i = 0; i < MAX_DECLARATION_TOKENS && at->kind != TOKEN_END && !token_is(at, "<");
         i++) {
        at = token_before(at);
        if (token_is(at, ","))
            return (struct span){at + 1, name - 1};
    }
    return (struct span){0};
}

/* type name ("[" size "]")* attribute* "=" value, where `last` is the token before the "=". */
void outline_c_declaration(struct outliner *outliner, const struct token *last,
                           const struct token *value)
{
    const struct token *name = last;
    for (int i = 0; i < MAX_DECLARATION_TOKENS && is_attribute(name); i++)
        name = token_is(name, ")") ? token_before(token_before(name)) : name - 1;
    const struct token *dimensions = NULL;
    for (; token_is(name, "]") && name->reach > 0; name = token_before(name))
        dimensions = name - name->reach;
    if (name->kind != TOKEN_WORD)
        return;
    bool has_type = (name[-1].kind == TOKEN_WORD && !token_among(name - 1, " else do return ")) ||
                    token_among(name - 1, " :: > * & ");
    bool is_list = token_is(value, "{") || (dimensions && value->kind == TOKEN_STRING);
    if (!has_type && !is_list && !token_is(name - 1, ",")) {
        if (dimensions)
            outline_add(outliner, DEFINITION_CHANGE, name, (struct span){name, value});
        return;
    }
    struct definition *definition = outline_add_value(outliner, name, value);
    definition->dimensions = dimensions;
    definition->stated_size = template_size(name);
    definition->is_member = token_is(name - 1, ".");
    definition->is_variable = !is_declared_const(name);
    outline_qualify(outliner, definition, name);
    outline_finish_value(outliner, definition);
}

static bool in_function(const struct outliner *outliner)
{
    const struct definition *scope = outliner->scope;
    return scope && (scope->kind == DEFINITION_FUNCTION || scope->function);
}

const struct token *outline_c_brace(struct outliner *outliner, const struct token *open)
{
    struct span body = {open, open + open->reach};
    const struct token *last = open - 1;
    while (token_among(last, " const override final noexcept "))
        last--;
    if (token_is(last, ")")) {
        if (token_before(last)->kind == TOKEN_WORD && !in_function(outliner) && !is_attribute(last))
            outline_add_scope(outliner, DEFINITION_FUNCTION, token_before(last), body);
        return open;
    }
    if (token_is(last, "]") || (last->kind == TOKEN_WORD && is_attribute(last))) {
        outline_c_declaration(outliner, last, open);
        return open;
    }
    const struct token *keyword = brace_keyword(open, " enum class struct namespace ");
    if (keyword && (token_is(keyword, "enum") || token_is(keyword - 1, "enum")))
        return outline_enumerators(outliner, open, keyword + 1);
    if (keyword && keyword[1].kind == TOKEN_WORD)
        outline_add_scope(outliner, DEFINITION_CONTAINER, keyword + 1, body);
    else if (last->kind == TOKEN_WORD && (token_is(last - 1, ">") || last[-1].kind == TOKEN_WORD))
        outline_c_declaration(outliner, last, open);
    return open;
}
