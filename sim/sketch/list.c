#include "sim/sketch/list.h"

#include <assert.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "sim/base/file.h"
#include "sim/base/pattern.h"

void list_add(arena_t *arena, list_t *list, const char *text)
{
    if (!text) {
        return;
    }
    if (!list->items || list->count + 1 >= list->room) {
        list->room = 2 * list->count + 8;
        const char **items = ARENA_ARRAY(arena, const char *, list->room);
        for (size_t i = 0; list->items && i < list->count; i++) {
            items[i] = list->items[i];
        }
        list->items = items;
    }
    list->items[list->count++] = text;
}

void list_add_all(arena_t *arena, list_t *list, list_t more)
{
    for (size_t i = 0; i < more.count; i++) {
        list_add(arena, list, more.items[i]);
    }
}

bool list_add_new(arena_t *arena, list_t *list, const char *text)
{
    bool is_new = text && !list_have(*list, text);
    list_add(arena, list, is_new ? text : NULL);
    return is_new;
}

bool list_have(list_t list, const char *text)
{
    for (size_t i = 0; i < list.count; i++) {
        if (strcmp(list.items[i], text) == 0) {
            return true;
        }
    }
    return false;
}

static int by_bytes(const void *one, const void *other)
{
    return strcmp(*(const char *const *)one, *(const char *const *)other);
}

void list_sort(list_t *list)
{
    if (list->count > 0) {
        qsort(list->items, list->count, sizeof *list->items, by_bytes);
    }
}

const char *list_join(arena_t *arena, list_t list, const char *separator)
{
    size_t size = 1;
    for (size_t i = 0; i < list.count; i++) {
        size += strlen(list.items[i]) + strlen(separator);
    }
    char *text = arena_alloc(arena, size);
    char *end = text;
    for (size_t i = 0; i < list.count; i++) {
        end = stpcpy(stpcpy(end, i > 0 ? separator : ""), list.items[i]);
    }
    return text;
}

const char *string_trimmed(arena_t *arena, const char *start, const char *end)
{
    while (start < end && isspace((unsigned char)*start)) {
        start++;
    }
    while (end > start && isspace((unsigned char)end[-1])) {
        end--;
    }
    return arena_copy(arena, start, (size_t)(end - start));
}

list_t list_split(arena_t *arena, const char *text, const char *separators)
{
    list_t pieces = {0};
    while (text && *text) {
        const char *end = text + strcspn(text, separators);
        const char *piece = string_trimmed(arena, text, end);
        list_add(arena, &pieces, *piece ? piece : NULL);
        text = end + (*end != '\0');
    }
    return pieces;
}

bool string_starts(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

const char *string_match(arena_t *arena, const char *text, const char *expression)
{
    arena_t scratch = {0};
    pattern_t *pattern = pattern_compile(&scratch, expression, &(problem_t){""});
    assert(pattern);
    pattern_match_t match;
    bool is_found = text && pattern_find(pattern, text, 0, &match) == PATTERN_FOUND;
    arena_release(&scratch);
    if (!is_found) {
        return NULL;
    }
    size_t length = match.group_end - match.group_start;
    return length > 0 ? arena_copy(arena, text + match.group_start, length) : "";
}

const char *path_in(arena_t *arena, const char *folder, const char *name)
{
    return name[0] == '/' ? name
                          : arena_printf(arena, "%s/%s", strcmp(folder, "/") ? folder : "", name);
}

const char *path_folder(arena_t *arena, const char *path)
{
    size_t length = (size_t)(path_name(path) - path);
    return arena_copy(arena, path, length > 1 ? length - 1 : length);
}

const char *path_stem(arena_t *arena, const char *path)
{
    const char *name = path_name(path);
    const char *dot = strrchr(name, '.');
    return arena_copy(arena, name, dot ? (size_t)(dot - name) : strlen(name));
}

bool path_is_under(const char *path, const char *folder)
{
    return string_starts(path, folder) && path[strlen(folder)] == '/';
}
