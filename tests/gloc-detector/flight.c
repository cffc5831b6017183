#include "tests/gloc-detector/flight.h"

#include <inttypes.h>

#include "sim/report/outcome.h"

typedef struct {
    flight_t *flight;
    timeline_t *timeline;
    signal_id_t alarm, faint, arrest, perfusion;
} observer_t;

const char *flight_scenario(const case_t *test, const char *json, const char *firmware)
{
    return trial_json(arena_printf(test->arena, "%s, 'seed': %" PRIu64 ", 'firmware': '%s'}", json,
                                   test->seed, firmware));
}

static bool goes_on(const flight_t *flight)
{
    return isnan(flight->faint_s) && (isnan(flight->arrest_s) || isnan(flight->alarm_s));
}

static void note_alarm(flight_t *flight, bool is_on, double perfusion, double time_s)
{
    flight->alarmed_s += isnan(flight->alarm_s) ? 0 : time_s - flight->alarm_s;
    flight->alarm_s = is_on ? time_s : NAN;
    flight->is_false = is_on && perfusion > 0.5 && isnan(flight->arrest_s);
    flight->alarms += is_on;
}

static void observe(void *context, const change_t *change)
{
    observer_t *observer = context;
    flight_t *flight = observer->flight;
    double time_s = s_from_ns(change->time_ns);
    if (!goes_on(flight)) {
        return;
    }
    flight->flown_s = time_s;
    if (change->signal == observer->alarm) {
        note_alarm(flight, change->is_event,
                   timeline_level(observer->timeline, observer->perfusion, change->time_ns),
                   time_s);
    } else if (change->signal == observer->faint) {
        flight->faint_s = time_s;
    } else if (change->signal == observer->arrest && change->is_event) {
        flight->arrest_s = time_s;
    }
}

void flight_run(flight_t *flight, arena_t *arena, const char *scenario_text)
{
    *flight = (flight_t){.f1 = NAN, .faint_s = NAN, .arrest_s = NAN, .alarm_s = NAN};
    scenario_t *scenario = trial_load(arena, scenario_text, &flight->costs, &flight->problem);
    if (!scenario) {
        return;
    }
    timeline_t *timeline = scenario->timeline;
    observer_t observer = {
        .flight = flight,
        .timeline = timeline,
        .alarm = timeline_find(timeline, "alarm"),
        .faint = timeline_find(timeline, "subject.faint"),
        .arrest = timeline_find(timeline, "subject.cardiac_arrest"),
        .perfusion = timeline_find(timeline, "subject.head_perfusion"),
    };
    timeline_listen(timeline, (listener_t){&observer, .changed = observe});
    run_t *run = run_create(scenario, NULL);
    while (!run->has_ended && goes_on(flight)) {
        run_until(run, run_now_ns(run) + NS_PER_S / 100);
    }
    const outcome_t *outcome = run->outcome;
    flight->alarmed_s += isnan(flight->alarm_s) ? 0 : flight->flown_s - flight->alarm_s;
    if (outcome->verdict_count > 0) {
        flight->f1 = verdict_figure_named(&outcome->verdicts[0], "f1");
    }
    flight->has_run = outcome->status != STATUS_CRASHED;
    flight->problem = outcome->problem;
}
