// Blood pressure under head-to-foot acceleration. The column of blood above the heart takes its
// weight off the pressure at the head, and a slow reflex wins some of it back. Protection and
// personal tolerance change the load: the Gz that would do the same to a relaxed, upright, average
// person.
//
// Left out: the pressure wave within a beat, the harm of negative Gz and of a push before a pull,
// fatigue, pressure breathing, the suit's filling time, and that straining ends with a faint.
#include "models/block.h"
#include "models/body/limits.h"
#include "models/body/response.h"

// Pretorius (2013, chapter 1).
#define HEART_SYSTOLIC_MMHG 120.0
#define BRAIN_DROP_MMHG_PER_G (340 / 13.6) // 340 mm of blood
#define SUIT_G 1.0
#define STRAINING_G 3.5

// Cochran's 1000 subjects, as the FAA's report on its CGEM model quotes them.
#define FAINT_G 5.4
#define FAINT_SPREAD_G 0.9

// That report's reflex starts here and peaks in 14 to 20 s. Two such lags reach 90 % in 16 s.
#define REFLEX_FROM_G 1.4
#define REFLEX_LAG_S 4.0

// Fitted to Cochran's thresholds: what the reflex wins, net of the blood that pools in the legs.
#define REFLEX_MMHG 13.0
// Fitted to Whinnery and Forster (2013), whose time to a faint is the same for all rapid onsets.
#define FASTEST_LOADING_G_PER_S 2.0

// Assumptions.
#define EYE_DROP_MMHG_PER_G (300 / 13.6)
#define PULSE_PRESSURE_MMHG 40.0
#define REFLEX_FULL_G 4.0
#define LOWEST_FAINT_G 2.0
#define HIGHEST_RISE_BPM 80.0
#define HIGHEST_RISE_G 8.0
#define HEART_RATE_LAG_S 4.0

typedef struct {
    signal_id_t gz;
    signal_id_t g_suit;
    signal_id_t straining;
    signal_id_t seat_angle_deg;
    signal_id_t g_tolerance_g;
    signal_id_t variation;
} circulation_t;

typedef struct {
    double deviation;
    double load_g;
    double reflex_drive; // the first of its two lags, from 0 to 1
    double reflex;
    double eye_pressure_mmhg;
    double temple_pulse;
    double heart_rate_rise_bpm;
} vessels_t;

static const field_t fields[] = {
    {FIELD(circulation_t, gz, SOURCE), GZ_LIMITS, .required = true, .help = "the acceleration"},
    {FIELD(circulation_t, g_suit, SOURCE), .spares = "heart_rate_rise_bpm", SHARE_LIMITS,
     .is_on_off = true, .help = "adds 1 g of tolerance"},
    {FIELD(circulation_t, straining, SOURCE), .spares = "heart_rate_rise_bpm", SHARE_LIMITS,
     .help = "1 adds 3.5 g"},
    {FIELD(circulation_t, seat_angle_deg, SOURCE), .spares = "heart_rate_rise_bpm", .unit = "deg",
     .max = 65, .help = "leaning back shortens the column of blood"},
    {FIELD(circulation_t, g_tolerance_g, SOURCE), .spares = "heart_rate_rise_bpm", .unit = "g",
     .min = -3, .max = 3, .help = "moves the threshold of a faint"},
    {FIELD(circulation_t, variation, SOURCE), .spares = "heart_rate_rise_bpm", SHARE_LIMITS,
     .is_on_off = true, .help = "the seed moves it too, by a standard deviation of 0.9 g"},
    {0},
};

static const output_t more_outputs[] = {
    {OUTPUT(vessels_t, eye_pressure_mmhg, LEVEL), .unit = "mmHg",
     .help = "the systolic pressure at the height of the eyes"},
    {OUTPUT(vessels_t, temple_pulse, LEVEL),
     .help = "the share of the pulse that reaches the temple"},
    {OUTPUT(vessels_t, heart_rate_rise_bpm, LEVEL), .unit = "1/min",
     .help = "what Gz adds to the heart rate"},
    {0},
};

static void start(const void *settings, void *state, const initial_t *initial)
{
    (void)settings;
    *(vessels_t *)state = (vessels_t){.deviation = personal_deviation(initial->seed), .load_g = 1};
}

// Protection and tolerance act only above 1 g, so everybody is alike at rest.
static double load_g(const circulation_t *body, double deviation, const double *levels)
{
    double along_spine_g = levels[body->gz] * cos(rad_from_deg(levels[body->seat_angle_deg]));
    if (along_spine_g <= 1) {
        return along_spine_g;
    }
    double protection_g =
        SUIT_G * reads_on(levels[body->g_suit]) + STRAINING_G * levels[body->straining];
    double faint_g = FAINT_G + levels[body->g_tolerance_g] +
                     FAINT_SPREAD_G * deviation * reads_on(levels[body->variation]);
    double frailty = (FAINT_G - 1) / (fmax(faint_g, LOWEST_FAINT_G) - 1);
    return 1 + frailty * fmax(along_spine_g - 1 - protection_g, 0);
}

static void react(vessels_t *vessels, double gz, double dt_s)
{
    double drive = share_between(vessels->load_g, REFLEX_FROM_G, REFLEX_FULL_G);
    vessels->reflex_drive = approach(vessels->reflex_drive, drive, REFLEX_LAG_S, dt_s);
    vessels->reflex = approach(vessels->reflex, vessels->reflex_drive, REFLEX_LAG_S, dt_s);

    // Straining is work, so the heart races however well the head is protected.
    double rise_bpm = HIGHEST_RISE_BPM * share_between(gz, REFLEX_FROM_G, HIGHEST_RISE_G);
    vessels->heart_rate_rise_bpm =
        approach(vessels->heart_rate_rise_bpm, rise_bpm, HEART_RATE_LAG_S, dt_s);
}

static double circulate(const void *settings, void *state, const step_t *step)
{
    const circulation_t *body = settings;
    vessels_t *vessels = state;
    vessels->load_g = clamp(load_g(body, vessels->deviation, step->levels), -INFINITY,
                            vessels->load_g + FASTEST_LOADING_G_PER_S * step->dt_s);
    react(vessels, step->levels[body->gz], step->dt_s);

    double heart_mmhg = HEART_SYSTOLIC_MMHG + REFLEX_MMHG * vessels->reflex;
    double brain_mmhg = heart_mmhg - BRAIN_DROP_MMHG_PER_G * vessels->load_g;
    vessels->eye_pressure_mmhg = heart_mmhg - EYE_DROP_MMHG_PER_G * vessels->load_g;
    // The artery lies flat below zero pressure, so only the part of each wave above it shows.
    vessels->temple_pulse = share_between(brain_mmhg, 0, PULSE_PRESSURE_MMHG);
    return brain_mmhg;
}

static bool is_idle(const void *settings, const double *levels)
{
    const circulation_t *body = settings;
    return fabs(levels[body->gz]) <= 1;
}

const block_type_t circulation_block = {
    .name = "circulation",
    .help = "the systolic pressure at the height of the brain, under Gz",
    .fields = fields,
    .unit = "mmHg",
    .more_outputs = more_outputs,
    .settings_size = sizeof(circulation_t),
    .state_size = sizeof(vessels_t),
    .start = start,
    .step = circulate,
    .is_idle = is_idle,
};
