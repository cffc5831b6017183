#include "tests/people/record.h"

#include <inttypes.h>

#include "tests/support/trial.h"

static void note_event(void *context, const change_t *change)
{
    numbers_add(context, s_from_ns(change->time_ns));
}

static signal_id_t wanted(scenario_t *scenario, const char *name)
{
    signal_id_t signal = scenario_find_signal(scenario, name, "", &(problem_t){""});
    timeline_add_use(scenario->timeline, signal, USE_WANTED);
    return signal;
}

scenario_t *record_scenario(const char *firmware, const char *subject, uint64_t seed,
                            double length_s, problem_t *problem)
{
    arena_t *arena = test_arena();
    char *text = arena_printf(
        arena,
        "{'board': {'extends': 'uno-pulse-sensor', 'step_s': %g}, 'firmware': '%s', 'seed': "
        "%" PRIu64 ", 'duration_s': %g, 'subject': {'perfusion_pct': 2, 'pigment_od': 0.1, %s}}",
        1.0 / RECORD_RATE_HZ, firmware, seed, length_s, subject);
    return trial_load(arena, trial_json(text), ARENA_NEW(arena, costs_t), problem);
}

bool record_make(record_t *record, const char *subject, uint64_t seed, double length_s,
                 problem_t *problem)
{
    arena_t *arena = test_arena();
    scenario_t *scenario =
        record_scenario(TEST_IMAGE("idle.elf"), subject, seed, length_s, problem);
    if (!scenario) {
        return false;
    }
    timeline_t *timeline = scenario->timeline;
    size_t count = (size_t)(length_s * RECORD_RATE_HZ);
    *record = (record_t){count, ARENA_ARRAY(arena, double, count),
                         ARENA_ARRAY(arena, double, count), list(), list()};
    timeline_follow(timeline, wanted(scenario, "subject.beat"),
                    (listener_t){record->beats_s, .changed = note_event});
    timeline_follow(timeline, wanted(scenario, "subject.breath"),
                    (listener_t){record->breaths_s, .changed = note_event});
    signal_id_t pulse = wanted(scenario, "subject.pulse");
    signal_id_t pin = wanted(scenario, "A0");
    signal_id_t lead = strstr(subject, "'ecg'") ? wanted(scenario, "subject.ecg") : NO_SIGNAL;
    strip_t ecg = {list(), RECORD_RATE_HZ};

    timeline_skip_unwanted(timeline);
    timeline_start(timeline);
    for (size_t i = 0; i < count; i++) {
        int64_t time_ns = (int64_t)i * (NS_PER_S / RECORD_RATE_HZ);
        timeline_advance(timeline, time_ns);
        record->pulse[i] = timeline_level(timeline, pulse, time_ns);
        record->counts[i] = fmin(floor(timeline_level(timeline, pin, time_ns) * 1024 / 5), 1023);
        if (lead != NO_SIGNAL) {
            numbers_add(ecg.samples, timeline_level(timeline, lead, time_ns));
        }
    }
    if (lead != NO_SIGNAL) {
        record->beats_s = find_beats(ecg);
    }
    return true;
}

const char *record_played(const char *path, const char *pulse, const char *ecg)
{
    return TEXT("'pulse': {'recording': '%s', 'channel': %s, 'normalize': true},"
                "'ecg': {'recording': '%s', 'channel': %s}",
                path, pulse, path, ecg);
}

static const char *perform(const char *folder, const char *kind, size_t index)
{
    const char *path = TEXT("%s/perform/mimic_perform_%s_%03zu.hea", folder, kind, index + 1);
    return record_played(path, "1", "2");
}

const char *record_in_sinus_rhythm(const char *folder, size_t index)
{
    const size_t bidmc_count = 8;
    if (index >= bidmc_count) {
        return perform(folder, "non_af", index - bidmc_count);
    }
    const char *lead = index + 1 == 3 ? "'V'" : "'II'"; // whose P wave is as steep as its QRS
    const char *stem = TEXT("%s/bidmc/bidmc_%02zu", folder, index + 1);
    return TEXT("%s, 'breath': {'recording': '%s_Breaths.csv', 'channel': 1, 'rate_hz': 125}",
                record_played(TEXT("%s_Signals.csv", stem), "'PLETH'", lead), stem);
}

const char *record_in_fibrillation(const char *folder, size_t index)
{
    return perform(folder, "af", index);
}
