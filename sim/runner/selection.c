#include "sim/runner/selection.h"

#include <fnmatch.h>
#include <string.h>

static void select_signal(selection_t *selection, signal_id_t signal, const char *name)
{
    selection->signals[selection->count] = signal;
    selection->names[selection->count++] = name;
}

static size_t place_in(const selection_t *selection, signal_id_t signal)
{
    size_t place = 0;
    while (place < selection->count && selection->signals[place] != signal) {
        place++;
    }
    return place;
}

static bool select_matching(selection_t *selection, timeline_t *timeline, const char *pattern,
                            const char *asker, problem_t *problem)
{
    bool has_matched = false;
    for (signal_id_t id = 0; id < timeline_signal_count(timeline); id++) {
        const char *name = timeline_signal(timeline, id)->name;
        bool matches = name && fnmatch(pattern, name, 0) == 0;
        if (matches && place_in(selection, id) == selection->count) {
            select_signal(selection, id, name);
        }
        has_matched |= matches;
    }
    return has_matched || FAIL(problem, "%s: no signal matches \"%s\"", asker, pattern);
}

static bool select_named(selection_t *selection, scenario_t *scenario, const char *name,
                         const char *asker, problem_t *problem)
{
    signal_id_t signal = scenario_find_signal(scenario, name, asker, problem);
    if (signal == NO_SIGNAL) {
        return false;
    }
    size_t place = place_in(selection, signal);
    if (place < selection->count) {
        return FAIL(problem, "%s: \"%s\" is listed already, as \"%s\"", asker, name,
                    selection->names[place]);
    }
    select_signal(selection, signal, name);
    return true;
}

const selection_t *selection_listed(scenario_t *scenario, const char *list, const char *asker,
                                    problem_t *problem)
{
    selection_t *selection = ARENA_NEW(scenario->arena, selection_t);
    char *rest = arena_printf(scenario->arena, "%s", list);
    while (rest) {
        rest += strspn(rest, " ");
        const char *name = strsep(&rest, ",");
        if (strchr(name, '*')
                ? !select_matching(selection, scenario->timeline, name, asker, problem)
                : !select_named(selection, scenario, name, asker, problem)) {
            return NULL;
        }
    }
    return selection;
}

const selection_t *selection_usual(scenario_t *scenario, hiding_t from)
{
    selection_t *selection = ARENA_NEW(scenario->arena, selection_t);
    timeline_t *timeline = scenario->timeline;
    for (signal_id_t id = 0; id < timeline_signal_count(timeline); id++) {
        const signal_t *signal = timeline_signal(timeline, id);
        if (signal->name && !(signal->hidden & from)) {
            select_signal(selection, id, signal->name);
        }
    }
    return selection;
}
