#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "sim/base/output.h"
#include "sim/base/text.h"
#include "sim/cli/commands.h"
#include "sim/document/library.h"
#include "sim/image/load.h"
#include "sim/init/draft.h"
#include "sim/report/console.h"

// A folder stands for the sketch of its name, as in the IDE.
static const char *sketch_or_file(arena_t *arena, const char *given)
{
    const char *sketch =
        arena_printf(arena, "%s/%s.ino", given, path_name(path_absolute(arena, given)));
    return access(sketch, F_OK) == 0 ? sketch : given;
}

static bool identify(const arguments_t *arguments, const char *given, const char *path,
                     draft_t *draft, problem_t *problem)
{
    arena_t *arena = arguments->arena;
    json_t name = {.kind = JSON_STRING, .text = given, .option = "init"};
    const char *file =
        library_resolve(arena, arguments->request.library, &firmware_collection, &name, problem);
    if (!file) {
        return false;
    }
    draft->firmware = file == given ? path_from(arena, path, given) : given;
    if (path_has_extension(file, ".ino")) {
        draft->chip = "atmega328p";
        return true;
    }
    const image_t *image = image_load(arena, file, problem);
    draft->chip = image ? image_guess_chip(image) : NULL;
    return image != NULL;
}

static status_t perform(const arguments_t *arguments, problem_t *problem)
{
    arena_t *arena = arguments->arena;
    const char *given = sketch_or_file(arena, arguments->operands[0]);
    const char *file_name = path_name(given);
    const char *stem = arena_copy(arena, file_name, strcspn(file_name, "."));
    const char *path = arguments->values[OPTION_OUT];
    path = path ? path : arena_printf(arena, "%s.json", *stem ? stem : "scenario");
    if (access(path, F_OK) == 0 && strcmp(path, "/dev/stdout") != 0) {
        problem_set(problem, "%s exists already; choose another name with --out", path);
        return STATUS_BAD_INPUT;
    }

    const char *schema = arena_printf(arena, "%s/" LIBRARY_SCHEMA, arguments->request.library);
    draft_t draft = {.name = arena_printf(arena, "%s with a pulse that rises from rest", stem),
                     .schema = access(schema, R_OK) == 0 ? schema : NULL,
                     .adc_channel = -1};
    if (!identify(arguments, given, path, &draft, problem) ||
        !draft_try(arena, arguments->request.library, &draft, path, problem)) {
        return STATUS_BAD_INPUT;
    }
    outputs_t outputs = {0};
    FILE *stream = outputs_open(&outputs, arena, path, problem);
    if (!stream) {
        return STATUS_BAD_INPUT;
    }
    draft_write(stream, &draft);
    if (!outputs_commit(&outputs, problem)) {
        return STATUS_BAD_INPUT;
    }
    console_print_warnings(stderr, &draft.survey->outcome->warnings);
    if (!outputs.uses_stdout) {
        puts(draft_finding(&draft));
        write_plain(stdout, arena_printf(arena, "Wrote %s. Run it with: %s run %s\n", path,
                                         shell_word(arena, program_invocation_name),
                                         shell_word(arena, path)));
    }
    *problem = draft.survey->outcome->problem;
    return draft.survey->outcome->status;
}

const command_t init_command = {
    .name = "init",
    .operands = "FIRMWARE",
    .help = "try an .ino, .elf or .hex out, and write a first scenario for it",
    .options = OPTION_BIT(OUT),
    .perform = perform,
};
