#include <unistd.h>

#include "sim/base/interrupt.h"
#include "sim/cli/commands.h"
#include "sim/grade/grade.h"
#include "sim/grade/report/report.h"
#include "sim/sketch/project.h"
#include "sim/sketch/sketch.h"

static const option_id_t report_options[] = {OPTION_JSON, OPTION_JUNIT, OPTION_HTML};

static bool choose_trials(const arguments_t *arguments, trial_list_t *list, problem_t *problem)
{
    arena_t *arena = arguments->arena;
    const char *library = arguments->request.library, *own = arguments->values[OPTION_TRIALS];
    return trials_add_built_in(list, arena, library, problem) &&
           (!own || trials_add(list, arena, library, own, problem)) &&
           trials_keep(list, arena, arguments->only, arguments->only_count, problem);
}

// A project's sources are known only once it has been built, so any that exists is spared.
static bool is_firmware(const char *path)
{
    static const char *const extensions[] = {".h", ".hpp", ".S", ".elf", ".hex", ".ini", ".yaml"};
    bool found = project_kind_of(path) != PROJECT_IMAGE;
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        found |= path_has_extension(path, extensions[i]);
    }
    return found && access(path, F_OK) == 0;
}

// Before any trial runs, so that a bad path is refused in time.
static bool open_reports(const arguments_t *arguments, outputs_t *outputs, FILE *streams[],
                         problem_t *problem)
{
    const char *inputs[] = {arguments->operands[0], arguments->values[OPTION_WITH],
                            arguments->values[OPTION_BOARD], arguments->values[OPTION_FIRMWARE],
                            arguments->values[OPTION_TRIALS]};
    for (size_t i = 0; i < COUNT_OF(report_options); i++) {
        option_id_t option = report_options[i];
        const char *path = arguments->values[option];
        for (size_t k = 0; path && k < COUNT_OF(inputs); k++) {
            if (inputs[k] && path_same_file(path, inputs[k])) {
                return FAIL(problem, "%s %s: is one of the files being read",
                            option_table[option].name, path);
            }
        }
        if (path && is_firmware(path)) {
            return FAIL(problem, "%s %s: is a file of a firmware", option_table[option].name, path);
        }
        if (path && !(streams[option] = outputs_open(outputs, arguments->arena, path, problem))) {
            return false;
        }
    }
    return true;
}

// A scenario may name a base, a board or a recording, which no report may replace.
static bool spares_named_files(const arguments_t *arguments, const scenario_request_t *request,
                               problem_t *problem)
{
    arena_t arena = {0};
    const scenario_t *scenario = path_has_extension(request->path, ".json")
                                     ? scenario_load(&arena, request, &(problem_t){""})
                                     : NULL;
    bool ok = true;
    for (size_t i = 0; scenario && ok && i < COUNT_OF(report_options); i++) {
        const char *path = arguments->values[report_options[i]];
        ok = !path || !document_has_input(&scenario->documents, path) ||
             FAIL(problem, "%s %s: is one of the files being read",
                  option_table[report_options[i]].name, path);
    }
    arena_release(&arena);
    return ok;
}

static status_t perform(const arguments_t *arguments, problem_t *problem)
{
    arena_t *arena = arguments->arena;
    discovery_request_t discovery;
    trial_list_t trials = {0};
    const char *baseline_path = arguments->values[OPTION_BASELINE];
    const json_t *baseline = NULL;
    outputs_t outputs = {0};
    FILE *streams[OPTION_COUNT] = {NULL};
    interrupt_catch();
    if (!arguments_discovery(arguments, &discovery, problem) ||
        !choose_trials(arguments, &trials, problem) ||
        (baseline_path && !(baseline = baseline_read(arena, baseline_path, problem))) ||
        !spares_named_files(arguments, &discovery.request, problem) ||
        !open_reports(arguments, &outputs, streams, problem)) {
        return STATUS_BAD_INPUT;
    }

    discovery.request.sketches = sketch_memo_create(arena);
    const device_t *device = discover(arena, &discovery, problem);
    grade_request_t request = {discovery.request, &trials, arguments->values[OPTION_OUT],
                               discovery.worker_count};
    card_t *card = device ? grade(arena, &request, device, problem) : NULL;
    if (!card) {
        return STATUS_BAD_INPUT;
    }
    if (baseline) {
        baseline_compare(arena, baseline, card);
    }
    card_print(outputs.uses_stdout ? stderr : stdout, card);
    if (streams[OPTION_JSON]) {
        card_write_json(streams[OPTION_JSON], card);
    }
    if (streams[OPTION_JUNIT]) {
        card_write_junit(streams[OPTION_JUNIT], card);
    }
    bool ok = !streams[OPTION_HTML] ||
              card_write_html(streams[OPTION_HTML], card, discovery.worker_count, problem);
    return ok && outputs_commit(&outputs, problem) ? card->status : STATUS_BAD_INPUT;
}

const command_t grade_command = {
    .name = "grade",
    .operands = "PATH",
    .help = "put a project, an image or a scenario through the trials, for a report card",
    .options = DISCOVERY_OPTIONS | OPTION_BIT(ONLY) | OPTION_BIT(TRIALS) | OPTION_BIT(BASELINE) |
               OPTION_BIT(JSON) | OPTION_BIT(JUNIT) | OPTION_BIT(HTML) | OPTION_BIT(OUT),
    .perform = perform,
};
