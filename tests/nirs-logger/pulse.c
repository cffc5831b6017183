// The logger's pulse algorithm on synthetic signals, beside the thesis's limits. --verbose prints
// the figures.
#include "firmware/nirs-logger/pulse.h"

#include <criterion/criterion.h>

#include "firmware/nirs-logger/format/script.h"
#include "models/random.h"
#include "models/units.h"

#define MIDDLE 2048
#define AMPLITUDE 100

static const pulse_setup_t field = {
    .window = 100, .slots = 4, .tolerance = 16, .phase_length = 1024};

typedef struct {
    pulse_setup_t setup;
    unsigned sample_count;         // 0 for all three phases
    double (*shape)(double phase); // in counts, for phases from 0 to 1
    double period;                 // in samples
    double drift;                  // in counts a sample
    double noise_rms;
    bool is_rayleigh;
    uint64_t seed;
} trial_t;

static double sine(double phase)
{
    return AMPLITUDE * sin(2 * M_PI * phase);
}

static double square(double phase)
{
    return phase < 0.85 ? AMPLITUDE : 0;
}

static double noise_of(const trial_t *trial, unsigned index)
{
    if (trial->noise_rms == 0) {
        return 0;
    }
    return trial->noise_rms * (trial->is_rayleigh
                                   ? sqrt(-log(random_uniform(trial->seed, index + 1)))
                                   : random_normal(trial->seed, index + 1));
}

static uint16_t sample_of(const trial_t *trial, unsigned index)
{
    double phase = fmod(index / trial->period + random_uniform(trial->seed, 0), 1);
    double value = MIDDLE + trial->shape(phase) + trial->drift * index + noise_of(trial, index);
    return (uint16_t)lround(clamp(value, 0, 4095));
}

static pulse_t try(const trial_t *trial)
{
    pulse_t pulse;
    pulse_start(&pulse, trial->setup);
    for (unsigned i = 0; pulse_add(&pulse, sample_of(trial, i)) && i + 1 != trial->sample_count;) {
        i++;
    }
    return pulse;
}

static bool is_right(trial_t trial, int seed)
{
    trial.seed = random_stream((uint64_t)seed, "trial");
    return fabs(try(&trial).period / trial.period - 1) <= 0.05;
}

static int right_pct(trial_t trial, int seed_count)
{
    int count = 0;
    for (int seed = 1; seed <= seed_count; seed++) {
        count += is_right(trial, seed);
    }
    return count * 100 / seed_count;
}

// The thesis's steps, word for word and with no shortcuts. Each array ends at sample `n`.
static int literal_level(const trial_t *trial, const int *samples, int n)
{
    int low = 4095, high = 0;
    for (int i = n; i > n - trial->setup.window; i--) {
        int sample = i < 0 ? 0 : samples[i];
        low = sample < low ? sample : low;
        high = sample > high ? sample : high;
    }
    static const int shifts[] = {0, 1, -1};
    return (high + low) / 2 + shifts[n / trial->setup.phase_length] * ((high - low) / 4);
}

static int literal_mean(const int *states, int n)
{
    int sum = 0;
    for (int i = n; i > n - 8 && i >= 0; i--) {
        sum += states[i];
    }
    return sum / 8;
}

static pulse_t literal_try(const trial_t *trial, bool has_guard)
{
    static int samples[3 * 1024], states[3 * 1024];
    int ring[4] = {0}, pushed = 0, last[2] = {has_guard ? -1 : 0, has_guard ? -1 : 0};
    pulse_t best = {.period = 0, .deviation = 10000};
    for (int n = 0; n < 3 * trial->setup.phase_length; n++) {
        samples[n] = sample_of(trial, (unsigned)n);
        int level = literal_level(trial, samples, n);
        states[n] = samples[n] > level ? 65535 : samples[n] < level || n == 0 ? 0 : states[n - 1];
        int before = literal_mean(states, n - 1), now = literal_mean(states, n);
        bool falls = before >= 58981 && now < 58981;
        if (!falls && !(before < 6554 && now >= 6554)) {
            continue;
        }
        if (last[falls] >= 0) {
            ring[pushed++ % 4] = n - last[falls];
        }
        last[falls] = n;
        int deviation = (int)(fmax(fmax(ring[0], ring[1]), fmax(ring[2], ring[3])) -
                              fmin(fmin(ring[0], ring[1]), fmin(ring[2], ring[3]))) /
                        2;
        if ((pushed >= 4 || !has_guard) && deviation < trial->setup.tolerance &&
            deviation < best.deviation) {
            best.period = (uint16_t)lround((ring[0] + ring[1] + ring[2] + ring[3]) / 4.0);
            best.deviation = (uint16_t)deviation;
        }
    }
    return best;
}

Test(pulse, it_agrees_with_the_published_steps_taken_literally)
{
    for (uint64_t seed = 1; seed <= 100; seed++) {
        trial_t trial = {field, .shape = seed % 2 ? sine : square, .seed = seed};
        trial.setup.window = (uint8_t)(1 + 100 * random_uniform(seed, 1));
        trial.setup.phase_length = (uint16_t)(100 + 900 * random_uniform(seed, 2));
        trial.period = 15 + 100 * random_uniform(seed, 3);
        trial.noise_rms = 60 * random_uniform(seed, 4);
        pulse_t ours = try(&trial), literal = literal_try(&trial, true);
        cr_assert(ours.period == literal.period && ours.deviation == literal.deviation, "seed %d",
                  (int)seed);
    }
}

Test(pulse, without_the_guard_a_period_of_zero_would_win)
{
    trial_t trial = {field, .shape = sine, .period = 70};
    cr_assert_eq(literal_try(&trial, false).period, 0);
    cr_assert_eq(literal_try(&trial, false).deviation, 0);
    cr_assert_eq(try(&trial).period, 70);
}

static double flat(double phase)
{
    (void)phase;
    return 0;
}

Test(pulse, a_flat_signal_has_no_pulse)
{
    pulse_t pulse = try(&(trial_t){field, .shape = flat, .period = 70});
    cr_assert(pulse.period == NO_PERIOD && pulse.deviation == NO_DEVIATION);
}

Test(pulse, two_slots_do_too)
{
    trial_t trial = {field, .shape = sine, .period = 70};
    trial.setup.slots = 2;
    cr_assert_eq(try(&trial).period, 70);
}

// In samples, over ten phases.
static double worst_error(int tenths_hz)
{
    trial_t trial = {field, .shape = sine, .period = 1000.0 / tenths_hz};
    double worst = 0;
    for (trial.seed = 1; trial.seed <= 10; trial.seed++) {
        worst = fmax(worst, fabs(try(&trial).period - trial.period));
    }
    return worst;
}

Test(pulse, sines_are_read_up_to_the_corner_and_7_hz_is_confidently_wrong)
{
    int tenths_hz = 10;
    double worst = 0;
    for (double error; (error = worst_error(tenths_hz)) <= 1; tenths_hz++) {
        worst = fmax(worst, error);
    }
    cr_log_info("within %.2f samples below %g Hz", worst, tenths_hz / 10.0);
    cr_expect(tenths_hz > 56 && tenths_hz <= 70);
    pulse_t pulse = try(&(trial_t){field, .shape = sine, .period = 100 / 7.0, .seed = 1});
    cr_expect(pulse.period == 100 && pulse.deviation == 0, "%d, %d", pulse.period, pulse.deviation);
}

static bool is_right_90_times_in_100(trial_t trial)
{
    int wrong = 0;
    for (int seed = 1; seed <= 100 && wrong <= 10; seed++) {
        wrong += !is_right(trial, seed);
    }
    return wrong <= 10;
}

static double least_ratio(const char *name, trial_t trial, double signal_rms, double published)
{
    trial.noise_rms = signal_rms / published;
    int published_pct = right_pct(trial, 100);
    int tenths = 9;
    do {
        trial.noise_rms = signal_rms * 10 / ++tenths;
    } while (tenths < 100 && !is_right_90_times_in_100(trial));
    cr_log_info("%s: needs %g; %d %% are right at %g", name, tenths / 10.0, published_pct,
                published);
    return tenths / 10.0;
}

// As in the thesis: 4 s at the middle level, no tolerance, and root-mean-squares with their DC.
Test(pulse, least_signal_to_noise_ratios_of_the_thesis_trial)
{
    trial_t trial = {{100, 4, 255, 1024}, 1000, sine, 175, .is_rayleigh = true};
    cr_expect_leq(least_ratio("sine", trial, AMPLITUDE / M_SQRT2, 2), 2);
    trial = (trial_t){{100, 4, 255, 1024}, 500, square, 87.5, .is_rayleigh = true};
    cr_expect_leq(least_ratio("square", trial, AMPLITUDE * sqrt(0.85), 2.8), 2.8);
}

// The square misses the published 2.8, but is within the 3 to 4 that the thesis recommends.
Test(pulse, least_signal_to_noise_ratios_with_the_field_settings)
{
    trial_t trial = {field, .shape = sine, .period = 70};
    cr_expect_leq(least_ratio("sine", trial, AMPLITUDE / M_SQRT2, 2), 2);
    trial.shape = square;
    cr_expect_leq(least_ratio("square", trial, AMPLITUDE * sqrt(0.85), 2.8), 4);
}

static double bump(double phase, double centre, double width)
{
    return exp(-pow(remainder(phase - centre, 1) / width, 2));
}

static double typical(double phase)
{
    return 2 * AMPLITUDE * (bump(phase, 0.2, 0.11) + 0.4 * bump(phase, 0.55, 0.11));
}

// A beat of 50 samples, on ten slopes from 0 to 135 counts a beat.
static int drift_survived_pct(double (*shape)(double), double window_periods)
{
    trial_t trial = {
        {(uint8_t)lround(50 * window_periods), 4, 16, 1024}, 600, shape, 50, .noise_rms = 2};
    int sum_pct = 0;
    for (int step = 0; step < 10; step++) {
        trial.drift = step * 0.3;
        sum_pct += right_pct(trial, 10);
    }
    return sum_pct / 10;
}

Test(pulse, long_windows_lose_to_drift_and_short_ones_to_the_reflected_wave)
{
    static const double windows[] = {0.1, 0.3, 0.5, 0.7, 1, 1.3, 1.7, 2, 3, 5};
    for (size_t i = 0; i < sizeof windows / sizeof *windows; i++) {
        int sine_pct = drift_survived_pct(sine, windows[i]);
        int typical_pct = drift_survived_pct(typical, windows[i]);
        cr_log_info("window of %g periods: sine %d %%, pulse %d %%", windows[i], sine_pct,
                    typical_pct);
        cr_expect(windows[i] <= 1.7 ? sine_pct >= 90 : sine_pct < 70);
        cr_expect(windows[i] <= 0.3 ? typical_pct == 0 : typical_pct > 0);
    }
}

static double too_tight(double phase)
{
    return AMPLITUDE * (bump(phase, 0.15, 0.08) - bump(phase, 0.35, 0.08) +
                        0.3 * bump(phase, 0.58, 0.08) - 0.3 * bump(phase, 0.85, 0.08));
}

static double triangle(double phase)
{
    return AMPLITUDE * (4 * fabs(phase - 0.5) - 1);
}

static double strong_reflection(double phase)
{
    return 2 * AMPLITUDE * (bump(phase, 0.2, 0.11) + 0.62 * bump(phase, 0.55, 0.11));
}

Test(pulse, awkward_waveforms_need_the_shifted_levels)
{
    static const struct {
        const char *name;
        double (*shape)(double);
        double noise_rms;
        bool is_rescued;
    } waveforms[] = {
        {"too tight", too_tight, 3, true},
        {"noisy triangle", triangle, 30, false},
        {"noisy pulse", strong_reflection, 10, true},
    };
    for (size_t i = 0; i < sizeof waveforms / sizeof *waveforms; i++) {
        trial_t trial = {field, .shape = waveforms[i].shape, .period = 80,
                         .noise_rms = waveforms[i].noise_rms};
        int shifted_pct = right_pct(trial, 50);
        // As many samples, all at the middle level.
        trial.sample_count = trial.setup.phase_length *= 3;
        int middle_pct = right_pct(trial, 50);
        cr_log_info("%s: %d %% right, and %d %% with the middle level alone", waveforms[i].name,
                    shifted_pct, middle_pct);
        cr_expect_geq(shifted_pct, 70);
        cr_expect_eq(middle_pct < 10, waveforms[i].is_rescued);
    }
}
