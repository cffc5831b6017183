#include "sim/parts/host.h"
#include "tests/parts/spi.h"

SCRATCH_SUITE(parts);

#define WITH_PARTS(parts)                                                                          \
    "{" IDLE "'duration_s': 1, 'board': {'extends': 'uno', 'parts': " parts "}}"
#define NONIN "'type': 'nonin_oem3', 'beat': 'subject.beat'"

Test(parts, mistakes_are_named)
{
    assert_contains(refusal(WITH_PARTS("{'a': {'type': 'nonin_oem'}}")), "nonin_oem3");
    assert_contains(refusal(WITH_PARTS("{'a': {" NONIN ", 'sight': 1}}")), "unknown key");
    assert_contains(refusal(WITH_PARTS("{'a': {" NONIN ", 'port': 1}}")), "1 serial port");
    assert_contains(refusal(WITH_PARTS("{'a': {'type': 'nonin_oem3'}}")), "\"beat\" is missing");
    assert_contains(refusal(WITH_PARTS("{'D2': {" NONIN "}}")), "already has this name");
}

Test(parts, their_header_agrees_with_the_chip)
{
    const int own[] = {PART_NO_PIN, PART_SERIAL_PORTS};
    cr_assert(own[0] == MCU_NO_PIN && own[1] == SERIAL_PORT_COUNT);
}

Test(parts, null_removes_one)
{
    scenario_t *scenario = load("{" IDLE "'duration_s': 1, 'board': {'extends': 'gloc-detector',"
                                "'parts': {'oximeter': null, 'other': {" NONIN "}}}}");
    cr_assert_eq(timeline_find(scenario->timeline, "oximeter.pleth"), NO_SIGNAL);
    cr_assert_neq(timeline_find(scenario->timeline, "other.pleth"), NO_SIGNAL);
}

Test(parts, a_block_can_take_a_signal_of_one)
{
    const outcome_t *outcome =
        run("{" IDLE "'duration_s': 10, 'board': {'extends': 'uno', 'parts': {'a': {" NONIN "}},"
            "'blocks': {'lamp': {'type': 'gain', 'in': 'a.out_of_track', 'gain': 3}}}, 'expect': ["
            "{'check': 'range', 'signal': 'lamp', 'from_s': 0.1, 'to_s': 1, 'min': 3},"
            "{'check': 'range', 'signal': 'lamp', 'from_s': 6, 'max': 0}]}");
    cr_assert_eq(outcome->status, STATUS_PASSED);
    cr_assert_eq(outcome->warnings.count, 0, "a receiver that is off is no cause for a warning");
}

Test(parts, the_list_shows_fields_and_signals)
{
    const char *listed = shell("vitalrig list parts").out;
    assert_contains(listed, "behind_ear");
    assert_contains(listed, "out_of_track");
}

// The sensor pulls INT low from power-on, and the clock lets go of it at each byte.
Test(parts, two_share_an_open_drain_line)
{
    cr_assert_str_eq(
        SPI_PLAY(NULL, "i c3000 i",
                 .part =
                     "'sensor': {'type': 'max30102', 'red': 0, 'infrared': 0, 'int_pin': 'PD2'}"),
        "0 0 ");
}

Test(parts, an_action_and_a_part_do_not_let_go_of_a_pin_for_each_other)
{
    const char *press = "{'action': 'press', 'pin': 'PD2', 'at_s': 0, 'for_s': 0.1}";
    cr_assert_str_eq(SPI_PLAY(NULL, "c3000 i", "i", .action = press), "0 1 ");
    cr_assert_str_eq(SPI_PLAY(NULL, "cb13001", "i c3000 cb200 c3000 i", .action = press), "0 1 ");
}

// Presses the button of echo.elf, and notes when its lamp answers.
typedef struct {
    int button, lamp;
} finger_t;

typedef struct {
    int64_t rang_ns[2], lit_ns;
    int rings, starts;
} finger_notes_t;

// Neither falls on a step or a clock cycle.
#define PRESS_NS (NS_PER_S / 100 + 20001)
#define HOLD_NS 7001

static void press(part_t *part, int64_t now_ns)
{
    const finger_t *finger = part_settings(part);
    finger_notes_t *notes = part_state(part);
    notes->rang_ns[notes->rings++] = now_ns;
    part_drive_pin(part, finger->button, notes->rings == 1 ? PIN_LOW : PIN_RELEASED, now_ns);
}

static void watch(part_t *part, bool is_high, int64_t time_ns)
{
    finger_notes_t *notes = part_state(part);
    part_publish(part, 0, time_ns, is_high);
    if (is_high) {
        notes->lit_ns = time_ns;
        part_set_alarm(part, time_ns + HOLD_NS);
    }
}

static void count_start(part_t *part, int64_t time_ns)
{
    cr_assert_eq(time_ns, 0);
    ((finger_notes_t *)part_state(part))->starts++;
}

static bool attach_finger(part_t *part, problem_t *problem)
{
    (void)problem;
    const finger_t *finger = part_settings(part);
    part_on_edge(part, finger->lamp, watch);
    part_set_alarm(part, PRESS_NS);
    return true;
}

static void check_finger(const char *firmware, const char *board, const char *lamp_pin)
{
    static const signal_t outputs[] = {{"saw_lamp", .kind = SIGNAL_SWITCH}, {0}};
    static const part_type_t type = {.outputs = outputs,
                                     .state_size = sizeof(finger_notes_t),
                                     .attach = attach_finger,
                                     .start = count_start,
                                     .alarm = press};
    scenario_t *scenario =
        load(TEXT("{'firmware': '%s', 'duration_s': 1, 'board': %s}", firmware, board));
    mcu_t *mcu = scenario->nodes->node->mcu;
    finger_t finger = {mcu_find_pin(mcu, "PD2"), mcu_find_pin(mcu, lamp_pin)};
    part_t *part = part_create(scenario->nodes->node, &type, "finger");
    problem_t problem;
    cr_assert(part_attach(part, &finger, 0, &problem));
    const tape_t *lamp = tape_record(scenario, "finger.saw_lamp");
    rig_start(scenario->rig, 2 * PRESS_NS);
    rig_tick(scenario->rig); // as an action from the library does
    cr_assert(rig_run_until(scenario->rig, 2 * PRESS_NS, false, &problem));
    const finger_notes_t *notes = part_state(part);
    cr_assert_eq(notes->starts, 1);
    cr_assert_eq(notes->rang_ns[0], PRESS_NS);
    assert_near((double)(notes->lit_ns - PRESS_NS), 1000, 1000);
    cr_assert_eq(notes->rang_ns[1], notes->lit_ns + HOLD_NS);
    cr_assert_eq(lamp->count, 2);
    assert_near(lamp->entries[1].time_s - s_from_ns(notes->rang_ns[1]), 1e-6, 1e-6);
}

Test(parts, one_drives_and_hears_pins_at_the_instant_of_its_alarm)
{
    check_finger(TEST_IMAGE("echo.elf"), "'uno'", "PB5");
    check_finger(TEST_IMAGE("echo_mega8.elf"), "{'mcu': 'atmega8', 'clock_hz': 16e6, 'vcc_v': 5}",
                 "PB5");
}

Test(parts, one_hears_a_pin_through_a_jumper)
{
    check_finger(TEST_IMAGE("echo.elf"), "{'extends': 'uno', 'pins': {'D7': 'D13'}}", "PD7");
}

// echo.elf pulls D2 up, and drives D13 high while D2 is low.
Test(parts, a_load_takes_current_from_an_output_and_not_from_a_pull_up)
{
    const outcome_t *outcome = run("{'firmware': '" TEST_IMAGE(
        "echo.elf") "', 'duration_s': 0.1, 'board': {"
                    "'extends': 'uno', 'pins': {'D7': 'D13'}, 'parts': {"
                    "'a': {'type': 'load', 'current_ma': 10, 'pin': 'D2'},"
                    "'b': {'type': 'load', 'current_ma': 10, 'pin': 'D7'}}},"
                    "'actions': [{'action': 'press', 'pin': 'D2', 'at_s': 0.01, 'for_s': 0.03}], "
                    "'expect': ["
                    "{'check': 'range', 'signal': 'power.a.current_ma', 'max': 0},"
                    "{'check': 'range', 'signal': 'power.b.current_ma', 'min': 2.999, 'max': "
                    "3.001}]}");
    cr_assert_eq(outcome->status, STATUS_PASSED);
}
