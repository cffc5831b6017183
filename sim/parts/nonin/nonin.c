// Nonin's OEM III oximeter module with a reflectance sensor on the head, sending data format 2.
//
// It detects each pulse that stands out from its noise and from motion, and motion makes false
// ones. The order of the sites is from Pretorius (2013); all sizes and delays are assumptions.
// Left out: light and tissue, the pleth's automatic gain, the slew limit on SpO2, other formats.
#include "models/body/limits.h"
#include "models/random.h"
#include "sim/parts/nonin/format.h"
#include "sim/parts/nonin/pulse_tracker.h"
#include "sim/parts/part.h"

// Heights are shares of a normal pulse at the temple.
#define NORMAL_PERFUSION_PCT 2.0
#define FAINTEST_PULSE 0.08
#define YELLOW_PULSE 0.2
#define GREEN_PULSE 0.4
#define HEIGHT_SPREAD 0.05
#define NOISE_HEIGHT 0.01
#define PLETH_BASELINE 64
#define PLETH_COUNTS 128 // for a height of 1

#define FALSE_PULSES_HZ 2.0 // under motion as high as a pulse
#define SPO2_SPREAD_PCT 0.7 // of one normal pulse
#define TRANSIT_S 0.2
#define RISE_S 0.06
#define SHORTEST_INTERVAL_S 0.15
#define INDICATOR_S 0.16
#define OFF_SKIN_ALARM_S 0.5
#define DISPLAY_HOLD_S 10.0
#define BEATS_IN_TRANSIT 8

typedef struct {
    double height;
    double turning_loss;                 // the share of the pulse that a full turn takes away
    double turning, clenching, frowning; // the height of the motion that each makes
} site_t;

static const char *const site_names[] = {"temple", "forehead", "behind_ear", NULL};
static const site_t sites[] = {
    {.height = 1, .turning = 0.1, .clenching = 0.3, .frowning = 0.1},
    {.height = 0.9, .turning = 0.1, .clenching = 0.1, .frowning = 1.5},
    {.height = 0.7, .turning_loss = 1, .turning = 0.2, .clenching = 0.3},
};

typedef struct {
    double arrival_s, height;
} transit_t;

typedef struct {
    int64_t port;
    int site;
    signal_id_t beat, perfusion, spo2_pct;
    signal_id_t perfusion_pct, height, contact, artefact;
    signal_id_t head_turning, jaw_clenching, frowning;
    signal_id_t on_skin, sensor_plugged, module_plugged;
    double supply_ma;
} settings_t;

typedef struct {
    int64_t frame;
    uint64_t draws;
    transit_t transits[BEATS_IN_TRANSIT];
    size_t departed, arrived;
    double wave_s, wave_height; // the pulse that the pleth shows
    double sway;                // the waveform of motion, with a standard deviation of 1
    double on_skin_s;           // when it last was
    uint8_t indicator;          // the flags of the last pulse
    double indicator_until_s;
    pulse_tracker_t tracker;
    nonin_readings_t display;
    double display_until_s;
    nonin_packet_t packet;
} nonin_t;

static const field_t fields[] = {
    {FIELD(settings_t, port, INTEGER), .max = PART_SERIAL_PORTS - 1,
     .help = "the USART it sends to"},
    {FIELD(settings_t, site, CHOICE), .choices = site_names, .help = "where the sensor sits"},
    {FIELD(settings_t, beat, EVENTS), .required = true, .help = "the heart's beats"},
    {FIELD(settings_t, perfusion, SOURCE), .fallback = 1, .help = "scales the pulse; 1 is normal"},
    {FIELD(settings_t, spo2_pct, SOURCE), .unit = "%", .fallback = 98,
     .help = "the true saturation"},
    {FIELD(settings_t, perfusion_pct, SOURCE), PERFUSION_LIMITS, .fallback = NORMAL_PERFUSION_PCT,
     .help = "the share of light that this person's normal pulse takes"},
    {FIELD(settings_t, height, SOURCE), .fallback = 1,
     .help = "scales each pulse, by its value at the beat"},
    {FIELD(settings_t, contact, SOURCE), .fallback = 1,
     .help = "the share of the pulse that a disturbed sensor still sees"},
    {FIELD(settings_t, artefact, SOURCE), .help = "the jolts of that sensor, in normal pulses"},
    {FIELD(settings_t, head_turning, SOURCE),
     .help = "0 to 1; takes the pulse from behind the ear"},
    {FIELD(settings_t, jaw_clenching, SOURCE), .help = "0 to 1; disturbs every site a little"},
    {FIELD(settings_t, frowning, SOURCE), .help = "0 to 1; swamps the pulse at the forehead"},
    {FIELD(settings_t, on_skin, SOURCE), .fallback = 1, .help = "0 while the sensor has come off"},
    {FIELD(settings_t, sensor_plugged, SOURCE), .fallback = 1,
     .help = "0 while the sensor is unplugged from the module"},
    {FIELD(settings_t, module_plugged, SOURCE), .fallback = 1,
     .help = "0 while the module's bytes do not reach the board"},
    {FIELD(settings_t, supply_ma, NUMBER), .unit = "mA", .max = 1e3, .fallback = 9,
     .help = "what it draws with its sensor, while the module is plugged in"},
    {0},
};

enum {
    PULSE,
    PLETH,
    RATE,
    SPO2,
    OUT_OF_TRACK,
    SENSOR_ALARM
};

static const signal_t outputs[] = {
    [PULSE] = {"pulse", "", "each pulse that it detects, true or false", SIGNAL_EVENT,
               .hidden = FROM_EXPORTS},
    [PLETH] = {"pleth", "", "the waveform that it sends", SIGNAL_READING, .hidden = FROM_EXPORTS},
    [RATE] = {"heart_rate_bpm", "1/min", "its 4-beat average, unless that is missing",
              SIGNAL_READING, .hidden = FROM_EXPORTS},
    [SPO2] = {"spo2_pct", "%", "its 4-beat average, unless that is missing", SIGNAL_READING,
              .hidden = FROM_EXPORTS},
    [OUT_OF_TRACK] = {"out_of_track", "", "its flag for an absence of good pulses", SIGNAL_SWITCH,
                      .hidden = FROM_EXPORTS},
    [SENSOR_ALARM] = {"sensor_alarm", "", "its flag for unusable data", SIGNAL_SWITCH,
                      .hidden = FROM_EXPORTS},
    {0},
};

static double draw_normal(const part_t *part)
{
    nonin_t *nonin = part_state(part);
    return random_normal(random_stream(part_seed(part), "normal"), nonin->draws++);
}

static double share(const part_t *part, signal_id_t source, int64_t now_ns)
{
    return clamp(part_level(part, source, now_ns), 0, 1);
}

// How much of this person's normal pulse the sensor sees.
static double sensitivity(const part_t *part, int64_t now_ns)
{
    const settings_t *settings = part_settings(part);
    return share(part, settings->contact, now_ns) *
           part_level(part, settings->perfusion_pct, now_ns) / NORMAL_PERFUSION_PCT;
}

static double pulse_height(const part_t *part, int64_t now_ns)
{
    const settings_t *settings = part_settings(part);
    const site_t *site = &sites[settings->site];
    double pinched = site->turning_loss * share(part, settings->head_turning, now_ns);
    return site->height * (1 - pinched) * part_level(part, settings->perfusion, now_ns) *
           sensitivity(part, now_ns) * (1 + HEIGHT_SPREAD * draw_normal(part));
}

static double motion_height(const part_t *part, int64_t now_ns)
{
    const settings_t *settings = part_settings(part);
    const site_t *site = &sites[settings->site];
    return site->turning * share(part, settings->head_turning, now_ns) +
           site->clenching * share(part, settings->jaw_clenching, now_ns) +
           site->frowning * share(part, settings->frowning, now_ns) +
           sensitivity(part, now_ns) * fabs(part_level(part, settings->artefact, now_ns));
}

static void detect(const part_t *part, double height, int64_t now_ns)
{
    const settings_t *settings = part_settings(part);
    nonin_t *nonin = part_state(part);
    double now_s = s_from_ns(now_ns);
    if (height < FAINTEST_PULSE || now_s - nonin->tracker.pulse_s < SHORTEST_INTERVAL_S) {
        return;
    }
    double error_pct = SPO2_SPREAD_PCT / sqrt(height) * draw_normal(part);
    pulse_tracker_add(&nonin->tracker, now_s,
                      part_level(part, settings->spo2_pct, now_ns) + error_pct);
    nonin->indicator = (uint8_t)((height >= YELLOW_PULSE ? NONIN_GREEN : 0) |
                                 (height < GREEN_PULSE ? NONIN_RED : 0) |
                                 (nonin->tracker.is_artefact ? NONIN_ARTEFACT : 0));
    nonin->indicator_until_s = now_s + INDICATOR_S - 0.5 / NONIN_FRAME_RATE_HZ;
    part_publish(part, PULSE, now_ns, 1);
}

// NULL unless a beat has reached the sensor since the last frame.
static const transit_t *take_arrival(nonin_t *nonin, double now_s)
{
    const transit_t *arrival = NULL;
    while (nonin->arrived < nonin->departed &&
           nonin->transits[nonin->arrived % BEATS_IN_TRANSIT].arrival_s <= now_s) {
        arrival = &nonin->transits[nonin->arrived++ % BEATS_IN_TRANSIT];
    }
    return arrival;
}

// Detects the pulses of this frame, and returns the height of the waveform.
static double sense(const part_t *part, const transit_t *arrival, int64_t now_ns)
{
    nonin_t *nonin = part_state(part);
    double now_s = s_from_ns(now_ns);
    double motion = motion_height(part, now_ns);
    if (arrival) {
        nonin->wave_s = now_s;
        nonin->wave_height = arrival->height * pulse_height(part, now_ns);
        if (nonin->wave_height > motion * fabs(nonin->sway)) {
            detect(part, nonin->wave_height, now_ns);
        }
    }
    if (random_uniform(part_seed(part), (uint64_t)nonin->frame) <
        motion * FALSE_PULSES_HZ / NONIN_FRAME_RATE_HZ) {
        detect(part, motion, now_ns);
    }
    nonin->sway = 0.96 * nonin->sway + 0.28 * draw_normal(part); // the squares add up to 1
    double age = (now_s - nonin->wave_s) / RISE_S;
    return nonin->wave_height * age * exp(1 - age) + motion * nonin->sway / 2;
}

static void start_packet(const part_t *part, int64_t now_ns)
{
    static const nonin_readings_t missing = {NAN, NAN, NAN, NAN, NAN};
    nonin_t *nonin = part_state(part);
    const pulse_tracker_t *tracker = &nonin->tracker;
    double now_s = s_from_ns(now_ns);
    nonin_readings_t readings = {
        .rate_bpm = pulse_tracker_rate_bpm(tracker, 4, now_s),
        .spo2_pct = pulse_tracker_spo2_pct(tracker, 4, now_s),
        .extended_rate_bpm = pulse_tracker_rate_bpm(tracker, 8, now_s),
        .extended_spo2_pct = pulse_tracker_spo2_pct(tracker, 8, now_s),
        .beat_spo2_pct = pulse_tracker_spo2_pct(tracker, 1, now_s),
    };
    if (!isnan(readings.rate_bpm)) {
        nonin->display = readings;
        nonin->display_until_s = now_s + DISPLAY_HOLD_S;
        part_publish(part, RATE, now_ns, round(readings.rate_bpm));
        part_publish(part, SPO2, now_ns, round(clamp(readings.spo2_pct, 0, 100)));
    }
    nonin->packet =
        nonin_packet(&readings, now_s < nonin->display_until_s ? &nonin->display : &missing);
}

static uint8_t flags_of(const nonin_t *nonin, bool is_unusable, double now_s)
{
    bool is_alarmed = is_unusable || pulse_tracker_is_lost(&nonin->tracker, now_s);
    bool is_out_of_track = pulse_tracker_is_out_of_track(&nonin->tracker, now_s);
    return (uint8_t)((now_s < nonin->indicator_until_s ? nonin->indicator : 0) |
                     (is_alarmed ? NONIN_SENSOR_ALARM : 0) |
                     (is_out_of_track ? NONIN_OUT_OF_TRACK : 0));
}

static void send_frame(part_t *part, int64_t now_ns)
{
    const settings_t *settings = part_settings(part);
    nonin_t *nonin = part_state(part);
    double now_s = s_from_ns(now_ns);
    const transit_t *arrival = take_arrival(nonin, now_s);
    bool is_plugged = part_is_on(part, settings->sensor_plugged, now_ns);
    double wave = NOISE_HEIGHT * draw_normal(part);
    if (is_plugged && part_is_on(part, settings->on_skin, now_ns)) {
        nonin->on_skin_s = now_s;
        wave += sense(part, arrival, now_ns);
    }
    bool is_unusable = !is_plugged || now_s - nonin->on_skin_s > OFF_SKIN_ALARM_S;
    if (is_unusable) {
        nonin->tracker = (pulse_tracker_t){0};
    }
    int index = (int)(nonin->frame % NONIN_PACKET_FRAMES);
    if (index == 0) {
        start_packet(part, now_ns);
    }
    uint8_t flags = flags_of(nonin, is_unusable, now_s) | (is_plugged ? 0 : NONIN_DISCONNECTED);
    uint8_t pleth = (uint8_t)lround(clamp(PLETH_BASELINE + PLETH_COUNTS * wave, 0, UINT8_MAX));
    bool is_connected = part_is_on(part, settings->module_plugged, now_ns);
    part_draw(part, now_ns, is_connected ? settings->supply_ma : 0);
    if (is_connected) {
        nonin_frame_t frame = nonin_frame(&nonin->packet, index, flags, pleth);
        part_send_serial(part, (int)settings->port, frame.bytes, sizeof frame.bytes, NONIN_BAUD);
    }
    part_publish(part, PLETH, now_ns, pleth);
    part_publish(part, OUT_OF_TRACK, now_ns, (flags & NONIN_OUT_OF_TRACK) != 0);
    part_publish(part, SENSOR_ALARM, now_ns, (flags & NONIN_SENSOR_ALARM) != 0);
    part_set_alarm(part, ++nonin->frame * NS_PER_S / NONIN_FRAME_RATE_HZ);
}

static void hear_beat(part_t *part, int64_t time_ns)
{
    const settings_t *settings = part_settings(part);
    nonin_t *nonin = part_state(part);
    if (nonin->departed - nonin->arrived < BEATS_IN_TRANSIT) {
        nonin->transits[nonin->departed++ % BEATS_IN_TRANSIT] = (transit_t){
            .arrival_s = s_from_ns(time_ns) + TRANSIT_S,
            .height = part_level(part, settings->height, time_ns),
        };
    }
}

// It starts afresh, with the first frame of a packet.
static void change_power(part_t *part, bool is_powered, int64_t now_ns)
{
    nonin_t *nonin = part_state(part);
    int64_t packets = now_ns * NONIN_FRAME_RATE_HZ / NONIN_PACKET_FRAMES / NS_PER_S;
    nonin->frame = (packets + 1) * NONIN_PACKET_FRAMES;
    nonin->arrived = nonin->departed;
    nonin->tracker = (pulse_tracker_t){0};
    nonin->display_until_s = 0;
    part_set_alarm(part, is_powered ? nonin->frame * NS_PER_S / NONIN_FRAME_RATE_HZ : NEVER_NS);
}

static void start(part_t *part, int64_t now_ns)
{
    const settings_t *settings = part_settings(part);
    part_on_event(part, settings->beat, hear_beat);
    send_frame(part, now_ns);
}

const part_type_t nonin_part = {
    .name = "nonin_oem3",
    .help = "Nonin's OEM III oximeter module, which sends its data format 2 at 9600 baud",
    .fields = fields,
    .outputs = outputs,
    .settings_size = sizeof(settings_t),
    .state_size = sizeof(nonin_t),
    .start = start,
    .alarm = send_frame,
    .power = change_power,
};
