#include "sim/discover/mega_pins.h"

#include <string.h>

// 20 and 21 are also a Nano's A6 and A7.
#define FIRST_MEGA_PIN 22
#define LAST_MEGA_PIN 69

// The bit and the port of each pin of an Uno.
static const uint8_t bits[] = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 1, 2, 4, 8, 16, 32};
static const uint8_t ports[] = {4, 4, 4, 4, 4, 4, 4, 4, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3};

struct mega_pins {
    long bits_address, ports_address, previous_address;
    int pending, first;
};

// A pin's bit is looked up, and then its port. The table of timers lies beside those two and may be
// read before them, so only the last such pair counts.
static void hear_lookup(void *context, uint16_t address)
{
    mega_pins_t *pins = context;
    long pin = address - pins->ports_address;
    if (pins->previous_address - pins->bits_address == pin) {
        pins->pending = pin >= FIRST_MEGA_PIN && pin <= LAST_MEGA_PIN ? (int)pin : 0;
    } else {
        pins->first = mega_pins_first(pins);
    }
    pins->previous_address = address;
}

mega_pins_t *mega_pins_watch(watch_t *watch)
{
    const image_t *image = watch->run->scenario->nodes->image;
    mega_pins_t *pins = ARENA_NEW(watch->arena, mega_pins_t);
    const uint8_t *bit_table = memmem(image->flash, image->flash_size, bits, sizeof bits);
    const uint8_t *port_table = memmem(image->flash, image->flash_size, ports, sizeof ports);
    if (bit_table && port_table) {
        pins->bits_address = bit_table - image->flash;
        pins->ports_address = port_table - image->flash;
        mcu_watch_lookups(watch->mcu, hear_lookup, pins);
    }
    return pins;
}

int mega_pins_first(const mega_pins_t *pins)
{
    return pins->first ? pins->first : pins->pending;
}
