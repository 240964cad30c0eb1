#include "formats/import/syntax/names.h"

#include <search.h>
#include <string.h>

struct pair {
    const char *text;
    size_t length;
    void *value;
};

static int compare_names(const void *left, const void *right)
{
    const struct pair *a = left;
    const struct pair *b = right;
    if (a->length != b->length)
        return a->length < b->length ? -1 : 1;
    return memcmp(a->text, b->text, a->length);
}

void *names_get(const struct names *names, const char *text, size_t length)
{
    struct pair key = {text, length, NULL};
    struct pair **found = tfind(&key, &names->root, compare_names);
    return found ? (*found)->value : NULL;
}

void *names_put(struct names *names, struct arena *arena, const char *text, size_t length,
                void *value)
{
    struct pair *fresh = arena_alloc(arena, 1, sizeof *fresh);
    *fresh = (struct pair){text, length, NULL};
    struct pair **found = tsearch(fresh, &names->root, compare_names);
    if (!found)
        return NULL;
    void *previous = (*found)->value;
    (*found)->value = value;
    return previous;
}

static void leave_to_arena(void *entry)
{
    (void)entry;
}

void names_free(struct names *names)
{
    tdestroy(names->root, leave_to_arena);
    names->root = NULL;
}
