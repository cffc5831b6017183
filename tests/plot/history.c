#include "models/random.h"
#include "sim/plot/envelope.h"
#include "tests/support/support.h"

SCRATCH_SUITE(history);

#define COLUMNS 97

static history_t *keep(scenario_t *scenario, const char *name)
{
    problem_t problem;
    history_t *history = history_create(test_arena(), scenario->timeline, &problem);
    cr_assert(history, "%s", problem.message);
    history_keep(history, signal_named(scenario, name));
    timeline_start(scenario->timeline);
    return history;
}

// More samples than the cache holds, in bursts, so that summaries span very uneven times.
Test(history, at_any_zoom_each_sample_is_within_a_column_of_its_place_and_nothing_is_made_up)
{
    enum {
        COUNT = 700000
    };
    problem_t problem;
    record_t record = {.about.kind = SIGNAL_EVENT,
                       .trace = trace_create(test_arena(), spool_create(test_arena(), &problem))};
    sample_t *samples = ARENA_ARRAY(test_arena(), sample_t, COUNT);
    int64_t time_ns = 0;
    for (uint64_t i = 0; i < COUNT; i++) {
        time_ns += random_uniform(1, i) < 1e-4 ? 50000000 : 1000;
        float value = (float)(1 / random_uniform(2, i));
        samples[i] = (sample_t){time_ns, value, value};
        trace_add(record.trace, time_ns, value);
    }
    for (uint64_t trial = 0; trial < 40; trial++) {
        int64_t column_ns = (int64_t)pow(10, 2 + 5.7 * random_uniform(3, trial));
        int64_t from_ns = samples[(size_t)(random_uniform(4, trial) * COUNT / 2)].time_ns - 7;
        span_t columns[COLUMNS + 1] = {0};
        envelope_of(&record, (interval_t){from_ns, from_ns + COLUMNS * column_ns}, time_ns,
                    columns + 1, COLUMNS);

        float highest[COLUMNS + 2] = {0};
        for (const sample_t *sample = samples; sample < samples + COUNT; sample++) {
            int64_t column =
                sample->time_ns < from_ns ? -1 : (sample->time_ns - from_ns) / column_ns + 1;
            if (column >= 1 && column <= COLUMNS + 1 && sample->high > highest[column]) {
                highest[column] = sample->high;
            }
        }
        for (int i = 1; i <= COLUMNS; i++) {
            cr_assert(highest[i] == 0 || fmaxf(columns[i].high, columns[i - 1].high) >= highest[i],
                      "lost in %d", i);
            cr_assert(!(columns[i].high > fmaxf(highest[i], highest[i + 1])), "made up in %d", i);
        }
    }
}

#define SPIKY_SINE                                                                                 \
    "{" IDLE                                                                                       \
    "'duration_s': 1, 'board': {'extends': 'uno', 'blocks': {'x': {'type': 'sum', 'in': ["         \
    " {'type': 'generator', 'frequency_hz': 1}, {'start': 0, 'changes': ["                         \
    " {'from_s': 33.3, 'to': 2, 'curve': 'step'}, {'from_s': 33.300001, 'to': 0, 'curve': "        \
    "'step'}]}]}}}}"

Test(history, a_level_is_thinned_within_its_tolerance_and_keeps_a_spike_of_a_microsecond)
{
    scenario_t *scenario = load(SPIKY_SINE);
    history_t *history = keep(scenario, "x");
    timeline_advance(scenario->timeline, 60 * NS_PER_S);
    const record_t *record = history_find(history, "x");
    cr_assert_lt(trace_count(record->trace), 60 * 4000 / 20);
    for (int i = 0; i < 5000; i++) {
        double time_s = i * 0.006;
        assert_near(history_value_at(record, ns_from_s(time_s)), sin(TWO_PI * time_s),
                    2 * 0.0005 + 1e-6);
    }
    span_t columns[COLUMNS];
    envelope_of(record, (interval_t){0, 60 * NS_PER_S}, 60 * NS_PER_S, columns, COLUMNS);
    assert_near(columns[(int)(33.3 / 60 * COLUMNS)].high, 2 + sin(TWO_PI * 0.3), 0.002);
    assert_near(columns[COLUMNS - 1].low, -1, 0.002);
}

Test(history, a_flat_stretch_between_gentle_slopes_stays_exactly_flat)
{
    scenario_t *scenario =
        load("{" IDLE "'duration_s': 1, 'board': {'extends': 'uno', 'blocks': {"
             "'x': {'type': 'gain', 'gain': 1, 'in': {'start': 1000, 'changes': [{'from_s': 1, "
             "'to': 0.1, 'curve': 'step'},"
             "{'from_s': 1.1, 'to_s': 2, 'to': 0}, {'from_s': 8, 'to_s': 9, 'to': 0.2}]}}}}}");
    history_t *history = keep(scenario, "x");
    timeline_advance(scenario->timeline, 10 * NS_PER_S);
    for (int64_t time_s = 2; time_s <= 8; time_s++) {
        assert_near(history_value_at(history_find(history, "x"), time_s * NS_PER_S), 0, 1e-9);
    }
}

Test(history, a_switch_is_held_from_the_start_until_now)
{
    scenario_t *scenario = load(SPIKY_SINE);
    history_t *history = keep(scenario, "D13");
    timeline_set(scenario->timeline, signal_named(scenario, "D13"), 250, 1);
    span_t columns[10];
    envelope_of(history_find(history, "PB5"), (interval_t){0, 1000}, 650, columns, 10);
    cr_assert(columns[1].high == 0 && columns[2].low == 0 && columns[2].high == 1);
    cr_assert(columns[3].low == 1 && columns[6].low == 1 && isnan(columns[7].low));
}
