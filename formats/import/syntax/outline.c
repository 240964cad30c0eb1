/* Finds the definitions of a unit in one pass. Each is recognised by a few tokens around an `=`, a
 * `:` or a `{`; everything else is passed over. */
#include "formats/import/syntax/unit.h"

#include "formats/import/syntax/limits.h"

/* A nameless list inside another is a table of its own from this many elements. */
#define MIN_ROW_ELEMENTS 29
/* How far a declaration's words may stand from its `=`. */
#define MAX_DECLARATION_TOKENS 24

struct outliner {
    struct unit *unit;
    struct definition **tail;
    struct definition *scope;
    size_t scope_depth;
    const struct token *brackets_end; /* of the outermost bracket that is open */
    const struct token *branch_end;   /* of the outermost Python branch or loop that is open */
};

static struct definition *add(struct outliner *outliner, enum definition_kind kind,
                              const struct token *name, struct span body)
{
    struct unit *unit = outliner->unit;
    struct definition *definition = arena_alloc(&unit->arena, 1, sizeof *definition);
    *definition = (struct definition){kind, *name, body, .parent = outliner->scope};
    definition->namesake =
        names_put(&unit->by_name, &unit->arena, name->text, name->length, definition);
    *outliner->tail = definition;
    outliner->tail = &definition->next;
    return definition;
}

static void enter(struct outliner *outliner, struct definition *definition)
{
    if (outliner->scope_depth < MAX_EXPRESSION_DEPTH) {
        outliner->scope = definition;
        outliner->scope_depth++;
    }
}

static void leave_finished_scopes(struct outliner *outliner, const struct token *at)
{
    while (outliner->scope && at >= outliner->scope->body.end) {
        outliner->scope = outliner->scope->parent;
        outliner->scope_depth -= outliner->scope_depth > 0;
    }
}

/* The token before `token`, or before the bracket that it closes. */
static const struct token *before(const struct token *token)
{
    if (token->kind == TOKEN_END)
        return token;
    return token - 1 - (token_closes(token) ? token->reach : 0);
}

static size_t element_count(const struct token *open)
{
    size_t count = 1;
    for (const struct token *at = open + 1; at < open + open->reach; at = token_after(at))
        count += token_is(at, ",");
    return count;
}

/* Rows such as `luts[2]`, when the value is a list of long lists. */
static void add_rows(struct outliner *outliner, const struct definition *whole)
{
    const struct token *last = whole->body.end - 1;
    if (!token_closes(last) || last->reach == 0)
        return;
    size_t index = 0;
    for (const struct token *at = last - last->reach + 1; at < last; at = token_after(at)) {
        index += token_is(at, ",");
        if (!token_opens(at) || !(token_opens(at - 1) || token_is(at - 1, ",")) ||
            element_count(at) < MIN_ROW_ELEMENTS || token_after(at) - 1 == at ||
            (index == 0 && token_after(at) == last))
            continue;
        const char *text = arena_printf(&outliner->unit->arena, "%zu", index);
        struct token name = token_made(at, TOKEN_NUMBER, text);
        struct definition *row =
            add(outliner, DEFINITION_VALUE, &name, (struct span){at, token_after(at)});
        row->is_member = true;
        if (whole->dimensions && token_is(token_after(whole->dimensions), "["))
            row->dimensions = token_after(whole->dimensions);
    }
}

static struct definition *add_value(struct outliner *outliner, const struct token *name,
                                    const struct token *from)
{
    const struct token *end = expression_end(outliner->unit, from);
    bool takes_commas = outliner->unit->language == LANGUAGE_DEVICETREE ||
                        (outliner->unit->language == LANGUAGE_PYTHON && from > outliner->brackets_end);
    while (takes_commas && token_is(end, ",")) {
        bool line_ends = end[1].starts_line && outliner->unit->language == LANGUAGE_PYTHON;
        end = line_ends ? end + 1 : expression_end(outliner->unit, end + 1);
    }
    return add(outliner, DEFINITION_VALUE, name, (struct span){from, end});
}

static void finish_value(struct outliner *outliner, struct definition *definition)
{
    enter(outliner, definition);
    add_rows(outliner, definition);
}

/* C and C++ */

static bool is_attribute(const struct token *token)
{
    if (token_is(token, ")"))
        return token_among(before(token), " __attribute__ alignas _Alignas __aligned ");
    return token->kind == TOKEN_WORD &&
           (token_mentions(token, "progmem") || token_is(token - 1, "]"));
}

static bool is_declared_const(const struct token *name)
{
    const struct token *at = name;
    for (int i = 0; i < 8 * MAX_DECLARATION_TOKENS && at->kind != TOKEN_END; i++) {
        at = before(at);
        if (token_among(at, " const constexpr "))
            return true;
        if (token_among(at, " ; { } ( "))
            break;
    }
    return false;
}

/* `Class::name`. The class is not a scope here, only a part of the name. */
static void qualify(struct outliner *outliner, struct definition *definition,
                    const struct token *name)
{
    if (!token_is(name - 1, "::") || name[-2].kind != TOKEN_WORD)
        return;
    struct definition *owner = arena_alloc(&outliner->unit->arena, 1, sizeof *owner);
    *owner = (struct definition){DEFINITION_CONTAINER, name[-2], definition->body,
                                 .parent = definition->parent};
    definition->parent = owner;
}

/* `std::array<uint8_t, SIZE> name` */
static struct span template_size(const struct token *name)
{
    if (!token_is(name - 1, ">"))
        return (struct span){0};
    const struct token *at = name - 1;
    for (int i = 0; i < MAX_DECLARATION_TOKENS && at->kind != TOKEN_END && !token_is(at, "<"); i++) {
        at = before(at);
        if (token_is(at, ","))
            return (struct span){at + 1, name - 1};
    }
    return (struct span){0};
}

/* type name ("[" size "]")* attribute* "=" value, where `last` is the token before the "=". */
static void c_declaration(struct outliner *outliner, const struct token *last,
                          const struct token *value)
{
    const struct token *name = last;
    for (int i = 0; i < MAX_DECLARATION_TOKENS && is_attribute(name); i++)
        name = token_is(name, ")") ? before(before(name)) : name - 1;
    const struct token *dimensions = NULL;
    for (; token_is(name, "]") && name->reach > 0; name = before(name))
        dimensions = name - name->reach;
    if (name->kind != TOKEN_WORD)
        return;
    bool has_type = (name[-1].kind == TOKEN_WORD && !token_among(name - 1, " else do return ")) ||
                    token_among(name - 1, " :: > * & ");
    bool is_list = token_is(value, "{") || (dimensions && value->kind == TOKEN_STRING);
    if (!has_type && !is_list && !token_is(name - 1, ",")) {
        if (dimensions)
            add(outliner, DEFINITION_CHANGE, name, (struct span){name, value});
        return;
    }
    struct definition *definition = add_value(outliner, name, value);
    definition->dimensions = dimensions;
    definition->stated_size = template_size(name);
    definition->is_member = token_is(name - 1, ".");
    definition->is_variable = !is_declared_const(name);
    qualify(outliner, definition, name);
    finish_value(outliner, definition);
}

/* Returns the closing brace. */
static const struct token *enumerators(struct outliner *outliner, const struct token *open,
                                       const struct token *name)
{
    const struct token *close = open + open->reach;
    enter(outliner, add(outliner, DEFINITION_CONTAINER, name, (struct span){open, close}));
    struct definition *anchor = NULL;
    int64_t steps = 0;
    for (const struct token *at = open + 1; at < close; at++) {
        if (at->kind != TOKEN_WORD)
            break;
        bool given = token_is(at + 1, "=");
        const struct token *from = at + 1 + given;
        struct span body = {from, expression_end(outliner->unit, from)};
        struct definition *member = add(outliner, DEFINITION_VALUE, at, body);
        member->is_enumerator = true;
        member->follows = given ? NULL : anchor;
        member->steps_after = given ? 0 : steps;
        anchor = given ? member : anchor;
        steps = given ? 1 : steps + 1;
        at = body.end;
    }
    return close;
}

/* The word that says what a brace opens (class, enum, fn...), or NULL. */
static const struct token *brace_keyword(const struct token *open, const char *keywords)
{
    const struct token *at = open - 1;
    for (int i = 0; i < 4 * MAX_DECLARATION_TOKENS; i++, at = before(at)) {
        if (at->kind == TOKEN_END || token_among(at, " ; { } = "))
            break;
        if (token_among(at, keywords))
            return at;
    }
    return NULL;
}

static void add_scope(struct outliner *outliner, enum definition_kind kind,
                      const struct token *name, struct span body)
{
    struct definition *definition = add(outliner, kind, name, body);
    qualify(outliner, definition, name);
    enter(outliner, definition);
}

static bool in_function(const struct outliner *outliner)
{
    const struct definition *scope = outliner->scope;
    return scope && (scope->kind == DEFINITION_FUNCTION || definition_function(scope));
}

/* Returns the last token that it has dealt with. */
static const struct token *c_brace(struct outliner *outliner, const struct token *open)
{
    struct span body = {open, open + open->reach};
    const struct token *last = open - 1;
    while (token_among(last, " const override final noexcept "))
        last--;
    if (token_is(last, ")")) {
        if (before(last)->kind == TOKEN_WORD && !in_function(outliner) && !is_attribute(last))
            add_scope(outliner, DEFINITION_FUNCTION, before(last), body);
        return open;
    }
    if (token_is(last, "]") || (last->kind == TOKEN_WORD && is_attribute(last))) {
        c_declaration(outliner, last, open);
        return open;
    }
    const struct token *keyword = brace_keyword(open, " enum class struct namespace ");
    if (keyword && (token_is(keyword, "enum") || token_is(keyword - 1, "enum")))
        return enumerators(outliner, open, keyword + 1);
    if (keyword && keyword[1].kind == TOKEN_WORD)
        add_scope(outliner, DEFINITION_CONTAINER, keyword + 1, body);
    else if (last->kind == TOKEN_WORD && (token_is(last - 1, ">") || last[-1].kind == TOKEN_WORD))
        c_declaration(outliner, last, open);
    return open;
}

/* Python, Rust and Go */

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
static void member(struct outliner *outliner, const struct token *colon)
{
    const struct token *key = colon - 1;
    if (colon > outliner->brackets_end || key->kind == TOKEN_END || key->kind == TOKEN_MARK ||
        !token_among(key - 1, " { , . ") || !starts_list(colon + 1))
        return;
    struct token name = key_name(key);
    struct definition *definition = add_value(outliner, &name, colon + 1);
    definition->is_member = true;
    finish_value(outliner, definition);
}

/* The name in `name: type =`, or in Go's `var name type =`; else `last`. */
static const struct token *name_before_type(const struct unit *unit, const struct token *last)
{
    const struct token *at = last;
    for (int i = 0; i < MAX_DECLARATION_TOKENS && at->kind != TOKEN_END; i++, at = before(at)) {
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

static void assignment(struct outliner *outliner, const struct token *equals)
{
    const struct unit *unit = outliner->unit;
    const struct token *name = name_before_type(unit, equals - 1);
    struct token key;
    if (token_is(name, "]") && name->reach == 2 && name[-1].kind == TOKEN_STRING) {
        key = key_name(name - 1);
        finish_value(outliner, add_value(outliner, &key, equals + 1));
    } else if (token_is(name, "]") && before(name)->kind == TOKEN_WORD) {
        add(outliner, DEFINITION_CHANGE, before(name), (struct span){before(name), equals + 1});
    } else if (name->kind == TOKEN_WORD) {
        struct definition *definition = add_value(outliner, name, equals + 1);
        bool python = unit->language == LANGUAGE_PYTHON;
        definition->is_member = python && equals < outliner->brackets_end;
        definition->is_conditional = equals < outliner->branch_end;
        definition->is_variable = token_among(name - 1, " , mut var ") || token_is(equals, ":=");
        if (unit->language == LANGUAGE_RUST) {
            definition->stated_size = rust_size(equals - 1);
            definition->is_left_out = !rust_item_is_built(unit, name);
        }
        finish_value(outliner, definition);
    }
}

static void python_word(struct outliner *outliner, const struct token *word)
{
    if (token_among(word, " def class ") && word[1].kind == TOKEN_WORD) {
        struct span body = {word + 2, statement_end(outliner->unit, word)};
        add_scope(outliner, token_is(word, "def") ? DEFINITION_FUNCTION : DEFINITION_CONTAINER,
                  word + 1, body);
    } else if (word->starts_line && word >= outliner->branch_end &&
               token_among(word, " if elif else for while try except ")) {
        outliner->branch_end = statement_end(outliner->unit, word);
    } else if (token_among(word, " append extend insert pop reverse ") && token_is(word - 1, ".") &&
               word[-2].kind == TOKEN_WORD) {
        add(outliner, DEFINITION_CHANGE, word - 2, (struct span){word - 2, word + 1});
    }
}

static const struct token *rust_or_go_brace(struct outliner *outliner, const struct token *open)
{
    const struct token *keyword = brace_keyword(open, " fn func mod impl enum ");
    if (!keyword)
        return open;
    if (token_is(keyword, "enum"))
        return enumerators(outliner, open, keyword + 1);
    const struct token *name = token_is(keyword + 1, "(") ? token_after(keyword + 1) : keyword + 1;
    if (name->kind == TOKEN_WORD)
        add_scope(outliner,
                  token_among(keyword, " fn func ") ? DEFINITION_FUNCTION : DEFINITION_CONTAINER,
                  name, (struct span){open, open + open->reach});
    return open;
}

static const struct token *brace(struct outliner *outliner, const struct token *open)
{
    switch (outliner->unit->language) {
    case LANGUAGE_C:
        return c_brace(outliner, open);
    case LANGUAGE_RUST:
    case LANGUAGE_GO:
        return rust_or_go_brace(outliner, open);
    case LANGUAGE_DEVICETREE:
        add_scope(outliner, DEFINITION_CONTAINER, open - 1, (struct span){open, open + open->reach});
        return open;
    default:
        return open;
    }
}

static void compound_assignment(struct outliner *outliner, const struct token *mark)
{
    const struct token *name = token_is(mark - 1, "]") ? before(mark - 1) : mark - 1;
    if (name->kind == TOKEN_WORD)
        add(outliner, DEFINITION_CHANGE, name, (struct span){name, mark + 1});
}

static const struct token *mark(struct outliner *outliner, const struct token *at)
{
    enum language language = outliner->unit->language;
    if (token_opens(at) && at > outliner->brackets_end)
        outliner->brackets_end = at + at->reach;
    if (token_is(at, "{") && at->reach > 0)
        return brace(outliner, at);
    if (token_is(at, "=") && language == LANGUAGE_C)
        c_declaration(outliner, at - 1, at + 1);
    else if (token_is(at, "=") && language == LANGUAGE_DEVICETREE)
        add_value(outliner, at - 1, at + 1);
    else if (token_is(at, "=") || token_is(at, ":="))
        assignment(outliner, at);
    else if (token_is(at, ":") && language != LANGUAGE_C && language != LANGUAGE_DEVICETREE)
        member(outliner, at);
    else if (at->length > 1 && token_among(at, " += -= *= /= |= &= ^= <<= >>= "))
        compound_assignment(outliner, at);
    return at;
}

void outline(struct unit *unit)
{
    const struct token *start = unit->tokens.items;
    struct outliner outliner = {unit, &unit->definitions, .brackets_end = start,
                                .branch_end = start};
    for (const struct token *at = start + 1; at->kind != TOKEN_END; at++) {
        leave_finished_scopes(&outliner, at);
        if (at->kind == TOKEN_MARK)
            at = mark(&outliner, at);
        else if (at->kind == TOKEN_WORD && unit->language == LANGUAGE_PYTHON)
            python_word(&outliner, at);
    }
}
