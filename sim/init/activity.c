#include "sim/init/activity.h"

#include <string.h>

// A pin with more rising edges than this in a second carries data or PWM, not events.
#define MAX_PULSES_PER_S 10

typedef struct {
    activity_t activity;
    int64_t from_ns;
    signal_id_t wave;
    bool has_talked;
    unsigned events[MAX_SIGNALS];
} watcher_t;

static void note_change(void *context, const change_t *change)
{
    watcher_t *watcher = context;
    watcher->has_talked |= change->line && change->line[strspn(change->line, " \n")];
    if (!change->is_event || change->time_ns < watcher->from_ns ||
        (change->line && !strpbrk(change->line, "0123456789"))) {
        return;
    }
    watcher->events[change->signal]++;
    watcher->activity.still_gives_numbers |= change->line != NULL;
    if (change->signal == watcher->wave) {
        watcher->activity.lowest = fmin(watcher->activity.lowest, change->value);
        watcher->activity.highest = fmax(watcher->activity.highest, change->value);
    }
}

static const char *board_name_of(const scenario_t *scenario, const char *pin)
{
    JSON_FOR_EACH (alias, scenario->nodes->pin_names) {
        if (alias->text && strcmp(alias->text, pin) == 0) {
            return alias->key;
        }
    }
    return pin;
}

activity_t activity_watch(run_t *run, double from_s)
{
    const scenario_t *scenario = run->scenario;
    timeline_t *timeline = scenario->timeline;
    watcher_t *watcher = ARENA_NEW(scenario->arena, watcher_t);
    watcher->activity = (activity_t){.lowest = NAN, .highest = NAN};
    watcher->from_ns = ns_from_s(from_s);
    watcher->wave = timeline_find(timeline, "reading");
    timeline_listen(timeline, (listener_t){watcher, .changed = note_change});
    run_skip_unwanted(run);
    run_to_end(run);

    activity_t *activity = &watcher->activity;
    activity->has_stopped_talking = watcher->has_talked && !activity->still_gives_numbers;
    for (signal_id_t id = 0; id < timeline_signal_count(timeline); id++) {
        const signal_t *signal = timeline_signal(timeline, id);
        unsigned count = watcher->events[id];
        bool is_slow_pin =
            signal->role == ROLE_PIN && count <= MAX_PULSES_PER_S * (scenario->duration_s - from_s);
        if (signal->name && count > 1 && (is_slow_pin || strcmp(signal->name, "serial") == 0) &&
            activity->count < MAX_ACTIVE_SIGNALS) {
            activity->signals[activity->count] = board_name_of(scenario, signal->name);
            activity->counts[activity->count++] = count;
        }
    }
    return *activity;
}
