#include "sim/timeline/reach.h"

#include <string.h>

#include "sim/timeline/graph.h"

struct reach {
    timeline_t *timeline;
    signal_id_t count;
    // By signal: the level that it keeps for the whole run, or NaN if it may move.
    double *levels;
    double *other_levels; // without the change
    bool *differs;
};

// Sets the levels of its outputs, if it stays at rest.
static void rest(const reach_t *reach, const block_t *block, double *levels)
{
    if (!timeline_has_use(reach->timeline, block->output, USE_FORCED) &&
        graph_rest_alone(block, levels)) {
        return;
    }
    for (int i = 0; i < block_output_count(block->type); i++) {
        levels[block->output + i] = NAN;
    }
}

reach_t *reach_create(arena_t *arena, timeline_t *timeline)
{
    reach_t *reach = ARENA_NEW(arena, reach_t);
    reach->timeline = timeline;
    reach->count = timeline_signal_count(timeline);
    reach->levels = ARENA_ARRAY(arena, double, (size_t)reach->count);
    reach->other_levels = ARENA_ARRAY(arena, double, (size_t)reach->count);
    reach->differs = ARENA_ARRAY(arena, bool, (size_t)reach->count);
    for (signal_id_t id = 0; id < reach->count; id++) {
        reach->levels[id] =
            timeline_is_constant(timeline, id) ? timeline_constant(timeline, id) : NAN;
    }
    for (signal_id_t id = 0; id < reach->count; id++) {
        if (timeline_block_of(timeline, id)) {
            rest(reach, timeline_block_of(timeline, id), reach->levels);
        }
    }
    return reach;
}

static bool lists(const char *list, const char *word)
{
    while (list && *list) {
        size_t length = strcspn(list, " ");
        if (length == strlen(word) && strncmp(list, word, length) == 0) {
            return true;
        }
        list += length + (list[length] == ' ');
    }
    return false;
}

static bool is_switched_off(const reach_t *reach, const block_t *block, const field_t *field)
{
    bool is_off = false;
    for (const field_t *other = block->type->fields; other->name; other++) {
        if (lists(field->overruled_by, other->name)) {
            double choice = reach->levels[graph_inputs_of(block, other).signals[0]];
            return !isnan(choice) &&
                   field->overruled_at >> lround(clamp(choice, 0, other->max)) & 1;
        }
        if (lists(field->needs, other->name)) {
            source_list_t sources = graph_inputs_of(block, other);
            if (sources.count != 1 || reach->levels[sources.signals[0]] != 0) {
                return false;
            }
            is_off = true;
        }
    }
    return is_off;
}

static void pass_through(reach_t *reach, const block_t *block, const field_t *field)
{
    for (int i = 0; i < block_output_count(block->type); i++) {
        const char *output = i == 0 ? "main" : block->type->more_outputs[i - 1].name;
        reach->differs[block->output + i] |=
            !lists(field->spares, output) && !is_switched_off(reach, block, field);
    }
}

static void follow(reach_t *reach, const block_t *block)
{
    bool has_other_inputs = false;
    for (const field_t *field = block->type->fields; field && field->name; field++) {
        source_list_t sources = graph_inputs_of(block, field);
        for (size_t i = 0; i < sources.count; i++) {
            if (reach->differs[sources.signals[i]]) {
                has_other_inputs = true;
                pass_through(reach, block, field);
            }
        }
    }
    if (!has_other_inputs) {
        return;
    }
    rest(reach, block, reach->other_levels);
    for (signal_id_t id = block->output; id < block->output + block_output_count(block->type);
         id++) {
        reach->differs[id] &= reach->other_levels[id] != reach->levels[id];
        reach->other_levels[id] = reach->differs[id] ? reach->other_levels[id] : reach->levels[id];
    }
}

// From the signals that are marked as differing. Inputs have lower ids than their blocks.
static bool spread(reach_t *reach)
{
    for (signal_id_t id = 0; id < reach->count; id++) {
        if (timeline_block_of(reach->timeline, id)) {
            follow(reach, timeline_block_of(reach->timeline, id));
        }
    }
    for (signal_id_t id = 0; id < reach->count; id++) {
        signal_id_t pause = timeline_meaning(reach->timeline, id)->paused_by;
        if (timeline_has_use(reach->timeline, id, USE_WANTED) &&
            (reach->differs[id] || (pause != NO_SIGNAL && reach->differs[pause]))) {
            return true;
        }
    }
    return false;
}

static void forget(reach_t *reach)
{
    memset(reach->differs, 0, (size_t)reach->count * sizeof *reach->differs);
    memcpy(reach->other_levels, reach->levels, (size_t)reach->count * sizeof *reach->levels);
}

bool reach_from_constant(reach_t *reach, signal_id_t constant, double other_value)
{
    forget(reach);
    reach->differs[constant] = true;
    reach->other_levels[constant] = other_value;
    return spread(reach);
}

bool reach_from_signal(reach_t *reach, signal_id_t signal)
{
    return reach_from_constant(reach, signal, NAN);
}

bool reach_from_field(reach_t *reach, const block_t *block, const field_t *field)
{
    forget(reach);
    pass_through(reach, block, field);
    for (signal_id_t id = block->output; id < block->output + block_output_count(block->type);
         id++) {
        reach->other_levels[id] = reach->differs[id] ? NAN : reach->levels[id];
    }
    return spread(reach);
}
