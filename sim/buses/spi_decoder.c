#include "sim/buses/spi_decoder.h"

#include "models/units.h"
#include "sim/buses/spi_shift.h"

#define CPOL 2U
#define CPHA 1U

static bool idles_high(const spi_decoder_t *decoder)
{
    return decoder->mode & CPOL;
}

static bool samples_trailing(const spi_decoder_t *decoder)
{
    return decoder->mode & CPHA;
}

static void finish_byte(spi_decoder_t *decoder, int64_t time_ns)
{
    const spi_device_t *device = decoder->device;
    spi_byte_t byte = {decoder->bits, decoder->mode,
                       NS_PER_S / (double)decoder->shortest_period_ns};
    decoder->bit_count = 0;
    decoder->is_in_byte = decoder->has_answer = false;
    if (decoder->is_selected && device->received) {
        device->received(device->context, &byte, time_ns);
    } else if (!decoder->is_selected && device->overheard) {
        device->overheard(device->context, &byte, time_ns);
    }
}

void spi_decoder_restart(spi_decoder_t *decoder, bool is_selected, int64_t time_ns)
{
    // A device that listens while it is not selected may need only a few bits.
    if (!decoder->is_selected && decoder->bit_count > 0) {
        finish_byte(decoder, time_ns);
    }
    decoder->is_selected = is_selected;
    decoder->mode = decoder->device->modes[net_is_high(decoder->nets.sck)];
    decoder->bit_count = 0;
    decoder->is_in_byte = decoder->has_answer = false;
    net_release(&decoder->miso, time_ns);
}

static void drive_next_bit(spi_decoder_t *decoder, int64_t time_ns)
{
    const spi_device_t *device = decoder->device;
    if (!decoder->has_answer) {
        decoder->answer = device->peek(device->context, time_ns);
        decoder->has_answer = true;
    }
    if (decoder->answer == SPI_LATE_BYTE && decoder->bit_count == device->late_bits) {
        decoder->answer = device->answer_late(device->context, time_ns);
    }
    if (decoder->answer < 0) {
        net_release(&decoder->miso, time_ns);
    } else {
        unsigned bit = SPI_BITS - 1 - decoder->bit_count;
        net_drive_level(&decoder->miso, decoder->answer >> bit & 1, time_ns);
    }
}

void spi_decoder_present(spi_decoder_t *decoder, int64_t time_ns)
{
    if (decoder->is_selected && !samples_trailing(decoder)) {
        drive_next_bit(decoder, time_ns);
    }
}

// An answer whose first bit is on MISO already stays, as it would in a shift register.
static void begin_byte(spi_decoder_t *decoder, int64_t time_ns)
{
    int answer = decoder->device->exchange(decoder->device->context, time_ns);
    decoder->answer = decoder->has_answer ? decoder->answer : answer;
    decoder->is_in_byte = decoder->has_answer = true;
}

static void sample(spi_decoder_t *decoder, int64_t time_ns)
{
    decoder->shortest_period_ns =
        decoder->bit_count == 0
            ? NEVER_NS
            : earlier_ns(decoder->shortest_period_ns, time_ns - decoder->sampled_ns);
    decoder->sampled_ns = time_ns;
    decoder->bits = (uint8_t)(decoder->bits << 1 | net_is_high(decoder->nets.mosi));
    if (++decoder->bit_count == SPI_BITS) {
        finish_byte(decoder, time_ns);
    }
}

void spi_decoder_clock(spi_decoder_t *decoder, bool is_high, int64_t time_ns)
{
    bool is_trailing = is_high == idles_high(decoder);
    if (decoder->is_selected && !decoder->is_in_byte && !is_trailing) {
        begin_byte(decoder, time_ns);
    }
    if (is_trailing == samples_trailing(decoder)) {
        sample(decoder, time_ns);
    } else if (decoder->is_selected) {
        drive_next_bit(decoder, time_ns);
    }
}

void spi_decoder_init(spi_decoder_t *decoder, const spi_device_t *device, spi_nets_t nets)
{
    *decoder = (spi_decoder_t){device, nets, .mode = device->modes[net_is_high(nets.sck)]};
    net_attach(nets.miso, &decoder->miso, "a part on the SPI");
}
