#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "sim/base/output.h"
#include "sim/base/text.h"
#include "sim/cli/commands.h"
#include "sim/discover/start.h"
#include "sim/document/library.h"
#include "sim/grade/report/words.h"
#include "sim/init/draft.h"
#include "sim/report/console.h"
#include "sim/sketch/sketch.h"

// NULL if it is taken, which is best known before the firmware is tried.
static const char *path_to_write(const arguments_t *arguments, const discovery_request_t *request,
                                 problem_t *problem)
{
    arena_t *arena = arguments->arena;
    const char *path = arguments->values[OPTION_OUT];
    if (!path) {
        const char *name = path_name(request->request.path);
        start_t start = {.name = name};
        bool names_itself = path_has_extension(name, ".ino") || path_has_extension(name, ".elf") ||
                            path_has_extension(name, ".hex");
        if (!names_itself && !start_read(arena, request, &start, problem)) {
            return NULL;
        }
        int length = (int)strcspn(start.name, ".");
        path = length ? arena_printf(arena, "%.*s.json", length, start.name) : "scenario.json";
    }
    if (access(path, F_OK) == 0 && strcmp(path, "/dev/stdout") != 0) {
        problem_set(problem, "%s exists already; choose another name with --out", path);
        return NULL;
    }
    return path;
}

static void print_findings(arena_t *arena, FILE *stream, const device_t *device,
                           const draft_t *draft)
{
    const char *text = arena_printf(arena, "%s: %s\n", device->name, device->setup);
    for (vital_t vital = 0; vital < VITAL_COUNT; vital++) {
        const report_t *report = &device->reports[vital];
        if (report->certainty != CERTAINTY_NONE) {
            text = arena_printf(arena, "%s  %s: %s (%s)\n", text, card_vitals[vital].name,
                                report->where, card_certainties[report->certainty].text);
        }
    }
    if (device->trouble) {
        text = arena_printf(arena, "%s%s\n", text, device->trouble);
    }
    text = arena_printf(arena, "%s%s\n", text, draft->finding);
    for (size_t i = 0; i < draft->outcome->verdict_count; i++) {
        const verdict_t *verdict = &draft->outcome->verdicts[i];
        if (!verdict->passed) {
            text = arena_printf(arena, "%sThe scenario fails its check \"%s\": %s\n", text,
                                verdict->name, verdict->measured);
        }
    }
    write_plain(stream, text);
}

static status_t perform(const arguments_t *arguments, problem_t *problem)
{
    arena_t *arena = arguments->arena;
    discovery_request_t request;
    const char *path = arguments_discovery(arguments, &request, problem)
                           ? path_to_write(arguments, &request, problem)
                           : NULL;
    outputs_t outputs = {0};
    FILE *stream = path ? outputs_open(&outputs, arena, path, problem) : NULL;
    if (!stream) {
        return STATUS_BAD_INPUT;
    }
    request.request.sketches = sketch_memo_create(arena);
    const device_t *device = discover(arena, &request, problem);
    const char *schema = arena_printf(arena, "%s/" LIBRARY_SCHEMA, request.request.library);
    scenario_request_t file = {path, .library = request.request.library,
                               .allows_plugins = request.request.allows_plugins,
                               .sketches = request.request.sketches};
    draft_t draft;
    if (!device || !draft_make(arena, &file, device, access(schema, R_OK) == 0 ? schema : NULL,
                               &draft, problem)) {
        return STATUS_BAD_INPUT;
    }
    fputs(draft.text, stream);
    if (!outputs_commit(&outputs, problem)) {
        return STATUS_BAD_INPUT;
    }
    console_print_warnings(stderr, &draft.outcome->warnings);
    print_findings(arena, outputs.uses_stdout ? stderr : stdout, device, &draft);
    if (!outputs.uses_stdout) {
        write_plain(stdout, arena_printf(arena, "Wrote %s. Run it with: %s run %s\n", path,
                                         shell_word(arena, program_invocation_name),
                                         shell_word(arena, path)));
    }
    *problem = draft.outcome->problem;
    return draft.outcome->status == STATUS_FAILED ? STATUS_PASSED : draft.outcome->status;
}

const command_t init_command = {
    .name = "init",
    .operands = "FIRMWARE",
    .help = "try a project, a sketch or an image out, and write a first scenario for it",
    .options = OPTION_BIT(OUT) | DISCOVERY_OPTIONS,
    .perform = perform,
};
