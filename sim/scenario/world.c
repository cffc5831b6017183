#include "sim/scenario/world.h"

#include <string.h>

#include "models/catalog.h"
#include "sim/base/file.h"
#include "sim/document/merge.h"
#include "sim/scenario/fields.h"
#include "sim/scenario/loader.h"
#include "sim/scenario/outputs.h"
#include "sim/scenario/pitfalls.h"
#include "sim/scenario/sources.h"

static bool is_output_of_some_block(const char *name)
{
    const char *key = strchr(name, '.');
    for (const block_type_t *const *type = block_catalog; key && *type; type++) {
        for (int i = 1; i < block_output_count(*type); i++) {
            if (strcmp((*type)->more_outputs[i - 1].name, key + 1) == 0) {
                return true;
            }
        }
    }
    return false;
}

// Finds a signal that a declaration names, which must be of one of `kinds`, a bit for each. It is
// NO_SIGNAL without a name, and for an output of a block that the scenario has replaced.
static bool find_named(loader_t *loader, const json_t *name, unsigned kinds, const char *what,
                       signal_id_t *signal)
{
    const definition_t *named = name ? names_definition(loader, name->text) : NULL;
    *signal = NO_SIGNAL;
    if (!name || (!named && names_is_of_world(name->text) && is_output_of_some_block(name->text))) {
        return true;
    }
    *signal = names_find(loader, name->text, name);
    return *signal != NO_SIGNAL &&
           ((named && named->quantity &&
             kinds >> timeline_signal(loader->timeline, *signal)->kind & 1) ||
            JSON_MISMATCH(loader->problem, name,
                          arena_printf(loader->arena, "%s of the subject or environment", what)));
}

static signal_id_t build_value(loader_t *loader, const definition_t *value)
{
    const field_t *field = value->field;
    const json_t *declaration = value->quantity->json;
    if (!names_check_room(loader, declaration)) {
        return NO_SIGNAL;
    }
    double level = field->kind == FIELD_EVENTS ? 0 : field->fallback;
    follower_t follower =
        following(value->json ? source_read(loader, field, value->json, value->name)
                              : timeline_add_constant(loader->timeline, level, field->unit));
    const unsigned levels = 1U << SIGNAL_LEVEL | 1U << SIGNAL_SWITCH;
    if (follower.in == NO_SIGNAL ||
        !find_named(loader, json_member(declaration, "scaled_by"), levels, "a level",
                    &follower.scale) ||
        !find_named(loader, json_member(declaration, "offset_by"), levels, "a level",
                    &follower.offset)) {
        return NO_SIGNAL;
    }
    signal_id_t signal = source_follow(loader, field, follower, value->name);
    timeline_mark_truth(loader->timeline, signal);
    return signal;
}

static bool declare_value(loader_t *loader, const quantity_t *quantity, const json_t *source)
{
    const field_t *field = &quantity->field;
    if (!source && field->kind != FIELD_EVENTS && isnan(field->fallback)) {
        return JSON_FAIL(loader->problem, quantity->json, "needs a \"default\"%s%s",
                         quantity->output_of ? "" : ", or a source as ",
                         quantity->output_of ? "" : quantity->name);
    }
    names_declare(loader, (definition_t){quantity->name, source, field, .quantity = quantity,
                                         .build = build_value});
    return true;
}

static bool is_declared_here(const loader_t *loader, const char *name)
{
    const definition_t *known = names_definition(loader, name);
    return known && known->scope == loader->scope;
}

// Each is SECTION.OUTPUT, or SECTION.KEY.OUTPUT if that name is another's. Two built-in keys may
// not compete for an undeclared name, since the first would take it from the blocks that read it.
static bool declare_outputs(loader_t *loader, const quantity_t *owner, const json_t *source)
{
    const json_t *built_in = json_member(loader->documents->built_in_declare, owner->section);
    for (const output_t *output = outputs_of(source); output && output->name; output++) {
        const char *name = arena_printf(loader->arena, "%s.%s", owner->section, output->name);
        const quantity_t *declared = quantities_find(loader->scope->quantities, name);
        if (declared
                ? !declared->output_of || strcmp(declared->output_of, owner->field.name) != 0
                : is_declared_here(loader, name) && !json_member(built_in, owner->field.name)) {
            name = arena_printf(loader->arena, "%s.%s", owner->name, output->name);
            declared = NULL;
        }
        if (!names_check_new(loader, name, source)) {
            return false;
        }
        definition_t definition = output_definition(name, source, owner->name, output);
        definition.quantity = declared ? declared : owner;
        names_declare(loader, definition);
    }
    return true;
}

static const json_t *usual_section(const loader_t *loader, const char *section)
{
    return json_member(loader->documents->default_preset, section);
}

static bool declare_section(loader_t *loader, const json_t *object, const char *section)
{
    const quantities_t *quantities = loader->scope->quantities;
    const field_t *keys = quantities_keys(loader->arena, quantities, section);
    const char *preset = json_member_text(object, "preset");
    bool is_own = preset && path_has_extension(preset, ".json");
    const char *listed_by =
        arena_printf(loader->arena, "vitalrig list %s", is_own ? preset : section);
    if (!fields_check_keys_listed_by(object, keys, NULL, listed_by, loader->problem)) {
        return false;
    }
    QUANTITIES_FOR_EACH (quantity, quantities) {
        if (quantity->output_of || strcmp(quantity->section, section) != 0) {
            continue;
        }
        const json_t *source = json_member(object, quantity->field.name);
        if (source && source->parent == usual_section(loader, section) &&
            !isnan(quantity->field.fallback)) {
            source = NULL; // the default is a later file's, so it wins
        }
        if (!declare_value(loader, quantity, source) ||
            !declare_outputs(loader, quantity, source)) {
            return false;
        }
    }
    // Other blocks read these outputs, so they remain when their own block has been replaced.
    QUANTITIES_FOR_EACH (quantity, quantities) {
        if (!quantity->output_of || strcmp(quantity->section, section) != 0) {
            continue;
        }
        if (!fields_find(keys, quantity->output_of)) {
            return JSON_FAIL(loader->problem, json_member(quantity->json, "output_of"),
                             "the %s has no such key", section);
        }
        if (!is_declared_here(loader, quantity->name) && !declare_value(loader, quantity, NULL)) {
            return false;
        }
    }
    return true;
}

static bool has_section(const scope_t *scope, const char *section)
{
    return !*scope->name || json_member(scope->json, section);
}

bool world_declare(loader_t *loader, const json_t *scenario)
{
    scope_t *scope = loader->scope;
    if (!has_section(scope, "subject") && !has_section(scope, "environment") &&
        !json_member(scenario, "declare")) {
        return true; // the node shares the scenario's
    }
    scope->quantities = quantities_read(loader->documents, scenario, loader->problem);
    if (!scope->quantities) {
        return false;
    }
    pitfalls_of_world(loader, scenario);
    for (const char *const *section = document_sections; *section; section++) {
        if (has_section(scope, *section) &&
            !declare_section(loader, json_member(scenario, *section), *section)) {
            return false;
        }
    }
    return true;
}

static bool describe_rate(loader_t *loader, const definition_t *value)
{
    const json_t *declaration = value->quantity->json;
    meaning_t meaning = {0};
    if (!find_named(loader, json_member(declaration, "paused_by"), 1U << SIGNAL_SWITCH,
                    "an on/off quantity", &meaning.paused_by) ||
        !find_named(loader, json_member(declaration, "rate_of"), 1U << SIGNAL_EVENT, "events",
                    &meaning.rate_of)) {
        return false;
    }
    timeline_set_meaning(loader->timeline, value->signal, meaning);
    return true;
}

// So that a mistake in them shows at once, and not only in the run that would use them.
static bool check_names(loader_t *loader, const json_t *declaration)
{
    signal_id_t signal;
    JSON_FOR_EACH (lane, json_member(declaration, "lanes_if_set")) {
        if (!find_named(loader, lane, ~0U, "a signal", &signal)) {
            return false;
        }
    }
    return find_named(loader, json_member(json_member(declaration, "caution"), "while"), ~0U,
                      "a signal", &signal);
}

// Whether any quantity that is logged with these differs from the default preset's.
static bool is_any_set(const loader_t *loader, const char *logged_with)
{
    for (const definition_t *value = loader->scope->definitions; value; value = value->next) {
        const quantity_t *quantity = value->quantity;
        if (quantity && value->field && value->json && quantity->logged_with &&
            strcmp(quantity->logged_with, logged_with) == 0 &&
            !document_is_same(value->json, json_member(usual_section(loader, quantity->section),
                                                       value->field->name))) {
            return true;
        }
    }
    return false;
}

static bool finish_signal(loader_t *loader, const definition_t *value)
{
    const quantity_t *quantity = value->quantity;
    // An output that had to take its block's key into its name is left out too.
    bool has_long_name = strchr(value->name, '.') != strrchr(value->name, '.');
    if (has_long_name || (quantity->logged_with && !is_any_set(loader, quantity->logged_with))) {
        timeline_hide(loader->timeline, value->signal, FROM_EXPORTS);
    }
    return !names_own_quantity(value) ||
           (describe_rate(loader, value) && check_names(loader, quantity->json));
}

bool world_finish(loader_t *loader)
{
    for (loader->scope = loader->scopes; loader->scope; loader->scope = loader->scope->next) {
        for (const definition_t *value = loader->scope->definitions; value; value = value->next) {
            if (value->quantity && !finish_signal(loader, value)) {
                return false;
            }
        }
    }
    loader->scope = loader->scopes;
    return true;
}

bool world_check_stray_keys(loader_t *loader, const json_t *scenario, const field_t *fields)
{
    JSON_FOR_EACH (member, scenario) {
        if (fields_find(fields, member->key)) {
            continue;
        }
        const quantities_t *all = quantities_read(loader->documents, scenario, loader->problem);
        if (!all) {
            return false;
        }
        QUANTITIES_FOR_EACH (quantity, all) {
            if (strcmp(quantity->field.name, member->key) == 0) {
                return JSON_FAIL(loader->problem, member, "unknown key; did you mean \"%s\"?",
                                 quantity->name);
            }
        }
        break;
    }
    return true;
}

static size_t count_of(const scope_t *scope)
{
    size_t count = 0;
    for (const definition_t *value = scope->definitions; value; value = value->next) {
        count++;
    }
    return count;
}

const definition_t **world_by_group(arena_t *arena, const scope_t *top, const scope_t *scope)
{
    const definition_t **list =
        ARENA_ARRAY(arena, const definition_t *, count_of(top) + count_of(scope) + 1);
    size_t count = 0;
    for (const char *const *section = document_sections; *section; section++) {
        const scope_t *owner = has_section(scope, *section) ? scope : top;
        for (const definition_t *value = owner->definitions; value; value = value->next) {
            if (!value->quantity || strcmp(value->quantity->section, *section) != 0) {
                continue;
            }
            size_t place = count++;
            for (; place > 0 && list[place - 1]->quantity->rank > value->quantity->rank; place--) {
                list[place] = list[place - 1];
            }
            list[place] = value;
        }
    }
    return list;
}
