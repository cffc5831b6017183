#include "models/light/absorption.h"

#include <stddef.h>

#include "models/units.h"

// Decadic molar extinction in 1/(cm mol/L), compiled by Scott Prahl from the data of W. B. Gratzer
// and N. Kollias: https://omlc.org/spectra/hemoglobin/. Rows are closer where the curves bend.
static const extinction_t haemoglobin[] = {
    {590, 14400.8, 28324.4}, {592, 10468.4, 25470}, {594, 7678.8, 22574.8}, {596, 5683.6, 19800},
    {600, 3200, 14677.2},    {604, 2128, 12567.6},  {606, 1789.2, 11513.2}, {610, 1506, 9443.6},
    {614, 1222.8, 7762},     {620, 942, 6509.6},    {626, 707.6, 5620},     {630, 610, 5148.8},
    {634, 512.4, 4730.8},    {640, 442, 4345.2},    {650, 368, 3750.12},    {660, 319.6, 3226.56},
    {670, 294, 2795.12},     {680, 277.6, 2407.92}, {690, 276, 2051.96},    {700, 290, 1794.28},
    {710, 314, 1540.48},     {720, 348, 1325.88},   {730, 390, 1102.2},     {740, 446, 1115.88},
    {750, 518, 1405.24},     {754, 548.4, 1541.76}, {760, 586, 1548.52},    {770, 650, 1311.88},
    {780, 710, 1075.44},     {790, 756, 890.8},     {800, 816, 761.72},     {810, 864, 717.08},
    {820, 916, 693.76},      {830, 974, 693.04},    {840, 1022, 692.36},    {850, 1058, 691.32},
    {860, 1092, 694.32},     {870, 1128, 705.84},   {880, 1154, 726.44},    {890, 1178, 743.6},
    {900, 1198, 761.84},     {904, 1206, 767.44},   {906, 1209.2, 769.8},   {910, 1214, 774.56},
    {920, 1224, 777.36},     {930, 1222, 763.84},   {940, 1214, 693.44},    {950, 1204, 602.24},
};

// Oxidised and reduced enzyme from bovine heart, measured by John Moody at the University of
// Plymouth, from the spectra of UCL's Biomedical Optics Research Laboratory:
// https://github.com/multimodalspectroscopy/UCL-NIR-Spectra. Rows are closer where the curves bend.
static const extinction_t cytochrome[] = {
    {590, 19604, 23972}, {595, 20708, 30025}, {600, 21040, 38860}, {602, 20723, 42144},
    {604, 20066, 43612}, {605, 19611, 43304}, {607, 18493, 40433}, {610, 16599, 32563},
    {615, 13529, 19037}, {620, 11173, 10795}, {625, 9622, 7019},   {630, 8597, 5300},
    {640, 7450, 3927},   {650, 6907, 3346},   {660, 6355, 3018},   {670, 5374, 2751},
    {680, 4382, 2571},   {690, 3727, 2463},   {700, 3350, 2386},   {720, 3185, 2200},
    {740, 3317, 1994},   {760, 3537, 1866},   {780, 3756, 1794},   {800, 3891, 1686},
    {820, 3945, 1609},   {840, 3902, 1575},   {860, 3778, 1563},   {880, 3589, 1561},
    {900, 3358, 1570},   {920, 3073, 1546},   {950, 2597, 1526},
};

// The rows are in order of wavelength, and joined by straight lines.
static extinction_t extinction_at(const extinction_t *row, size_t count, double wavelength_nm)
{
    for (; count > 2 && row[1].wavelength_nm < wavelength_nm; count--) {
        row++;
    }
    double share =
        (wavelength_nm - row->wavelength_nm) / (row[1].wavelength_nm - row->wavelength_nm);
    return (extinction_t){
        wavelength_nm,
        row->oxygenated + (row[1].oxygenated - row->oxygenated) * share,
        row->deoxygenated + (row[1].deoxygenated - row->deoxygenated) * share,
    };
}

extinction_t cytochrome_extinction_at(double wavelength_nm)
{
    return extinction_at(cytochrome, COUNT_OF(cytochrome), wavelength_nm);
}

// Prahl's figures for whole blood: 150 g/L, at 64,500 g/mol.
#define HAEMOGLOBIN_MOL_PER_L (150.0 / 64500)

static double absorption_per_mm(double extinction)
{
    return extinction * log(10) * HAEMOGLOBIN_MOL_PER_L / MM_PER_CM;
}

blood_absorption_t blood_absorption_at(double wavelength_nm)
{
    extinction_t row = extinction_at(haemoglobin, COUNT_OF(haemoglobin), wavelength_nm);
    return (blood_absorption_t){absorption_per_mm(row.oxygenated),
                                absorption_per_mm(row.deoxygenated)};
}
