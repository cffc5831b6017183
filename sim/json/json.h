// JSON values that remember where they were written, so that any error can name file, line and
// key path even after files have been merged. The only code that includes cJSON is json_parse.c.
#pragma once

#include <stdio.h>

#include "sim/base/arena.h"

typedef enum {
    JSON_NULL,
    JSON_BOOL,
    JSON_NUMBER,
    JSON_STRING,
    JSON_ARRAY,
    JSON_OBJECT,
} json_kind_t;

typedef struct json {
    json_kind_t kind;
    double number;      // also 0 or 1 for a bool
    const char *text;   // of a string
    struct json *first; // of an array or object
    struct json *next;
    const char *key;   // in an object
    bool has_replaced; // it has taken the place of a value that was laid down before it

    // Where it was written.
    const char *file;   // NULL for the command line,
    const char *option; // and then which option
    int line;
    size_t index;
    const struct json *parent;
    bool has_implied_key; // it was written in a short form, in place of its parent
} json_t;

#define JSON_FOR_EACH(item, container)                                                             \
    for (const json_t *(item) = (container) ? (container)->first : NULL; (item);                   \
         (item) = (item)->next)

json_t *json_read_file(arena_t *arena, const char *path, problem_t *problem);

// For the contents of a file that is not on the disk.
json_t *json_parse_file(arena_t *arena, const char *text, const char *path, problem_t *problem);

// For text from the command line. `option` names it in errors.
json_t *json_parse_option(arena_t *arena, const char *text, const char *option, problem_t *problem);

// NULL if `object` is NULL, is not an object or lacks the key.
json_t *json_member(const json_t *object, const char *key);

// NULL unless the member is there and is a string.
const char *json_member_text(const json_t *object, const char *key);

// False for NULL.
bool json_has_key(const json_t *value, const char *key);

size_t json_count(const json_t *container);

// Adds the member to the object, in place of one with the same key.
void json_put(json_t *object, json_t *member);
void json_remove(json_t *object, const char *key);

// A copy that shares its children and is in no list.
json_t *json_copy(arena_t *arena, const json_t *value);

// A copy of an object whose members can be changed too.
json_t *json_copy_members(arena_t *arena, const json_t *object);

// A copy that can be changed throughout.
json_t *json_copy_whole(arena_t *arena, const json_t *value);

// For an object that a program makes. `option` names it in errors.
json_t *json_new_object(arena_t *arena, const char *option);
void json_put_text(arena_t *arena, json_t *object, const char *key, const char *text);
void json_put_number(arena_t *arena, json_t *object, const char *key, double number);

// Indented, but from `inline_depth` down each list or object takes one line. A line feed ends it.
void json_write(FILE *stream, const json_t *value, int inline_depth);

// Puts "file:line: key.path: " before the message. Returns false.
bool json_blame(problem_t *problem, const json_t *value);
const char *json_place(arena_t *arena, const json_t *value);

#define JSON_FAIL(problem, value, ...)                                                             \
    (problem_set(problem, __VA_ARGS__), json_blame(problem, value), false)

// Fails with "expected WHAT, but found ...".
void json_mismatch(problem_t *problem, const json_t *value, const char *what);
#define JSON_MISMATCH(problem, value, what) (json_mismatch(problem, value, what), false)
