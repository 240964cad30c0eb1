/* Each statement starts with a keyword, which says where it may stand and how the rest is read. */
#pragma once

#include "lutc/lang/parser.h"

enum context {
    IN_FILE_TOP = 1 << 0,
    IN_WAVEFORM = 1 << 1,
    IN_GROUP = 1 << 2,
    IN_SR = 1 << 3,
    IN_REPEAT = 1 << 4,
    IN_OTP = 1 << 5,
    IN_BORDER = 1 << 6,
    IN_DEFAULTS = 1 << 7,
};

struct keyword {
    const char *word;
    enum statement_kind kind;
    uint32_t contexts;
    bool (*parse)(struct parser *parser, struct statement *statement); /* NULL: nothing follows */
    enum context body;                                                 /* 0: no block follows */
};

/* NULL when the token is no keyword. */
const struct keyword *keyword_find(const struct token *token);
/* Says why the token cannot start a statement here, and takes it. `keyword` may be NULL. */
void keyword_report_stray(struct parser *parser, const struct keyword *keyword,
                          enum context context);
