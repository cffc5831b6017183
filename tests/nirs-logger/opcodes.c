// Each opcode, as the pins and the memory show it. --verbose prints the figures.
#include "firmware/nirs-logger/format/lines.h"
#include "tests/nirs-logger/terminal.h"

SCRATCH_SUITE(opcodes);

#define ONE_MEAN " 0001 0000 01 "

static terminal_t *open_script(const char *code_hex, double duration_s, const char *actions)
{
    return terminal_open(STEADY_BOARD(""), duration_s,
                         TEXT("%s%s", start_script(code_hex), actions));
}

static const uint8_t *stored_by(terminal_t *terminal)
{
    return terminal_memory(terminal_run(terminal), WRITE_THROUGH_MARK);
}

Test(opcodes, end_stops_before_the_rest)
{
    ledger_t ledger = ledger_of(stored_by(open_script("6001 00 6001", 1, "")));
    cr_assert(ledger.state == RUN_ENDED && ledger.stored == 1);
}

Test(opcodes, port_chooses_the_input_and_temp_takes_port_4_for_itself_alone)
{
    const uint8_t *memory = stored_by(open_script(
        "90" ONE_MEAN "F002 90" ONE_MEAN "F003 20" ONE_MEAN "90" ONE_MEAN "F004 90" ONE_MEAN, 8,
        ""));
    static const unsigned codes[] = {819, 1638, 3277, 2458, 3277};
    for (uint32_t i = 0; i < 5; i++) {
        cr_expect_eq(word_at(memory, 2 * i), codes[i]);
    }
}

Test(opcodes, each_led_has_its_address_and_temp_is_dark)
{
    terminal_t *terminal = open_script("90" ONE_MEAN "A0" ONE_MEAN "B0" ONE_MEAN "C0" ONE_MEAN
                                       "D0" ONE_MEAN "E0" ONE_MEAN "20" ONE_MEAN,
                                       4, "");
    const tape_t *supply = tape_record(terminal->scenario, "PD3");
    const tape_t *pins[4];
    for (int bit = 0; bit < 4; bit++) {
        pins[bit] = tape_record(terminal->scenario, TEXT("PD%d", 4 + bit));
    }
    terminal_run(terminal);
    for (size_t i = 0; i < 7; i++) {
        size_t chopped = i < 6 ? 8 + i + 1 : 0; // PD7 is the demodulator's
        for (int bit = 0; bit < 4; bit++) {
            double on_s = event_s(supply, i);
            assert_near((double)count_events(pins[bit], on_s + 0.1, on_s + 0.3),
                        chopped >> bit & 1 ? 190 : 0, 1);
        }
    }
    cr_assert_eq(supply->entries[supply->count - 1].value, 0);
}

Test(opcodes, ledfreq_sets_the_chopping_at_half_duty)
{
    static const int rates_hz[] = {1, 7, 8, 61, 62, 950};
    for (size_t i = 0; i < sizeof rates_hz / sizeof *rates_hz; i++) {
        double duration_s = 1 + 2.0 / rates_hz[i];
        terminal_t *terminal =
            open_script(TEXT("80%04X 90 FFFF FFFF 01", rates_hz[i]), duration_s, "");
        const tape_t *edges = tape_record(terminal->scenario, "PD7");
        terminal_run(terminal);
        const tape_entry_t *last = &edges->entries[edges->count - 1];
        assert_near(last[0].time_s - last[-1].time_s, 0.5 / rates_hz[i], 2e-5);
        assert_near(last[-1].time_s - last[-2].time_s, 0.5 / rates_hz[i], 2e-5);
    }
}

Test(opcodes, samfreq_keeps_its_rate_through_writes_and_checkpoints)
{
    static const int rates_hz[] = {7, 100};
    for (size_t i = 0; i < 2; i++) {
        int count = 5 * rates_hz[i] + 1;
        terminal_t *terminal =
            open_script(TEXT("70%04X 20 %04X 0000 01", rates_hz[i], count), 7, "");
        const tape_t *samples = tape_record(terminal->scenario, "adc.code");
        terminal_run(terminal);
        cr_assert_eq(samples->count, (size_t)count);
        assert_near(event_s(samples, samples->count - 1) - event_s(samples, 0), 5, 2e-4);
    }
}

Test(opcodes, a_mean_is_of_its_samples_and_the_gap_lies_between_means)
{
    terminal_t *terminal =
        terminal_open("'board': {'extends': 'nirs-logger', 'parts': {'adc': {'ch0': {'type': "
                      "'generator', 'frequency_hz': 7, 'offset': 2}}}}",
                      3, start_script("90 0002 0200 05"));
    const tape_t *samples = tape_record(terminal->scenario, "adc.code");
    const uint8_t *memory = stored_by(terminal);
    cr_assert_eq(samples->count, 10);
    for (uint32_t mean = 0; mean < 2; mean++) {
        double sum = 0;
        for (size_t i = 0; i < 5; i++) {
            sum += samples->entries[(size_t)mean * 5 + i].value;
        }
        cr_expect_eq(word_at(memory, 2 * mean), round(sum / 5));
    }
    assert_near(event_s(samples, 5) - event_s(samples, 4), 0.01 + 0.5, 1e-4);
}

Test(opcodes, a_count_of_zero_powers_the_analog_side_and_stores_nothing)
{
    terminal_t *terminal = open_script("90 0000 0000 01", 2, "");
    const tape_t *supply = tape_record(terminal->scenario, "PD3");
    cr_assert_eq(ledger_of(stored_by(terminal)).stored, 0);
    cr_assert_eq(count_events(supply, 0, 2), 1);
}

Test(opcodes, pulse_says_so_when_it_finds_none)
{
    terminal_t *terminal = open_script("10 64 04 10 0020", 3, "");
    const tape_t *samples = tape_record(terminal->scenario, "adc.code");
    const uint8_t *memory = stored_by(terminal);
    cr_assert(word_at(memory, 0) == 0 && word_at(memory, 2) == 10000);
    cr_assert_eq(samples->count, 96);
    assert_contains(terminal->text, "pulse not found\n");
}

Test(opcodes, time_stores_the_chosen_fields)
{
    const uint8_t *memory =
        stored_by(open_script("603F 6000 6015", 1, type_at(0.3, "S 99 11 22 13 45 56\\r")));
    cr_assert_arr_eq(memory, "\x99\x11\x22\x13\x45\x56\x11\x13\x56\xFF", 10);
    cr_assert_arr_eq(ledger_of(memory).started, memory, TIME_FIELDS);
}

Test(opcodes, delay_wakes_on_time_across_midnight)
{
    terminal_t *terminal =
        open_script("30000000 603F 30 01 02 03 603F", 3730, type_at(0.3, "S 99 12 31 23 59 58\\r"));
    cr_assert_arr_eq(stored_by(terminal), "\x99\x12\x31\x23\x59\x58\x00\x01\x01\x01\x02\x01", 12);
    assert_near(terminal_time_s(terminal, "stopped"), 3723.5, 0.3);
}

// Setting the alarm takes about half a millisecond, in which its second may begin.
Test(opcodes, a_delay_of_a_second_never_misses_its_alarm)
{
    for (int step = 0; step < 50; step++) {
        const char *key = type_at(0.988 + step * 0.0003, " ");
        terminal_t *terminal = terminal_run(open_script("01 30000001", 2.2, key));
        assert_contains(terminal->text, "stopped: end of script");
    }
}

Test(opcodes, loops_nest_and_a_used_up_one_falls_through)
{
    const char *nested = "6001 6003 40 0002 0003 40 0009 0002 6007 40 0002 FFFF 6001 40 0002 0001";
    cr_assert_eq(ledger_of(stored_by(open_script(nested, 3, ""))).stored, 2 * (1 + 3 * 2) + 3 + 1);
}

Test(opcodes, mem_moves_the_pointer_and_a_rewind_shortens_the_good_data)
{
    const uint8_t *memory =
        stored_by(open_script("50 02 0010 20 0008 0000 01 50 02 0012 6010", 5, ""));
    ledger_t ledger = ledger_of(memory);
    cr_assert(ledger.stored == 17 && ledger.end == 0x8013);
    cr_assert(word_at(memory, 0x8010) == 3277 && memory[0x8012] == 0x01);
    cr_assert_eq(ledger.data_check, (uint16_t)bytes_crc(0, memory, ledger.end));
}

Test(opcodes, waitkey_waits_for_a_new_key_and_escape_stops_it)
{
    terminal_t *terminal = open_script(
        "01 6001 01 6001", 6,
        TEXT("%s%s%s", type_at(0.4, "\\r\\n"), type_at(3.5, "x"), type_at(5, "\\u001b")));
    const uint8_t *memory = stored_by(terminal);
    cr_assert(memory[0] == 0x03 && ledger_of(memory).stored == 1);
    cr_assert_eq(ledger_of(memory).state, RUN_ESCAPED);
}

Test(opcodes, escape_stops_a_run_only_after_breakenable)
{
    static const char *const endless[] = {"30010000", "90 FFFF 0000 10", "10 64 04 10 0400"};
    const char *keys = TEXT("%s%s", type_at(1.5, "xG"), type_at(2, "\\u001b"));
    for (size_t i = 0; i < 3; i++) {
        terminal_t *terminal = terminal_run(open_script(TEXT("02 %s", endless[i]), 3, keys));
        assert_near(terminal_time_s(terminal, "stopped: Escape"), 2.1, 0.1);
    }
    cr_assert(!strstr(terminal_run(open_script(endless[1], 3, keys))->text, "stopped"));
}

Test(opcodes, it_stops_when_the_memory_is_full_and_does_not_wrap)
{
    terminal_t *terminal = open_script("50 04 7FC0 20 0002 0000 01 40 0006 0000", 8, "");
    const uint8_t *memory = stored_by(terminal);
    ledger_t ledger = ledger_of(memory);
    cr_assert(ledger.state == RUN_MEMORY_FULL && ledger.end == DATA_SIZE - 1);
    cr_assert(memory[0] == ERASED && memory[DATA_SIZE - 1] == ERASED);
    assert_contains(terminal->text, "stopped: memory full");
}

Test(opcodes, a_low_supply_closes_the_ledger_and_shuts_down)
{
    static const char *const scripts[] = {"6001 90 FFFF 0000 10", "6001 30010000", "6001 01"};
    for (size_t i = 0; i < 3; i++) {
        terminal_t *terminal = terminal_open(
            STEADY_BOARD(
                "'clock': {'line': {'start': 1, 'changes': [{'from_s': 2, 'to_s': 2, 'to': 0, "
                "'curve': 'step'}]}},") ", 'expect': [{'check': 'range', 'signal': "
                                        "'power.mean_current_ma', 'from_s': 2.5, 'max': 0.07}]",
            4, start_script(scripts[i]));
        ledger_t ledger = ledger_of(stored_by(terminal));
        cr_assert(ledger.state == RUN_LOW_SUPPLY && ledger.stored >= 1);
        assert_near(terminal_time_s(terminal, "shut down: low supply"), 2.15, 0.15);
    }
}

Test(opcodes, a_dead_memory_stops_the_run_and_what_came_before_stands)
{
    terminal_t *terminal = terminal_open(STEADY_BOARD("'memory2': {'select': 'PB0'},"), 4,
                                         start_script("50 01 7FFA 20 0002 0000 01 40 0006 0000"));
    ledger_t ledger = ledger_of(stored_by(terminal));
    cr_assert(ledger.state == RUN_FAULT && ledger.stored == 4 && ledger.end == 0x7FFE);
}

Test(opcodes, it_does_not_start_without_its_clock)
{
    terminal_t *terminal =
        terminal_run(terminal_open(STEADY_BOARD("'clock': null,"), 1, start_script("30000001")));
    assert_contains(terminal->text, "error: the clock does not answer");
}
