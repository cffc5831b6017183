#include "sim/mcu/profile.h"

#include "sim/image/opcode.h"
#include "sim/mcu/internal.h"
#include "sim/mcu/profile_rows.h"

// More than the largest RAM has room for.
#define MAX_FRAMES 8192

// A function that has not returned. One that was jumped to shares the stack pointer of the jumper.
typedef struct {
    profile_row_t *row;
    uint16_t stack_pointer; // with the return address on the stack
    bool is_interrupt;
    bool is_recursive; // an outer frame counts its cost
    cost_t work_before;
} call_frame_t;

typedef struct {
    core_t *core;
    profile_rows_t rows;
    int64_t end_ns;
    profile_row_t *running;
    inlined_row_t *inlined;  // the inlined function that is running, or NULL
    profile_row_t *sleeping; // NULL while the processor is awake
    cost_t accounted;        // the sum of the rows so far
    // What the running code and its callers have cost. It is wound back when a handler returns.
    cost_t work;
    call_frame_t frames[MAX_FRAMES];
    size_t depth;
    bool switches_stacks;
} profiler_t;

static void add_difference(cost_t *sum, cost_t after, cost_t before)
{
    sum->cycles += after.cycles - before.cycles;
    sum->time_ns += after.time_ns - before.time_ns;
    sum->charge_mc += after.charge_mc - before.charge_mc;
}

static void account_until(profiler_t *profiler, cycle_t cycle, int64_t time_ns)
{
    time_ns = earlier_ns(time_ns, profiler->end_ns);
    cost_t now = {cycle, time_ns, drain_charge_mc(&profiler->core->supply.drain, time_ns)};
    profile_row_t *row = profiler->sleeping ? profiler->sleeping : profiler->running;
    add_difference(&row->self, now, profiler->accounted);
    if (!profiler->sleeping) {
        add_difference(&profiler->work, now, profiler->accounted);
    }
    if (!profiler->sleeping && profiler->inlined) {
        add_difference(&profiler->inlined->self, now, profiler->accounted);
    }
    if (profiler->sleeping || profiler->depth == 0) {
        add_difference(&row->inclusive, now, profiler->accounted);
    }
    profiler->accounted = now;
}

static void account(profiler_t *profiler, cycle_t cycle)
{
    if (cycle > profiler->accounted.cycles) {
        account_until(profiler, cycle, core_ns_from_cycle(profiler->core, cycle));
    }
}

static bool is_under_way(const profiler_t *profiler, const profile_row_t *row)
{
    size_t i = profiler->depth;
    while (i > 0 && profiler->frames[i - 1].row != row && !profiler->frames[i - 1].is_interrupt) {
        i--;
    }
    return i > 0 && profiler->frames[i - 1].row == row;
}

static void push(profiler_t *profiler, profile_row_t *row, uint16_t stack_pointer,
                 bool is_interrupt)
{
    profiler->running = row;
    if (profiler->depth < MAX_FRAMES) {
        bool is_recursive = !is_interrupt && is_under_way(profiler, row);
        profiler->frames[profiler->depth++] =
            (call_frame_t){row, stack_pointer, is_interrupt, is_recursive, profiler->work};
    }
}

static void pop(profiler_t *profiler)
{
    const call_frame_t *frame = &profiler->frames[--profiler->depth];
    if (!frame->is_recursive) {
        add_difference(&frame->row->inclusive, profiler->work, frame->work_before);
    }
    if (frame->is_interrupt) {
        profiler->work = frame->work_before;
    }
    profiler->running = profiler->depth > 0 ? frame[-1].row : profiler->rows.startup;
}

// Ends the frames whose return address has left the stack, by a return or a longjmp().
static void unwind(profiler_t *profiler, unsigned stack_pointer)
{
    while (profiler->depth > 0 &&
           profiler->frames[profiler->depth - 1].stack_pointer < stack_pointer) {
        pop(profiler);
    }
}

static void enter(profiler_t *profiler, profile_row_t *row, bool is_interrupt)
{
    const core_t *core = profiler->core;
    uint16_t stack_pointer = core_stack_pointer(core);
    unwind(profiler, stack_pointer + 1U);
    push(profiler, row, stack_pointer, is_interrupt);
    row->calls++;
    profiler->switches_stacks |= core->stack.is_elsewhere;
}

// Jumps that lead back into a function end those in between, so a loop of them adds no frames.
static void jump_into(profiler_t *profiler, profile_row_t *row)
{
    if (profiler->depth == 0) {
        profiler->running = row;
        return;
    }
    uint16_t stack_pointer = profiler->frames[profiler->depth - 1].stack_pointer;
    for (size_t i = profiler->depth;
         i > 0 && profiler->frames[i - 1].stack_pointer == stack_pointer; i--) {
        if (profiler->frames[i - 1].row == row) {
            while (profiler->depth > i) {
                pop(profiler);
            }
            return;
        }
    }
    push(profiler, row, stack_pointer, false);
}

static void follow_function(profiler_t *profiler, uint16_t opcode)
{
    const avr_t *avr = profiler->core->avr;
    if ((opcode_is_call(opcode) && opcode != OPCODE_CALL_NEXT) || opcode_is_indirect_call(opcode)) {
        account(profiler, avr->cycle);
        enter(profiler, profile_row_called(&profiler->rows, avr->pc), false);
        return;
    }
    // Code without a symbol counts for the function that reached it.
    profile_row_t *row = profile_word_at(&profiler->rows, avr->pc)->owner;
    row = row || profiler->depth > 0 ? row : profiler->rows.startup;
    bool has_returned = opcode_is_return(opcode);
    if (has_returned || (row && row != profiler->running)) {
        account(profiler, avr->cycle);
        unwind(profiler, core_stack_pointer(profiler->core));
    }
    if (row && row != profiler->running) {
        row->calls += !has_returned && avr->pc == row->address;
        jump_into(profiler, row);
    }
}

static void note_instruction(void *context, uint16_t opcode)
{
    profiler_t *profiler = context;
    const avr_t *avr = profiler->core->avr;
    if (avr->state == cpu_Crashed) {
        return;
    }
    follow_function(profiler, opcode);
    inlined_row_t *inlined = profile_word_at(&profiler->rows, avr->pc)->inlined;
    if (inlined != profiler->inlined) {
        account(profiler, avr->cycle);
        profiler->inlined = inlined;
    }
}

static void note_interrupt(void *context)
{
    profiler_t *profiler = context;
    const avr_t *avr = profiler->core->avr;
    account(profiler, avr->cycle);
    enter(profiler, profile_row_of_vector(&profiler->rows, avr->pc), true);
    profiler->inlined = NULL;
}

static void note_state(void *context, cycle_t cycle, chip_state_t state)
{
    profiler_t *profiler = context;
    account(profiler, cycle);
    profiler->sleeping =
        state == STATE_ACTIVE ? NULL : profile_row_of_state(&profiler->rows, state);
    if (profiler->sleeping) {
        profiler->sleeping->calls++;
    }
}

static void note_reset(void *context)
{
    profiler_t *profiler = context;
    account(profiler, profiler->core->avr->cycle);
    unwind(profiler, UINT16_MAX + 1U);
    profiler->running = profiler->rows.startup;
    profiler->running->calls++;
    profiler->inlined = NULL;
}

void mcu_profile_start(mcu_t *mcu, arena_t *arena, int64_t end_ns)
{
    core_t *core = &mcu->core;
    profiler_t *profiler = ARENA_NEW(arena, profiler_t);
    profiler->core = core;
    profiler->end_ns = end_ns;
    profile_rows_init(&profiler->rows, arena, core, mcu->chip);
    note_reset(profiler);
    note_state(profiler, 0, core->supply.state);
    core->observer =
        (core_observer_t){profiler, note_instruction, note_interrupt, note_state, note_reset};
}

static inlined_row_t *sort_inlined(inlined_row_t *unsorted)
{
    inlined_row_t *sorted = NULL;
    while (unsorted) {
        inlined_row_t *row = unsorted;
        unsorted = row->next;
        inlined_row_t **link = &sorted;
        while (*link && (*link)->self.cycles >= row->self.cycles) {
            link = &(*link)->next;
        }
        row->next = *link;
        *link = row;
    }
    return sorted;
}

mcu_profile_t mcu_profile_finish(mcu_t *mcu)
{
    core_t *core = &mcu->core;
    profiler_t *profiler = core->observer.context;
    // A run stops at its last instant, which is a nanosecond before its end.
    account_until(profiler, core->avr->cycle, core_ns_from_cycle(core, core->avr->cycle) + 1);
    unwind(profiler, UINT16_MAX + 1U);
    core->observer.context = NULL;

    mcu_profile_t profile = {
        .rows = ARENA_ARRAY(profiler->rows.arena, profile_row_t, profiler->rows.count),
        .total = profiler->accounted,
        .has_inclusive = !profiler->switches_stacks,
    };
    for (listed_row_t *listed = profiler->rows.list; listed; listed = listed->next) {
        listed->row.inlined = sort_inlined(listed->row.inlined);
        if (listed->row.self.cycles > 0) {
            profile.rows[profile.row_count++] = listed->row;
        }
    }
    return profile;
}
