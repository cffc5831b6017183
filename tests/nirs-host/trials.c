// Runs the NIRS logger's trials, decodes their dumps, and prints a table of what they show.
// It fails if a figure is outside its limits.
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "tests/nirs-host/findings.h"

#define USAGE                                                                                      \
    "usage: nirs_host_trials [-a] [-t PART_OF_A_TRIAL'S_NAME]\n"                                   \
    "-a runs all, even those that the test command has no time for\n"

static const char *trial_name;
static unsigned finding_count, miss_count;

void finding(const char *what, double value, double min, double max)
{
    bool holds = value >= min && value <= max;
    printf("| %s | %s | %.4g | %g to %g%s |\n", trial_name, what, value, min, max,
           holds ? "" : ": MISSED");
    trial_name = "";
    finding_count++;
    miss_count += !holds;
}

static void try(const nirs_trial_t *trial)
{
    arena_t arena = {0};
    problem_t problem;
    trial_run_t run;
    trial_name = trial->name;
    if (trial_run(&run, &arena, &trial->setup, &problem)) {
        trial->judge(&run);
    } else {
        fprintf(stderr, "%s: %s\n", trial->name, problem.message);
        miss_count++;
    }
    fflush(stdout);
    arena_release(&arena);
}

int main(int argc, char **argv)
{
    bool takes_all = false;
    const char *only = "";
    for (int option; (option = getopt(argc, argv, "at:")) != -1;) {
        if (option == '?') {
            fputs(USAGE, stderr);
            return 2;
        }
        takes_all |= option == 'a';
        only = option == 't' ? optarg : only;
    }
    puts("| Trial | Figure | Ours | Limits |\n|---|---|---|---|");
    for (const nirs_trial_t *trial = nirs_trials; trial->name; trial++) {
        if (strstr(trial->name, only) && (takes_all || !trial->is_for_bench)) {
            try(trial);
        }
    }
    return miss_count > 0 || finding_count == 0;
}
