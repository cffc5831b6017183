// Plays the firmware's part in a scenario with one check, by reporting changes to the timeline.
// The probes `a`, `b` and `x` are switches, and `r` has readings.
#pragma once

#include <stdlib.h>

#include "tests/support/support.h"

static scenario_t *scenario;

static inline void begin_with(const char *subject_json, const char *check_json)
{
    scenario =
        start_models(TEXT("{" IDLE "'duration_s': 1, 'subject': {%s}, 'expect': [{%s}],"
                          " 'board': {'extends': 'uno',"
                          " 'step_s': 0.01, 'probes': {'a': {'pin': 'D2'}, 'b': {'pin': 'D3'},"
                          " 'x': {'pin': 'D4'}, 'r': {'serial': '=(.*)'}}}}",
                          subject_json, check_json));
}

static inline void begin(const char *check_json)
{
    begin_with("", check_json);
}

static inline void set(const char *name, double time_s, double value)
{
    timeline_explain_silence(scenario->timeline, signal_named(scenario, name), NULL);
    timeline_set(scenario->timeline, signal_named(scenario, name), ns_from_s(time_s), value);
}

static inline void pulse(const char *name, double time_s)
{
    set(name, time_s, 1);
    set(name, time_s, 0);
}

static inline const verdict_t *end(double time_s)
{
    verdict_t *verdict = ARENA_NEW(test_arena(), verdict_t);
    timeline_advance(scenario->timeline, ns_from_s(time_s) - 1);
    check_judge(&scenario->checks[0], ns_from_s(time_s), verdict);
    return verdict;
}

// `script` is like "a@1 b@2.5 r@3=70": pulses and readings, with their times. The run lasts 10 s.
static inline const verdict_t *play_on(const char *script)
{
    for (char *rest = TEXT("%s", script); *rest; rest += strspn(rest, " ")) {
        const char *name = strsep(&rest, "@");
        double time_s = strtod(rest, &rest);
        if (*rest == '=') {
            set(name, time_s, strtod(rest + 1, &rest));
        } else {
            pulse(name, time_s);
        }
    }
    return end(10);
}

static inline const verdict_t *play(const char *check_json, const char *script)
{
    begin(check_json);
    return play_on(script);
}
