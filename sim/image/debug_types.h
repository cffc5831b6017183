// Learns the types of variables from debug information. What cannot be read stays unknown.
// Pointers count as unsigned, and enumerations as the integers that hold them.
#pragma once

#include "sim/image/elf_sections.h"
#include "sim/image/image.h"

// The variables, which still have their linker names.
typedef struct {
    image_variable_t *items;
    size_t count;
} variables_t;

void dwarf_find_types(Elf *elf, variables_t variables);

// Stabs are what plain -g gives with avr-gcc 5.
void stabs_find_types(Elf *elf, variables_t variables);

static inline void variables_set_type(variables_t variables, uint64_t address, variable_type_t type)
{
    for (size_t i = 0; i < variables.count && type != VARIABLE_UNKNOWN; i++) {
        if (RAM_ORIGIN + variables.items[i].address == address) {
            variables.items[i].type = type;
        }
    }
}
