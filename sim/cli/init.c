// Writes a first scenario for the user's firmware. It tries the firmware out, so that the sensor is
// on the pin that it samples, and the checks are about what it really does.
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/base/output.h"
#include "sim/base/text.h"
#include "sim/cli/commands.h"
#include "sim/cli/survey.h"
#include "sim/document/library.h"
#include "sim/image/load.h"
#include "sim/report/console.h"

#define HEART_RATE_TOLERANCE_BPM 10
// Above the natural change from beat to beat at 200 a minute, and below a missed beat at 60.
#define WORST_ERROR_BPM 25
#define LEAST_COVERAGE 0.5

typedef struct {
    const char *name;
    const char *firmware; // as the scenario names it
    const char *schema;   // for editors; NULL if it is not installed
    const char *chip;
    int adc_channel;
    const survey_t *survey; // NULL before the firmware has been tried
} draft_t;

static void write_sensor(FILE *stream, const draft_t *draft)
{
    if (strcmp(draft->chip, "atmega328p") == 0) {
        fputs("    \"extends\": \"uno-pulse-sensor\"", stream);
        if (draft->adc_channel > 0) {
            fprintf(stream, ",\n    \"pins\": { \"A0\": null, \"%s%d\": \"sensor\" }",
                    draft->adc_channel < 6 ? "A" : "ADC", draft->adc_channel);
        }
        return;
    }
    bool is_mega = strcmp(draft->chip, "atmega2560") == 0;
    fprintf(stream, "    \"%s\": ", is_mega ? "extends" : "mcu");
    write_json_string(stream, is_mega ? "mega" : draft->chip);
    fputs(is_mega ? "" : ",\n    \"clock_hz\": 16000000", stream);
    if (draft->adc_channel >= 0) {
        fprintf(stream,
                ",\n    \"pins\": { \"ADC%d\": { \"type\": \"offset\", \"in\": \"subject.pulse\", "
                "\"offset_v\": 2.1 } }",
                draft->adc_channel);
    }
}

static bool is_right_at_rest(const printed_number_t *number)
{
    return number->worst_resting_error_bpm <= HEART_RATE_TOLERANCE_BPM;
}

// A number that is called the rate and does not follow it is the very bug to be shown.
static bool is_the_rate(const printed_number_t *number)
{
    return is_right_at_rest(number) || (number->is_called_a_rate && number->count > 1);
}

// The heart rate, at best one that is right; or else the commonest.
static const printed_number_t *chosen_number(const survey_t *survey)
{
    const printed_number_t *rate = NULL;
    const printed_number_t *commonest = NULL;
    for (size_t i = 0; survey && i < survey->number_count; i++) {
        const printed_number_t *number = &survey->numbers[i];
        if (is_right_at_rest(number)) {
            return number;
        }
        rate = !rate && is_the_rate(number) ? number : rate;
        commonest = number->count > (commonest ? commonest->count : 1) ? number : commonest;
    }
    return rate ? rate : commonest;
}

static void write_probe(FILE *stream, const printed_number_t *number)
{
    problem_t regex = {""};
    problem_append(&regex, "%s", number->starts_line ? "^" : "");
    for (const char *at = number->label; *at; at++) {
        problem_append(&regex, "%s%c", strchr("\\^$.|?*+()[]{}", *at) ? "\\" : "", *at);
    }
    problem_append(&regex, "(-?[0-9.]+)");
    fputs(",\n    \"probes\": { \"reading\": { \"serial\": ", stream);
    write_json_string(stream, regex.message);
    fputs(" } }", stream);
}

static void write_count_check(FILE *stream, const char *signal)
{
    fprintf(stream, "    { \"check\": \"count\", \"signal\": \"%s\", \"min\": 1 },\n", signal);
}

static void write_checks(FILE *stream, const survey_t *survey)
{
    const printed_number_t *number = chosen_number(survey);
    if (number && is_the_rate(number)) {
        fprintf(stream,
                "    { \"check\": \"tracks\", \"signal\": \"reading\", \"truth\": "
                "\"subject.heart_rate_bpm\", \"from_s\": %d,\n"
                "      \"max_lag_s\": %d, \"max_mae\": %d, \"max_error\": %d, "
                "\"min_coverage\": %.1f },\n",
                SURVEY_SETTLED_S, SURVEY_LONGEST_LAG_S, HEART_RATE_TOLERANCE_BPM, WORST_ERROR_BPM,
                LEAST_COVERAGE);
    } else if (survey->has_printed) {
        write_count_check(stream, number ? "reading" : "serial");
    }
    for (size_t i = 0; i < survey->pin_count; i++) {
        write_count_check(stream, survey->pins[i]);
    }
    if (survey->adc_channel >= 0) {
        char signal[32];
        snprintf(signal, sizeof signal, "adc%d.sample_v", survey->adc_channel);
        write_count_check(stream, signal);
    }
    fprintf(stream,
            "    { \"check\": \"range\", \"signal\": \"cpu.stack_bytes\", \"max\": %.0f }\n",
            2 * survey->stack_bytes + 16);
}

static void write_subject(FILE *stream, const draft_t *draft)
{
    const printed_number_t *number = chosen_number(draft->survey);
    bool has_sensor = strcmp(draft->chip, "atmega328p") == 0 || draft->adc_channel >= 0;
    if (has_sensor || (number && is_the_rate(number))) {
        fprintf(stream,
                "  \"subject\": {\n    \"heart_rate_bpm\": { \"start\": %d, \"changes\": "
                "[{ \"from_s\": %d, \"to_s\": %d, \"to\": %d }] }\n  },\n",
                SURVEY_REST_BPM, SURVEY_RISE_FROM_S, SURVEY_RISE_TO_S, SURVEY_RISEN_BPM);
    }
}

static void write_draft(FILE *stream, const draft_t *draft)
{
    fputs("{\n", stream);
    if (draft->schema) {
        fputs("  \"$schema\": ", stream);
        write_json_string(stream, draft->schema);
        fputs(",\n", stream);
    }
    fputs("  \"format\": 1,\n  \"name\": ", stream);
    write_json_string(stream, draft->name);
    fputs(",\n  \"board\": {\n", stream);
    write_sensor(stream, draft);
    const printed_number_t *number = chosen_number(draft->survey);
    if (number) {
        write_probe(stream, number);
    }
    fputs("\n  },\n  \"firmware\": ", stream);
    write_json_string(stream, draft->firmware);
    fprintf(stream, ",\n  \"duration_s\": %d,\n", SURVEY_DURATION_S);
    write_subject(stream, draft);
    fputs("  \"expect\": [\n", stream);
    if (draft->survey) {
        write_checks(stream, draft->survey);
    }
    fputs("  ]\n}\n", stream);
}

static const survey_t *try_draft(const arguments_t *arguments, const draft_t *draft,
                                 const char *path, problem_t *problem)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    write_draft(stream, draft);
    fclose(stream);
    arena_defer(arguments->arena, free, text);

    scenario_request_t request = {
        .path = path, .text = text, .library = arguments->request.library};
    run_t *run = run_open(arguments->arena, &request, NULL, problem);
    return run ? survey_run(run) : NULL;
}

static bool try_firmware(const arguments_t *arguments, draft_t *draft, const char *path,
                         problem_t *problem)
{
    const survey_t *survey = try_draft(arguments, draft, path, problem);
    bool has_sensor_on_0 = strcmp(draft->chip, "atmega328p") == 0;
    if (survey && survey->adc_channel >= has_sensor_on_0) {
        draft->adc_channel = survey->adc_channel;
        survey = try_draft(arguments, draft, path, problem);
    }
    draft->survey = survey;
    return survey != NULL;
}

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
        library_resolve(arena, arguments->request.library, &firmware_shelf, &name, problem);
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

static const char *rate_finding(const survey_t *survey)
{
    const printed_number_t *number = chosen_number(survey);
    if (!number || !is_the_rate(number)) {
        return "It printed no heart rate that could be recognised, so no check compares it with "
               "the true pulse yet, and a dead sensor may pass: add a `tracks` or `matches` check.";
    }
    if (!is_right_at_rest(number)) {
        return "The heart rate that it printed did not follow a resting pulse.";
    }
    return number->least_risen_error_bpm <= HEART_RATE_TOLERANCE_BPM
               ? "The heart rate that it printed followed a resting pulse, and its rise."
               : "The heart rate that it printed did not follow the pulse when that rose by half.";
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
        !try_firmware(arguments, &draft, path, problem)) {
        return STATUS_BAD_INPUT;
    }
    outputs_t outputs = {0};
    FILE *stream = outputs_open(&outputs, arena, path, problem);
    if (!stream) {
        return STATUS_BAD_INPUT;
    }
    write_draft(stream, &draft);
    if (!outputs_commit(&outputs, problem)) {
        return STATUS_BAD_INPUT;
    }
    console_print_warnings(stderr, &draft.survey->outcome->warnings);
    if (!outputs.uses_stdout) {
        puts(rate_finding(draft.survey));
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
    .min_operands = 1,
    .max_operands = 1,
    .options = OPTION_BIT(OUT),
    .perform = perform,
};
