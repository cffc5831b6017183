// What can be asked of a scenario once it has been loaded. Each question gets a loader with memory
// of its own, so that a program may ask any number of them.
#include "sim/scenario/action.h"
#include "sim/scenario/firmware.h"
#include "sim/scenario/loader.h"
#include "sim/scenario/names.h"
#include "sim/scenario/nodes.h"
#include "sim/scenario/scenario.h"

static loader_t *borrow(scenario_t *scenario, arena_t *arena, problem_t *problem)
{
    loader_t *loader = scenario->loader;
    loader->arena = arena;
    loader->problem = problem;
    loader->scope = loader->scopes;
    return loader;
}

signal_id_t scenario_find_signal(scenario_t *scenario, const char *name, const char *asker,
                                 problem_t *problem)
{
    loader_t *loader = borrow(scenario, arena_create(), problem);
    signal_id_t signal = names_find(loader, name, &(json_t){.option = asker});
    arena_release(loader->arena);
    return signal;
}

const scope_t *scenario_find_node(scenario_t *scenario, const char *name, const char *asker,
                                  const char *how, problem_t *problem)
{
    loader_t *loader = borrow(scenario, arena_create(), problem);
    const scope_t *scope = nodes_find(loader, name, &(json_t){.option = asker}, how);
    arena_release(loader->arena);
    return scope;
}

node_t *scenario_find_variable(scenario_t *scenario, const char *name, const char *asker,
                               image_variable_t *variable, problem_t *problem)
{
    const json_t place = {.option = asker};
    loader_t *loader = borrow(scenario, arena_create(), problem);
    scope_t *scope = names_strip_node(loader, &name);
    loader->scope = scope->node ? scope : nodes_find(loader, NULL, &place, "NODE.NAME");
    bool is_found =
        loader->scope && firmware_find_variable(loader, name, VARIABLE_UNKNOWN, &place, variable);
    arena_release(loader->arena);
    return is_found ? loader->scope->node : NULL;
}

bool scenario_add_action(scenario_t *scenario, const json_t *action, problem_t *problem)
{
    return action_add(borrow(scenario, scenario->arena, problem), action, false);
}

bool scenario_add_live_action(scenario_t *scenario, const json_t *action, arena_t *arena,
                              problem_t *problem)
{
    // The path of a file that it sends would not last.
    input_file_t *inputs = scenario->documents.inputs;
    bool ok = action_add(borrow(scenario, arena, problem), action, true);
    scenario->documents.inputs = inputs;
    return ok;
}

// Some pins have no signal, and some have both that and a block that drives them.
bool scenario_release(scenario_t *scenario, const char *name, const char *asker, problem_t *problem)
{
    problem_t unknown;
    signal_id_t signal = scenario_find_signal(scenario, name, asker, &unknown);
    loader_t *loader = borrow(scenario, scenario->arena, problem);
    scope_t *scope = names_strip_node(loader, &name);
    loader->scope = scope->node || scenario->nodes->next ? scope : nodes_first(loader);
    int pin = names_find_pin(loader, name, NULL);
    if (pin != MCU_NO_PIN) {
        actions_release(loader->actions, loader->scope->node, pin);
    }
    if (signal != NO_SIGNAL) {
        actions_release(loader->actions, NULL, signal);
    }
    return pin != MCU_NO_PIN || signal != NO_SIGNAL || FAIL(problem, "%s", unknown.message);
}
