#include "tests/support/trial.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "models/random.h"
#include "sim/study/workers.h"

#define RAM_START 0x100
#define SEEDS_PER_TRIAL 100

bool trial_read_options(trial_options_t *options, char flag, int argc, char **argv)
{
    *options = (trial_options_t){.first_seed = 1, .every = 1, .only = ""};
    const char letters[] = {'s', ':', 'e', ':', 't', ':', flag, '\0'};
    for (int option; (option = getopt(argc, argv, letters)) != -1;) {
        if (option == 's') {
            options->first_seed = strtoull(optarg, NULL, 10);
        } else if (option == 'e') {
            options->every = strtoul(optarg, NULL, 10);
        } else if (option == 't') {
            options->only = optarg;
        } else if (option == flag) {
            options->has_flag = true;
        } else {
            return false;
        }
    }
    return optind == argc && options->every > 0;
}

size_t trial_job_count(const trial_options_t *options, size_t case_count)
{
    return (case_count - 1) / options->every + 1;
}

uint64_t trial_seed(const trial_options_t *options, size_t trial_index, size_t case_index)
{
    return options->first_seed + SEEDS_PER_TRIAL * trial_index + case_index;
}

typedef struct {
    trial_job_t run;
    const void *context;
    size_t score_size;
    char *scores;        // shared with the workers
    problem_t *problems; // likewise
    bool *have_run;      // likewise
    const char *name;
    size_t failures;
} jobs_t;

static void run_job(void *context, worker_job_t job)
{
    const jobs_t *jobs = context;
    jobs->have_run[job.index] =
        jobs->run(jobs->context, job.index, jobs->scores + job.index * jobs->score_size,
                  &jobs->problems[job.index]);
}

static bool collect_job(void *context, worker_job_t job, problem_t *problem)
{
    (void)problem;
    jobs_t *jobs = context;
    if (job.death || !jobs->have_run[job.index]) {
        fprintf(stderr, "%s, run %zu: %s\n", jobs->name, job.index + 1,
                job.death ? job.death : jobs->problems[job.index].message);
        jobs->failures++;
    }
    return true;
}

void *trial_run_jobs(arena_t *arena, const char *name, trial_job_t run, const void *context,
                     size_t job_count, size_t score_size)
{
    problem_t problem = {0};
    jobs_t jobs = {run, context, score_size, .name = name};
    jobs.scores = workers_shared_memory(arena, job_count * score_size, &problem);
    jobs.problems = workers_shared_memory(arena, job_count * sizeof(problem_t), &problem);
    jobs.have_run = workers_shared_memory(arena, job_count * sizeof(bool), &problem);
    workers_t workers = {&jobs,     job_count, workers_core_count(),
                         job_count, run_job,   .collect = collect_job};
    if (!jobs.scores || !jobs.problems || !jobs.have_run || !workers_run(&workers, &problem)) {
        fprintf(stderr, "%s: %s\n", name, problem.message);
        return NULL;
    }
    return jobs.failures == 0 ? jobs.scores : NULL;
}

double trial_draw(uint64_t seed, const char *what, double low, double high)
{
    return low + (high - low) * random_uniform(random_stream(seed, what), 0);
}

char *trial_json(char *text)
{
    for (char *quote = strchr(text, '\''); quote; quote = strchr(quote, '\'')) {
        *quote = '"';
    }
    return text;
}

typedef struct {
    costs_t *costs;
    signal_id_t load, stack;
} cost_meter_t;

static void meter_costs(void *context, const change_t *change)
{
    const cost_meter_t *meter = context;
    costs_t *costs = meter->costs;
    if (isnan(change->value)) {
        return;
    }
    if (change->signal == meter->load) {
        costs->load_sum_pct += change->value;
        costs->load_count++;
        costs->peak_load_pct = fmax(costs->peak_load_pct, change->value);
    } else if (change->signal == meter->stack) {
        costs->stack_bytes = (unsigned)fmax(costs->stack_bytes, change->value);
    }
}

scenario_t *trial_load(arena_t *arena, const char *text, costs_t *costs, problem_t *problem)
{
    scenario_request_t request = {.path = "trial.json", .text = text, .library = BUILD_DIR};
    scenario_t *scenario = scenario_load(arena, &request, problem);
    if (!scenario) {
        return NULL;
    }
    *costs = (costs_t){.flash_bytes = scenario->nodes->image->flash_size,
                       .static_bytes = scenario->nodes->image->data_end - RAM_START};
    timeline_t *timeline = scenario->timeline;
    cost_meter_t *meter = ARENA_NEW(arena, cost_meter_t);
    *meter = (cost_meter_t){costs, timeline_find(timeline, "cpu.load_pct"),
                            timeline_find(timeline, "cpu.stack_bytes")};
    timeline_listen(timeline, (listener_t){meter, .changed = meter_costs});
    return scenario;
}

void costs_add(costs_t *total, const costs_t *one)
{
    total->flash_bytes = (unsigned)fmax(total->flash_bytes, one->flash_bytes);
    total->static_bytes = (unsigned)fmax(total->static_bytes, one->static_bytes);
    total->stack_bytes = (unsigned)fmax(total->stack_bytes, one->stack_bytes);
    total->load_sum_pct += one->load_sum_pct;
    total->load_count += one->load_count;
    total->peak_load_pct = fmax(total->peak_load_pct, one->peak_load_pct);
}

double costs_load_pct(const costs_t *costs)
{
    return costs->load_sum_pct / costs->load_count;
}

void costs_print(const costs_t *costs)
{
    printf("\n%u bytes of flash; %u of static RAM and %u of stack; awake for %.1f %% of the time\n",
           costs->flash_bytes, costs->static_bytes, costs->stack_bytes, costs_load_pct(costs));
}
