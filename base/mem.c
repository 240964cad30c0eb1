#include "base/mem.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int (*exhausted_hook)(void);

void mem_on_exhausted(int (*hook)(void))
{
    exhausted_hook = hook;
}

static void *or_exit(void *block)
{
    if (block)
        return block;
    const int code = exhausted_hook ? exhausted_hook() : 2;
    fputs("error: out of memory\n", stderr);
    _exit(code);
}

void *mem_alloc(size_t count, size_t size)
{
    return or_exit(calloc(count ? count : 1, size ? size : 1));
}

void *mem_resize(void *block, size_t count, size_t size)
{
    return or_exit(reallocarray(block, count ? count : 1, size ? size : 1));
}

char *mem_strdup(const char *text)
{
    return or_exit(strdup(text));
}

char *mem_printf(const char *format, ...)
{
    va_list arguments;
    char *text = NULL;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return or_exit(length < 0 ? NULL : text);
}

void *mem_grow(void *items, size_t count, size_t *capacity, size_t size)
{
    if (!items || count >= *capacity) {
        *capacity = count < 4 ? 8 : count * 2;
        items = mem_resize(items, *capacity, size);
    }
    memset((uint8_t *)items + count * size, 0, size);
    return items;
}
