// A whole deployment of the field programme: prints the rig's speed and memory beside those of a
// short run, and decodes the full memory.
#include "tools/nirs-host/deployment.h"

#include <stdlib.h>

#include "tests/bench/measure.h"

#define SCENARIO "tests/nirs-logger/deployment.json"
#define SCRIPT SOURCE_DIR "/scenarios/nirs-logger/scripts/field.nirs"
#define IMAGE BUILD_DIR "/tests/nirs-logger/deployment.bin"

#define SHORT_S 1500
#define LONG_S 48700
#define MEASURING_FROM_S 1276 // the sign of life, and 20 minutes asleep
#define FIELD_RECORDS 1101
#define MIN_SPEED 50
#define MAX_GROWTH_MIB 0.5

static cost_t measure(double duration_s)
{
    cost_t cost = measure_once(SCENARIO, duration_s, "--save=memory=" IMAGE);
    printf("%6.2f h in %5.1f s of CPU time, with %.1f MiB\n", duration_s / 3600, cost.cpu_s,
           cost.peak_mib);
    fflush(stdout);
    return cost;
}

static bool is_full_and_intact(arena_t *arena)
{
    problem_t problem;
    program_t program;
    deployment_t deployment;
    decoder_t decoder = {arena, &program, .warnings = ARENA_NEW(arena, warnings_t),
                         .problem = &problem};
    decoder.memory = memory_read(arena, (const char *[]){IMAGE}, 1, decoder.warnings, &problem);
    if (!decoder.memory || !program_read(&program, arena, SCRIPT, &problem) ||
        !deployment_decode(&deployment, &decoder)) {
        printf("%s\n", problem.message);
        return false;
    }
    size_t count = deployment.record_count;
    double span_s = count ? deployment.records[count - 1].time_s - deployment.records[0].time_s : 0;
    bool is_full = deployment.ledger.state == RUN_MEMORY_FULL;
    printf("%zu records over %.2f h, %s; the memory is %s\n", count, span_s / 3600,
           deployment.is_intact ? "intact" : "DAMAGED", is_full ? "full" : "NOT FULL");
    return is_full && deployment.is_intact && count == FIELD_RECORDS;
}

int main(void)
{
    cost_t brief = measure(SHORT_S);
    cost_t whole = measure(LONG_S);
    if (isnan(brief.wall_s + whole.wall_s)) {
        return EXIT_FAILURE;
    }
    double speed = (LONG_S - MEASURING_FROM_S) / whole.cpu_s;
    printf("%.0f times real time while it measures\n", speed);
    arena_t arena = {0};
    bool is_good = is_full_and_intact(&arena);
    arena_release(&arena);
    return is_good && speed >= MIN_SPEED && whole.peak_mib - brief.peak_mib <= MAX_GROWTH_MIB
               ? EXIT_SUCCESS
               : EXIT_FAILURE;
}
