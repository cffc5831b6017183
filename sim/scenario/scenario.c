#include "sim/scenario/scenario.h"

#include "sim/base/file.h"
#include "sim/scenario/action.h"
#include "sim/scenario/bus_warnings.h"
#include "sim/scenario/fields.h"
#include "sim/scenario/loader.h"
#include "sim/scenario/memories.h"
#include "sim/scenario/names.h"
#include "sim/scenario/nodes.h"
#include "sim/scenario/part.h"
#include "sim/scenario/probe.h"
#include "sim/scenario/register_map.h"
#include "sim/scenario/sources.h"
#include "sim/scenario/unreached.h"
#include "sim/scenario/view.h"
#include "sim/scenario/world.h"

const field_t scenario_fields[] = {
    {NESTED_FIELD("format"), .help = "1"},
    {FIELD(scenario_t, name, TEXT), .help = "what reports call it; by default, the file's name"},
    {FIELD(scenario_t, description, TEXT), .help = "free text"},
    {NESTED_FIELD("extends"),
     .help = "a built-in scenario or a file that this one is laid over, or a list of them"},
    {NESTED_FIELD("board"), .help = "a built-in name, a path, or an object"},
    {NESTED_FIELD("firmware"), .help = "a built-in name, a path, or an object"},
    {LOAD_FIELD},
    {NESTED_FIELD("nodes"), .help = "in place of those three: several processors, by name"},
    {FIELD(scenario_t, duration_s, NUMBER), .required = true, .unit = "s", .min = 1e-6,
     .max = MAX_TIME_S, .help = "how long it runs, in simulated time"},
    {FIELD(scenario_t, seed, INTEGER), .max = 9007199254740991.0, .fallback = 1,
     .help = "the seed of all noise, variation and tolerances"},
    {FIELD(scenario_t, tied_to_seed, TEXT), .help = "why its checks hold only for its own seed"},
    {FIELD(scenario_t, needs_no_pulse, TEXT), .help = "why they hold with a dead sensor too"},
    {NESTED_FIELD("subject"), .help = "the body"},
    {NESTED_FIELD("environment"), .help = "its surroundings"},
    {NESTED_FIELD("declare"), .help = "quantities to add to those two, or to change"},
    {NESTED_FIELD("actions"), .help = "a list of things that are done to the run"},
    {NESTED_FIELD("expect"), .help = "a list of checks"},
    {NESTED_FIELD("view"), .help = "what the viewer shows"},
    {0},
};

// A truth that is written in place gets a name, so that it can be plotted.
static signal_id_t name_truth(loader_t *loader, const check_t *check, const char *owner)
{
    const field_t *field = fields_find(check->type->fields, "truth");
    if (!field) {
        return NO_SIGNAL;
    }
    signal_id_t truth = *(const signal_id_t *)((const char *)check->self + field->offset);
    if (!timeline_signal(loader->timeline, truth)->name) {
        timeline_rename(loader->timeline, truth, arena_printf(loader->arena, "%s.truth", owner),
                        "what that check compares with");
        timeline_mark_truth(loader->timeline, truth);
        timeline_hide(loader->timeline, truth, FROM_EXPORTS);
    }
    return truth;
}

// A level is made a switch, whose edges are announced. It gets a name, as a truth does.
static signal_id_t switch_for_except(loader_t *loader, const check_t *check, const char *owner)
{
    signal_id_t except = check->except;
    if (except == NO_SIGNAL) {
        return NO_SIGNAL;
    }
    if (timeline_signal(loader->timeline, except)->kind == SIGNAL_LEVEL) {
        except =
            source_follow(loader, &(field_t){.is_on_off = true}, following(except), check->place);
    }
    if (!timeline_signal(loader->timeline, except)->name) {
        timeline_rename(loader->timeline, except, arena_printf(loader->arena, "%s.except", owner),
                        "on while that check looks away");
        timeline_hide(loader->timeline, except, FROM_EXPORTS);
    }
    return except;
}

static bool read_check(loader_t *loader, const json_t *object, check_t *check, const char *owner)
{
    check->type =
        fields_choose_type(object, "check", (const void *const *)check_types, loader->problem);
    if (!check->type ||
        !fields_check_keys(object, check_fields, check->type->fields, loader->problem) ||
        !fields_store(loader, object, check_fields, check, owner)) {
        return false;
    }
    check->timeline = loader->timeline;
    check->self = arena_alloc(loader->arena, check->type->size);
    check->signal = source_read(loader, &(field_t){.kind = check->type->reads},
                                json_member(object, "signal"), owner);
    if (check->signal == NO_SIGNAL ||
        !fields_store(loader, object, check->type->fields, check->self, owner)) {
        return false;
    }
    check->place = json_place(loader->arena, object);
    check->truth = name_truth(loader, check, owner);
    check->except = switch_for_except(loader, check, owner);
    return check_start(check, loader->arena, loader->problem) ||
           json_blame(loader->problem, object);
}

static bool read_checks(scenario_t *scenario, const json_t *list)
{
    loader_t *loader = scenario->loader;
    if (!fields_expect_list(list, MAX_CHECKS, "checks", loader->problem)) {
        return false;
    }
    scenario->checks = ARENA_ARRAY(loader->arena, check_t, json_count(list));
    JSON_FOR_EACH (object, list) {
        const char *owner = arena_printf(loader->arena, "expect[%zu]", scenario->check_count);
        if (!read_check(loader, object, &scenario->checks[scenario->check_count++], owner)) {
            return false;
        }
    }
    return true;
}

// NULL if it has "nodes", or both of the keys that they replace.
static const char *missing_processor_key(const json_t *document)
{
    if (json_member(document, "nodes")) {
        return NULL;
    }
    if (!json_member(document, "board")) {
        return "board";
    }
    return json_member(document, "firmware") ? NULL : "firmware";
}

// A file with checks is meant to run, so whatever it lacks is an error.
static bool is_partial(const json_t *document)
{
    bool is_complete = !missing_processor_key(document) && json_member(document, "duration_s");
    return !is_complete && !json_member(document, "expect");
}

static bool build_signals(scenario_t *scenario, const json_t *document)
{
    loader_t *loader = scenario->loader;
    if (!nodes_power_on(loader, document)) {
        return false;
    }
    scenario->timeline = loader->timeline;
    scenario->rig = loader->rig;
    scenario->scopes = loader->scopes;
    scenario->nodes = nodes_first(loader);
    scenario->drawn = &loader->drawn;
    return nodes_declare(loader) && actions_declare(loader, json_member(document, "actions")) &&
           names_build_all(loader) && world_finish(loader) && parts_attach(loader) &&
           probes_read_regions(loader) && memories_read(loader);
}

static bool build(scenario_t *scenario, const json_t *document)
{
    loader_t *loader = scenario->loader;
    const char *missing = missing_processor_key(document);
    if (missing) {
        return JSON_FAIL(loader->problem, document,
                         "\"%s\" is missing: a built-in name, a path, or an object", missing);
    }
    if (!fields_store(loader, document, scenario_fields, scenario, "")) {
        return false;
    }
    loader->seed = (uint64_t)scenario->seed;
    loader->duration_s = scenario->duration_s;
    if (!build_signals(scenario, document)) {
        return false;
    }
    bus_warnings_attach(loader);
    if (!actions_read(loader, json_member(document, "actions")) ||
        !read_checks(scenario, json_member(document, "expect"))) {
        return false;
    }
    unreached_warn(loader, json_member(document, "actions"));
    return view_read(scenario, json_member(document, "view"));
}

static bool check_map(arena_t *arena, const json_t *map, partial_t partial, problem_t *problem)
{
    return partial == PARTIAL_NONE
               ? JSON_FAIL(problem, map,
                           "is a register map, not a scenario; give it to a board's "
                           "part of the type \"registers\", as its \"map\"")
               : register_map_read(arena, map, problem) != NULL;
}

scenario_t *scenario_load(arena_t *arena, const scenario_request_t *request, problem_t *problem)
{
    scenario_t *scenario = ARENA_NEW(arena, scenario_t);
    scenario->arena = arena;
    scenario->path = request->path;
    scenario->name = path_name(request->path);
    scenario->documents.arena = arena;
    scenario->loader = ARENA_NEW(arena, loader_t);
    *scenario->loader = (loader_t){arena,
                                   problem,
                                   &scenario->warnings,
                                   .documents = &scenario->documents,
                                   .takes_no_shortcuts = request->takes_no_shortcuts,
                                   .allows_plugins = request->allows_plugins,
                                   .sketches = request->sketches};

    const json_t *document = document_read(&scenario->documents, request, problem);
    scenario->is_partial = request->partial == PARTIAL_ANY && json_member(document, "simulated_s");
    if (scenario->is_partial) {
        return scenario; // it is the result of a run
    }
    if (document && scenario->documents.is_map) {
        scenario->is_partial = true;
        return check_map(arena, document, request->partial, problem) ? scenario : NULL;
    }
    if (document && scenario->documents.is_trial) {
        scenario->is_partial = true;
        bool ok = request->partial != PARTIAL_NONE ||
                  JSON_FAIL(problem, document,
                            "is a trial, not a scenario; give it to `vitalrig grade` as --trials");
        return ok ? scenario : NULL;
    }
    if (!document || !world_check_stray_keys(scenario->loader, document, scenario_fields) ||
        !fields_check_keys(document, scenario_fields, NULL, problem)) {
        return NULL;
    }
    scenario->document = document;
    scenario->is_partial = request->partial == PARTIAL_ANY
                               ? is_partial(document)
                               : request->partial == PARTIAL_BOARD && scenario->documents.is_board;
    // A file that is there to be extended may use what only its heirs define, so they validate it.
    bool ok = scenario->is_partial
                  ? !scenario->documents.is_board || build_signals(scenario, document)
                  : build(scenario, document);
    return ok ? scenario : NULL;
}
