// Things that are done to a run: at a time, or when a signal does something.
#pragma once

#include "sim/base/pattern.h"
#include "sim/run/i2c_calls.h"

typedef enum {
    EFFECT_SEND, // bytes to a USART
    EFFECT_SEND_TO_PIN,
    EFFECT_I2C,
    EFFECT_PIN,   // hold a pin at `level`
    EFFECT_FORCE, // take a block's output to `level`; NaN holds it where it is
    EFFECT_RESET,
    EFFECT_POWER_CUT,
} effect_t;

typedef struct {
    // When. Without `on`, it is due at `at_s`.
    double at_s;
    double every_s; // 0 for once
    signal_id_t on;
    double above, below; // NaN for no condition
    pattern_t *pattern;  // NULL for any line
    double delay_s;
    bool repeat;

    // What, and to which port, pin or signal.
    effect_t effect;
    node_t *node; // NULL for EFFECT_FORCE
    int target;
    const uint8_t *bytes;
    size_t size;
    int64_t baud;
    i2c_call_t i2c;
    double level;
    double over_s;
    double for_s; // NaN for good

    signal_id_t shown_as; // a switch that is on while it lasts, or NO_SIGNAL

    // Only of a live action, which a program adds as it runs: its memory, released once it is over.
    arena_t *arena;
} action_t;

static inline bool action_sends(const action_t *action)
{
    return action->effect == EFFECT_SEND || action->effect == EFFECT_SEND_TO_PIN ||
           action->effect == EFFECT_I2C;
}

#define MAX_ACTIONS 1024

typedef struct actions actions_t;

actions_t *actions_create(arena_t *arena, timeline_t *timeline, rig_t *rig);

// The action must live as long as the arena. In a run that is under way, it must be due later than
// the next step, or else rig_tick() must follow. Returns false if too many are not yet over.
bool actions_add(actions_t *actions, const action_t *action);

// Ends the live actions that hold this pin, or without a node this signal. rig_tick() must follow.
void actions_release(actions_t *actions, const node_t *node, int target);
