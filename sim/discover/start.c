#include "sim/discover/start.h"

#include <string.h>
#include <unistd.h>

#include "sim/base/file.h"
#include "sim/bench/bench.h"
#include "sim/document/built_in.h"
#include "sim/document/library.h"
#include "sim/document/merge.h"
#include "sim/document/save.h"
#include "sim/image/load.h"
#include "sim/sketch/project.h"

static bool is_one_of(const char *word, const char *const *words)
{
    while (word && *words && strcmp(word, *words) != 0) {
        words++;
    }
    return word && *words;
}

static const char *stem_of(arena_t *arena, const char *path)
{
    return arena_copy(arena, path_name(path), strcspn(path_name(path), "."));
}

// NULL if the operand is firmware.
static const char *scenario_file(arena_t *arena, const scenario_request_t *request)
{
    const char *file = built_in_or_file(arena, request->library, NULL, request->path);
    return path_has_extension(file, ".json") && !path_is_folder(file) ? file : NULL;
}

// The others test the firmware, which is the trials' job.
static bool starts_firmware(const json_t *action, const json_t *actions)
{
    static const char *const kinds[] = {"send", "press", "i2c", NULL};
    const char *trigger = json_member_text(action, "on");
    JSON_FOR_EACH (other, actions) {
        const char *name = json_member_text(other, "name");
        if (trigger && name && strcmp(trigger, name) == 0 &&
            !is_one_of(json_member_text(other, "action"), kinds)) {
            return false;
        }
    }
    return is_one_of(json_member_text(action, "action"), kinds);
}

static json_t *starting_actions(arena_t *arena, const json_t *actions)
{
    json_t *kept = json_copy(arena, actions);
    json_t **end = &kept->first;
    JSON_FOR_EACH (action, actions) {
        if (starts_firmware(action, actions)) {
            *end = json_copy(arena, action);
            end = &(*end)->next;
        }
    }
    *end = NULL;
    return kept;
}

// Leaves of a scenario what belongs to a bench.
static json_t *stripped(arena_t *arena, const json_t *scenario, problem_t *problem)
{
    static const char *const kept[] = {"board", "firmware", "load", "declare", NULL};
    const json_t *nodes = json_member(scenario, "nodes");
    if (json_count(nodes) > 1) {
        problem_set(problem,
                    "there are %zu, but only one firmware can be tried at a time. Give a "
                    "scenario with a single board",
                    json_count(nodes));
        json_blame(problem, nodes);
        return NULL;
    }
    scenario = nodes && nodes->first ? document_merge(arena, scenario, nodes->first) : scenario;
    json_t *bench = json_new_object(arena, "the scenario");
    JSON_FOR_EACH (member, scenario) {
        if (is_one_of(member->key, kept)) {
            json_put(bench, json_copy(arena, member));
        } else if (json_has_key(member, "actions") && starting_actions(arena, member)->first) {
            json_put(bench, starting_actions(arena, member));
        } else if (json_has_key(member, "subject") && json_member(member, "preset")) {
            json_t *subject = json_copy(arena, member);
            subject->first = json_copy(arena, json_member(member, "preset"));
            json_put(bench, subject);
        }
    }
    return bench;
}

static const json_t *read_scenario(arena_t *arena, const scenario_request_t *request,
                                   start_t *start, problem_t *problem)
{
    scenario_request_t alone = {request->path, .library = request->library};
    document_reader_t reader = {.arena = arena};
    const json_t *scenario = document_read_files(&reader, &alone, problem);
    if (scenario && (reader.is_board || reader.is_map || reader.is_trial)) {
        problem_set(problem, "%s: is %s", request->path,
                    reader.is_board ? "a board; give the firmware, and this as --board"
                                    : "no scenario, and has no firmware");
        return NULL;
    }
    if (scenario && (reader.is_trial || json_member(scenario, "simulated_s"))) {
        problem_set(problem, "%s: is a %s; give the firmware, and this as %s", request->path,
                    reader.is_trial ? "trial" : "result",
                    reader.is_trial ? "--trials" : "--baseline if it is a card");
        return NULL;
    }
    start->name = stem_of(arena, request->path);
    start->is_scenario = true;
    start->checks = json_member(scenario, "expect");
    return scenario ? stripped(arena, scenario, problem) : NULL;
}

static const json_t *read_project(arena_t *arena, const discovery_request_t *request,
                                  start_t *start, problem_t *problem)
{
    const char *given = request->request.path;
    json_t name = {.kind = JSON_STRING, .text = given, .option = "no such file or folder"};
    const char *path = access(given, F_OK) == 0
                           ? given
                           : library_resolve(arena, request->request.library, &firmware_collection,
                                             &name, problem);
    project_t project;
    if (!path || !project_find(arena, path, &project, problem)) {
        return NULL;
    }
    start->name = path == given ? project.name : given;
    return bench_with(arena, NULL, "{\"firmware\": %s}",
                      bench_quote(arena, path == given ? project.path : given));
}

// The scenario's probes stay, since they tell where its readings are.
static const json_t *with_board(arena_t *arena, const discovery_request_t *request,
                                const json_t *bench, problem_t *problem)
{
    json_t name = {.kind = JSON_STRING, .text = request->board, .option = "--board"};
    const char *path =
        library_resolve(arena, request->request.library, &board_collection, &name, problem);
    document_reader_t reader = {.arena = arena};
    scenario_request_t file = {path, .library = request->request.library};
    if (!path || !document_read_files(&reader, &file, problem)) {
        return NULL;
    }
    if (json_member(document_read_files(&reader, &file, problem), "firmware")) {
        problem_set(problem, "--board: %s is a scenario, not a board", path);
        return NULL;
    }
    const char *base = path == request->board ? path_absolute(arena, path) : request->board;
    const json_t *probes = json_member(json_member(bench, "board"), "probes");
    json_t *without = json_copy_members(arena, bench);
    json_remove(without, "board");
    return bench_with(arena, without, "{\"board\": {\"extends\": %s%s%s}}",
                      bench_quote(arena, base), probes ? ", \"probes\": " : "",
                      probes ? bench_text(arena, probes) : "");
}

static bool add_libraries(arena_t *arena, const discovery_request_t *request, json_t *bench,
                          problem_t *problem)
{
    const json_t *own = json_member(json_member(bench, "firmware"), "libraries");
    json_t list = {.kind = JSON_ARRAY, .key = "libraries", .first = own ? own->first : NULL};
    const json_t *parent = json_copy(arena, &list);
    for (size_t i = request->library_count; i-- > 0;) {
        const char *folder = request->libraries[i];
        if (!path_is_folder(folder)) {
            return FAIL(problem, "--libraries: %s is no folder", folder);
        }
        json_t *item = json_copy(arena, &(json_t){JSON_STRING, .text = folder, .parent = parent});
        item->next = list.first;
        list.first = item;
    }
    override_t change = {"--libraries", "firmware.libraries", .json = &list};
    return request->library_count == 0 || override_apply(arena, bench, &change, problem);
}

static json_t *with_changes(arena_t *arena, const discovery_request_t *request, const json_t *bench,
                            problem_t *problem)
{
    scenario_request_t changes = request->request;
    changes.text = bench_text(arena, document_moved(arena, bench, NULL));
    changes.path = "the bench";
    json_t *changed = document_read_files(&(document_reader_t){.arena = arena}, &changes, problem);
    for (size_t i = 0; changed && i < changes.override_count; i++) {
        changed = override_apply(arena, changed, &changes.overrides[i], problem) ? changed : NULL;
    }
    return changed && add_libraries(arena, request, changed, problem) ? changed : NULL;
}

// For a board that only has changes, such as its clock.
static const json_t *with_chip(arena_t *arena, const discovery_request_t *request,
                               const json_t *bench)
{
    const json_t *board = json_member(bench, "board");
    if (!board || board->kind != JSON_OBJECT || json_member(board, "extends") ||
        json_member(board, "mcu")) {
        return bench;
    }
    problem_t ignored;
    project_t project = {0};
    if (project_find(arena, request->request.path, &project, &ignored) &&
        project.kind == PROJECT_IMAGE) {
        const image_t *image = image_load(arena, project.path, &ignored);
        project.chip = image ? image_guess_chip(image) : NULL;
    }
    if (project.clock_hz && !json_member(board, "clock_hz")) {
        bench = bench_with(arena, bench, "{\"board\": {\"clock_hz\": %u}}", project.clock_hz);
    }
    bool is_bare = !project.board && project.chip && strcmp(project.chip, "atmega328p") != 0;
    const char *name = project.board ? project.board : "uno";
    return bench_with(arena, bench, "{\"board\": {\"%s\": %s}}", is_bare ? "mcu" : "extends",
                      bench_quote(arena, is_bare ? project.chip : name));
}

bool start_read(arena_t *arena, const discovery_request_t *request, start_t *start,
                problem_t *problem)
{
    *start = (start_t){0};
    const json_t *bench = scenario_file(arena, &request->request)
                              ? read_scenario(arena, &request->request, start, problem)
                              : read_project(arena, request, start, problem);
    bench = bench && request->board ? with_board(arena, request, bench, problem) : bench;
    json_t *changed = bench ? with_changes(arena, request, bench, problem) : NULL;
    if (!changed) {
        return false;
    }
    json_remove(changed, "duration_s");
    json_remove(changed, "expect");
    start->bench = with_chip(arena, request, document_moved(arena, changed, NULL));
    return true;
}
