/* A map from a name to a pointer, over libc's search tree. Start from {0}. */
#pragma once

#include "base/arena.h"

struct names {
    void *root;
};

/* NULL when the name is absent. */
void *names_get(const struct names *names, const char *text, size_t length);
/* Returns the value that the name had. The map borrows `text`, and keeps its entry in `arena`. */
void *names_put(struct names *names, struct arena *arena, const char *text, size_t length,
                void *value);
void names_free(struct names *names);
