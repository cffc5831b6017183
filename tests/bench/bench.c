// Runs each workload in turn with the rig and with the baseline, and prints speeds and memory.
#include <malloc.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "sim/scenario/scenario.h"
#include "tests/bench/measure.h"

#define PULSE_SENSOR "tests/bench/pulse-sensor.json"
#define IMAGE(name) BUILD_DIR "/tests/bench/" name ".elf"
#define ROUNDS 3

typedef struct {
    const char *name;
    const char *scenario;
    double duration_s;
    const char *firmware; // NULL for the scenario's own
    bool has_baseline;    // not where simavr alone gives the firmware nothing to work on
} workload_t;

static const workload_t workloads[] = {
    {"floating point, without a pause", PULSE_SENSOR, 10, IMAGE("computes"), true},
    {"Arduino's delay()", PULSE_SENSOR, 10, "tests/bench/firmware/blinker/blinker.ino", true},
    {"_delay_ms()", PULSE_SENSOR, 20, IMAGE("delays"), true},
    {"polling a flag, the ADC and the USART", PULSE_SENSOR, 20, IMAGE("polls"), true},
    {"sleeping between samples", PULSE_SENSOR, 200, IMAGE("sleeps"), true},
    {"gloc-detector-published", "scenarios/gloc-detector/steady.json", 60, NULL, false},
    {"the same, ten times as long", "scenarios/gloc-detector/steady.json", 600, NULL, false},
    {"the same, with hum and noise", "scenarios/gloc-detector/hum-and-noise.json", 60, NULL, false},
    {"gloc-detector, with its oximeter", "scenarios/gloc-detector/improved/fast-fall.json", 60,
     NULL, false},
    {"mouse-oximeter", "scenarios/mouse-oximeter/improved/steady.json", 60, NULL, false},
    {"mouse-oximeter-published", "scenarios/mouse-oximeter/thesis/timing.json", 60, NULL, false},
    {"respiration-node", "scenarios/respiration-node/finger-steady.json", 600, NULL, false},
    {"its network of ten nodes", "scenarios/respiration-network/network.json", 60, NULL, false},
    {"a sketch that polls a MAX30102", "scenarios/uno-max30102/rate-and-spo2.json", 60, NULL,
     false},
};

// The baseline's command line. Loading the scenario also builds a sketch, before any timing.
static const char **baseline_for(arena_t *arena, const workload_t *workload)
{
    override_t overrides[] = {{"--set", "duration_s", .value = "1"},
                              {"--firmware", "firmware.file", .value = workload->firmware}};
    scenario_request_t request = {workload->scenario, .library = BUILD_DIR, .overrides = overrides,
                                  .override_count = workload->firmware ? 2 : 1};
    problem_t problem;
    const scenario_t *scenario = scenario_load(arena, &request, &problem);
    if (!scenario) {
        fprintf(stderr, "%s\n", problem.message);
        return NULL;
    }
    const json_t *board = json_member(scenario->document, "board");
    const char **words = ARENA_ARRAY(arena, const char *, 6);
    words[0] = BUILD_DIR "/tests/bench/bench_baseline";
    words[1] = scenario->nodes->image->path;
    words[2] = json_member_text(board, "mcu");
    words[3] = arena_printf(arena, "%.0f", json_member(board, "clock_hz")->number);
    words[4] = arena_printf(arena, "%g", workload->duration_s);
    return words;
}

static bool compare(arena_t *arena, const workload_t *workload)
{
    const char **baseline = workload->has_baseline ? baseline_for(arena, workload) : NULL;
    const char *option =
        workload->firmware ? arena_printf(arena, "--firmware=%s", workload->firmware) : NULL;
    cost_t ours = NO_COST;
    cost_t theirs = NO_COST;
    for (int round = 0; round < ROUNDS; round++) {
        ours = cheaper(ours, measure_once(workload->scenario, workload->duration_s, option));
        theirs = baseline ? cheaper(theirs, measure_program(baseline)) : theirs;
    }
    printf("%-40s %7.0f s %12.1f %6.1f MiB", workload->name, workload->duration_s,
           workload->duration_s / ours.cpu_s, ours.peak_mib);
    if (baseline) {
        printf(" %9.1f %7.2f", workload->duration_s / theirs.cpu_s, theirs.cpu_s / ours.cpu_s);
    }
    putchar('\n');
    fflush(stdout);
    return !isnan(ours.cpu_s) && !isnan(theirs.cpu_s) && !baseline == !workload->has_baseline;
}

// An argument limits it to the workloads whose names contain that.
int main(int argc, char **argv)
{
    // A child's peak memory includes what this process holds as it forks.
    mallopt(M_MMAP_THRESHOLD, 128 * 1024);
    bool ok = chdir(SOURCE_DIR) == 0;
    printf("%-40s %9s %12s %10s %9s %7s\n", "workload", "simulated", "x real time", "memory",
           "baseline", "ratio");
    for (size_t i = 0; ok && i < COUNT_OF(workloads); i++) {
        arena_t arena = {0};
        ok = (argc > 1 && !strstr(workloads[i].name, argv[1])) || compare(&arena, &workloads[i]);
        arena_release(&arena);
    }
    return !ok;
}
