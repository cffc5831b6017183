// Parts on a two-wire bus. An address that nobody answers gets the commonest part that lives there.
// What the firmware then writes to it shows whether that was the right one.
#include <ctype.h>
#include <string.h>

#include "sim/discover/wiring/oled_setup.h"
#include "sim/discover/wiring/progress.h"
#include "sim/discover/wiring/twi_calls.h"
#include "sim/document/library.h"
#include "sim/mcu/devices.h"
#include "sim/parts/catalog.h"
#include "sim/scenario/register_map.h"

#define MAX_KINDS 16
#define MAX_MISSES 8
#define TRIAL_NS (4 * NS_PER_S)

// So that the start of a scan is not taken for a call.
#define PATIENCE_NS (NS_PER_S / 5)

// Of the boards that put a finger on an oximeter chip.
#define OXIMETER_PART "sensor"
#define OXIMETER_INT_PIN "D2"
#define OXIMETER_PULL_UP_V 3.3

typedef struct kind kind_t;
struct kind {
    const char *type; // of the part, or the name of a map
    const char *name; // that it gets on the board
    bool (*fits)(const search_t *search, const kind_t *kind, const twi_writes_t *writes);
    fitting_t (*make)(const search_t *search, const kind_t *kind, const fitting_t *place);
    const char *board;        // of an oximeter
    uint8_t interrupt_enable; // likewise: the register
};

// All the bits that were ever written to a register, by a master that names the first of a row.
static unsigned bits_written(const twi_writes_t *writes, unsigned wanted)
{
    unsigned bits = 0;
    unsigned address = 0;
    for (size_t i = 0; i < writes->count; i++) {
        if (writes->bytes[i] & TWI_FIRST_BYTE) {
            address = writes->bytes[i] & UINT8_MAX;
        } else if (address++ == wanted) {
            bits |= writes->bytes[i];
        }
    }
    return bits;
}

// It sets the current of an LED, in registers that the MAX30100 lacks.
static bool fits_max30102(const search_t *search, const kind_t *kind, const twi_writes_t *writes)
{
    (void)search, (void)kind;
    return bits_written(writes, 0x0C) || bits_written(writes, 0x0D);
}

// It chooses a mode or a reset, where the MAX30102 has its read pointer.
static bool fits_max30100(const search_t *search, const kind_t *kind, const twi_writes_t *writes)
{
    return bits_written(writes, 0x06) & 0x42 && !fits_max30102(search, kind, writes);
}

static void read_oled_setup(const twi_writes_t *writes, oled_setup_t *setup)
{
    enum {
        ONE_BYTE_FOLLOWS = 0x80,
        DATA_FOLLOWS = 0x40
    };
    oled_setup_init(setup);
    unsigned control = 0;
    bool awaits_control = true;
    for (size_t i = 0; i < writes->count; i++) {
        if (awaits_control || writes->bytes[i] & TWI_FIRST_BYTE) {
            control = writes->bytes[i];
            awaits_control = false;
        } else {
            oled_setup_add(setup, (uint8_t)writes->bytes[i], control & DATA_FOLLOWS);
            awaits_control = control & ONE_BYTE_FOLLOWS;
        }
    }
}

static bool fits_oled(const search_t *search, const kind_t *kind, const twi_writes_t *writes)
{
    (void)search, (void)kind;
    oled_setup_t setup;
    read_oled_setup(writes, &setup);
    return oled_setup_is_complete(&setup) || setup.setting_count >= 6;
}

// It pulses E, on P2, with the nibble that switches to 4 bits on P4 to P7.
static bool fits_backpack(const search_t *search, const kind_t *kind, const twi_writes_t *writes)
{
    for (size_t i = 1; i < writes->count; i++) {
        if ((writes->bytes[i - 1] & 0xF7) == 0x24 && (writes->bytes[i] & 0xF7) == 0x20) {
            return !fits_oled(search, kind, writes);
        }
    }
    return false;
}

// Most of the registers that it names are the map's.
static bool fits_map(const search_t *search, const kind_t *kind, const twi_writes_t *writes)
{
    arena_t scratch = {0};
    problem_t ignored;
    document_reader_t reader = {&scratch, .library = search->request->library};
    const json_t name = {.kind = JSON_STRING, .text = kind->type, .option = "a map"};
    const mapped_part_t *part = register_map_load(&reader, &name, &ignored);
    bool is_known[UINT8_MAX + 1] = {false};
    for (size_t i = 0; part && i < part->map.register_count; i++) {
        const map_register_t *known = &part->map.registers[i];
        for (int64_t j = 0; j < known->count * known->bytes / part->map.bytes_per_address; j++) {
            is_known[(known->address + j) & UINT8_MAX] = true;
        }
    }
    arena_release(&scratch);
    int lead = 0;
    for (size_t i = 0; i < writes->count; i++) {
        if (writes->bytes[i] & TWI_FIRST_BYTE) {
            lead += is_known[writes->bytes[i] & UINT8_MAX] ? 1 : -3;
        }
    }
    return lead > 0;
}

static bool is_on_own_pins(const search_t *search, twi_place_t place)
{
    twi_pins_t own = mcu_twi_pins(search->seen->mcu);
    return place.sda == own.sda && place.scl == own.scl;
}

static const char *pin_keys(const search_t *search, twi_place_t place)
{
    arena_t *arena = search->arena;
    const watched_pin_t *pins = search->seen->pins;
    return is_on_own_pins(search, place) ? ""
                                         : arena_printf(arena, ", \"sda_pin\": %s, \"scl_pin\": %s",
                                                        bench_quote(arena, pins[place.sda].name),
                                                        bench_quote(arena, pins[place.scl].name));
}

static const char *place_keys(const search_t *search, twi_place_t place)
{
    return arena_printf(search->arena, ", \"address\": \"0x%02X\"%s", place.address,
                        pin_keys(search, place));
}

static const char *place_words(const search_t *search, twi_place_t place)
{
    const watched_pin_t *pins = search->seen->pins;
    return is_on_own_pins(search, place)
               ? arena_printf(search->arena, "at 0x%02X", place.address)
               : arena_printf(search->arena, "at 0x%02X on %s and %s", place.address,
                              pins[place.sda].name, pins[place.scl].name);
}

static const char *chip_words(const search_t *search, const kind_t *kind, twi_place_t place)
{
    char *chip = arena_printf(search->arena, "%s", kind->type);
    for (char *letter = chip; *letter; letter++) {
        *letter = (char)toupper(*letter);
    }
    // Letters that are spelt out begin with a vowel.
    bool takes_an = strchr("AEFHILMNORSX", chip[0]) && !strchr("AEIOU", chip[1]);
    return arena_printf(search->arena, "%s %s %s", takes_an ? "an" : "a", chip,
                        place_words(search, place));
}

static fitting_t make_oximeter(const search_t *search, const kind_t *kind, const fitting_t *place)
{
    arena_t *arena = search->arena;
    const char *words = chip_words(search, kind, place->twi);
    const char *int_pin = place->int_pin ? bench_quote(arena, place->int_pin) : "null";
    bool keeps_pull_up = json_member(json_member(search->board, "pins"), OXIMETER_INT_PIN) ||
                         (place->int_pin && strcmp(place->int_pin, OXIMETER_INT_PIN) == 0);
    const char *pins = keeps_pull_up ? "" : "\"" OXIMETER_INT_PIN "\": null";
    if (place->int_pin) {
        words = arena_printf(arena, "%s with INT on %s", words, place->int_pin);
        pins =
            arena_printf(arena, "%s%s%s: %g", pins, *pins ? ", " : "", int_pin, OXIMETER_PULL_UP_V);
    }
    const char *keys =
        arena_printf(arena, "\"int_pin\": %s%s", int_pin, pin_keys(search, place->twi));
    const char *parts = arena_printf(arena, "\"%s\": {%s}", place->name, keys);
    if (strcmp(place->name, OXIMETER_PART) != 0) {
        // The board that was given has a sensor of its own, so this one moves to another name.
        problem_t ignored;
        const json_t *board = json_read_file(
            arena, library_path(arena, search->request->library, &board_collection, kind->board),
            &ignored);
        const json_t *part = json_member(json_member(board, "parts"), OXIMETER_PART);
        parts = arena_printf(arena, "\"" OXIMETER_PART "\": null, \"%s\": %s", place->name,
                             bench_text(arena, bench_with(arena, part, "{%s}", keys)));
    }
    return (fitting_t){place->name, words, kind->board,
                       .board =
                           arena_printf(arena, "{\"parts\": {%s}, \"pins\": {%s}}", parts, pins)};
}

static fitting_t make_oled(const search_t *search, const kind_t *kind, const fitting_t *place)
{
    (void)kind;
    oled_setup_t setup;
    read_oled_setup(&search->seen->twi_writes[place->twi.address], &setup);
    return oled_setup_part(search, &setup, place->name, place_words(search, place->twi),
                           place_keys(search, place->twi));
}

static fitting_t make_backpack(const search_t *search, const kind_t *kind, const fitting_t *place)
{
    return search_part(search, place->name,
                       arena_printf(search->arena, "LCD %s", place_words(search, place->twi)),
                       "\"type\": \"%s\"%s, \"columns\": %d", kind->type,
                       place_keys(search, place->twi), LCD_MEMORY_COLUMNS);
}

static fitting_t make_mapped(const search_t *search, const kind_t *kind, const fitting_t *place)
{
    return search_part(search, place->name, chip_words(search, kind, place->twi),
                       "\"type\": \"registers\", \"map\": \"%s\"%s", kind->type,
                       place_keys(search, place->twi));
}

// The commonest first. The MAX30105 has the MAX30102's ID and registers, and runs the same.
static const kind_t part_kinds[] = {
    {"max30102", OXIMETER_PART, fits_max30102, make_oximeter, "uno-max30102", 0x02},
    {"max30100", OXIMETER_PART, fits_max30100, make_oximeter, "uno-max30100", 0x01},
    {"ssd1306", "oled", fits_oled, .make = make_oled},
    {"hd44780_pcf8574", "lcd", fits_backpack, .make = make_backpack},
};

static size_t kinds_at(const search_t *search, unsigned address, kind_t *kinds)
{
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(part_kinds); i++) {
        const part_type_t *const *type = part_catalog;
        while (strcmp((*type)->name, part_kinds[i].type) != 0) {
            type++;
        }
        if (strchr((const char *)(*type)->twi_addresses, (int)address)) {
            kinds[count++] = part_kinds[i];
        }
    }
    const char *library = search->request->library;
    for (const char **map = library_names(search->arena, library, &map_collection);
         *map && count < MAX_KINDS; map++) {
        if (strchr((const char *)register_map_twi_addresses(search->arena, library, *map),
                   (int)address)) {
            kinds[count++] = (kind_t){*map, *map, fits_map, .make = make_mapped};
        }
    }
    return count;
}

static fitting_t *fitting_at(fittings_t *fittings, unsigned address)
{
    for (size_t i = 0; i < fittings->count; i++) {
        if (fittings->items[i].twi.address == address) {
            return &fittings->items[i];
        }
    }
    return NULL;
}

// In place of whatever is at its address.
static bool put(search_t *search, fittings_t *fittings, const kind_t *kind, fitting_t place)
{
    const fitting_t *old = fitting_at(fittings, place.twi.address);
    if (old && strcmp(old->kind, kind->type) != 0) {
        fittings_remove(fittings, old->name);
        old = NULL;
    }
    if (!old) {
        place.name = search_free_name(search, kind->name);
        if (fittings_find(fittings, place.name)) {
            place.name = arena_printf(search->arena, "%s_%02x", kind->name, place.twi.address);
        }
    }
    fitting_t fitting = kind->make(search, kind, &place);
    fitting.twi = place.twi;
    fitting.kind = kind->type;
    fitting.tried = place.tried;
    fitting.int_pin = place.int_pin;
    return fittings_put(fittings, fitting);
}

static bool review(search_t *search, fitting_t fitting, bool is_settled)
{
    unsigned address = fitting.twi.address;
    const twi_writes_t *writes = &search->seen->twi_writes[address];
    kind_t kinds[MAX_KINDS];
    size_t count = writes->count > 0 ? kinds_at(search, address, kinds) : 0;
    for (size_t i = 0; i < count; i++) {
        if (kinds[i].fits(search, &kinds[i], writes)) {
            // A screen's set-up is over once it is sent pixels.
            bool is_other = strcmp(kinds[i].type, fitting.kind) != 0;
            return (is_other || is_settled || writes->count > 200) &&
                   put(search, &search->fittings, &kinds[i], fitting);
        }
    }
    if (!is_settled || count == 0) {
        return false;
    }
    // It may have read an ID that it did not like.
    for (size_t i = 1; i < count && search->seen->inputs[INPUT_TWI][address].count > 0; i++) {
        if (!(fitting.tried >> i & 1)) {
            fitting.tried |= 1U << i;
            return put(search, &search->fittings, &kinds[i], fitting);
        }
    }
    if (kinds[0].board) { // it may yet be set up, once the firmware has been started
        return put(search, &search->fittings, kinds, fitting);
    }
    search->is_foreign[address] = true;
    fittings_remove(&search->fittings, fitting.name);
    return true;
}

bool find_twi_parts(search_t *search, bool is_settled)
{
    bool has_changed = false;
    fittings_t before = search->fittings;
    for (size_t i = 0; i < before.count; i++) {
        has_changed |= before.items[i].kind && review(search, before.items[i], is_settled);
    }
    twi_miss_t misses[MAX_MISSES];
    size_t count = twi_misses(search->seen, misses, MAX_MISSES);
    bool was_added[COUNT_OF(part_kinds) + 1] = {false};
    for (const twi_miss_t *miss = misses; miss < misses + count; miss++) {
        kind_t kinds[MAX_KINDS];
        unsigned address = miss->place.address;
        if ((!is_settled && observation_now_ns(search->seen) < miss->time_ns + PATIENCE_NS) ||
            search->is_foreign[address] || fitting_at(&search->fittings, address) ||
            kinds_at(search, address, kinds) == 0) {
            continue;
        }
        // A driver that gets no answer may try another address of the same part.
        size_t group = 0;
        while (group < COUNT_OF(part_kinds) && part_kinds[group].type != kinds[0].type) {
            group++;
        }
        if (!was_added[group]) {
            was_added[group] = true;
            has_changed |= put(search, &search->fittings, kinds, (fitting_t){.twi = miss->place});
        }
    }
    return has_changed;
}

// Firmware may scan for its part. One that it only lists is not wanted.
static bool try_answer_to_scan(search_t *search, const twi_monitor_t *monitor, unsigned address)
{
    twi_pins_t pins = mcu_twi_pins(search->seen->mcu);
    kind_t kinds[MAX_KINDS];
    if (search->is_foreign[address] || monitor->calls[address].last_answered_ns ||
        kinds_at(search, address, kinds) == 0) {
        return false;
    }
    fittings_t fittings = search->fittings;
    put(search, &fittings, kinds, (fitting_t){.twi = {address, pins.sda, pins.scl}});
    observation_t *trial = search_try(search, &fittings, monitor->scanned_ns + TRIAL_NS / 2);
    bool is_wanted = trial && trial->twi_writes[address].count > 0;
    search_close(search, trial);
    search->fittings = is_wanted ? fittings : search->fittings;
    search->is_foreign[address] = !is_wanted && monitor->calls[address].miss_count == 0;
    return is_wanted;
}

// A part that the rig lacks may be of no interest, if only the firmware would go on without it.
static bool try_stand_in(search_t *search, const twi_miss_t *miss)
{
    arena_t *arena = search->arena;
    unsigned address = miss->place.address;
    fittings_t fittings = search->fittings;
    fittings_put(&fittings,
                 search_part(search, arena_printf(arena, STAND_IN "_%02x", address),
                             arena_printf(arena, "a blank stand-in for the unknown part %s",
                                          place_words(search, miss->place)),
                             "\"type\": \"registers\", \"map\": {\"twi\": {\"addresses\": "
                             "[\"0x%02X\"]}, \"registers\": {\"ANY\": {\"address\": 0, \"count\": "
                             "256, \"writable\": true}}}%s",
                             address, pin_keys(search, miss->place)));
    observation_t *trial = search_try(search, &fittings, observation_now_ns(search->seen));
    twi_miss_t next[MAX_MISSES];
    size_t count = trial ? twi_misses(trial, next, MAX_MISSES) : 0;
    bool helps = trial && progress_gain(search->seen, trial, miss->time_ns);
    for (size_t i = 0; i < count; i++) {
        const twi_monitor_t *monitor = &mcu_twi_buses(search->seen->mcu)->monitor;
        helps |= is_on_own_pins(search, next[i].place) &&
                 monitor->calls[next[i].place.address].miss_count == 0;
    }
    search_close(search, trial);
    search->fittings = helps ? fittings : search->fittings;
    return helps;
}

bool try_twi_parts(search_t *search)
{
    // It may take whatever answers for its one display, or for its sensor.
    bool has_screen = false;
    for (size_t i = 0; i < search->seen->text_count; i++) {
        has_screen |= search->seen->texts[i].is_screen;
    }
    const twi_bus_t *bus = mcu_twi_buses(search->seen->mcu);
    if (bus && bus->monitor.scanned_ns &&
        ((!has_screen && (try_answer_to_scan(search, &bus->monitor, 0x27) ||
                          try_answer_to_scan(search, &bus->monitor, 0x3C))) ||
         (!progress_senses_pulse(search->seen) &&
          try_answer_to_scan(search, &bus->monitor, 0x57)))) {
        return true;
    }
    twi_miss_t misses[MAX_MISSES];
    size_t count = twi_misses(search->seen, misses, MAX_MISSES);
    return count > 0 && progress_sensing_ns(search->seen) == NEVER_NS &&
           try_stand_in(search, &misses[count - 1]);
}

static unsigned slots_read(search_t *search, const fittings_t *fittings, unsigned address,
                           int64_t until_ns)
{
    observation_t *trial = search_try(search, fittings, until_ns);
    unsigned count = trial ? trial->inputs[INPUT_TWI][address].slot_count : 0;
    search_close(search, trial);
    return count;
}

// It is the pin whose high level stops the reads that INT brings about.
static bool try_int_on(search_t *search, const kind_t *kind, fitting_t oximeter,
                       const watched_pin_t *pin)
{
    arena_t *arena = search->arena;
    search->was_tried_as_int[pin->number] = true;
    int64_t until_ns = search->seen->inputs[INPUT_DIGITAL][pin->number].first_ns + TRIAL_NS;
    fittings_t held = search->fittings;
    fittings_put(&held, (fitting_t){"held", .board = arena_printf(arena, "{\"pins\": {%s: %g}}",
                                                                  bench_quote(arena, pin->name),
                                                                  OXIMETER_PULL_UP_V)});
    fittings_t wired = search->fittings;
    oximeter.int_pin = arena_printf(arena, "%s", pin->name);
    put(search, &wired, kind, oximeter);
    unsigned address = oximeter.twi.address;
    bool is_int = slots_read(search, &wired, address, until_ns) >=
                  slots_read(search, &held, address, until_ns) + 3;
    search->fittings = is_int ? wired : search->fittings;
    return is_int;
}

bool try_int_pin(search_t *search)
{
    for (const kind_t *kind = part_kinds; kind->board; kind++) {
        for (size_t i = 0; i < search->fittings.count; i++) {
            fitting_t part = search->fittings.items[i];
            if (part.kind != kind->type || part.int_pin ||
                !bits_written(&search->seen->twi_writes[part.twi.address],
                              kind->interrupt_enable)) {
                continue;
            }
            FOR_EACH_PIN(pin, search->seen)
            {
                if (observation_is_open_input(search->seen, pin->number) && !pin->has_action &&
                    !search->was_tried_as_int[pin->number] && try_int_on(search, kind, part, pin)) {
                    return true;
                }
            }
        }
    }
    return false;
}
