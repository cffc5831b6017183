#include "sim/base/arena.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct arena_entry {
    struct arena_entry *older;
    void (*release)(void *);
    void *resource;
    max_align_t bytes[];
};

void *arena_alloc(arena_t *arena, size_t size)
{
    struct arena_entry *entry = calloc(1, sizeof *entry + size);
    if (!entry) {
        fputs("vitalrig: out of memory\n", stderr);
        abort();
    }
    entry->older = arena->newest;
    arena->newest = entry;
    return entry->bytes;
}

arena_t *arena_create(void)
{
    arena_t first = {0};
    arena_t *arena = ARENA_NEW(&first, arena_t);
    *arena = first;
    return arena;
}

char *arena_copy(arena_t *arena, const char *text, size_t length)
{
    return memcpy(arena_alloc(arena, length + 1), text, length);
}

char *arena_printf(arena_t *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);

    char *text = arena_alloc(arena, size);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void arena_defer(arena_t *arena, void (*release)(void *), void *resource)
{
    arena_alloc(arena, 0);
    arena->newest->release = release;
    arena->newest->resource = resource;
}

void arena_release(arena_t *arena)
{
    for (struct arena_entry *entry = arena ? arena->newest : NULL, *older; entry; entry = older) {
        older = arena->newest = entry->older;
        if (entry->release) {
            entry->release(entry->resource);
        }
        free(entry);
    }
}
