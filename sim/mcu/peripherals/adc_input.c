#include "sim/mcu/peripherals/adc_input.h"

#include <stdio.h>

#include "models/units.h"

#define LOWEST_AREF_V 1.0
#define SAME_VOLTAGE_V 0.1 // an assumption: a board may well tie AREF to the supply
#define CODE_COUNT 1024
// Keeps a voltage that lies exactly on a step, such as 1.1 V against 2.2 V, from rounding down.
#define ROUNDING_MARGIN 1e-9

static void warn(const adc_input_t *input, const char *message)
{
    if (!input->unwanted) {
        bus_warn(input->ports->bus, message);
    }
}

// Where AREF shares a port pin, a board may still give its voltage under that name.
static double aref_voltage(const adc_input_t *input)
{
    double voltage_v = ports_voltage(input->ports, PIN_AREF);
    if (isnan(voltage_v) && input->layout->reference_pin != PIN_AREF) {
        voltage_v = ports_voltage(input->ports, input->layout->reference_pin);
    }
    if (voltage_v > 0) {
        if (voltage_v < LOWEST_AREF_V ||
            voltage_v > input->ports->bus->core->vcc_v + SAME_VOLTAGE_V) {
            warn(input, "the voltage on AREF is outside the data sheet's range, 1 V to the supply");
        }
        return voltage_v;
    }
    warn(input, "the ADC uses AREF, but the board puts no voltage there; taking the supply");
    return input->ports->bus->core->vcc_v;
}

static double reference_voltage(const adc_input_t *input, adc_reference_t reference)
{
    switch (reference) {
    case REFERENCE_SUPPLY:
        return input->ports->bus->core->vcc_v;
    case REFERENCE_AREF:
        return aref_voltage(input);
    case REFERENCE_2V56:
        return HIGH_REFERENCE_V;
    case REFERENCE_RESERVED:
        warn(input, "the ADC uses a reserved reference; taking 1.1 V");
        return BANDGAP_V;
    default:
        return BANDGAP_V;
    }
}

// The other references come out on a pin that is only AREF.
static void check_for_short(const adc_input_t *input, double reference_v)
{
    if (input->layout->reference_pin == PIN_AREF &&
        fabs(ports_voltage(input->ports, PIN_AREF) - reference_v) > SAME_VOLTAGE_V) {
        warn(input, "the ADC's reference is shorted to the voltage that the board puts on AREF; "
                    "select AREF before the first conversion, as analogReference(EXTERNAL) does");
    }
}

static double channel_voltage(adc_input_t *input, unsigned channel)
{
    const bus_t *bus = input->ports->bus;
    const mcu_host_t *host = &bus->core->host;
    int pin = input->layout->pins[channel];
    double voltage_v = ports_voltage(input->ports, pin);
    if (isnan(voltage_v)) {
        voltage_v = 0;
        if (!input->unwanted && !(input->floating_channels >> channel & 1)) {
            char message[80];
            snprintf(message, sizeof message, "nothing is connected to ADC%u; it reads 0 V",
                     channel);
            host->warn(host->context, message, bus_now_ns(bus));
            input->floating_channels |= (uint16_t)(1U << channel);
        }
    }
    host->adc_sampled(host->context, pin, voltage_v, bus_now_ns(bus));
    return voltage_v;
}

static double source_voltage(adc_input_t *input, unsigned source)
{
    switch (source) {
    case ADC_GROUND:
        return 0;
    case ADC_BANDGAP:
        return BANDGAP_V;
    case ADC_THERMOMETER:
        return input->layout->thermometer_v;
    case ADC_RESERVED:
        warn(input, "the ADC converts a reserved channel; it reads 0 V");
        return 0;
    default:
        return channel_voltage(input, source);
    }
}

static uint16_t quantise(double steps, int lowest_code)
{
    double code = floor(steps + ROUNDING_MARGIN);
    code = isnan(code) ? 0 : clamp(code, lowest_code, lowest_code + CODE_COUNT - 1);
    return (uint16_t)((int)code & (CODE_COUNT - 1));
}

uint16_t adc_input_sample(adc_input_t *input, adc_route_t route)
{
    double reference_v = reference_voltage(input, route.reference);
    if (route.reference != REFERENCE_AREF) {
        check_for_short(input, reference_v);
    }
    double codes_per_v = CODE_COUNT / reference_v;
    double voltage_v = source_voltage(input, route.positive);
    if (route.negative != ADC_GROUND) {
        bool is_shorted = route.negative == route.positive;
        voltage_v =
            is_shorted ? 0 : route.gain * (voltage_v - channel_voltage(input, route.negative));
    }
    return route.is_bipolar ? quantise(voltage_v * codes_per_v / 2, -CODE_COUNT / 2)
                            : quantise(voltage_v * codes_per_v, 0);
}
