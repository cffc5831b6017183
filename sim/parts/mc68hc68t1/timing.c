#include "sim/parts/mc68hc68t1/timing.h"

void rtc_compare_alarm(const part_t *part, int64_t time_ns)
{
    uint8_t *registers = ((rtc_t *)part_state(part))->registers;
    bool matches = registers[INTERRUPT_CONTROL] & ALARM_ENABLE;
    for (unsigned i = 0; matches && i < ALARM_LATCHES; i++) {
        matches = registers[ALARM + i] == (registers[TIME + i] & ~TWELVE_HOURS);
    }
    if (matches) {
        registers[STATUS] |= ALARM_FLAG;
        part_publish(part, OUTPUT_ALARM, time_ns, 1);
    }
}

bool rtc_is_frozen(const rtc_t *rtc)
{
    return rtc->has_address && !rtc->is_writing && rtc->address >= TIME;
}

void rtc_catch_up(const part_t *part, int64_t time_ns)
{
    rtc_t *rtc = part_state(part);
    uint8_t *registers = rtc->registers;
    unsigned period = registers[INTERRUPT_CONTROL] & PERIOD;
    if (period > 0 && period <= EACH_SECOND &&
        chain_next_ns(&rtc->chain, period - 1, rtc->updated_ns) <= time_ns) {
        registers[STATUS] |= PERIODIC_FLAG;
    }
    int64_t due_s = rtc_is_frozen(rtc) ? 0 : chain_count(&rtc->chain, TAP_1_HZ, time_ns);
    for (; rtc->counted_s < due_s; rtc->counted_s++) {
        counter_id_t last_moved = calendar_tick(registers + TIME);
        if (period > EACH_SECOND && last_moved >= period - EACH_SECOND) {
            registers[STATUS] |= PERIODIC_FLAG;
        }
        rtc_compare_alarm(part, time_ns);
    }
    rtc->updated_ns = time_ns;
}

static bool senses_power(const part_t *part)
{
    const uint8_t *registers = ((rtc_t *)part_state(part))->registers;
    return (registers[INTERRUPT_CONTROL] & POWER_SENSE) && !(registers[STATUS] & POWER_FLAG);
}

// The fastest tap that can raise a flag which is not up yet, or one beyond the last.
static unsigned watched_tap(const part_t *part, int64_t time_ns)
{
    const rtc_t *rtc = part_state(part);
    unsigned control = rtc->registers[INTERRUPT_CONTROL];
    unsigned period = rtc->registers[STATUS] & PERIODIC_FLAG ? 0 : control & PERIOD;
    unsigned tap = period > 0 || (control & ALARM_ENABLE) ? TAP_1_HZ : TAP_1_HZ + 1;
    if (senses_power(part) && (!part_is_constant(part, rtc->settings->line) ||
                               !part_is_on(part, rtc->settings->line, time_ns))) {
        tap = TAP_256_HZ;
    }
    return period > 0 && period - 1 < tap ? period - 1 : tap;
}

bool rtc_is_interrupting(const rtc_t *rtc)
{
    return rtc->registers[STATUS] & (POWER_FLAG | ALARM_FLAG | PERIODIC_FLAG);
}

void rtc_show_and_plan(part_t *part, int64_t time_ns)
{
    const rtc_t *rtc = part_state(part);
    part_publish(part, OUTPUT_RUNNING, time_ns, rtc->chain.is_started);
    part_publish(part, OUTPUT_INTERRUPT, time_ns, rtc_is_interrupting(rtc));
    part_drive_pin(part, rtc->settings->interrupt,
                   rtc_is_interrupting(rtc) ? PIN_LOW : PIN_RELEASED, time_ns);
    unsigned tap = watched_tap(part, time_ns);
    part_set_alarm(part, tap > TAP_1_HZ ? NEVER_NS : chain_next_ns(&rtc->chain, tap, time_ns));
}

static double selected_crystal_hz(const rtc_t *rtc)
{
    static const double choices_hz[] = {4194304, 2097152, 1048576, 32768};
    return choices_hz[(rtc->registers[CLOCK_CONTROL] & CRYSTAL) >> 4];
}

static void check_crystal(part_t *part, int64_t time_ns)
{
    const rtc_t *rtc = part_state(part);
    if (rtc->settings->crystal_hz != selected_crystal_hz(rtc)) {
        part_warn(part, "crystal", time_ns,
                  "it is set for a crystal of %.0f Hz, but has one of %.0f Hz",
                  selected_crystal_hz(rtc), rtc->settings->crystal_hz);
    }
}

// Its flags rise when the processor could first see them.
void rtc_ring(part_t *part, int64_t due_ns)
{
    int64_t time_ns = part_next_cycle_ns(part, due_ns);
    rtc_t *rtc = part_state(part);
    rtc_catch_up(part, time_ns);
    if (senses_power(part) && !part_is_on(part, rtc->settings->line, time_ns)) {
        rtc->registers[STATUS] |= POWER_FLAG;
    }
    if (rtc->registers[STATUS] & PERIODIC_FLAG) {
        check_crystal(part, time_ns); // the fast periods run without a start
    }
    rtc_show_and_plan(part, time_ns);
}

void rtc_follow_controls(part_t *part, int64_t time_ns)
{
    rtc_t *rtc = part_state(part);
    uint8_t *registers = rtc->registers;
    double rate = rtc->settings->crystal_hz / selected_crystal_hz(rtc);
    chain_set_rate(&rtc->chain, rate * (1 + rtc->settings->crystal_error_ppm / 1e6), time_ns);
    chain_set_started(&rtc->chain, registers[CLOCK_CONTROL] & START, time_ns);
    rtc->counted_s = chain_count(&rtc->chain, TAP_1_HZ, time_ns);
    if (!(registers[INTERRUPT_CONTROL] & POWER_SENSE)) {
        registers[STATUS] &= (uint8_t)~POWER_FLAG;
    }
    if (rtc->chain.is_started) {
        check_crystal(part, time_ns);
    }
    if ((registers[CLOCK_CONTROL] & FROM_LINE) ||
        (registers[INTERRUPT_CONTROL] & WATCHDOG_OR_POWER_DOWN)) {
        part_warn(part, "unmodelled", time_ns,
                  "the line clock, the watchdog and power-down are not modelled");
    }
}
