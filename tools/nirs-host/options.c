#include "tools/nirs-host/options.h"

#include <string.h>

#include "sim/base/choices.h"
#include "tools/nirs-host/words.h"

const known_option_t known_options[OPTION_COUNT] = {
    [OPTION_OUT] = {"--out", "FILE", "write the result here instead of to standard output"},
    [OPTION_BYTES] = {"--bytes", "FILE", "write the byte code as it lies in the logger"},
    [OPTION_LISTING] = {"--listing", "FILE", "write addresses, bytes, record size and cycle time"},
    [OPTION_RAW] = {"--raw", "FILE", "write every stored mean as CSV"},
    [OPTION_CALIBRATION] = {"--calibration", "FILE", "use this instead of a reference stretch"},
    [OPTION_FROM] = {"--from", "SECONDS", "where the reference stretch begins; 0 by default"},
    [OPTION_TO] = {"--to", "SECONDS", "where it ends; by default, after three usable records"},
    [OPTION_SATURATION] = {"--saturation", "PCT", "what to assume there; 75 by default"},
    [OPTION_SALVAGE] = {"--salvage", "", "go on although the data fail their checksum"},
};

void options_describe(FILE *stream, unsigned accepted)
{
    for (option_t option = 0; option < OPTION_COUNT; option++) {
        if (accepted & 1U << option) {
            fprintf(stream, "  %-13s %-7s  %s\n", known_options[option].name,
                    known_options[option].value, known_options[option].help);
        }
    }
}

// Gives OPTION_COUNT on failure.
static option_t option_named(const char *name, unsigned accepted, problem_t *problem)
{
    choices_t choices = {.wanted = name};
    option_t found = OPTION_COUNT;
    for (option_t option = 0; option < OPTION_COUNT; option++) {
        if (accepted & 1U << option) {
            choices_add(&choices, known_options[option].name);
            found = strcmp(known_options[option].name, name) == 0 ? option : found;
        }
    }
    if (found == OPTION_COUNT) {
        problem_set(problem, "unknown option %s", name);
        choices_explain(&choices, problem);
    }
    return found;
}

static bool set(options_t *options, option_t option, const char *value, problem_t *problem)
{
    bool takes_value = *known_options[option].value;
    if (!takes_value && value) {
        return FAIL(problem, "%s takes no value", known_options[option].name);
    }
    if (takes_value && (!value || !*value)) {
        return FAIL(problem, "%s needs %s", known_options[option].name,
                    known_options[option].value);
    }
    if (options->values[option]) {
        return FAIL(problem, "%s is given twice", known_options[option].name);
    }
    options->values[option] = takes_value ? value : "";
    return true;
}

bool options_read(options_t *options, arena_t *arena, char **words, unsigned accepted,
                  problem_t *problem)
{
    size_t count = 0;
    while (words[count]) {
        count++;
    }
    *options = (options_t){.operands = ARENA_ARRAY(arena, const char *, count)};
    bool have_ended = false;
    for (size_t i = 0; i < count; i++) {
        const char *word = words[i];
        if (have_ended || word[0] != '-') {
            options->operands[options->operand_count++] = word;
        } else if (strcmp(word, "--") == 0) {
            have_ended = true;
        } else if (strcmp(word, "-h") == 0 || strcmp(word, "--help") == 0) {
            options->wants_help = true;
        } else {
            size_t length = strcspn(word, "=");
            option_t option = option_named(arena_copy(arena, word, length), accepted, problem);
            if (option == OPTION_COUNT) {
                return false;
            }
            const char *value = word[length] ? word + length + 1 : NULL;
            bool has_next = i + 1 < count && strncmp(words[i + 1], "--", 2) != 0;
            if (!value && *known_options[option].value && has_next) {
                value = words[++i];
            }
            if (!set(options, option, value, problem)) {
                return false;
            }
        }
    }
    return true;
}

bool options_number(const options_t *options, option_t option, double min, double max,
                    double *number, problem_t *problem)
{
    const char *text = options->values[option];
    return !text || word_number(known_options[option].name, text, min, max, number, problem);
}
