#include <math.h>

#include "models/random.h"
#include "models/units.h"
#include "tests/nirs-host/fixtures.h"
#include "tools/nirs-host/calendar.h"

#define TWO_LEDS "a: LED2 4 0 1\nLED3 4 0 1\nLOOP a forever"

SCRATCH_SUITE(decoder);

static const char *date_of(const deployment_t *deployment, size_t record)
{
    return TEXT("%s",
                calendar_date(deployment->started_s + deployment->records[record].time_s).text);
}

// Each value is its own place in the run, from `first` on.
static void store_counting(made_t *made, int first, int count)
{
    for (int i = first; i < first + count; i++) {
        made_store(made, TEXT("%04X", i));
    }
}

// Gives how many are not lost.
static size_t assert_counting(const deployment_t *deployment, size_t first)
{
    size_t good = 0;
    for (size_t i = 0; i < deployment->record_count; i++) {
        const record_t *record = &deployment->records[i];
        for (size_t j = 0; j < record->value_count; j++) {
            const value_t *value = &record->values[j];
            cr_assert(value->is_lost || value->number == first + record->address / 2 + j);
            good += !value->is_lost;
        }
    }
    return good;
}

Test(decoder, a_record_comes_out_in_physical_units)
{
    made_t *made = made_start("SAMFREQ 50\nPULSE 50 4 16 100\nLED3 2 0 1\nPORT 3\nLED6 1 0 1\n"
                              "TEMP 1 0 1");
    made_store(made, "0028 0002  03E8 03EA  07D0  0800");
    deployment_t deployment = decoded(made);
    reading_t reading = reading_of(&deployment.records[0]);
    assert_near(reading.pulse_bpm, 75, 1e-9);
    assert_near(reading.pulse_deviation_bpm, 3.75, 1e-9);
    assert_near(reading.levels[NM_660], 1001, 1e-9);
    assert_near(reading.levels[NM_590], 200, 1e-9);
    assert_near(reading.temperature_c, (2.5 / 4 + 2.23) * 100 - 273.15, 1e-9);
    cr_assert(deployment.is_intact && isnan(reading.levels[NM_880]));
}

Test(decoder, an_led_that_clips_on_one_port_is_read_on_the_other)
{
    made_t *made = made_start("LED6 1 0 1\nPORT 3\nLED6 1 0 1\nPORT 2\nLED3 1 0 1");
    made_store(made, "0200 0FFF 0600");
    reading_t reading = reading_of(decoded(made).records);
    assert_near(reading.levels[NM_590], 512, 0);
    cr_assert_eq(reading.states[NM_660], LEVEL_WRONG_PORT);
}

Test(decoder, nested_loops_give_a_record_for_each_pass)
{
    made_t *made = made_start("a: LED1 1 0 1\nb: LED2 1 0 1\nLOOP b 3\nTEMP 1 0 1\nLOOP a 2");
    store_counting(made, 100, 10);
    deployment_t deployment = decoded(made);
    cr_assert_eq(assert_counting(&deployment, 100), 10);
    cr_assert_eq(deployment.record_count, 8);
    cr_assert_eq(deployment.records[4].values[0].channel, NM_950);
    cr_assert_eq(deployment.records[7].values[0].channel, CHANNEL_TEMPERATURE);
}

Test(decoder, what_a_rewind_gave_up_is_not_read)
{
    made_t *made = made_start("a: LED1 1 0 1\nLOOP a 20\nDELAY 0 1 0\nMEM 1 4\n"
                              "b: LED2 3 0 1\nLOOP b 0");
    store_counting(made, 100, 20);
    cr_assert_eq(decoded(made).record_count, 20);
    made_move(made, 4);
    cr_assert_eq(decoded(made).record_count, 2);
    made_store(made, "0400 0401 0402");
    deployment_t deployment = decoded(made);
    cr_assert_eq(deployment.record_count, 3);
    cr_assert_eq(deployment.records[2].values[2].number, 0x402);
    assert_near(deployment.records[2].time_s, 68, 1);
}

Test(decoder, a_run_may_start_anywhere_and_jump_across_the_chips)
{
    made_t *made = made_start("LED1 1 0 1\nMEM 2 0x7FFF\nLED2 1 0 1");
    made->ledger.origin = made->ledger.end = 1000;
    made_store(made, "0123");
    made_move(made, 0xFFFF);
    made_store(made, "0456");
    deployment_t deployment = decoded(made);
    cr_assert_eq(deployment.records[0].values[0].number, 0x123);
    cr_assert_eq(deployment.records[1].values[0].number, 0x456);
}

Test(decoder, a_torn_record_keeps_only_what_the_ledger_vouches_for)
{
    made_t *made = made_start(TWO_LEDS);
    store_counting(made, 100, 8 + 3);
    memset(&made->bytes[made->ledger.end], 0x05, 10);
    deployment_t deployment = decoded(made);
    cr_assert_eq(assert_counting(&deployment, 100), 11);
    cr_assert(deployment.records[0].is_finished && !deployment.records[1].is_finished);
    cr_assert(deployment.is_intact);
}

Test(decoder, a_full_memory_of_field_records_spans_midnight)
{
    made_t *made = made_start(read_text(SOURCE("scenarios/nirs-logger/scripts/field.nirs")));
    made->ledger.stored = 37UL * 4 + DATA_SIZE;
    made->ledger.started[TIME_HOUR] = 0x17;
    memset(made->bytes, 0x04, DATA_SIZE);
    for (size_t i = 0; i < 1101; i++) {
        size_t time_s = (17 * 60 + 59) * 60 + 1274 + 43 * i;
        size_t fields[] = {time_s / 3600 % 24, time_s / 60 % 60, time_s % 60};
        for (size_t j = 0; j < 3; j++) {
            made->bytes[119 * i + j] = (uint8_t)(fields[j] / 10 << 4 | fields[j] % 10);
        }
    }
    made_move(made, DATA_SIZE);
    deployment_t deployment = decoded(made);
    cr_assert_eq(deployment.record_count, 1101);
    for (size_t i = 0; i < 1101; i++) {
        assert_near(deployment.records[i].time_s, 1274.5 + 43.0 * (double)i, 0.5);
    }
    cr_assert_str_eq(date_of(&deployment, 1100), "2000-01-01T07:28:34");
}

Test(decoder, stamps_find_their_date)
{
    static const char *const cases[][3] = {
        {"WAITKEY\nTIME hour minute second", "13 00 05", "2000-01-01T13:00:05"},
        {"DELAY 23 0 0\nDELAY 23 0 0\nTIME hour minute second", "21 59 02", "2000-01-02T21:59:02"},
        {"DELAY 0 10 0\nTIME second", "58", "2000-01-01T00:08:58"},
        {"DELAY 0 1 30\nTIME hour minute", "00 00", "2000-01-01T00:00:30"},
        {"WAITKEY\nTIME 0x3F", "00 02 29 12 00 00", "2000-02-29T12:00:00"},
        {"DELAY 0 0 30\nTIME minute second", "7A 00", "1999-12-31T23:59:30"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        made_t *made = made_start(cases[i][0]);
        made_store(made, cases[i][1]);
        deployment_t deployment = decoded(made);
        cr_assert_str_eq(date_of(&deployment, 0), cases[i][2]);
        cr_assert_eq(made->warnings.count, strchr(cases[i][1], 'A') != NULL);
    }
}

Test(decoder, a_dump_is_found_among_what_terminals_add)
{
    made_t *made = made_start(TWO_LEDS);
    store_counting(made, 100, 64);
    const char *capture = "=~=~ log 1999.11.22 10:00:00 =~=~\r\n> D\r\n\xFE\x80";
    for (const char *line = made_dump(made); *line; line = strchr(line, '\n') + 1) {
        capture = TEXT("%s[10:00:01] \x1B[0m%.*s \r\n", capture, (int)strcspn(line, "\n"), line);
    }
    deployment_t deployment = decoded_capture(made, capture);
    cr_assert_eq(assert_counting(&deployment, 100), 64);
    cr_assert(deployment.is_intact && made->warnings.count == 0);
}

Test(decoder, damage_to_a_dump_loses_values_but_never_changes_one)
{
    made_t *made = made_start(TWO_LEDS);
    store_counting(made, 100, 64);
    const char *dump = made_dump(made);
    size_t first = (size_t)(strstr(dump, ":000000") - dump);
    size_t length = strlen(dump);
    for (uint64_t seed = 0; seed < 100; seed++) {
        uint64_t stream = random_stream(seed, "damage");
        char *capture = TEXT("%s", dump);
        size_t at = first + (size_t)(random_uniform(stream, 0) * (double)(length - first - 1));
        if (seed % 2) {
            capture[at] = capture[at] == '7' ? '8' : '7';
        } else {
            size_t gap = (size_t)fmin(2 + 100 * random_uniform(stream, 1), (double)(length - at));
            memmove(&capture[at], &capture[at + gap], length - at - gap + 1);
        }
        made->warnings.count = 0;
        deployment_t deployment = decoded_capture(made, capture);
        size_t good = assert_counting(&deployment, 100);
        cr_assert(good >= 16 && good < 64 && !deployment.is_intact && made->warnings.count > 0);

        deployment = decoded_capture(made, TEXT("%s\n%s", capture, dump));
        cr_assert(deployment.is_intact);
    }
}

Test(decoder, an_earlier_run_in_the_capture_does_not_stand_in_for_a_lost_line)
{
    made_t *earlier = made_start(TWO_LEDS);
    earlier->ledger.started[TIME_DAY] = 0x30;
    store_counting(earlier, 2000, 32);
    made_t *made = made_start(TWO_LEDS);
    store_counting(made, 100, 32);
    char *dump = TEXT("%s", made_dump(made));
    *strstr(dump, ":000020") = '?';
    deployment_t deployment = decoded_capture(made, TEXT("%s%s", made_dump(earlier), dump));
    cr_assert_eq(assert_counting(&deployment, 100), 16);
}

Test(decoder, nor_does_what_a_rewind_gave_up)
{
    made_t *made = made_start("LED1 32 0 1\nMEM 1 0\n" TWO_LEDS);
    store_counting(made, 2000, 32);
    const char *capture = made_dump(made);
    made_move(made, 0);
    capture = TEXT("%s%s", capture, made_dump(made));
    store_counting(made, 100, 32);
    char *dump = TEXT("%s", made_dump(made));
    *strstr(dump, ":000020") = '?';
    deployment_t deployment = decoded_capture(made, TEXT("%s%s", capture, dump));
    cr_assert_eq(assert_counting(&deployment, 100), 16);
}

Test(decoder, a_rehearsal_after_the_dump_is_not_taken_for_data)
{
    made_t *rehearsed = made_start(TWO_LEDS);
    store_counting(rehearsed, 2000, 8);
    made_t *made = made_start(TWO_LEDS);
    store_counting(made, 100, 8);
    const char *capture = TEXT("%s%s", made_dump(made), made_line(rehearsed, '+', 0, 16));
    deployment_t deployment = decoded_capture(made, capture);
    cr_assert_eq(assert_counting(&deployment, 100), 8);

    // A run that follows begins with its ledger, and counts.
    rehearsed->ledger.started[TIME_SECOND] = 0x30;
    made_move(rehearsed, 16);
    made_move(rehearsed, 16);
    capture = TEXT("%s%s%s%s", capture, made_line(rehearsed, '+', LEDGER_ADDRESS, LEDGER_SLOT_SIZE),
                   made_line(rehearsed, '+', LEDGER_ADDRESS + LEDGER_SLOT_SIZE, LEDGER_SLOT_SIZE),
                   made_line(rehearsed, '+', 0, 16));
    deployment = decoded_capture(made, capture);
    cr_assert_eq(assert_counting(&deployment, 2000), 8);
}
