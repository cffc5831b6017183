#include "tools/nirs-host/tables.h"

#include <math.h>

#include "tools/nirs-host/calendar.h"

static void write_cell(FILE *stream, int decimals, double number)
{
    if (isfinite(number)) {
        fprintf(stream, "%.*f", decimals, number);
    }
    fputc(',', stream);
}

// For each pigment: whether some equation had all its inputs, and yet no solution.
typedef struct {
    bool blood, enzyme;
} unsolved_t;

static unsolved_t find_unsolved(const calibration_t *calibration, const reading_t *reading,
                                const tissue_state_t *state)
{
    bool has[WAVELENGTH_COUNT];
    for (wavelength_t k = 0; k < WAVELENGTH_COUNT; k++) {
        has[k] = !isnan(calibration->i0[k] + reading->levels[k]);
    }
    return (unsolved_t){
        .blood = has[NM_660] && has[NM_880] &&
                 (isnan(state->saturation_2_pct) ||
                  (has[NM_590] && isnan(state->saturation_3_590_pct)) ||
                  (has[NM_625] && isnan(state->saturation_3_625_pct))),
        .enzyme =
            has[NM_605] && has[NM_625] &&
            (isnan(state->cytochrome_2_pct) || (has[NM_590] && isnan(state->cytochrome_3_pct))),
    };
}

static void warn_of_unsolved(const deployment_t *deployment, size_t count, const char *column,
                             warnings_t *warnings)
{
    if (count > 0) {
        warnings_add(warnings,
                     "%s: in %zu of %zu records the light is too far from the calibration for some "
                     "%s column",
                     deployment->name, count, deployment->record_count, column);
    }
}

static void write_notes(FILE *stream, const record_t *record, const reading_t *reading,
                        bool is_unsolved)
{
    const struct {
        bool applies;
        const char *text;
    } notes[] = {
        {!record->is_finished, "unfinished"},
        {record->has_loss, "bytes lost"},
        {is_unsolved, "no solution"},
    };
    const char *separator = "";
    for (size_t i = 0; i < sizeof notes / sizeof *notes; i++) {
        if (notes[i].applies) {
            fprintf(stream, "%s%s", separator, notes[i].text);
            separator = " / ";
        }
    }
    for (int channel = 0; channel < LEVEL_COUNT; channel++) {
        if (reading->states[channel] > LEVEL_GOOD) {
            fprintf(stream, "%s%s %s", separator, channel_name(channel),
                    level_state_name(reading->states[channel]));
            separator = " / ";
        }
    }
}

void write_results(FILE *stream, const deployment_t *deployment, const calibration_t *calibration,
                   warnings_t *warnings)
{
    fputs("record,time_s,clock,light_time_s,saturation_2_pct,saturation_3_590_pct,"
          "saturation_3_625_pct,blood_volume,cytochrome_2_pct,cytochrome_3_pct,pulse_bpm,"
          "pulse_deviation_bpm,temperature_c,notes\n",
          stream);
    readings_warn(deployment, warnings);
    size_t unsolved_blood = 0;
    size_t unsolved_enzyme = 0;
    for (size_t i = 0; i < deployment->record_count; i++) {
        const record_t *record = &deployment->records[i];
        reading_t reading = reading_of(record);
        tissue_state_t state = calibration_apply(calibration, &reading);
        fprintf(stream, "%zu,%.1f,%s,", i + 1, record->time_s,
                calendar_date(deployment->started_s + record->time_s).text);
        write_cell(stream, 1, reading.light_time_s);
        write_cell(stream, 2, state.saturation_2_pct);
        write_cell(stream, 2, state.saturation_3_590_pct);
        write_cell(stream, 2, state.saturation_3_625_pct);
        write_cell(stream, 4, state.blood_volume);
        write_cell(stream, 2, state.cytochrome_2_pct);
        write_cell(stream, 2, state.cytochrome_3_pct);
        write_cell(stream, 1, reading.pulse_bpm);
        write_cell(stream, 1, reading.pulse_deviation_bpm);
        write_cell(stream, 2, reading.temperature_c);
        unsolved_t unsolved = find_unsolved(calibration, &reading, &state);
        unsolved_blood += unsolved.blood;
        unsolved_enzyme += unsolved.enzyme;
        write_notes(stream, record, &reading, unsolved.blood || unsolved.enzyme);
        fputc('\n', stream);
        for (wavelength_t k = NM_880; k < WAVELENGTH_COUNT; k++) {
            if (reading.states[k] == LEVEL_GOOD && isnan(calibration->i0[k])) {
                warnings_add(warnings, "%s: %s has no calibration, so what needs it is empty",
                             deployment->name, channel_name((int)k));
            }
        }
    }
    warn_of_unsolved(deployment, unsolved_blood, "saturation", warnings);
    warn_of_unsolved(deployment, unsolved_enzyme, "cytochrome", warnings);
}

void write_raw(FILE *stream, const deployment_t *deployment)
{
    fputs("record,time_s,channel,port,value\n", stream);
    for (size_t i = 0; i < deployment->record_count; i++) {
        const record_t *record = &deployment->records[i];
        for (size_t j = 0; j < record->value_count; j++) {
            const value_t *value = &record->values[j];
            fprintf(stream, "%zu,%.3f,%s,%u,", i + 1, value->time_s, channel_name(value->channel),
                    value->port);
            if (!value->is_lost) {
                fprintf(stream, "%u", value->number);
            }
            fputc('\n', stream);
        }
    }
}
