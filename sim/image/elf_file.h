// The readers of an AVR ELF file, and what they share. They trust nothing in the file.
#pragma once

#include <libelf.h>

#include "sim/image/image.h"

// Reads an executable by its program headers. The problem does not name the file.
bool loader_read_elf(arena_t *arena, file_contents_t file, image_t *image, problem_t *problem);

// The variables and functions. A stripped file simply has none.
void symbols_read(arena_t *arena, Elf *elf, image_t *image);

// The variables, which still have their linker names.
typedef struct {
    image_variable_t *items;
    size_t count;
} variables_t;

// These learn the types from debug information. What cannot be read stays unknown. Pointers count
// as unsigned, and enumerations as the integers that hold them. Stabs are what plain -g gives with
// avr-gcc 5.
void dwarf_find_types(Elf *elf, variables_t variables);
void stabs_find_types(Elf *elf, variables_t variables);

void variables_set_type(variables_t variables, uint64_t address, variable_type_t type);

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
