#include <time.h>

#include "sim/parts/mc68hc68t1/calendar.h"
#include "tests/parts/spi.h"

SCRATCH_SUITE(mc68hc68t1);

#define SET_TIME "ca058592305311299 " // 23:59:58 on a Thursday, 31 December 99
#define START "cb1b0 "
#define READ_TIME "C2000000000000000 "

static uint8_t bcd(int number)
{
    return (uint8_t)(number / 10 * 16 + number % 10);
}

static void counters_at(time_t time, bool has_twelve_hours, uint8_t *counters)
{
    struct tm date;
    gmtime_r(&time, &date);
    int hour = date.tm_hour;
    const uint8_t values[COUNTER_COUNT] = {
        bcd(date.tm_sec),
        bcd(date.tm_min),
        has_twelve_hours ? (uint8_t)((hour < 12 ? 0x80 : 0xA0) | bcd((hour + 11) % 12 + 1))
                         : bcd(hour),
        bcd(date.tm_wday + 1),
        bcd(date.tm_mday),
        bcd(date.tm_mon + 1),
        bcd(date.tm_year % 100),
    };
    memcpy(counters, values, sizeof values);
}

// Every second of an hour, and then the last of each hour for ten years from 1995.
Test(mc68hc68t1, the_calendar_counts_as_the_c_library_does)
{
    const time_t start = 788918399;
    for (int twelve = 0; twelve < 2; twelve++) {
        for (time_t time = start - 3600; time < start + 315600000;
             time += time < start ? 1 : 3600) {
            uint8_t counted[COUNTER_COUNT];
            uint8_t expected[COUNTER_COUNT];
            counters_at(time, twelve, counted);
            counters_at(time + 1, twelve, expected);
            calendar_tick(counted);
            if (memcmp(counted, expected, sizeof counted) != 0) {
                cr_assert_fail("after %ld", (long)time);
            }
        }
    }
}

Test(mc68hc68t1, it_powers_up_stopped_and_says_so_once)
{
    cr_assert_str_eq(SPI_PLAY(NULL, "C30000000 C3000 i " SET_TIME, READ_TIME, .duration_s = 3),
                     "ff100000 ff00 1 ff58592305311299 ");
}

Test(mc68hc68t1, it_counts_once_it_is_started)
{
    cr_assert_str_eq(SPI_PLAY(NULL, SET_TIME START "cb20f w " READ_TIME "C3000", .duration_s = 3),
                     "ff00000006010100 ff19 ");
}

Test(mc68hc68t1, bursts_wrap_within_ram_and_within_the_registers)
{
    cr_assert_str_eq(SPI_PLAY(NULL, "c9f1122 C1f0000 C0000 cb10400455923 C3100000000 ca812 C2800"),
                     "ff1122 ff22 ff04004559 ff00 ");
}

Test(mc68hc68t1, the_alarm_wakes_the_chip_after_an_hour_of_its_own_crystal)
{
    scenario_t *scenario =
        SPI_LOAD("ca0000091 ca8000032 cb210 c3000 " START "w i C20000000 C3000 i C3000",
                 .duration_s = 3601, .clock = "'crystal_error_ppm': 100");
    const tape_t *running = tape_record(scenario, "clock.running");
    const tape_t *alarm = tape_record(scenario, "clock.alarm");
    timeline_skip_unwanted(scenario->timeline);
    cr_assert_str_eq(spi_run(scenario, NULL), "0 ff0000b2 ff0a 1 ff00 ");
    cr_assert_eq(alarm->count, 1);
    double waited_s = alarm->entries[0].time_s - running->entries[0].time_s;
    assert_near(waited_s, 3600 / 1.0001 - 1 / 128.0, 1 / 128.0 + 1e-6);
}

Test(mc68hc68t1, the_alarm_needs_its_enable_and_a_write_of_the_time_can_set_it_off)
{
    cr_assert_str_eq(SPI_PLAY(NULL, SET_TIME "ca8595923 " START, "i cb210 i ca059 i ca0595923 i",
                              .duration_s = 2.5),
                     "1 1 1 0 ");
}

Test(mc68hc68t1, the_periodic_interrupt_has_its_rates_whatever_the_step)
{
    for (unsigned select = 1; select <= 12; select++) {
        double period_s = (1 << (select - 1)) / 2048.0;
        // A chip that is awake can keep up with the fastest.
        const char *wait = select > 4 ? "w" : TEXT("d%d", 1 << (select - 1));
        scenario_t *scenario = SPI_LOAD(TEXT(START "cb2%02x %s c3000 %s", select, wait, wait),
                                        .duration_s = 0.1 + 2 * period_s);
        const tape_t *line = tape_record(scenario, "clock.interrupt");
        spi_run(scenario, NULL);
        cr_assert_eq(line->count, 3);
        double periods = (line->entries[2].time_s - line->entries[0].time_s) / period_s;
        double held = floor((line->entries[1].time_s - line->entries[0].time_s) / period_s);
        assert_near(periods, held + 1, 2e-4);
    }
}

Test(mc68hc68t1, stopping_holds_only_the_slow_stages)
{
    cr_assert_str_eq(SPI_PLAY(NULL, "cb13007 d100 i cb206 d20 i"), "1 0 ");
}

Test(mc68hc68t1, the_time_stands_still_during_a_read)
{
    cr_assert_str_eq(
        SPI_PLAY(NULL, "ca0595923 " START "t10 b20", "B000000 t10 C20000000", .duration_s = 1.5),
        "595923 ff000000 ");
}

Test(mc68hc68t1, a_power_cut_takes_the_time_unless_there_is_a_battery)
{
    const char *script = "c3000 c8042 " SET_TIME START;
    cr_assert_str_eq(SPI_PLAY(NULL, script, "C300000 C0000 " READ_TIME, .duration_s = 2.5,
                              .cut_s = 0.995, .clock = "'backup_battery': true"),
                     "ff00b0 ff42 ff00000006010100 ");
    cr_assert_str_eq(SPI_PLAY("has not been set since", script, "C300000 c2000", .cut_s = 0.05),
                     "ff1000 ");
}

Test(mc68hc68t1, power_sense_interrupts_until_it_is_disabled)
{
    scenario_t *scenario = SPI_LOAD(
        "c3000 cb13020 w C3000 i cb200 i",
        .clock = "'line': {'start': 1, 'changes': [{'from_s': 0.15, 'to': 0, 'curve': 'step'}]}");
    const tape_t *line = tape_record(scenario, "clock.interrupt");
    cr_assert_str_eq(spi_run(scenario, NULL), "ff0c 0 1 ");
    assert_near(line->entries[0].time_s, 0.152, 0.002);
}

Test(mc68hc68t1, mistakes_are_named_once)
{
    SPI_PLAY("clock: 0x2d is out of range for register 0x21", "ca12d ca260");
    SPI_PLAY("0x13 is out of range for register 0x2a", "ca281 caa13");
    SPI_PLAY("set for a crystal of 4194304 Hz, but has one of 32768 Hz", "cb180 cb180");
    SPI_PLAY("set for a crystal of 4194304 Hz", "cb202 w");
    SPI_PLAY("0x40 is not the address", "c4000");
    SPI_PLAY("not modelled", "cb280");
    SPI_PLAY("needs mode 1 or 3", "k52 c3000");
    SPI_PLAY("2100 kHz at most", "k5c c3000");
}
