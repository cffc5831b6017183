// Maxim's MAX30102 pulse oximeter sensor on TWI: its bus, its clock and its interrupt pin.
// Left out: a round of slots sees the light of one pulse, and the die does not warm itself.
#include "models/random.h"
#include "sim/parts/max30102/logic.h"
#include "sim/parts/max30102/optics.h"
#include "sim/parts/part.h"

#define BUS_ADDRESS 0x57
#define TEMPERATURE_S 29e-3

typedef struct {
    max30102_optics_settings_t optics; // first, for its fields
    signal_id_t red, infrared, ambient_lux, on_skin, temperature_c;
    int int_pin;
    double clock_tolerance_pct;
    twi_pins_t bus;
} settings_t;

typedef struct {
    const settings_t *settings;
    max30102_optics_t optics;
    max30102_logic_t logic;
    uint8_t pointer;
    bool awaits_pointer;
    double clock_speed;                    // 1 is nominal
    int64_t conversion_ns, temperature_ns; // when each is next due
    int64_t followed_ns;                   // the ambient light, up to this time
    bool has_seen_ambient;
    uint64_t draws;
} sensor_t;

static const field_t fields[] = {
    {FIELD(settings_t, red, SOURCE), .required = true, .max = 1,
     .help = "the tissue's transmission at 660 nm"},
    {FIELD(settings_t, infrared, SOURCE), .required = true, .max = 1, .help = "and at 880 nm"},
    {FIELD(settings_t, ambient_lux, SOURCE), .unit = "lx", .max = 1e6, .help = "the light around"},
    {FIELD(settings_t, on_skin, SOURCE), .max = 1, .fallback = 1,
     .help = "1 with the skin on the sensor, 0 with nothing there"},
    {FIELD(settings_t, temperature_c, SOURCE), .unit = "°C", .min = -40, .max = 85, .fallback = 30,
     .help = "of the die"},
    {FIELD(settings_t, int_pin, PIN), .help = "what its open-drain INT pulls low"},
    {FIELD(settings_t, clock_tolerance_pct, NUMBER), .unit = "%", .max = 10, .fallback = 1.5,
     .help = "the seed picks its clock's error within this"},
    {FIELD(max30102_optics_settings_t, red_gain, NUMBER), .max = 1e3, .fallback = 0.0073,
     .help = "photocurrent over LED current, at a transmission of 1"},
    {FIELD(max30102_optics_settings_t, infrared_gain, NUMBER), .max = 1e3, .fallback = 0.0073,
     .help = "the same for the infrared LED"},
    {FIELD(max30102_optics_settings_t, crosstalk, NUMBER), .max = 1, .fallback = 2e-6,
     .help = "the same for light that never leaves the sensor's cover"},
    {FIELD(max30102_optics_settings_t, ambient_a_per_lux, NUMBER), .unit = "A/lx", .max = 1e-6,
     .fallback = 5e-9, .help = "the bare photodiode's response to ambient light"},
    {FIELD(max30102_optics_settings_t, ambient_through_skin, NUMBER), .max = 1, .fallback = 0.02,
     .help = "the share of it that is left under the skin"},
    {FIELD(max30102_optics_settings_t, noise_a, NUMBER), .unit = "A", .max = 1e-6,
     .fallback = 1e-10, .help = "rms at the longest pulse, besides shot noise"},
    TWI_PIN_FIELDS(settings_t),
    {0},
};

enum {
    RED_COUNT,
    INFRARED_COUNT,
    INTERRUPT,
    FIFO_OVERFLOW
};

static const signal_t outputs[] = {
    [RED_COUNT] = {"red_count", "", "each red sample", SIGNAL_READING, .hidden = FROM_EXPORTS},
    [INFRARED_COUNT] = {"infrared_count", "", "each infrared sample", SIGNAL_READING,
                        .hidden = FROM_EXPORTS},
    [INTERRUPT] = {"interrupt", "", "on while it pulls INT low", SIGNAL_SWITCH,
                   .hidden = FROM_EXPORTS},
    [FIFO_OVERFLOW] = {"overflow", "", "each sample that found the FIFO full", SIGNAL_EVENT,
                       .hidden = FROM_EXPORTS},
    {0},
};

// A conversion is due as its pulse ends.
static void follow_ambient(sensor_t *sensor, double lux, double contact, int64_t time_ns)
{
    double pulse_s = sensor->logic.settings.pulse_s;
    max30102_span_t span = {1 + s_from_ns(sensor->followed_ns - sensor->conversion_ns) / pulse_s,
                            1 + s_from_ns(time_ns - sensor->conversion_ns) / pulse_s};
    max30102_follow_ambient(&sensor->optics, lux, contact, span);
    sensor->followed_ns = time_ns;
}

static void follow_step(part_t *part, int64_t time_ns)
{
    sensor_t *sensor = part_state(part);
    follow_ambient(sensor, part_level(part, sensor->settings->ambient_lux, time_ns),
                   part_level(part, sensor->settings->on_skin, time_ns), time_ns);
}

static void look(part_t *part, int64_t now_ns)
{
    sensor_t *sensor = part_state(part);
    max30102_scene_t scene = {
        .red = part_level(part, sensor->settings->red, now_ns),
        .infrared = part_level(part, sensor->settings->infrared, now_ns),
        .contact = part_level(part, sensor->settings->on_skin, now_ns),
    };
    double lux = part_level(part, sensor->settings->ambient_lux, now_ns);
    // Flicker has to be followed between the conversions too. A run in the dark is spared that.
    if (lux > 0 && !sensor->has_seen_ambient) {
        sensor->has_seen_ambient = true;
        sensor->followed_ns = now_ns;
        part_on_step(part, follow_step);
    }
    if (sensor->has_seen_ambient) {
        follow_ambient(sensor, lux, scene.contact, now_ns);
    }
    max30102_expose(&sensor->optics, scene);
    if (max30102_is_dazzled(&sensor->optics)) {
        sensor->logic.registers[REG_STATUS_1] |= ALC_OVF;
    }
}

static uint32_t convert(const part_t *part, max30102_slot_t slot)
{
    sensor_t *sensor = part_state(part);
    double current_a = max30102_current_a(&sensor->optics, slot, sensor->logic.settings.pulse_s,
                                          random_normal(part_seed(part), sensor->draws++));
    return max30102_count(&sensor->logic, current_a);
}

static void publish_sample(const part_t *part, const max30102_sample_t *sample, int64_t now_ns)
{
    const sensor_t *sensor = part_state(part);
    for (int slot = 0; slot < sensor->logic.settings.slot_count; slot++) {
        max30102_led_t led = sensor->logic.settings.slots[slot].led;
        if (led != LED_NONE) {
            part_publish(part, led == LED_RED ? RED_COUNT : INFRARED_COUNT, now_ns,
                         sample->counts[slot]);
        }
    }
}

static void convert_slots(part_t *part, int64_t now_ns)
{
    sensor_t *sensor = part_state(part);
    max30102_logic_t *logic = &sensor->logic;
    look(part, now_ns);
    if (logic->awaits_proximity) {
        max30102_add_proximity(logic, convert(part, max30102_proximity_slot(logic->registers)));
        return;
    }
    max30102_sample_t conversion = {0};
    for (int slot = 0; slot < logic->settings.slot_count; slot++) {
        conversion.counts[slot] = convert(part, logic->settings.slots[slot]);
    }
    bool was_full = logic->fifo.has_filled;
    max30102_sample_t sample;
    if (max30102_add_conversion(logic, conversion, &sample)) {
        publish_sample(part, &sample, now_ns);
        if (was_full) {
            part_publish(part, FIFO_OVERFLOW, now_ns, 1);
        }
    }
}

static void drive_interrupt(part_t *part, int64_t now_ns)
{
    const sensor_t *sensor = part_state(part);
    bool is_interrupting = max30102_is_interrupting(&sensor->logic);
    part_publish(part, INTERRUPT, now_ns, is_interrupting);
    part_drive_pin(part, sensor->settings->int_pin, is_interrupting ? PIN_LOW : PIN_RELEASED,
                   now_ns);
}

static int64_t on_own_clock_ns(const sensor_t *sensor, double nominal_s)
{
    return ns_from_s(nominal_s / sensor->clock_speed);
}

static int64_t period_ns(const sensor_t *sensor)
{
    return on_own_clock_ns(sensor, 1.0 / sensor->logic.settings.rate_hz);
}

static void run_clock(part_t *part, int64_t now_ns)
{
    sensor_t *sensor = part_state(part);
    for (; sensor->conversion_ns <= now_ns; sensor->conversion_ns += period_ns(sensor)) {
        convert_slots(part, now_ns);
    }
    if (sensor->temperature_ns <= now_ns) {
        sensor->temperature_ns = NEVER_NS;
        max30102_add_temperature(&sensor->logic,
                                 part_level(part, sensor->settings->temperature_c, now_ns));
    }
    drive_interrupt(part, now_ns);
    part_draw(part, now_ns, max30102_supply_ma(&sensor->logic));
    part_set_alarm(part, earlier_ns(sensor->conversion_ns, sensor->temperature_ns));
}

// What is under way carries on, unless the registers now stop it or ask for it sooner.
static void reschedule(part_t *part, int64_t now_ns)
{
    sensor_t *sensor = part_state(part);
    sensor->conversion_ns = max30102_is_sampling(&sensor->logic)
                                ? earlier_ns(sensor->conversion_ns, now_ns + period_ns(sensor))
                                : NEVER_NS;
    sensor->temperature_ns =
        max30102_is_taking_temperature(&sensor->logic)
            ? earlier_ns(sensor->temperature_ns, now_ns + on_own_clock_ns(sensor, TEMPERATURE_S))
            : NEVER_NS;
    part_set_alarm(part, earlier_ns(sensor->conversion_ns, sensor->temperature_ns));
}

static uint8_t take_pointer(sensor_t *sensor)
{
    bool stays = sensor->pointer == REG_FIFO_DATA || sensor->pointer == REG_PART_ID;
    return stays ? sensor->pointer : sensor->pointer++;
}

static void begin_transfer(void *context, bool reading, int64_t time_ns)
{
    (void)time_ns;
    sensor_t *sensor = part_state(context);
    sensor->awaits_pointer = !reading;
}

static void write_byte(void *context, uint8_t byte, int64_t time_ns)
{
    part_t *part = context;
    sensor_t *sensor = part_state(part);
    if (sensor->awaits_pointer) {
        sensor->awaits_pointer = false;
        sensor->pointer = byte;
        return;
    }
    max30102_write(&sensor->logic, take_pointer(sensor), byte);
    reschedule(part, time_ns);
    part_draw(part, time_ns, max30102_supply_ma(&sensor->logic));
    drive_interrupt(part, time_ns);
}

static uint8_t read_byte(void *context, int64_t time_ns)
{
    part_t *part = context;
    sensor_t *sensor = part_state(part);
    uint8_t byte = max30102_read(&sensor->logic, take_pointer(sensor));
    drive_interrupt(part, time_ns);
    return byte;
}

static uint8_t peek_byte(void *context, int64_t time_ns)
{
    (void)time_ns;
    const sensor_t *sensor = part_state(context);
    max30102_logic_t copy = sensor->logic; // since a read clears flags and empties the FIFO
    return max30102_read(&copy, sensor->pointer);
}

static bool attach(part_t *part, problem_t *problem)
{
    sensor_t *sensor = part_state(part);
    sensor->settings = part_settings(part);
    sensor->optics.settings = &sensor->settings->optics;
    max30102_power_on(&sensor->logic);
    sensor->conversion_ns = sensor->temperature_ns = NEVER_NS;
    sensor->clock_speed = random_component(random_stream(part_seed(part), "clock"), 0, 1,
                                           sensor->settings->clock_tolerance_pct);
    twi_device_t device = {part,       BUS_ADDRESS, begin_transfer,
                           write_byte, read_byte,   .peek = peek_byte};
    return part_join_twi(part, sensor->settings->bus, &device, problem);
}

static void change_power(part_t *part, bool is_powered, int64_t now_ns)
{
    sensor_t *sensor = part_state(part);
    max30102_power_on(&sensor->logic);
    reschedule(part, now_ns);
    part_drive_pin(part, sensor->settings->int_pin, PIN_RELEASED, now_ns);
    part_set_alarm(part, is_powered ? now_ns : NEVER_NS);
}

const part_type_t max30102_part = {
    .name = "max30102",
    .help = "Maxim's MAX30102 pulse oximeter sensor, at 0x57 on TWI",
    .fields = fields,
    .outputs = outputs,
    .settings_size = sizeof(settings_t),
    .state_size = sizeof(sensor_t),
    .attach = attach,
    .start = run_clock,
    .alarm = run_clock,
    .power = change_power,
};
