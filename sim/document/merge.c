#include "sim/document/merge.h"

#include <string.h>

#include "models/units.h"
#include "sim/base/file.h"

// The keys of these are the user's own names.
static bool is_map(const json_t *object)
{
    static const char *const maps[] = {"set",   "blocks", "parts", "probes",
                                       "nodes", "banks",  "load"};
    for (size_t i = 0; i < COUNT_OF(maps); i++) {
        if (json_has_key(object, maps[i])) {
            return !is_map(object->parent);
        }
    }
    return false;
}

static const char *form_of_probe(const json_t *probe)
{
    static const char *const kinds[] = {"serial", "pin", "text", "symbol"};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (json_member(probe, kinds[i])) {
            return kinds[i];
        }
    }
    return NULL;
}

// What sort of thing an object describes, as far as its keys tell; NULL if they do not.
static const char *form_of(const json_t *object)
{
    if (is_map(object)) {
        return NULL;
    }
    if (json_has_key(object->parent, "probes")) {
        return form_of_probe(object);
    }
    if (json_member(object, "start") || json_member(object, "changes")) {
        return "a profile";
    }
    if (json_member(object, "draw")) {
        return "a draw";
    }
    return json_member(object, "recording") ? "a recording" : json_member_text(object, "type");
}

// The keys of a filter mean nothing to the generator that takes its place, nor the percentiles of
// one draw to another.
static bool can_merge(const json_t *base, const json_t *overlay)
{
    if (base->kind != JSON_OBJECT || overlay->kind != JSON_OBJECT ||
        (json_member(overlay, "draw") && !is_map(overlay))) {
        return false;
    }
    if (json_has_key(base->parent, "probes") && json_member(overlay, "pin") &&
        !json_member(overlay, "serial") &&
        (json_member(base, "pin") || json_member(overlay, "baud"))) {
        return true; // it moves a serial probe to another pin
    }
    const char *base_form = form_of(base);
    const char *overlay_form = form_of(overlay);
    return !base_form || !overlay_form || strcmp(base_form, overlay_form) == 0;
}

bool document_is_scenario_or_node(const json_t *object)
{
    const json_t *nodes = object->parent;
    return !nodes || (json_has_key(nodes, "nodes") && !nodes->parent->parent);
}

void document_expand_short_form(arena_t *arena, json_t *value)
{
    if (value->kind != JSON_STRING || !value->parent ||
        !document_is_scenario_or_node(value->parent)) {
        return;
    }
    bool is_board = json_has_key(value, "board");
    if (is_board || json_has_key(value, "firmware")) {
        json_t *name = json_copy(arena, value);
        name->key = is_board ? "extends" : "file";
        name->parent = value;
        name->has_implied_key = true;
        value->kind = JSON_OBJECT;
        value->text = NULL;
        value->first = name;
    }
}

// Whether a "board" or "firmware" says which one it is, rather than only what to change in it.
static bool says_which(const json_t *object)
{
    return json_member(object, "file") || json_member(object, "extends") ||
           json_member(object, "mcu");
}

json_t *document_merge(arena_t *arena, const json_t *base, const json_t *overlay)
{
    json_t *above = json_copy(arena, overlay);
    json_t *below = json_copy(arena, base);
    if (!json_member(overlay, "mcu")) { // which would make it a whole board
        document_expand_short_form(arena, below);
    }
    if (base->kind == JSON_OBJECT && !says_which(base)) {
        document_expand_short_form(arena, above);
    }
    if (!can_merge(below, above)) {
        above->has_replaced = true;
        return above;
    }
    json_t *merged = json_copy(arena, above);
    merged->first = NULL;
    JSON_FOR_EACH (member, below) {
        json_put(merged, json_copy(arena, member));
    }
    JSON_FOR_EACH (member, above) {
        const json_t *inherited = json_member(below, member->key);
        json_put(merged,
                 inherited ? document_merge(arena, inherited, member) : json_copy(arena, member));
    }
    return merged;
}

bool document_is_same(const json_t *one, const json_t *other)
{
    if (!other || one->kind != other->kind || one->number != other->number ||
        json_count(one) != json_count(other)) {
        return false;
    }
    if (one->text) {
        return strcmp(path_name(one->text), path_name(other->text)) == 0;
    }
    const json_t *item = other->first;
    JSON_FOR_EACH (child, one) {
        if (!document_is_same(child,
                              one->kind == JSON_OBJECT ? json_member(other, child->key) : item)) {
            return false;
        }
        item = item->next;
    }
    return true;
}
