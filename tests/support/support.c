#include "tests/support/support.h"

#include <complex.h>
#include <ftw.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/base/file.h"
#include "sim/scenario/quantities.h"

static arena_t arena;
static char scratch[] = "/tmp/vitalrig-test-XXXXXX";

arena_t *test_arena(void)
{
    return &arena;
}

void scratch_enter(void)
{
    cr_assert(mkdtemp(scratch) && chdir(scratch) == 0);
    setenv("PATH", TEXT("%s:%s", BUILD_DIR, getenv("PATH")), 1);
    setenv("XDG_CACHE_HOME", TEXT("%s.cache", scratch), 1);
    // All tests share the compiled core.
    mkdir(BUILD_DIR "/tests/objects", 0777);
    cr_assert(mkdir(TEXT("%s.cache", scratch), 0700) == 0 &&
              mkdir(TEXT("%s.cache/vitalrig", scratch), 0700) == 0 &&
              symlink(BUILD_DIR "/tests/objects", TEXT("%s.cache/vitalrig/objects", scratch)) == 0);
    unsetenv("BXFI_MAP"); // Criterion's, and not for the programs that a test starts
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

void scratch_leave(void)
{
    nftw(TEXT("%s.cache", scratch), remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    arena_release(&arena);
    nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

void write_bytes(const char *path, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    cr_assert(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0, "%s", path);
}

void write_text(const char *path, const char *text)
{
    write_bytes(path, text, strlen(text));
}

void write_json(const char *path, const char *json)
{
    char *text = TEXT("%s", json);
    for (char *quote = strchr(text, '\''); quote; quote = strchr(quote, '\'')) {
        *quote = '"';
    }
    write_text(path, text);
}

char *read_text(const char *path)
{
    file_contents_t contents;
    problem_t problem;
    cr_assert(file_read(&arena, path, SIZE_MAX, &contents, &problem), "%s", problem.message);
    return contents.bytes;
}

size_t count_occurrences(const char *text, const char *part)
{
    size_t count = 0;
    size_t length = strlen(part);
    for (; *text; text++) {
        count += *text == *part && strncmp(text, part, length) == 0;
    }
    return count;
}

const char *public_recording(const char *name)
{
    const char *folder = getenv("VITALRIG_RECORDINGS");
    if (!folder || !*folder) {
        // Not cr_log_warn(), which would fail the suite.
        fprintf(stderr, "skipped %s: VITALRIG_RECORDINGS is not set\n",
                criterion_current_test->name);
        cr_skip_test("VITALRIG_RECORDINGS is not set");
    }
    return TEXT("%s/%s", folder, name);
}

static scenario_t *try_load(const char *json, problem_t *problem)
{
    write_json("s.json", json);
    return scenario_load(&arena, &(scenario_request_t){.path = "s.json", .library = BUILD_DIR},
                         problem);
}

scenario_t *load(const char *json)
{
    problem_t *problem = ARENA_NEW(&arena, problem_t);
    scenario_t *scenario = try_load(json, problem);
    cr_assert(scenario, "%s", problem->message);
    return scenario;
}

const field_t *built_in_keys(const char *section)
{
    problem_t problem;
    document_reader_t documents = {&arena, .library = BUILD_DIR};
    const quantities_t *quantities = quantities_read(&documents, NULL, &problem);
    cr_assert(quantities, "%s", problem.message);
    return quantities_keys(&arena, quantities, section);
}

const char *refusal(const char *json)
{
    problem_t *problem = ARENA_NEW(&arena, problem_t);
    cr_assert(!try_load(json, problem), "accepted: %s", json);
    return problem->message;
}

const outcome_t *run_loaded(scenario_t *scenario)
{
    return run_to_end(run_create(scenario, NULL));
}

const outcome_t *run(const char *json)
{
    return run_loaded(load(json));
}

signal_id_t signal_named(scenario_t *scenario, const char *name)
{
    problem_t problem;
    signal_id_t signal = scenario_find_signal(scenario, name, "test", &problem);
    if (signal == NO_SIGNAL) {
        cr_assert_fail("%s", problem.message);
    }
    return signal;
}

scenario_t *start_models(const char *json)
{
    scenario_t *scenario = load(json);
    timeline_start(scenario->timeline);
    return scenario;
}

scenario_t *start_blocks(const char *blocks_json)
{
    return start_models(
        TEXT("{" IDLE "'duration_s': 1, 'board': {'extends': 'uno', 'blocks': %s}}", blocks_json));
}

double level_at(scenario_t *scenario, const char *name, double time_s)
{
    timeline_advance(scenario->timeline, ns_from_s(time_s));
    return timeline_level(scenario->timeline, signal_named(scenario, name), ns_from_s(time_s));
}

double complex response_at(scenario_t *scenario, const char *name, double frequency_hz,
                           double amplitude, double settle_s)
{
    const int points = 97;
    double complex sum = 0;
    for (int i = 0; i < points; i++) {
        double time_s = settle_s + i / (points * frequency_hz);
        sum += level_at(scenario, name, time_s) * cexp(-I * TWO_PI * frequency_hz * time_s);
    }
    return sum * 2 * I / (points * amplitude);
}

result_t shell(const char *command)
{
    int status = system(TEXT("(%s) >.out 2>.err </dev/null", command));
    cr_assert(WIFEXITED(status));
    return (result_t){WEXITSTATUS(status), read_text(".out"), read_text(".err")};
}
