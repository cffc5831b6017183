#include "sim/run/actions.h"

#include "sim/run/node_pins.h"
#include "sim/run/serial_pins.h"

typedef struct {
    const action_t *action;
    arena_t *arena;   // the action's, if it is a live one
    int64_t start_ns; // NEVER_NS unless it is waiting to start
    int64_t end_ns;
    uint64_t order; // in which it started, from 1; 0 unless it is under way
    bool has_fired;
    bool was_met; // its condition on a value
    size_t sent;
    forcing_t forcing;
} progress_t;

struct actions {
    timeline_t *timeline;
    progress_t items[MAX_ACTIONS];
    size_t count;
    uint64_t started_count;
};

static bool has_condition(const action_t *action)
{
    return !isnan(action->above) || !isnan(action->below);
}

// An action that is waiting for its delay or is under way ignores its trigger.
static void fire(progress_t *item, int64_t time_ns)
{
    bool is_idle = item->start_ns == NEVER_NS && item->order == 0;
    if (is_idle && (!item->has_fired || item->action->repeat)) {
        item->has_fired = true;
        item->start_ns = time_ns + ns_from_s(item->action->delay_s);
    }
}

static void test_condition(progress_t *item, double value, int64_t time_ns)
{
    const action_t *action = item->action;
    bool is_met = !isnan(value) && !(value <= action->above) && !(value >= action->below);
    if (is_met && !item->was_met) {
        fire(item, time_ns);
    }
    item->was_met = is_met;
}

static bool line_matches(const action_t *action, const char *line)
{
    return !action->pattern ||
           pattern_find(action->pattern, line, 0, &(pattern_match_t){0}) == PATTERN_FOUND;
}

static void hear_change(void *context, const change_t *change)
{
    actions_t *actions = context;
    for (progress_t *item = actions->items; item < actions->items + actions->count; item++) {
        if (item->action->on != change->signal) {
            continue;
        }
        if (has_condition(item->action)) {
            test_condition(item, change->value, change->time_ns);
        } else if (change->is_event && line_matches(item->action, change->line)) {
            fire(item, change->time_ns);
        }
    }
}

// Of the actions under way on one target, the latest to start wins; but text is sent in order.
static const progress_t *winner_of(const actions_t *actions, const action_t *action)
{
    const progress_t *winner = NULL;
    for (const progress_t *item = actions->items; item < actions->items + actions->count; item++) {
        bool competes = item->order != 0 && item->action->effect == action->effect &&
                        item->action->node == action->node &&
                        item->action->target == action->target;
        if (competes && (!winner || (item->order > winner->order) != action_sends(action))) {
            winner = item;
        }
    }
    return winner;
}

static void apply(const actions_t *actions, const progress_t *item, int64_t now_ns)
{
    const action_t *action = item->action;
    const progress_t *winner = winner_of(actions, action);
    if (action->effect == EFFECT_PIN) {
        node_hold_pin(action->node, action->target, winner ? winner->action->level : NAN);
    } else if (action->effect == EFFECT_FORCE) {
        timeline_force(actions->timeline, action->target, now_ns, winner ? &winner->forcing : NULL);
    } else if (action->effect == EFFECT_POWER_CUT) {
        node_set_powered(action->node, !winner);
    } else if (action->effect == EFFECT_RESET && item->order != 0) {
        node_reset(action->node);
    }
    if (action->shown_as != NO_SIGNAL) {
        timeline_set(actions->timeline, action->shown_as, now_ns, item->order != 0);
    }
}

static bool is_live_hold(const progress_t *item, const node_t *node, int target)
{
    const action_t *action = item->action;
    return action->arena && item->order != 0 && action->node == node && action->target == target &&
           action->effect == (node ? EFFECT_PIN : EFFECT_FORCE);
}

// A program may set one value over and over. What can never win again is over.
static void end_outlasted(actions_t *actions, const progress_t *latest)
{
    for (progress_t *item = actions->items; item < actions->items + actions->count; item++) {
        if (item != latest && item->end_ns <= latest->end_ns && !item->action->repeat &&
            item->action->every_s == 0 &&
            is_live_hold(item, latest->action->node, latest->action->target)) {
            item->order = 0;
            item->end_ns = NEVER_NS;
        }
    }
}

static void begin(actions_t *actions, progress_t *item, int64_t now_ns)
{
    const action_t *action = item->action;
    item->start_ns = NEVER_NS;
    item->end_ns = isnan(action->for_s) ? NEVER_NS : now_ns + ns_from_s(action->for_s);
    item->order = ++actions->started_count;
    item->sent = 0;
    if (is_live_hold(item, action->node, action->target)) {
        end_outlasted(actions, item);
    }
    if (action->effect == EFFECT_FORCE) {
        double level = timeline_level(actions->timeline, action->target, now_ns);
        item->forcing = (forcing_t){now_ns, now_ns + ns_from_s(action->over_s), level,
                                    isnan(action->level) ? level : action->level};
    }
    apply(actions, item, now_ns);
}

// Returns whether the transfer is over. It counts as one thing to send.
static bool call(const actions_t *actions, progress_t *item)
{
    const action_t *action = item->action;
    i2c_caller_t *caller = i2c_caller_on(action->node, action->i2c.pins);
    if (item->sent == 0 && winner_of(actions, action) == item) {
        i2c_caller_begin(caller, &action->i2c, action->bytes, action->size);
        item->sent = 1;
    }
    return item->sent > 0 && !i2c_caller_is_busy(caller);
}

// Returns whether all of the text is on its way.
static bool send(const actions_t *actions, progress_t *item)
{
    const action_t *action = item->action;
    if (action->effect == EFFECT_I2C) {
        return call(actions, item);
    }
    if (winner_of(actions, action) == item) {
        const uint8_t *bytes = action->bytes + item->sent;
        size_t count = action->size - item->sent;
        uint32_t baud = (uint32_t)action->baud;
        item->sent += action->effect == EFFECT_SEND
                          ? mcu_send_serial(action->node->mcu, action->target, bytes, count, baud)
                          : serial_pin_send(action->node, action->target, bytes, count, baud);
    }
    return item->sent == action->size;
}

static void serve(actions_t *actions, progress_t *item, int64_t now_ns)
{
    const action_t *action = item->action;
    if (has_condition(action) &&
        timeline_signal(actions->timeline, action->on)->kind != SIGNAL_READING) {
        test_condition(item, timeline_level(actions->timeline, action->on, now_ns), now_ns);
    }
    if (item->start_ns <= now_ns) {
        begin(actions, item, now_ns);
    }
    if (item->order != 0 && (action_sends(action) ? send(actions, item) : item->end_ns <= now_ns)) {
        item->order = 0;
        item->end_ns = NEVER_NS;
        apply(actions, item, now_ns);
        if (action->every_s > 0) {
            int64_t period_ns = ns_from_s(action->every_s);
            int64_t since_ns = now_ns - ns_from_s(action->at_s + action->delay_s);
            item->start_ns = now_ns + period_ns - since_ns % period_ns;
        }
    }
}

static int64_t tick(void *context, int64_t now_ns)
{
    actions_t *actions = context;
    for (size_t i = 0; i < actions->count; i++) {
        serve(actions, &actions->items[i], now_ns);
    }
    // One that another has just set off waits for the next step, so that a circle cannot spin.
    int64_t next_ns = NEVER_NS;
    for (const progress_t *item = actions->items; item < actions->items + actions->count; item++) {
        int64_t due_ns = earlier_ns(item->start_ns, item->end_ns);
        next_ns = due_ns > now_ns ? earlier_ns(next_ns, due_ns) : next_ns;
    }
    return next_ns;
}

static void drop_those_over(actions_t *actions)
{
    size_t kept = 0;
    for (const progress_t *item = actions->items; item < actions->items + actions->count; item++) {
        if (item->has_fired && !item->action->repeat && item->start_ns == NEVER_NS &&
            item->order == 0) {
            arena_release(item->arena);
        } else {
            actions->items[kept++] = *item;
        }
    }
    actions->count = kept;
}

static void drop_all(void *resource)
{
    actions_t *actions = resource;
    for (size_t i = 0; i < actions->count; i++) {
        arena_release(actions->items[i].arena);
    }
}

actions_t *actions_create(arena_t *arena, timeline_t *timeline, rig_t *rig)
{
    actions_t *actions = ARENA_NEW(arena, actions_t);
    actions->timeline = timeline;
    timeline_listen(timeline, (listener_t){actions, .changed = hear_change});
    rig_add_ticker(rig, tick, actions);
    arena_defer(arena, drop_all, actions);
    return actions;
}

bool actions_add(actions_t *actions, const action_t *action)
{
    drop_those_over(actions);
    if (actions->count == MAX_ACTIONS) {
        return false;
    }
    progress_t *item = &actions->items[actions->count++];
    *item = (progress_t){action, action->arena, NEVER_NS, .end_ns = NEVER_NS};
    if (action->on == NO_SIGNAL) {
        fire(item, ns_from_s(action->at_s));
    }
    return true;
}

void actions_release(actions_t *actions, const node_t *node, int target)
{
    for (progress_t *item = actions->items; item < actions->items + actions->count; item++) {
        if (is_live_hold(item, node, target)) {
            item->end_ns = 0;
        }
    }
}
