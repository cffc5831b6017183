// Lead II of the electrocardiogram. Each beat sets off a few smooth waves, and each of those runs
// its course whatever comes next, so the trace never jumps. The shapes are round figures near those
// of MIT-BIH records 100, 106, 119 and 201.
// Left out: other leads, U waves, ST shifts, bundle branch block, early beats of several forms or
// from the atria, pacing, and mains hum.
#include "models/body/heart.h"
#include "models/body/limits.h"
#include "models/body/response.h"
#include "models/spline.h"

#define PR_S 0.18 // at 60 beats/min

// Below this period there is no diastole left to give up, and every wave shrinks in proportion.
#define CROWDED_PERIOD_S 0.3
#define SHORTEST_PERIOD_S (60.0 / 700)
#define LONGEST_PERIOD_S 2.0
// Assumption: the share of the latest interval in the period that the waves follow.
#define PERIOD_UPDATE 0.25

// Each way, for an even breath.
#define BREATHING_R_SHARE 0.05
#define BREATHING_BASELINE_MV 0.03

#define F_WAVE_HZ 6
#define F_WAVE_SHARE 0.2 // of the P wave
#define FADE_S 0.05

typedef struct {
    signal_id_t beat;
    signal_id_t early_beat;
    signal_id_t sinus_due_s;
    signal_id_t rhythm;
    signal_id_t arrest;
    signal_id_t rate_bpm;
    signal_id_t breathing;
    signal_id_t p_wave_mv, r_wave_mv, t_wave_mv;
    signal_id_t s_wave_pct, early_wave_pct;
    signal_id_t muscle_noise_mv, electrode_noise_mv;
} ecg_t;

typedef struct {
    double start_s, peak_s, end_s;
} timing_t;

typedef struct {
    timing_t timing; // from the start of the run
    double height_mv;
} wave_t;

typedef struct {
    spline_t fibres, effort;
} muscle_t;

typedef struct {
    uint64_t seed;
    spline_t wander, rubbing, vigour;
} electrode_t;

typedef struct {
    double beats_seen, early_beats_seen;
    int64_t beat_ns, early_beat_ns;
    double period_s;
    bool is_qrs_due, has_p_wave;
    double beating, fibrillating; // from 0 to 1
    spline_t f_phase, f_height;
    muscle_t muscle;
    electrode_t electrode;
    size_t wave_count;
    wave_t waves[24]; // room for a leap from the lowest rate to the highest
} lead_t;

static const field_t fields[] = {
    {FIELD(ecg_t, beat, EVENTS), .required = true, .help = "the heart's beats; each starts a QRS"},
    {FIELD(ecg_t, early_beat, EVENTS), .help = "those of them that begin in a ventricle"},
    {FIELD(ecg_t, sinus_due_s, SOURCE), .unit = "s",
     .help = "how soon the next beat that the atria lead is due; 0 gives no P wave"},
    {FIELD(ecg_t, rhythm, SOURCE), RHYTHM_CHOICES,
     .help = "the heart's rhythm; fibrillation adds its small waves"},
    {FIELD(ecg_t, arrest, SOURCE), SHARE_LIMITS, .is_on_off = true,
     .help = "stops those, and the breathing of the baseline"},
    {FIELD(ecg_t, rate_bpm, SOURCE), HEART_RATE_LIMITS, .required = true,
     .help = "the rate that the waves fit at first; then they follow the beats"},
    {FIELD(ecg_t, breathing, SOURCE), .fallback = 0.5,
     .help = "how full the lungs are, from 0 to 1"},
    {FIELD(ecg_t, p_wave_mv, SOURCE), ECG_WAVE_LIMITS, .fallback = 0.15,
     .help = "the height of the P wave; those of fibrillation have a fifth of it"},
    {FIELD(ecg_t, r_wave_mv, SOURCE), ECG_WAVE_LIMITS, .fallback = 1, .help = "that of the R wave"},
    {FIELD(ecg_t, t_wave_mv, SOURCE), ECG_WAVE_LIMITS, .fallback = 0.3,
     .help = "that of the T wave"},
    {FIELD(ecg_t, s_wave_pct, SOURCE), .unit = "%", .max = 300, .fallback = 15,
     .help = "the depth of the S wave, as a share of the R wave"},
    {FIELD(ecg_t, early_wave_pct, SOURCE), .unit = "%", .min = -400, .max = 400, .fallback = 130,
     .help = "the height of an early beat's wide complex, likewise; below 0 it points down"},
    {FIELD(ecg_t, muscle_noise_mv, SOURCE), ECG_NOISE_LIMITS, .help = "the rms of muscles' noise"},
    {FIELD(ecg_t, electrode_noise_mv, SOURCE), ECG_NOISE_LIMITS,
     .help = "that of moving electrodes"},
    {0},
};

// From 0 to 1, and level at both ends.
static double ease(double progress)
{
    return progress * progress * (3 - 2 * progress);
}

// A log-normal gain with a mean square of 1.
static double swell(spline_t *spline, double log_deviation, int64_t now_ns)
{
    return exp(log_deviation * (spline_at(spline, now_ns) - log_deviation));
}

// Of variance 1, and as bursty as what lies between the beats of MIT-BIH record 106.
static double muscle_noise(muscle_t *muscle, int64_t now_ns)
{
    return swell(&muscle->effort, 0.7, now_ns) * spline_at(&muscle->fibres, now_ns);
}

// Once in each second the electrode is tugged: its potential leaps, and then settles. The result
// has mean 0 and variance 1.
static double tug(uint64_t seed, int64_t now_ns)
{
    const double rise_s = 0.04;
    const double fall_s = 0.65;
    const double mean = 0.1186;
    const double deviation = 0.1893;
    uint64_t second = (uint64_t)(now_ns / NS_PER_S);
    double age_s =
        s_from_ns(now_ns % NS_PER_S) - (1 - rise_s - fall_s) * random_uniform(seed, 2 * second);
    double height = 0.3 + 0.7 * random_uniform(seed, 2 * second + 1);
    double left = share_between(age_s, rise_s + fall_s, rise_s);
    return (height * ease(share_between(age_s, 0, rise_s)) * left * left * left - mean) / deviation;
}

// Of variance 1. Its parts are fitted to the record `em` of the MIT-BIH Noise Stress Test.
static double electrode_noise(electrode_t *electrode, int64_t now_ns)
{
    double motion = sqrt(0.51) * tug(electrode->seed, now_ns) +
                    sqrt(0.12) * spline_at(&electrode->rubbing, now_ns);
    return sqrt(0.37) * spline_at(&electrode->wander, now_ns) +
           swell(&electrode->vigour, 0.3, now_ns) * motion;
}

static double f_wave(lead_t *lead, int64_t now_ns)
{
    double phase = TWO_PI * F_WAVE_HZ * s_from_ns(now_ns) + 2 * spline_at(&lead->f_phase, now_ns);
    return swell(&lead->f_height, 0.3, now_ns) * sin(phase);
}

// How much longer than at 60 beats/min something lasts that goes with this power of the period.
static double stretch(const lead_t *lead, double power)
{
    return pow(fmax(lead->period_s, CROWDED_PERIOD_S), power) *
           fmin(lead->period_s / CROWDED_PERIOD_S, 1);
}

static void add_wave(lead_t *lead, double from_s, double scale, timing_t timing, double height_mv)
{
    if (lead->wave_count < COUNT_OF(lead->waves)) {
        lead->waves[lead->wave_count++] = (wave_t){
            {from_s + scale * timing.start_s, from_s + scale * timing.peak_s,
             from_s + scale * timing.end_s},
            height_mv,
        };
    }
}

// Forgets those that are over.
static double sum_waves(lead_t *lead, double now_s)
{
    double sum_mv = 0;
    for (size_t i = lead->wave_count; i-- > 0;) {
        wave_t *wave = &lead->waves[i];
        const timing_t *timing = &wave->timing;
        if (now_s >= timing->end_s) {
            *wave = lead->waves[--lead->wave_count];
        } else if (now_s > timing->start_s) {
            double foot_s = now_s < timing->peak_s ? timing->start_s : timing->end_s;
            sum_mv += wave->height_mv * ease(share_between(now_s, foot_s, timing->peak_s));
        }
    }
    return sum_mv;
}

// Full lungs lower the R wave and the baseline.
static double exhalation(const ecg_t *ecg, const double *levels)
{
    return 1 - 2 * clamp(levels[ecg->breathing], -2, 3);
}

// The QRS keeps its width, and QT goes with the square root of the period, as in Bazett's rule.
static void excite_ventricles(const ecg_t *ecg, lead_t *lead, const double *levels)
{
    double beat_s = s_from_ns(lead->beat_ns);
    double qrs = stretch(lead, 0);
    double qt = stretch(lead, 0.5);
    double r_mv = levels[ecg->r_wave_mv] * (1 + BREATHING_R_SHARE * exhalation(ecg, levels));
    if (lead->early_beat_ns == lead->beat_ns) {
        double wide_mv = r_mv * levels[ecg->early_wave_pct] / 100;
        add_wave(lead, beat_s, qrs, (timing_t){0, 0.045, 0.14}, wide_mv);
        add_wave(lead, beat_s, qt, (timing_t){0.1, 0.2, 0.36}, -0.2 * wide_mv);
        add_wave(lead, beat_s, qt, (timing_t){0.2, 0.34, 0.46}, -0.45 * wide_mv);
        return;
    }
    add_wave(lead, beat_s, qrs, (timing_t){0, 0.014, 0.03}, -0.08 * r_mv);
    add_wave(lead, beat_s, qrs, (timing_t){0.012, 0.038, 0.062}, r_mv);
    add_wave(lead, beat_s, qrs, (timing_t){0.048, 0.064, 0.09},
             -r_mv * levels[ecg->s_wave_pct] / 100);
    add_wave(lead, beat_s, qt, (timing_t){0.16, 0.33, 0.44}, levels[ecg->t_wave_mv]);
}

// A P wave begins within the step in which the next beat comes within reach, and never earlier.
static void excite_atria(const ecg_t *ecg, lead_t *lead, const step_t *step)
{
    double due_s = step->levels[ecg->sinus_due_s];
    lead->has_p_wave &= due_s > 0;
    if (lead->has_p_wave || due_s <= 0 || due_s > 2 * PR_S) {
        return;
    }
    double scale = stretch(lead, 0.25);
    double late_s = PR_S * scale - due_s;
    if (late_s >= 0) {
        lead->has_p_wave = true;
        add_wave(lead, s_from_ns(step->now_ns) - (late_s <= step->dt_s ? late_s : 0), scale,
                 (timing_t){0, 0.06, 0.115}, step->levels[ecg->p_wave_mv]);
    }
}

// The period comes from the beats themselves, which may be a recording's. One pause counts little.
static void note_beats(const ecg_t *ecg, lead_t *lead, const step_t *step)
{
    const double *levels = step->levels;
    if (levels[ecg->early_beat] > lead->early_beats_seen) {
        lead->early_beat_ns = step->now_ns;
    }
    if (levels[ecg->beat] > lead->beats_seen) {
        if (lead->beats_seen > 0) {
            double interval_s = clamp(s_from_ns(step->now_ns - lead->beat_ns), SHORTEST_PERIOD_S,
                                      fmin(2 * lead->period_s, LONGEST_PERIOD_S));
            lead->period_s += PERIOD_UPDATE * (interval_s - lead->period_s);
        }
        lead->beat_ns = step->now_ns;
        lead->is_qrs_due = true;
        lead->has_p_wave = false;
    }
    lead->beats_seen = levels[ecg->beat];
    lead->early_beats_seen = levels[ecg->early_beat];
}

static bool is_fibrillating(const ecg_t *ecg, const double *levels)
{
    return lround(levels[ecg->rhythm]) == RHYTHM_ATRIAL_FIBRILLATION;
}

static void start(const void *settings, void *state, const initial_t *initial)
{
    const ecg_t *ecg = settings;
    *(lead_t *)state = (lead_t){
        .early_beat_ns = NEVER_NS,
        .period_s = 60 / initial->levels[ecg->rate_bpm],
        .beating = !reads_on(initial->levels[ecg->arrest]),
        .fibrillating = is_fibrillating(ecg, initial->levels),
        .f_phase = spline_of(random_stream(initial->seed, "f phase"), 0.7),
        .f_height = spline_of(random_stream(initial->seed, "f height"), 1),
        .muscle = {spline_of(random_stream(initial->seed, "fibres"), 100),
                   spline_of(random_stream(initial->seed, "effort"), 0.3)},
        .electrode = {random_stream(initial->seed, "tugs"),
                      spline_of(random_stream(initial->seed, "wander"), 0.3),
                      spline_of(random_stream(initial->seed, "rubbing"), 8),
                      spline_of(random_stream(initial->seed, "vigour"), 0.1)},
    };
}

static double conduct(const void *settings, void *state, const step_t *step)
{
    const ecg_t *ecg = settings;
    lead_t *lead = state;
    const double *levels = step->levels;
    int64_t now_ns = step->now_ns;
    // Only once the beat's instant is over, since a recording may call it early in a later step.
    if (lead->is_qrs_due && now_ns > lead->beat_ns) {
        lead->is_qrs_due = false;
        excite_ventricles(ecg, lead, levels);
    }
    note_beats(ecg, lead, step);
    excite_atria(ecg, lead, step);
    lead->beating = approach(lead->beating, !reads_on(levels[ecg->arrest]), FADE_S, step->dt_s);
    lead->fibrillating =
        approach(lead->fibrillating, is_fibrillating(ecg, levels), FADE_S, step->dt_s);

    double lead_mv = sum_waves(lead, s_from_ns(now_ns)) +
                     lead->beating * BREATHING_BASELINE_MV * exhalation(ecg, levels);
    double f_wave_mv = lead->beating * lead->fibrillating * F_WAVE_SHARE * levels[ecg->p_wave_mv];
    if (f_wave_mv != 0) {
        lead_mv += f_wave_mv * f_wave(lead, now_ns);
    }
    if (levels[ecg->muscle_noise_mv] > 0) {
        lead_mv += levels[ecg->muscle_noise_mv] * muscle_noise(&lead->muscle, now_ns);
    }
    if (levels[ecg->electrode_noise_mv] > 0) {
        lead_mv += levels[ecg->electrode_noise_mv] * electrode_noise(&lead->electrode, now_ns);
    }
    return lead_mv;
}

const block_type_t ecg_block = {
    .name = "ecg",
    .help = "lead II of the electrocardiogram",
    .fields = fields,
    .unit = "mV",
    .settings_size = sizeof(ecg_t),
    .state_size = sizeof(lead_t),
    .start = start,
    .step = conduct,
};
