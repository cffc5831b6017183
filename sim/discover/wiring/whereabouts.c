#include "sim/discover/wiring/whereabouts.h"

#include <string.h>

#include "sim/image/inlined.h"
#include "sim/image/opcode.h"
#include "sim/mcu/inspect.h"

#define MAX_INLINED 12

// The call that would return to this address, or 0.
static uint32_t call_before(const image_t *image, uint32_t address)
{
    if (address < 4 || address > image->flash_size) {
        return 0;
    }
    uint16_t last = opcode_at(image->flash, address - 2);
    uint16_t earlier = opcode_at(image->flash, address - 4);
    if (opcode_is_call(earlier) && opcode_has_second_word(earlier)) {
        return address - 4;
    }
    bool is_short_call = opcode_is_call(last) && !opcode_has_second_word(last);
    return (is_short_call && last != OPCODE_CALL_NEXT) || opcode_is_indirect_call(last)
               ? address - 2
               : 0;
}

// The stack has no frames to follow, but few other bytes look like the address after a call.
void whereabouts_look(whereabouts_t *whereabouts, const observation_t *seen)
{
    if (whereabouts->count == MAX_LOOKS) {
        return;
    }
    const image_t *image = seen->run->scenario->nodes->image;
    mcu_registers_t registers = mcu_registers(seen->mcu);
    uint32_t *addresses = whereabouts->addresses[whereabouts->count++];
    size_t count = 0;
    addresses[count++] = registers.pc;
    whereabouts->halted_count += registers.pc + 2 <= image->flash_size &&
                                 opcode_at(image->flash, registers.pc) == OPCODE_JUMP_TO_SELF;
    uint8_t high = 0;
    uint8_t low = 0;
    for (uint32_t at = registers.stack_pointer + 1U;
         count + 1 < MAX_CALLERS && mcu_read_data(seen->mcu, at, &high) &&
         mcu_read_data(seen->mcu, at + 1, &low);
         at++) {
        uint32_t call = call_before(image, 2 * (uint32_t)(high << 8 | low));
        if (call && image_function_at(image, call)) {
            addresses[count++] = call;
            at++;
        }
    }
}

static bool is_users(const char *file)
{
    static const char *const others[] = {"/cores/", "/libraries/", "/lib/",     "/libdeps/",
                                         "/usr/",   "/libgcc/",    "/variants/"};
    bool is_other = !*file;
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        is_other |= strstr(file, others[i]) != NULL;
    }
    return !is_other || path_has_extension(file, ".ino");
}

typedef struct {
    source_place_t place;
    bool is_in_setup;
} sighting_t;

static sighting_t sighting_of(const image_t *image, const uint32_t *addresses)
{
    sighting_t sighting = {0};
    bool is_found = false;
    for (const uint32_t *address = addresses; *address; address++) {
        source_place_t places[MAX_INLINED];
        size_t count = image_places_at(image, *address, places, MAX_INLINED);
        for (size_t i = 0; i < count; i++) {
            sighting.is_in_setup |= strcmp(places[i].function, "setup") == 0;
            if (!is_found && (is_users(places[i].file) || !*sighting.place.function)) {
                sighting.place = places[i];
                is_found = is_users(places[i].file);
            }
        }
    }
    return sighting;
}

haunt_t whereabouts_haunt(arena_t *arena, const whereabouts_t *whereabouts, const image_t *image)
{
    sighting_t *sightings = ARENA_ARRAY(arena, sighting_t, MAX_LOOKS);
    haunt_t haunt = {0};
    size_t in_setup_count = 0;
    for (size_t i = 0; i < whereabouts->count; i++) {
        const uint32_t *addresses = whereabouts->addresses[i];
        bool is_as_before = i > 0 && memcmp(addresses, whereabouts->addresses[i - 1],
                                            sizeof whereabouts->addresses[i]) == 0;
        sightings[i] = is_as_before ? sightings[i - 1] : sighting_of(image, addresses);
        in_setup_count += sightings[i].is_in_setup;
        const source_place_t *place = &sightings[i].place;
        size_t count = 0;
        for (size_t j = 0; j <= i; j++) {
            count += sightings[j].place.line == place->line &&
                     strcmp(sightings[j].place.function, place->function) == 0;
        }
        if (*place->function && (double)count / (double)whereabouts->count > haunt.share) {
            haunt.share = (double)count / (double)whereabouts->count;
            haunt.is_users = is_users(place->file);
            haunt.words = place->line ? arena_printf(arena, "%s() at %s:%d", place->function,
                                                     path_name(place->file), place->line)
                                      : arena_printf(arena, "%s()", place->function);
        }
    }
    // An interrupt hides its caller now and then.
    haunt.is_in_setup = in_setup_count * 10 >= whereabouts->count * 8;
    // avr-libc's exit() ends the program with this pair.
    uint32_t pc = whereabouts->addresses[0][0];
    haunt.has_returned = whereabouts->halted_count == whereabouts->count && pc >= 2 &&
                         opcode_at(image->flash, pc - 2) == OPCODE_CLI &&
                         !image_function_at(image, pc) && image->function_count > 0;
    return haunt;
}
