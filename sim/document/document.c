#include "sim/document/document.h"

#include <string.h>
#include <unistd.h>

#include "models/units.h"
#include "sim/base/file.h"
#include "sim/document/built_in.h"
#include "sim/document/library.h"
#include "sim/document/merge.h"

#define MAX_EXTENDS_DEPTH 32
#define MAX_BASES 1024
#define DEFAULT_PRESET "human"

// The files that are being read, innermost first.
typedef struct chain {
    const char *path;
    const struct chain *outer;
} chain_t;

typedef struct used_preset {
    const char *node;
    const json_t *json;
    struct used_preset *next;
} used_preset_t;

const json_t *document_preset(const document_reader_t *reader, const char *node)
{
    const used_preset_t *preset = reader->presets;
    while (preset && strcmp(preset->node, node) != 0) {
        preset = preset->next;
    }
    return preset ? preset->json : NULL;
}

void document_note_input(document_reader_t *reader, const char *path)
{
    input_file_t *input = ARENA_NEW(reader->arena, input_file_t);
    *input = (input_file_t){path, reader->inputs};
    reader->inputs = input;
}

bool document_has_input(const document_reader_t *reader, const char *path)
{
    const input_file_t *input = reader->inputs;
    while (input && !path_same_file(path, input->path)) {
        input = input->next;
    }
    return input != NULL;
}

static void append_chain(problem_t *problem, const chain_t *chain)
{
    if (chain->outer) {
        append_chain(problem, chain->outer);
    }
    problem_append(problem, "%s%s", chain->outer ? " -> " : "", chain->path);
}

static bool is_free_of_loops(const chain_t *chain, problem_t *problem)
{
    int depth = 0;
    for (const chain_t *outer = chain->outer; outer; outer = outer->outer, depth++) {
        if (path_same_file(outer->path, chain->path)) {
            problem_set(problem, "a loop of \"extends\": ");
            append_chain(problem, chain);
            return false;
        }
    }
    return depth <= MAX_EXTENDS_DEPTH ||
           FAIL(problem, "more than %d files extend each other", MAX_EXTENDS_DEPTH);
}

static bool has_known_format(const json_t *object, problem_t *problem)
{
    const json_t *format = json_member(object, "format");
    return !format || (format->kind == JSON_NUMBER && format->number == FORMAT_VERSION) ||
           JSON_MISMATCH(problem, format, "1, the only format that this vitalrig reads");
}

// "nodes" may be a list of objects with a "name" each. As an object, it merges and has paths.
static bool key_nodes_by_name(json_t *nodes, problem_t *problem)
{
    if (!nodes || nodes->kind != JSON_ARRAY) {
        return true;
    }
    for (json_t *node = nodes->first; node; node = node->next) {
        node->key = json_member_text(node, "name");
        if (!node->key) {
            return JSON_FAIL(problem, node, "a node in a list needs a \"name\"");
        }
        for (const json_t *other = nodes->first; other != node; other = other->next) {
            if (strcmp(other->key, node->key) == 0) {
                return JSON_FAIL(problem, node, "another node is called \"%s\" too", node->key);
            }
        }
        json_remove(node, "name");
    }
    nodes->kind = JSON_OBJECT;
    return true;
}

// `named_by` is the value that led here, if any.
static json_t *read_object(document_reader_t *reader, const chain_t *chain, const json_t *named_by,
                           problem_t *problem)
{
    json_t *object = NULL;
    if (reader->top_text) {
        object = json_parse_file(reader->arena, reader->top_text, chain->path, problem);
        reader->top_text = NULL;
    } else if (is_free_of_loops(chain, problem)) {
        object = json_read_file(reader->arena, chain->path, problem);
    }
    if (!object) {
        if (named_by) {
            json_blame(problem, named_by);
        }
        return NULL;
    }
    document_note_input(reader, chain->path);
    if (object->kind != JSON_OBJECT) {
        json_mismatch(problem, object, "an object in { }");
        return NULL;
    }
    // It is there for editors.
    const json_t *schema = json_member(object, "$schema");
    if (schema && schema->kind != JSON_STRING) {
        json_mismatch(problem, schema, "text in quotes");
        return NULL;
    }
    json_remove(object, "$schema");
    return key_nodes_by_name(json_member(object, "nodes"), problem) ? object : NULL;
}

static const char *path_of_base(document_reader_t *reader, const json_t *name,
                                const collection_t *collection, problem_t *problem)
{
    // Lists can name each other twice over, which the depth alone would not stop in time.
    if (++reader->base_count > MAX_BASES) {
        problem_set(problem, "more than %d files are extended in all", MAX_BASES);
        json_blame(problem, name);
        return NULL;
    }
    if (collection) {
        return library_resolve(reader->arena, reader->library, collection, name, problem);
    }
    if (name->kind != JSON_STRING) {
        json_mismatch(problem, name, "the path of a file");
        return NULL;
    }
    return built_in_or_file(reader->arena, reader->library, name->file, name->text);
}

// Lays the object over whatever it extends. `collection` has the built-in names, unless they are
// those of scenarios.
static json_t *inherit(document_reader_t *reader, json_t *object, const collection_t *collection,
                       const chain_t *chain, problem_t *problem)
{
    if (!object || !has_known_format(object, problem)) {
        return NULL;
    }
    const json_t *extends = json_member(object, "extends");
    bool is_list = extends && extends->kind == JSON_ARRAY;
    const json_t *below = NULL;
    for (const json_t *name = is_list ? extends->first : extends; name;
         name = is_list ? name->next : NULL) {
        chain_t link = {path_of_base(reader, name, collection, problem), chain};
        json_t *base = link.path ? read_object(reader, &link, name, problem) : NULL;
        if (!base && !collection && link.path && access(link.path, F_OK) != 0) {
            built_in_suggest(reader->arena, reader->library, name->text, problem);
        }
        base = inherit(reader, base, collection, &link, problem);
        if (!base) {
            return NULL;
        }
        below = below ? document_merge(reader->arena, below, base) : base;
    }
    if (extends) {
        json_remove(object, "extends");
    }
    return below ? document_merge(reader->arena, below, object) : object;
}

// Of a scenario, or of a node.
static bool inherit_board(document_reader_t *reader, json_t *scenario, problem_t *problem)
{
    json_t *board = json_member(scenario, "board");
    if (!board) {
        return true;
    }
    document_expand_short_form(reader->arena, board);
    const json_t *base = json_member(board, "extends");
    base = base && base->kind == JSON_ARRAY ? base->first : base;
    board = inherit(reader, board, &board_collection, NULL, problem);
    if (board && base && !json_member(board, "name")) { // so that warnings can name it
        json_t *name = json_copy(reader->arena, base);
        name->key = "name";
        json_put(board, name);
    }
    if (board && board != json_member(scenario, "board")) {
        json_put(scenario, board);
    }
    return board != NULL;
}

json_t *document_read_map(document_reader_t *reader, const json_t *value, problem_t *problem)
{
    if (value->kind == JSON_OBJECT) {
        return inherit(reader, json_copy_members(reader->arena, value), &map_collection, NULL,
                       problem);
    }
    chain_t link = {.path = path_of_base(reader, value, &map_collection, problem)};
    json_t *map = link.path ? read_object(reader, &link, value, problem) : NULL;
    return inherit(reader, map, &map_collection, &link, problem);
}

static const json_t *first_board(const json_t *scenario)
{
    JSON_FOR_EACH (node, json_member(scenario, "nodes")) {
        if (json_member(node, "board")) {
            return json_member(node, "board");
        }
    }
    return json_member(scenario, "board");
}

bool document_read_default_preset(document_reader_t *reader, problem_t *problem)
{
    if (reader->default_preset) {
        return true;
    }
    chain_t link = {
        .path = library_path(reader->arena, reader->library, &preset_collection, DEFAULT_PRESET)};
    json_t *preset = read_object(reader, &link, NULL, problem);
    if (!preset) {
        return false;
    }
    reader->default_preset = preset;
    reader->built_in_declare = json_member(preset, "declare");
    json_remove(preset, "declare");
    return reader->built_in_declare || JSON_FAIL(problem, preset, "\"declare\" is missing");
}

// A preset is a piece of a scenario, so it may name a preset too. The default lies under them all.
static json_t *inherit_preset(document_reader_t *reader, json_t *scenario, const chain_t *chain,
                              problem_t *problem)
{
    if (!scenario || !document_read_default_preset(reader, problem)) {
        return NULL;
    }
    const json_t *name = json_member(json_member(scenario, "subject"), "preset");
    if (!name) {
        name = json_member(first_board(scenario), "default_preset");
    }
    json_t *preset = reader->default_preset;
    chain_t link = {
        .path = name ? library_resolve(reader->arena, reader->library, &preset_collection, name,
                                       problem)
                     : preset->file,
        .outer = chain,
    };
    if (!link.path || !path_same_file(link.path, preset->file)) {
        preset = link.path ? read_object(reader, &link, name, problem) : NULL;
        preset = inherit(reader, preset, NULL, &link, problem);
        preset = inherit_preset(reader, preset, &link, problem);
    }
    if (!preset) {
        return NULL;
    }
    json_remove(preset, "description");
    if (!chain) {
        used_preset_t *used = ARENA_NEW(reader->arena, used_preset_t);
        *used = (used_preset_t){scenario->key ? scenario->key : "", preset, reader->presets};
        reader->presets = used;
    }
    return document_merge(reader->arena, preset, scenario);
}

const char *const document_sections[] = {"subject", "environment", NULL};

static void copy_member(arena_t *arena, json_t *to, const json_t *from, const char *key)
{
    if (json_member(from, key)) {
        json_put(to, json_copy(arena, json_member(from, key)));
    }
}

// A node's own subject or environment lies over the scenario's, and both over the node's preset. A
// node that declares a quantity of one has its own.
static bool inherit_world(document_reader_t *reader, const json_t *scenario, json_t *node,
                          problem_t *problem)
{
    json_t *world = json_copy(reader->arena, scenario);
    world->first = NULL;
    copy_member(reader->arena, world, scenario, "declare");
    for (const char *const *section = document_sections; *section; section++) {
        copy_member(reader->arena, world, scenario, *section);
    }
    world = inherit_preset(reader, document_merge(reader->arena, world, node), NULL, problem);
    const json_t *declare = json_member(node, "declare");
    for (const char *const *section = document_sections; world && *section; section++) {
        if (json_member(node, *section) || json_member(declare, *section)) {
            copy_member(reader->arena, node, world, *section);
        }
    }
    if (world && (declare || json_member(node, "subject") || json_member(node, "environment"))) {
        copy_member(reader->arena, node, world, "declare");
    }
    return world != NULL;
}

static bool inherit_nodes(document_reader_t *reader, json_t *scenario, problem_t *problem)
{
    const json_t *nodes = json_member(scenario, "nodes");
    if (!nodes || nodes->kind != JSON_OBJECT) {
        return true;
    }
    size_t count = 0;
    for (json_t *node = nodes->first; node; node = node->next) {
        if (node->kind == JSON_OBJECT && ++count > MAX_DOCUMENT_NODES) {
            return JSON_FAIL(problem, nodes, "has more than %d nodes", MAX_DOCUMENT_NODES);
        }
        if (node->kind == JSON_OBJECT && (!inherit_board(reader, node, problem) ||
                                          !inherit_world(reader, scenario, node, problem))) {
            return false;
        }
    }
    return true;
}

// The scenario or node whose board the path goes into; NULL if it does not.
static json_t *owner_of_board_at(arena_t *arena, json_t *scenario, const char *path)
{
    json_t *owner = scenario;
    if (strncmp(path, "nodes.", 6) == 0) {
        const char *name = arena_copy(arena, path + 6, strcspn(path + 6, "."));
        owner = json_member(json_member(scenario, "nodes"), name);
        path += 6 + strlen(name);
        path += *path == '.';
    }
    return strncmp(path, "board.", 6) == 0 && strcmp(path + 6, "extends") != 0 ? owner : NULL;
}

const char *const document_board_keys[] = {"mcu",  "clock_hz", "vcc_v",     "blocks", "parts",
                                           "pins", "probes",   "pin_names", NULL};
const char *const document_map_keys[] = {"registers", "twi", "spi", "inputs", "sampling", NULL};
const char *const document_trial_keys[] = {"question", "scenario", "judges", NULL};
const char *const document_scenario_keys[] = {"board",      "firmware", "nodes",
                                              "duration_s", "expect",   NULL};

static bool has_any(const json_t *object, const char *const *keys)
{
    while (*keys && !json_member(object, *keys)) {
        keys++;
    }
    return *keys != NULL;
}

static json_t *read_top_file(document_reader_t *reader, const char *path, problem_t *problem)
{
    if (path_has_extension(path, ".ino") || path_has_extension(path, ".elf") ||
        path_has_extension(path, ".hex")) {
        problem_set(problem, "%s: is firmware, not a scenario; `vitalrig init` writes one for it",
                    path);
        return NULL;
    }
    chain_t link = {.path = path};
    if (!reader->top_text) {
        link.path = built_in_or_file(reader->arena, reader->library, NULL, path);
    }
    json_t *object = read_object(reader, &link, NULL, problem);
    if (!object && link.path == path && !reader->top_text) {
        built_in_suggest(reader->arena, reader->library, path, problem);
    }
    reader->is_map = has_any(object, document_map_keys) && !has_any(object, document_scenario_keys);
    if (reader->is_map) {
        return inherit(reader, object, &map_collection, &link, problem);
    }
    reader->is_trial =
        has_any(object, document_trial_keys) && !has_any(object, document_scenario_keys);
    if (reader->is_trial) {
        return inherit(reader, object, &trial_collection, &link, problem);
    }
    reader->is_board =
        has_any(object, document_board_keys) && !has_any(object, document_scenario_keys);
    if (!reader->is_board) {
        return inherit(reader, object, NULL, &link, problem);
    }
    json_t *scenario = json_copy(reader->arena, object);
    scenario->first = inherit(reader, object, &board_collection, &link, problem);
    if (!scenario->first) {
        return NULL;
    }
    scenario->first->key = "board";
    return scenario;
}

static json_t *lay_overlay(document_reader_t *reader, const json_t *scenario, const char *path,
                           problem_t *problem)
{
    chain_t link = {.path = built_in_or_file(reader->arena, reader->library, NULL, path)};
    json_t *overlay =
        inherit(reader, read_object(reader, &link, NULL, problem), NULL, &link, problem);
    if (!overlay) {
        return NULL;
    }
    json_remove(overlay, "description");
    // It stays the scenario's own object, so that errors about the whole of it name its file.
    json_t *merged = json_copy(reader->arena, scenario);
    merged->first = document_merge(reader->arena, scenario, overlay)->first;
    return merged;
}

json_t *document_read_files(document_reader_t *reader, const scenario_request_t *request,
                            problem_t *problem)
{
    reader->library = request->library;
    reader->top_text = request->text;
    json_t *scenario =
        request->json ? request->json : read_top_file(reader, request->path, problem);
    return scenario && request->overlay_path && !reader->is_map && !reader->is_trial
               ? lay_overlay(reader, scenario, request->overlay_path, problem)
               : scenario;
}

json_t *document_read(document_reader_t *reader, const scenario_request_t *request,
                      problem_t *problem)
{
    json_t *scenario = document_read_files(reader, request, problem);
    if (!scenario || reader->is_map || reader->is_trial) {
        return scenario;
    }
    for (size_t i = 0; i < request->override_count; i++) {
        // A path into the board sees all of it, with what it inherits.
        json_t *owner = owner_of_board_at(reader->arena, scenario, request->overrides[i].path);
        if ((owner && !inherit_board(reader, owner, problem)) ||
            !override_apply(reader->arena, scenario, &request->overrides[i], problem)) {
            return NULL;
        }
    }
    const json_t *extends = json_member(scenario, "extends");
    if (extends) {
        problem_set(problem, "can be given only in a file");
        json_blame(problem, extends);
        return NULL;
    }
    if (!has_known_format(scenario, problem) || !inherit_board(reader, scenario, problem) ||
        !inherit_nodes(reader, scenario, problem)) {
        return NULL;
    }
    return inherit_preset(reader, scenario, NULL, problem);
}

scenario_request_t request_with(arena_t *arena, scenario_request_t request,
                                const override_t *overrides, size_t count)
{
    override_t *all = ARENA_ARRAY(arena, override_t, request.override_count + count);
    for (size_t i = 0; i < request.override_count + count; i++) {
        all[i] = i < request.override_count ? request.overrides[i]
                                            : overrides[i - request.override_count];
    }
    request.overrides = all;
    request.override_count += count;
    return request;
}
