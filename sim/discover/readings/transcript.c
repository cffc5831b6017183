#include "sim/discover/readings/transcript.h"

#include <string.h>

#include "sim/bench/bench.h"
#include "sim/probes/probes.h"
#include "sim/run/node_pins.h"
#include "sim/run/serial_pins.h"

#define POLL_S 0.05
#define MAX_VARIABLES 400

// Of one channel. A plotter's lines are all kept for the first minutes.
#define MAX_ENTRIES 400000

// Text with a number that has waited this long for its line end will get none.
#define UNENDED_S 3.0
#define UNENDED_PAUSE_S 0.01

// A channel, and what it takes to fill it.
typedef struct tap {
    arena_t *arena;
    channel_t *channel;
    edge_t edge;
    double gap_s, latest_s;
    serial_lines_t *lines;
    double unended_s;
    const image_variable_t *variable;
    struct tap *next;
} tap_t;

typedef struct recorder {
    arena_t *arena;
    run_t *run;
    timeline_t *timeline;
    const scope_t *scope;
    transcript_t *transcript;
    channel_t **end;
    tap_t *taps;
    channel_t beats, breaths;
} recorder_t;

static void add_entry(tap_t *tap, entry_t entry)
{
    if (tap->channel->entries.count < MAX_ENTRIES) {
        entry.line = entry.line ? arena_copy(tap->arena, entry.line, strlen(entry.line)) : NULL;
        series_add(tap->arena, &tap->channel->entries, entry);
    }
}

static void note_change(void *context, const change_t *change)
{
    tap_t *tap = context;
    channel_t *channel = tap->channel;
    const series_t *entries = &channel->entries;
    double time_s = s_from_ns(change->time_ns);
    if (change->is_initial || tap->edge == (change->is_event ? EDGE_FALLING : EDGE_RISING) ||
        (channel->kind == CHANNEL_SCREEN && entries->count > 0 &&
         strcmp(entries->items[entries->count - 1].line, change->line) == 0)) {
        return;
    }
    if (channel->edge_count++ == 0 || time_s >= tap->latest_s + tap->gap_s) {
        add_entry(tap, (entry_t){time_s, change->value, change->line});
    } else {
        channel->burst_s += time_s - tap->latest_s;
    }
    tap->latest_s = time_s;
    tap->unended_s = 0;
}

static tap_t *tap_into(recorder_t *recorder, channel_t *channel, signal_id_t signal)
{
    tap_t *tap = ARENA_NEW(recorder->arena, tap_t);
    *tap = (tap_t){recorder->arena, channel, .next = recorder->taps};
    recorder->taps = tap;
    if (signal != NO_SIGNAL) {
        timeline_follow(recorder->timeline, signal, (listener_t){tap, .changed = note_change});
    }
    return tap;
}

static tap_t *add_channel(recorder_t *recorder, channel_t channel, signal_id_t signal)
{
    channel_t *added = *recorder->end = ARENA_NEW(recorder->arena, channel_t);
    *added = channel;
    recorder->end = &added->next;
    return tap_into(recorder, added, signal);
}

static const json_t *keys_with(arena_t *arena, const char *key, const char *text)
{
    return bench_with(arena, NULL, "{\"%s\": %s}", key, bench_quote(arena, text));
}

static void add_serial(recorder_t *recorder, serial_lines_t *lines, const char *where,
                       const json_t *keys)
{
    channel_t channel = {CHANNEL_SERIAL, .where = where, .keys = keys};
    add_channel(recorder, channel, lines->signal)->lines = lines;
}

static void add_ports(recorder_t *recorder)
{
    arena_t *arena = recorder->arena;
    node_t *node = recorder->scope->node;
    for (int port = 0; port < mcu_serial_port_count(node->mcu); port++) {
        add_serial(recorder, &node->serial[port],
                   port ? arena_printf(arena, "serial port %d", port) : "the serial port",
                   port ? bench_with(arena, NULL, "{\"port\": %d}", port)
                        : bench_with(arena, NULL, "{}"));
    }
}

static void add_screens(recorder_t *recorder)
{
    for (signal_id_t id = 0; id < timeline_signal_count(recorder->timeline); id++) {
        const signal_t *signal = timeline_signal(recorder->timeline, id);
        if (signal->name && (signal->blank_picture || signal->screen_width > 0)) {
            channel_t channel = {CHANNEL_SCREEN,
                                 .where = signal->screen_width > 0 ? "the screen" : "the LCD",
                                 .keys = keys_with(recorder->arena, "text", signal->name)};
            add_channel(recorder, channel, id);
        }
    }
}

static const char *board_name_of(const scope_t *scope, const char *port_name)
{
    JSON_FOR_EACH (alias, scope->pin_names) {
        if (alias->text && strcmp(alias->text, port_name) == 0) {
            return alias->key;
        }
    }
    return port_name;
}

// Its edges are then a bus's, even if they come with each beat.
static bool leads_to_a_part(const scope_t *scope, const char *name, const char *port_name)
{
    JSON_FOR_EACH (part, json_member(json_member(scope->json, "board"), "parts")) {
        JSON_FOR_EACH (key, part) {
            if (key->text && (strcmp(key->text, name) == 0 || strcmp(key->text, port_name) == 0)) {
                return true;
            }
        }
    }
    return false;
}

static void add_pin(recorder_t *recorder, int pin)
{
    static const char *const edges[] = {"the rising edges", "the falling edges", "both edges"};
    arena_t *arena = recorder->arena;
    node_t *node = recorder->scope->node;
    const char *port_name = mcu_pin_name(node->mcu, pin);
    const char *name = board_name_of(recorder->scope, port_name);
    serial_pin_reader_t reader = serial_pin_reader(node, pin);
    if (reader.baud != 0) {
        name = strchr(timeline_signal(recorder->timeline, reader.lines)->name, '.') + 1;
        add_serial(recorder, serial_pin_lines(node, pin),
                   arena_printf(arena, "the serial line of %s", name),
                   bench_with(arena, keys_with(arena, "pin", name), "{\"baud\": %u}", reader.baud));
        return;
    }
    signal_id_t signal = node_pin_signal(node, pin);
    bool is_bus = leads_to_a_part(recorder->scope, name, port_name);
    for (int port = 0; port < mcu_serial_port_count(node->mcu); port++) {
        is_bus |= mcu_serial_pin(node->mcu, port) == pin;
    }
    for (int edge = EDGE_RISING; signal != NO_SIGNAL && !is_bus && edge <= EDGE_BOTH; edge++) {
        channel_t channel = {CHANNEL_EVENTS,
                             .where = arena_printf(arena, "%s of %s", edges[edge], name),
                             .keys = keys_with(arena, "pin", name)};
        if (edge != EDGE_RISING) {
            channel.keys = bench_with(arena, channel.keys, "{\"edge\": \"%s\"}", edge_names[edge]);
        }
        tap_t *tap = add_channel(recorder, channel, signal);
        tap->edge = (edge_t)edge;
        tap->gap_s = BURST_GAP_S;
    }
}

// Only those that a probe could name.
static void add_variables(recorder_t *recorder)
{
    arena_t *arena = recorder->arena;
    const image_t *image = recorder->scope->image;
    for (size_t i = 0, added = 0; i < image->variable_count && added < MAX_VARIABLES; i++) {
        const image_variable_t *variable = &image->variables[i];
        bool is_ambiguous =
            (i > 0 && strcmp(variable[-1].name, variable->name) == 0) ||
            (i + 1 < image->variable_count && strcmp(variable[1].name, variable->name) == 0);
        bool is_number = variable->type == VARIABLE_FLOAT
                             ? variable->size == sizeof(float)
                             : variable->type != VARIABLE_AGGREGATE &&
                                   variable->type != VARIABLE_UNKNOWN && variable->size > 0 &&
                                   variable->size <= MAX_VARIABLE_SIZE;
        if (is_number && !is_ambiguous) {
            channel_t channel = {CHANNEL_VARIABLE, variable->name,
                                 arena_printf(arena, "the variable %s", variable->name),
                                 .keys = keys_with(arena, "symbol", variable->name)};
            add_channel(recorder, channel, NO_SIGNAL)->variable = variable;
            added++;
        }
    }
}

static vital_t vital_checked_by(const json_t *check)
{
    static const struct {
        const char *truth;
        vital_t vital;
    } truths[] = {
        {"subject.heart_rate_bpm", VITAL_RATE},
        {"subject.beat_rate_bpm", VITAL_RATE},
        {"subject.beat", VITAL_BEATS},
        {"subject.spo2_pct", VITAL_SPO2},
        {"subject.breath_rate_bpm", VITAL_BREATH_RATE},
    };
    const char *truth = json_member_text(check, "truth");
    for (size_t i = 0; truth && i < COUNT_OF(truths); i++) {
        if (strcmp(truth, truths[i].truth) == 0) {
            return truths[i].vital;
        }
    }
    return VITAL_COUNT;
}

// The name of the twin that gives a probe's readings at an even pace.
static const char *twin_name(arena_t *arena, const char *probe)
{
    return arena_printf(arena, "%s_as_shown", probe);
}

static const json_t *probes_of(const json_t *bench)
{
    return json_member(json_member(bench, "board"), "probes");
}

// A user's probe on a screen or a variable says nothing while its number stays. Its twin does.
static const json_t *with_twins(arena_t *arena, const json_t *bench, const json_t *probes)
{
    JSON_FOR_EACH (probe, probes) {
        if (json_member(probe, "text") || json_member(probe, "symbol")) {
            const json_t *twin = bench_with(arena, probe, "{\"every_s\": %g}", HELD_EVERY_S);
            bench = bench_with(arena, bench, "{\"board\": {\"probes\": {%s: %s}}}",
                               bench_quote(arena, twin_name(arena, probe->key)),
                               bench_text(arena, twin));
        }
    }
    return bench;
}

static void add_users_signal(recorder_t *recorder, const char *name, const json_t *probe,
                             const json_t *checks)
{
    arena_t *arena = recorder->arena;
    const char *pin = json_member_text(recorder->scope->pin_names, name);
    signal_id_t signal = timeline_find(recorder->timeline, name);
    signal = signal == NO_SIGNAL && pin ? timeline_find(recorder->timeline, pin) : signal;
    if (signal == NO_SIGNAL) {
        return;
    }
    channel_t channel = {CHANNEL_EVENTS, name, arena_printf(arena, "the signal %s", name),
                         .is_users = true};
    JSON_FOR_EACH (check, checks) {
        const char *checked = json_member_text(check, "signal");
        if (checked && strcmp(checked, name) == 0 && vital_checked_by(check) != VITAL_COUNT) {
            channel.is_checked[vital_checked_by(check)] = true;
        }
    }
    signal_kind_t kind = timeline_signal(recorder->timeline, signal)->kind;
    bool has_values = kind == SIGNAL_READING || kind == SIGNAL_VARIABLE;
    // The probe that opens a software serial line is no report.
    if (channel.is_checked[VITAL_BEATS] || (!has_values && !json_member(probe, "serial"))) {
        add_channel(recorder, channel, signal);
    }
    if (has_values) {
        signal_id_t twin = timeline_find(recorder->timeline, twin_name(arena, name));
        channel.kind = CHANNEL_READINGS;
        channel.keys = probe;
        add_channel(recorder, channel, twin == NO_SIGNAL ? signal : twin);
    }
}

static void add_users_signals(recorder_t *recorder, const json_t *probes, const json_t *checks)
{
    JSON_FOR_EACH (probe, probes) {
        add_users_signal(recorder, probe->key, probe, checks);
    }
    JSON_FOR_EACH (check, checks) {
        const char *name = json_member_text(check, "signal");
        if (name && vital_checked_by(check) != VITAL_COUNT && !json_member(probes, name)) {
            add_users_signal(recorder, name, NULL, checks);
        }
    }
}

transcript_t *transcript_start(arena_t *arena, const scenario_request_t *request,
                               const json_t *bench, const json_t *checks, double duration_s,
                               problem_t *problem)
{
    // Only once it is loaded are the probes of a board's own file known.
    run_t *run = bench_open(arena, request, bench, duration_s, problem);
    const json_t *probes = run ? probes_of(run->scenario->document) : NULL;
    const json_t *twinned = with_twins(arena, bench, probes);
    run = twinned == bench ? run : bench_open(arena, request, twinned, duration_s, problem);
    if (!run) {
        return NULL;
    }
    transcript_t *transcript = ARENA_NEW(arena, transcript_t);
    recorder_t *recorder = ARENA_NEW(arena, recorder_t);
    *recorder = (recorder_t){arena,
                             run,
                             run->scenario->timeline,
                             run->scenario->scopes,
                             transcript,
                             .end = &transcript->channels};
    transcript->run = run;
    transcript->recorder = recorder;
    tap_into(recorder, &recorder->beats, timeline_find(recorder->timeline, "subject.beat"));
    tap_into(recorder, &recorder->breaths, timeline_find(recorder->timeline, "subject.breath"));
    add_users_signals(recorder, probes, checks);
    if (recorder->scope->node) {
        add_screens(recorder);
        add_ports(recorder);
        for (int pin = 0; pin < MCU_MAX_PINS; pin++) {
            if (mcu_pin_name(recorder->scope->node->mcu, pin)) {
                add_pin(recorder, pin);
            }
        }
        add_variables(recorder);
    }
    return transcript;
}

static void poll_variable(tap_t *tap, mcu_t *mcu, double time_s)
{
    const series_t *entries = &tap->channel->entries;
    double value = variable_decode(tap->variable, mcu_variable(mcu, tap->variable));
    value = isfinite(value) ? value : 0;
    if (mcu_is_in_main(mcu) &&
        (entries->count == 0 || entries->items[entries->count - 1].value != value) &&
        !mcu_is_storing(mcu, tap->variable)) {
        add_entry(tap, (entry_t){time_s, .value = value});
    }
}

static void poll_lines(tap_t *tap, rig_t *rig)
{
    serial_lines_t *lines = tap->lines;
    bool has_digit = false;
    for (size_t i = 0; i < lines->length && !has_digit; i++) {
        has_digit = lines->line[i] >= '0' && lines->line[i] <= '9';
    }
    tap->unended_s = has_digit ? tap->unended_s + POLL_S : 0;
    if (lines->pause_ns == 0 &&
        (tap->unended_s > UNENDED_S || lines->length > MAX_LINE_LENGTH / 4)) {
        serial_lines_end_at_pauses(lines, rig, ns_from_s(UNENDED_PAUSE_S));
        tap->channel->keys =
            bench_with(tap->arena, tap->channel->keys, "{\"pause_s\": %g}", UNENDED_PAUSE_S);
    }
}

void transcript_extend(transcript_t *transcript, double end_s)
{
    recorder_t *recorder = transcript->recorder;
    run_t *run = recorder->run;
    while (!run->has_ended && run_now_ns(run) < ns_from_s(end_s)) {
        run_until(run, run_now_ns(run) + ns_from_s(POLL_S));
        transcript->end_s = s_from_ns(run_now_ns(run));
        for (tap_t *tap = recorder->taps; tap; tap = tap->next) {
            if (tap->variable) {
                poll_variable(tap, recorder->scope->node->mcu, transcript->end_s);
            } else if (tap->lines) {
                poll_lines(tap, run->scenario->rig);
            }
        }
    }
    transcript->beats = recorder->beats.entries;
    transcript->breaths = recorder->breaths.entries;
}
