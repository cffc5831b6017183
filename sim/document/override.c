#include "sim/document/override.h"

#include <stdlib.h>
#include <string.h>

#include "sim/document/merge.h"

#define MAX_PATH_LENGTH 256

static json_t *parse_value(arena_t *arena, const override_t *override, problem_t *problem)
{
    if (override->json) {
        return json_copy(arena, override->json);
    }
    problem_t syntax;
    json_t *value = json_parse_option(arena, override->value, override->option, &syntax);
    if (value) {
        return value;
    }
    if (override->value[0] && strchr("{[\"", override->value[0])) {
        problem_set(problem, "%s (in the value for %s)", syntax.message, override->path);
        return NULL;
    }
    json_t text = {.kind = JSON_STRING, .text = override->value, .option = override->option};
    return json_copy(arena, &text);
}

// Where the child with this key or index is linked in, or would be.
static json_t **find_link(json_t *container, const char *key, problem_t *problem)
{
    json_t **link = &container->first;
    if (container->kind == JSON_OBJECT) {
        while (*link && strcmp((*link)->key, key) != 0) {
            link = &(*link)->next;
        }
        return link;
    }
    if (container->kind != JSON_ARRAY) {
        problem_set(problem, "\"%s\" is a single value, with no \"%s\" in it",
                    container->key ? container->key : "the item", key);
        return NULL;
    }
    size_t count = json_count(container);
    bool appends = strcmp(key, "+") == 0;
    size_t index = appends ? count : strtoul(key, NULL, 10);
    if ((!appends && key[strspn(key, "0123456789")] != '\0') || index > count) {
        problem_set(problem, "\"%s\" is no index of a list of %zu; they count from 0", key, count);
        return NULL;
    }
    for (; index > 0; index--) {
        link = &(*link)->next;
    }
    return link;
}

// Takes the first key or index off the path.
static const char *next_key(arena_t *arena, const char **path)
{
    const char *key = arena_copy(arena, *path, strcspn(*path, ".[]"));
    *path += strlen(key);
    *path += strspn(*path, ".[]");
    return key;
}

const json_t *override_find(arena_t *arena, const json_t *root, const char *path,
                            bool *crosses_a_list)
{
    json_t *value = json_copy(arena, root);
    while (value && *path) {
        *crosses_a_list |= value->kind == JSON_ARRAY;
        json_t **link = find_link(value, next_key(arena, &path), &(problem_t){""});
        value = link ? *link : NULL;
    }
    return value;
}

bool override_apply(arena_t *arena, json_t *root, const override_t *override, problem_t *problem)
{
    const char *path = override->path;
    size_t length = strlen(path);
    if (length == 0 || length > MAX_PATH_LENGTH || strchr(".[]", path[0]) ||
        path[length - 1] == '.' || strstr(path, "..")) {
        return FAIL(problem, "%s: \"%s\" is not a path such as subject.heart_rate_bpm",
                    override->option, path);
    }
    json_t *value = parse_value(arena, override, problem);
    if (!value) {
        return false;
    }

    // Errors follow this chain of parents, so that they give the path as it was typed.
    json_t *typed = json_copy(arena, &(json_t){.option = override->option});
    json_t *container = root;
    while (*path) {
        const char *key = next_key(arena, &path);
        document_expand_short_form(arena, container);
        json_t **link = find_link(container, key, problem);
        if (!link) {
            problem_prefix(problem, "%s %s: ", override->option, override->path);
            return false;
        }
        json_t step = {.kind = *path == '+' ? JSON_ARRAY : JSON_OBJECT, .option = override->option};
        json_t *child = *path ? json_copy(arena, &step) : value;
        child->key = key;
        child->parent = typed;
        typed = child;
        if (!*link || child == value) {
            child->has_replaced = *link != NULL;
            child->next = *link ? (*link)->next : NULL;
            *link = child;
        }
        container = *link;
    }
    return true;
}
