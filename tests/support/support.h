// What the tests share. JSON in tests is written with single quotes, which become double ones.
#pragma once

#include <criterion/criterion.h>
#include <string.h>

#include "sim/runner/run.h"

#define SOURCE(path) SOURCE_DIR "/" path
#define TEST_IMAGE(name) BUILD_DIR "/tests/firmware/" name

// The start of a scenario whose firmware does nothing.
#define IDLE "'firmware': '" TEST_IMAGE("idle.elf") "', "
#define IDLE_1284P "'firmware': '" TEST_IMAGE("idle_1284p.elf") "', "

// The start of a subject whose heart and pulse are untouched by breathing.
#define UNMODULATED                                                                                \
    "'baseline_modulation_pct': 0, 'amplitude_modulation_pct': 0, 'rate_modulation_pct': 0, "

// Each test of such a suite runs in an empty folder of its own.
#define SCRATCH_SUITE(name) TestSuite(name, .init = scratch_enter, .fini = scratch_leave)
void scratch_enter(void);
void scratch_leave(void);

// Released when the test ends.
arena_t *test_arena(void);
#define TEXT(...) arena_printf(test_arena(), __VA_ARGS__)

void write_bytes(const char *path, const void *bytes, size_t size);
void write_text(const char *path, const char *text);
void write_json(const char *path, const char *json);
char *read_text(const char *path);
size_t count_occurrences(const char *text, const char *part);

#define assert_contains(text, part)                                                                \
    do {                                                                                           \
        const char *whole = (text);                                                                \
        cr_assert(strstr(whole, part), "\"%s\" is not in:\n%s", part, whole);                      \
    } while (0)

#define assert_near(actual, expected, tolerance)                                                   \
    do {                                                                                           \
        double got = (actual);                                                                     \
        cr_assert(fabs(got - (expected)) <= (tolerance), "%s is %.10g, not %.10g within %g",       \
                  #actual, got, (double)(expected), (double)(tolerance));                          \
    } while (0)

// The path of one of the public recordings. Skips the test, aloud, if they are not at hand.
const char *public_recording(const char *name);

// These write the scenario to s.json first.
scenario_t *load(const char *json);
const char *refusal(const char *json);
const outcome_t *run(const char *json);

const outcome_t *run_loaded(scenario_t *scenario);

#define figure verdict_figure_named
signal_id_t signal_named(scenario_t *scenario, const char *name);

// The built-in keys of "subject" or "environment".
const field_t *built_in_keys(const char *section);

// Drives the models alone, with the processor standing still. Times must not go backwards.
scenario_t *start_models(const char *json);
scenario_t *start_blocks(const char *blocks_json);
double level_at(scenario_t *scenario, const char *name, double time_s);

// The complex gain from a sine of this frequency and amplitude to the signal, once it has settled.
double _Complex response_at(scenario_t *scenario, const char *name, double frequency_hz,
                            double amplitude, double settle_s);

typedef struct {
    int status; // 128 + the signal, if one ended it
    const char *out;
    const char *err;
} result_t;

// Runs a shell command in which `vitalrig` is the program under test.
result_t shell(const char *command);
