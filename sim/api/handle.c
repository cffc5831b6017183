#include "sim/api/handle.h"

#include <stdarg.h>

#include "sim/base/text.h"

int call_fail(vitalrig_t *rig, int code, const char *format, ...)
{
    problem_set(&rig->error, "%s: ", rig->function);
    va_list arguments;
    va_start(arguments, format);
    text_append(rig->error.message, sizeof rig->error.message, format, arguments);
    va_end(arguments);
    return code;
}

static int check_need(vitalrig_t *rig, need_t need)
{
    const run_t *run = rig->run;
    if (!run != (need == NEEDS_NO_RUN)) {
        return call_fail(rig, VITALRIG_MISUSE,
                         run ? "a scenario is open already" : "no scenario is open");
    }
    bool has_started = run && rig_has_started(run->scenario->rig);
    if (need == NEEDS_UNSTARTED_RUN && has_started) {
        return call_fail(rig, VITALRIG_MISUSE, "the run has started already");
    }
    int code = need >= NEEDS_STARTED_RUN && !has_started ? call_run_until(rig, 0) : 0;
    return need == NEEDS_UNENDED_RUN && run->has_ended
               ? call_fail(rig, VITALRIG_ENDED, "the run ended at %.9g s", s_from_ns(rig->time_ns))
               : code;
}

int call_begin(vitalrig_t *rig, const char *function, need_t need, bool has_arguments)
{
    if (!rig) {
        return VITALRIG_MISUSE;
    }
    if (rig->function) {
        problem_set(&rig->error, "%s: a listener must not use the handle", function);
        return VITALRIG_MISUSE;
    }
    rig->function = function;
    rig->scratch = arena_create();
    // Files have decimal points, whatever the caller's locale.
    rig->callers_locale = uselocale(rig->c_locale);
    int code = has_arguments ? check_need(rig, need)
                             : call_fail(rig, VITALRIG_MISUSE, "an argument is NULL");
    return code == VITALRIG_OK ? code : call_end(rig, code);
}

int call_end(vitalrig_t *rig, int code)
{
    uselocale(rig->callers_locale);
    arena_release(rig->scratch);
    rig->function = NULL;
    return code;
}

int call_check_health(vitalrig_t *rig)
{
    if (rig->write_failure.message[0]) {
        rig->error = rig->write_failure;
        return VITALRIG_WRITE_FAILED;
    }
    if (rig->run->outcome->status == STATUS_CRASHED) {
        rig->error = rig->run->outcome->problem;
        return VITALRIG_CRASHED;
    }
    return VITALRIG_OK;
}

static int write_outputs(vitalrig_t *rig)
{
    run_t *run = rig->run;
    rig->time_ns = run_now_ns(run);
    exports_finish(&run->exports, run->scenario, run->outcome, NULL, &rig->write_failure);
    return call_check_health(rig);
}

int call_run_until(vitalrig_t *rig, int64_t time_ns)
{
    run_t *run = rig->run;
    rig->asked_ns = time_ns;
    run_exactly_until(run, time_ns);
    rig->time_ns = run->scenario->nodes->next ? run_now_ns(run) : time_ns;
    return run->has_ended ? write_outputs(rig) : VITALRIG_OK;
}

int call_stop(vitalrig_t *rig)
{
    run_stop(rig->run);
    return write_outputs(rig);
}

signal_id_t call_find_signal(vitalrig_t *rig, const char *name)
{
    return scenario_find_signal(rig->run->scenario, name, rig->function, &rig->error);
}
