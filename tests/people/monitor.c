// Holds the beats of pulse-monitor, as it runs in the rig, against those of heart_rate.ino. That
// sketch never sleeps, which makes it slow to simulate, so its copy in detectors.c stands in.
#include <stdio.h>
#include <stdlib.h>

#include "tests/people/detectors.h"
#include "tests/support/trial.h"

#define USAGE                                                                                      \
    "usage: monitor_trials [-s FIRST_SEED] [-t PART_OF_A_GROUP'S_NAME] [-q]\n"                     \
    "  -q  the start of every second record, with at most a third of the example's errors\n"

#define QUICK_S 50
#define SKIPPED 77 // as Meson has it

typedef struct {
    const char *name;
    size_t first, count;
    const char *(*recorded)(const char *folder, size_t index); // or else it is drawn:
    const char *subject;
    double length_s;
    uint64_t first_seed;
    bool is_quick;
} group_t;

typedef struct {
    double monitor, example;
} score_t;

static const char *with_artefacts(const char *folder, size_t index)
{
    (void)index;
    return record_played(TEXT("%s/wfdb/a103l.hea", folder), "'PLETH'", "'V'");
}

static const group_t groups[] = {
    {"BIDMC", 0, 8, record_in_sinus_rhythm, .length_s = 480},
    {"PERform, sinus rhythm", 8, 4, record_in_sinus_rhythm, .length_s = 1200},
    {"PERform, fibrillation", 0, 4, record_in_fibrillation, .length_s = 1200},
    {"a103l", 0, 1, with_artefacts, .length_s = 330},
    {"patient", 0, 20, .subject = "'preset': 'patient'", 240},
    {"patient, fibrillation", 0, 10,
     .subject = "'preset': 'patient', 'rhythm': 'atrial_fibrillation'", 240},
};

static void note_rise(void *context, const change_t *change)
{
    if (change->value > 0) {
        numbers_add(context, s_from_ns(change->time_ns));
    }
}

static bool run_person(const void *context, size_t job, void *result, problem_t *problem)
{
    const group_t *group = context;
    size_t index = group->first + (group->is_quick ? 2 * job + 1 : job);
    const char *subject =
        group->recorded ? group->recorded(getenv("VITALRIG_RECORDINGS"), index) : group->subject;
    uint64_t seed = group->first_seed + job;
    double played_s = group->is_quick ? QUICK_S : group->length_s;
    scenario_t *scenario = record_scenario("pulse-monitor", subject, seed, played_s, problem);
    record_t record;
    // The whole ECG is labelled, since one artefact can hide the beats of a short piece.
    if (!scenario || !record_make(&record, subject, seed, group->length_s, problem)) {
        return false;
    }
    record.count = (size_t)(played_s * RECORD_RATE_HZ);
    record.beats_s = between(record.beats_s, 0, played_s);
    numbers_t *flashes_s = list();
    timeline_follow(scenario->timeline, scenario_find_signal(scenario, "D13", "", problem),
                    (listener_t){flashes_s, .changed = note_rise});
    run_t *run = run_create(scenario, NULL);
    run_skip_unwanted(run);
    run_to_end(run);
    detector_t example = detector_at(SHARE_OF_THE_PEAK);
    *(score_t *)result =
        (score_t){beat_errors(flashes_s, &record), detector_errors(&example, &record)};
    return true;
}

// Prints its row, and adds its errors to the total.
static bool run_group(const group_t *group, score_t *total)
{
    const score_t *scores =
        trial_run_jobs(test_arena(), group->name, run_person, group, group->count, sizeof(score_t));
    if (!scores) {
        return false;
    }
    score_t sum = {0};
    const char *each = "";
    for (size_t i = 0; i < group->count; i++) {
        sum.monitor += scores[i].monitor;
        sum.example += scores[i].example;
        if (group->recorded) {
            each = TEXT("%s %.1f/%.1f", each, scores[i].monitor, scores[i].example);
        }
    }
    printf("| %s | %.1f | %.1f |%s |\n", group->name, sum.monitor / (double)group->count,
           sum.example / (double)group->count, each);
    total->monitor += sum.monitor;
    total->example += sum.example;
    return true;
}

int main(int argc, char **argv)
{
    trial_options_t options;
    if (!trial_read_options(&options, 'q', argc, argv) || options.every != 1) {
        fputs(USAGE, stderr);
        return 2;
    }
    bool is_quick = options.has_flag;
    const char *recordings = getenv("VITALRIG_RECORDINGS");
    bool has_recordings = recordings && *recordings;
    if (!has_recordings) {
        puts("skipped the records: VITALRIG_RECORDINGS is unset");
        if (is_quick) {
            return SKIPPED;
        }
    }
    puts("| Errors in 1000 beats | pulse-monitor | heart_rate.ino | Each record |\n"
         "|---|---|---|---|");
    score_t total = {0};
    for (size_t i = 0; i < COUNT_OF(groups); i++) {
        group_t group = groups[i];
        group.first_seed = options.first_seed;
        group.is_quick = is_quick;
        group.count /= is_quick ? 2 : 1;
        bool is_wanted = group.count > 0 && (group.recorded ? has_recordings : !is_quick);
        if (is_wanted && strstr(group.name, options.only) && !run_group(&group, &total)) {
            return 1;
        }
    }
    if (is_quick && !(total.monitor < total.example / 3)) {
        fputs("missed: pulse-monitor makes over a third of the example's errors\n", stderr);
        return 1;
    }
    return 0;
}
