#include "models/sources/profile.h"

static const char *const curves[] = {"linear", "exponential", "step", NULL};

static const field_t fields[] = {
    {FIELD(profile_t, start, NUMBER), .required = true, .help = "the value at time zero"},
    {NESTED_FIELD("changes"), .help = "a list of changes, in order of time"},
    {0},
};

const field_t profile_change_fields[] = {
    {FIELD(profile_change_t, from_s, NUMBER), .required = true, .unit = "s", .max = MAX_TIME_S,
     .help = "when the change begins"},
    {FIELD(profile_change_t, to_s, NUMBER), .unit = "s", .max = MAX_TIME_S, .fallback = NAN,
     .help = "when it is complete; a step needs none"},
    {FIELD(profile_change_t, to, NUMBER), .required = true, .help = "the value afterwards"},
    {FIELD(profile_change_t, curve, CHOICE), .choices = curves,
     .help = "an exponential spans four time constants; a step jumps at from_s"},
    {0},
};

static double follow(const void *settings, void *state, const step_t *step)
{
    const profile_t *profile = settings;
    size_t *completed = state; // how many changes are over
    while (*completed < profile->change_count &&
           step->now_ns >= ns_from_s(profile->changes[*completed].to_s)) {
        ++*completed;
    }
    double held = *completed ? profile->changes[*completed - 1].to : profile->start;
    if (*completed == profile->change_count) {
        return held;
    }

    const profile_change_t *change = &profile->changes[*completed];
    double elapsed_s = s_from_ns(step->now_ns) - change->from_s;
    if (elapsed_s <= 0 || change->curve == CURVE_STEP) {
        return held;
    }
    double progress = elapsed_s / (change->to_s - change->from_s);
    double left = change->curve == CURVE_LINEAR ? 1 - progress : exp(-4 * progress);
    return change->to + (held - change->to) * left;
}

static int64_t deadline_ns(const void *settings, const void *state, const step_t *step)
{
    const profile_t *profile = settings;
    const size_t *completed = state;
    if (*completed == profile->change_count) {
        return NEVER_NS;
    }
    const profile_change_t *change = &profile->changes[*completed];
    int64_t from_ns = ns_from_s(change->from_s);
    return deadline_for_jump(step->now_ns,
                             step->now_ns < from_ns ? from_ns : ns_from_s(change->to_s));
}

const block_type_t profile_block = {
    .name = "profile",
    .help = "a value that holds, and changes in windows of time",
    .fields = fields,
    .unit = "",
    .settings_size = sizeof(profile_t),
    .state_size = sizeof(size_t),
    .step = follow,
    .deadline_ns = deadline_ns,
};
