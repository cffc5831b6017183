#include "sim/parts/part.h"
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

// Presses the button of echo.elf at 10 ms, and notes when its lamp answers.
typedef struct {
    int button, lamp;
    int64_t lit_ns;
} finger_t;

#define PRESS_NS (NS_PER_S / 100)

static int64_t press(part_t *part, int64_t now_ns)
{
    const finger_t *finger = part->self;
    part_drive_pin(part, finger->button, now_ns < PRESS_NS ? NAN : 0);
    return now_ns < PRESS_NS ? PRESS_NS : NEVER_NS;
}

static void watch(part_t *part, const change_t *change)
{
    finger_t *finger = part->self;
    if (part_is_edge(part, finger->lamp, change) && part_pin_is_high(part, finger->lamp)) {
        finger->lit_ns = change->time_ns;
        part_publish(part, 0, change->time_ns, 1);
    }
}

Test(parts, one_drives_and_hears_pins)
{
    static const signal_t outputs[] = {{"saw_lamp", .kind = SIGNAL_SWITCH}, {0}};
    static const part_type_t type = {
        .outputs = outputs, .size = sizeof(finger_t), .wake = press, .changed = watch};
    scenario_t *scenario =
        load("{'firmware': '" TEST_IMAGE("echo.elf") "', 'duration_s': 1, 'board': 'uno'}");
    part_t *part = part_create(scenario->nodes->node, &type, "finger");
    finger_t *finger = part->self;
    *finger = (finger_t){mcu_find_pin(part->mcu, "PD2"), mcu_find_pin(part->mcu, "PB5"), 0};
    problem_t problem;
    cr_assert(part_attach(part, &problem));
    rig_start(scenario->rig, 2 * PRESS_NS);
    cr_assert(rig_run_until(scenario->rig, 2 * PRESS_NS, &problem));
    assert_near((double)(finger->lit_ns - PRESS_NS), 1000, 1000);
    cr_assert_eq(timeline_level(scenario->timeline, signal_named(scenario, "finger.saw_lamp"), 0),
                 1);
}
