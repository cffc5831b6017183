#include "sim/scenario/pitfalls.h"

#include <string.h>

#include "sim/scenario/loader.h"
#include "sim/scenario/names.h"

// What the scenario or node has for the quantity of this name; NULL if nothing.
static const json_t *source_of(const loader_t *loader, const json_t *scenario, const char *name)
{
    const quantity_t *quantity = quantities_find(loader->scope->quantities, name);
    return quantity ? json_member(json_member(scenario, quantity->section), quantity->field.name)
                    : NULL;
}

void pitfalls_of_world(loader_t *loader, const json_t *scenario)
{
    QUANTITIES_FOR_EACH (quantity, loader->scope->quantities) {
        const caution_t *caution = &quantity->caution;
        const json_t *source = caution->text ? source_of(loader, scenario, quantity->name) : NULL;
        if (!source || (source->kind == JSON_NUMBER && source->number <= caution->above)) {
            continue;
        }
        const char *type = json_member_text(source_of(loader, scenario, caution->other), "type");
        if (type && strcmp(type, caution->is) == 0) {
            warnings_add(loader->warnings, "%s: %s", json_place(loader->arena, source),
                         caution->text);
        }
    }
}

static bool has_role(const definition_t *definition, quantity_role_t role)
{
    return names_own_quantity(definition) && definition->quantity->role == (int)role;
}

static bool is_played(const definition_t *definition)
{
    return json_member(definition->json, "recording") != NULL;
}

static bool plays_a_recorded_body(loader_t *loader, const scope_t *scope)
{
    for (const definition_t *known = scope->definitions; known; known = known->next) {
        if (is_played(known) && (has_role(known, QUANTITY_WAVEFORM) ||
                                 names_find_pin(loader, known->name, NULL) != MCU_NO_PIN)) {
            return true;
        }
    }
    return false;
}

static bool is_modelled_timing(const loader_t *loader, const definition_t *truth)
{
    if (!has_role(truth, QUANTITY_TIMING) || is_played(truth)) {
        return false;
    }
    const char *events = truth->quantity->rate_of;
    if (events) {
        truth = names_definition(loader,
                                 arena_printf(loader->arena, "%s%s", truth->scope->prefix, events));
    }
    return has_role(truth, QUANTITY_TIMING) &&
           (truth->quantity->field.kind != FIELD_EVENTS || json_member(truth->json, "type"));
}

void pitfalls_of_truth(loader_t *loader, const json_t *value)
{
    bool is_truth = value->text && json_has_key(value, "truth");
    const definition_t *truth = is_truth ? names_definition(loader, value->text) : NULL;
    if (truth && is_modelled_timing(loader, truth) && plays_a_recorded_body(loader, truth->scope)) {
        warnings_add(loader->warnings,
                     "%s: %s is modelled, and unrelated to the recording that is played; take the "
                     "truth from the recording's annotations or reference, or give a number",
                     json_place(loader->arena, value), value->text);
    }
}
