#include "sim/mcu/shortcuts/loops.h"

#include "sim/mcu/shortcuts/countdown.h"

#define FEWEST_CYCLES 48 // a shorter wait is not worth a try
#define MOST_FAILURES 8

void loops_init(loops_t *loops, arena_t *arena, polled_chip_t chip)
{
    *loops = (loops_t){
        chip, ARENA_ARRAY(arena, loop_record_t, chip.core->flash_size / LOOP_RECORD_BYTES)};
}

bool loops_run(loops_t *loops, cycle_t until, bool is_interrupt_pending)
{
    core_t *core = loops->chip.core;
    if (until < core->avr->cycle + FEWEST_CYCLES || !core_may_batch(core)) {
        return false;
    }
    if (countdown_run(core, until)) {
        return true;
    }
    loop_record_t *record = &loops->records[core->avr->pc / LOOP_RECORD_BYTES];
    if (record->visits_to_wait > 0) {
        record->visits_to_wait--;
        return false;
    }
    cycle_t started = core->avr->cycle;
    if (polling_run(&loops->chip, until, is_interrupt_pending)) {
        record->failures = 0;
    } else {
        record->visits_to_wait = (uint8_t)((1U << record->failures) - 1);
        record->failures = record->failures < MOST_FAILURES ? record->failures + 1 : MOST_FAILURES;
    }
    return core->avr->cycle != started || core->avr->state == cpu_Crashed;
}
