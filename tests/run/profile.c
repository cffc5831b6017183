// Expected cycles are counted from the instruction set manual, beside the code in firmware/calls.c.
#include "sim/probes/profile.h"

#include "sim/image/source_name.h"
#include "sim/mcu/vector_names.h"
#include "tests/support/support.h"

SCRATCH_SUITE(profile);

#define LEAF_CYCLES 304
#define CALLS "'firmware': '" TEST_IMAGE("calls.elf") "', "
#define ENERGY "'expect': [{'check': 'range', 'signal': 'power.energy_mj', 'min': 0}]"

static const outcome_t *outcome;

static const node_profile_t *profile_of(const char *json)
{
    scenario_t *scenario = load(json);
    profile_start(scenario->rig, ns_from_s(scenario->duration_s));
    outcome = run_loaded(scenario);
    return profile_finish(scenario->rig)->nodes;
}

static const profile_row_t *row_named(const node_profile_t *node, const char *name)
{
    size_t i = 0;
    while (i < node->chip.row_count && strcmp(node->chip.rows[i].name, name) != 0) {
        i++;
    }
    cr_assert_lt(i, node->chip.row_count, "no row is named %s", name);
    return &node->chip.rows[i];
}

static void expect_row(const node_profile_t *node, const char *name, int calls, int self_each,
                       int inclusive_each)
{
    const profile_row_t *row = row_named(node, name);
    assert_near((double)row->calls, calls, 0);
    assert_near((double)row->self.cycles, calls * self_each, 0);
    assert_near((double)row->inclusive.cycles, calls * inclusive_each, 0);
}

Test(profile, functions_get_their_own_cycles_and_none_of_the_interrupts)
{
    const node_profile_t *node = profile_of("{" CALLS "'board': 'uno', 'duration_s': 0.01}");
    expect_row(node, "leaf", 40, LEAF_CYCLES, LEAF_CYCLES);
    expect_row(node, "twice", 10, 12, 12 + 2 * LEAF_CYCLES);
    expect_row(node, "tail", 10, 10, 10 + LEAF_CYCLES);
    expect_row(node, "five_deep", 10, 9, 9 + 47);
    const profile_row_t *recursive = row_named(node, "descend");
    cr_assert(recursive->calls == 50 && recursive->self.cycles == 470);
    cr_assert_eq(recursive->inclusive.cycles, 470);
    const inlined_row_t *inlined = row_named(node, "main")->inlined;
    cr_assert_str_eq(inlined->name, "dawdle");
    // The compiler's debug information takes in one instruction of the loop around it.
    assert_near((double)inlined->self.cycles, 10 * 50, 10);
    cr_assert_lt(row_named(node, "escape")->inclusive.cycles, 100);

    int overflows = (int)row_named(node, "TIMER0_OVF_vect")->calls;
    assert_near(overflows, (double)node->awake_cycles / 256, 2);
    expect_row(node, "TIMER0_OVF_vect", overflows, 12, 12);
    cr_assert_eq(row_named(node, "(power-down)")->self.cycles, 160000 - node->awake_cycles);
}

Test(profile, a_function_costs_the_active_current_for_its_time)
{
    const node_profile_t *node = profile_of(
        "{" CALLS "'board': {'mcu': 'atmega328p', 'clock_hz': 8000000, 'oscillator': 'external',"
        " 'brown_out_detector': false}, 'duration_s': 0.01}");
    double active_ma = 5.2 + 1.24301 + 0.07; // with every module, and the comparator
    assert_near(row_named(node, "leaf")->self.charge_mc, active_ma * 40 * LEAF_CYCLES / 8e6, 1e-9);
}

Test(profile, the_rows_add_up_to_the_run_through_resets_and_power_cuts)
{
    const node_profile_t *node = profile_of(
        "{" CALLS "'board': {'extends': 'uno', 'parts': {'a': {'type': 'load', 'current_ma': 2}}},"
        " 'duration_s': 0.25, 'actions': [{'action': 'reset', 'at_s': 0.0005},"
        " {'action': 'power_cut', 'at_s': 0.1, 'for_s': 0.05}], " ENERGY "}");
    uint64_t cycles = 0;
    double charge_mc = node->parts[0].charge_mc;
    for (size_t i = 0; i < node->chip.row_count; i++) {
        cycles += node->chip.rows[i].self.cycles;
        charge_mc += node->chip.rows[i].self.charge_mc;
        cr_assert_geq(node->chip.rows[i].inclusive.cycles, node->chip.rows[i].self.cycles);
    }
    cr_assert_eq(cycles, 4000000);
    assert_near(5 * charge_mc, figure(outcome->verdicts, "max"), 1e-12);
    cr_assert_eq(row_named(node, "main")->calls, 3);
    cr_assert_eq(row_named(node, "(no power)")->self.cycles, 800000);
    assert_near((double)row_named(node, "(in reset)")->self.time_ns, 2 * 65e6, 200);
}

Test(profile, without_symbols_functions_are_found_by_their_calls)
{
    const node_profile_t *named = profile_of("{" CALLS "'board': 'uno', 'duration_s': 0.01}");
    cr_assert_eq(shell("avr-objcopy -O ihex " TEST_IMAGE("calls.elf") " calls.hex").status, 0);
    const node_profile_t *node =
        profile_of("{'firmware': 'calls.hex', 'board': 'uno', 'duration_s': 0.01}");
    expect_row(node, TEXT("0x%04x", row_named(named, "twice")->address), 10, 12,
               12 + 2 * LEAF_CYCLES);
    expect_row(node, "TIMER0_OVF_vect", (int)row_named(named, "TIMER0_OVF_vect")->calls, 12, 12);
    cr_assert_eq(node->awake_cycles, named->awake_cycles);
}

Test(profile, a_switch_of_stacks_withholds_the_inclusive_figures)
{
    const node_profile_t *node = profile_of(
        TEXT("{'firmware': {'file': '%s', 'set': {'way': 5}}, 'board': 'uno', 'duration_s': 0.06}",
             TEST_IMAGE("stack.elf")));
    cr_assert_not(node->chip.has_inclusive);
}

Test(profile, the_command_changes_no_output_and_reports_each_node)
{
    write_json("s.json", TEXT("{'duration_s': 0.2, 'nodes': {'one': {'board': 'uno-pulse-sensor',"
                              " 'firmware': '%s'}, 'two': {'board': 'uno', 'firmware': '%s',"
                              " 'clock_error_ppm': 40}}}",
                              TEST_IMAGE("busy.elf"), TEST_IMAGE("calls.elf")));
#define LOGGED                                                                                     \
    "vitalrig run s.json --signals one.adc0.sample_v,one.cpu.load_pct,two.power.energy_mj"
    result_t plain = shell(LOGGED " --log -");
    result_t profiled = shell(LOGGED " --log - --profile --json r.json");
    cr_assert_eq(profiled.status, 0, "%s", profiled.err);
    cr_assert_gt(count_occurrences(plain.out, "\n"), 20);
    cr_assert_str_eq(profiled.out, plain.out);
    assert_contains(profiled.err, "Profile of one: awake for 2");
    assert_contains(strstr(profiled.err, "Profile of two"), " 12160 ");
    assert_contains(read_text("r.json"), "\"node\": \"two\"");
    assert_contains(read_text("r.json"), "\"calls\": 40, \"cycles\": 12160,");
    cr_assert_null(strstr(shell("vitalrig run s.json --log -").out, "power."));
}

Test(profile, handlers_have_the_names_of_avr_libc)
{
    const char *const chips[] = {"atmega328p", "atmega1284p", "atmega2560"};
    const unsigned vector_counts[] = {26, 35, 57};
    for (size_t i = 0; i < COUNT_OF(chips); i++) {
        const char *macros =
            shell(TEXT("echo '#include <avr/io.h>' | avr-gcc -mmcu=%s -E -dM - | grep _vect_num",
                       chips[i]))
                .out;
        for (unsigned vector = 1; vector < vector_counts[i]; vector++) {
            if (!strstr(macros, TEXT("SPM_READY_vect_num %u\n", vector))) {
                const char *name =
                    vector_name(test_arena(), chip_find(test_arena(), chips[i]), vector);
                assert_contains(macros, TEXT(" %s_num %u\n", name, vector));
            }
        }
    }
}

Test(profile, the_names_of_sketches_are_readable)
{
    const char *const names[][2] = {
        {"_ZN5Print5writeEPKhj", "Print::write"},
        {"_ZL4stepi.constprop.3", "step"},
        {"_ZN6StringC2EPKc", "String::String"},
        {"_ZN6StringD1Ev", "String::~String"},
        {"_ZN6StringaSERKS_", "String::operator="},
        {"_ZN14HardwareSerialcvbEv", "HardwareSerial::operator bool"},
        {"_Znwj", "operator new"},
        {"_ZN4RingIiLi16EE4pushEi", "Ring::push"},
        {"_ZN4RingI4PairIN3dsp6SampleES2_ELin1EEC1Ev", "Ring::Ring"},
        {"_Z7largestIfET_S0_S0_", "largest"},
        {"_ZZ5setupENUlvE_4_FUNEv", "setup::lambda"},
        {"_ZN4RingIi", "_ZN4RingIi"},
        {"_ZN1aC", "_ZN1aC"},
    };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        cr_assert_str_eq(source_name(test_arena(), names[i][0]), names[i][1]);
    }
}
