#include "tools/nirs-host/reading.h"

#include <math.h>

#define VOLTS_PER_COUNT (5.0 / (FULL_SCALE + 1))
#define CLIPPED_COUNTS 4080 // a mean this near the rail has samples on it
#define DARK_COUNTS 20      // below this, one count is over 5 % of the light

// Port 4 gives 40 mV/K above 223 K.
#define VOLTS_PER_K 0.04
#define LOWEST_C (223 - 273.15)

typedef struct {
    double sum, time_sum_s;
    size_t count;
} total_t;

// Against port 1; 0 for a port that does not show the level of the light.
static int port_gain(int port)
{
    return port == 1 ? 1 : port == 3 ? 10 : 0;
}

const char *channel_name(int channel)
{
    static const char *const names[CHANNEL_COUNT] = {
        "950 nm", "880 nm",      "660 nm",       "625 nm",         "605 nm",
        "590 nm", "temperature", "pulse period", "pulse deviation"};
    return names[channel];
}

const char *level_state_name(level_state_t state)
{
    static const char *const names[LEVEL_STATE_COUNT] = {
        "not measured", "good", "clipped", "dark", "lost", "not on port 1 or 3"};
    return names[state];
}

// Adds the means of one instruction to `total`, if they are good.
static level_state_t add_means(total_t *total, const value_t *means, size_t count)
{
    bool is_light = means->channel != CHANNEL_TEMPERATURE;
    int gain = is_light ? port_gain(means->port) : 1;
    total_t own = {0};
    bool is_clipped = false;
    for (const value_t *mean = means; mean < means + count; mean++) {
        if (!mean->is_lost) {
            own = (total_t){own.sum + mean->number, own.time_sum_s + mean->time_s, own.count + 1};
            is_clipped |= mean->number >= CLIPPED_COUNTS;
        }
    }
    if (own.count == 0) {
        return LEVEL_LOST;
    }
    if (gain == 0) {
        return LEVEL_WRONG_PORT;
    }
    bool is_low = own.sum < DARK_COUNTS * (double)own.count;
    if (is_clipped || is_low) {
        return is_light && !is_clipped ? LEVEL_DARK : LEVEL_CLIPPED;
    }
    *total = (total_t){total->sum + own.sum / gain, total->time_sum_s + own.time_sum_s,
                       total->count + own.count};
    return LEVEL_GOOD;
}

// Of several, the steadiest counts.
static void take_pulse(reading_t *reading, const value_t *period, const value_t *deviation)
{
    if (period->is_lost || deviation->is_lost || period->number == NO_PERIOD) {
        return;
    }
    double rate_bpm = 60.0 * period->sampling_hz / period->number;
    double deviation_bpm = rate_bpm * deviation->number / period->number;
    if (isnan(reading->pulse_bpm) || deviation_bpm < reading->pulse_deviation_bpm) {
        reading->pulse_bpm = rate_bpm;
        reading->pulse_deviation_bpm = deviation_bpm;
    }
}

// The logger times noise as readily as a pulse, so a head that sees no LED has none.
static bool is_blind(const reading_t *reading)
{
    bool has_dark = false;
    for (wavelength_t k = 0; k < WAVELENGTH_COUNT; k++) {
        if (reading->states[k] == LEVEL_GOOD || reading->states[k] == LEVEL_CLIPPED) {
            return false;
        }
        has_dark |= reading->states[k] == LEVEL_DARK;
    }
    return has_dark;
}

reading_t reading_of(const record_t *record)
{
    reading_t reading = {.pulse_bpm = NAN, .pulse_deviation_bpm = NAN};
    total_t totals[LEVEL_COUNT] = {0};
    for (size_t first = 0, count; first < record->value_count; first += count) {
        const value_t *values = &record->values[first];
        for (count = 1; first + count < record->value_count &&
                        values[count].instruction_at == values->instruction_at;) {
            count++;
        }
        if (values->channel < LEVEL_COUNT) {
            level_state_t *state = &reading.states[values->channel];
            level_state_t latest = add_means(&totals[values->channel], values, count);
            *state = *state == LEVEL_GOOD ? LEVEL_GOOD : latest;
        } else if (count == 2) {
            take_pulse(&reading, &values[0], &values[1]);
        }
    }
    if (is_blind(&reading)) {
        reading.pulse_bpm = reading.pulse_deviation_bpm = NAN;
    }
    total_t light = {0};
    for (int channel = 0; channel < LEVEL_COUNT; channel++) {
        const total_t *total = &totals[channel];
        reading.levels[channel] = total->count ? total->sum / (double)total->count : NAN;
        if (channel != CHANNEL_TEMPERATURE) {
            light.time_sum_s += total->time_sum_s;
            light.count += total->count;
        }
    }
    reading.light_time_s = light.count ? light.time_sum_s / (double)light.count : NAN;
    reading.temperature_c =
        LOWEST_C + reading.levels[CHANNEL_TEMPERATURE] * VOLTS_PER_COUNT / VOLTS_PER_K;
    return reading;
}

void readings_warn(const deployment_t *deployment, warnings_t *warnings)
{
    struct {
        size_t count, first;
    } cases[LEVEL_COUNT][LEVEL_STATE_COUNT] = {0};
    for (size_t i = deployment->record_count; i-- > 0;) {
        reading_t reading = reading_of(&deployment->records[i]);
        for (int channel = 0; channel < LEVEL_COUNT; channel++) {
            cases[channel][reading.states[channel]].count++;
            cases[channel][reading.states[channel]].first = i + 1;
        }
    }
    for (int channel = 0; channel < LEVEL_COUNT; channel++) {
        bool is_needed = channel != NM_950 && channel != CHANNEL_TEMPERATURE;
        size_t unmeasured = cases[channel][LEVEL_UNMEASURED].count;
        if (is_needed && unmeasured > 0 && unmeasured == deployment->record_count) {
            warnings_add(warnings, "%s: no record has %s, so what needs it is empty",
                         deployment->name, channel_name(channel));
        }
        for (level_state_t state = LEVEL_CLIPPED; state < LEVEL_STATE_COUNT; state++) {
            if (cases[channel][state].count) {
                warnings_add(warnings, "%s: %s is %s in %zu of %zu records, first in record %zu",
                             deployment->name, channel_name(channel), level_state_name(state),
                             cases[channel][state].count, deployment->record_count,
                             cases[channel][state].first);
            }
        }
    }
}
