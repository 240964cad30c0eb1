/* What the files of the outliner share. Those that take a brace return the last token that they
 * have dealt with. */
#pragma once

#include "formats/import/syntax/unit.h"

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

struct definition *outline_add(struct outliner *outliner, enum definition_kind kind,
                               const struct token *name, struct span body);
/* The value starts at `from`. Finish it once its fields are set, to find the tables inside it. */
struct definition *outline_add_value(struct outliner *outliner, const struct token *name,
                                     const struct token *from);
void outline_finish_value(struct outliner *outliner, struct definition *definition);
void outline_add_scope(struct outliner *outliner, enum definition_kind kind,
                       const struct token *name, struct span body);
/* `Class::name`. The class is not a scope here, only a part of the name. */
void outline_qualify(struct outliner *outliner, struct definition *definition,
                     const struct token *name);
const struct token *outline_enumerators(struct outliner *outliner, const struct token *open,
                                        const struct token *name);
/* The word among `keywords` that says what a brace opens, or NULL. */
const struct token *brace_keyword(const struct token *open, const char *keywords);

void outline_c_declaration(struct outliner *outliner, const struct token *last,
                           const struct token *value);
const struct token *outline_c_brace(struct outliner *outliner, const struct token *open);

void outline_assignment(struct outliner *outliner, const struct token *equals);
void outline_member(struct outliner *outliner, const struct token *colon);
void outline_python_word(struct outliner *outliner, const struct token *word);
const struct token *outline_rust_or_go_brace(struct outliner *outliner, const struct token *open);
