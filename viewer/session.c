#include "viewer/session.h"

#include <string.h>
#include <unistd.h>

#include "sim/base/text.h"
#include "sim/document/built_in.h"
#include "sim/scenario/action.h"
#include "sim/scenario/save.h"
#include "sim/sketch/fingerprint.h"

#define EDIT_OPTION "viewer"
#define NEW_ACTION_PATH "actions.+"
#define NS_PER_MS 1000000

static scenario_request_t request_with_edits(arena_t *arena, const session_t *session)
{
    scenario_request_t request = session->arguments->request;
    override_t *overrides =
        ARENA_ARRAY(arena, override_t, request.override_count + session->edit_count);
    memcpy(overrides, request.overrides, request.override_count * sizeof *overrides);
    for (const edit_t *edit = session->edits; edit < session->edits + session->edit_count; edit++) {
        overrides[request.override_count++] =
            (override_t){EDIT_OPTION, arena_printf(arena, "%s", edit->path),
                         arena_printf(arena, "%s", edit->value)};
    }
    request.overrides = overrides;
    request.path = session->arguments->operands[0];
    return request;
}

static void release_run(run_t *run)
{
    if (run) {
        arena_t arena = run->arena; // the run lies in its own arena
        arena_release(&arena);
    }
}

static bool load(run_t *run, const session_t *session, problem_t *problem)
{
    run->arguments = *session->arguments;
    run->arguments.arena = &run->arena;
    run->arguments.runs_again = true;
    run->arguments.request = request_with_edits(&run->arena, session);
    run->scenario = scenario_load(&run->arena, &run->arguments.request, problem);
    if (!run->scenario || !exports_open(&run->exports, &run->arguments, run->scenario, problem)) {
        return false;
    }
    timeline_t *timeline = run->scenario->loader.timeline;
    run->history = history_create(&run->arena, timeline, problem);
    for (signal_id_t id = 0; run->history && id < timeline_signal_count(timeline); id++) {
        if (timeline_signal(timeline, id)->name) {
            history_keep(run->history, id);
        }
    }
    return run->history != NULL;
}

static uint64_t hash_of_files(const scenario_t *scenario)
{
    fingerprint_t fingerprint = {0};
    arena_t arena = {0};
    for (const input_file_t *input = scenario->documents.inputs; input; input = input->next) {
        bool is_sketch = path_has_extension(input->path, ".ino");
        fingerprint_add_files(&fingerprint,
                              is_sketch ? path_beside(&arena, input->path, ".") : input->path,
                              is_sketch);
    }
    arena_release(&arena);
    return fingerprint.hash;
}

bool session_restart(session_t *session, problem_t *problem)
{
    arena_t arena = {0};
    run_t *run = ARENA_NEW(&arena, run_t);
    run->arena = arena;
    if (!load(run, session, problem)) {
        release_run(run);
        return false;
    }
    // A run that never got going would make a poor ghost.
    if (session->run && session_now_ns(session) > 0) {
        release_run(session->ghost);
        session->ghost = session->run;
    } else {
        release_run(session->run);
    }
    session->run = run;
    session->files_hash = hash_of_files(run->scenario);
    outcome_begin(&run->outcome, run->arguments.request.path);
    rig_start(run->scenario->loader.rig, session_end_ns(session));
    return session_run_until(session, 0, problem);
}

void session_close(session_t *session)
{
    release_run(session->run);
    release_run(session->ghost);
}

const scope_t *session_node(const session_t *session)
{
    const scope_t *first = nodes_first(&session->run->scenario->loader);
    for (const scope_t *scope = first; scope; scope = scope->next) {
        if (strcmp(scope->name, session->node) == 0) {
            return scope;
        }
    }
    return first;
}

int64_t session_now_ns(const session_t *session)
{
    const run_t *run = session->run;
    return run->has_ended ? ns_from_s(run->outcome.simulated_s)
                          : rig_now_ns(run->scenario->loader.rig);
}

int64_t session_end_ns(const session_t *session)
{
    return ns_from_s(session->run->scenario->duration_s);
}

bool session_run_until(session_t *session, int64_t time_ns, problem_t *problem)
{
    run_t *run = session->run;
    rig_t *rig = run->scenario->loader.rig;
    if (run->has_ended) {
        return true;
    }
    if (!history_is_healthy(run->history, problem) ||
        !exports_are_healthy(&run->exports, problem)) {
        session->has_broken = true;
        return false;
    }
    problem_t crash;
    bool is_alive = rig_run_until(rig, time_ns, &crash);
    if (rig_has_ended(rig)) {
        run->has_ended = true;
        outcome_judge(&run->outcome, run->scenario, is_alive ? NULL : &crash);
        session->has_broken = !exports_finish(&run->exports, &run->outcome, problem);
        return !session->has_broken && (is_alive || FAIL(problem, "%s", crash.message));
    }
    run->outcome.verdict_count = run->scenario->check_count;
    for (size_t i = 0; i < run->scenario->check_count; i++) {
        check_judge_so_far(&run->scenario->checks[i], rig_now_ns(rig), session_end_ns(session),
                           &run->outcome.verdicts[i]);
    }
    return true;
}

size_t session_failure_count(const session_t *session)
{
    const outcome_t *outcome = &session->run->outcome;
    size_t count = 0;
    for (size_t i = 0; i < outcome->verdict_count; i++) {
        count += outcome->verdicts[i].is_settled && !outcome->verdicts[i].passed;
    }
    return count;
}

static edit_t *new_edit(session_t *session, const char *path, problem_t *problem)
{
    if (session->edit_count == MAX_EDITS) {
        problem_set(problem, "there is room for only %d changes", MAX_EDITS);
        return NULL;
    }
    edit_t *edit = &session->edits[session->edit_count++];
    *edit = (edit_t){0};
    snprintf(edit->path, sizeof edit->path, "%s", path);
    return edit;
}

// `details` are the action's keys, as JSON.
static bool add_action(session_t *session, const char *details, const char *changes,
                       problem_t *problem)
{
    // The rig must learn of it at the end of a step, before the one in which it is due.
    const timeline_t *timeline = session->run->scenario->loader.timeline;
    int64_t at_ms = timeline_next_step_ns(timeline) / NS_PER_MS + 2;
    if (session->run->has_ended || at_ms * NS_PER_MS >= session_end_ns(session)) {
        return FAIL(problem, "the run has ended; R starts it again");
    }
    edit_t *edit = new_edit(session, NEW_ACTION_PATH, problem);
    if (!edit) {
        return false;
    }
    snprintf(edit->value, sizeof edit->value, "{\"at_s\": %.3f, %s}", (double)at_ms / 1000,
             details);
    snprintf(edit->changes, sizeof edit->changes, "%s", changes);

    loader_t *loader = &session->run->scenario->loader;
    loader->problem = problem;
    const json_t *action = json_parse_option(loader->arena, edit->value, EDIT_OPTION, problem);
    bool ok = action && action_add(loader, action);
    session->edit_count -= !ok;
    return ok;
}

bool session_set_live(session_t *session, const char *signal, double value, problem_t *problem)
{
    char details[256];
    snprintf(details, sizeof details, "\"action\": \"set\", \"signal\": \"%s\", \"to\": %.15g",
             signal, value);
    return add_action(session, details, signal, problem);
}

bool session_send_line(session_t *session, const char *line, problem_t *problem)
{
    char details[960] = "";
    FILE *stream = fmemopen(details, sizeof details - 1, "w");
    if (*session_node(session)->name) {
        fprintf(stream, "\"node\": \"%s\", ", session_node(session)->name);
    }
    fputs("\"action\": \"send\", \"text\": ", stream);
    write_json_string(stream, arena_printf(&session->run->arena, "%s\n", line));
    fclose(stream);
    return add_action(session, details, "", problem);
}

bool session_set_from_start(session_t *session, const char *path, const char *signal, double value,
                            problem_t *problem)
{
    // Tried with the old edits still there, since it may be refused.
    edit_t *edit = new_edit(session, path, problem);
    if (!edit) {
        return false;
    }
    snprintf(edit->value, sizeof edit->value, "%.15g", value);
    arena_t arena = {0};
    scenario_request_t request = request_with_edits(&arena, session);
    bool is_valid = scenario_load(&arena, &request, problem) != NULL;
    arena_release(&arena);
    if (!is_valid) {
        session->edit_count--;
        return false;
    }
    size_t kept = 0;
    for (edit_t *old = session->edits; old <= edit; old++) {
        if (old == edit || (strcmp(old->path, path) != 0 && strcmp(old->changes, signal) != 0)) {
            session->edits[kept++] = *old;
        }
    }
    session->edit_count = kept;
    return session_restart(session, problem);
}

bool session_save(const session_t *session, char *path, size_t size, problem_t *problem)
{
    arena_t arena = {0};
    scenario_request_t request = request_with_edits(&arena, session);
    // The folders of the built-in scenarios are not the user's to write in.
    const char *original = built_in_or_file(&arena, request.library, NULL, request.path);
    if (built_in_name_of(&arena, request.library, original)) {
        original = path_name(original);
    }
    int stem_length = (int)strlen(original) - (path_has_extension(original, ".json") ? 5 : 0);
    int number = 1;
    do {
        snprintf(path, size, "%.*s-%d.json", stem_length, original, number++);
    } while (access(path, F_OK) == 0 && strlen(path) + 1 < size);

    bool ok = access(path, F_OK) != 0 ? scenario_save(&request, path, problem)
                                      : FAIL(problem, "the path is too long");
    arena_release(&arena);
    return ok;
}

bool session_files_changed(session_t *session)
{
    uint64_t hash = hash_of_files(session->run->scenario);
    bool has_changed = hash != session->files_hash;
    session->files_hash = hash;
    return has_changed;
}
