#include "formats/import/syntax/names.h"

#include <search.h>
#include <string.h>

struct entry {
    const char *text;
    size_t length;
    void *value;
};

static int compare_entries(const void *left, const void *right)
{
    const struct entry *a = left;
    const struct entry *b = right;
    if (a->length != b->length)
        return a->length < b->length ? -1 : 1;
    return memcmp(a->text, b->text, a->length);
}

void *names_get(const struct names *names, const char *text, size_t length)
{
    struct entry key = {text, length, NULL};
    struct entry **found = tfind(&key, &names->root, compare_entries);
    return found ? (*found)->value : NULL;
}

void *names_put(struct names *names, struct arena *arena, const char *text, size_t length,
                void *value)
{
    struct entry *fresh = arena_alloc(arena, 1, sizeof *fresh);
    *fresh = (struct entry){text, length, NULL};
    struct entry **found = tsearch(fresh, &names->root, compare_entries);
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
