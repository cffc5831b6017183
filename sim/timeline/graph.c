#include "sim/timeline/graph.h"

#include <assert.h>
#include <string.h>

typedef struct placed {
    block_t block;
    void *state, *peek_state;
    uint64_t peek; // the last that computed it
    signal_id_t *inputs;
    size_t input_count;

    bool is_needed;  // or else it is never computed
    bool is_idle;    // so it is not computed until something upstream is forced
    bool is_reached; // by mark_downstream()
    bool has_warned;
    bool is_forced;
    forcing_t forcing;
    struct placed *next_edge_taker; // of the same signal
} placed_t;

typedef struct {
    placed_t *producer;
    placed_t *edge_takers;
    placed_t **downstream; // ends with NULL; listed at its first jump
} wire_t;

struct graph {
    arena_t *arena;
    warnings_t *warnings;
    const uint8_t *uses;
    wire_t wires[MAX_SIGNALS];
    placed_t *blocks[MAX_SIGNALS];
    size_t block_count;
    placed_t *moving[MAX_SIGNALS + 1]; // those that each step computes, in order; ends with NULL

    int64_t now_ns;
    double levels[MAX_SIGNALS];
    uint64_t peek; // counts up whenever the copies go out of date
    int64_t peek_ns;
    double peek_levels[MAX_SIGNALS];
};

graph_t *graph_create(arena_t *arena, const uint8_t *uses, warnings_t *warnings)
{
    graph_t *graph = ARENA_NEW(arena, graph_t);
    graph->arena = arena;
    graph->uses = uses;
    graph->warnings = warnings;
    return graph;
}

source_list_t graph_inputs_of(const block_t *block, const field_t *field)
{
    const void *member = (const char *)block->settings + field->offset;
    if (field->kind == FIELD_SOURCES) {
        return *(const source_list_t *)member;
    }
    bool is_input = field->kind == FIELD_SOURCE || field->kind == FIELD_EVENTS;
    signal_id_t input = is_input ? *(const signal_id_t *)member : NO_SIGNAL;
    return (source_list_t){{input}, .count = input != NO_SIGNAL};
}

// Returns their count. `inputs` may be NULL.
static size_t list_inputs(const block_t *block, signal_id_t *inputs)
{
    size_t count = 0;
    for (const field_t *field = block->type->fields; field && field->name; field++) {
        source_list_t sources = graph_inputs_of(block, field);
        if (inputs) {
            memcpy(inputs + count, sources.signals, sources.count * sizeof *inputs);
        }
        count += sources.count;
    }
    return count;
}

void graph_add(graph_t *graph, block_t block)
{
    placed_t *placed = graph->blocks[graph->block_count++] = ARENA_NEW(graph->arena, placed_t);
    placed->block = block;
    placed->state = arena_alloc(graph->arena, block.type->state_size);
    placed->peek_state = arena_alloc(graph->arena, block.type->state_size);
    placed->inputs = ARENA_ARRAY(graph->arena, signal_id_t, list_inputs(&block, NULL));
    placed->input_count = list_inputs(&block, placed->inputs);
    for (int i = 0; i < block_output_count(block.type); i++) {
        graph->wires[block.output + i].producer = placed;
    }
    if (block.type->edge) {
        assert(block.type->fields->takes_edges);
        wire_t *wire = &graph->wires[placed->inputs[0]];
        placed->next_edge_taker = wire->edge_takers;
        wire->edge_takers = placed;
    }
}

const block_t *graph_block_of(const graph_t *graph, signal_id_t signal)
{
    const placed_t *producer = graph->wires[signal].producer;
    return producer && producer->block.output == signal ? &producer->block : NULL;
}

double *graph_levels(graph_t *graph)
{
    return graph->levels;
}

// Deadlines, warnings and events show in every run, so no result depends on what else is wanted.
static bool is_needed_for_itself(const graph_t *graph, const block_t *block)
{
    bool is_needed = block->type->deadline_ns || block->min > -MAX_LEVEL || block->max < MAX_LEVEL;
    for (int i = 0; i < block_output_count(block->type); i++) {
        is_needed |= graph->uses[block->output + i] & (USE_WANTED | USE_FORCED | USE_ANNOUNCED);
    }
    return is_needed;
}

static void find_needed(graph_t *graph, bool skips_unwanted)
{
    for (size_t i = graph->block_count; i-- > 0;) {
        placed_t *placed = graph->blocks[i];
        placed->is_needed |= !skips_unwanted || is_needed_for_itself(graph, &placed->block);
        for (size_t j = 0; placed->is_needed && j < placed->input_count; j++) {
            placed_t *producer = graph->wires[placed->inputs[j]].producer;
            if (producer) {
                producer->is_needed = true;
            }
        }
    }
}

static bool is_idle_at(const block_t *block, const double *levels)
{
    bool can_rest = false;
    for (const field_t *field = block->type->fields; field && field->name; field++) {
        if (field->wakes) {
            double level = levels[graph_inputs_of(block, field).signals[0]];
            if (field->is_on_off ? reads_on(level) : level != 0) {
                return false;
            }
            can_rest = true;
        }
    }
    return block->type->is_idle ? block->type->is_idle(block->settings, levels) : can_rest;
}

static bool starts_idle(const graph_t *graph, const placed_t *placed)
{
    for (size_t i = 0; i < placed->input_count; i++) {
        const placed_t *producer = graph->wires[placed->inputs[i]].producer;
        if (producer ? !producer->is_idle : !(graph->uses[placed->inputs[i]] & USE_CONSTANT)) {
            return false;
        }
    }
    return is_idle_at(&placed->block, graph->levels);
}

static bool is_moving(const placed_t *placed)
{
    return placed->is_needed && !placed->is_idle;
}

static void list_moving(graph_t *graph)
{
    placed_t **next = graph->moving;
    for (size_t i = 0; i < graph->block_count; i++) {
        if (is_moving(graph->blocks[i])) {
            *next++ = graph->blocks[i];
        }
    }
    *next = NULL;
}

// Returns how many blocks depend on the signal, however indirectly.
static size_t mark_downstream(const graph_t *graph, signal_id_t signal)
{
    size_t count = 0;
    for (size_t i = 0; i < graph->block_count; i++) {
        placed_t *placed = graph->blocks[i];
        placed->is_reached = false;
        for (size_t j = 0; j < placed->input_count; j++) {
            const placed_t *producer = graph->wires[placed->inputs[j]].producer;
            placed->is_reached |= placed->inputs[j] == signal || (producer && producer->is_reached);
        }
        count += placed->is_reached;
    }
    return count;
}

bool graph_leads_to_wanted(const graph_t *graph, signal_id_t signal)
{
    bool leads = graph->uses[signal] & USE_WANTED;
    mark_downstream(graph, signal);
    for (size_t i = 0; i < graph->block_count; i++) {
        const block_t *block = &graph->blocks[i]->block;
        for (int j = 0; graph->blocks[i]->is_reached && j < block_output_count(block->type); j++) {
            leads |= graph->uses[block->output + j] & USE_WANTED;
        }
    }
    return leads;
}

static double forced_level(const forcing_t *forcing, int64_t time_ns)
{
    if (time_ns >= forcing->end_ns) {
        return forcing->to;
    }
    double progress =
        (double)(time_ns - forcing->start_ns) / (double)(forcing->end_ns - forcing->start_ns);
    return forcing->from + (forcing->to - forcing->from) * progress;
}

// Returns the output as it was before being held within its limits.
static inline double compute(const placed_t *placed, char *state, double *levels,
                             const step_t *step)
{
    const block_t *block = &placed->block;
    double output = block->type->step(block->settings, state, step);
    if (placed->is_forced) {
        output = forced_level(&placed->forcing, step->now_ns);
        output = block->type->kind == SIGNAL_SWITCH ? reads_on(output) : output;
    }
    double *level = &levels[block->output];
    *level = clamp(output, block->min, block->max);
    for (const output_t *more = block->type->more_outputs; more && more->name; more++) {
        memcpy(++level, state + more->offset, sizeof *level);
    }
    return output;
}

bool graph_rest_alone(const block_t *block, double *levels)
{
    for (const field_t *field = block->type->fields; field && field->name; field++) {
        source_list_t sources = graph_inputs_of(block, field);
        for (size_t i = 0; i < sources.count; i++) {
            if (isnan(levels[sources.signals[i]])) {
                return false;
            }
        }
    }
    if (!is_idle_at(block, levels)) {
        return false;
    }
    arena_t arena = {0};
    void *state = arena_alloc(&arena, block->type->state_size);
    step_t step = {.levels = levels};
    if (block->type->start) {
        block->type->start(block->settings, state, &(initial_t){levels, block->seed});
    }
    compute(&(placed_t){.block = *block}, state, levels, &step);
    arena_release(&arena);
    return true;
}

static void warn_of_limit(const graph_t *graph, placed_t *placed, double output)
{
    const block_t *block = &placed->block;
    placed->has_warned = true;
    warnings_add(graph->warnings, "%s: reached %g at %.6g s, and is held within %g to %g",
                 block->place, output, s_from_ns(graph->now_ns), block->min, block->max);
}

static int64_t commit(graph_t *graph, placed_t *const *list, int64_t time_ns)
{
    step_t step = {time_ns, s_from_ns(time_ns - graph->now_ns), graph->levels};
    graph->now_ns = time_ns;
    graph->peek++;
    int64_t deadline_ns = NEVER_NS;
    for (placed_t *placed; (placed = *list); list++) {
        const block_t *block = &placed->block;
        double output = compute(placed, placed->state, graph->levels, &step);
        if (islessgreater(output, graph->levels[block->output]) && !placed->has_warned) {
            warn_of_limit(graph, placed, output);
        }
        if (block->type->deadline_ns) {
            deadline_ns = earlier_ns(
                deadline_ns, block->type->deadline_ns(block->settings, placed->state, &step));
        }
    }
    return deadline_ns;
}

void graph_start(graph_t *graph, skipping_t skipping)
{
    step_t step = {.levels = graph->levels};
    for (size_t i = 0; i < graph->block_count; i++) {
        placed_t *placed = graph->blocks[i];
        const block_t *block = &placed->block;
        if (block->type->start) {
            block->type->start(block->settings, placed->state,
                               &(initial_t){graph->levels, block->seed});
        }
        double output = compute(placed, placed->state, graph->levels, &step);
        if (islessgreater(output, graph->levels[block->output])) {
            warn_of_limit(graph, placed, output);
        }
        placed->is_idle = skipping != SKIP_NOTHING && starts_idle(graph, placed);
    }
    find_needed(graph, skipping == SKIP_IDLE_AND_UNWANTED);
    list_moving(graph);
}

int64_t graph_step(graph_t *graph, int64_t time_ns)
{
    return commit(graph, graph->moving, time_ns);
}

int64_t graph_follow_jump(graph_t *graph, signal_id_t signal)
{
    wire_t *wire = &graph->wires[signal];
    if (!wire->downstream) {
        placed_t **next = wire->downstream =
            ARENA_ARRAY(graph->arena, placed_t *, mark_downstream(graph, signal) + 1);
        for (placed_t **moving = graph->moving; *moving; moving++) {
            if ((*moving)->is_reached) {
                *next++ = *moving;
            }
        }
    }
    return commit(graph, wire->downstream, graph->now_ns);
}

void graph_note_change(graph_t *graph, signal_id_t signal, int64_t time_ns)
{
    for (const placed_t *taker = graph->wires[signal].edge_takers; taker;
         taker = taker->next_edge_taker) {
        taker->block.type->edge(taker->block.settings, taker->state, time_ns,
                                reads_on(graph->levels[signal]));
        graph->peek++;
    }
}

static void peek_at(graph_t *graph, signal_id_t signal, const step_t *step)
{
    placed_t *producer = graph->wires[signal].producer;
    if (!producer || producer->is_idle) {
        graph->peek_levels[signal] = graph->levels[signal];
    } else if (producer->peek != graph->peek) {
        producer->peek = graph->peek;
        for (size_t i = 0; i < producer->input_count; i++) {
            peek_at(graph, producer->inputs[i], step);
        }
        memcpy(producer->peek_state, producer->state, producer->block.type->state_size);
        compute(producer, producer->peek_state, graph->peek_levels, step);
    }
}

double graph_peek(graph_t *graph, signal_id_t signal, int64_t time_ns)
{
    const placed_t *producer = graph->wires[signal].producer;
    assert(!producer || producer->is_needed);
    if (time_ns <= graph->now_ns || !producer) {
        return graph->levels[signal];
    }
    graph->peek += time_ns != graph->peek_ns;
    graph->peek_ns = time_ns;
    step_t step = {time_ns, s_from_ns(time_ns - graph->now_ns), graph->peek_levels};
    peek_at(graph, signal, &step);
    return graph->peek_levels[signal];
}

// An idle block makes up for the steps that it has missed with one long one.
static void wake(graph_t *graph, placed_t *placed)
{
    if (placed->is_idle) {
        step_t step = {graph->now_ns, s_from_ns(graph->now_ns), graph->levels};
        compute(placed, placed->state, graph->levels, &step);
        placed->is_idle = false;
    }
}

void graph_force(graph_t *graph, signal_id_t signal, const forcing_t *forcing)
{
    placed_t *forced = graph->wires[signal].producer;
    mark_downstream(graph, signal);
    for (size_t i = 0; i < graph->block_count; i++) {
        if (graph->blocks[i]->is_reached || graph->blocks[i] == forced) {
            wake(graph, graph->blocks[i]);
        }
    }
    forced->is_forced = forcing != NULL;
    forced->forcing = forcing ? *forcing : (forcing_t){0};
    list_moving(graph);
}

bool graph_is_forcing(const graph_t *graph, signal_id_t signal)
{
    return graph->wires[signal].producer->is_forced;
}

bool graph_is_idle(const graph_t *graph, signal_id_t signal)
{
    return graph->wires[signal].producer->is_idle;
}
