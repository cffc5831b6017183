// Plays the raw light of a commercial finger oximeter through the board, as the tissue's
// transmission, and compares the display with that device's own readings.
#include "tests/support/support.h"

#define STEADY_FROM_S 340
#define STEADY_TO_S 530
#define LEAD_S 12 // so that the first reading is there as the steady part begins

// Brings the device's counts to the share of light that a finger passes.
#define TRANSMISSION_PER_COUNT 1.2e-7

SCRATCH_SUITE(recorded);

static const char *channel(const char *name, double gain)
{
    return TEXT("{'recording': '%s', 'channel': '%s', 'start_s': %d, 'gain': %g}",
                public_recording("oximeter/ppg_smartcare.csv"), name, STEADY_FROM_S - LEAD_S, gain);
}

Test(recorded, a_real_finger_reads_as_on_its_own_oximeter)
{
    const outcome_t *outcome = run(TEXT(
        "{'board': {'extends': 'mouse-oximeter', 'blocks': {'red_tissue': %s, 'ir_tissue': %s}},"
        "'firmware': {'file': 'mouse-oximeter', 'set': {'human': 1}}, 'duration_s': %d, 'expect': ["
        "{'check': 'tracks', 'signal': 'heart_rate_bpm', 'truth': %s, 'from_s': %d,"
        " 'max_error': 3, 'min_coverage': 0.9},"
        "{'check': 'tracks', 'signal': 'spo2_pct', 'truth': %s, 'from_s': %d,"
        " 'max_mae': 2, 'min_coverage': 0.9}]}",
        channel("RED_ADC", TRANSMISSION_PER_COUNT), channel("IR_ADC", TRANSMISSION_PER_COUNT),
        STEADY_TO_S - STEADY_FROM_S + LEAD_S, channel("PULSE_BPM", 1), LEAD_S,
        channel("SPO2_PCT", 1), LEAD_S));
    const verdict_t *rate = &outcome->verdicts[0], *spo2 = &outcome->verdicts[1];
    cr_log_info("rate: %s", rate->measured);
    cr_log_info("SpO2: bias %.2f; %s", figure(spo2, "bias"), spo2->measured);
    cr_assert(rate->passed, "%s", rate->measured);
    cr_assert(spo2->passed, "%s", spo2->measured);
}
