// The light that each LED would return without haemoglobin and cytochrome: the thesis's I0. The
// logger cannot measure it, so it comes from a stretch of data in which the tissue's state is
// assumed.
#pragma once

#include "tools/nirs-host/reading.h"

typedef struct {
    double saturation_pct, haemoglobin_umol_per_l;
    double cytochrome_oxidised_pct, cytochrome_umol_per_l;
    double path_cm;
    double i0[WAVELENGTH_COUNT]; // in counts at port 1; NaN if unknown
} calibration_t;

// The assumptions, with no I0.
calibration_t calibration_default(void);

// By the times at which records start.
typedef struct {
    double from_s;
    double to_s; // NaN takes the first three records that have good light at 660 and 880 nm
} stretch_t;

// Finds I0 for the assumptions that `calibration` has. Gives the number of records that it used.
size_t calibration_fit(calibration_t *calibration, const deployment_t *deployment,
                       stretch_t stretch);

bool calibration_read(calibration_t *calibration, arena_t *arena, const char *path,
                      problem_t *problem);
void calibration_write(const calibration_t *calibration, FILE *stream);

// What is NaN could not be worked out.
typedef struct {
    double saturation_2_pct, saturation_3_590_pct, saturation_3_625_pct;
    double blood_volume; // 1 is as assumed
    double cytochrome_2_pct, cytochrome_3_pct;
} tissue_state_t;

tissue_state_t calibration_apply(const calibration_t *calibration, const reading_t *reading);
