// From absorbances to the state of a pigment, by the equations of Ryland's thesis. They assume one
// path length for all wavelengths, and that nothing else in the tissue changes.
#pragma once

// In the order of the script's LED1 to LED6.
typedef enum {
    NM_950,
    NM_880,
    NM_660,
    NM_625,
    NM_605,
    NM_590,
    WAVELENGTH_COUNT,
} wavelength_t;

extern const int wavelengths_nm[WAVELENGTH_COUNT];

// Molar extinction in 1/(cm M), to base 10. For cytochrome, `oxy` is oxidised and `deoxy` reduced.
typedef struct {
    double oxy[WAVELENGTH_COUNT], deoxy[WAVELENGTH_COUNT];
} pigment_t;

extern const pigment_t haemoglobin_spectrum, cytochrome_spectrum;

// Both are NaN if an absorbance is, or if no positive amount of the pigment gives the absorbances.
typedef struct {
    double fraction;    // in the `oxy` form; not held between 0 and 1
    double amount_cm_m; // concentration times path length
} mixture_t;

double mixture_absorbance(const pigment_t *pigment, mixture_t mixture, wavelength_t wavelength);

// `absorbances` has one for each wavelength.
mixture_t mixture_by_two(const pigment_t *pigment, const double *absorbances, wavelength_t sensing,
                         wavelength_t reference);

// The reference is the straight line between two wavelengths on either side.
mixture_t mixture_by_three(const pigment_t *pigment, const double *absorbances,
                           wavelength_t shorter, wavelength_t sensing, wavelength_t longer);

// The thesis's capital lambda.
double spacing_ratio(wavelength_t shorter, wavelength_t sensing, wavelength_t longer);
