#include "tests/gloc-detector/cases.h"

#include "models/random.h"
#include "models/units.h"

#define TEXT(...) arena_printf(test->arena, __VA_ARGS__)

#define FAILURE_S 10
#define GREYOUT_G 4.1
#define SUIT_G 1.0
#define STRAINING_G 3.5

// That of `pilot`, with a person's wander. It lacks its closing brace.
#define TEMPLE_PULSE                                                                               \
    "'pulse': {'type': 'wall_motion', 'beat': 'subject.beat', 'height': 'subject.beat_height',"    \
    "'rate_bpm': 'subject.heart_rate_bpm', 'strength': 'subject.temple_pulse',"                    \
    "'breathing': 'subject.breathing',"                                                            \
    "'amplitude_modulation_pct': 'subject.amplitude_modulation_pct',"                              \
    "'baseline_modulation_pct': 'subject.baseline_modulation_pct',"                                \
    "'wander_pct': {'type': 'noise', 'rms': 'subject.wander_pct', 'bandwidth_hz': 0.4}"

#define MATCH_BEATS                                                                                \
    "'expect': [{'check': 'matches', 'signal': 'beat', 'truth': 'subject.beat', 'from_s': 6}]"

static const char *const mounts[MOUNT_COUNT] = {
    "'amount': 0",
    "'amount': 7",
    "'amount': 7, 'resonance_hz': 3.5",
    "'amount': 5, 'resonance_hz': 8, 'q': 8",
};

static double draw(const case_t *test, const char *what, uint64_t index, double low, double high)
{
    return low + (high - low) * random_uniform(random_stream(test->seed, what), index);
}

static const char *on_the_bench(const case_t *test, double rate_bpm, const char *strength)
{
    return TEXT(
        "{'duration_s': 45, 'board': {'extends': 'gloc-detector', 'blocks': {'mount': {%s}}},"
        "'subject': {'heart_rate_bpm': %g, 'pulse_strength': %s}," MATCH_BEATS,
        mounts[test->index % MOUNT_COUNT], rate_bpm, strength);
}

const char *case_steady_rate(const case_t *test)
{
    size_t step = test->index / MOUNT_COUNT;
    return on_the_bench(test, 40 + 260 * (double)step / (RATE_COUNT - 1), "1");
}

const char *case_halving(const case_t *test)
{
    static const char *const windows[WINDOW_COUNT] = {
        "'from_s': 25, 'to_s': 35",
        "'from_s': 30, 'to_s': 35",
        "'from_s': 20, 'to_s': 35, 'curve': 'exponential'",
        "'from_s': 30, 'to_s': 30.1",
    };
    const char *window = windows[test->index / MOUNT_COUNT];
    return on_the_bench(test, 120, TEXT("{'start': 1, 'changes': [{'to': 0.5, %s}]}", window));
}

static const char *board(const case_t *test)
{
    static const char *const oximeter_links[] = {"on_skin", "sensor_plugged", "module_plugged"};
    static const char *const accelerometer_faults[] = {
        "'signal': 'temple', 'mode': 'off'",
        "'signal': 'sensor', 'mode': 'off'",
        "'signal': 'sensor', 'mode': 'stuck'",
        "'signal': 'A0', 'mode': 'saturated'",
    };
    switch (test->setup) {
    case SETUP_ACCELEROMETER_FAILED:
        return TEXT("'board': 'gloc-detector', 'actions': [{'action': 'fault', 'at_s': %d, %s}]",
                    FAILURE_S, accelerometer_faults[test->index % COUNT_OF(accelerometer_faults)]);
    case SETUP_OXIMETER_FAILED:
        return TEXT("'board': {'extends': 'gloc-detector', 'parts': {'oximeter': {'%s':"
                    "{'start': 1, 'changes': [{'from_s': %d, 'to': 0, 'curve': 'step'}]}}}}",
                    oximeter_links[test->index % COUNT_OF(oximeter_links)], FAILURE_S);
    case SETUP_REFERENCE:
        return "'board': 'gloc-detector-reference'";
    default:
        return "'board': 'gloc-detector'";
    }
}

static bool wears_suit(const case_t *test)
{
    return draw(test, "suit", 0, 0, 1) < 0.5;
}

static double straining(const case_t *test)
{
    return fmax(draw(test, "straining", 0, -0.7, 1), 0);
}

static double protection_g(const case_t *test)
{
    return SUIT_G * wears_suit(test) + STRAINING_G * straining(test);
}

static const char *body(const case_t *test)
{
    const char *rate = TEXT("'heart_rate_bpm': %g", draw(test, "rate", 0, 45, 90));
    switch (test->body) {
    case BODY_ADULT:
        return "'preset': 'adult'," TEMPLE_PULSE "}";
    case BODY_PATIENT:
        return "'preset': 'patient'," TEMPLE_PULSE "}";
    case BODY_DISTURBED_PATIENT:
        return "'preset': 'patient'," TEMPLE_PULSE
               ", 'contact': 'subject.pulse_contact', 'artefact': 'subject.artefact_swing'}";
    case BODY_EARLY_BEATS:
        return TEXT("%s, 'early_beats_pct': %g", rate, draw(test, "early", 0, 2, 20));
    case BODY_FIBRILLATION:
        return TEXT("'heart_rate_bpm': %g, 'rhythm': 'atrial_fibrillation'",
                    draw(test, "rate", 0, 68, 124));
    case BODY_BIGEMINY:
        return TEXT("%s, 'rhythm': 'bigeminy'", rate);
    default:
        return rate;
    }
}

static const char *in_flight(const case_t *test, double duration_s, const char *more_of_subject,
                             const char *gz_changes)
{
    const char *subject =
        TEXT("%s, %s, 'g_suit': %d, 'straining': %g, 'head_motion_rms_g': %g,"
             "'head_turns_per_min': %g, 'jaw_clenches_per_min': %g, 'frowns_per_min': %g",
             more_of_subject, body(test), wears_suit(test), straining(test),
             draw(test, "sway", 0, 0, 0.02), draw(test, "turns", 0, 2, 8),
             draw(test, "clenches", 0, 2, 8), draw(test, "frowns", 0, 2, 8));
    const char *environment =
        TEXT("'vibration_g': %g, 'vibration_hz': %g, 'noise_v': 0.0005, 'hum_v': 0.01,"
             "'gz': {'start': 1, 'changes': [%s]}",
             draw(test, "vibration", 0, 0, 0.05), draw(test, "vibration", 1, 10, 25), gz_changes);
    return TEXT("{'duration_s': %g, %s, 'subject': {%s}, 'environment': {%s}", duration_s,
                board(test), subject, environment);
}

// Moves the clock to the end of the change.
static const char *ramp(const case_t *test, double *time_s, double from_g, double to_g,
                        double g_per_s)
{
    double from_s = *time_s;
    *time_s += fabs(to_g - from_g) / g_per_s;
    return TEXT("{'from_s': %.3f, 'to_s': %.3f, 'to': %g}", from_s, *time_s, to_g);
}

// Half of the onsets are rapid and a quarter gradual. The rest first drain the pilot's reserve in
// a turn near the average blackout.
const char *case_faint(const case_t *test)
{
    double peak_g = 8.5 + protection_g(test);
    double kind = draw(test, "onset", 0, 0, 1);
    double g_per_s = kind < 0.25 ? draw(test, "onset", 1, 0.1, 0.5) : draw(test, "onset", 1, 1, 6);
    double time_s = draw(test, "onset", 2, 18, 22);
    double from_g = 1;
    const char *turn = "";
    if (kind > 0.75) {
        from_g = draw(test, "onset", 3, 4, 5) + protection_g(test);
        turn = TEXT("%s,", ramp(test, &time_s, 1, from_g, g_per_s));
        time_s += 10;
    }
    const char *changes = TEXT("%s%s", turn, ramp(test, &time_s, from_g, peak_g, g_per_s));
    return in_flight(test, time_s + 30, "'variation': 1", changes);
}

// In level flight.
const char *case_arrest(const case_t *test)
{
    double time_s = draw(test, "arrest", 0, 18, 22);
    const char *arrest = TEXT(
        "'cardiac_arrest': {'start': 0, 'changes': [{'from_s': %.3f, 'to': 1, 'curve': 'step'}]}",
        time_s);
    return in_flight(test, time_s + 30, arrest, "");
}

// One pull after another, each up to the Gz at which this pilot's sight would begin to grey.
const char *case_calm_flight(const case_t *test)
{
    double tolerance_g = draw(test, "tolerance", 0, -1, 1);
    double limit_g = 1 + (GREYOUT_G - 1) * (1 + tolerance_g / 4.4) + protection_g(test);
    const char *changes = "";
    double time_s = 12;
    for (uint64_t pull = 0; time_s < CALM_FLIGHT_S; pull++) {
        double peak_g = limit_g - draw(test, "peak", pull, 0, 1.5);
        const char *up = ramp(test, &time_s, 1, peak_g, draw(test, "up", pull, 0.5, 6));
        time_s += draw(test, "hold", pull, 3, 20);
        const char *down = ramp(test, &time_s, peak_g, 1, draw(test, "down", pull, 1, 4));
        time_s += draw(test, "rest", pull, 2, 20);
        changes = TEXT("%s%s%s,%s", changes, *changes ? "," : "", up, down);
    }
    return in_flight(test, CALM_FLIGHT_S, TEXT("'g_tolerance_g': %g", tolerance_g), changes);
}
