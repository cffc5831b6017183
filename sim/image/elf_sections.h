// What the readers of an AVR ELF file share.
#pragma once

#include <libelf.h>
#include <stdbool.h>
#include <stdint.h>

#include "sim/image/image.h"

typedef struct {
    const uint8_t *bytes;
    size_t size;
} section_t;

// Empty if there is no such section or it cannot be read.
section_t section_named(Elf *elf, const char *name);

// NULL unless a whole string starts at the offset.
const char *section_string(section_t section, size_t offset);

static inline uint32_t little_endian_32(const uint8_t *bytes)
{
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static inline bool is_ram_address(uint64_t address)
{
    return address >= RAM_ORIGIN && address < EEPROM_ORIGIN;
}
