/* The nearest match for a mistyped name. Start from {.typed = word}, then offer each name. */
#pragma once

#include "base/diag.h"

struct nearest {
    const char *typed;
    const char *best; /* NULL while nothing is close */
    size_t distance;
};

void nearest_offer(struct nearest *nearest, const char *name);
/* Hints "did you mean ...?" on the last diagnostic, if a name was close. Returns false. */
bool nearest_hint(const struct nearest *nearest, struct diags *diags);

/* Finds `typed` among `count` names, in any letter case. When it is none of them the error says
 * "unknown <what>", suggests the nearest and lists them. NULL names are passed over. */
bool name_choose(const char *what, const char *typed, const char *const *names, size_t count,
                 size_t *index, struct place place, struct diags *diags);
