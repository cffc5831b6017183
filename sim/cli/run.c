#include "sim/runner/run.h"
#include "sim/base/interrupt.h"
#include "sim/base/progress.h"
#include "sim/base/text.h"
#include "sim/cli/commands.h"
#include "sim/gdb/debugger.h"
#include "sim/report/console.h"
#include "sim/report/profile_table.h"

// How often progress, interrupts and the files are looked at.
#define STRIDE_NS (NS_PER_S / 100)

static debugger_t *await_debugger(const arguments_t *arguments, scenario_t *scenario,
                                  problem_t *problem)
{
    const scope_t *scope =
        scenario_find_node(scenario, arguments->values[OPTION_NODE], "--gdb", "--node", problem);
    size_t port = 0;
    if (!scope || !arguments_whole(arguments, OPTION_GDB, 0, UINT16_MAX, &port, problem)) {
        return NULL;
    }
    debugger_t *debugger =
        debugger_listen(arguments->arena, (uint16_t)port, scope->node, scenario->timeline, problem);
    if (!debugger) {
        return NULL;
    }
    // In one piece, since a script may read the port as soon as it appears.
    fprintf(stderr, "vitalrig: waiting for: avr-gdb -ex 'target remote 127.0.0.1:%u' ",
            debugger_port(debugger));
    write_plain(stderr, shell_word(arguments->arena, scope->image->path));
    fputc('\n', stderr);
    if (!debugger_await(debugger)) {
        problem_set(problem, "interrupted; no file was changed");
        return NULL;
    }
    return debugger;
}

// `debugger` may be NULL. Returns false if the run was abandoned.
static bool run_with_progress(run_t *run, debugger_t *debugger, problem_t *problem)
{
    progress_t progress = progress_start(run->scenario->duration_s, "simulated seconds");
    progress.is_wanted &= !debugger;
    while (!run->has_ended && exports_are_healthy(&run->exports, problem)) {
        double simulated_s = s_from_ns(run_now_ns(run));
        progress_update(&progress, simulated_s);
        if (interrupt_is_pending() || (debugger && debugger_has_killed(debugger))) {
            problem_set(problem, "interrupted at %.3f simulated seconds; no file was changed",
                        simulated_s);
            break;
        }
        run_until(run, run_now_ns(run) + STRIDE_NS);
    }
    progress_clear(&progress);
    return run->has_ended;
}

static status_t perform(const arguments_t *arguments, problem_t *problem)
{
    scenario_request_t request = arguments->request;
    request.path = arguments->operands[0];
    run_t *run = run_open(arguments->arena, &request, NULL, problem);
    interrupt_catch();
    if (!run || !exports_add(&run->exports, &arguments->exports, run->scenario, problem)) {
        return STATUS_BAD_INPUT;
    }
    debugger_t *debugger = NULL;
    if (!arguments->values[OPTION_GDB]) {
        run_skip_unwanted(run);
    } else if (!(debugger = await_debugger(arguments, run->scenario, problem))) {
        return STATUS_BAD_INPUT;
    }
    if (arguments->values[OPTION_PROFILE]) {
        profile_start(run->scenario->rig, run_end_ns(run));
    }
    if (!run_with_progress(run, debugger, problem)) {
        return STATUS_BAD_INPUT;
    }

    const outcome_t *outcome = run->outcome;
    *problem = outcome->problem;
    if (debugger) {
        debugger_finish(debugger, outcome->status == STATUS_CRASHED, (int)outcome->status);
    }
    const profile_t *profile =
        arguments->values[OPTION_PROFILE] ? profile_finish(run->scenario->rig) : NULL;
    bool is_written = exports_finish(&run->exports, run->scenario, outcome, profile, problem);
    console_print_warnings(stderr, &outcome->warnings);
    FILE *report = run->exports.outputs.uses_stdout ? stderr : stdout;
    console_print_run(report, outcome);
    if (profile) {
        profile_table_print(report, profile);
    }
    return is_written ? outcome->status : STATUS_BAD_INPUT;
}

const command_t run_command = {
    .name = "run",
    .operands = "FILE",
    .help = "run one scenario",
    .options = SCENARIO_OPTIONS | EXPORT_OPTIONS | OPTION_BIT(PROFILE) | OPTION_BIT(GDB),
    .perform = perform,
};
