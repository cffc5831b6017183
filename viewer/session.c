#include "viewer/session.h"

#include <string.h>
#include <unistd.h>

#include "sim/base/file.h"
#include "sim/document/built_in.h"
#include "sim/document/save.h"
#include "sim/sketch/fingerprint.h"
#include "sim/sketch/project.h"

#define EDIT_OPTION "viewer"
#define NS_PER_MS 1000000

static scenario_request_t request_with_edits(arena_t *arena, const session_t *session)
{
    override_t *edits = ARENA_ARRAY(arena, override_t, session->edit_count);
    for (size_t i = 0; i < session->edit_count; i++) {
        edits[i] = session->edits[i].override;
    }
    return request_with(arena, session->request, edits, session->edit_count);
}

static history_t *keep_all_signals(const scenario_t *scenario, problem_t *problem)
{
    history_t *history = history_create(scenario->arena, scenario->timeline, problem);
    for (signal_id_t id = 0; history && id < timeline_signal_count(scenario->timeline); id++) {
        if (timeline_signal(scenario->timeline, id)->name) {
            history_keep(history, id);
        }
    }
    return history;
}

static uint64_t hash_of_files(const scenario_t *scenario)
{
    fingerprint_t fingerprint = {0};
    arena_t arena = {0};
    for (const input_file_t *input = scenario->documents.inputs; input; input = input->next) {
        fingerprint_add_files(&fingerprint, input->path, 0);
        if (project_kind_of(input->path) != PROJECT_IMAGE) {
            fingerprint_add_files(&fingerprint, path_beside(&arena, input->path, "."), 1);
            fingerprint_add_files(&fingerprint, path_beside(&arena, input->path, "src"), 4);
            fingerprint_add_files(&fingerprint, path_beside(&arena, input->path, "include"), 4);
        }
    }
    arena_release(&arena);
    return fingerprint.hash;
}

bool session_restart(session_t *session, problem_t *problem)
{
    arena_t *arena = arena_create();
    scenario_request_t request = request_with_edits(arena, session);
    run_t *run = run_open(arena, &request, NULL, problem);
    history_t *history =
        run && exports_add(&run->exports, &session->exports, run->scenario, problem)
            ? keep_all_signals(run->scenario, problem)
            : NULL;
    if (!history) {
        arena_release(arena);
        return false;
    }
    // A run that never got going would make a poor ghost.
    if (session->run && run_now_ns(session->run) > 0) {
        arena_release(session->ghost_arena);
        session->ghost_arena = session->run->scenario->arena;
        session->ghost = session->history;
    } else if (session->run) {
        arena_release(session->run->scenario->arena);
    }
    session->run = run;
    session->history = history;
    session->files_hash = hash_of_files(run->scenario);
    return session_run_until(session, 0, problem);
}

void session_close(session_t *session)
{
    arena_release(session->run ? session->run->scenario->arena : NULL);
    arena_release(session->ghost_arena);
}

const scope_t *session_node(const session_t *session)
{
    const scope_t *first = session->run->scenario->nodes;
    for (const scope_t *scope = first; scope; scope = scope->next) {
        if (strcmp(scope->name, session->node) == 0) {
            return scope;
        }
    }
    return first;
}

bool session_run_until(session_t *session, int64_t time_ns, problem_t *problem)
{
    run_t *run = session->run;
    if (run->has_ended) {
        return true;
    }
    if (!history_is_healthy(session->history, problem) ||
        !exports_are_healthy(&run->exports, problem)) {
        session->has_broken = true;
        return false;
    }
    run_until(run, time_ns);
    run_judge_so_far(run);
    if (!run->has_ended) {
        return true;
    }
    *problem = run->outcome->problem;
    session->has_broken =
        !exports_finish(&run->exports, run->scenario, run->outcome, NULL, problem);
    return !session->has_broken && run->outcome->status != STATUS_CRASHED;
}

size_t session_failure_count(const session_t *session)
{
    const outcome_t *outcome = session->run->outcome;
    size_t count = 0;
    for (size_t i = 0; i < outcome->verdict_count; i++) {
        count += outcome->verdicts[i].is_settled && !outcome->verdicts[i].passed;
    }
    return count;
}

static bool add_edit(session_t *session, const char *path, const json_t *value, const char *changes,
                     problem_t *problem)
{
    if (session->edit_count == MAX_EDITS) {
        return FAIL(problem, "there is room for only %d changes", MAX_EDITS);
    }
    override_t override = {EDIT_OPTION, arena_printf(session->arena, "%s", path), .json = value};
    session->edits[session->edit_count++] = (edit_t){override, changes};
    return true;
}

static json_t *new_action(const session_t *session)
{
    // The rig must learn of it at the end of a step, before the one in which it is due.
    int64_t at_ms = timeline_next_step_ns(session->run->scenario->timeline) / NS_PER_MS + 2;
    json_t *action = json_new_object(session->arena, EDIT_OPTION);
    json_put_number(session->arena, action, "at_s", (double)at_ms / 1000);
    return action;
}

static bool add_action(session_t *session, const json_t *action, problem_t *problem)
{
    const run_t *run = session->run;
    if (run->has_ended || ns_from_s(json_member(action, "at_s")->number) >= run_end_ns(run)) {
        return FAIL(problem, "the run has ended; R starts it again");
    }
    const char *signal = json_member_text(action, "signal");
    if (!add_edit(session, "actions.+", action, signal ? signal : "", problem)) {
        return false;
    }
    bool ok = scenario_add_action(run->scenario, action, problem);
    session->edit_count -= !ok;
    return ok;
}

bool session_set_live(session_t *session, const char *signal, double value, problem_t *problem)
{
    json_t *action = new_action(session);
    json_put_text(session->arena, action, "action", "set");
    json_put_text(session->arena, action, "signal", signal);
    json_put_number(session->arena, action, "to", value);
    return add_action(session, action, problem);
}

bool session_send_line(session_t *session, const char *line, problem_t *problem)
{
    json_t *action = new_action(session);
    if (*session_node(session)->name) {
        json_put_text(session->arena, action, "node", session_node(session)->name);
    }
    json_put_text(session->arena, action, "action", "send");
    json_put_text(session->arena, action, "text", arena_printf(session->arena, "%s\n", line));
    return add_action(session, action, problem);
}

bool session_set_from_start(session_t *session, const char *path, const char *signal, double value,
                            problem_t *problem)
{
    // Tried with the old edits still there, since it may be refused.
    json_t number = {.kind = JSON_NUMBER, .number = value, .option = EDIT_OPTION};
    if (!add_edit(session, path, json_copy(session->arena, &number), "", problem)) {
        return false;
    }
    const edit_t *edit = &session->edits[session->edit_count - 1];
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
        if (old == edit ||
            (strcmp(old->override.path, path) != 0 && strcmp(old->changes, signal) != 0)) {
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

    bool ok = access(path, F_OK) != 0 ? document_save(&request, path, problem)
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
