#include "sim/buses/serial_decoder.h"

#include <math.h>

#include "models/units.h"

// One narrow pulse is a glitch. This many come from a sender so fast that no stop bit is missed.
#define NARROW_PULSES_FOR_ERROR 4

#define BIT_JITTER 0.25
#define USUAL_RATE_TOLERANCE 0.05

serial_decoder_t serial_decoder_of(double baud)
{
    return (serial_decoder_t){NS_PER_S / baud, .edge_ns = NEVER_NS, .start_ns = NEVER_NS,
                              .error_ns = NEVER_NS};
}

static int64_t sample_ns(const serial_decoder_t *decoder, unsigned bit)
{
    return decoder->start_ns == NEVER_NS
               ? NEVER_NS
               : decoder->start_ns + (int64_t)((bit + 0.5) * decoder->bit_ns);
}

int64_t serial_decoder_due_ns(const serial_decoder_t *decoder)
{
    return sample_ns(decoder, frame_first_stop_bit(FORMAT_8N1));
}

// A line that goes low and stays so before its first frame is only being set up.
static int end_frame(serial_decoder_t *decoder)
{
    bool is_set_up = !decoder->has_had_frame && decoder->levels == 0;
    if (!is_set_up && !decoder->is_high) {
        decoder->error_ns = earlier_ns(decoder->error_ns, serial_decoder_due_ns(decoder));
    }
    decoder->has_had_frame = true;
    decoder->start_ns = NEVER_NS;
    return is_set_up ? SERIAL_NO_BYTE : (int)frame_data(FORMAT_8N1, decoder->levels >> 1);
}

int serial_decoder_advance(serial_decoder_t *decoder, int64_t time_ns)
{
    for (; sample_ns(decoder, decoder->bit) <= time_ns; decoder->bit++) {
        decoder->levels |= (unsigned)decoder->is_high << decoder->bit;
        if (decoder->levels & 1) {
            decoder->start_ns = NEVER_NS; // a spike, and no start bit
        } else if (decoder->bit == frame_first_stop_bit(FORMAT_8N1)) {
            return end_frame(decoder);
        }
    }
    return SERIAL_NO_BYTE;
}

static void note_pulse(serial_decoder_t *decoder, int64_t width_ns, int64_t time_ns)
{
    decoder->pulses_ns[decoder->pulse_count++ % SERIAL_KEPT_PULSES] = width_ns;
    decoder->pulses_since_error += decoder->error_ns != NEVER_NS;
    decoder->narrow_count = (double)width_ns < decoder->bit_ns / 2 ? decoder->narrow_count + 1 : 0;
    if (decoder->narrow_count == NARROW_PULSES_FOR_ERROR) {
        decoder->error_ns = earlier_ns(decoder->error_ns, time_ns);
    }
}

void serial_decoder_set_level(serial_decoder_t *decoder, bool is_high, int64_t time_ns)
{
    if (is_high == decoder->is_high) {
        return;
    }
    if (time_ns > decoder->edge_ns) {
        note_pulse(decoder, time_ns - decoder->edge_ns, time_ns);
    }
    decoder->is_high = is_high;
    decoder->edge_ns = time_ns;
    if (!is_high && decoder->start_ns == NEVER_NS) {
        decoder->start_ns = time_ns;
        decoder->bit = decoder->levels = 0;
    }
}

void serial_decoder_float(serial_decoder_t *decoder)
{
    decoder->is_high = decoder->has_had_frame = false;
    decoder->edge_ns = decoder->start_ns = NEVER_NS;
}

// The mean of the pulses that are about this wide; NaN if there is only one, which may be a glitch.
static double typical_ns(const int64_t *pulses_ns, size_t count, double width_ns)
{
    double sum_ns = 0;
    unsigned alike = 0;
    for (size_t i = 0; i < count; i++) {
        if (fabs((double)pulses_ns[i] / width_ns - 1) <= BIT_JITTER) {
            sum_ns += (double)pulses_ns[i];
            alike++;
        }
    }
    return alike > 1 ? sum_ns / alike : NAN;
}

// The narrowest pulses are single bits.
double serial_decoder_suggested_baud(const serial_decoder_t *decoder)
{
    static const double usual[] = {300,   600,   1200,  2400,  4800,  9600,   14400,  19200,
                                   28800, 31250, 38400, 57600, 74880, 115200, 230400, 250000};
    size_t count =
        decoder->pulse_count < SERIAL_KEPT_PULSES ? decoder->pulse_count : SERIAL_KEPT_PULSES;
    double bit_ns = NAN;
    for (size_t i = 0; i < count; i++) {
        bit_ns = fmin(bit_ns, typical_ns(decoder->pulses_ns, count, (double)decoder->pulses_ns[i]));
    }
    double baud = NS_PER_S / bit_ns;
    for (size_t i = 0; i < sizeof usual / sizeof *usual; i++) {
        if (fabs(baud / usual[i] - 1) <= USUAL_RATE_TOLERANCE) {
            return usual[i];
        }
    }
    return round(baud);
}
