#include "sim/discover/sensors.h"

#include <stdlib.h>
#include <string.h>

#include "models/units.h"
#include "sim/discover/clues.h"

#define BOARD_SUPPLY_V 5
#define MAX_CANDIDATES 512
// Of the outputs that switch between samples, so many are tried as LEDs.
#define MAX_LEDS 3
// For a pulse and an ECG alike. "BPM" may be breaths.
#define HEART_WORDS "hr |heart|beat|cardi|herz|coraz|latid|coeur"

typedef struct {
    const char *name;
    const char *words;
    double share;         // of the firmware that has no such words
    double word_weight;   // "pulse" is a word for any heartbeat, but "QRS" is not
    double least_rate_hz; // slower sampling would hardly do
} family_row_t;

static const family_row_t families[FAMILY_COUNT] = {
    [FAMILY_PULSE] = {"pulse", "puls|pouls|ppg|finger|dedo|doigt|pleth|photopleth|oxim|spo2|sp o2",
                      1, 1, 6},
    [FAMILY_ECG] = {"ecg",
                    "ecg|ekg|ad8232|qrs|electrod|elektrod|electrocard|lead off|leads off|lo plus|"
                    "lo minus|tompkins|r peak|rpeak|r wave",
                    0.4, 6, 30},
    [FAMILY_BREATH] = {"breath", "breath|respir|inhal|exhal|atem|atmung|apne|apno", 0.12, 16, 0.4},
};

typedef enum {
    LINK_ANALOG,
    LINK_LEAD_OFF, // analog, and two digital outputs
    LINK_LEDS,     // analog, and the firmware switches its two LEDs
    LINK_DIGITAL,
} link_t;

typedef struct {
    const char *board;
    const char *text;
    family_t family;
    link_t link;
    double share;      // of its family, beside the commonest; a guess
    const char *words; // that point to it
    double supply_v;   // if it does not run on 5 V
    const char *blocks;
} module_t;

// Each is a real kind of module, as it is sold or built. None is fitted to a firmware.
static const module_t modules[] = {
    {"uno-pulse-sensor", "a pulse sensor", FAMILY_PULSE, .share = 1},
    {"uno-pulse-clipping", "a pulse amplifier that clips", FAMILY_PULSE, .share = 0.3,
     .words = "tcrt|mcp600|mcp602"},
    {"uno-pulse-sensor", "a pulse sensor that runs on 3.3 V", FAMILY_PULSE, .share = 0.25,
     .supply_v = 3.3},
    {"uno-pulse-lm358", "a pulse amplifier that rests at 0 V", FAMILY_PULSE, .share = 0.2,
     .words = "lm358|lm324"},
    {"uno-pulse-inverted", "a pulse sensor whose pulses are dips", FAMILY_PULSE, .share = 0.14,
     .words = "1023 analog read|1024 analog read|upside"},
    {"uno-phototransistor", "a bare phototransistor", FAMILY_PULSE, .share = 0.13,
     .words = "ky 039|ky039|phototrans|photo trans|fototrans"},
    {"uno-photodiode", "a bare photodiode", FAMILY_PULSE, .share = 0.06,
     .words = "photodiod|photo diod|fotodiod"},
    {"uno-led-oximeter", "a photodiode", FAMILY_PULSE, LINK_LEDS, .share = 0.35,
     .words = SPO2_WORDS},
    {"uno-digital-pulse", "a digital pulse module", FAMILY_PULSE, LINK_DIGITAL, .share = 1},
    {"uno-digital-pulse", "a digital pulse module whose pulses are low", FAMILY_PULSE, LINK_DIGITAL,
     .share = 0.3, .blocks = "{\"comparator\": {\"low_v\": 3.5, \"high_v\": 0}}"},
    {"uno-ad8232", "an AD8232 ECG module", FAMILY_ECG, LINK_LEAD_OFF, .share = 1},
    {"uno-ecg-shield", "an ECG amplifier that rests at half the supply", FAMILY_ECG, .share = 0.45},
    {"uno-breath-belt", "a breathing belt", FAMILY_BREATH, .share = 1},
    {"uno-breath-thermistor", "a thermistor under the nose", FAMILY_BREATH, .share = 0.4,
     .words = "thermist|termist|ntc|nostril|nasal"},
};

typedef struct {
    arena_t *arena;
    const wiring_t *wiring;
    const json_t *bench;
    const json_t *board; // of the bench, with all that it extends
    const char *clues;
    double vcc_v;
    const digital_input_t *lead_off[2];
    candidates_t *candidates;

    // Of the module in hand.
    const module_t *module;
    const json_t *own;  // its board
    const char *prefix; // for the names of its blocks, where the bench has such names already
} proposer_t;

static bool is_driven(const json_t *board, const char *pin)
{
    const json_t *source = json_member(json_member(board, "pins"), pin);
    return source && source->kind != JSON_NULL && source->kind != JSON_NUMBER;
}

// An ECG module's two outputs are polled alike, and need no pull-up.
static void find_lead_off_pins(proposer_t *proposer)
{
    const wiring_t *wiring = proposer->wiring;
    size_t count = 0;
    for (int pulled_up = 0; pulled_up <= 1; pulled_up++) {
        for (size_t i = 0; i < wiring->digital_count && count < 2; i++) {
            const digital_input_t *input = &wiring->digital[i];
            bool may_be =
                !pulled_up || (count == 0 && clues_count(proposer->clues, "lo plus|lead"));
            if (input->is_pulled_up == pulled_up && may_be &&
                !is_driven(proposer->board, input->pin)) {
                proposer->lead_off[count++] = input;
            }
        }
    }
    if (count == 2 && strverscmp(proposer->lead_off[0]->pin, proposer->lead_off[1]->pin) > 0) {
        const digital_input_t *first = proposer->lead_off[1];
        proposer->lead_off[1] = proposer->lead_off[0];
        proposer->lead_off[0] = first;
    }
}

static bool has_name(const json_t *board, const char *name)
{
    return json_member(json_member(board, "blocks"), name) ||
           json_member(json_member(board, "parts"), name);
}

// A copy of the blocks, or of a value in them, with the prefix before the name of each.
static json_t *renamed(const proposer_t *proposer, const json_t *value)
{
    arena_t *arena = proposer->arena;
    json_t *copy = json_copy(arena, value);
    if (value->text && !json_has_key(value, "type") && !json_has_key(value, "response") &&
        has_name(proposer->own, arena_copy(arena, value->text, strcspn(value->text, ".")))) {
        copy->text = arena_printf(arena, "%s%s", proposer->prefix, value->text);
    }
    json_t **link = &copy->first;
    JSON_FOR_EACH (child, value) {
        if (child->kind != JSON_NULL) {
            *link = renamed(proposer, child);
            (*link)->key = json_has_key(value, "blocks")
                               ? arena_printf(arena, "%s%s", proposer->prefix, child->key)
                               : child->key;
            link = &(*link)->next;
        }
    }
    *link = NULL;
    return copy;
}

static const json_t *with_blocks(const proposer_t *proposer, const json_t *bench, const char *text)
{
    problem_t ignored;
    json_t *blocks = json_parse_option(proposer->arena, text, "blocks", &ignored);
    blocks->key = "blocks";
    return bench_with(proposer->arena, bench, "{\"board\": {\"blocks\": %s}}",
                      bench_text(proposer->arena, renamed(proposer, blocks)));
}

// The bench with the module, of which no output is on a pin yet.
static const json_t *with_module(const proposer_t *proposer, bool is_there)
{
    arena_t *arena = proposer->arena;
    const json_t *bench = proposer->bench;
    if (*proposer->prefix) {
        bench =
            with_blocks(proposer, bench, bench_text(arena, json_member(proposer->own, "blocks")));
    } else {
        bench = is_there ? bench : bench_with_base(arena, bench, proposer->module->board);
        JSON_FOR_EACH (pin, json_member(proposer->own, "pins")) {
            if (pin->text &&
                (is_there || !json_member(json_member(proposer->board, "pins"), pin->key))) {
                bench =
                    bench_with(arena, bench, "{\"board\": {\"pins\": {\"%s\": null}}}", pin->key);
            }
        }
    }
    return proposer->module->blocks ? with_blocks(proposer, bench, proposer->module->blocks)
                                    : bench;
}

// A pin that a sensor drives is no button.
static const json_t *without_actions_on(arena_t *arena, const json_t *bench, const char *pin)
{
    json_t *changed = json_copy_members(arena, bench);
    json_remove(changed, "actions");
    const json_t *kept = changed;
    JSON_FOR_EACH (action, json_member(bench, "actions")) {
        const char *pressed = json_member_text(action, "pin");
        if (!pressed || strcmp(pressed, pin) != 0) {
            kept = bench_with_item(arena, kept, "actions", "%s", bench_text(arena, action));
        }
    }
    return kept;
}

// `scale` stands for a lower supply, or for a divider before a lower reference.
static const json_t *with_output(const proposer_t *proposer, const json_t *bench, const char *pin,
                                 const char *output, double scale)
{
    arena_t *arena = proposer->arena;
    const char *source = arena_printf(arena, "\"%s%s\"", proposer->prefix, output);
    if (scale < 0.99) {
        source =
            arena_printf(arena, "{\"type\": \"gain\", \"in\": %s, \"gain\": %.2g}", source, scale);
    }
    return bench_with(arena, without_actions_on(arena, bench, pin),
                      "{\"board\": {\"pins\": {%s: %s}}}", bench_quote(arena, pin), source);
}

static double scale_for(const proposer_t *proposer, double full_scale_v)
{
    const module_t *module = proposer->module;
    double own_v = module->link == LINK_LEAD_OFF ? 3.3 : BOARD_SUPPLY_V;
    return fmin(fmin(full_scale_v, proposer->vcc_v), module->supply_v ? module->supply_v : own_v) /
           own_v;
}

static void add(const proposer_t *proposer, const json_t *bench, const char *where, double fit)
{
    const module_t *module = proposer->module;
    const family_row_t *family = &families[module->family];
    unsigned mentions = clues_count(proposer->clues, family->words);
    bool is_named = clues_count(proposer->clues, module->words) > 0;
    bool has_lead_off = proposer->lead_off[1] && !proposer->lead_off[1]->is_pulled_up;
    double likelihood = family->share * (1 + family->word_weight * sqrt(mentions)) * fit *
                        module->share * (is_named ? 9 : 1) *
                        (module->link == LINK_LEAD_OFF && has_lead_off ? 4 : 1);
    // A counter of beats counts breaths just as well, so the heart goes first.
    bool is_of_heart = module->family != FAMILY_BREATH && clues_count(proposer->clues, HEART_WORDS);
    likelihood *= is_of_heart ? 6 : 1;
    candidates_t *candidates = proposer->candidates;
    if (candidates->count == MAX_CANDIDATES) {
        return;
    }
    size_t place = candidates->count++;
    for (; place > 0 && candidates->items[place - 1].likelihood < likelihood; place--) {
        candidates->items[place] = candidates->items[place - 1];
    }
    candidates->items[place] = (candidate_t){
        .bare = bench,
        .bench = sensors_idle_inputs(proposer->arena, proposer->wiring, bench),
        .text = arena_printf(proposer->arena, "%s on %s", module->text, where),
        .family = module->family,
        .likelihood = likelihood,
        .is_family_named = mentions > 0 || (is_of_heart && module->family == FAMILY_PULSE),
        .is_named = is_named,
        .gives_spo2 = module->link == LINK_LEDS,
    };
}

static void add_leds(const proposer_t *proposer, const json_t *bench, const char *pin)
{
    arena_t *arena = proposer->arena;
    const switched_output_t *outputs = proposer->wiring->switched;
    size_t count = proposer->wiring->switched_count;
    count = count < MAX_LEDS ? count : MAX_LEDS;
    for (size_t i = 0; count > 0 && i < count * count * 2; i++) {
        const switched_output_t *red = &outputs[i / 2 / count];
        const switched_output_t *ir = &outputs[i / 2 % count];
        bool is_low = i % 2;
        // Two LEDs may lie back to back on one pin.
        if (red == ir && count > 1) {
            continue;
        }
        const char *blocks = arena_printf(
            arena, "{\"red_led\": {\"select\": \"%s\"%s}, \"ir_led\": {\"select\": \"%s\"%s}}",
            red->pin, is_low ? ", \"lit_when\": \"low\"" : "", ir->pin,
            is_low != (red == ir) ? ", \"lit_when\": \"low\"" : "");
        // With dark samples between the two colours, each LED is off for most samples.
        double high_share = (red->high_share + ir->high_share) / 2;
        double sense = red == ir ? 0.2 : is_low == (high_share > 0.6) ? 1 : 0.1;
        add(proposer, with_blocks(proposer, bench, blocks),
            arena_printf(arena, "%s, with a red LED on %s and an infrared one on %s", pin, red->pin,
                         ir->pin),
            sense);
    }
}

static const json_t *with_lead_off(const proposer_t *proposer, const json_t *bench,
                                   const char **where)
{
    static const char *const outputs[] = {"amplifier.lo_plus_v", "amplifier.lo_minus_v"};
    for (size_t i = 0; i < COUNT_OF(outputs) && proposer->lead_off[i]; i++) {
        const char *pin = proposer->lead_off[i]->pin;
        bench = with_output(proposer, bench, pin, outputs[i], scale_for(proposer, INFINITY));
        *where = arena_printf(proposer->arena, "%s%s%s", *where, i ? " and " : " with lead-off on ",
                              pin);
    }
    return bench;
}

static void add_analog(const proposer_t *proposer, const json_t *bench)
{
    const module_t *module = proposer->module;
    const wiring_t *wiring = proposer->wiring;
    double least_hz = families[module->family].least_rate_hz;
    const json_t *on_all = bench;
    const char *all = NULL;
    double rank = 1;
    for (size_t i = 0; i < wiring->analog_count; i++) {
        const analog_input_t *input = &wiring->analog[i];
        double scale = scale_for(proposer, input->reference_v);
        bool repeats_the_first = module->supply_v && module->supply_v > 0.9 * input->reference_v;
        if (input->is_taken || is_driven(proposer->board, input->pin) || repeats_the_first) {
            continue;
        }
        double fit = rank * fmin(1, pow(input->rate_hz / least_hz, 2) + 0.01);
        const json_t *wired = with_output(proposer, bench, input->pin, "sensor", scale);
        const char *where = input->pin;
        if (module->link != LINK_LEDS) {
            wired = module->link == LINK_LEAD_OFF ? with_lead_off(proposer, wired, &where) : wired;
            add(proposer, wired, where, fit);
        }
        rank *= input->rate_hz >= least_hz ? 0.8 : 1;
        if (input->rate_hz >= least_hz) {
            on_all = with_output(proposer, on_all, input->pin, "sensor", scale);
            all = all ? arena_printf(proposer->arena, "%s and on %s", all, input->pin) : input->pin;
        }
    }
    // Firmware that compares two sites says nothing with one.
    if (module == modules && all && strchr(all, ' ')) {
        add(proposer, on_all, all, 0.35);
    }
    // An oximeter may take the light on one pin, and its pulse on another.
    if (module->link == LINK_LEDS && all) {
        add_leds(proposer, on_all, all);
    }
}

static void add_digital(const proposer_t *proposer, const json_t *bench)
{
    const wiring_t *wiring = proposer->wiring;
    bool samples_fast = wiring->analog_count > 0 &&
                        wiring->analog[0].rate_hz >= families[FAMILY_PULSE].least_rate_hz;
    double rank = samples_fast ? 0.1 : 1;
    for (size_t i = 0; i < wiring->digital_count; i++) {
        const digital_input_t *input = &wiring->digital[i];
        if (!is_driven(proposer->board, input->pin)) {
            add(proposer,
                with_output(proposer, bench, input->pin, "comparator",
                            scale_for(proposer, INFINITY)),
                input->pin,
                rank * (input->has_interrupt ? 2 : 1) * (input->is_pulled_up ? 0.4 : 1));
            rank *= 0.8;
        }
    }
}

static const char *prefix_for(const proposer_t *proposer)
{
    JSON_FOR_EACH (block, json_member(proposer->own, "blocks")) {
        if (has_name(proposer->board, block->key)) {
            return arena_printf(proposer->arena, "%s_", families[proposer->module->family].name);
        }
    }
    return "";
}

bool sensors_propose(arena_t *arena, const scenario_request_t *request, const wiring_t *wiring,
                     const json_t *bench, const char *clues, const char *only,
                     candidates_t *candidates, problem_t *problem)
{
    *candidates = (candidates_t){.items = ARENA_ARRAY(arena, candidate_t, MAX_CANDIDATES)};
    proposer_t proposer = {arena, wiring,
                           bench, bench_board(arena, request, bench, problem),
                           clues, .candidates = candidates};
    if (!proposer.board) {
        return false;
    }
    const json_t *supply = json_member(proposer.board, "vcc_v");
    proposer.vcc_v = supply ? supply->number : BOARD_SUPPLY_V;
    find_lead_off_pins(&proposer);
    for (const module_t *module = modules; module < modules + COUNT_OF(modules); module++) {
        if (only && (strcmp(only, module->board) != 0 || module->supply_v || module->blocks)) {
            continue;
        }
        proposer.module = module;
        proposer.own = bench_board(
            arena, request, bench_with(arena, NULL, "{\"board\": \"%s\"}", module->board), problem);
        if (!proposer.own) {
            return false;
        }
        proposer.prefix = only ? "" : prefix_for(&proposer);
        (module->link == LINK_DIGITAL ? add_digital : add_analog)(&proposer,
                                                                  with_module(&proposer, only));
    }
    return true;
}

const json_t *sensors_idle_inputs(arena_t *arena, const wiring_t *wiring, const json_t *bench)
{
    for (size_t i = 0; i < wiring->analog_count; i++) {
        const analog_input_t *input = &wiring->analog[i];
        if (!input->is_taken && !is_driven(json_member(bench, "board"), input->pin)) {
            bench = bench_with(arena, bench, "{\"board\": {\"pins\": {%s: %.3g}}}",
                               bench_quote(arena, input->pin), input->reference_v / 2);
        }
    }
    return bench;
}

bool sensors_are_spoken_of(const char *clues)
{
    unsigned count = clues_count(clues, "bpm|lpm|" HEART_WORDS);
    for (family_t family = 0; family < FAMILY_COUNT; family++) {
        count += clues_count(clues, families[family].words);
    }
    return count > 0;
}
