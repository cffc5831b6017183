#include "sim/parts/adf7020/registers.h"
#include "tests/support/tape.h"

#include "sim/run/node_pins.h"

SCRATCH_SUITE(adf7020);

#define BIT_S (1 / 76800.0)
#define HEAD "aaaaaaaa2dd4b1"
#define HEAD_BYTES 7
#define PACKET_BYTES 26 // the length, the kind, a body of 20 and the CRC

// A node with the beacon firmware: its settings, more fields of its radio, and more of its own.
#define BEACON(name, settings, fields, rest)                                                       \
    "'" name "': {'firmware': {'file': '" TEST_IMAGE(                                              \
        "beacon.elf") "', 'set': {" settings "}},"                                                 \
                      "'board': {'extends': 'uno', 'step_s': 0.01, 'parts': {'radio': {'type': "   \
                      "'adf7020',"                                                                 \
                      "'ce': 'PD4', 'sle': 'PD5', 'sdata': 'PD6', 'sclk': 'PD7', 'int_lock': "     \
                      "'PD2',"                                                                     \
                      "'bit_error_rate': 'environment.radio_bit_error_rate',"                      \
                      "'damage_pct': 'environment.radio_damage_pct', 'loss_pct': "                 \
                      "'environment.radio_loss_pct'," fields                                       \
                      "}}, 'probes': {'good': {'symbol': 'good_count'}, 'bad': {'symbol': "        \
                      "'bad_count'}}}" rest "}"
#define CRYSTAL "'crystal_hz': 14745600"
#define SENDER(name, settings) BEACON(name, settings, CRYSTAL, "")
#define LISTENER(name, rest) BEACON(name, "'body_size': 0", CRYSTAL, rest)
#define PAIR "'nodes': {" SENDER("a", "'pause_ms': 1") "," LISTENER("b", "") "}"

static double last_value(const tape_t *tape)
{
    return tape->count ? tape->entries[tape->count - 1].value : 0;
}

// Within four standard deviations.
static void assert_binomial(double count, double trials, double chance)
{
    assert_near(count, trials * chance, 4 * sqrt(trials * chance * (1 - chance)));
}

static radio_tuning_t tuning_of(const uint32_t *words)
{
    adf7020_registers_t registers = {0};
    for (; *words; words++) {
        adf7020_write(&registers, *words);
    }
    return adf7020_tuning(&registers, 11059200);
}

// The first words are those of the WiSARD sensor network's driver, which says what they are for;
// the last is from Analog Devices' example.
Test(adf7020, registers_mean_what_other_drivers_take_them_to)
{
    radio_tuning_t tuning =
        tuning_of((uint32_t[]){0x7A8C5800, 0x004A9011, 0x006F2453, 0x01000154, 0x12345675, 0});
    assert_near(tuning.frequency_hz, 902.000138e6, 500);
    cr_assert_eq(tuning.bit_rate_hz, 9600);
    cr_assert(tuning.sync_word == 0x123456 && tuning.sync_bits == 24);
    cr_assert_eq(tuning.sync_tolerance_bits, 1);
    tuning = tuning_of((uint32_t[]){0x728C7D10, 0x000A9011, 0x9B040A72, 0});
    assert_near(tuning.frequency_hz, 902.000138e6, 1);
    cr_assert_eq(tuning.bit_rate_hz, 10800);
}

Test(adf7020, what_is_not_modelled_is_named)
{
    adf7020_registers_t registers = {0};
    assert_contains(adf7020_write(&registers, 0x80077E12), "GFSK");
    assert_contains(adf7020_write(&registers, 0x00000154), "sync word");
    assert_contains(adf7020_write(&registers, 0x00000147), "reading back");
}

Test(adf7020, a_packet_takes_its_bits_times_the_bit_time_and_arrives_intact)
{
    scenario_t *scenario = load("{'duration_s': 0.1," PAIR "}");
    const tape_t *state = tape_record(scenario, "a.radio.state");
    const tape_t *carrier = tape_record(scenario, "a.radio.on_air");
    const tape_t *sent = tape_record(scenario, "a.radio.sent");
    const tape_t *heard = tape_record(scenario, "b.radio.heard");
    const tape_t *good = tape_record(scenario, "b.good");
    cr_assert_eq(run_loaded(scenario)->warnings.count, 0);

    for (size_t i = 0; i < 6; i++) {
        cr_assert_eq(state->entries[i].value, ((double[]){0, 1, 2, 4, 2, 4})[i]);
    }
    assert_near(state->entries[2].time_s - state->entries[1].time_s, 3e-3, 1e-6);
    double on_air_s = carrier->entries[0].time_s;
    assert_near(on_air_s - state->entries[3].time_s, 150e-6 + 5 * BIT_S, 1e-6);
    // The firmware takes a few bits to turn the carrier off.
    double packet_s = (HEAD_BYTES + PACKET_BYTES) * 8 * BIT_S;
    assert_near(carrier->entries[1].time_s - on_air_s, packet_s + 2 * BIT_S, 2 * BIT_S);
    assert_near(heard->entries[0].time_s - on_air_s, packet_s + 18 * BIT_S, 1e-6);

    cr_assert_geq(heard->count, 20);
    for (size_t i = 0; i < heard->count; i++) {
        cr_assert_str_eq(sent->entries[i].line, TEXT(HEAD "%s", heard->entries[i].line));
    }
    assert_near(last_value(good), (double)heard->count, 2);
}

static int differing_bits(const char *one_hex, const char *other_hex)
{
    int count = 0;
    for (; *one_hex; one_hex++, other_hex++) {
        count += __builtin_popcountl(strtoul((char[]){*one_hex, '\0'}, NULL, 16) ^
                                     strtoul((char[]){*other_hex, '\0'}, NULL, 16));
    }
    return count;
}

Test(adf7020, bit_errors_are_binomial_and_the_sync_word_forgives_one)
{
    const double rate = 0.01;
    scenario_t *scenario =
        load("{'duration_s': 10, 'environment': {'radio_bit_error_rate': 0.01}," PAIR "}");
    const tape_t *sent = tape_record(scenario, "a.radio.sent");
    const tape_t *heard = tape_record(scenario, "b.radio.heard");
    const tape_t *damaged = tape_record(scenario, "b.radio.damaged");
    const tape_t *lost = tape_record(scenario, "b.radio.lost");
    run_loaded(scenario);

    double error_count = 0;
    for (size_t i = 0; i < heard->count; i++) {
        error_count += differing_bits(heard->entries[i].line, sent->entries[0].line + strlen(HEAD));
    }
    double heard_count = (double)heard->count;
    assert_binomial(error_count, heard_count * PACKET_BYTES * 8, rate);
    assert_binomial((double)damaged->count, heard_count, 1 - pow(1 - rate, PACKET_BYTES * 8));
    assert_binomial((double)lost->count, (double)sent->count,
                    1 - pow(1 - rate, 24) - 24 * rate * pow(1 - rate, 23));
    assert_near(heard_count + (double)lost->count, (double)sent->count, 1);
}

Test(adf7020, damage_and_loss_take_their_shares_and_damage_falls_anywhere)
{
    scenario_t *scenario = load("{'duration_s': 10, 'environment': {'radio_damage_pct': 30,"
                                "'radio_loss_pct': 20}," PAIR "}");
    const tape_t *sent = tape_record(scenario, "a.radio.sent");
    const tape_t *heard = tape_record(scenario, "b.radio.heard");
    const tape_t *damaged = tape_record(scenario, "channel.damaged");
    const tape_t *lost = tape_record(scenario, "channel.lost");
    const tape_t *good = tape_record(scenario, "b.good");
    run_loaded(scenario);
    assert_binomial((double)lost->count, (double)sent->count, 0.2);
    assert_binomial((double)damaged->count, (double)heard->count, 0.3);
    assert_near(last_value(good), (double)(heard->count - damaged->count), 2);

    const char *original = sent->entries[0].line + strlen(HEAD);
    double starts[PACKET_BYTES + 1] = {0};
    for (size_t i = 0; i < heard->count; i++) {
        size_t same = 0;
        while (original[same] && heard->entries[i].line[same] == original[same]) {
            same++;
        }
        starts[same / 2]++;
    }
    for (size_t i = 0; i < PACKET_BYTES; i++) {
        assert_binomial(starts[i], (double)damaged->count, 1.0 / PACKET_BYTES);
    }
}

Test(adf7020, an_action_can_cut_one_radio_off_in_both_directions)
{
    for (const char *const *node = (const char *const[]){"a", "b", NULL}; *node; node++) {
        scenario_t *scenario = load(TEXT(
            "{'duration_s': 0.3, 'nodes': {" BEACON(
                "a", "", CRYSTAL,
                ", 'environment': {}") "," LISTENER("b",
                                                    ", 'environment': {}") "," LISTENER("c",
                                                                                        "") "}, "
                                                                                            "'actio"
                                                                                            "ns': "
                                                                                            "[{'"
                                                                                            "action"
                                                                                            "':"
                                                                                            "'set',"
                                                                                            " 'at_"
                                                                                            "s': "
                                                                                            "0.1, "
                                                                                            "'signa"
                                                                                            "l': "
                                                                                            "'%s."
                                                                                            "enviro"
                                                                                            "nment."
                                                                                            "radio_"
                                                                                            "loss_"
                                                                                            "pct', "
                                                                                            "'to': "
                                                                                            "100}]"
                                                                                            "}",
            *node));
        const tape_t *near = tape_record(scenario, "c.radio.heard");
        const tape_t *far = tape_record(scenario, "b.radio.heard");
        run_loaded(scenario);
        assert_near(far->entries[far->count - 1].time_s, 0.1, 0.015);
        assert_near(near->entries[near->count - 1].time_s, **node == 'a' ? 0.1 : 0.3, 0.015);
    }
}

#define TALKER(name, seed) SENDER(name, "'pause_ms': 40, 'pause_seed': " #seed)

// Each of the others must be off the air when a packet begins, and stay so until it ends. For many
// senders that tends to pure ALOHA's exp(-2G).
Test(adf7020, random_senders_collide_as_aloha_says)
{
    const int others = 3;
    scenario_t *scenario = load("{'duration_s': 20, 'nodes': {" TALKER("a", 1) "," TALKER(
        "b", 2) "," TALKER("c", 3) "," TALKER("d", 4) "," LISTENER("e", "") "}}");
    const tape_t *sent = tape_record(scenario, "channel.sent");
    const tape_t *collided = tape_record(scenario, "channel.collision");
    const tape_t *good = tape_record(scenario, "e.good");
    run_loaded(scenario);
    double count = (double)sent->count;
    double air_s = ((HEAD_BYTES + PACKET_BYTES) * 8 + 2) * BIT_S;
    double cycle_s = 20 * (others + 1) / count;
    double spared = pow((1 - air_s / cycle_s) * exp(-air_s / (cycle_s - air_s)), others);
    // They collide in pairs, which doubles the variance.
    assert_binomial((double)collided->count / 2, count / 2, 1 - spared);
    // One survives if only its first byte, or the carrier after its last, is hit.
    double clean_count = count - (double)collided->count;
    cr_assert(last_value(good) >= clean_count * 0.98 && last_value(good) <= clean_count * 1.05);
}

static size_t count_heard(const char *nodes)
{
    scenario_t *scenario = load(TEXT("{'duration_s': 0.1, 'nodes': {%s}}", nodes));
    const tape_t *heard = tape_record(scenario, "b.radio.heard");
    run_loaded(scenario);
    return heard->count;
}

#define ONCE "'pause_ms': 200, 'body_size': 200"
// 20 ppm of 915 MHz is 18 kHz, and 1000 ppm is 915 kHz.
#define OFF_20_PPM "'crystal_hz': 14745895"
#define OFF_1000_PPM "'crystal_hz': 14760346"

Test(adf7020, a_receiver_needs_the_frequency_the_sync_word_and_the_start)
{
    cr_assert_eq(count_heard(BEACON("a", ONCE, OFF_20_PPM, "") "," LISTENER("b", "")), 1);
    cr_assert_eq(count_heard(BEACON("a", ONCE, OFF_1000_PPM, "") "," LISTENER("b", "")), 0);
    cr_assert_eq(count_heard(SENDER("a", ONCE ", 'sync_word': 1193046") "," LISTENER("b", "")), 0);
    const char *slow = BEACON("b", "'body_size': 0", CRYSTAL ", 'start_up_s': 0.01", "");
    cr_assert_eq(count_heard(TEXT(SENDER("a", ONCE) ", %s", slow)), 0);
}

Test(adf7020, only_senders_on_one_frequency_collide)
{
    const outcome_t *outcome =
        run("{'duration_s': 0.1, 'nodes': {" SENDER("a", ONCE) "," SENDER("b", ONCE) "," BEACON(
            "c", ONCE, OFF_1000_PPM,
            "") "}, 'expect': ["
                "{'check': 'count', 'signal': 'channel.collision', 'min': 2, 'max': 2},"
                "{'check': 'count', 'signal': 'c.radio.collision', 'max': 0},"
                "{'check': 'count', 'signal': 'channel.sent', 'min': 3, 'max': 3}]}");
    cr_assert_eq(outcome->status, STATUS_PASSED);
}

Test(adf7020, a_reset_or_a_power_cut_ends_a_packet_short)
{
    for (const char *const *action =
             (const char *const[]){"'reset'", "'power_cut', 'for_s': 0.01", NULL};
         *action; action++) {
        scenario_t *scenario =
            load(TEXT("{'duration_s': 0.15, 'nodes': {" SENDER("a", ONCE) "," LISTENER(
                          "b", "") "},"
                                   "'actions': [{'action': %s, 'node': 'a', 'at_s': 0.015}]}",
                      *action));
        const tape_t *heard = tape_record(scenario, "b.radio.heard");
        const tape_t *good = tape_record(scenario, "b.good");
        run_loaded(scenario);
        cr_assert_eq(heard->count, 2);
        assert_near(heard->entries[0].time_s, 0.015, 20 * BIT_S);
        cr_assert_eq(strlen(heard->entries[1].line), (size_t)2 * 206);
        cr_assert_eq(last_value(good), 1);
    }
}

static const char *warning_of(const char *node)
{
    const outcome_t *outcome = run(TEXT("{'duration_s': 0.1, 'nodes': {%s}}", node));
    cr_assert_eq(outcome->warnings.count, 1);
    return outcome->warnings.messages[0];
}

Test(adf7020, misuse_is_warned_of_once)
{
    assert_contains(warning_of(SENDER("a", "'start_up_us': 1000")), "before its start-up is over");
    cr_assert_eq(count_heard(SENDER("a", ONCE ", 'start_up_us': 1000") "," BEACON(
                     "b", "'body_size': 0", CRYSTAL ", 'start_up_s': 0", "")),
                 0);
    assert_contains(warning_of(BEACON("a", "", "'crystal_hz': 11059200", "")),
                    "686.2499 MHz and 57600 bit/s, but its bands are");
    assert_contains(
        warning_of("'a': {'firmware': '" TEST_IMAGE(
            "beacon.elf") "', 'board': {"
                          "'extends': 'uno', 'parts': {'radio': {'type': 'adf7020', 'ce': 'PD3',"
                          "'sle': 'PD5', 'sdata': 'PD6', 'sclk': 'PD7'}}}}"),
        "is lost: CE must have been high");
}

#define RADIO "{'type': 'adf7020', 'ce': 'PD4', 'sle': 'PD5', 'sdata': 'PD6', 'sclk': 'PD7'}"

static void set_pin(node_t *node, const char *name, bool high)
{
    int pin = mcu_find_pin(node->mcu, name);
    node_add_button(node, pin);
    node_hold_pin(node, pin, high ? 5 : 0);
}

static void write_word(node_t *node, uint32_t word)
{
    for (int bit = 31; bit >= 0; bit--) {
        set_pin(node, "PD6", word >> bit & 1);
        set_pin(node, "PD7", true);
        set_pin(node, "PD7", false);
    }
    set_pin(node, "PD5", true);
    set_pin(node, "PD5", false);
}

Test(adf7020, words_that_are_not_modelled_warn_once_though_they_take_turns)
{
    scenario_t *scenario =
        load("{" IDLE "'duration_s': 1, 'board': {'extends': 'uno', 'parts': {'a': " RADIO "}}}");
    node_t *node = scenario->nodes->node;
    rig_start(scenario->rig, NS_PER_S);
    set_pin(node, "PD4", true);
    for (int turn = 1; turn <= 4; turn++) {
        cr_assert(rig_run_until(scenario->rig, ns_from_s(turn * 1e-3), false, &(problem_t){0}));
        write_word(node, turn % 2 ? 0x154 : 0x147);
    }
    cr_assert_eq(rig_warnings(scenario->rig)->count, 2);
}

Test(adf7020, a_processor_takes_one_radio)
{
    assert_contains(refusal("{" IDLE "'duration_s': 1, 'board': {'extends': 'uno', 'parts': {"
                            "'one': " RADIO ", 'two': " RADIO "}}}"),
                    "takes one radio");
}
