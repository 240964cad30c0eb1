#include "calib/stats/names.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

struct name_entry {
    const char *name;
    size_t index;
};

static int compare(const void *a, const void *b)
{
    return strcmp(((const struct name_entry *)a)->name, ((const struct name_entry *)b)->name);
}

static const struct name_entry *add(struct names *names, const char *name)
{
    struct name_entry *entry = arena_alloc(&names->arena, 1, sizeof *entry);
    *entry = (struct name_entry){arena_copy(&names->arena, name, strlen(name)), names->count};
    *LIST_PUSH(names) = entry->name;
    if (!tsearch(entry, &names->tree, compare))
        abort();
    return entry;
}

size_t names_index(struct names *names, const char *name)
{
    if (!names->last || strcmp(names->last->name, name) != 0) {
        void **found = tfind(&(struct name_entry){.name = name}, &names->tree, compare);
        names->last = found ? *found : add(names, name);
    }
    return names->last->index;
}

static void leave_to_arena(void *entry)
{
    (void)entry;
}

void names_start_afresh(struct names *names)
{
    tdestroy(names->tree, leave_to_arena);
    names->tree = NULL;
    names->last = NULL;
}

void names_free(struct names *names)
{
    names_start_afresh(names);
    free(names->items);
    arena_free(&names->arena);
    *names = (struct names){0};
}
