#include "sim/scenario/unreached.h"

#include <string.h>

#include "models/sources/follower.h"
#include "sim/scenario/fields.h"
#include "sim/scenario/loader.h"
#include "sim/scenario/names.h"
#include "sim/timeline/reach.h"

// A key as it was written, which is warned of once. Each node with a subject of its own has a copy
// of the scenario's keys.
typedef struct written {
    const char *place;
    const char *what; // to go before "reaches"
    const scope_t *scope;
    bool is_changed, reaches;
    struct written *next;
} written_t;

typedef struct {
    loader_t *loader;
    reach_t *reach;
    written_t *keys;
} tracer_t;

static written_t *key_at(tracer_t *tracer, const json_t *value, const scope_t *scope)
{
    const char *place = json_place(tracer->loader->arena, value);
    written_t **link = &tracer->keys;
    while (*link && strcmp((*link)->place, place) != 0) {
        link = &(*link)->next;
    }
    if (!*link) {
        *link = ARENA_NEW(tracer->loader->arena, written_t);
        **link = (written_t){place, "this", .scope = scope};
    }
    return *link;
}

// Merging copies values, but each keeps the parent that it was written in.
static bool is_inherited(const json_t *value, const json_t *preset)
{
    return preset && value->parent == preset->parent;
}

static bool is_changed(const field_t *field, const json_t *value, const json_t *preset)
{
    if (preset && value->text && preset->text) {
        return strcmp(value->text, preset->text) != 0;
    }
    return field_plain_number(field, value) != field_plain_number(field, preset);
}

// What a value of the world follows: what was written for it, or a follower that limits that.
static signal_id_t input_of(const block_t *follower)
{
    return ((const follower_t *)follower->settings)->in;
}

// NULL unless the value is a block that is written in place.
static const block_t *block_of(const loader_t *loader, const definition_t *value)
{
    if (!json_member(value->json, "type")) {
        return NULL;
    }
    const block_t *block = timeline_block_of(loader->timeline, value->signal);
    block = timeline_block_of(loader->timeline, input_of(block));
    while (block && block->type->fields == follower_block.fields) {
        block = timeline_block_of(loader->timeline, input_of(block));
    }
    return block;
}

static void trace_fields(tracer_t *tracer, const definition_t *value, const block_t *block,
                         const json_t *preset)
{
    for (const field_t *field = block->type->fields; field->name; field++) {
        const json_t *member = json_member(value->json, field->name);
        const json_t *usual = json_member(preset, field->name);
        if (member && !is_inherited(member, usual)) {
            written_t *key = key_at(tracer, member, value->scope);
            key->is_changed |= is_changed(field, member, usual);
            key->reaches = key->reaches || reach_from_field(tracer->reach, block, field);
        }
    }
}

static bool whole_reaches(const tracer_t *tracer, const definition_t *value, const json_t *preset)
{
    timeline_t *timeline = tracer->loader->timeline;
    const block_t *block = block_of(tracer->loader, value);
    for (int i = 1; block && i < block_output_count(block->type); i++) {
        if (reach_from_signal(tracer->reach, block->output + i)) {
            return true;
        }
    }
    signal_id_t input = input_of(timeline_block_of(timeline, value->signal));
    if (timeline_is_constant(timeline, input) && is_changed(value->field, value->json, preset)) {
        return reach_from_constant(tracer->reach, input, field_plain_number(value->field, preset));
    }
    return reach_from_signal(tracer->reach, value->signal);
}

static const json_t *value_in_preset(const loader_t *loader, const definition_t *value)
{
    const json_t *preset = document_preset(loader->documents, value->scope->name);
    return json_member(json_member(preset, value->quantity->section), value->field->name);
}

static void trace_value(tracer_t *tracer, const definition_t *value)
{
    const json_t *preset = value_in_preset(tracer->loader, value);
    const block_t *block = block_of(tracer->loader, value);
    const char *usual_type = json_member_text(preset, "type");
    bool is_played = json_member(value->json, "recording") != NULL;
    if (is_inherited(value->json, preset) && !is_played) {
        return;
    }
    if (block && usual_type && strcmp(usual_type, block->type->name) == 0) {
        trace_fields(tracer, value, block, preset);
        return;
    }
    written_t *key = key_at(tracer, value->json, value->scope);
    key->what = is_played ? "this recording" : key->what;
    key->is_changed |= is_changed(value->field, value->json, preset);
    key->reaches = key->reaches || whole_reaches(tracer, value, preset);
}

static void trace_action(tracer_t *tracer, const json_t *action)
{
    loader_t *loader = tracer->loader;
    const char *name = json_member_text(action, "signal");
    const char *node = json_member_text(action, "node");
    for (scope_t *scope = loader->scopes; node && scope; scope = scope->next) {
        loader->scope = strcmp(scope->name, node) == 0 ? scope : loader->scope;
    }
    const definition_t *value = name ? names_definition(loader, name) : NULL;
    loader->scope = loader->scopes;
    if (value && value->field && timeline_has_use(loader->timeline, value->signal, USE_FORCED)) {
        written_t *key = key_at(tracer, action, value->scope);
        key->what = value->full_name;
        key->is_changed = true;
        key->reaches = reach_from_signal(tracer->reach, value->signal);
    }
}

static const char *board_name(const scope_t *scope)
{
    const json_t *board = json_member(scope->json, "board");
    const char *name = json_member_text(board, "name");
    return name ? name : json_member_text(board, "mcu");
}

// Of the node, or else of every node.
static const char *describe_boards(const loader_t *loader, const scope_t *of)
{
    const char *names = "";
    size_t count = 0;
    for (const scope_t *scope = loader->scopes; scope; scope = scope->next) {
        if (scope->node && (scope == of || !of->node)) {
            const char *name = arena_printf(loader->arena, "\"%s\"", board_name(scope));
            if (!strstr(names, name)) {
                names = arena_printf(loader->arena, "%s%s%s", names, count++ ? ", " : "", name);
            }
        }
    }
    return arena_printf(loader->arena, "the board%s %s", count > 1 ? "s" : "", names);
}

void unreached_warn(loader_t *loader, const json_t *actions)
{
    tracer_t tracer = {loader, .reach = reach_create(loader->arena, loader->timeline)};
    for (const scope_t *scope = loader->scopes; scope; scope = scope->next) {
        for (const definition_t *value = scope->definitions; value; value = value->next) {
            if (value->quantity && value->field && value->json) {
                trace_value(&tracer, value);
            }
        }
    }
    JSON_FOR_EACH (action, actions) {
        trace_action(&tracer, action);
    }
    for (const written_t *key = tracer.keys; key; key = key->next) {
        if (key->is_changed && !key->reaches) {
            warnings_add(loader->warnings,
                         "%s: %s reaches no pin, part or check on %s, as the rest is set",
                         key->place, key->what, describe_boards(loader, key->scope));
        }
    }
}
