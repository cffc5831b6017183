// A scenario, and the start of its run. What follows a NUL is taken as a `--set`.
#include <string.h>

#include "sim/runner/run.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    arena_t arena = {0};
    problem_t problem;
    char *text = arena_copy(&arena, (const char *)data, size);
    char *value = strlen(text) < size ? text + strlen(text) + 1 : NULL;
    const char *path = strsep(&value, "=");
    // So that no sketch is compiled.
    override_t overrides[] = {{"--set", path, .value = value},
                              {"--firmware", "firmware.file", .value = "gloc-detector-published"}};
    scenario_request_t request = {
        .path = "no such folder/fuzzed.json",
        .text = text,
        .library = BUILD_DIR,
        .overrides = overrides + !value,
        .override_count = COUNT_OF(overrides) - !value,
    };
    run_t *run = run_open(&arena, &request, NULL, &problem);
    if (run) {
        run_until(run, NS_PER_S / 100);
        run_stop(run);
    }
    arena_release(&arena);
    return 0;
}
