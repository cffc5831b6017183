#include "sim/init/draft.h"

#include <stdlib.h>
#include <string.h>

#include "sim/base/text.h"

#define HEART_RATE_TOLERANCE_BPM 10
// Above the natural change from beat to beat at 200 a minute, and below a missed beat at 60.
#define WORST_ERROR_BPM 25
#define LEAST_COVERAGE 0.5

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

void draft_write(FILE *stream, const draft_t *draft)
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

static const survey_t *survey_of(arena_t *arena, const char *library, const draft_t *draft,
                                 const char *path, problem_t *problem)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    draft_write(stream, draft);
    fclose(stream);
    arena_defer(arena, free, text);

    scenario_request_t request = {.path = path, .text = text, .library = library};
    run_t *run = run_open(arena, &request, NULL, problem);
    return run ? survey_run(run) : NULL;
}

bool draft_try(arena_t *arena, const char *library, draft_t *draft, const char *path,
               problem_t *problem)
{
    const survey_t *survey = survey_of(arena, library, draft, path, problem);
    bool has_sensor_on_0 = strcmp(draft->chip, "atmega328p") == 0;
    if (survey && survey->adc_channel >= has_sensor_on_0) {
        draft->adc_channel = survey->adc_channel;
        survey = survey_of(arena, library, draft, path, problem);
    }
    draft->survey = survey;
    return survey != NULL;
}

const char *draft_finding(const draft_t *draft)
{
    const survey_t *survey = draft->survey;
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
