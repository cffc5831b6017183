#include "sim/discover/wiring/mega_pins.h"

#include <string.h>

// 20 and 21 are also a Nano's A6 and A7.
#define FIRST_MEGA_PIN 22
#define LAST_MEGA_PIN 69

// The bit and the port of each pin of an Uno.
static const uint8_t bits[] = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 1, 2, 4, 8, 16, 32};
static const uint8_t ports[] = {4, 4, 4, 4, 4, 4, 4, 4, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3};

struct mega_pins {
    const observation_t *seen;
    long bits_address, ports_address, previous_address;
    bool *is_innocent; // by the instruction's word address
    int first;

    int suspect; // of the latest lookup, or 0
    uint32_t suspect_pc;
    int64_t suspect_ns;
};

// A pin's bit is looked up, and then its port. The table of timers lies beside those two and may be
// read just before them, which makes a false pair.
static void hear_lookup(void *context, uint32_t pc, uint16_t address)
{
    mega_pins_t *pins = context;
    long pin = address - pins->ports_address;
    bool is_pair = pins->previous_address - pins->bits_address == pin;
    if (pins->suspect && is_pair) {
        pins->is_innocent[pins->suspect_pc / 2] = true;
    } else if (!pins->first) {
        pins->first = pins->suspect;
    }
    bool is_suspect =
        is_pair && pin >= FIRST_MEGA_PIN && pin <= LAST_MEGA_PIN && !pins->is_innocent[pc / 2];
    pins->suspect = is_suspect ? (int)pin : 0;
    pins->suspect_pc = pc;
    pins->suspect_ns = is_suspect ? observation_now_ns(pins->seen) : 0;
    pins->previous_address = address;
}

mega_pins_t *mega_pins_watch(observation_t *seen)
{
    const image_t *image = seen->run->scenario->nodes->image;
    mega_pins_t *pins = ARENA_NEW(seen->arena, mega_pins_t);
    const uint8_t *bit_table = memmem(image->flash, image->flash_size, bits, sizeof bits);
    const uint8_t *port_table = memmem(image->flash, image->flash_size, ports, sizeof ports);
    pins->seen = seen;
    if (bit_table && port_table) {
        pins->is_innocent = ARENA_ARRAY(seen->arena, bool, image->flash_size / 2);
        pins->bits_address = bit_table - image->flash;
        pins->ports_address = port_table - image->flash;
        mcu_watch_lookups(seen->mcu, hear_lookup, pins);
    }
    return pins;
}

int mega_pins_first(const mega_pins_t *pins)
{
    bool is_last = observation_has_crashed(pins->seen) ||
                   observation_now_ns(pins->seen) > pins->suspect_ns + SLOT_NS;
    return pins->first || !is_last ? pins->first : pins->suspect;
}
