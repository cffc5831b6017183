// The library's functions that tell how a run has gone.
#include <string.h>

#include "sim/api/handle.h"
#include "sim/base/choices.h"

static int judge(vitalrig_t *rig)
{
    int code = call_check_health(rig);
    if (code != VITALRIG_OK) {
        return code;
    }
    run_judge_so_far(rig->run);
    const outcome_t *outcome = rig->run->outcome;
    for (size_t i = 0; i < outcome->verdict_count; i++) {
        const verdict_t *verdict = &outcome->verdicts[i];
        if (verdict->is_settled && !verdict->passed) {
            (code == VITALRIG_OK ? problem_set : problem_append)(
                &rig->error, "%s\"%s\" failed: expected %s; measured %s",
                code == VITALRIG_OK ? "" : "\n", verdict->name, verdict->expected,
                verdict->measured);
            code = VITALRIG_CHECK_FAILED;
        }
    }
    return code;
}

int vitalrig_judge(vitalrig_t *rig)
{
    CALL(rig, NEEDS_STARTED_RUN, true, judge(rig));
}

static int end_at(vitalrig_t *rig, bool is_now)
{
    events_forget(rig->events);
    events_await(rig->events, NO_SIGNAL);
    if (!rig->run->has_ended && is_now) {
        call_stop(rig);
    } else if (!rig->run->has_ended) {
        call_run_until(rig, NEVER_NS);
    }
    return judge(rig);
}

int vitalrig_finish(vitalrig_t *rig)
{
    CALL(rig, NEEDS_STARTED_RUN, true, end_at(rig, false));
}

int vitalrig_stop(vitalrig_t *rig)
{
    CALL(rig, NEEDS_STARTED_RUN, true, end_at(rig, true));
}

static const verdict_t *verdict_so_far(const vitalrig_t *rig, size_t index)
{
    run_judge_so_far(rig->run);
    return index < rig->run->outcome->verdict_count ? &rig->run->outcome->verdicts[index] : NULL;
}

const vitalrig_verdict_t *vitalrig_verdict(vitalrig_t *rig, size_t index)
{
    if (call_begin(rig, __func__, NEEDS_STARTED_RUN, true) != VITALRIG_OK) {
        return NULL;
    }
    const verdict_t *verdict = verdict_so_far(rig, index);
    call_end(rig, VITALRIG_OK);
    if (!verdict) {
        return NULL;
    }
    rig->verdicts[index] = (vitalrig_verdict_t){
        .name = verdict->name,
        .expected = verdict->expected,
        .measured = verdict->measured,
        .passed = verdict->passed,
        .is_settled = verdict->is_settled,
        .margin = verdict->margin,
        .at_s = verdict->at_s,
    };
    return &rig->verdicts[index];
}

static int find_figure(vitalrig_t *rig, size_t index, const char *name, double *value)
{
    const verdict_t *verdict = verdict_so_far(rig, index);
    if (!verdict) {
        return call_fail(rig, VITALRIG_BAD_INPUT, "there is no check %zu; they count from 0",
                         index);
    }
    choices_t choices = {.wanted = name};
    for (size_t i = 0; i < verdict->figure_count; i++) {
        if (choices_match(&choices, verdict->figures[i].name)) {
            *value = verdict->figures[i].value;
            return VITALRIG_OK;
        }
    }
    call_fail(rig, VITALRIG_BAD_INPUT, "\"%s\" has no figure \"%s\"", verdict->name, name);
    choices_explain(&choices, &rig->error);
    return VITALRIG_BAD_INPUT;
}

int vitalrig_figure(vitalrig_t *rig, size_t index, const char *name, double *value)
{
    CALL(rig, NEEDS_STARTED_RUN, name && value, find_figure(rig, index, name, value));
}

const char *vitalrig_warning(const vitalrig_t *rig, size_t index)
{
    const warnings_t *warnings = rig && rig->run ? &rig->run->scenario->warnings : NULL;
    return warnings && index < warnings->count ? warnings->messages[index] : NULL;
}
