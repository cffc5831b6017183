#include "sim/init/layout.h"

#include <string.h>

#include "models/units.h"
#include "sim/bench/bench.h"
#include "sim/document/save.h"

#define LINE_WIDTH 120

static const char *key_of(arena_t *arena, const json_t *value, bool is_member)
{
    return is_member ? arena_printf(arena, "%s: ", bench_quote(arena, value->key)) : "";
}

// With a line's end as people type it.
static const char *scalar_text(arena_t *arena, const json_t *value)
{
    const char *written = bench_text(arena, value);
    char *text = arena_copy(arena, written, strlen(written) - 1);
    for (char *at = text; (at = strchr(at, '\\')); at += 2) {
        if (strncmp(at, "\\u000a", 6) == 0 || strncmp(at, "\\u000d", 6) == 0) {
            at[1] = at[5] == 'a' ? 'n' : 'r';
            memmove(at + 2, at + 6, strlen(at + 6) + 1);
        }
    }
    return text;
}

static const char *on_one_line(arena_t *arena, const json_t *value)
{
    bool is_object = value->kind == JSON_OBJECT;
    if (!is_object && value->kind != JSON_ARRAY) {
        return scalar_text(arena, value);
    }
    const char *items = "";
    JSON_FOR_EACH (item, value) {
        items = arena_printf(arena, "%s%s%s%s", items, key_of(arena, item, is_object),
                             on_one_line(arena, item), item->next ? ", " : "");
    }
    return arena_printf(arena, is_object ? "{ %s }" : "[%s]", items);
}

static const char *laid_out(arena_t *arena, const json_t *value, int depth, bool is_member)
{
    const char *key = key_of(arena, value, is_member);
    const char *line =
        arena_printf(arena, "%*s%s%s", 2 * depth, "", key, on_one_line(arena, value));
    bool is_object = value->kind == JSON_OBJECT;
    if (!value->first || depth > 2 || (depth == 2 && !is_member) ||
        (depth > 0 && strlen(line) < LINE_WIDTH && !json_has_key(value, "expect"))) {
        return line;
    }
    const char *text = arena_printf(arena, "%*s%s%c", 2 * depth, "", key, is_object ? '{' : '[');
    JSON_FOR_EACH (child, value) {
        text = arena_printf(arena, "%s\n%s%s", text, laid_out(arena, child, depth + 1, is_object),
                            child->next ? "," : "");
    }
    return arena_printf(arena, "%s\n%*s%c", text, 2 * depth, "", is_object ? '}' : ']');
}

static void put_first(arena_t *arena, json_t *object, const char *key)
{
    const json_t *member = json_member(object, key);
    if (member) {
        json_t *copy = json_copy(arena, member);
        json_remove(object, key);
        copy->next = object->first;
        object->first = copy;
    }
}

const char *layout_scenario(arena_t *arena, const json_t *scenario, const char *path)
{
    static const char *const order[] = {"$schema",        "format", "name",     "description",
                                        "needs_no_pulse", "board",  "firmware", "actions",
                                        "duration_s",     "subject"};
    json_t *moved = document_moved(arena, scenario, path);
    for (size_t i = COUNT_OF(order); i-- > 0;) {
        put_first(arena, moved, order[i]);
    }
    json_t *firmware = json_member(moved, "firmware");
    if (json_count(firmware) == 1 && json_member_text(firmware, "file")) {
        json_put_text(arena, moved, "firmware", firmware->first->text);
    }
    put_first(arena, json_member(moved, "board"), "extends");
    return arena_printf(arena, "%s\n", laid_out(arena, moved, 0, false));
}
