// Lists of paths and of a command's words, and what a build does with such texts.
#pragma once

#include "sim/base/arena.h"

// Zero-initialise before use. Once it has an item, a NULL follows the last.
typedef struct {
    const char **items;
    size_t count, room;
} list_t;

// Ignores NULL.
void list_add(arena_t *arena, list_t *list, const char *text);
void list_add_all(arena_t *arena, list_t *list, list_t more);

// Adds it unless it is there already, and says whether it did.
bool list_add_new(arena_t *arena, list_t *list, const char *text);

#define LIST(...)                                                                                  \
    ((list_t){.items = (const char *[]){__VA_ARGS__, NULL},                                        \
              .count = sizeof((const char *[]){__VA_ARGS__}) / sizeof(const char *)})

bool list_have(list_t list, const char *text);
void list_sort(list_t *list);
const char *list_join(arena_t *arena, list_t list, const char *separator);

// Without the white space around each piece, and without empty ones.
list_t list_split(arena_t *arena, const char *text, const char *separators);
const char *string_trimmed(arena_t *arena, const char *start, const char *end);

bool string_starts(const char *text, const char *start);

// The first group of the first match of a regular expression, or NULL. `text` may be NULL.
const char *string_match(arena_t *arena, const char *text, const char *expression);

const char *path_in(arena_t *arena, const char *folder, const char *name);
const char *path_folder(arena_t *arena, const char *path);
const char *path_stem(arena_t *arena, const char *path);
bool path_is_under(const char *path, const char *folder);
