// A scenario as the viewer holds it: the run that is shown, the run before it, and the user's
// edits.
//
// Every edit is an override, such as `--set` gives. A live one adds an action a moment ahead of the
// run. So a run from the start with the same overrides, here or headless, is the same run.
#pragma once

#include "sim/plot/history.h"
#include "sim/runner/run.h"

#define MAX_EDITS 1000

typedef struct {
    override_t override;
    const char *changes; // the signal, if it is an action that sets one; or else ""
} edit_t;

typedef struct {
    // Its owner sets these. The arena outlasts the runs, and holds the edits.
    arena_t *arena;
    scenario_request_t request;
    export_request_t exports;
    char node[MAX_NODE_NAME_LENGTH + 1]; // the chosen one, by name, so that it outlasts a run

    run_t *run; // in an arena of its own; its verdicts are kept current
    history_t *history;
    history_t *ghost; // of the run before; NULL until there is one
    arena_t *ghost_arena;
    edit_t edits[MAX_EDITS];
    size_t edit_count;
    uint64_t files_hash;
    bool has_broken; // a file could not be written
} session_t;

// Starts a run from time zero. If that fails, the present run stays.
bool session_restart(session_t *session, problem_t *problem);
void session_close(session_t *session);

// The chosen node, or the first if the scenario has none of that name.
const scope_t *session_node(const session_t *session);

// Runs on to the first step at or after the time, and judges the checks as far as it has come.
// At the end it writes the files that were asked for. Returns false if something went wrong.
bool session_run_until(session_t *session, int64_t time_ns, problem_t *problem);

// How many checks have failed for good.
size_t session_failure_count(const session_t *session);

// These take effect a moment from now.
bool session_set_live(session_t *session, const char *signal, double value, problem_t *problem);
bool session_send_line(session_t *session, const char *line, problem_t *problem);

// Changes a value from time zero, and restarts. Live changes of its signal are dropped.
bool session_set_from_start(session_t *session, const char *path, const char *signal, double value,
                            problem_t *problem);

// Writes the edits as a new scenario beside the original, and gives its path.
bool session_save(const session_t *session, char *path, size_t size, problem_t *problem);

// Whether a file that the run read has changed since this was last asked.
bool session_files_changed(session_t *session);
