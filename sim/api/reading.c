// The library's functions that look at signals.
#include "sim/api/handle.h"

static signal_id_t find(vitalrig_t *rig, const char *name, bool wants_text)
{
    signal_id_t signal = call_find_signal(rig, name);
    if (signal != NO_SIGNAL && (timeline_signal(rig->run->scenario->timeline, signal)->kind ==
                                SIGNAL_TEXT) != wants_text) {
        call_fail(rig, VITALRIG_BAD_INPUT, "\"%s\" is %s", name,
                  wants_text ? "not text; use vitalrig_read()" : "text; use vitalrig_read_text()");
        return NO_SIGNAL;
    }
    return signal;
}

static int read_value(vitalrig_t *rig, const char *name, double *value)
{
    const scenario_t *scenario = rig->run->scenario;
    signal_id_t signal = find(rig, name, false);
    if (signal != NO_SIGNAL) {
        *value = timeline_level(scenario->timeline, signal, rig_now_ns(scenario->rig));
    }
    return bad_input_unless(signal != NO_SIGNAL);
}

int vitalrig_read(vitalrig_t *rig, const char *signal, double *value)
{
    CALL(rig, NEEDS_STARTED_RUN, signal && value, read_value(rig, signal, value));
}

static int read_text(vitalrig_t *rig, const char *name, const char **text)
{
    signal_id_t signal = find(rig, name, true);
    if (signal != NO_SIGNAL) {
        const char *latest = events_latest_text(rig->events, signal);
        *text = latest ? latest : "";
    }
    return bad_input_unless(signal != NO_SIGNAL);
}

int vitalrig_read_text(vitalrig_t *rig, const char *signal, const char **text)
{
    CALL(rig, NEEDS_STARTED_RUN, signal && text, read_text(rig, signal, text));
}
