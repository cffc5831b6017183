#include "sim/cli/exports.h"

#include <fnmatch.h>
#include <string.h>

#include "sim/base/file.h"
#include "sim/report/html.h"
#include "sim/report/junit.h"
#include "sim/report/result_json.h"
#include "sim/report/traces.h"

#define DEFAULT_RATE_HZ 1000

static const option_id_t file_options[] = {OPTION_SERIAL, OPTION_LOG,   OPTION_CSV, OPTION_VCD,
                                           OPTION_JSON,   OPTION_JUNIT, OPTION_HTML};

static void select_signal(selection_t *selection, signal_id_t signal, const char *name)
{
    selection->signals[selection->count] = signal;
    selection->names[selection->count++] = name;
}

static size_t place_in(const selection_t *selection, signal_id_t signal)
{
    size_t place = 0;
    while (place < selection->count && selection->signals[place] != signal) {
        place++;
    }
    return place;
}

static bool select_matching(selection_t *selection, timeline_t *timeline, const char *pattern,
                            problem_t *problem)
{
    bool has_matched = false;
    for (signal_id_t id = 0; id < timeline_signal_count(timeline); id++) {
        const char *name = timeline_signal(timeline, id)->name;
        bool matches = name && fnmatch(pattern, name, 0) == 0;
        if (matches && place_in(selection, id) == selection->count) {
            select_signal(selection, id, name);
        }
        has_matched |= matches;
    }
    return has_matched || FAIL(problem, "--signals: no signal matches \"%s\"", pattern);
}

static bool select_named(selection_t *selection, scenario_t *scenario, const char *name,
                         problem_t *problem)
{
    signal_id_t signal = scenario_find_signal(scenario, name, "--signals", problem);
    if (signal == NO_SIGNAL) {
        return false;
    }
    size_t place = place_in(selection, signal);
    if (place < selection->count) {
        return FAIL(problem, "--signals: \"%s\" is listed already, as \"%s\"", name,
                    selection->names[place]);
    }
    select_signal(selection, signal, name);
    return true;
}

static const selection_t *select_listed(arena_t *arena, scenario_t *scenario, const char *list,
                                        problem_t *problem)
{
    selection_t *selection = ARENA_NEW(arena, selection_t);
    char *rest = arena_printf(arena, "%s", list);
    while (rest) {
        rest += strspn(rest, " ");
        const char *name = strsep(&rest, ",");
        if (strchr(name, '*')
                ? !select_matching(selection, scenario->loader.timeline, name, problem)
                : !select_named(selection, scenario, name, problem)) {
            return NULL;
        }
    }
    return selection;
}

static const selection_t *select_usual(arena_t *arena, scenario_t *scenario, option_id_t file)
{
    selection_t *selection = ARENA_NEW(arena, selection_t);
    timeline_t *timeline = scenario->loader.timeline;
    hiding_t from = file == OPTION_CSV ? FROM_CSV : file == OPTION_VCD ? FROM_VCD : FROM_LOG;
    for (signal_id_t id = 0; id < timeline_signal_count(timeline); id++) {
        const signal_t *signal = timeline_signal(timeline, id);
        if (signal->name && !(signal->hidden & from)) {
            select_signal(selection, id, signal->name);
        }
    }
    return selection;
}

static bool start_traces(const exports_t *exports, const arguments_t *arguments,
                         scenario_t *scenario, problem_t *problem)
{
    arena_t *arena = arguments->arena;
    timeline_t *timeline = scenario->loader.timeline;
    const char *list = arguments->values[OPTION_SIGNALS];
    const selection_t *listed = list ? select_listed(arena, scenario, list, problem) : NULL;
    double rate_hz = DEFAULT_RATE_HZ;
    field_t rates = {.unit = "Hz", .min = 1e-6, .max = 1e7};
    if ((list && !listed) || !arguments_number(arguments, OPTION_RATE, rates, &rate_hz, problem)) {
        return false;
    }
    if (exports->streams[OPTION_LOG]) {
        trace_log(arena, timeline, listed ? listed : select_usual(arena, scenario, OPTION_LOG),
                  exports->streams[OPTION_LOG]);
    }
    if (exports->streams[OPTION_CSV]) {
        trace_table(arena, timeline, listed ? listed : select_usual(arena, scenario, OPTION_CSV),
                    rate_hz, exports->streams[OPTION_CSV]);
    }
    if (exports->streams[OPTION_VCD]) {
        trace_vcd(arena, timeline, listed ? listed : select_usual(arena, scenario, OPTION_VCD),
                  rate_hz, exports->streams[OPTION_VCD]);
    }
    const char *name = arguments->values[OPTION_NODE];
    if (!exports->streams[OPTION_SERIAL] && !name) {
        return true;
    }
    const scope_t *scope = scenario_find_node(scenario, name, "--serial", problem);
    if (scope && exports->streams[OPTION_SERIAL]) {
        node_copy_serial(scope->node, exports->streams[OPTION_SERIAL]);
    }
    return scope != NULL;
}

bool exports_are_asked_for(const arguments_t *arguments)
{
    bool is_asked = arguments->values[OPTION_SAVE] != NULL;
    for (size_t i = 0; i < COUNT_OF(file_options); i++) {
        is_asked |= arguments->values[file_options[i]] != NULL;
    }
    return is_asked;
}

FILE *exports_open_file(outputs_t *outputs, const arguments_t *arguments, option_id_t option,
                        const scenario_t *scenario, problem_t *problem)
{
    const char *path = arguments->values[option];
    if (document_has_input(&scenario->documents, path)) {
        problem_set(problem, "%s %s: the run reads this file, so it will not write over it",
                    option_name(option), path);
        return NULL;
    }
    return outputs_open(outputs, arguments->arena, path, problem);
}

bool exports_open(exports_t *exports, const arguments_t *arguments, scenario_t *scenario,
                  problem_t *problem)
{
    exports->scenario = scenario;
    for (const option_id_t *option = file_options; option < file_options + COUNT_OF(file_options);
         option++) {
        if (arguments->values[*option]) {
            exports->streams[*option] =
                exports_open_file(&exports->outputs, arguments, *option, scenario, problem);
            if (!exports->streams[*option]) {
                return false;
            }
        }
    }
    if (!saves_open(&exports->saves, &exports->outputs, arguments, scenario, problem)) {
        return false;
    }
    if (exports->streams[OPTION_HTML]) {
        exports->history = html_start(arguments->arena, scenario, problem);
    }
    return (exports->history || !exports->streams[OPTION_HTML]) &&
           start_traces(exports, arguments, scenario, problem);
}

bool exports_are_healthy(const exports_t *exports, problem_t *problem)
{
    return outputs_healthy(&exports->outputs, problem) &&
           (!exports->history || history_is_healthy(exports->history, problem));
}

bool exports_finish(exports_t *exports, const outcome_t *outcome, problem_t *problem)
{
    if (exports->streams[OPTION_JSON]) {
        result_json_write(exports->streams[OPTION_JSON], outcome, exports->profile);
    }
    if (exports->streams[OPTION_JUNIT]) {
        junit_write(exports->streams[OPTION_JUNIT], outcome, 1);
    }
    if (exports->streams[OPTION_HTML]) {
        html_write(exports->streams[OPTION_HTML], exports->scenario, exports->history, outcome);
    }
    saves_write(exports->saves);
    return exports_are_healthy(exports, problem) && outputs_commit(&exports->outputs, problem);
}
