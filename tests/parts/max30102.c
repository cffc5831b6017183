#include <stdlib.h>

#include "sim/parts/max30102/registers.h"
#include "tests/parts/wire.h"

SCRATCH_SUITE(max30102);

// With these, 6.2 mA (0x1F) gives 620 nA of red and 1240 nA of infrared. In the range of 4096 nA
// those are 0x9B00 and 0x13600 counts, from which the noise takes a few.
#define SENSOR                                                                                     \
    "'a': {'type': 'max30102', 'int_pin': 'D2', 'red': 0.01, 'infrared': 0.02, 'red_gain': 0.01,"  \
    "'infrared_gain': 0.01, 'crosstalk': 0, 'noise_a': 0, 'clock_tolerance_pct': 0"
#define RED 0x9B00
#define INFRARED 0x13600
#define SHOT_NOISE 8

// SpO2 mode at 100 samples/s, in 18 bits of 4096 nA.
#define START "w0940 w0C1F1F w0A27 w0903 "

static const char *play_with(const char *fields, const char *script)
{
    return wire_play(TEXT(SENSOR "%s}", fields), script);
}

#define assert_plays(script, expected) cr_assert_str_eq(play_with("", script), expected " ")

// The nth number of three bytes in what was printed.
static double count_at(const char *printed, int index)
{
    char digits[7] = {0};
    for (int seen = 0; *printed && seen < 6 * (index + 1); printed++) {
        if (*printed != ' ') {
            digits[seen++ % 6] = *printed;
        }
    }
    return (double)strtol(digits, NULL, 16);
}

Test(max30102, it_powers_up_with_its_identity_and_an_interrupt)
{
    assert_plays("rFE03 i r0001 i r0001 a56 w00", "031515 0 01 1 00 nack");
}

Test(max30102, registers_keep_their_own_bits_until_a_reset)
{
    assert_plays("w02FFFFFFFFFF w08FFBFE3FFFFFFFFFFFFFFFF w1FFFFF w30FF wFF00 "
                 "r0205 r080B r1F02 r3001 w0940 r0007 r080B r3001 rFF01",
                 "F0021F1F1F FF876300FFFFFF00FF7777 0000 FF "
                 "00000000000000 0000000000000000000000 00 15");
}

Test(max30102, a_burst_stays_at_the_fifo_and_takes_a_sample_at_its_first_byte)
{
    const char *printed = play_with("", START "d35 r0409 m06");
    cr_assert_eq(count_at(printed, 0), 0x030000);
    for (int i = 1; i < 5; i++) {
        assert_near(count_at(printed, i), i % 2 ? RED : INFRARED, SHOT_NOISE);
    }
    assert_plays(START "d35 r0701 r0403", "00 030001");
}

Test(max30102, moving_the_read_pointer_back_reads_a_sample_again)
{
    const char *printed = play_with(", 'ambient_lux': 1e5", START "d25 r070C w0600 r0706");
    cr_assert_neq(count_at(printed, 0), count_at(printed, 2));
    cr_assert_eq(count_at(printed, 0), count_at(printed, 4));
}

Test(max30102, a_full_fifo_counts_its_losses_until_it_is_read)
{
    assert_plays(START "d355 r0403 d400 r0403 r0701 r0403", "000300 001F00 00 000001");
    assert_plays(START "w0810 d355 r0403", "030300");
}

Test(max30102, an_empty_fifo_stays_empty)
{
    assert_plays(START "r0706 r0403", "000000000000 000000");
}

Test(max30102, averaging_divides_the_rate)
{
    assert_plays(START "w0840 d405 r0401", "0A");
    assert_plays(START "w08E0 d700 r0401", "02");
}

Test(max30102, a_rate_that_is_too_high_reads_back_lower)
{
    assert_plays("w0903 w0A1F r0A01 w0902 w0A1F r0A01 w0903 r0A01", "0F 17 0F");
}

Test(max30102, the_highest_rates_are_those_of_the_data_sheet)
{
    static const int highest_hz[2][4] = {{3200, 1600, 1600, 1000}, {1600, 1000, 800, 400}};
    for (uint8_t leds = 1; leds <= 2; leds++) {
        for (uint8_t width = 0; width < 4; width++) {
            uint8_t registers[REG_COUNT] = {[REG_MODE] = 1 + leds, 0x1C | width};
            max30102_limit_rate(registers);
            cr_assert_eq(max30102_settings(registers).rate_hz, highest_hz[leds - 1][width]);
        }
    }
}

Test(max30102, counts_are_left_justified_and_saturate)
{
    const char *printed = play_with("", START "w0A64 d15 r0706 w0A04 w0CFF d10 r0703");
    assert_near(count_at(printed, 0), RED / 4.0, SHOT_NOISE);
    assert_near(count_at(printed, 1), INFRARED / 4.0, SHOT_NOISE);
    cr_assert_eq(fmod(count_at(printed, 0), 8) + fmod(count_at(printed, 1), 8), 0);
    cr_assert_eq(count_at(printed, 2), 0x3FFF8);
}

Test(max30102, heart_rate_mode_has_only_red)
{
    const char *printed = play_with("", START "w0902 d25 r0706");
    assert_near(count_at(printed, 0), RED, SHOT_NOISE);
    assert_near(count_at(printed, 1), RED, SHOT_NOISE);
}

// The order in which SparkFun's driver for the MAX30105 sets it up.
Test(max30102, a_green_slot_is_dark_and_a_pilot_slot_has_its_own_current)
{
    const char *printed =
        play_with("", "w0940 w0850 w0907 w0A2F w0C1F w0D1F w0E1F w103E w1121 w1203 w0400 w0500 "
                      "w0600 d45 w07 m09 m09 w1105 w0400 w0600 d25 r0703");
    static const double expected[] = {RED, INFRARED, 0, RED, INFRARED, 0, 2 * RED};
    for (int i = 0; i < 7; i++) {
        assert_near(count_at(printed, i), expected[i], SHOT_NOISE);
    }
}

// As Maxim's reference code waits for each sample.
Test(max30102, a_new_sample_interrupts_until_the_status_or_the_fifo_is_read)
{
    assert_plays(START "w0240 f r0001 i d10 i r0701 i r0001", "10 40 1 0 00 1 00");
}

Test(max30102, almost_full_interrupts_until_the_status_is_read)
{
    assert_plays(START "w080F w0280 f r0701 i r0001 i", "170 00 0 80 1");
}

Test(max30102, shutdown_clears_interrupts_and_keeps_the_rest)
{
    assert_plays(START "w0240 d25 w0983 i d100 r0005 w0903 f", "1 0000400002 10");
}

Test(max30102, the_temperature_takes_29_ms)
{
    cr_assert_str_eq(play_with(", 'temperature_c': -3.25",
                               "w0940 w0302 w2101 f r1F01 i m02 i w2101 r2101 d30 r0101 i"),
                     "29 FC 0 0C00 1 01 02 1 ");
    assert_plays("w2101 d30 r0101 r1F03", "00 1E0000");
}

Test(max30102, it_waits_for_something_near_if_asked_to)
{
    const char *waits = "w0940 w0210 w101F w3020 w0A27 w0903 d200 r0005 f r0005";
    const char *arrives = ", 'on_skin': {'start': 0, 'changes': [{'from_s': 0.3, 'to_s': 0.4,"
                          "'to': 1}]}";
    const char *printed = play_with(arrives, waits);
    cr_assert_eq(strncmp(printed, "0000100000 ", 11), 0, "%s", printed);
    assert_contains(printed, " 1000100000 ");
}

Test(max30102, ambient_light_is_cancelled_up_to_a_limit)
{
    const char *script = START "d900 w0400 w0600 d15 r0003 r0703";
    const char *printed = play_with(", 'ambient_lux': 1e5", script);
    cr_assert_eq((int)count_at(printed, 0) >> 16 & ALC_OVF, 0);
    assert_near(count_at(printed, 1), RED, 3 * SHOT_NOISE);
    printed = play_with(", 'ambient_lux': 1e5, 'on_skin': 0", script);
    cr_assert_eq((int)count_at(printed, 0) >> 16 & ALC_OVF, ALC_OVF);
    cr_assert_eq(count_at(printed, 1), 0x3FFFF);
}

// How much of a lamp's swing of 400 nA is in the red samples, at 400 a second.
static double flicker_passed_db(int width, double frequency_hz)
{
    play_with(TEXT(", 'ambient_through_skin': 1, 'ambient_a_per_lux': 1e-9, 'ambient_lux': {'type':"
                   " 'generator', 'frequency_hz': %g, 'offset': 400, 'amplitude': 400}",
                   frequency_hz),
              TEXT("w0940 w0C1F1F w0A%02X w0903", 0x2C | width));
    const char *log = wire_log_of("a.red_count");
    double squares = 0, count = 0;
    for (const char *row = strstr(log, "\n0.2"); row && row[1]; row = strchr(row + 1, '\n')) {
        squares += pow(strtod(strchr(strchr(row, ',') + 1, ',') + 1, NULL) - RED, 2);
        count++;
    }
    cr_assert_gt(count, 300, "%s", log);
    return 10 * log10(2 * squares / count) - 20 * log10(400.0 / 4096 * (1 << 18));
}

// Read from "Ambient light cancellation passband characteristics", on page 7 of the data sheet.
Test(max30102, flicker_passes_as_in_the_data_sheets_graph)
{
    static const struct {
        int width;
        double frequency_hz, db;
    } points[] = {{0, 100, -30.5}, {1, 100, -26}, {2, 100, -20.7},  {3, 100, -15},
                  {3, 20, -29},    {3, 900, 0},   {0, 1010, -10.6}, {3, 3500, -10.5}};
    for (size_t i = 0; i < COUNT_OF(points); i++) {
        assert_near(flicker_passed_db(points[i].width, points[i].frequency_hz), points[i].db, 0.3);
    }
    cr_assert_lt(flicker_passed_db(3, 2435), -50);
}

Test(max30102, its_clock_is_its_own)
{
    const char *printed = wire_play("'a': {'type': 'max30102', 'int_pin': 'D2', 'red': 0,"
                                    "'infrared': 0, 'clock_tolerance_pct': 10}",
                                    "w0940 w0240 w08A0 w0903 f");
    long elapsed_ms = strtol(printed, NULL, 10);
    cr_assert_neq(elapsed_ms, 640);
    assert_near(640 / (double)elapsed_ms, 1, 0.1);
}

// The mean of the run's last 0.1 s.
static double supply_ma(const char *script)
{
    play_with("", script);
    const char *log = wire_log_of("power.a.current_ma");
    return strtod(strrchr(log, ',') + 1, NULL);
}

Test(max30102, it_draws_for_its_leds_until_it_is_shut_down)
{
    assert_near(supply_ma(START), 0.6 + 2 * 6.2 * 411e-6 * 100, 1e-3);
    assert_near(supply_ma(START "w0983"), 0.0007, 1e-9);
}

Test(max30102, a_reset_of_the_chip_leaves_it_running_and_a_power_cut_does_not)
{
    play_with("", START);
    const char *rerun =
        "vitalrig run s.json --serial - --set 'actions.+={\"at_s\": 0.3, %s}' "
        "--set 'actions.+={\"action\": \"send\", \"at_s\": 0.6, \"text\": \"r0901\\n\"}'";
    cr_assert_str_eq(shell(TEXT(WITH_CACHE "%s", TEXT(rerun, "\"action\": \"reset\""))).out, "03 ");
    cr_assert_str_eq(
        shell(TEXT(WITH_CACHE "%s", TEXT(rerun, "\"action\": \"power_cut\", \"for_s\": 0.1"))).out,
        "00 ");
}

static const char *recorded(const char *channel, double gain)
{
    return TEXT("{'recording': '%s', 'channel': '%s', 'start_s': 335, 'gain': %g}",
                public_recording("oximeter/ppg_smartcare.csv"), channel, gain);
}

// The steady part of a commercial oximeter's raw light, at about its own counts.
Test(max30102, the_example_sketch_reads_a_real_finger_as_its_own_oximeter_does)
{
    write_json("s.json",
               TEXT("{'extends': '%s', 'duration_s': 195,"
                    "'board': {'blocks': {'red_tissue': %s, 'ir_tissue': %s}}, 'expect': ["
                    "{'check': 'tracks', 'signal': 'spo2_pct', 'truth': %s, 'from_s': 5,"
                    " 'max_mae': 2, 'min_coverage': 0.9}]}",
                    SOURCE("scenarios/uno-max30102/rate-and-spo2.json"), recorded("RED_ADC", 3e-7),
                    recorded("IR_ADC", 3e-7), recorded("SPO2_PCT", 1)));
    result_t result = shell(WITH_CACHE "vitalrig run s.json");
    cr_log_info("%s", result.out);
    cr_assert_eq(result.status, 0, "%s%s", result.out, result.err);
}
