// The logger on its real analog board. --verbose prints the figures.
#include <stdlib.h>

#include "firmware/nirs-logger/format/lines.h"
#include "tests/nirs-logger/terminal.h"

SCRATCH_SUITE(measuring);

#define STILL_SUBJECT                                                                              \
    "'subject': {'pulse_strength': 0, 'venous_swing_pct': 0, 'limb_motion_rms_pct': 0, "           \
    "'baseline_modulation_pct': 0}"

// How far the first of sixteen means is from the last four, in counts.
static double first_mean_error(const char *setting, const char *before, const char *measurement,
                               double *level)
{
    const char *keys =
        TEXT(REAL_BOARD ", " STILL_SUBJECT ", 'firmware': {'file': 'nirs-logger', 'set': {%s}}",
             setting);
    const char *code = TEXT("%s 50010000 %s 0010 0000 10", before, measurement);
    const uint8_t *memory = terminal_memory(
        terminal_run(terminal_open(keys, 9, start_script(code))), WRITE_THROUGH_MARK);
    cr_assert_eq(ledger_of(memory).state, RUN_ENDED);
    *level = 0;
    for (uint32_t i = 12; i < 16; i++) {
        *level += word_at(memory, 2 * i) / 4.0;
    }
    return word_at(memory, 0) - *level;
}

Test(measuring, the_wait_lets_the_filter_settle)
{
    static const struct {
        const char *name, *before, *measurement;
    } cases[] = {
        {"950 nm after power-up", "", "90"},
        {"660 nm after 950 nm", "90 0001 0000 01", "B0"},
        {"605 nm on port 3 after 950 nm", "90 0001 0000 01", "F003 D0"},
        {"temperature after power-up", "", "20"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        double level;
        double hasty =
            first_mean_error("'settle_ms': 0", cases[i].before, cases[i].measurement, &level);
        double patient = first_mean_error("", cases[i].before, cases[i].measurement, &level);
        cr_log_info("%s, at %.0f counts: off by %.1f with the wait, and %.1f without",
                    cases[i].name, level, patient, hasty);
        cr_expect_leq(fabs(patient), 2);
        cr_expect_geq(fabs(hasty), 0.1 * level);
    }
}

Test(measuring, port_2_gets_its_longer_wait)
{
    double level;
    double hasty = first_mean_error("'port_2_settle_ms': 400", "", "F002 B0", &level);
    double patient = first_mean_error("", "", "F002 B0", &level);
    cr_log_info("port 2, at %.0f counts: off by %.1f after 5 s, and %.1f after 0.4 s", level,
                patient, hasty);
    cr_expect_leq(fabs(patient), 19); // one count before its gain
    cr_expect_geq(fabs(hasty), 1000);
}

Test(measuring, the_chopping_handler_is_short)
{
    terminal_open(STEADY_BOARD(""), 2, start_script("90 FFFF 0000 10"));
    const char *profile = shell("vitalrig run s.json --profile").out;
    const char *row = strstr(profile, "TIMER1_COMPA_vect");
    cr_assert(row, "%s", profile);
    while (row[-1] != '\n') {
        row--;
    }
    double columns[4]; // cycles, two shares, calls
    for (size_t i = 0; i < 4; i++) {
        columns[i] = strtod(row, (char **)&row);
    }
    double cycles = columns[0] / columns[3];
    cr_log_info("%.1f cycles an edge: %.2f %% of the time at 950 Hz", cycles,
                100 * cycles * 1900 / 8e6);
    cr_expect_leq(cycles, 21);
}
