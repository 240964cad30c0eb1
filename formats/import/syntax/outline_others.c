/* The definitions of Python, Rust and Go. */
#include "formats/import/syntax/outliner.h"

static bool starts_list(const struct token *value)
{
    if (value->kind == TOKEN_WORD || token_is(value, "&") || token_is(value, "*"))
        value++;
    return token_opens(value) || token_is(value, "!") || value->kind == TOKEN_STRING;
}

/* A key without its quotes. */
static struct token key_name(const struct token *key)
{
    struct token name = *key;
    if (key->kind == TOKEN_STRING && key->length > 2) {
        name.text++;
        name.offset++;
        name.length -= 2;
    }
    return name;
}

/* key ":" list, in a dictionary or a struct */
void outline_member(struct outliner *outliner, const struct token *colon)
{
    const struct token *key = colon - 1;
    if (colon > outliner->brackets_end || key->kind == TOKEN_END || key->kind == TOKEN_MARK ||
        !token_among(key - 1, " { , . ") || !starts_list(colon + 1))
        return;
    struct token name = key_name(key);
    struct definition *definition = outline_add_value(outliner, &name, colon + 1);
    definition->is_member = true;
    outline_finish_value(outliner, definition);
}

/* The name in `name: type =`, or in Go's `var name type =`; else `last`. */
static const struct token *name_before_type(const struct unit *unit, const struct token *last)
{
    const struct token *at = last;
    for (int i = 0; i < MAX_DECLARATION_TOKENS && at->kind != TOKEN_END;
         i++, at = token_before(at)) {
        if (token_is(at, ":") && at[-1].kind == TOKEN_WORD &&
            (unit->language != LANGUAGE_PYTHON || !token_among(at - 1, " else try finally ")))
            return at - 1;
        if (unit->language == LANGUAGE_GO && at->kind == TOKEN_WORD &&
            (token_among(at - 1, " var const ") || (at->starts_line && at[1].kind == TOKEN_WORD)))
            return token_among(at, " var const ") ? at + 1 : at;
        if (token_among(at, " ; { ( , = ") || (at->starts_line && unit->language != LANGUAGE_RUST))
            break;
    }
    return last;
}

/* `[u8; SIZE]` */
static struct span rust_size(const struct token *type_end)
{
    if (!token_is(type_end, "]") || type_end->reach < 4)
        return (struct span){0};
    const struct token *open = type_end - type_end->reach;
    return token_is(open + 2, ";") ? (struct span){open + 3, type_end} : (struct span){0};
}

void outline_assignment(struct outliner *outliner, const struct token *equals)
{
    const struct unit *unit = outliner->unit;
    const struct token *name = name_before_type(unit, equals - 1);
    struct token key;
    if (name->kind == TOKEN_END)
        return;
    if (token_is(name, "]") && name->reach == 2 && name[-1].kind == TOKEN_STRING) {
        key = key_name(name - 1);
        outline_finish_value(outliner, outline_add_value(outliner, &key, equals + 1));
    } else if (token_is(name, "]") && token_before(name)->kind == TOKEN_WORD) {
        outline_add(outliner, DEFINITION_CHANGE, token_before(name),
                    (struct span){token_before(name), equals + 1});
    } else if (token_is(name - 1, ",") && equals > outliner->brackets_end) {
        /* `a, b = 1, 2` is not taken apart. */
        outline_add(outliner, DEFINITION_CHANGE, name, (struct span){name, equals + 1});
    } else if (name->kind == TOKEN_WORD) {
        struct definition *definition = outline_add_value(outliner, name, equals + 1);
        bool python = unit->language == LANGUAGE_PYTHON;
        definition->is_member = python && equals < outliner->brackets_end;
        definition->is_conditional = equals < outliner->branch_end;
        definition->is_variable = token_among(name - 1, " , mut var ") || token_is(equals, ":=");
        if (unit->language == LANGUAGE_RUST) {
            definition->stated_size = rust_size(equals - 1);
            definition->is_left_out = !rust_item_is_built(unit, name);
        }
        outline_finish_value(outliner, definition);
    }
}

void outline_python_word(struct outliner *outliner, const struct token *word)
{
    bool starts_statement =
        word->starts_line || (token_is(word - 1, "async") && word[-1].starts_line);
    if (starts_statement && token_among(word, " def class ") && word[1].kind == TOKEN_WORD) {
        struct span body = {word + 2, statement_end(outliner->unit, word)};
        outline_add_scope(outliner,
                          token_is(word, "def") ? DEFINITION_FUNCTION : DEFINITION_CONTAINER,
                          word + 1, body);
    } else if (word->starts_line && word >= outliner->branch_end &&
               token_among(word, " if elif else for while try except ")) {
        outliner->branch_end = statement_end(outliner->unit, word);
    } else if (token_among(word, " append extend insert pop reverse ") && token_is(word - 1, ".") &&
               word[-2].kind == TOKEN_WORD) {
        outline_add(outliner, DEFINITION_CHANGE, word - 2, (struct span){word - 2, word + 1});
    }
}

const struct token *outline_rust_or_go_brace(struct outliner *outliner, const struct token *open)
{
    const struct token *keyword = brace_keyword(open, " fn func mod impl enum ");
    if (!keyword)
        return open;
    if (token_is(keyword, "enum"))
        return outline_enumerators(outliner, open, keyword + 1);
    const struct token *name = token_is(keyword + 1, "(") ? token_after(keyword + 1) : keyword + 1;
    if (name->kind == TOKEN_WORD)
        outline_add_scope(outliner,
                          token_among(keyword, " fn func ") ? DEFINITION_FUNCTION
                                                            : DEFINITION_CONTAINER,
                          name, (struct span){open, open + open->reach});
    return open;
}
