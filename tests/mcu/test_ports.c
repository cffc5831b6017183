#include "tests/mcu/run.h"

TestSuite(ports, .fini = run_end);

static run_t *run_briefly(test_chip_t chip, const char *function)
{
    run_t *run = run_function(chip, "ports", function);
    run_to_cycle(run, 5000);
    return run;
}

Test(ports, an_edge_comes_at_the_end_of_its_instruction)
{
    FOR_EACH_CHIP (chip) {
        run_t *run = run_briefly(chip, "pulse");
        EXPECT_EQUAL(run, run->edges.count, 4);
        EXPECT_EQUAL(run, run_edge(run, "PB1", 1) - run_edge(run, "PB1", 0), 1);
        EXPECT_EQUAL(run, run_edge(run, "PB1", 3) - run_edge(run, "PB1", 2), 2);
    }
}

Test(ports, writing_pin_toggles_only_the_named_bits)
{
    FOR_EACH_CHIP (chip) {
        EXPECT_RESULTS(run_briefly(chip, "toggle"), 0x06, 0x0E, 0x0E);
    }
}

Test(ports, an_output_reads_back_one_cycle_late)
{
    FOR_EACH_CHIP (chip) {
        EXPECT_RESULTS(run_briefly(chip, "read_back"), 0, 1);
    }
}

Test(ports, a_pull_up_yields_to_the_board_and_to_pud)
{
    FOR_EACH_CHIP (chip) {
        run_t *run = run_function(chip, "ports", "pull_up");
        run_connect(run, "PB1", 0);
        run_to_cycle(run, 5000);
        EXPECT_RESULTS(run, 1, 0);
        EXPECT_EQUAL(run, run->edges.count, 0);
    }
}

Test(ports, an_input_holds_its_level_between_the_thresholds)
{
    static const struct {
        double voltage_v;
        int changes;
    } steps[] = {{2.55, 0}, {2.65, 1}, {2.15, 1}, {2.05, 2}, {5, 3}, {NAN, 4}};
    FOR_EACH_CHIP (chip) {
        run_t *run = run_briefly(chip, "report_changes");
        for (size_t i = 0; i < COUNT_OF(steps); i++) {
            run_connect(run, "PB2", steps[i].voltage_v);
            run_to_cycle(run, 6000 + 1000 * (int64_t)i);
            EXPECT_EQUAL(run, run_read(run, "result_count"), steps[i].changes);
        }
        EXPECT_RESULTS(run, 4, 0, 4, 0);
    }
}

Test(ports, every_port_is_at_its_address)
{
    static const char *const letters[CHIP_COUNT] = {"BCD", "ABCD", "ABCDEFGHJKL"};
    FOR_EACH_CHIP (chip) {
        run_t *run = run_briefly(chip, "raise_bit_0_of_every_port");
        for (const char *letter = letters[chip]; *letter; letter++) {
            EXPECT_BETWEEN(run, run_edge(run, (char[]){'P', *letter, '0', 0}, 0), 1, 5000);
        }
    }
}

Test(ports, pins_have_their_data_sheet_names)
{
    const run_t *run = run_briefly(ATMEGA328P, "pulse");
    cr_expect_str_eq(mcu_pin_name(run->mcu, run_pin(run, "ADC3")), "PC3");
    cr_expect_str_eq(mcu_pin_name(run->mcu, run_pin(run, "ADC7")), "ADC7");
    cr_expect_str_eq(mcu_pin_name(run->mcu, run_pin(run, "AREF")), "AREF");
    cr_expect_eq(mcu_find_pin(run->mcu, "PC7"), MCU_NO_PIN);
    cr_expect_eq(mcu_find_pin(run->mcu, "ADC8"), MCU_NO_PIN);
    cr_expect_eq(mcu_find_pin(run->mcu, ""), MCU_NO_PIN);
    cr_expect_null(mcu_pin_name(run->mcu, MCU_MAX_PINS));
    run = run_briefly(ATMEGA2560, "pulse");
    cr_expect_str_eq(mcu_pin_name(run->mcu, run_pin(run, "ADC15")), "PK7");
}
