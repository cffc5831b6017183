#include "models/sources/follower.h"

static const field_t fields[] = {
    {FIELD(follower_t, in, SOURCE)},
    {FIELD(follower_t, scale, SOURCE)},
    {FIELD(follower_t, offset, SOURCE)},
    {0},
};

static double follow(const void *settings, void *state, const step_t *step)
{
    (void)state;
    const follower_t *follower = settings;
    double scale = follower->scale == NO_SIGNAL ? 1 : step->levels[follower->scale];
    double offset = follower->offset == NO_SIGNAL ? 0 : step->levels[follower->offset];
    return step->levels[follower->in] * scale + offset;
}

const block_type_t follower_block = {
    .name = "follower",
    .fields = fields,
    .step = follow,
    .is_idle = idle_when_steady,
};

static double follow_on_off(const void *settings, void *state, const step_t *step)
{
    return reads_on(follow(settings, state, step));
}

const block_type_t switch_follower_block = {
    .name = "switch_follower",
    .kind = SIGNAL_SWITCH,
    .fields = fields,
    .step = follow_on_off,
    .is_idle = idle_when_steady,
};

typedef struct {
    double previous;
    double count;
} rises_t;

static double count_rises(const void *settings, void *state, const step_t *step)
{
    const follower_t *follower = settings;
    rises_t *rises = state;
    double level = step->levels[follower->in];
    rises->count += level > rises->previous ? level - rises->previous : 0;
    rises->previous = level;
    return rises->count;
}

const block_type_t event_follower_block = {
    .name = "event_follower",
    .kind = SIGNAL_EVENT,
    .state_size = sizeof(rises_t),
    .fields = fields,
    .step = count_rises,
    .is_idle = idle_when_steady,
};
