// A heart that beats in a rhythm. It runs ahead while the lungs fill and falls back by as much
// while they empty, and an early beat is followed by a pause that makes up for it. So neither
// changes its mean rate.
// Left out: early beats that reset the rhythm, runs of them, heart block and flutter.
#include "models/body/heart.h"

#include "models/body/limits.h"
#include "models/body/rhythm.h"
#include "models/random.h"

// Assumptions. The slow variation forgets itself in about 50 beats, and the coupling of early beats
// varies by this share of a mean interval.
#define DRIFT_MEMORY 0.98
#define COUPLING_SPREAD 0.03

// The share of the mean interval in which the AV node passes no further beat.
#define FIBRILLATION_REFRACTORY 0.45

const char *const heart_rhythms[] = {"sinus", "atrial_fibrillation", "bigeminy", NULL};

typedef struct {
    signal_id_t rate_bpm;
    signal_id_t variation_pct;
    signal_id_t breathing;
    signal_id_t breath_rate_bpm;
    signal_id_t rate_modulation_pct;
    signal_id_t drift_share;
    signal_id_t rhythm;
    signal_id_t early_beats_pct;
    signal_id_t coupling_pct;
    signal_id_t fibrillation_variation_pct;
    signal_id_t arrest;
} heart_t;

typedef struct {
    rhythm_t rhythm;
    double breathing;
    double drift;       // in standard deviations
    double prematurity; // of the next beat, in mean intervals
    bool is_next_irregular;

    double early_beat, irregular_beat, sinus_due_s;
} pacemaker_t;

#define NOT_IN(rhythms) .overruled_by = "rhythm", .overruled_at = (rhythms)
#define SINUS (1U << RHYTHM_SINUS)
#define FIBRILLATION (1U << RHYTHM_ATRIAL_FIBRILLATION)
#define BIGEMINY (1U << RHYTHM_BIGEMINY)

static const field_t fields[] = {
    {FIELD(heart_t, rate_bpm, SOURCE), HEART_RATE_LIMITS, .required = true,
     .help = "the mean rate"},
    {FIELD(heart_t, variation_pct, SOURCE), NOT_IN(FIBRILLATION), VARIATION_LIMITS,
     .help = "the standard deviation of the intervals, as a share of their mean"},
    {FIELD(heart_t, breathing, SOURCE), .needs = "rate_modulation_pct",
     .help = "how full the lungs are, from 0 to 1"},
    {FIELD(heart_t, breath_rate_bpm, SOURCE), .needs = "rate_modulation_pct", BREATH_RATE_LIMITS,
     .fallback = 15, .help = "the mean rate of that breathing"},
    {FIELD(heart_t, rate_modulation_pct, SOURCE), .unit = "%", .max = 30,
     .help = "how far an even breath moves the rate, each way"},
    {FIELD(heart_t, drift_share, SOURCE), NOT_IN(FIBRILLATION), SHARE_LIMITS,
     .help = "the share of the intervals' variance that is slow, so that each is like the last"},
    {FIELD(heart_t, rhythm, SOURCE), RHYTHM_CHOICES, .help = "what sets the beats off"},
    {FIELD(heart_t, early_beats_pct, SOURCE), NOT_IN(FIBRILLATION | BIGEMINY), .unit = "%",
     .max = 50, .help = "the share of beats that come early, at random, in sinus rhythm"},
    {FIELD(heart_t, coupling_pct, SOURCE), .needs = "rhythm early_beats_pct", .unit = "%",
     .min = 40, .max = 90, .fallback = 65,
     .help = "the interval before an early beat, as a share of the usual one"},
    {FIELD(heart_t, fibrillation_variation_pct, SOURCE), NOT_IN(SINUS | BIGEMINY), .unit = "%",
     .max = 50, .fallback = 20, .help = "takes the place of variation_pct in atrial fibrillation"},
    {FIELD(heart_t, arrest, SOURCE), SHARE_LIMITS, .is_on_off = true,
     .help = "no beat comes while it is on"},
    {0},
};

static const output_t more_outputs[] = {
    {OUTPUT(pacemaker_t, early_beat, EVENT), .help = "the beats that came early"},
    {OUTPUT(pacemaker_t, irregular_beat, SWITCH),
     .help = "the latest beat was early, came after an early one, or was one of fibrillation"},
    {OUTPUT(pacemaker_t, sinus_due_s, LEVEL), .unit = "s",
     .help = "how soon the next beat is due, if the atria will lead it; otherwise 0"},
    {0},
};

static uint64_t stream(const pacemaker_t *pacemaker, const char *name)
{
    return random_stream(pacemaker->rhythm.seed, name);
}

static bool has_rhythm(const heart_t *heart, const double *levels, heart_rhythm_t rhythm)
{
    return lround(levels[heart->rhythm]) == rhythm;
}

static void start(const void *settings, void *state, const initial_t *initial)
{
    pacemaker_t *pacemaker = state;
    rhythm_start(settings, state, initial);
    pacemaker->drift = random_normal(stream(pacemaker, "first drift"), 0);
}

static double sinus_interval(const heart_t *heart, pacemaker_t *pacemaker, const double *levels)
{
    double fresh = random_normal(stream(pacemaker, "drift"), pacemaker->rhythm.count);
    pacemaker->drift =
        DRIFT_MEMORY * pacemaker->drift + sqrt(1 - DRIFT_MEMORY * DRIFT_MEMORY) * fresh;
    double variation_pct = levels[heart->variation_pct];
    double slow = levels[heart->drift_share];
    double interval = rhythm_draw_interval(&pacemaker->rhythm, variation_pct * sqrt(1 - slow));
    return fmax(interval + variation_pct / 100 * sqrt(slow) * pacemaker->drift, SHORTEST_INTERVAL);
}

// Each wait after the refractory time is independent of the last, with a long tail.
static double fibrillating_interval(const heart_t *heart, const pacemaker_t *pacemaker,
                                    const double *levels)
{
    double wait = 1 - FIBRILLATION_REFRACTORY;
    return FIBRILLATION_REFRACTORY +
           wait * random_log_normal(stream(pacemaker, "fibrillation"), pacemaker->rhythm.count,
                                    levels[heart->fibrillation_variation_pct] / 100 / wait);
}

// For the beat after one that was not early, since two never come in a row.
static double draw_prematurity(const heart_t *heart, const pacemaker_t *pacemaker,
                               const double *levels)
{
    uint64_t index = pacemaker->rhythm.count;
    double early_pct = levels[heart->early_beats_pct];
    if (!has_rhythm(heart, levels, RHYTHM_BIGEMINY) &&
        random_uniform(stream(pacemaker, "early"), index) >= early_pct / (100 - early_pct)) {
        return 0;
    }
    double scatter = COUPLING_SPREAD * random_normal(stream(pacemaker, "coupling"), index);
    return clamp(1 - levels[heart->coupling_pct] / 100 + scatter, 0.05, 0.65);
}

// At a beat: returns the interval until the next, in mean intervals.
static double plan_next_beat(const heart_t *heart, pacemaker_t *pacemaker, const double *levels)
{
    double pause = pacemaker->prematurity;
    bool is_fibrillating = has_rhythm(heart, levels, RHYTHM_ATRIAL_FIBRILLATION);
    pacemaker->early_beat += pause > 0;
    pacemaker->irregular_beat = pacemaker->is_next_irregular;
    pacemaker->prematurity =
        pause > 0 || is_fibrillating ? 0 : draw_prematurity(heart, pacemaker, levels);
    pacemaker->is_next_irregular = is_fibrillating || pause > 0 || pacemaker->prematurity > 0;
    if (is_fibrillating) {
        return fibrillating_interval(heart, pacemaker, levels);
    }
    double interval = sinus_interval(heart, pacemaker, levels);
    pacemaker->prematurity *= interval;
    return interval + pause - pacemaker->prematurity;
}

// A sine that fills the lungs from 0 to 1 has a steepest slope of pi times its frequency.
static double beats_gained_per_filling(const heart_t *heart, const double *levels, double rate_bpm)
{
    return levels[heart->rate_modulation_pct] * rate_bpm /
           (100 * TWO_PI / 2 * levels[heart->breath_rate_bpm]);
}

static double beat(const void *settings, void *state, const step_t *step)
{
    const heart_t *heart = settings;
    pacemaker_t *pacemaker = state;
    rhythm_t *rhythm = &pacemaker->rhythm;
    const double *levels = step->levels;
    double rate_bpm = reads_on(levels[heart->arrest]) ? 0 : levels[heart->rate_bpm];
    double filling = levels[heart->breathing] - pacemaker->breathing;
    pacemaker->breathing = levels[heart->breathing];
    rhythm->phase_left -= clamp(filling, -1, 1) * beats_gained_per_filling(heart, levels, rate_bpm);
    if (rhythm_advance(rhythm, rate_bpm, step) && rate_bpm > 0) {
        rhythm_fire(rhythm, plan_next_beat(heart, pacemaker, levels));
    }
    rhythm_schedule(rhythm, step->now_ns);

    bool atria_lead = rhythm->next_ns != NEVER_NS && pacemaker->prematurity == 0 &&
                      !has_rhythm(heart, levels, RHYTHM_ATRIAL_FIBRILLATION);
    pacemaker->sinus_due_s = atria_lead ? s_from_ns(rhythm->next_ns - step->now_ns) : 0;
    return (double)rhythm->count;
}

const block_type_t heart_block = {
    .name = "heart",
    .help = "the true times of the heart's beats",
    .fields = fields,
    .unit = "",
    .kind = SIGNAL_EVENT,
    .more_outputs = more_outputs,
    .settings_size = sizeof(heart_t),
    .state_size = sizeof(pacemaker_t),
    .start = start,
    .step = beat,
    .deadline_ns = rhythm_deadline_ns,
};
