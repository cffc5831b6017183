#include "tests/respiration-node/cases.h"

#include <inttypes.h>
#include <math.h>

#include "models/units.h"
#include "tests/support/trial.h"

#define TEXT(...) arena_printf(test->arena, __VA_ARGS__)

#define DURATION_S 156
#define PERSON_DURATION_S 204
#define BIDMC_DURATION_S 480

// The chest's `sideways_deg`, and how far from the vertical its hinge is kept.
#define HINGE_DEG 25
#define BLIND_DEG 20

static double draw(const case_t *test, const char *what, double low, double high)
{
    return trial_draw(test->seed, what, low, high);
}

static double spread(const case_t *test, double low, double high)
{
    return low + (high - low) * (double)test->index / (double)(test->count - 1);
}

static const char *subject_on(const case_t *test, const char *board, double breath_bpm,
                              const char *more)
{
    double heart_bpm = draw(test, "heart", fmax(45, 1.6 * breath_bpm), 160);
    return TEXT("'board': '%s', 'duration_s': %d, 'subject': {'breath_rate_bpm': %.2f,"
                " 'heart_rate_bpm': %.1f%s}",
                board, DURATION_S, breath_bpm, heart_bpm, more);
}

static const char *finger(const case_t *test, double breath_bpm, const char *more)
{
    return subject_on(test, "respiration-node", breath_bpm, more);
}

// A tilt about the vertical moves no axis, whatever the firmware.
static bool is_blind(double recline_deg, double roll_deg)
{
    double recline = rad_from_deg(recline_deg), hinge = rad_from_deg(HINGE_DEG);
    double upright =
        sin(recline) * sin(rad_from_deg(roll_deg)) * cos(hinge) + cos(recline) * sin(hinge);
    return fabs(upright) > cos(rad_from_deg(BLIND_DEG));
}

static const char *posture(const case_t *test)
{
    double recline_deg = draw(test, "recline", 0, 90), roll_deg = draw(test, "roll", -180, 180);
    if (is_blind(recline_deg, roll_deg)) {
        roll_deg += 90;
    }
    return TEXT(", 'recline_deg': %.0f, 'roll_deg': %.0f", recline_deg, roll_deg);
}

static const char *tilt(const case_t *test)
{
    return TEXT(", 'breath_tilt_deg': %.1f", draw(test, "tilt", 2, 5));
}

static const char *chest(const case_t *test, double breath_bpm, const char *more)
{
    return subject_on(test, "respiration-node-chest", breath_bpm,
                      TEXT("%s%s%s", posture(test), tilt(test), more));
}

// The preset draws the rest. A walker is upright.
static const char *person(const case_t *test, const char *preset, bool is_upright, const char *more)
{
    return TEXT("'board': '%s', 'duration_s': %d, 'subject': {'preset': '%s'%s%s%s}",
                test->is_on_chest ? "respiration-node-chest" : "respiration-node",
                PERSON_DURATION_S, preset, test->is_on_chest ? tilt(test) : "",
                test->is_on_chest && !is_upright ? posture(test) : "", more);
}

static const char *upset(const case_t *test, const char *key, double before, double after)
{
    return TEXT(", '%s': {'start': %g, 'changes': [{'from_s': %d, 'to_s': %d, 'to': %.3f,"
                " 'curve': 'step'}]}",
                key, before, SCORED_FROM_S, SCORED_FROM_S, after);
}

static const char *irregularity(const case_t *test)
{
    return TEXT(", 'breath_variation_pct': %.0f, 'breath_depth_variation_pct': %.0f,"
                " 'sighs_per_min': 0.5",
                draw(test, "variation", 15, 25), draw(test, "depth", 15, 35));
}

// Too slight to be reported as motion.
static const char *sway(const case_t *test, const char *more)
{
    return TEXT(", 'body_motion_rms_g': %.3f%s", draw(test, "sway", 0.01, 0.03), more);
}

const char *case_finger(const case_t *test)
{
    return finger(test, spread(test, 6, 45), "");
}

const char *case_finger_faint(const case_t *test)
{
    return finger(test, spread(test, 8, 30),
                  TEXT(", 'baseline_modulation_pct': %.1f, 'amplitude_modulation_pct': %.1f,"
                       " 'rate_modulation_pct': %.1f, 'breath_variation_pct': 10",
                       draw(test, "baseline", 0, 3), draw(test, "amplitude", 0, 3),
                       draw(test, "rate", 0, 2)));
}

const char *case_finger_irregular(const case_t *test)
{
    return finger(test, spread(test, 8, 30), irregularity(test));
}

const char *case_finger_apnoea(const case_t *test)
{
    return finger(test, spread(test, 6, 45), upset(test, "apnoea", 0, 1));
}

const char *case_finger_motion(const case_t *test)
{
    return finger(test, spread(test, 8, 30),
                  upset(test, "body_motion_rms_g", 0, draw(test, "motion", 0.15, 0.5)));
}

const char *case_finger_no_pulse(const case_t *test)
{
    const char *key = test->seed % 2 ? "pulse_strength" : "in_sensor";
    return TEXT("%s, 'environment': {'hum_v': %.3f, 'noise_v': %.4f}",
                finger(test, spread(test, 8, 30), upset(test, key, 1, 0)),
                draw(test, "hum", 0, 0.3), draw(test, "noise", 0, 0.002));
}

const char *case_finger_never_breathing(const case_t *test)
{
    return finger(test, 14, ", 'apnoea': true");
}

const char *case_chest(const case_t *test)
{
    return chest(test, spread(test, 6, 60), "");
}

const char *case_chest_irregular(const case_t *test)
{
    return chest(test, spread(test, 8, 30), irregularity(test));
}

const char *case_chest_apnoea(const case_t *test)
{
    return chest(test, spread(test, 6, 60), upset(test, "apnoea", 0, 1));
}

const char *case_chest_motion(const case_t *test)
{
    return chest(test, spread(test, 8, 30),
                 upset(test, "body_motion_rms_g", 0, draw(test, "motion", 0.1, 0.5)));
}

const char *case_chest_never_breathing(const case_t *test)
{
    return chest(test, 14, ", 'apnoea': true");
}

const char *case_finger_swaying(const case_t *test)
{
    return finger(test, spread(test, 8, 30), sway(test, ""));
}

const char *case_finger_swaying_apnoea(const case_t *test)
{
    return finger(test, spread(test, 8, 30), sway(test, upset(test, "apnoea", 0, 1)));
}

const char *case_chest_swaying(const case_t *test)
{
    return chest(test, spread(test, 8, 30), sway(test, ""));
}

const char *case_chest_swaying_apnoea(const case_t *test)
{
    return chest(test, spread(test, 8, 30), sway(test, upset(test, "apnoea", 0, 1)));
}

const char *case_patient(const case_t *test)
{
    return person(test, "patient", false, "");
}

const char *case_adult(const case_t *test)
{
    return person(test, "adult", false, "");
}

const char *case_fibrillation(const case_t *test)
{
    return person(test, "patient", false, ", 'rhythm': 'atrial_fibrillation'");
}

const char *case_bigeminy(const case_t *test)
{
    return person(test, "patient", false, ", 'rhythm': 'bigeminy'");
}

const char *case_early_beats(const case_t *test)
{
    return person(test, "patient", false, TEXT(", 'early_beats_pct': %.0f", spread(test, 5, 25)));
}

// From a hand that is held nearly still to one that swings.
const char *case_walking(const case_t *test)
{
    return person(
        test, "adult", true,
        TEXT(", 'movement': 'walking', 'cadence_per_min': %.0f, 'movement_strength': %.2f",
             draw(test, "cadence", 80, 125), exp(spread(test, log(0.1), 0))));
}

const char *case_patient_apnoea(const case_t *test)
{
    return person(test, "patient", false, upset(test, "apnoea", 0, 1));
}

const char *case_bidmc(const case_t *test)
{
    const char *record = TEXT("%s/bidmc/bidmc_%02zu", test->recordings, test->index + 1);
    return TEXT("'board': 'respiration-node', 'duration_s': %d, 'subject': {"
                "'pulse': {'recording': '%s_Signals.csv', 'channel': 'PLETH', 'normalize': true},"
                "'breath': {'recording': '%s_Breaths.csv', 'channel': 1, 'rate_hz': 125}}",
                BIDMC_DURATION_S, record, record);
}

const char *case_scenario(const case_t *test, const char *json, const char *firmware)
{
    return trial_json(
        TEXT("{%s, 'firmware': '%s', 'seed': %" PRIu64 "}", json, firmware, test->seed));
}
