// The library's functions that let time pass.
#include "sim/api/handle.h"

double vitalrig_time(const vitalrig_t *rig)
{
    return rig ? s_from_ns(rig->time_ns) : 0;
}

static int run_to_time(vitalrig_t *rig, double time_s)
{
    // Rounded first, so that a sum of steps that misses by a rounding error is not refused.
    int64_t time_ns = ns_from_s(isnan(time_s) ? -1 : clamp(time_s, -1, 2 * MAX_TIME_S));
    if (time_ns < rig->asked_ns) {
        return call_fail(rig, VITALRIG_MISUSE, "%.9g s is not ahead: the run is at %.9g s", time_s,
                         vitalrig_time(rig));
    }
    if (time_ns > run_end_ns(rig->run)) {
        return call_fail(rig, VITALRIG_ENDED, "%.9g s is after the end: \"duration_s\" is %.9g",
                         time_s, rig->run->scenario->duration_s);
    }
    events_forget(rig->events);
    events_await(rig->events, NO_SIGNAL);
    int code = call_run_until(rig, time_ns);
    events_await(rig->events, ANY_SIGNAL);
    return code;
}

int vitalrig_run_until(vitalrig_t *rig, double time_s)
{
    CALL(rig, NEEDS_UNENDED_RUN, true, run_to_time(rig, time_s));
}

static signal_id_t find_events(vitalrig_t *rig, const char *name)
{
    signal_id_t signal = call_find_signal(rig, name);
    if (signal != NO_SIGNAL &&
        timeline_signal(rig->run->scenario->timeline, signal)->kind == SIGNAL_LEVEL) {
        call_fail(rig, VITALRIG_BAD_INPUT, "\"%s\" is a level, which has no events", name);
        return NO_SIGNAL;
    }
    return signal;
}

// The run may have ended in the step that brought the previous event, and that of this one too.
static int wait_for(vitalrig_t *rig, const char *name, double limit_s,
                    const vitalrig_event_t **found)
{
    if (!(limit_s >= 0)) {
        return call_fail(rig, VITALRIG_MISUSE, "the limit must be 0 s or more, not %g", limit_s);
    }
    signal_id_t signal = find_events(rig, name);
    if (signal == NO_SIGNAL) {
        return VITALRIG_BAD_INPUT;
    }
    const run_t *run = rig->run;
    int64_t last_ns = rig->time_ns + ns_from_s(fmin(limit_s, MAX_TIME_S));
    int code = VITALRIG_OK;
    events_await(rig->events, signal);
    while (!(*found = events_take(rig->events, signal, last_ns)) && !run->has_ended &&
           rig->time_ns < last_ns) {
        int64_t step_ns = timeline_next_step_ns(run->scenario->timeline);
        code = call_run_until(rig, earlier_ns(step_ns, last_ns));
    }
    events_await(rig->events, ANY_SIGNAL);
    if (*found || code != VITALRIG_OK) {
        return code;
    }
    return run->has_ended
               ? call_fail(rig, VITALRIG_ENDED, "the run ended at %.9g s, with no event of \"%s\"",
                           vitalrig_time(rig), name)
               : call_fail(rig, VITALRIG_TIMED_OUT, "no event of \"%s\" in the %.9g s to %.9g s",
                           name, limit_s, s_from_ns(last_ns));
}

int vitalrig_wait(vitalrig_t *rig, const char *signal, double limit_s,
                  const vitalrig_event_t **event)
{
    const vitalrig_event_t *unwanted;
    event = event ? event : &unwanted;
    *event = NULL;
    CALL(rig, NEEDS_STARTED_RUN, signal != NULL, wait_for(rig, signal, limit_s, event));
}

typedef struct {
    const vitalrig_t *rig;
    vitalrig_listener_t listener;
    void *context;
} subscriber_t;

static void pass_on(void *context, const change_t *change)
{
    const subscriber_t *subscriber = context;
    if (change->is_initial) {
        return;
    }
    uselocale(subscriber->rig->callers_locale);
    subscriber->listener(subscriber->context, &(vitalrig_event_t){s_from_ns(change->time_ns),
                                                                  change->value, change->line});
    uselocale(subscriber->rig->c_locale);
}

static int subscribe(vitalrig_t *rig, const char *name, subscriber_t wanted)
{
    const scenario_t *scenario = rig->run->scenario;
    signal_id_t signal = find_events(rig, name);
    if (signal == NO_SIGNAL) {
        return VITALRIG_BAD_INPUT;
    }
    subscriber_t *subscriber = ARENA_NEW(scenario->arena, subscriber_t);
    *subscriber = wanted;
    timeline_follow(scenario->timeline, signal, (listener_t){subscriber, .changed = pass_on});
    return VITALRIG_OK;
}

int vitalrig_listen(vitalrig_t *rig, const char *signal, vitalrig_listener_t listener,
                    void *context)
{
    CALL(rig, NEEDS_RUN, signal && listener,
         subscribe(rig, signal, (subscriber_t){rig, listener, context}));
}
