// The packets of GDB's remote protocol, one on each line.
#include <string.h>

#include "sim/gdb/target.h"
#include "sim/runner/run.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    arena_t arena = {0};
    problem_t problem;
    scenario_request_t request = {
        .path = "fuzzed.json",
        .text =
            "{\"board\": \"uno\", \"firmware\": \"gloc-detector-published\", \"duration_s\": 1}",
        .library = BUILD_DIR,
    };
    run_t *run = run_open(&arena, &request, NULL, &problem);
    target_t target = {.node = run->scenario->nodes->node, .timeline = run->scenario->timeline};
    run_until(run, 0);

    char reply[MAX_PACKET_SIZE + 1];
    char *lines =
        arena_copy(&arena, (const char *)data, size < MAX_PACKET_SIZE ? size : MAX_PACKET_SIZE);
    while (lines) {
        target_answer(&target, strsep(&lines, "\n"), reply);
        target_should_stop(&target);
    }
    run_until(run, 1);
    arena_release(&arena);
    return 0;
}
