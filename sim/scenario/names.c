#include "sim/scenario/names.h"

#include <string.h>

#include "sim/base/choices.h"
#include "sim/mcu/devices.h"
#include "sim/run/node_pins.h"
#include "sim/scenario/loader.h"

#define MAX_NAME_LENGTH 100

const char *names_scoped(const loader_t *loader, const char *name)
{
    return loader->scope->node ? node_signal_name(loader->scope->node, name) : name;
}

scope_t *names_strip_node(const loader_t *loader, const char **name)
{
    for (scope_t *scope = loader->scopes->next; scope; scope = scope->next) {
        if (strncmp(*name, scope->prefix, strlen(scope->prefix)) == 0) {
            *name += strlen(scope->prefix);
            return scope;
        }
    }
    return loader->scopes;
}

static definition_t *defined_in(const scope_t *scope, const char *name)
{
    definition_t *definition = scope->definitions;
    while (definition && strcmp(definition->name, name) != 0) {
        definition = definition->next;
    }
    return definition;
}

definition_t *names_definition(const loader_t *loader, const char *name)
{
    definition_t *near = defined_in(loader->scope, name);
    const scope_t *scope = names_strip_node(loader, &name);
    definition_t *found = near ? near : defined_in(scope, name);
    // A node may share the scenario's subject and environment.
    return !found && names_is_of_world(name) ? defined_in(loader->scopes, name) : found;
}

static int pin_in(const scope_t *scope, const char *name)
{
    const char *chip_name = json_member_text(scope->pin_names, name);
    bool may_be_pin = scope->node && (chip_name || !strchr(name, '.'));
    return may_be_pin ? mcu_find_pin(scope->node->mcu, chip_name ? chip_name : name) : MCU_NO_PIN;
}

int names_find_pin(loader_t *loader, const char *name, const json_t *place)
{
    int pin = pin_in(loader->scope, name);
    if (pin != MCU_NO_PIN || !place) {
        return pin;
    }
    const mcu_t *mcu = loader->scope->node->mcu;
    choices_t choices = {.wanted = name};
    for (pin = 0; pin < MCU_MAX_PINS; pin++) {
        if (mcu_pin_name(mcu, pin)) {
            choices_add(&choices, mcu_pin_name(mcu, pin));
        }
    }
    JSON_FOR_EACH (alias, loader->scope->pin_names) {
        choices_add(&choices, alias->key);
    }
    CHOICES_FAIL(&choices, loader->problem, "the board has no pin \"%s\"", name);
    json_blame(loader->problem, place);
    return MCU_NO_PIN;
}

// A node may hide a name of the scenario's, but the scenario may not take one of a node's.
static bool is_declared(const loader_t *loader, const char *name)
{
    const definition_t *known = names_definition(loader, name);
    return known && (known->scope == loader->scope || !loader->scope->node);
}

bool names_check_room(const loader_t *loader, const json_t *place)
{
    return !timeline_is_full(loader->timeline) ||
           JSON_FAIL(loader->problem, place, "the scenario has too many signals");
}

bool names_check_new(loader_t *loader, const char *name, const json_t *place)
{
    if (!name[0] || strlen(name) > MAX_NAME_LENGTH) {
        return JSON_FAIL(loader->problem, place, "a name has 1 to %d characters", MAX_NAME_LENGTH);
    }
    if (is_declared(loader, name) ||
        timeline_find(loader->timeline, names_scoped(loader, name)) != NO_SIGNAL ||
        names_find_pin(loader, name, NULL) != MCU_NO_PIN) {
        return JSON_FAIL(loader->problem, place, "another signal or a pin already has this name");
    }
    return names_check_room(loader, place);
}

void names_declare(loader_t *loader, definition_t definition)
{
    definition_t **link = &loader->scope->definitions;
    while (*link) {
        link = &(*link)->next;
    }
    *link = ARENA_NEW(loader->arena, definition_t);
    **link = definition;
    (*link)->scope = loader->scope;
    (*link)->full_name = names_scoped(loader, definition.name);
    (*link)->signal = NO_SIGNAL;
}

static void append_loop(problem_t *problem, const definition_t *from, const definition_t *to)
{
    if (to != from) {
        append_loop(problem, from, to->needed_by);
    }
    problem_append(problem, "%s -> ", to->full_name);
}

static signal_id_t build(loader_t *loader, definition_t *definition, const json_t *place)
{
    if (definition->signal != NO_SIGNAL) {
        return definition->signal;
    }
    if (definition->is_started) {
        problem_set(loader->problem, "a loop, in which each takes the next as its input: ");
        append_loop(loader->problem, definition, loader->building);
        problem_append(loader->problem, "%s. A loop can close only through the firmware",
                       definition->full_name);
        json_blame(loader->problem, place);
        return NO_SIGNAL;
    }
    definition->is_started = true;
    definition->needed_by = loader->building;
    scope_t *outer = loader->scope;
    loader->scope = definition->scope;
    loader->building = definition;
    definition->signal = definition->build(loader, definition);
    loader->building = definition->needed_by;
    loader->scope = outer;
    if (definition->signal != NO_SIGNAL) {
        timeline_rename(loader->timeline, definition->signal, definition->full_name, NULL);
    }
    return definition->signal;
}

bool names_build_all(loader_t *loader)
{
    for (const scope_t *scope = loader->scopes; scope; scope = scope->next) {
        for (definition_t *next = scope->definitions; next; next = next->next) {
            if (build(loader, next, next->json) == NO_SIGNAL) {
                return false;
            }
        }
    }
    return true;
}

const quantity_t *names_own_quantity(const definition_t *definition)
{
    const quantity_t *quantity = definition ? definition->quantity : NULL;
    return quantity && strcmp(quantity->name, definition->name) == 0 ? quantity : NULL;
}

bool names_is_of_world(const char *name)
{
    return strncmp(name, "subject.", 8) == 0 || strncmp(name, "environment.", 12) == 0;
}

// Offers a name as it would be written in the present scope.
static void offer(const loader_t *loader, choices_t *choices, const char *full_name, bool is_listed)
{
    const char *name = full_name;
    const scope_t *scope = names_strip_node(loader, &name);
    bool is_near = scope == loader->scope;
    bool is_meant = strncmp(choices->wanted, scope->prefix, strlen(scope->prefix)) == 0;
    if (!is_near && strcmp(name, choices->wanted) == 0) {
        choices_suggest(choices, full_name, 0);
    }
    is_listed &= !names_is_of_world(name); // they would crowd out the board's
    (is_listed && (is_near || is_meant) ? choices_add : choices_add_unlisted)(
        choices, is_near ? name : full_name);
}

static void explain_unknown(loader_t *loader, const char *name, const json_t *place)
{
    choices_t choices = {.wanted = name};
    for (const scope_t *scope = loader->scopes; scope; scope = scope->next) {
        for (const definition_t *known = scope->definitions; known; known = known->next) {
            offer(loader, &choices, known->full_name, true);
        }
    }
    for (signal_id_t id = 0; id < timeline_signal_count(loader->timeline); id++) {
        const signal_t *signal = timeline_signal(loader->timeline, id);
        const char *own_name = signal->name;
        const scope_t *scope = own_name ? names_strip_node(loader, &own_name) : NULL;
        if (scope && !defined_in(scope, own_name)) {
            bool is_one_of_many = signal->role == ROLE_PIN ||
                                  (signal->hidden & FROM_LOG && signal->role != ROLE_SERIAL_PORT);
            offer(loader, &choices, signal->name, !is_one_of_many);
        }
    }
    CHOICES_FAIL(&choices, loader->problem, "unknown signal \"%s\"", name);
    problem_append(loader->problem,
                   "%s any pin, `subject.*`, `environment.*`, and the rest of `vitalrig list FILE`",
                   choices.count ? "," : " Allowed:");
    json_blame(loader->problem, place);
}

// A pin that the board drives goes by the name that the board has for it there.
static const char *signal_name_of_pin(const scope_t *scope, int pin)
{
    for (const definition_t *known = scope->definitions; known; known = known->next) {
        if (pin_in(scope, known->name) == pin) {
            return known->name;
        }
    }
    return mcu_pin_name(scope->node->mcu, pin);
}

named_pin_t names_find_any_pin(const loader_t *loader, const char *name)
{
    const scope_t *scope =
        pin_in(loader->scope, name) == MCU_NO_PIN ? names_strip_node(loader, &name) : loader->scope;
    int pin = pin_in(scope, name);
    if (pin == MCU_NO_PIN) {
        return (named_pin_t){0};
    }
    const definition_t *source = defined_in(scope, signal_name_of_pin(scope, pin));
    return (named_pin_t){scope->node, pin,
                         source && source->is_started && source->signal == NO_SIGNAL};
}

// Returns whether the scope has the name. The signal is NO_SIGNAL if it could not be built.
static bool find_in(loader_t *loader, const scope_t *scope, const char *name, const json_t *place,
                    signal_id_t *signal)
{
    int pin = pin_in(scope, name);
    name = pin == MCU_NO_PIN ? name : signal_name_of_pin(scope, pin);
    definition_t *definition = defined_in(scope, name);
    *signal = definition ? build(loader, definition, place)
                         : timeline_find(loader->timeline,
                                         arena_printf(loader->arena, "%s%s", scope->prefix, name));
    if (pin != MCU_NO_PIN && !definition && !rig_has_started(loader->rig)) {
        node_ask_for_pin(scope->node, pin);
    }
    return definition || *signal != NO_SIGNAL;
}

// SDA and SCL come last, so that they give way to any other signal or pin of that name.
static bool find_twi_line(loader_t *loader, const scope_t *scope, const char *name,
                          const json_t *place, signal_id_t *signal)
{
    bool is_sda = strcmp(name, "SDA") == 0;
    if (!scope->node || (!is_sda && strcmp(name, "SCL") != 0)) {
        return false;
    }
    twi_pins_t pins = mcu_busy_i2c_pins(scope->node->mcu);
    if (pins.sda == MCU_NO_PIN) {
        return false;
    }
    if (rig_has_started(loader->rig)) {
        problem_set(loader->problem, "\"%s\" must be asked for before the run starts", name);
        json_blame(loader->problem, place);
        return true;
    }
    *signal = node_level_signal(scope->node, is_sda ? pins.sda : pins.scl);
    timeline_rename(loader->timeline, *signal,
                    node_signal_name(scope->node, is_sda ? "SDA" : "SCL"), NULL);
    return true;
}

signal_id_t names_find(loader_t *loader, const char *name, const json_t *place)
{
    const char *own_name = name;
    const scope_t *named = names_strip_node(loader, &own_name);
    signal_id_t signal = NO_SIGNAL;
    if (names_is_of_world(own_name) && !defined_in(named, own_name)) {
        named = loader->scopes; // the node shares the scenario's
    }
    if (!(loader->scope->node && find_in(loader, loader->scope, name, place, &signal)) &&
        !find_in(loader, named, own_name, place, &signal) &&
        !find_twi_line(loader, loader->scope, name, place, &signal) &&
        !find_twi_line(loader, named, own_name, place, &signal)) {
        explain_unknown(loader, name, place);
    }
    return signal;
}
