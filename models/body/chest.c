// What an accelerometer on the breastbone feels, with x to the left, y to the head and z to the
// front. Posture sets where gravity points, and breathing tilts the sensor against it. Each beat
// adds two short vibrations, as the heart empties and as its valves close.
//
// The sizes and times are assumptions. Left out: the linear acceleration of breathing and of a
// change of posture, and any change of the chest's motion with posture.
#include "models/block.h"
#include "models/body/limits.h"

#define VIBRATION_S 0.125 // two cycles at 16 Hz
#define FIRST_VIBRATION_S 0.03
#define SECOND_VIBRATION_S 0.33
#define SECOND_VIBRATION_SHARE 0.5
#define HEADWARD_VIBRATION_SHARE 0.4
#define FULL_LENGTH_BPM 100.0 // at faster rates those times shrink with the period

typedef struct {
    signal_id_t breathing;
    signal_id_t breath_tilt_deg;
    double sideways_deg;
    signal_id_t recline_deg, roll_deg;
    signal_id_t beat, heart_rate_bpm, heartbeat_g;
    signal_id_t motion_x_g, motion_y_g, motion_z_g;
} chest_t;

typedef struct {
    double x, y, z;
} vector_t;

typedef struct {
    double sternum_x_g, sternum_y_g, sternum_z_g;
    double recline_deg, roll_deg;
    // As breathing turns the sensor, "up" moves on a circle: centre + cos * radius + sin * tangent.
    vector_t centre, radius, tangent;
    double beats_seen;
    int64_t beat_ns;
    double haste;
} sternum_t;

static const field_t fields[] = {
    {FIELD(chest_t, breathing, SOURCE), .required = true,
     .help = "how full the lungs are; 1 at the top of a normal breath"},
    {FIELD(chest_t, breath_tilt_deg, SOURCE), .unit = "deg", .max = 20, .required = true,
     .help = "how far a normal breath tilts the sensor"},
    {FIELD(chest_t, sideways_deg, NUMBER), .spares = "main", .unit = "deg", .min = -90, .max = 90,
     .fallback = 25,
     .help = "at 0 a breath tilts the sensor's face to the head, and at 90 to the left"},
    {FIELD(chest_t, recline_deg, SOURCE), .spares = "main", .unit = "deg", .min = -90, .max = 180,
     .help = "0 is upright, and 90 is lying"},
    {FIELD(chest_t, roll_deg, SOURCE), .spares = "main", .needs = "recline_deg", .unit = "deg",
     .min = -360, .max = 360, .help = "the turn about the spine; 90 puts the left side down"},
    {FIELD(chest_t, beat, EVENTS), .spares = "main", .required = true, .help = "the heart's beats"},
    {FIELD(chest_t, heart_rate_bpm, SOURCE), .spares = "main", HEART_RATE_LIMITS, .required = true,
     .help = "their mean rate"},
    {FIELD(chest_t, heartbeat_g, SOURCE), .spares = "main", .unit = "g", .max = 1,
     .help = "the peak of a beat's vibration on z"},
    {FIELD(chest_t, motion_x_g, SOURCE), .spares = "main", .unit = "g", .help = "added to x"},
    {FIELD(chest_t, motion_y_g, SOURCE), .spares = "main", .unit = "g", .help = "added to y"},
    {FIELD(chest_t, motion_z_g, SOURCE), .spares = "main", .unit = "g", .help = "added to z"},
    {0},
};

static const output_t more_outputs[] = {
    {OUTPUT(sternum_t, sternum_x_g, LEVEL), .unit = "g", .help = "the acceleration to the left"},
    {OUTPUT(sternum_t, sternum_y_g, LEVEL), .unit = "g",
     .help = "the acceleration to the head; 1 upright"},
    {OUTPUT(sternum_t, sternum_z_g, LEVEL), .unit = "g",
     .help = "the acceleration to the front; 1 supine"},
    {0},
};

// Rodrigues's rotation formula, about a hinge that lies in the plane of the chest.
static void take_posture(sternum_t *sternum, const chest_t *chest, const double *levels)
{
    sternum->recline_deg = levels[chest->recline_deg];
    sternum->roll_deg = levels[chest->roll_deg];
    double recline = rad_from_deg(sternum->recline_deg);
    double roll = rad_from_deg(sternum->roll_deg);
    double sideways = rad_from_deg(chest->sideways_deg);

    vector_t up = {-sin(recline) * sin(roll), cos(recline), sin(recline) * cos(roll)};
    vector_t hinge = {cos(sideways), -sin(sideways), 0};
    double along = hinge.x * up.x + hinge.y * up.y;
    sternum->centre = (vector_t){along * hinge.x, along * hinge.y, 0};
    sternum->radius = (vector_t){up.x - along * hinge.x, up.y - along * hinge.y, up.z};
    sternum->tangent = (vector_t){hinge.y * up.z, -hinge.x * up.z, hinge.x * up.y - hinge.y * up.x};
}

static void start(const void *settings, void *state, const initial_t *initial)
{
    take_posture(state, settings, initial->levels);
}

// Two cycles in a Hann window, scaled to a peak of 1. They leave no velocity behind.
static double vibration(double age_s)
{
    if (age_s <= 0 || age_s >= VIBRATION_S) {
        return 0;
    }
    double angle = TWO_PI * age_s / VIBRATION_S;
    return sin(angle) * cos(angle) * (1 - cos(angle)) / 0.8696;
}

static double heartbeat_g(sternum_t *sternum, const chest_t *chest, const step_t *step)
{
    const double *levels = step->levels;
    if (levels[chest->beat] > sternum->beats_seen) {
        sternum->beat_ns = step->now_ns;
        sternum->haste = fmax(1, levels[chest->heart_rate_bpm] / FULL_LENGTH_BPM);
    }
    sternum->beats_seen = levels[chest->beat];
    double age_s = s_from_ns(step->now_ns - sternum->beat_ns) * sternum->haste;
    return levels[chest->heartbeat_g] *
           (vibration(age_s - FIRST_VIBRATION_S) +
            SECOND_VIBRATION_SHARE * vibration(age_s - SECOND_VIBRATION_S));
}

static double tilt(const void *settings, void *state, const step_t *step)
{
    const chest_t *chest = settings;
    sternum_t *sternum = state;
    const double *levels = step->levels;
    if (levels[chest->recline_deg] != sternum->recline_deg ||
        levels[chest->roll_deg] != sternum->roll_deg) {
        take_posture(sternum, chest, levels);
    }
    double tilt_deg = levels[chest->breathing] * levels[chest->breath_tilt_deg];
    double cosine = cos(rad_from_deg(tilt_deg));
    double sine = sin(rad_from_deg(tilt_deg));
    double beat_g = heartbeat_g(sternum, chest, step);

    sternum->sternum_x_g = sternum->centre.x + cosine * sternum->radius.x +
                           sine * sternum->tangent.x + levels[chest->motion_x_g];
    sternum->sternum_y_g = sternum->centre.y + cosine * sternum->radius.y +
                           sine * sternum->tangent.y + levels[chest->motion_y_g] +
                           HEADWARD_VIBRATION_SHARE * beat_g;
    sternum->sternum_z_g =
        cosine * sternum->radius.z + sine * sternum->tangent.z + levels[chest->motion_z_g] + beat_g;
    return tilt_deg;
}

const block_type_t chest_block = {
    .name = "chest",
    .help = "the tilt of the breastbone by breathing, and the acceleration there",
    .fields = fields,
    .unit = "deg",
    .more_outputs = more_outputs,
    .settings_size = sizeof(chest_t),
    .state_size = sizeof(sternum_t),
    .start = start,
    .step = tilt,
};
