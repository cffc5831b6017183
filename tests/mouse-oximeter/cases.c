#include "tests/mouse-oximeter/cases.h"

#include <math.h>

#include "tests/support/trial.h"

#define TEXT(...) arena_printf(test->arena, __VA_ARGS__)

// This gives the 0.47 uA at which the thesis holds each LED's light.
#define LED_LUX 1000

static double draw(const case_t *test, const char *what, double low, double high)
{
    return trial_draw(test->seed, what, low, high);
}

static double spread(const case_t *test, double low, double high)
{
    return low + (high - low) * (double)test->index / (double)(test->count - 1);
}

static const char *blood_and_skin(const case_t *test)
{
    return TEXT("'spo2_pct': %.1f, 'pigment_od': %.2f", draw(test, "spo2", 70, 100),
                draw(test, "pigment", 0, 0.2));
}

static const char *mouse_with(const case_t *test, double perfusion_pct, const char *more)
{
    return TEXT("'subject': {'heart_rate_bpm': %.1f, 'breath_rate_bpm': %.1f, %s,"
                " 'perfusion_pct': %.3f, 'tissue_od': %.2f%s}",
                spread(test, 200, 600), draw(test, "breath", 80, 230), blood_and_skin(test),
                perfusion_pct, draw(test, "tissue", 1, 1.3), more);
}

static const char *mouse(const case_t *test, const char *more)
{
    return mouse_with(test, exp(draw(test, "perfusion", log(0.2), log(1))), more);
}

static const char *gasps(const case_t *test)
{
    return TEXT(", 'gasps_per_min': %.1f, 'gasp_strength': %.1f", draw(test, "gasps", 12, 24),
                draw(test, "gasp", 4, 20));
}

// Real mains are never quite on their frequency.
static const char *lamp(const case_t *test)
{
    static const double nominal_hz[] = {50, 60, 100, 120};
    double hz = nominal_hz[(size_t)draw(test, "lamp", 0, 4)] * draw(test, "mains", 0.998, 1.002);
    return TEXT(", 'environment': {'ambient_lux': %d, 'flicker_hz': %.3f, 'flicker_depth': 1}",
                LED_LUX, hz);
}

const char *case_calm(const case_t *test)
{
    return mouse(test, "");
}

const char *case_gasps(const case_t *test)
{
    return mouse(test, gasps(test));
}

const char *case_flicker(const case_t *test)
{
    return TEXT("%s%s", mouse(test, ""), lamp(test));
}

const char *case_faint_pulse(const case_t *test)
{
    return mouse_with(test, draw(test, "perfusion", 0.03, 0.1), "");
}

const char *case_motion(const case_t *test)
{
    return mouse(test, TEXT(", 'limb_motion_rms_pct': %.2f", draw(test, "motion", 0.1, 1)));
}

const char *case_human(const case_t *test)
{
    return TEXT("'subject': {'preset': 'human', 'heart_rate_bpm': %.1f, %s, 'perfusion_pct': %.2f}",
                spread(test, 45, 180), blood_and_skin(test), draw(test, "perfusion", 0.5, 6));
}

static const char *person(const case_t *test, const char *preset, const char *more)
{
    return TEXT("'subject': {'preset': '%s', 'spo2_pct': %.1f%s}", preset,
                draw(test, "spo2", 70, 100), more);
}

const char *case_patient(const case_t *test)
{
    return person(test, "patient", "");
}

const char *case_adult(const case_t *test)
{
    return person(test, "adult", "");
}

const char *case_fibrillation(const case_t *test)
{
    return person(test, "patient", ", 'rhythm': 'atrial_fibrillation'");
}

const char *case_pulseless_finger(const case_t *test)
{
    return person(test, "patient",
                  TEXT(", 'cardiac_arrest': true, 'limb_motion_rms_pct': %.2f%s",
                       draw(test, "motion", 0, 1), test->index % 2 ? gasps(test) : ""));
}

// Breathing moves the blood with no beat on top of it, either way and by up to four normal pulses.
const char *case_no_pulse(const case_t *test)
{
    double swing = test->index % 8 == 0 ? 0 : draw(test, "swing", -4, 4);
    const char *more =
        TEXT(", 'pulse': {'type': 'gain', 'in': 'subject.breathing', 'gain': %.2f}%s", swing,
             draw(test, "has gasps", 0, 1) < 0.5 ? gasps(test) : "");
    return TEXT("%s%s", mouse(test, more), draw(test, "has lamp", 0, 1) < 0.5 ? lamp(test) : "");
}

const char *case_empty_sensor(const case_t *test)
{
    return TEXT("%s%s", mouse(test, ", 'in_sensor': 0"), test->index % 2 ? lamp(test) : "");
}
