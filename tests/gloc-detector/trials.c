// Puts both G-LOC firmwares through the same seeded trials, and prints a table of the results.
// It fails if `gloc-detector` misses a target, and prints each such case as a scenario.
#include <stdio.h>
#include <string.h>

#include "models/units.h"
#include "sim/study/workers.h"
#include "tests/gloc-detector/flight.h"

#define USAGE                                                                                      \
    "usage: gloc_trials " TRIAL_OPTIONS " [-i]\n"                                                  \
    "-i leaves out the published firmware\n"

#define MIN_F1 0.99
#define MAX_ARREST_DELAY_S 10 // what ECG monitors are allowed in asystole
#define CALM_FLIGHTS_PER_HOUR (3600 / CALM_FLIGHT_S)

typedef enum {
    GOAL_BEATS,   // finds them all, with no alarm
    GOAL_WARNING, // the alarm is on when the pilot faints
    GOAL_ARREST,  // the alarm comes soon after the heart stops
    GOAL_SILENCE,
} goal_t;

typedef struct {
    const char *name;
    const char *(*draw)(const case_t *test);
    size_t count;
    goal_t goal;
    setup_t setup;
    body_t body;
    // Where false alarms or misses are known, a limit on them takes the place of a clean sheet.
    double max_alarmed_pct, max_missed_pct;
} trial_t;

// clang-format off
#define PEOPLE(who, kind, faints, flights)                                                         \
    {"Faints, " who, case_faint, faints, GOAL_WARNING, .body = (kind), .max_missed_pct = 5},       \
    {"Arrests, " who, case_arrest, (faints) / 4, GOAL_ARREST, .body = (kind)},                     \
    {"Tolerable flight, " who, case_calm_flight, flights, GOAL_SILENCE, .body = (kind),            \
     .max_alarmed_pct = 5}
// clang-format on

static const trial_t trials[] = {
    {"Steady rates", case_steady_rate, (size_t)RATE_COUNT *MOUNT_COUNT, .goal = GOAL_BEATS},
    {"Halving windows", case_halving, (size_t)WINDOW_COUNT *MOUNT_COUNT, .goal = GOAL_BEATS},
    {"Faints", case_faint, 100, .goal = GOAL_WARNING},
    {"Faints, with the reference", case_faint, 24, GOAL_WARNING, .setup = SETUP_REFERENCE},
    {"Faints, accelerometer failed", case_faint, 24, GOAL_WARNING,
     .setup = SETUP_ACCELEROMETER_FAILED},
    {"Faints, oximeter failed", case_faint, 24, GOAL_WARNING, .setup = SETUP_OXIMETER_FAILED},
    {"Arrests", case_arrest, 12, .goal = GOAL_ARREST},
    {"Tolerable flight", case_calm_flight, CALM_FLIGHTS_PER_HOUR, .goal = GOAL_SILENCE},
    {"Tolerable flight, accelerometer failed", case_calm_flight, 4, GOAL_SILENCE,
     .setup = SETUP_ACCELEROMETER_FAILED},
    {"Tolerable flight, oximeter failed", case_calm_flight, 6, GOAL_SILENCE, SETUP_OXIMETER_FAILED,
     .max_alarmed_pct = 5},
    PEOPLE("adults", BODY_ADULT, 24, 6),
    PEOPLE("patients", BODY_PATIENT, 48, 12),
    PEOPLE("patients, both sensors disturbed", BODY_DISTURBED_PATIENT, 24, 4),
    PEOPLE("early beats", BODY_EARLY_BEATS, 24, 3),
    PEOPLE("atrial fibrillation", BODY_FIBRILLATION, 24, 3),
    PEOPLE("bigeminy", BODY_BIGEMINY, 24, 3),
};

enum {
    IMPROVED,
    PUBLISHED,
    FIRMWARE_COUNT
};
static const char *const firmwares[] = {"gloc-detector", "gloc-detector-published"};

typedef struct {
    size_t cases, met;
    size_t timed; // met by an alarm that did not begin as a false one
    unsigned alarms;
    double flown_s, alarmed_s;
    double lowest_f1, shortest_s, longest_s,
        sum_s; // of the times before a faint or after an arrest
    costs_t costs;
} tally_t;

typedef struct {
    arena_t *arena;
    const trial_options_t *options;
    const trial_t *trial;
    size_t firmware;
    flight_t *flights;
    tally_t tally;
    bool is_broken;
} batch_t;

static size_t firmware_count(const trial_options_t *options)
{
    return options->has_flag ? 1 : FIRMWARE_COUNT;
}

static const char *scenario_of(const batch_t *batch, size_t job)
{
    size_t index = job * batch->options->every;
    case_t test = {batch->arena, batch->options->first_seed + index, index, batch->trial->setup,
                   batch->trial->body};
    return flight_scenario(&test, batch->trial->draw(&test), firmwares[batch->firmware]);
}

static void fly(void *context, worker_job_t job)
{
    const batch_t *batch = context;
    flight_run(&batch->flights[job.index], batch->arena, scenario_of(batch, job.index));
}

static bool meets(goal_t goal, const flight_t *flight)
{
    if (goal == GOAL_WARNING) {
        return flight->alarm_s < flight->faint_s;
    }
    if (goal == GOAL_ARREST) {
        return flight->alarm_s - flight->arrest_s <= MAX_ARREST_DELAY_S;
    }
    return flight->alarms == 0 && isnan(flight->faint_s) &&
           (goal == GOAL_SILENCE || flight->f1 >= MIN_F1);
}

static bool count(void *context, worker_job_t job, problem_t *problem)
{
    (void)problem;
    batch_t *batch = context;
    const flight_t *flight = &batch->flights[job.index];
    tally_t *tally = &batch->tally;
    if (job.death || !flight->has_run) {
        fprintf(stderr, "%s: %s\n", batch->trial->name,
                job.death ? job.death : flight->problem.message);
        batch->is_broken = true;
    }
    bool is_met = meets(batch->trial->goal, flight);
    if (!is_met && batch->firmware == IMPROVED && batch->trial->max_alarmed_pct == 0) {
        fprintf(stderr, "missed: %s\n", scenario_of(batch, job.index));
    }
    tally->cases++;
    tally->met += is_met;
    tally->alarms += flight->alarms;
    tally->flown_s += flight->flown_s;
    tally->alarmed_s += flight->alarmed_s;
    tally->lowest_f1 = fmin(tally->lowest_f1, flight->f1);
    if (is_met && !flight->is_false) {
        double time_s = fabs(fmin(flight->faint_s, flight->arrest_s) - flight->alarm_s);
        tally->timed++;
        tally->shortest_s = fmin(tally->shortest_s, time_s);
        tally->longest_s = fmax(tally->longest_s, time_s);
        tally->sum_s += time_s;
    }
    costs_add(&tally->costs, &flight->costs);
    return true;
}

static bool run_batch(batch_t *batch)
{
    size_t jobs = trial_job_count(batch->options, batch->trial->count);
    problem_t problem;
    batch->tally = (tally_t){.lowest_f1 = NAN, .shortest_s = NAN};
    batch->flights = workers_shared_memory(batch->arena, jobs * sizeof(flight_t), &problem);
    workers_t workers = {batch, jobs, workers_core_count(), jobs, fly, .collect = count};
    if (!batch->flights || !workers_run(&workers, &problem)) {
        fprintf(stderr, "%s\n", problem.message);
        return false;
    }
    return !batch->is_broken;
}

static double alarmed_pct(const tally_t *tally)
{
    return 100 * tally->alarmed_s / tally->flown_s;
}

static void print_warnings(const tally_t *tally)
{
    printf(" %zu of %zu", tally->timed, tally->cases);
    if (tally->timed > 0) {
        printf(", %.1f / %.1f / %.1f s", tally->shortest_s, tally->sum_s / (double)tally->timed,
               tally->longest_s);
    }
    printf("; %zu on already; %zu missed |", tally->met - tally->timed, tally->cases - tally->met);
}

static void print_result(goal_t goal, const tally_t *tally)
{
    if (goal == GOAL_BEATS) {
        printf(" %zu of %zu pass; lowest F1 %.3f; %u alarms |", tally->met, tally->cases,
               tally->lowest_f1, tally->alarms);
    } else if (goal == GOAL_SILENCE) {
        printf(" %.0f alarms an hour (%u in %.0f min); on for %.1f %% |",
               3600 * tally->alarms / tally->flown_s, tally->alarms, tally->flown_s / 60,
               alarmed_pct(tally));
    } else {
        print_warnings(tally);
    }
}

static bool meets_target(const trial_t *trial, const tally_t *tally)
{
    if (trial->max_alarmed_pct > 0) {
        return alarmed_pct(tally) <= trial->max_alarmed_pct;
    }
    return 100 * (double)(tally->cases - tally->met) <=
           trial->max_missed_pct * (double)tally->cases;
}

static void print_costs(const tally_t *tallies, size_t count)
{
    printf("| Flash; static RAM and stack |");
    for (const tally_t *tally = tallies; tally < tallies + count; tally++) {
        printf(" %u bytes; %u + %u bytes |", tally->costs.flash_bytes, tally->costs.static_bytes,
               tally->costs.stack_bytes);
    }
    printf("\n| CPU load in flight; in the busiest 0.1 s |");
    for (const tally_t *tally = tallies; tally < tallies + count; tally++) {
        printf(" %.1f %%; %.1f %% |", costs_load_pct(&tally->costs), tally->costs.peak_load_pct);
    }
    printf("\n");
}

// Returns whether the improved firmware met the target.
static bool run_trial(const trial_t *trial, const trial_options_t *options, tally_t *tallies)
{
    // The published firmware has one sensor, so the other setups say nothing about it.
    size_t flown = trial->setup == SETUP_PLAIN ? firmware_count(options) : 1;
    bool ok = true;
    for (size_t firmware = 0; firmware < flown; firmware++) {
        arena_t arena = {0};
        batch_t batch = {&arena, options, trial, .firmware = firmware};
        ok &= run_batch(&batch);
        tallies[firmware] = batch.tally;
        arena_release(&arena);
    }
    printf("| %s |", trial->name);
    for (size_t firmware = 0; firmware < flown; firmware++) {
        print_result(trial->goal, &tallies[firmware]);
    }
    puts(flown < firmware_count(options) ? " |" : "");
    fflush(stdout);
    return ok && meets_target(trial, &tallies[IMPROVED]);
}

int main(int argc, char **argv)
{
    trial_options_t options;
    if (!trial_read_options(&options, 'i', argc, argv)) {
        fputs(USAGE, stderr);
        return 2;
    }
    printf("| Trial | `%s` | `%s` |\n|---|---|---|\n", firmwares[IMPROVED], firmwares[PUBLISHED]);
    fflush(stdout);
    bool ok = true;
    tally_t costs[FIRMWARE_COUNT] = {0};
    for (const trial_t *trial = trials; trial < trials + COUNT_OF(trials); trial++) {
        tally_t tallies[FIRMWARE_COUNT];
        bool shows_costs =
            trial->goal == GOAL_SILENCE && trial->setup == SETUP_PLAIN && trial->body == BODY_PILOT;
        if (strstr(trial->name, options.only)) {
            ok &= run_trial(trial, &options, shows_costs ? costs : tallies);
        }
    }
    if (costs[IMPROVED].cases > 0) {
        print_costs(costs, firmware_count(&options));
    }
    return !ok;
}
