#include "sim/discover/wiring/observation.h"

#include <ctype.h>
#include <string.h>

#include "sim/mcu/devices.h"
#include "sim/parts/host.h"
#include "sim/run/node_pins.h"

#define LOOK_EVERY_NS (NS_PER_S / 200)
#define READ_SOON_NS (NS_PER_S / 1000)
#define ADC_CHANNEL_COUNT 16

static void note_use(usage_t *usage, int64_t time_ns)
{
    usage->slot_count += usage->count == 0 || time_ns / SLOT_NS != usage->last_ns / SLOT_NS;
    usage->first_ns = usage->count++ == 0 ? time_ns : usage->first_ns;
    usage->last_ns = time_ns;
}

static void note_input(observation_t *seen, input_kind_t kind, int index, int64_t time_ns)
{
    usage_t *usage = &seen->inputs[kind][index];
    seen->news_ns = usage->count == 0 ? time_ns : seen->news_ns;
    note_use(usage, time_ns);
}

static void count_samples(watched_pin_t *pin)
{
    unsigned count = pin->seen->sample_count - pin->samples_at_edge;
    pin->samples_at_edge += count;
    if (count > 0 && drive_is_output(pin->use.drive)) {
        bool is_high = pin->use.drive == PAD_DRIVES_HIGH;
        pin->switch_count += is_high != pin->was_sampled_high;
        pin->was_sampled_high = is_high;
        pin->samples_by_level[is_high] += count;
    }
}

static void hear_net(void *context, int64_t time_ns)
{
    watched_pin_t *pin = context;
    observation_t *seen = pin->seen;
    pad_drive_t drive = mcu_pin_drive(seen->mcu, pin->number);
    if (drive == pin->use.drive) {
        return;
    }
    count_samples(pin);
    pin->use.drive = drive;
    if (pin->number == mcu_spi_pins(seen->mcu).sck && mcu_spi_bus(seen->mcu)->stray_ns &&
        pin->use.is_overridden) {
        note_input(seen, INPUT_SPI, pin->number, time_ns);
    }
    if (!pin->edges) {
        pin->edges = ARENA_ARRAY(seen->arena, edge_t, MAX_EDGES);
        seen->news_ns = time_ns;
    }
    if (pin->edge_count < MAX_EDGES) {
        pin->edges[pin->edge_count++] = (edge_t){time_ns, ++seen->edge_order, .drive = drive};
    }
}

static void hear_read(void *context, int number, int64_t time_ns)
{
    observation_t *seen = context;
    watched_pin_t *pin = &seen->pins[number];
    note_input(seen, INPUT_DIGITAL, number, time_ns);
    pin->read_count++;
    edge_t *last = pin->edge_count > 0 ? &pin->edges[pin->edge_count - 1] : NULL;
    if (last && time_ns - last->time_ns < READ_SOON_NS) {
        last->is_read = true;
    }
}

static void hear_sample(void *context, const change_t *change)
{
    watched_pin_t *pin = context;
    if (mcu_adc_is_unasked(pin->seen->mcu)) {
        return;
    }
    pin->reference_v = mcu_adc_reference_v(pin->seen->mcu);
    pin->seen->sample_count++;
    note_input(pin->seen, INPUT_ANALOG, pin->number, change->time_ns);
}

static void hear_twi(void *context, unsigned address, bool is_read, size_t index, uint8_t byte,
                     int64_t time_ns)
{
    observation_t *seen = context;
    twi_writes_t *writes = &seen->twi_writes[address];
    if (is_read && seen->is_stand_in[address]) {
        note_use(&seen->stand_in_reads[address], time_ns);
        return;
    }
    if (is_read) {
        note_input(seen, INPUT_TWI, (int)address, time_ns);
        return;
    }
    if (!writes->bytes) {
        writes->bytes = ARENA_ARRAY(seen->arena, uint16_t, MAX_TWI_BYTES);
        seen->news_ns = time_ns;
    }
    if (writes->count < MAX_TWI_BYTES) {
        writes->bytes[writes->count++] = (uint16_t)(byte | (index == 0 ? TWI_FIRST_BYTE : 0));
    }
}

static bool has_hash(const uint32_t *hashes, uint32_t hash)
{
    for (size_t i = 0; i < MAX_KNOWN_LINES; i++) {
        if (hashes[i] == hash) {
            return true;
        }
    }
    return false;
}

static void note_line(observation_t *seen, const char *line, int64_t time_ns)
{
    uint32_t hash = 1;
    uint32_t hash_of_words = 1;
    for (const char *letter = line; *letter; letter++) {
        hash = hash * 31 + (uint8_t)*letter;
        hash_of_words =
            isalpha((uint8_t)*letter) ? hash_of_words * 31 + (uint8_t)*letter : hash_of_words;
    }
    if (strpbrk(line, "0123456789") && !has_hash(seen->number_hashes, hash)) {
        seen->number_hashes[seen->numbers.count % MAX_KNOWN_LINES] = hash;
        note_use(&seen->numbers, time_ns);
    }
    if (seen->first_line_count < MAX_KNOWN_LINES && !has_hash(seen->first_hashes, hash_of_words)) {
        seen->first_hashes[seen->first_line_count++] = hash_of_words;
        size_t length = strlen(seen->first_lines);
        snprintf(seen->first_lines + length, sizeof seen->first_lines - length, "%s\n", line);
        seen->news_ns = time_ns;
    }
}

static void hear_line(void *context, const change_t *change)
{
    observation_t *seen = context;
    watched_text_t *text = seen->texts;
    while (text->signal != change->signal) {
        text++;
    }
    const char *line = change->line;
    for (size_t i = 0; text->is_screen && line[i] && i + 1 < sizeof text->ink; i++) {
        if (!text->ink[i] || (line[i] != ' ' && !isdigit((uint8_t)text->ink[i]))) {
            text->ink[i] = line[i];
        }
    }
    for (const char *letter = line; text->is_screen && *letter; letter++) {
        text->read_count += isalnum((uint8_t)*letter) != 0;
        text->unread_count += *letter == '?';
    }
    if (line[strspn(line, " \n")]) {
        snprintf(text->last_line, sizeof text->last_line, "%s", line);
        text->last_ns = change->time_ns;
        note_line(seen, line, change->time_ns);
    }
}

// From 0 to 1 in each beat, at a rate that swings between 65 and 95 a minute.
static double beat_phase(int64_t time_ns)
{
    double time_s = s_from_ns(time_ns);
    double beats = time_s * 80 / 60 + 0.4 * sin(TWO_PI * time_s / 10);
    return beats - floor(beats);
}

// Above and below the thresholds that sketches usually have, near the middle of the scale.
static double made_up_pulse_v(void *context)
{
    const watched_pin_t *pin = context;
    double from_peak = (beat_phase(observation_now_ns(pin->seen)) - 0.3) / 0.12;
    return pin->reference_v * (0.4 + 0.42 * exp(-from_peak * from_peak));
}

static void make_up(watched_pin_t *pin, double voltage_v, int64_t now_ns)
{
    if (!pin->made_up.net) {
        net_attach(mcu_net(pin->seen->mcu, pin->number), &pin->made_up, "a made-up pulse");
    }
    net_drive(&pin->made_up, NET_RESISTOR, voltage_v, now_ns);
}

static void look_at_pin(observation_t *seen, watched_pin_t *pin, int64_t now_ns)
{
    mcu_pin_use_t use = mcu_pin_use(seen->mcu, pin->number);
    pin->use.is_overridden |= use.is_overridden;
    if ((use.has_own_interrupt || use.has_change_interrupt) && !drive_is_output(use.drive)) {
        pin->use.has_own_interrupt |= use.has_own_interrupt;
        pin->use.has_change_interrupt |= use.has_change_interrupt;
        note_input(seen, INPUT_DIGITAL, pin->number, now_ns);
    }
    if (pin->number == seen->pulsed_pin) {
        make_up(pin, beat_phase(now_ns) < 0.3 ? seen->run->scenario->nodes->node->vcc_v : 0,
                now_ns);
    } else if (seen->pulses_analog_inputs && seen->inputs[INPUT_ANALOG][pin->number].count > 0 &&
               !pin->is_taken && !pin->has_resistor) {
        pin->made_up.sample_v = made_up_pulse_v;
        pin->made_up.context = pin;
        make_up(pin, 0, now_ns);
    }
}

static int64_t tick(void *context, int64_t now_ns)
{
    observation_t *seen = context;
    bool is_in_main = mcu_is_in_main(seen->mcu);
    seen->start_count += is_in_main && !seen->is_in_main;
    seen->is_in_main = is_in_main;
    if (now_ns >= seen->next_look_ns) {
        seen->next_look_ns = now_ns + LOOK_EVERY_NS;
        for (watched_pin_t *pin = seen->pins; pin < seen->pins + MCU_MAX_PINS; pin++) {
            if (pin->name) {
                look_at_pin(seen, pin, now_ns);
            }
        }
    }
    return NEVER_NS;
}

static watched_pin_t *pin_named(observation_t *seen, const char *name)
{
    const char *alias = name ? json_member_text(json_member(seen->board, "pin_names"), name) : 0;
    int number = name ? mcu_find_pin(seen->mcu, alias ? alias : name) : MCU_NO_PIN;
    return number == MCU_NO_PIN ? NULL : &seen->pins[number];
}

static void name_pins(observation_t *seen)
{
    JSON_FOR_EACH (alias, json_member(seen->board, "pin_names")) {
        watched_pin_t *pin = pin_named(seen, alias->key);
        if (pin) {
            pin->name = pin->name ? pin->name : alias->key;
            bool is_better = !pin->analog_name || (*alias->key == 'A' && *pin->analog_name != 'A');
            pin->analog_name = is_better ? alias->key : pin->analog_name;
        }
    }
    for (int number = 0; number < MCU_MAX_PINS; number++) {
        watched_pin_t *pin = &seen->pins[number];
        pin->seen = seen;
        pin->number = number;
        pin->channel = -1;
        pin->name = pin->name ? pin->name : mcu_pin_name(seen->mcu, number);
        pin->analog_name = pin->analog_name ? pin->analog_name : pin->name;
        if (pin->name) {
            net_listen_closely(mcu_net(seen->mcu, number), hear_net, pin);
        }
    }
}

static void take(observation_t *seen, const char *name)
{
    watched_pin_t *pin = pin_named(seen, name);
    if (pin) {
        pin->is_taken = true;
    }
}

static void note_what_is_attached(observation_t *seen)
{
    JSON_FOR_EACH (source, json_member(seen->board, "pins")) {
        watched_pin_t *pin = pin_named(seen, source->key);
        if (pin && source->kind != JSON_NULL) {
            *(source->kind == JSON_NUMBER ? &pin->has_resistor : &pin->is_taken) = true;
            take(seen, source->text);
        }
    }
    JSON_FOR_EACH (part, json_member(seen->board, "parts")) {
        JSON_FOR_EACH (setting, part) {
            take(seen, setting->text);
        }
    }
    for (const bus_member_t *member = bus_members(seen->run->scenario->rig); member;
         member = member->next) {
        seen->is_stand_in[member->address] |=
            strncmp(member->name, STAND_IN, strlen(STAND_IN)) == 0;
    }
    JSON_FOR_EACH (probe, json_member(seen->board, "probes")) {
        take(seen, json_member(probe, "serial") ? json_member_text(probe, "pin") : NULL);
    }
    JSON_FOR_EACH (action, json_member(seen->run->scenario->document, "actions")) {
        watched_pin_t *pin = pin_named(seen, json_member_text(action, "pin"));
        if (pin) {
            bool is_press = strcmp(json_member_text(action, "action"), "press") == 0;
            *(is_press ? &pin->has_action : &pin->is_taken) = true;
        }
    }
}

static void follow_signals(observation_t *seen)
{
    const node_t *node = seen->run->scenario->nodes->node;
    timeline_t *timeline = node->timeline;
    for (int channel = 0; channel < ADC_CHANNEL_COUNT; channel++) {
        watched_pin_t *pin = pin_named(seen, arena_printf(seen->arena, "ADC%d", channel));
        if (pin) {
            pin->channel = channel;
            timeline_follow(timeline, node_sample_signal(node, pin->number),
                            (listener_t){pin, .changed = hear_sample});
        }
    }
    for (signal_id_t id = 0; id < timeline_signal_count(timeline); id++) {
        const signal_t *signal = timeline_signal(timeline, id);
        if (signal->kind == SIGNAL_TEXT && signal->name && seen->text_count < MAX_WATCHED_TEXTS) {
            seen->texts[seen->text_count++] =
                (watched_text_t){id, signal->name, .is_screen = signal->blank_picture != NULL};
            timeline_follow(timeline, id, (listener_t){seen, .changed = hear_line});
        }
    }
}

observation_t *observation_open(const scenario_request_t *request, const json_t *bench,
                                problem_t *problem)
{
    arena_t *arena = arena_create();
    run_t *run = bench_open(arena, request, bench, LONGEST_WATCH_S, problem);
    if (!run) {
        arena_release(arena);
        return NULL;
    }
    const scope_t *scope = run->scenario->nodes;
    observation_t *seen = ARENA_NEW(arena, observation_t);
    seen->arena = arena;
    seen->run = run;
    seen->mcu = scope->node->mcu;
    seen->board = json_member(scope->json, "board");
    seen->pulsed_pin = MCU_NO_PIN;
    name_pins(seen);
    note_what_is_attached(seen);
    follow_signals(seen);
    mcu_watch_pin_reads(seen->mcu, hear_read, seen);
    mcu_watch_twi(seen->mcu, (twi_tap_t){seen, hear_twi});
    rig_add_ticker(run->scenario->rig, tick, seen);
    run_skip_unwanted(run);
    return seen;
}

void observation_close(observation_t *seen)
{
    arena_release(seen ? seen->arena : NULL);
}

static void take_busy_buses(observation_t *seen)
{
    for (const twi_bus_t *bus = mcu_twi_buses(seen->mcu); bus; bus = bus->next) {
        if (bus->slaves.count > 0 || bus->monitor.row_length > 0) {
            take(seen, net_name(bus->sda));
            take(seen, net_name(bus->scl));
        }
    }
    for (int port = 0; port < mcu_serial_port_count(seen->mcu); port++) {
        int pin = mcu_serial_pin(seen->mcu, port);
        if (pin != MCU_NO_PIN && seen->pins[pin].use.is_overridden) {
            seen->pins[pin].is_taken = true;
        }
    }
}

bool observation_until(observation_t *seen, int64_t time_ns)
{
    run_until(seen->run, time_ns);
    for (watched_pin_t *pin = seen->pins; pin < seen->pins + MCU_MAX_PINS; pin++) {
        count_samples(pin);
    }
    take_busy_buses(seen);
    return !seen->run->has_ended;
}

int64_t observation_now_ns(const observation_t *seen)
{
    return run_now_ns(seen->run);
}

bool observation_has_crashed(const observation_t *seen)
{
    return seen->run->has_ended && seen->run->outcome->status == STATUS_CRASHED;
}

bool observation_is_open_input(const observation_t *seen, int pin)
{
    return seen->inputs[INPUT_DIGITAL][pin].count > 0 && !seen->pins[pin].is_taken &&
           !drive_is_output(seen->pins[pin].use.drive);
}

pad_drive_t pin_drive_before(const watched_pin_t *pin, uint32_t order)
{
    size_t low = 0;
    size_t high = pin->edge_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (pin->edges[middle].order < order) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low > 0 ? (pad_drive_t)pin->edges[low - 1].drive : PAD_FLOATS;
}
