#include "sim/image/hex.h"

#include <string.h>

#include "sim/base/intel_hex.h"
#include "sim/image/opcode.h"

#define MAX_FLASH_BYTES 0x60000U
#define MAX_EEPROM_BYTES 0x10000U
#define SIGNATURES_END 0x860000U

// No program with a table of vectors is shorter, and a shorter one may begin with anything.
#define SHORTEST_VECTORED_BYTES 64

typedef struct {
    uint8_t *bytes;
    bool *is_written;
    uint32_t size;
} memory_t;

typedef struct {
    memory_t flash, eeprom;
} reader_t;

static bool store(void *context, uint64_t address, uint8_t byte, problem_t *problem)
{
    reader_t *reader = context;
    if (address >= FUSES_ORIGIN && address < SIGNATURES_END) {
        return true;
    }
    bool is_eeprom = address - EEPROM_ORIGIN < MAX_EEPROM_BYTES;
    if (!is_eeprom && address >= MAX_FLASH_BYTES) {
        return FAIL(problem,
                    "has data for 0x%llx, beyond the flash of any AVR: too big, or for another "
                    "kind of processor",
                    (unsigned long long)address);
    }
    memory_t *memory = is_eeprom ? &reader->eeprom : &reader->flash;
    uint32_t offset = (uint32_t)(is_eeprom ? address - EEPROM_ORIGIN : address);
    if (memory->is_written[offset] && memory->bytes[offset] != byte) {
        return FAIL(problem, "gives 0x%04x a second, different value", offset);
    }
    memory->bytes[offset] = byte;
    memory->is_written[offset] = true;
    memory->size = offset < memory->size ? memory->size : offset + 1;
    return true;
}

static memory_t erased_memory(arena_t *arena, uint32_t capacity)
{
    return (memory_t){memset(arena_alloc(arena, capacity), 0xFF, capacity),
                      ARENA_ARRAY(arena, bool, capacity), 0};
}

bool hex_read(arena_t *arena, file_contents_t file, image_t *image, problem_t *problem)
{
    reader_t reader = {.flash = erased_memory(arena, MAX_FLASH_BYTES),
                       .eeprom = erased_memory(arena, MAX_EEPROM_BYTES)};
    if (!intel_hex_read(file, store, &reader, problem)) {
        return false;
    }
    if (!reader.flash.is_written[0]) {
        return FAIL(problem, "it holds no program at address 0, where the chip starts");
    }
    if (reader.flash.size >= SHORTEST_VECTORED_BYTES &&
        !opcode_is_jump(opcode_at(reader.flash.bytes, 0))) {
        return FAIL(problem,
                    "it is not a program for an AVR: it does not begin with a reset vector");
    }
    image->flash = reader.flash.bytes;
    image->flash_size = reader.flash.size;
    image->eeprom = reader.eeprom.bytes;
    image->eeprom_size = reader.eeprom.size;
    return true;
}
