// Memory that is released all at once, so that a loader can give up anywhere without leaking.
// Every reader limits its input, so running out of memory is not a case that callers handle.
#pragma once

#include <stddef.h>

#include "sim/base/problem.h"

// Zero-initialise before use.
typedef struct {
    struct arena_entry *newest;
} arena_t;

// One that lies in its own memory, so that releasing it leaves nothing.
arena_t *arena_create(void);

// Zeroed memory, never NULL.
void *arena_alloc(arena_t *arena, size_t size) __attribute__((returns_nonnull));

#define ARENA_NEW(arena, type) ((type *)arena_alloc(arena, sizeof(type)))
#define ARENA_ARRAY(arena, type, count) ((type *)arena_alloc(arena, sizeof(type) * (count)))

char *arena_copy(arena_t *arena, const char *text, size_t length);
char *arena_printf(arena_t *arena, const char *format, ...) PRINTF_LIKE(2);

// Has `release(resource)` called when the arena is released, newest first.
void arena_defer(arena_t *arena, void (*release)(void *), void *resource);

// `arena` may be NULL.
void arena_release(arena_t *arena);
