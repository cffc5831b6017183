// Reads a scenario, validates all of it, and builds the run that it describes.
#pragma once

#include "sim/checks/check.h"
#include "sim/document/document.h"
#include "sim/plot/layout.h"
#include "sim/run/node.h"
#include "sim/scenario/draw.h"
#include "sim/scenario/scope.h"

#define MAX_CHECKS 256

extern const field_t scenario_fields[];

typedef struct {
    const char *name;
    const char *description;
    double duration_s;
    int64_t seed;
    const char *tied_to_seed, *needs_no_pulse; // the reasons, or NULL

    bool is_partial; // then it cannot run, and has a timeline only if it is a board
    check_t *checks;
    size_t check_count;

    layout_t layout;

    arena_t *arena;
    const char *path;
    timeline_t *timeline; // neither it nor the rig has been started
    rig_t *rig;
    const scope_t *scopes; // the scenario's own, and then one for each of its "nodes"
    const scope_t *nodes;  // the first of those with a processor; all that follow have one too
    const drawn_t *drawn;

    const json_t *document;
    warnings_t warnings;
    document_reader_t documents;
    loader_t *loader;
} scenario_t;

// The scenario lives as long as the arena.
scenario_t *scenario_load(arena_t *arena, const scenario_request_t *request, problem_t *problem);

// In the errors of these, `asker` names the option or the function that gave the name.
signal_id_t scenario_find_signal(scenario_t *scenario, const char *name, const char *asker,
                                 problem_t *problem);

// `name` may be NULL where there is only one node. Otherwise the error tells `how` to name one.
const scope_t *scenario_find_node(scenario_t *scenario, const char *name, const char *asker,
                                  const char *how, problem_t *problem);

// A firmware's variable that holds a number, as NAME or NODE.NAME. Returns its node, or NULL.
node_t *scenario_find_variable(scenario_t *scenario, const char *name, const char *asker,
                               image_variable_t *variable, problem_t *problem);

// One more item of "actions". The run may be under way.
bool scenario_add_action(scenario_t *scenario, const json_t *action, problem_t *problem);

// The same for one that lies in `arena`, which on success is the run's to release.
bool scenario_add_live_action(scenario_t *scenario, const json_t *action, arena_t *arena,
                              problem_t *problem);

// Ends the live actions that hold the pin or the signal of this name.
bool scenario_release(scenario_t *scenario, const char *name, const char *asker,
                      problem_t *problem);
