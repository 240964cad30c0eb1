/* A map from a name to a pointer, over libc's search tree. Start from {0}. */
#pragma once

#include <stdint.h>

#include "base/arena.h"

struct name_index {
    void *root;
};

/* NULL when the name is absent. */
void *index_get(const struct name_index *map, const char *text, size_t length);
/* Returns the value that the name had. The map borrows `text`, and keeps its entry in `arena`. */
void *index_put(struct name_index *map, struct arena *arena, const char *text, size_t length,
                void *value);
/* The same with a number, or an address, for a name. */
void *index_get_number(const struct name_index *map, uintptr_t number);
void *index_put_number(struct name_index *map, struct arena *arena, uintptr_t number, void *value);
void index_free(struct name_index *map);
