#include "sim/parts/max30102/optics.h"

#include "models/units.h"

#define ELECTRON_C 1.602e-19
#define LONGEST_PULSE_S 410.75e-6
#define MOST_CANCELLED_A 200e-6

// The data sheet's graph of the cancellation's passband has the shape of the pulse's mean light
// less that of an equal time beside it, 2 sin²(pi f T) / (pi f T), but peaks at 0 dB and not at
// this.
#define PASSBAND_PEAK 1.449

// The share of a step of light that is left in that difference: all of one as the pulse starts, and
// none of one a pulse width before or after.
static double step_weight(double time)
{
    return fmax(1 - fabs(time), 0);
}

static double step_weight_integral(double time)
{
    time = clamp(time, -1, 1);
    return time * (1 - fabs(time) / 2);
}

void max30102_follow_ambient(max30102_optics_t *optics, double lux, double contact,
                             max30102_span_t span)
{
    double share = 1 - contact * (1 - optics->settings->ambient_through_skin);
    double ambient_a = share * lux * optics->settings->ambient_a_per_lux;
    if (ambient_a == optics->ambient_a) {
        return;
    }
    double weight = span.to > span.from
                        ? (step_weight_integral(span.to) - step_weight_integral(span.from)) /
                              (span.to - span.from)
                        : step_weight(span.to);
    double change_a = fmin(ambient_a, MOST_CANCELLED_A) - fmin(optics->ambient_a, MOST_CANCELLED_A);
    optics->next_leak_a += change_a * weight / PASSBAND_PEAK;
    optics->ambient_a = ambient_a;
}

void max30102_expose(max30102_optics_t *optics, max30102_scene_t scene)
{
    optics->scene = scene;
    optics->leak_a = optics->next_leak_a;
    optics->next_leak_a = 0;
}

bool max30102_is_dazzled(const max30102_optics_t *optics)
{
    return optics->ambient_a > MOST_CANCELLED_A;
}

double max30102_current_a(const max30102_optics_t *optics, max30102_slot_t slot, double pulse_s,
                          double deviate)
{
    const max30102_scene_t *scene = &optics->scene;
    double through_tissue = slot.led == LED_RED ? optics->settings->red_gain * scene->red
                                                : optics->settings->infrared_gain * scene->infrared;
    double lit_a = slot.current_a * (optics->settings->crosstalk + scene->contact * through_tissue);
    double uncancelled_a = fmax(optics->ambient_a - MOST_CANCELLED_A, 0) + optics->leak_a;
    // Cancelling ambient light leaves its shot noise, twice: once lit, and once in the dark.
    double shot_a2 = ELECTRON_C * (lit_a + 2 * optics->ambient_a) / pulse_s;
    double circuit_a2 =
        optics->settings->noise_a * optics->settings->noise_a * LONGEST_PULSE_S / pulse_s;
    return lit_a + uncancelled_a + deviate * sqrt(shot_a2 + circuit_a2);
}
