#include "tools/nirs-host/calibration.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "models/units.h"
#include "sim/base/choices.h"
#include "sim/base/text.h"
#include "tools/nirs-host/words.h"

#define DEFAULT_RECORDS 3
#define FORMAT 1
#define MAX_FILE_SIZE (1 << 16)

#define KEY(name, member) name, offsetof(calibration_t, member)
#define I0_LIMITS 1e-6, 1e30

static const struct {
    const char *name;
    size_t offset;
    double min, max;
} keys[] = {
    {KEY("saturation_pct", saturation_pct), 0, 100},
    {KEY("haemoglobin_umol_per_l", haemoglobin_umol_per_l), 1, 500},
    {KEY("cytochrome_oxidised_pct", cytochrome_oxidised_pct), 0, 100},
    {KEY("cytochrome_umol_per_l", cytochrome_umol_per_l), 0.1, 100},
    {KEY("path_cm", path_cm), 0.1, 20},
    {KEY("i0_950nm", i0[NM_950]), I0_LIMITS},
    {KEY("i0_880nm", i0[NM_880]), I0_LIMITS},
    {KEY("i0_660nm", i0[NM_660]), I0_LIMITS},
    {KEY("i0_625nm", i0[NM_625]), I0_LIMITS},
    {KEY("i0_605nm", i0[NM_605]), I0_LIMITS},
    {KEY("i0_590nm", i0[NM_590]), I0_LIMITS},
};

calibration_t calibration_default(void)
{
    return (calibration_t){
        .saturation_pct = 75,
        .haemoglobin_umol_per_l = 75,
        .cytochrome_oxidised_pct = 75,
        .cytochrome_umol_per_l = 5,
        .path_cm = 2,
        .i0 = {NAN, NAN, NAN, NAN, NAN, NAN},
    };
}

static mixture_t assumed_blood(const calibration_t *calibration)
{
    return (mixture_t){calibration->saturation_pct / 100,
                       calibration->haemoglobin_umol_per_l * 1e-6 * calibration->path_cm};
}

static mixture_t assumed_enzyme(const calibration_t *calibration)
{
    return (mixture_t){calibration->cytochrome_oxidised_pct / 100,
                       calibration->cytochrome_umol_per_l * 1e-6 * calibration->path_cm};
}

size_t calibration_fit(calibration_t *calibration, const deployment_t *deployment,
                       stretch_t stretch)
{
    double log_sums[WAVELENGTH_COUNT] = {0};
    int counts[WAVELENGTH_COUNT] = {0};
    size_t used = 0;
    size_t limit = isnan(stretch.to_s) ? DEFAULT_RECORDS : SIZE_MAX;
    for (size_t i = 0; i < deployment->record_count && used < limit; i++) {
        const record_t *record = &deployment->records[i];
        reading_t reading = reading_of(record);
        if (fmax(record->time_s, 0) < stretch.from_s || record->time_s >= stretch.to_s ||
            reading.states[NM_660] != LEVEL_GOOD || reading.states[NM_880] != LEVEL_GOOD) {
            continue;
        }
        used++;
        for (wavelength_t k = 0; k < WAVELENGTH_COUNT; k++) {
            if (reading.states[k] == LEVEL_GOOD) {
                log_sums[k] += log10(reading.levels[k]);
                counts[k]++;
            }
        }
    }
    for (wavelength_t k = 0; k < WAVELENGTH_COUNT; k++) {
        double absorbance =
            mixture_absorbance(&haemoglobin_spectrum, assumed_blood(calibration), k) +
            mixture_absorbance(&cytochrome_spectrum, assumed_enzyme(calibration), k);
        calibration->i0[k] = counts[k] ? pow(10, log_sums[k] / counts[k] + absorbance) : NAN;
    }
    return used;
}

// As in the thesis, each pigment is solved for as if the other stayed as it was.
tissue_state_t calibration_apply(const calibration_t *calibration, const reading_t *reading)
{
    const pigment_t *blood = &haemoglobin_spectrum;
    const pigment_t *enzyme = &cytochrome_spectrum;
    double of_blood[WAVELENGTH_COUNT];
    double of_enzyme[WAVELENGTH_COUNT];
    for (wavelength_t k = 0; k < WAVELENGTH_COUNT; k++) {
        double absorbance = log10(calibration->i0[k] / reading->levels[k]);
        of_blood[k] = absorbance - mixture_absorbance(enzyme, assumed_enzyme(calibration), k);
        of_enzyme[k] = absorbance - mixture_absorbance(blood, assumed_blood(calibration), k);
    }
    mixture_t by_two = mixture_by_two(blood, of_blood, NM_660, NM_880);
    return (tissue_state_t){
        100 * by_two.fraction,
        100 * mixture_by_three(blood, of_blood, NM_590, NM_660, NM_880).fraction,
        100 * mixture_by_three(blood, of_blood, NM_625, NM_660, NM_880).fraction,
        by_two.amount_cm_m / assumed_blood(calibration).amount_cm_m,
        100 * mixture_by_two(enzyme, of_enzyme, NM_605, NM_625).fraction,
        100 * mixture_by_three(enzyme, of_enzyme, NM_590, NM_605, NM_625).fraction,
    };
}

void calibration_write(const calibration_t *calibration, FILE *stream)
{
    fprintf(stream, "# A calibration for nirs-host. I0 is in counts at port 1.\nformat = %d\n",
            FORMAT);
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        double value = *(const double *)((const char *)calibration + keys[i].offset);
        if (!isnan(value)) {
            fprintf(stream, "%s = %.9g\n", keys[i].name, value);
        }
    }
}

static bool read_key(calibration_t *calibration, const words_t *words, bool *is_given,
                     problem_t *problem)
{
    const char *name = words->words[0];
    if (words->count != 2) {
        return FAIL(problem, "expected a key and a number, as in i0_660nm = 3100");
    }
    if (strcasecmp(name, "format") == 0) {
        double format;
        return word_number("format", words->words[1], FORMAT, FORMAT, &format, problem);
    }
    choices_t choices = {.wanted = name};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (strcasecmp(keys[i].name, name) == 0) {
            if (is_given[i]) {
                return FAIL(problem, "%s is given twice", name);
            }
            is_given[i] = true;
            return word_number(name, words->words[1], keys[i].min, keys[i].max,
                               (double *)((char *)calibration + keys[i].offset), problem);
        }
        choices_add(&choices, keys[i].name);
    }
    problem_set(problem, "unknown key \"%.40s\"", name);
    return choices_explain(&choices, problem);
}

bool calibration_read(calibration_t *calibration, arena_t *arena, const char *path,
                      problem_t *problem)
{
    const char *text = text_read(arena, path, MAX_FILE_SIZE, problem);
    if (!text) {
        return false;
    }
    *calibration = calibration_default();
    bool is_given[COUNT_OF(keys)] = {0};
    words_t words = {.rest = arena_copy(arena, text, strlen(text))};
    while (words_next(&words, " \t=")) {
        if (!read_key(calibration, &words, is_given, problem)) {
            problem_prefix(problem, "%s:%d: ", path, words.line);
            return false;
        }
    }
    return !isnan(calibration->i0[NM_660] + calibration->i0[NM_880]) ||
           FAIL(problem, "%s: needs i0_660nm and i0_880nm at least", path);
}
