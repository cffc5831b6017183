// Analog Devices' ADF7020 transceiver: its three-wire port, its data clock on the SPI, and its
// INT/LOCK pin. channel.c carries the bytes.
#include "sim/parts/adf7020/channel.h"
#include "sim/parts/adf7020/registers.h"

#define REGULATOR_NS 10000
#define TURNAROUND_BITS 5
#define IDLE_DATA 0xFF

// From the data sheet.
#define OFF_MA 0.001
#define RECEIVE_MA 19
#define TRANSMIT_MA 26.8
#define TRANSMIT_DBM 10
// Assumed.
#define STANDBY_MA 2
#define SILENT_TRANSMIT_MA 14.8

typedef enum {
    STATE_OFF,
    STATE_STARTING,
    STATE_STANDBY,
    STATE_RECEIVING,
    STATE_TRANSMITTING,
} state_t;

typedef struct {
    radio_settings_t radio; // first, for its fields
    int ce, sle, sdata, sclk, int_lock;
    double crystal_hz, start_up_s, turnaround_s;
} settings_t;

typedef struct {
    const settings_t *settings;
    radio_t radio;
    bool is_enabled, is_clocking;
    int64_t enabled_ns;
    uint32_t shifted;
    adf7020_registers_t registers;
    adf7020_mode_t mode;
    radio_tuning_t tuning;
} transceiver_t;

static const field_t fields[] = {
    {FIELD(settings_t, ce, PIN), .required = true, .help = "chip enable"},
    {FIELD(settings_t, sle, PIN), .required = true, .help = "latches a register"},
    {FIELD(settings_t, sdata, PIN), .required = true, .help = "the registers' data"},
    {FIELD(settings_t, sclk, PIN), .required = true, .help = "and their clock"},
    {FIELD(settings_t, int_lock, PIN), .help = "what INT/LOCK drives high after a sync word"},
    {FIELD(settings_t, crystal_hz, NUMBER), .unit = "Hz", .min = 1e6, .max = 24e6,
     .fallback = 11059200, .help = "the radio's own crystal"},
    {FIELD(settings_t, start_up_s, NUMBER), .unit = "s", .max = 1, .fallback = 3e-3,
     .help = "from the rise of CE until it can send or hear"},
    {FIELD(settings_t, turnaround_s, NUMBER), .unit = "s", .max = 1, .fallback = 150e-6,
     .help = "the same from a change of mode or tuning; five bits add to it"},
    {FIELD(radio_settings_t, bit_error_rate, SOURCE), .max = 0.5,
     .help = "the share of bits that arrive inverted; the worse end of a link counts"},
    {FIELD(radio_settings_t, damage_pct, SOURCE), .unit = "%", .max = 100,
     .help = "the share of packets that a burst of noise damages; likewise"},
    {FIELD(radio_settings_t, loss_pct, SOURCE), .unit = "%", .max = 100,
     .help = "the share of packets that are not heard at all; likewise"},
    {FIELD(radio_settings_t, damage_bytes, INTEGER), .min = 1, .max = RADIO_KEPT_BYTES,
     .fallback = 8, .help = "the length of such a burst in what it hears"},
    {0},
};

static int64_t started_ns(const transceiver_t *chip)
{
    return chip->enabled_ns + ns_from_s(chip->settings->start_up_s);
}

static int64_t turnaround_ns(const transceiver_t *chip)
{
    return ns_from_s(chip->settings->turnaround_s) + radio_bits_ns(&chip->tuning, TURNAROUND_BITS);
}

static state_t state_at(const transceiver_t *chip, int64_t time_ns)
{
    if (!chip->is_enabled) {
        return STATE_OFF;
    }
    return time_ns < started_ns(chip) ? STATE_STARTING : STATE_STANDBY + chip->mode;
}

// The amplifier's share grows with the amplitude that it puts out.
static double supply_ma(const transceiver_t *chip)
{
    if (chip->mode == ADF7020_TRANSMIT) {
        double amplitude = pow(10, (adf7020_power_dbm(&chip->registers) - TRANSMIT_DBM) / 20);
        return SILENT_TRANSMIT_MA + (TRANSMIT_MA - SILENT_TRANSMIT_MA) * amplitude;
    }
    if (chip->mode == ADF7020_RECEIVE) {
        return RECEIVE_MA;
    }
    return chip->is_enabled ? STANDBY_MA : OFF_MA;
}

static void report(const part_t *part, int64_t time_ns)
{
    part_publish(part, RADIO_STATE, time_ns, state_at(part_state(part), time_ns));
    part_draw(part, time_ns, supply_ma(part_state(part)));
}

static void drive_int_lock(part_t *part, bool high, int64_t time_ns)
{
    const settings_t *settings = part_settings(part);
    part_drive_pin(part, settings->int_lock, high ? PIN_HIGH : PIN_LOW, time_ns);
}

// What the others have sent by this time comes first.
static transceiver_t *chip_at(const part_t *part, int64_t time_ns)
{
    part_await_others(part, time_ns);
    return part_state(part);
}

// One node cannot stop another, which may have run ahead. So a receiver looks again at the first
// instant at which a transmission that it cannot yet know of could reach it.
static int64_t next_look_ns(const transceiver_t *chip, int64_t now_ns)
{
    if (state_at(chip, now_ns) == STATE_STARTING) {
        return started_ns(chip);
    }
    if (chip->is_clocking || chip->radio.listens_from_ns == NEVER_NS) {
        return NEVER_NS;
    }
    return radio_earliest_due_ns(&chip->radio, turnaround_ns(chip), now_ns);
}

static int ask_for_byte(void *context, int64_t time_ns)
{
    radio_begin_byte(&chip_at(context, time_ns)->radio, time_ns);
    return IDLE_DATA;
}

static void send_byte(void *context, uint8_t byte, int64_t time_ns)
{
    radio_finish_byte(&chip_at(context, time_ns)->radio, byte, time_ns);
}

static int offer_byte(void *context, int64_t time_ns)
{
    transceiver_t *chip = chip_at(context, time_ns);
    int byte = radio_peek(&chip->radio, time_ns);
    if (byte < 0) {
        chip->is_clocking = false;
        drive_int_lock(context, false, time_ns);
        part_set_alarm(context, next_look_ns(chip, time_ns));
    }
    return byte < 0 ? SPI_NO_BYTE : byte;
}

static void note_delivery(void *context, uint8_t byte, int64_t time_ns)
{
    (void)byte;
    transceiver_t *chip = chip_at(context, time_ns);
    if (chip->radio.delivered_count == 0) {
        drive_int_lock(context, false, time_ns);
    }
    radio_take(&chip->radio);
}

static void start_clock(part_t *part, const spi_controller_t *controller, int64_t time_ns)
{
    transceiver_t *chip = part_state(part);
    problem_t problem;
    chip->is_clocking = part_clock_spi(part, controller, &problem);
    if (!chip->is_clocking) {
        part_warn(part, "clock", time_ns, "%s", problem.message);
        radio_rest(&chip->radio, time_ns);
    }
}

// It acts on an edge of the processor's clock, as do the bits that it clocks through the SPI.
static void look(part_t *part, int64_t due_ns)
{
    int64_t time_ns = part_next_cycle_ns(part, due_ns);
    transceiver_t *chip = chip_at(part, time_ns);
    part_publish(part, RADIO_STATE, time_ns, state_at(chip, time_ns));
    if (chip->radio.due_ns <= time_ns) {
        start_clock(part,
                    &(spi_controller_t){part, chip->radio.packet_rate_hz, offer_byte, note_delivery,
                                        time_ns},
                    time_ns);
        drive_int_lock(part, chip->is_clocking, time_ns);
    }
    part_set_alarm(part, next_look_ns(chip, time_ns));
}

static void rest(part_t *part, int64_t time_ns)
{
    transceiver_t *chip = part_state(part);
    if (chip->is_clocking) {
        chip->is_clocking = false;
        part_stop_spi(part);
        drive_int_lock(part, false, time_ns);
    }
    radio_rest(&chip->radio, time_ns);
}

static void begin_mode(part_t *part, int64_t time_ns)
{
    transceiver_t *chip = part_state(part);
    int64_t turned_ns = time_ns + turnaround_ns(chip);
    int64_t ready_ns = turned_ns > started_ns(chip) ? turned_ns : started_ns(chip);
    if (chip->mode == ADF7020_RECEIVE && chip->tuning.sync_bits > 0) {
        radio_listen(&chip->radio, &chip->tuning, ready_ns);
    } else if (chip->mode == ADF7020_TRANSMIT) {
        if (ready_ns > turned_ns) {
            part_warn(part, "start", time_ns,
                      "it is told to send %.0f us before its start-up is over, and what it gets "
                      "until then is lost",
                      (double)(ready_ns - turned_ns) / 1e3);
        }
        radio_prepare_to_send(&chip->radio, &chip->tuning, ready_ns);
        start_clock(
            part,
            &(spi_controller_t){part, chip->tuning.bit_rate_hz, ask_for_byte, send_byte, turned_ns},
            time_ns);
    }
}

static bool is_same_tuning(const radio_tuning_t *one, const radio_tuning_t *other)
{
    return one->frequency_hz == other->frequency_hz && one->bit_rate_hz == other->bit_rate_hz &&
           one->sync_word == other->sync_word && one->sync_bits == other->sync_bits &&
           one->sync_tolerance_bits == other->sync_tolerance_bits;
}

static void follow_registers(part_t *part, int64_t time_ns)
{
    transceiver_t *chip = part_state(part);
    adf7020_mode_t mode = adf7020_mode(&chip->registers);
    radio_tuning_t tuning = adf7020_tuning(&chip->registers, chip->settings->crystal_hz);
    if (mode != chip->mode || !is_same_tuning(&tuning, &chip->tuning)) {
        rest(part, time_ns);
        chip->mode = mode;
        chip->tuning = tuning;
        const char *fault = mode == ADF7020_STANDBY ? NULL : adf7020_tuning_fault(&tuning);
        if (fault) {
            part_warn(part, "tuning", time_ns, "it is set to %.7g MHz and %u bit/s, but %s",
                      tuning.frequency_hz / 1e6, tuning.bit_rate_hz, fault);
        } else if (tuning.frequency_hz > 0 && tuning.bit_rate_hz > 0) {
            begin_mode(part, time_ns);
        }
    }
    report(part, time_ns);
    part_set_alarm(part, next_look_ns(chip, time_ns));
}

static void latch(part_t *part, bool is_high, int64_t time_ns)
{
    transceiver_t *chip = part_state(part);
    if (!is_high) {
        return;
    }
    if (!chip->is_enabled || time_ns < chip->enabled_ns + REGULATOR_NS) {
        part_warn(part, "power", time_ns,
                  "a register (0x%08x) is lost: CE must have been high for %d us", chip->shifted,
                  REGULATOR_NS / 1000);
        return;
    }
    const char *unmodelled = adf7020_write(&chip->registers, chip->shifted);
    if (unmodelled) {
        part_warn(part, unmodelled, time_ns, "%s", unmodelled);
    }
    follow_registers(part, time_ns);
}

// A reset or a power cut lets CE fall, so they need no care of their own.
static void enable(part_t *part, bool is_high, int64_t time_ns)
{
    transceiver_t *chip = part_state(part);
    chip->is_enabled = is_high;
    chip->enabled_ns = time_ns;
    chip->registers = (adf7020_registers_t){0};
    follow_registers(part, time_ns);
}

static void shift(part_t *part, bool is_high, int64_t time_ns)
{
    (void)time_ns;
    transceiver_t *chip = part_state(part);
    if (is_high) {
        chip->shifted = chip->shifted << 1 | part_pin_is_high(part, chip->settings->sdata);
    }
}

static void start(part_t *part, int64_t time_ns)
{
    report(part, time_ns);
    drive_int_lock(part, false, time_ns);
}

static bool attach(part_t *part, problem_t *problem)
{
    transceiver_t *chip = part_state(part);
    const settings_t *settings = chip->settings = part_settings(part);
    part_on_edge(part, settings->ce, enable);
    part_on_edge(part, settings->sle, latch);
    part_on_edge(part, settings->sclk, shift);
    const int port[] = {settings->ce, settings->sle, settings->sclk, settings->sdata};
    for (size_t i = 0; i < COUNT_OF(port); i++) {
        part_hide_pin(part, port[i], FROM_EXPORTS);
    }
    return part_join_spi_as_master(part, problem) && radio_join(&chip->radio, part, problem);
}

const part_type_t adf7020_part = {
    .name = "adf7020",
    .help = "Analog Devices' ADF7020 radio, whose data clock drives the SPI as its slave",
    .fields = fields,
    .outputs = radio_outputs,
    .settings_size = sizeof(settings_t),
    .state_size = sizeof(transceiver_t),
    .attach = attach,
    .start = start,
    .alarm = look,
};
