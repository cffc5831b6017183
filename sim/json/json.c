#include "sim/json/json.h"

#include <string.h>

json_t *json_member(const json_t *object, const char *key)
{
    json_t *member = object && object->kind == JSON_OBJECT ? object->first : NULL;
    while (member && strcmp(member->key, key) != 0) {
        member = member->next;
    }
    return member;
}

const char *json_member_text(const json_t *object, const char *key)
{
    const json_t *member = json_member(object, key);
    return member ? member->text : NULL;
}

bool json_has_key(const json_t *value, const char *key)
{
    return value && value->key && strcmp(value->key, key) == 0;
}

size_t json_count(const json_t *container)
{
    size_t count = 0;
    JSON_FOR_EACH (item, container) {
        count++;
    }
    return count;
}

static json_t **link_to(json_t *object, const char *key)
{
    json_t **link = &object->first;
    while (*link && strcmp((*link)->key, key) != 0) {
        link = &(*link)->next;
    }
    return link;
}

void json_put(json_t *object, json_t *member)
{
    json_t **link = link_to(object, member->key);
    member->next = *link ? (*link)->next : NULL;
    *link = member;
}

void json_remove(json_t *object, const char *key)
{
    json_t **link = link_to(object, key);
    if (*link) {
        *link = (*link)->next;
    }
}

json_t *json_copy(arena_t *arena, const json_t *value)
{
    json_t *copy = ARENA_NEW(arena, json_t);
    *copy = *value;
    copy->next = NULL;
    return copy;
}

json_t *json_copy_members(arena_t *arena, const json_t *object)
{
    json_t *copy = json_copy(arena, object);
    json_t **link = &copy->first;
    JSON_FOR_EACH (member, object) {
        *link = json_copy(arena, member);
        link = &(*link)->next;
    }
    return copy;
}

static void append_path(problem_t *text, const json_t *value)
{
    if (!value->parent) {
        return;
    }
    append_path(text, value->parent);
    if (value->parent->kind == JSON_ARRAY) {
        problem_append(text, "[%zu]", value->index);
    } else if (!value->has_implied_key) {
        problem_append(text, "%s%s", value->parent->parent ? "." : "", value->key);
    }
}

static void describe_place(problem_t *text, const json_t *value)
{
    if (value->file) {
        problem_set(text, "%s:%d%s", value->file, value->line, value->parent ? ": " : "");
    } else {
        problem_set(text, "%s%s", value->option, value->parent ? " " : "");
    }
    append_path(text, value);
}

bool json_blame(problem_t *problem, const json_t *value)
{
    problem_t place;
    describe_place(&place, value);
    problem_prefix(problem, "%s: ", place.message);
    return false;
}

const char *json_place(arena_t *arena, const json_t *value)
{
    problem_t place;
    describe_place(&place, value);
    return arena_printf(arena, "%s", place.message);
}

void json_mismatch(problem_t *problem, const json_t *value, const char *what)
{
    problem_set(problem, "expected %s, but found ", what);
    switch (value->kind) {
    case JSON_NULL:
        problem_append(problem, "null");
        break;
    case JSON_BOOL:
        problem_append(problem, "%s", value->number != 0 ? "true" : "false");
        break;
    case JSON_NUMBER:
        problem_append(problem, "%.15g", value->number);
        break;
    case JSON_STRING:
        problem_append(problem, "the text \"%.80s\"", value->text);
        break;
    case JSON_ARRAY:
        problem_append(problem, "%s", value->first ? "a list" : "an empty list");
        break;
    case JSON_OBJECT:
        problem_append(problem, "an object");
        break;
    }
    json_blame(problem, value);
}

json_t *json_copy_whole(arena_t *arena, const json_t *value)
{
    json_t *copy = json_copy(arena, value);
    json_t **link = &copy->first;
    JSON_FOR_EACH (child, value) {
        *link = json_copy_whole(arena, child);
        link = &(*link)->next;
    }
    return copy;
}

json_t *json_new_object(arena_t *arena, const char *option)
{
    return json_copy(arena, &(json_t){.kind = JSON_OBJECT, .option = option});
}

static void put_new(arena_t *arena, json_t *object, json_t member)
{
    member.option = object->option;
    member.parent = object;
    json_put(object, json_copy(arena, &member));
}

void json_put_text(arena_t *arena, json_t *object, const char *key, const char *text)
{
    text = arena_copy(arena, text, strlen(text));
    put_new(arena, object, (json_t){.kind = JSON_STRING, .text = text, .key = key});
}

void json_put_number(arena_t *arena, json_t *object, const char *key, double number)
{
    put_new(arena, object, (json_t){.kind = JSON_NUMBER, .number = number, .key = key});
}
