// What the library's functions share: the handle, and the way into and out of a call.
#pragma once

#include <locale.h>

#include "sim/api/events.h"
#include "sim/runner/run.h"

struct vitalrig {
    arena_t *arena;
    scenario_request_t request;
    run_t *run; // in an arena of its own; NULL until a scenario has been opened
    events_t *events;
    int64_t time_ns;  // as the caller sees it, without an instruction's overshoot
    int64_t asked_ns; // the latest that was asked for, which several nodes may have run past
    problem_t error;
    problem_t write_failure;
    vitalrig_verdict_t verdicts[MAX_CHECKS];

    // Of the call that is under way.
    const char *function; // NULL between calls
    arena_t *scratch;
    locale_t c_locale, callers_locale;
};

// What a function needs of the run. The last two start it.
typedef enum {
    NEEDS_NO_RUN,
    NEEDS_UNSTARTED_RUN,
    NEEDS_RUN,
    NEEDS_STARTED_RUN,
    NEEDS_UNENDED_RUN,
} need_t;

// Unless this gives VITALRIG_OK, the function must return at once, and without call_end().
int call_begin(vitalrig_t *rig, const char *function, need_t need, bool has_arguments);
int call_end(vitalrig_t *rig, int code);

// The body of a public function. `work` gives its code, and is evaluated only if all is in order.
#define CALL(rig, need, has_arguments, work)                                                       \
    int refusal = call_begin(rig, __func__, need, has_arguments);                                  \
    return refusal != VITALRIG_OK ? refusal : call_end(rig, work)

// Sets the error, under the function's name, and returns the code.
int call_fail(vitalrig_t *rig, int code, const char *format, ...) PRINTF_LIKE(3);

// For what has filled the error by itself.
static inline int bad_input_unless(bool ok)
{
    return ok ? VITALRIG_OK : VITALRIG_BAD_INPUT;
}

// These run on, and write the outputs if that ends the run. They fail if it ends badly.
int call_run_until(vitalrig_t *rig, int64_t time_ns);
int call_stop(vitalrig_t *rig);

// VITALRIG_OK unless the firmware has crashed or an output has failed.
int call_check_health(vitalrig_t *rig);

signal_id_t call_find_signal(vitalrig_t *rig, const char *name);
