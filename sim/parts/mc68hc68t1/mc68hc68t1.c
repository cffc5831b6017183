// Motorola's MC68HC68T1 real-time clock: its SPI port and its supply.
#include "models/random.h"
#include "sim/parts/mc68hc68t1/timing.h"

#define WRITES 0x80U
#define TEST_MODE 0x40U
#define ADDRESS 0x3FU

static const spi_limits_t limits = {{1, 3}, 2.1e6};

static const field_t fields[] = {
    {FIELD(rtc_settings_t, enable, PIN), .required = true,
     .help = "slave select, which is active high"},
    {FIELD(rtc_settings_t, interrupt, PIN), .help = "what its open-drain INT pulls low"},
    {FIELD(rtc_settings_t, crystal_hz, NUMBER), .unit = "Hz", .min = 32768, .max = 4194304,
     .fallback = 32768, .help = "its own crystal"},
    {FIELD(rtc_settings_t, crystal_error_ppm, NUMBER), .unit = "ppm", .min = -1e5, .max = 1e5,
     .help = "how fast that runs; negative is slow"},
    {FIELD(rtc_settings_t, backup_battery, FLAG), .help = "it runs on through a power cut"},
    {FIELD(rtc_settings_t, line, SOURCE), .is_on_off = true, .fallback = 1,
     .help = "on while the supply that power sense watches is good"},
    {FIELD(rtc_settings_t, supply_ma, NUMBER), .unit = "mA", .max = 100, .fallback = 0.025,
     .help = "what it draws"},
    SPI_PIN_FIELDS(rtc_settings_t),
    {0},
};

static const signal_t outputs[] = {
    {"running", "", "on while its time counts", .kind = SIGNAL_SWITCH},
    {"interrupt", "", "on while it pulls INT low", SIGNAL_SWITCH, .hidden = FROM_EXPORTS},
    {"alarm", "", "each time that its alarm goes off", .kind = SIGNAL_EVENT},
    {0},
};

static bool is_within(unsigned address, unsigned first, unsigned count)
{
    return address >= first && address < first + count;
}

// Of the time or the alarm. The alarm's hours count as the time's do.
static void write_counter(part_t *part, uint8_t byte, int64_t time_ns)
{
    rtc_t *rtc = part_state(part);
    bool is_alarm = rtc->address >= ALARM;
    counter_id_t counter = rtc->address - (is_alarm ? ALARM : TIME);
    uint8_t value = calendar_mask(counter, byte);
    unsigned format = 0;
    if (is_alarm && counter == COUNTER_HOURS) {
        value &= (uint8_t)~TWELVE_HOURS;
        format = rtc->registers[TIME + COUNTER_HOURS] & TWELVE_HOURS;
    }
    if (!calendar_is_valid(counter, (uint8_t)(value | format))) {
        part_warn(part, "value", time_ns,
                  "0x%02x is out of range for register 0x%02x, which counts in BCD", byte,
                  rtc->address);
    }
    rtc->registers[rtc->address] = value;
    rtc->set_counters |= is_alarm ? 0 : 1U << counter;
    if (!is_alarm && counter < ALARM_LATCHES) {
        rtc_compare_alarm(part, time_ns);
    }
}

static void write_register(part_t *part, uint8_t byte, int64_t time_ns)
{
    rtc_t *rtc = part_state(part);
    unsigned address = rtc->address;
    if (address < TIME) {
        rtc->registers[address] = byte;
    } else if (is_within(address, TIME, COUNTER_COUNT) ||
               is_within(address, ALARM, ALARM_LATCHES)) {
        write_counter(part, byte, time_ns);
    } else if (is_within(address, CLOCK_CONTROL, 2)) {
        rtc->registers[address] = byte;
        rtc_follow_controls(part, time_ns);
    }
}

static uint8_t read_register(part_t *part, int64_t time_ns)
{
    rtc_t *rtc = part_state(part);
    unsigned address = rtc->address;
    if (address >= REGISTER_COUNT || is_within(address, ALARM, ALARM_LATCHES)) {
        return 0;
    }
    uint8_t value = rtc->registers[address];
    if (address == STATUS) {
        value |= rtc_is_interrupting(rtc) ? INTERRUPT_TRUE : 0;
        rtc->registers[STATUS] &= POWER_FLAG;
        rtc_show_and_plan(part, time_ns);
    } else if (is_within(address, TIME, COUNTER_COUNT) &&
               !(rtc->set_counters >> (address - TIME) & 1)) {
        part_warn(part, "unset time", time_ns,
                  "register 0x%02x is read, but has not been set since the power came on", address);
    }
    return value;
}

static int answer(void *context, int64_t time_ns)
{
    part_t *part = context;
    const rtc_t *rtc = part_state(part);
    if (!rtc->has_address || rtc->is_writing) {
        return SPI_NO_BYTE;
    }
    rtc_catch_up(part, time_ns);
    return read_register(part, time_ns);
}

static unsigned next_address(unsigned address)
{
    if (address < TIME) {
        return (address + 1) % TIME;
    }
    return address + 1 < REGISTER_COUNT ? address + 1 : TIME;
}

static void take_byte(void *context, const spi_byte_t *byte, int64_t time_ns)
{
    part_t *part = context;
    rtc_t *rtc = part_state(part);
    spi_check_limits(part, byte, limits, time_ns);
    rtc_catch_up(part, time_ns);
    if (rtc->has_address) {
        if (rtc->is_writing) {
            write_register(part, byte->value, time_ns);
        }
        rtc->address = next_address(rtc->address);
    } else {
        rtc->has_address = true;
        rtc->is_writing = byte->value & WRITES;
        rtc->address = byte->value & ADDRESS;
        if ((byte->value & TEST_MODE) || rtc->address >= REGISTER_COUNT) {
            part_warn(part, "address", time_ns, "0x%02x is not the address of a register",
                      byte->value);
        }
    }
    rtc_show_and_plan(part, time_ns);
}

// A second that a read held back counts now.
static void follow_enable(void *context, bool selected, int64_t time_ns)
{
    (void)selected;
    rtc_t *rtc = part_state(context);
    if (rtc_is_frozen(rtc)) {
        part_set_alarm(context, time_ns);
    }
    rtc->has_address = false;
}

// Only the status and the controls have a defined state.
static void reset(part_t *part, int64_t time_ns)
{
    rtc_t *rtc = part_state(part);
    uint8_t *registers = rtc->registers;
    for (unsigned address = 0; address < REGISTER_COUNT; address++) {
        uint8_t junk = random_byte(part_seed(part), (uint64_t)time_ns * REGISTER_COUNT + address);
        if (is_within(address, TIME, COUNTER_COUNT)) {
            junk = calendar_mask(address - TIME, junk);
        } else if (address >= TIME && !is_within(address, ALARM, ALARM_LATCHES)) {
            junk = 0;
        }
        registers[address] = junk;
    }
    registers[STATUS] = FIRST_TIME_UP;
    rtc->set_counters = 0;
    rtc->chain = (divider_chain_t){0};
    rtc->updated_ns = time_ns;
    rtc_follow_controls(part, time_ns);
}

static void follow_supply(part_t *part, bool is_powered, int64_t time_ns)
{
    const rtc_settings_t *settings = part_settings(part);
    if (!is_powered && !settings->backup_battery) {
        reset(part, time_ns);
        rtc_show_and_plan(part, time_ns);
    }
}

static bool attach(part_t *part, problem_t *problem)
{
    rtc_t *rtc = part_state(part);
    rtc->settings = part_settings(part);
    spi_device_t device = {
        part,
        rtc->settings->enable,
        follow_enable,
        answer,
        .received = take_byte,
        .selects_high = true,
        .modes = {1, 3},
    };
    reset(part, 0);
    part_draw(part, 0, rtc->settings->supply_ma);
    return part_join_spi(part, rtc->settings->bus, &device, problem);
}

const part_type_t mc68hc68t1_part = {
    .name = "mc68hc68t1",
    .help =
        "Motorola's MC68HC68T1, a real-time clock with an alarm and 32 bytes of RAM, on the SPI",
    .fields = fields,
    .outputs = outputs,
    .settings_size = sizeof(rtc_settings_t),
    .state_size = sizeof(rtc_t),
    .attach = attach,
    .alarm = rtc_ring,
    .power = follow_supply,
};
