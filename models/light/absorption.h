// How strongly blood and cytochrome c oxidase absorb light. Left out: carboxy- and methaemoglobin,
// the other cytochromes, myoglobin, scattering by the cells, and the differences between species.
#pragma once

#define WAVELENGTH_LIMITS .unit = "nm", .min = 590, .max = 950
#define MM_PER_CM 10

// Decadic molar extinctions, in 1/(cm mol/L).
typedef struct {
    double wavelength_nm;
    double oxygenated, deoxygenated; // or oxidised and reduced
} extinction_t;

extinction_t cytochrome_extinction_at(double wavelength_nm);

// Natural absorption coefficients of whole blood.
typedef struct {
    double oxygenated_per_mm;
    double deoxygenated_per_mm;
} blood_absorption_t;

blood_absorption_t blood_absorption_at(double wavelength_nm);

// `saturation` is from 0 to 1.
static inline double blood_absorption_per_mm(const blood_absorption_t *blood, double saturation)
{
    return saturation * blood->oxygenated_per_mm + (1 - saturation) * blood->deoxygenated_per_mm;
}
