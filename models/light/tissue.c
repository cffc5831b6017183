// The share of one wavelength that gets through a finger or a paw, or comes back out of the skin,
// by the Beer-Lambert law: the losses to bloodless tissue, feathers, pigment, blood and cytochrome
// oxidase add in the exponent.
//
// Left out: the width of an LED's spectrum, and scattering, which lengthens the path differently at
// each wavelength. So real oximeters are calibrated on people, and `calibration` gives the blood
// that comes and goes the colour that such a curve implies.
#include "models/block.h"
#include "models/body/limits.h"
#include "models/light/absorption.h"
#include "models/light/calibration.h"

// Swings of blood are given as the percentage of this light that they take when fully saturated.
#define PERFUSION_WAVELENGTH_NM 905

// A curve from people knows only red and infrared. So that any pair of them gives its ratio, every
// calibrated infrared swings as one wavelength does, and every red as a multiple of that.
#define CALIBRATED_INFRARED_NM 880
#define LONGEST_RED_NM 700
#define SHORTEST_INFRARED_NM 800

// Assumptions: veins hold most of the blood at rest, and melanin and feathers take less at longer
// wavelengths by power laws.
#define VENOUS_SHARE 0.75
#define PIGMENT_WAVELENGTH_NM 660
#define PIGMENT_POWER (-3.3)
#define FEATHER_POWER (-1.0)

typedef struct {
    double wavelength_nm;
    signal_id_t pulse;
    signal_id_t spo2_pct;
    int calibration;
    signal_id_t spo2_bias_pct;
    signal_id_t perfusion_pct;
    signal_id_t venous_swing_pct;
    signal_id_t motion_pct;
    signal_id_t tissue_od;
    signal_id_t pigment_od;
    signal_id_t in_sensor;
    double blood_mm;
    double extraction_pct;
    signal_id_t blood_volume;
    signal_id_t tissue_saturation_pct;
    signal_id_t cytochrome_oxidised_pct;
    double cytochrome_umol_per_l;
    double path_mm;
    signal_id_t feather_od;
    signal_id_t contact;
    double stray;
} tissue_t;

typedef struct {
    blood_absorption_t blood, calibrated_infrared;
    double blood_mm_per_pct;
    double pigment_share;
    double feather_share;
    double reduced_od, oxidising_od_per_pct; // of the cytochrome
} spectrum_t;

static const field_t fields[] = {
    {FIELD(tissue_t, wavelength_nm, NUMBER), WAVELENGTH_LIMITS, .required = true,
     .help = "of the light"},
    {FIELD(tissue_t, pulse, SOURCE), .required = true,
     .help = "the arterial volume, which a normal beat raises by 1"},
    {FIELD(tissue_t, spo2_pct, SOURCE), SATURATION_LIMITS, .required = true,
     .help = "the saturation of arterial blood"},
    {FIELD(tissue_t, calibration, CHOICE), .choices = calibration_names,
     .help =
         "what the ratio R of red to infrared follows: the extinctions, or a curve from people, "
         "94.845 + 30.354 R - 45.06 R² or 110 - 25 R"},
    {FIELD(tissue_t, spo2_bias_pct, SOURCE), .unit = "%", .min = -10, .max = 10,
     .help =
         "with a curve from people, how much too high it reads from 90 % up; twice that at 60 %"},
    {FIELD(tissue_t, perfusion_pct, SOURCE), PERFUSION_LIMITS, .fallback = 2,
     .help = "the light at 905 nm that a pulse of 1 takes, if fully saturated"},
    {FIELD(tissue_t, venous_swing_pct, SOURCE), .unit = "%",
     .help = "venous blood beyond that at rest, on the scale of perfusion_pct"},
    {FIELD(tissue_t, motion_pct, SOURCE), .unit = "%",
     .help = "the light that is lost, at any wavelength, as the tissue shifts in the sensor"},
    {FIELD(tissue_t, tissue_od, SOURCE), DENSITY_LIMITS, .fallback = 1.3,
     .help = "the optical density of bloodless tissue and fur, at any wavelength"},
    {FIELD(tissue_t, pigment_od, SOURCE), DENSITY_LIMITS, .fallback = 0.1,
     .help = "the optical density of melanin at 660 nm"},
    {FIELD(tissue_t, in_sensor, SOURCE), SHARE_LIMITS, .is_on_off = true, .fallback = 1,
     .help = "while it is off, all of the light gets through"},
    {FIELD(tissue_t, blood_mm, NUMBER), .unit = "mm", .max = 20, .fallback = 0.5,
     .help = "the path through the blood that is always there"},
    {FIELD(tissue_t, extraction_pct, NUMBER), SATURATION_LIMITS, .fallback = 25,
     .help = "how far venous saturation is below arterial"},
    {FIELD(tissue_t, blood_volume, SOURCE), .max = 10, .fallback = 1, .help = "scales blood_mm"},
    {FIELD(tissue_t, tissue_saturation_pct, SOURCE), SATURATION_LIMITS, .fallback = NAN,
     .help = "the saturation of that blood; without it, a quarter is arterial and the rest venous"},
    {FIELD(tissue_t, cytochrome_oxidised_pct, SOURCE), SATURATION_LIMITS, .fallback = 80,
     .help = "the share of cytochrome oxidase that is oxidised"},
    {FIELD(tissue_t, cytochrome_umol_per_l, NUMBER), .unit = "umol/L", .max = 100,
     .help = "its concentration"},
    {FIELD(tissue_t, path_mm, NUMBER), .unit = "mm", .max = 1000, .fallback = 20,
     .help = "the path through the tissue that holds it"},
    {FIELD(tissue_t, feather_od, SOURCE), DENSITY_LIMITS,
     .help = "the optical density at 660 nm of feathers under the sensor"},
    {FIELD(tissue_t, contact, SOURCE), .fallback = 1,
     .help = "the share of a reflectance sensor that is on the skin"},
    {FIELD(tissue_t, stray, NUMBER), SHARE_LIMITS, .fallback = 0.005,
     .help = "the light that returns to the rest of it, without passing through tissue"},
    {0},
};

static const char *objection(const void *settings)
{
    const tissue_t *tissue = settings;
    bool has_colour =
        tissue->wavelength_nm <= LONGEST_RED_NM || tissue->wavelength_nm >= SHORTEST_INFRARED_NM;
    return has_colour || tissue->calibration == CALIBRATION_BEER_LAMBERT
               ? NULL
               : "a calibration from people is for red, up to 700 nm, and infrared, from 800 nm";
}

static void start(const void *settings, void *state, const initial_t *initial)
{
    (void)initial;
    const tissue_t *tissue = settings;
    extinction_t cytochrome = cytochrome_extinction_at(tissue->wavelength_nm);
    double od_per_extinction = tissue->cytochrome_umol_per_l * 1e-6 * tissue->path_mm / MM_PER_CM;
    *(spectrum_t *)state = (spectrum_t){
        .blood = blood_absorption_at(tissue->wavelength_nm),
        .calibrated_infrared = blood_absorption_at(CALIBRATED_INFRARED_NM),
        .blood_mm_per_pct = 0.01 / blood_absorption_at(PERFUSION_WAVELENGTH_NM).oxygenated_per_mm,
        .pigment_share = pow(tissue->wavelength_nm / PIGMENT_WAVELENGTH_NM, PIGMENT_POWER),
        .feather_share = pow(tissue->wavelength_nm / PIGMENT_WAVELENGTH_NM, FEATHER_POWER),
        .reduced_od = cytochrome.deoxygenated * od_per_extinction,
        .oxidising_od_per_pct =
            (cytochrome.oxygenated - cytochrome.deoxygenated) * od_per_extinction / 100,
    };
}

// What a calibration adds to the loss in a swing of blood, beyond Beer-Lambert's.
static double calibrated_excess(const tissue_t *tissue, const spectrum_t *spectrum,
                                const double *levels, double swing_mm, double saturation)
{
    if (tissue->calibration == CALIBRATION_BEER_LAMBERT || swing_mm == 0) {
        return 0;
    }
    double per_mm = blood_absorption_per_mm(&spectrum->calibrated_infrared, saturation);
    if (tissue->wavelength_nm <= LONGEST_RED_NM) {
        double reading_pct = calibration_reading_pct(
            100 * saturation, levels[tissue->spo2_bias_pct], levels[tissue->pigment_od]);
        per_mm *= calibration_ratio(tissue->calibration, reading_pct);
    }
    return swing_mm * (per_mm - blood_absorption_per_mm(&spectrum->blood, saturation));
}

static double blood_loss(const tissue_t *tissue, const spectrum_t *spectrum, const double *levels)
{
    double arterial = levels[tissue->spo2_pct] * 0.01;
    double venous = clamp(arterial - tissue->extraction_pct * 0.01, 0, 1);
    double pulse_pct = levels[tissue->pulse] * levels[tissue->perfusion_pct];
    double arterial_mm = pulse_pct * spectrum->blood_mm_per_pct;
    double venous_mm = levels[tissue->venous_swing_pct] * spectrum->blood_mm_per_pct;
    double excess = calibrated_excess(tissue, spectrum, levels, arterial_mm, arterial) +
                    calibrated_excess(tissue, spectrum, levels, venous_mm, venous);
    double resting_mm = tissue->blood_mm * levels[tissue->blood_volume];
    double mixed_loss = 0;
    if (tissue->tissue_saturation_pct == NO_SIGNAL) {
        arterial_mm += (1 - VENOUS_SHARE) * resting_mm;
        venous_mm += VENOUS_SHARE * resting_mm;
    } else {
        double mixed = levels[tissue->tissue_saturation_pct] * 0.01;
        mixed_loss = resting_mm * blood_absorption_per_mm(&spectrum->blood, mixed);
    }
    return arterial_mm * blood_absorption_per_mm(&spectrum->blood, arterial) +
           venous_mm * blood_absorption_per_mm(&spectrum->blood, venous) + mixed_loss + excess;
}

static double share_left(double loss)
{
    return loss > 0 ? exp(-loss) : 1;
}

static double transmit(const void *settings, void *state, const step_t *step)
{
    const tissue_t *tissue = settings;
    const spectrum_t *spectrum = state;
    const double *levels = step->levels;
    if (!reads_on(levels[tissue->in_sensor])) {
        return 1;
    }
    double density = levels[tissue->tissue_od] +
                     levels[tissue->pigment_od] * spectrum->pigment_share +
                     levels[tissue->feather_od] * spectrum->feather_share + spectrum->reduced_od +
                     levels[tissue->cytochrome_oxidised_pct] * spectrum->oxidising_od_per_pct;
    double motion_loss = levels[tissue->motion_pct] * 0.01;
    double through =
        share_left(density * log(10) + blood_loss(tissue, spectrum, levels) + motion_loss);
    if (levels[tissue->contact] >= 1) {
        return through;
    }
    double contact = clamp(levels[tissue->contact], 0, 1);
    return contact * through + (1 - contact) * tissue->stray * exp(-clamp(motion_loss, -5, 5));
}

const block_type_t tissue_block = {
    .name = "tissue",
    .help = "the share of one wavelength that gets through pulsing tissue",
    .fields = fields,
    .unit = "",
    .settings_size = sizeof(tissue_t),
    .state_size = sizeof(spectrum_t),
    .objection = objection,
    .start = start,
    .step = transmit,
};
