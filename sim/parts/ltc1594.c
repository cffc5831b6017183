// Linear Technology's LTC1594: a multiplexer of four channels and a 12-bit converter, wired as
// usual with one select for both, and COM at ground.
#include "sim/parts/spi_limits.h"

#define CHANNELS 4
#define CODES 4096
#define SAMPLING_BITS 2
#define DIODE_V 0.3

// The last four bits before select falls: EN, and the channel in D2 to D0.
#define WORD_MASK 0x0FU
#define ENABLE 0x08U

#define CONVERTING_MA 0.32
#define SHUT_DOWN_MA 1e-6

static const spi_limits_t limits = {{0, 3}, 320e3};

typedef struct {
    int select;
    signal_id_t ch0, ch1, ch2, ch3;
    signal_id_t reference_v;
    spi_pins_t bus;
} settings_t;

typedef struct {
    spi_byte_t word;     // the latest byte while select was high
    unsigned byte_count; // since it fell
    double held_v;
    uint32_t stream; // the bits of DOUT from the fall of select on, the first at the top
} converter_t;

static const field_t fields[] = {
    {FIELD(settings_t, select, PIN), .required = true,
     .help = "CSMUX and CSADC; it takes a channel while this is high, and converts while low"},
    {FIELD(settings_t, ch0, SOURCE), .unit = "V", .help = "the input of channel 0"},
    {FIELD(settings_t, ch1, SOURCE), .unit = "V", .help = "of channel 1"},
    {FIELD(settings_t, ch2, SOURCE), .unit = "V", .help = "of channel 2"},
    {FIELD(settings_t, ch3, SOURCE), .unit = "V", .help = "of channel 3"},
    {FIELD(settings_t, reference_v, SOURCE), .unit = "V", .min = 1.5, .max = 5.5, .fallback = 5,
     .help = "the input that would read as 4096"},
    SPI_PIN_FIELDS(settings_t),
    {0},
};

enum {
    OUTPUT_CHANNEL,
    OUTPUT_SAMPLE,
    OUTPUT_CODE,
};

static const signal_t outputs[] = {
    {"channel", "", "the channel of each conversion", SIGNAL_READING, .hidden = FROM_EXPORTS},
    {"sample_v", "V", "the voltage that it holds", SIGNAL_READING, .hidden = FROM_EXPORTS},
    {"code", "", "its result, from 0 to 4095", SIGNAL_READING, .hidden = FROM_EXPORTS},
    {0},
};

// Three bits of nothing and null, the code from its top, the code back from bit 1, and zeros.
static uint32_t stream_of(uint32_t code)
{
    uint32_t stream = code << 17;
    for (unsigned bit = 1; bit < 12; bit++) {
        stream |= (code >> bit & 1) << (17 - bit);
    }
    return stream;
}

// With no channel on, the capacitor keeps what it had.
static double sample(part_t *part, int64_t time_ns)
{
    const settings_t *settings = part_settings(part);
    converter_t *adc = part_state(part);
    unsigned word = adc->word.value & WORD_MASK;
    if (word < ENABLE || word >= ENABLE + CHANNELS) {
        part_warn(part, "channel", time_ns,
                  "no channel is on, so it converts a stale voltage: the last byte on the bus "
                  "before select fell was 0x%02x, and must end in 8 to b",
                  adc->word.value);
        return NAN;
    }
    spi_check_limits(part, &adc->word, limits, time_ns);
    unsigned channel = word - ENABLE;
    const signal_id_t inputs[CHANNELS] = {settings->ch0, settings->ch1, settings->ch2,
                                          settings->ch3};
    adc->held_v = part_level(part, inputs[channel], time_ns);
    if (adc->held_v < -DIODE_V || adc->held_v > part_supply_v(part) + DIODE_V) {
        part_warn(part, "input", time_ns, "the board puts %.4g V on channel %u, outside the supply",
                  adc->held_v, channel);
    }
    return channel;
}

static uint8_t convert(void *context, int64_t time_ns)
{
    part_t *part = context;
    const settings_t *settings = part_settings(part);
    converter_t *adc = part_state(part);
    double channel = sample(part, time_ns);
    double share = adc->held_v / part_level(part, settings->reference_v, time_ns);
    double code = clamp(round(share * CODES), 0, CODES - 1);
    adc->stream = stream_of((uint32_t)code);
    part_publish(part, OUTPUT_CHANNEL, time_ns, channel);
    part_publish(part, OUTPUT_SAMPLE, time_ns, adc->held_v);
    part_publish(part, OUTPUT_CODE, time_ns, code);
    return (uint8_t)(adc->stream >> 24);
}

static int answer(void *context, int64_t time_ns)
{
    (void)time_ns;
    const converter_t *adc = part_state(context);
    return adc->byte_count == 0 ? SPI_LATE_BYTE : (int)(adc->stream >> 24);
}

static void count_byte(void *context, const spi_byte_t *byte, int64_t time_ns)
{
    part_t *part = context;
    converter_t *adc = part_state(part);
    spi_check_limits(part, byte, limits, time_ns);
    adc->stream <<= 8;
    adc->byte_count += adc->byte_count < 2;
}

static void take_word(void *context, const spi_byte_t *byte, int64_t time_ns)
{
    (void)time_ns;
    converter_t *adc = part_state(context);
    adc->word = *byte;
}

static void follow_select(void *context, bool selected, int64_t time_ns)
{
    part_t *part = context;
    converter_t *adc = part_state(part);
    // A reset of the chip may cut a read short too, and is no mistake.
    if (adc->byte_count == 1 && part_firmware_is_running(part)) {
        part_warn(part, "short read", time_ns,
                  "select rose after one byte, but a conversion takes two");
    }
    adc->byte_count = 0;
    part_draw(part, time_ns, selected ? CONVERTING_MA : SHUT_DOWN_MA);
}

static void forget(part_t *part, bool is_powered, int64_t time_ns)
{
    (void)is_powered;
    (void)time_ns;
    converter_t *adc = part_state(part);
    adc->word.value = 0;
    adc->byte_count = 0;
    adc->held_v = 0;
}

static bool attach(part_t *part, problem_t *problem)
{
    const settings_t *settings = part_settings(part);
    part_draw(part, 0, SHUT_DOWN_MA);
    spi_device_t device = {
        .context = part,
        .select_pin = settings->select,
        .selected = follow_select,
        .exchange = answer,
        .received = count_byte,
        .overheard = take_word,
        .answer_late = convert,
        .late_bits = SAMPLING_BITS,
        .modes = {0, 3},
        .peek = answer,
    };
    return part_join_spi(part, settings->bus, &device, problem);
}

const part_type_t ltc1594_part = {
    .name = "ltc1594",
    .help = "Linear Technology's LTC1594, a 12-bit ADC with four channels, on the SPI",
    .fields = fields,
    .outputs = outputs,
    .settings_size = sizeof(settings_t),
    .state_size = sizeof(converter_t),
    .attach = attach,
    .power = forget,
};
