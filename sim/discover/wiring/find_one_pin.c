// What needs only one pin: a DHT, a DS18B20, and text from a serial port in software.
#include <ctype.h>

#include "sim/buses/serial_decoder.h"
#include "sim/discover/wiring/fittings.h"

// The lows with which a master calls, by the data sheets and with room for slow code. A DHT22 also
// takes the long one of the DHT11.
#define SHORTEST_RESET_S 400e-6
#define SHORTEST_DHT22_START_S 780e-6
#define SHORTEST_DHT11_START_S 15e-3
#define LONGEST_START_S 40e-3

#define FEWEST_KINDS_OF_BYTE 3
#define FEWEST_SERIAL_EDGES 16

// Then it is the data line of a bus with two wires.
static bool has_clock(const watched_pin_t *pin, const edge_t *low)
{
    FOR_EACH_PIN(other, pin->seen)
    {
        for (size_t i = 0;
             !other->is_taken && i < other->edge_count && other->edges[i].order < low[1].order;
             i++) {
            if (other->edges[i].order > low->order && !drive_is_output(other->edges[i].drive)) {
                return true;
            }
        }
    }
    return false;
}

// The low after which the firmware first let go of the pin and listened, or 0.
static double first_call_s(const watched_pin_t *pin)
{
    for (size_t i = 0; i + 1 < pin->edge_count; i++) {
        const edge_t *low = &pin->edges[i];
        double low_s = s_from_ns(low[1].time_ns - low->time_ns);
        // It may drive the line high for a moment, and switch its pull-up on.
        for (size_t j = 1; low->drive == PAD_DRIVES_LOW && j <= 3 && i + j < pin->edge_count &&
                           low[j].drive != PAD_DRIVES_LOW;
             j++) {
            if (low[j].is_read && low[j].time_ns - low[1].time_ns < NS_PER_S / 1000 &&
                low_s >= SHORTEST_RESET_S && low_s <= LONGEST_START_S) {
                return has_clock(pin, low) ? 0 : low_s;
            }
        }
    }
    return 0;
}

static bool find_thermometer(search_t *search, const watched_pin_t *pin)
{
    double low_s = first_call_s(pin);
    if (low_s == 0) {
        return false;
    }
    arena_t *arena = search->arena;
    const char *quoted = bench_quote(arena, pin->name);
    const char *name = search_free_name(
        search, arena_printf(arena, "thermometer_%s", mcu_pin_name(pin->seen->mcu, pin->number)));
    if (low_s < SHORTEST_DHT22_START_S) {
        return fittings_put(&search->fittings,
                            search_part(search, name,
                                        arena_printf(arena, "a DS18B20 on %s", pin->name),
                                        "\"type\": \"ds18b20\", \"pin\": %s, "
                                        "\"temperature_c\": \"subject.skin_temperature_c\"",
                                        quoted));
    }
    int model = low_s < SHORTEST_DHT11_START_S ? 22 : 11;
    return fittings_put(&search->fittings,
                        search_part(search, name,
                                    arena_printf(arena, "a DHT%d on %s", model, pin->name),
                                    "\"type\": \"dht\", \"model\": \"dht%d\", \"pin\": %s, "
                                    "\"temperature_c\": \"environment.air_temperature_c\", "
                                    "\"humidity_pct\": \"environment.humidity_pct\"",
                                    model, quoted));
}

typedef struct {
    serial_decoder_t decoder;
    unsigned count, text_count, kind_count;
    bool has_byte[UINT8_MAX + 1];
} decoding_t;

static void decode(const watched_pin_t *pin, double baud, decoding_t *decoding)
{
    *decoding = (decoding_t){.decoder = serial_decoder_of(baud)};
    bool has_idled = false;
    for (const edge_t *edge = pin->edges; edge < pin->edges + pin->edge_count; edge++) {
        int byte = serial_decoder_advance(&decoding->decoder, edge->time_ns);
        if (byte != SERIAL_NO_BYTE) {
            bool is_text = isprint(byte) || isspace(byte);
            decoding->count++;
            decoding->text_count += is_text;
            decoding->kind_count += is_text && !decoding->has_byte[byte];
            decoding->has_byte[byte] = true;
        }
        has_idled |= edge->drive == PAD_DRIVES_HIGH;
        if (has_idled) {
            serial_decoder_set_level(&decoding->decoder, edge->drive != PAD_DRIVES_LOW,
                                     edge->time_ns);
        }
    }
}

static bool find_serial(search_t *search, const watched_pin_t *pin)
{
    if (pin->edge_count < FEWEST_SERIAL_EDGES || pin->use.is_overridden) {
        return false;
    }
    decoding_t decoding;
    decode(pin, 9600, &decoding);
    double baud = serial_decoder_suggested_baud(&decoding.decoder);
    if (!(baud >= 300 && baud <= 1e6)) {
        return false;
    }
    decode(pin, baud, &decoding);
    if (decoding.decoder.error_ns != NEVER_NS && decoding.text_count * 20 < decoding.count * 19) {
        return false; // an interrupt may spoil a byte now and then, but no more
    }
    if (decoding.kind_count < FEWEST_KINDS_OF_BYTE ||
        decoding.text_count * 10 < decoding.count * 7) {
        return false;
    }
    arena_t *arena = search->arena;
    const char *name = search_free_name(
        search, arena_printf(arena, "line_%s", mcu_pin_name(pin->seen->mcu, pin->number)));
    return fittings_put(
        &search->fittings,
        (fitting_t){
            name, arena_printf(arena, "a serial line from %s at %.0f baud", pin->name, baud),
            .board = arena_printf(
                arena, "{\"probes\": {\"%s\": {\"serial\": \"^.\", \"pin\": %s, \"baud\": %.0f}}}",
                name, bench_quote(arena, pin->name), baud)});
}

bool find_one_pin_parts(search_t *search, bool is_settled)
{
    (void)is_settled;
    bool has_found = false;
    FOR_EACH_PIN(pin, search->seen)
    {
        has_found |= !pin->is_taken && (find_thermometer(search, pin) || find_serial(search, pin));
    }
    return has_found;
}
