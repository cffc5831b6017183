#include "tools/nirs-host/spectroscopy.h"

#include <math.h>

const int wavelengths_nm[WAVELENGTH_COUNT] = {950, 880, 660, 625, 605, 590};

// From S. Prahl's compilation for human blood; 625 and 605 nm are interpolated.
const pigment_t haemoglobin_spectrum = {
    .oxy = {1204, 1154, 319.6, 740.8, 1958.6, 14400.8},
    .deoxy = {602.24, 726.44, 3226.56, 5763.4, 12040.4, 28324.4},
};

// The thesis prints no coefficients. These are John Moody's for bovine heart, from the spectra of
// UCL's Biomedical Optics Research Laboratory.
const pigment_t cytochrome_spectrum = {
    .oxy = {2597, 3589, 6355, 9622, 19611, 19604},
    .deoxy = {1526, 1561, 3018, 7019, 43304, 23972},
};

// One equation: absorbance = oxy * (amount of one form) + deoxy * (amount of the other).
typedef struct {
    double absorbance, oxy, deoxy;
} equation_t;

static equation_t equation_at(const pigment_t *pigment, const double *absorbances,
                              wavelength_t wavelength)
{
    return (equation_t){absorbances[wavelength], pigment->oxy[wavelength],
                        pigment->deoxy[wavelength]};
}

// The thesis's equations 1.8, 1.11 and 1.15 are all this, rearranged.
static mixture_t solve(equation_t one, equation_t other)
{
    double determinant = one.oxy * other.deoxy - one.deoxy * other.oxy;
    double oxy = (one.absorbance * other.deoxy - one.deoxy * other.absorbance) / determinant;
    double deoxy = (one.oxy * other.absorbance - one.absorbance * other.oxy) / determinant;
    double amount = oxy + deoxy;
    return amount > 0 ? (mixture_t){oxy / amount, amount} : (mixture_t){NAN, NAN};
}

double mixture_absorbance(const pigment_t *pigment, mixture_t mixture, wavelength_t wavelength)
{
    return mixture.amount_cm_m * (mixture.fraction * pigment->oxy[wavelength] +
                                  (1 - mixture.fraction) * pigment->deoxy[wavelength]);
}

mixture_t mixture_by_two(const pigment_t *pigment, const double *absorbances, wavelength_t sensing,
                         wavelength_t reference)
{
    return solve(equation_at(pigment, absorbances, sensing),
                 equation_at(pigment, absorbances, reference));
}

double spacing_ratio(wavelength_t shorter, wavelength_t sensing, wavelength_t longer)
{
    return (double)(wavelengths_nm[longer] - wavelengths_nm[shorter]) /
           (wavelengths_nm[sensing] - wavelengths_nm[shorter]);
}

mixture_t mixture_by_three(const pigment_t *pigment, const double *absorbances,
                           wavelength_t shorter, wavelength_t sensing, wavelength_t longer)
{
    equation_t from = equation_at(pigment, absorbances, shorter);
    equation_t to = equation_at(pigment, absorbances, longer);
    double ratio = spacing_ratio(shorter, sensing, longer);
    equation_t background = {
        from.absorbance + (to.absorbance - from.absorbance) / ratio,
        from.oxy + (to.oxy - from.oxy) / ratio,
        from.deoxy + (to.deoxy - from.deoxy) / ratio,
    };
    return solve(equation_at(pigment, absorbances, sensing), background);
}
