#include "sim/scenario/nodes.h"

#include <string.h>

#include "sim/base/choices.h"
#include "sim/scenario/fields.h"
#include "sim/scenario/firmware.h"
#include "sim/scenario/loader.h"
#include "sim/scenario/memories.h"
#include "sim/scenario/millis.h"
#include "sim/scenario/world.h"

#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"

const field_t node_fields[] = {
    {NESTED_FIELD("board"), .required = true, .help = "a built-in name, a path, or an object"},
    {NESTED_FIELD("firmware"), .required = true, .help = "a built-in name, a path, or an object"},
    {LOAD_FIELD},
    {FIELD(board_t, clock_error_ppm, NUMBER), CLOCK_ERROR_LIMITS, .fallback = NAN,
     .help = "how fast its clocks run, in place of the board's figure"},
    {NESTED_FIELD("subject"), .help = "a body of its own, laid over the scenario's"},
    {NESTED_FIELD("environment"), .help = "surroundings of its own, laid over the scenario's"},
    {NESTED_FIELD("declare"), .help = "quantities to add to those two, or to change"},
    {0},
};

scope_t *nodes_first(const loader_t *loader)
{
    return loader->scopes->next ? loader->scopes->next : loader->scopes;
}

static scope_t *add_scope(loader_t *loader, const json_t *object, const char *name)
{
    scope_t **link = &loader->scopes;
    while (*link) {
        link = &(*link)->next;
    }
    *link = ARENA_NEW(loader->arena, scope_t);
    **link = (scope_t){.json = object, .name = name};
    (*link)->prefix = *name ? arena_printf(loader->arena, "%s.", name) : "";
    return *link;
}

static bool check_name(const json_t *node, problem_t *problem)
{
    const char *name = node->key;
    if (!*name || strlen(name) > MAX_NODE_NAME_LENGTH || name[strspn(name, NAME_CHARACTERS)]) {
        return JSON_FAIL(problem, node, "a node's name has 1 to %d letters, digits, _ or -",
                         MAX_NODE_NAME_LENGTH);
    }
    return (strcmp(name, "subject") != 0 && strcmp(name, "environment") != 0) ||
           JSON_FAIL(problem, node, "this name is taken by the scenario's own signals");
}

static bool has_no_key_of_a_board(const json_t *node, problem_t *problem)
{
    for (const field_t *field = board_fields; field->name; field++) {
        const json_t *stray = json_member(node, field->name);
        if (stray && !fields_find(node_fields, field->name)) {
            return JSON_FAIL(problem, stray, "this is a key of the board: nodes.%s.board.%s",
                             node->key, field->name);
        }
    }
    return true;
}

static bool add_node_scopes(loader_t *loader, const json_t *scenario, const json_t *nodes)
{
    problem_t *problem = loader->problem;
    static const char *const own_keys[] = {"board", "firmware", "load"};
    for (size_t i = 0; i < COUNT_OF(own_keys); i++) {
        const json_t *stray = json_member(scenario, own_keys[i]);
        if (stray) {
            return JSON_FAIL(problem, stray, "in a scenario with \"nodes\", this is nodes.NAME.%s",
                             stray->key);
        }
    }
    if (nodes->kind != JSON_OBJECT) {
        return JSON_MISMATCH(problem, nodes, "nodes by name, in { }");
    }
    size_t count = 0;
    JSON_FOR_EACH (node, nodes) {
        if (fields_is_removed(loader, node)) {
            continue;
        }
        if (++count > MAX_NODES) {
            return JSON_FAIL(problem, nodes, "has more than %d nodes", MAX_NODES);
        }
        if (!check_name(node, problem) || !has_no_key_of_a_board(node, problem) ||
            !fields_read(loader, node, node_fields, &(board_t){0}, "")) {
            return false;
        }
        add_scope(loader, node, node->key);
    }
    return count > 0 || JSON_FAIL(problem, nodes, "has no node");
}

static bool read_board(loader_t *loader, const scope_t *scope, board_t *board)
{
    const json_t *error = json_member(scope->json, "clock_error_ppm");
    bool is_read = board_read(loader, json_member(scope->json, "board"), board);
    board->clock_error_ppm = error ? error->number : board->clock_error_ppm;
    return is_read;
}

// A board on its own has no firmware.
static bool power_on(loader_t *loader, const board_t *board)
{
    static const uint8_t no_bytes[1];
    static const image_t blank = {
        .path = "no firmware", .flash = no_bytes, .eeprom = no_bytes, .setting_notes = ""};
    const json_t *object = loader->scope->json;
    json_t *firmware = json_member(object, "firmware");
    if (!firmware) {
        loader->scope->image = &blank;
        return board_power_on(loader, board, json_member(object, "board"));
    }
    return firmware_load(loader, firmware, board) &&
           board_power_on(loader, board, json_member(firmware, "file")) &&
           firmware_apply_settings(loader, firmware) &&
           millis_preset(loader, json_member(firmware, "millis_wraps_at_s"),
                         (double)board->clock_hz);
}

bool nodes_power_on(loader_t *loader, const json_t *scenario)
{
    const json_t *nodes = json_member(scenario, "nodes");
    loader->scope = add_scope(loader, scenario, "");
    if (nodes && !add_node_scopes(loader, scenario, nodes)) {
        return false;
    }
    scope_t *first = nodes_first(loader);
    board_t boards[MAX_NODES] = {0};
    board_t *board = boards;
    double step_s = INFINITY;
    for (const scope_t *scope = first; scope; scope = scope->next, board++) {
        if (!read_board(loader, scope, board)) {
            return false;
        }
        step_s = fmin(step_s, board->step_s);
    }
    loader->timeline = timeline_create(loader->arena, ns_from_s(step_s), loader->warnings);
    if (loader->takes_no_shortcuts) {
        timeline_skip_nothing(loader->timeline);
    }
    loader->rig = rig_create(loader->arena, loader->timeline, loader->warnings);
    board = boards;
    for (loader->scope = first; loader->scope; loader->scope = loader->scope->next, board++) {
        if (!power_on(loader, board)) {
            return false;
        }
    }
    loader->scope = loader->scopes;
    return true;
}

bool nodes_declare(loader_t *loader)
{
    for (loader->scope = loader->scopes; loader->scope; loader->scope = loader->scope->next) {
        const json_t *object = loader->scope->json;
        if (!world_declare(loader, object) ||
            (loader->scope->node && !board_declare(loader, json_member(object, "board")))) {
            return false;
        }
    }
    loader->scope = loader->scopes;
    return true;
}

scope_t *nodes_find(loader_t *loader, const char *name, const json_t *place, const char *how)
{
    scope_t *first = nodes_first(loader);
    if (!name && !first->next) {
        return first;
    }
    choices_t choices = {.wanted = name ? name : ""};
    for (scope_t *scope = loader->scopes->next; scope; scope = scope->next) {
        if (choices_match(&choices, scope->name)) {
            return scope;
        }
    }
    if (first == loader->scopes) {
        problem_set(loader->problem, "the scenario has no \"nodes\"");
    } else {
        CHOICES_FAIL(&choices, loader->problem, name ? "there is no node \"%s\"" : "needs %s",
                     name ? name : how);
    }
    json_blame(loader->problem, place);
    return NULL;
}
