// cJSON parses, but keeps no positions. So its tree is copied while a cursor walks the same text,
// which is known to be valid by then.
#include <cjson/cJSON.h>
#include <math.h>
#include <string.h>

#include "sim/base/text.h"
#include "sim/json/json.h"

#define MAX_FILE_SIZE ((size_t)4 << 20)
#define MAX_DEPTH 32
#define MAX_MEMBERS 1024

#define WHITE_SPACE " \t\r\n"

typedef struct {
    arena_t *arena;
    const char *cursor;
    json_t origin; // its line follows the cursor
    problem_t *problem;
} walk_t;

static void skip_separators(walk_t *walk)
{
    const char *start = walk->cursor;
    while (*walk->cursor &&
           ((unsigned char)*walk->cursor <= ' ' || strchr(",:]}", *walk->cursor))) {
        walk->cursor++;
    }
    walk->origin.line += text_line_of(start, walk->cursor) - 1;
}

// Returns false if the string holds a NUL, at which cJSON would cut it short.
static bool skip_string(walk_t *walk)
{
    bool is_whole = true;
    const char *start = walk->cursor++;
    for (; *walk->cursor != '"'; walk->cursor += *walk->cursor == '\\' ? 2 : 1) {
        is_whole &= strncmp(walk->cursor, "\\u0000", 6) != 0;
    }
    walk->origin.line += text_line_of(start, walk->cursor++) - 1;
    return is_whole;
}

static bool copy_value(walk_t *walk, const cJSON *item, json_t *value, int depth);

static bool copy_children(walk_t *walk, const cJSON *item, json_t *container, int depth)
{
    if (depth == MAX_DEPTH) {
        return JSON_FAIL(walk->problem, container, "nested more than %d deep", MAX_DEPTH);
    }
    json_t **link = &container->first;
    size_t index = 0;
    for (const cJSON *child = item->child; child; child = child->next, index++) {
        skip_separators(walk);
        json_t *value = json_copy(walk->arena, &walk->origin);
        value->parent = container;
        value->index = index;
        if (container->kind == JSON_OBJECT) {
            value->key = arena_copy(walk->arena, child->string, strlen(child->string));
            if (!skip_string(walk)) {
                return JSON_FAIL(walk->problem, value, "a key cannot hold \\u0000");
            }
            if (index == MAX_MEMBERS) {
                return JSON_FAIL(walk->problem, container, "more than %d keys", MAX_MEMBERS);
            }
            const json_t *twin = json_member(container, value->key);
            if (twin) {
                return JSON_FAIL(walk->problem, value, "this key is already on line %d",
                                 twin->line);
            }
        }
        *link = value;
        link = &value->next;
        if (!copy_value(walk, child, value, depth + 1)) {
            return false;
        }
    }
    return true;
}

static bool copy_value(walk_t *walk, const cJSON *item, json_t *value, int depth)
{
    skip_separators(walk);
    if (cJSON_IsArray(item) || cJSON_IsObject(item)) {
        walk->cursor++;
        value->kind = cJSON_IsArray(item) ? JSON_ARRAY : JSON_OBJECT;
        return copy_children(walk, item, value, depth);
    }
    if (cJSON_IsString(item)) {
        value->kind = JSON_STRING;
        value->text = arena_copy(walk->arena, item->valuestring, strlen(item->valuestring));
        return skip_string(walk) || JSON_FAIL(walk->problem, value, "text cannot hold \\u0000");
    }
    walk->cursor += strspn(walk->cursor, "0123456789+-.Eeaflnrstu");
    if (cJSON_IsNumber(item)) {
        value->kind = JSON_NUMBER;
        value->number = item->valuedouble;
        return isfinite(value->number) || JSON_FAIL(walk->problem, value, "the number is too big");
    }
    value->kind = cJSON_IsBool(item) ? JSON_BOOL : JSON_NULL;
    value->number = cJSON_IsTrue(item);
    return true;
}

// Where a key should be, cJSON stops one character late.
static const char *offending_character(const char *text, const char *stop)
{
    const char *before = stop > text ? stop - 1 : stop;
    const char *token = before;
    while (token > text && strchr(WHITE_SPACE, token[-1])) {
        token--;
    }
    bool follows_opener = token > text && strchr("{,", token[-1]);
    return follows_opener && !strchr(WHITE_SPACE "\"[{0123456789", *before) ? before : stop;
}

static const char *syntax_hint(const char *text, const char *at)
{
    const char *before = at;
    while (before > text && strchr(WHITE_SPACE, before[-1])) {
        before--;
    }
    bool follows_comma = before > text && before[-1] == ',';
    if (*at == '\0') {
        return before == text ? "it is empty" : "it ends too soon: is a bracket or quote missing?";
    }
    if (*at == '\\') {
        return "a backslash in text is written twice, as in \"\\\\d+\"";
    }
    if (*at == '/' || *at == '#') {
        return "JSON has no comments; use \"description\"";
    }
    if (follows_comma && (*at == '}' || *at == ']')) {
        return "no comma may follow the last item";
    }
    if (*at == '\'' || (unsigned char)*at >= 0x80) {
        return "keys and text need straight double quotes";
    }
    return "is a comma, colon, bracket or double quote missing or too many?";
}

static json_t *parse(arena_t *arena, const char *text, json_t origin, problem_t *problem)
{
    const char *stop = text;
    cJSON *tree = cJSON_ParseWithOpts(text, &stop, true);
    if (!tree) {
        const char *at = offending_character(text, stop);
        const char *line = at;
        while (line > text && line[-1] != '\n' && line[-1] != '\r') {
            line--;
        }
        origin.line = text_line_of(text, at);
        problem_set(problem, "broken JSON at column %td: %s", at - line + 1, syntax_hint(text, at));
        json_blame(problem, &origin);
        return NULL;
    }
    walk_t walk = {arena, text, origin, problem};
    // cJSON skips a byte-order mark, even a second one.
    walk.cursor += utf8_mark_length(text);
    json_t *root = json_copy(arena, &origin);
    bool ok = copy_value(&walk, tree, root, 0);
    cJSON_Delete(tree);
    return ok ? root : NULL;
}

json_t *json_parse_file(arena_t *arena, const char *text, const char *path, problem_t *problem)
{
    return parse(arena, text, (json_t){.file = path, .line = 1}, problem);
}

json_t *json_read_file(arena_t *arena, const char *path, problem_t *problem)
{
    const char *text = text_read(arena, path, MAX_FILE_SIZE, problem);
    return text ? json_parse_file(arena, text, path, problem) : NULL;
}

json_t *json_parse_option(arena_t *arena, const char *text, const char *option, problem_t *problem)
{
    return parse(arena, text, (json_t){.option = option, .line = 1}, problem);
}
