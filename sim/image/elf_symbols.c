#include "sim/image/elf_file.h"

#include <stdlib.h>
#include <string.h>

#include "sim/image/source_name.h"

static int by_address(const void *one, const void *other)
{
    const image_variable_t *a = one;
    const image_variable_t *b = other;
    return a->address - b->address;
}

static int by_name(const void *one, const void *other)
{
    const image_variable_t *a = one;
    const image_variable_t *b = other;
    int order = strcmp(a->name, b->name);
    return order ? order : by_address(one, other);
}

static int by_function_address(const void *one, const void *other)
{
    const image_function_t *a = one;
    const image_function_t *b = other;
    if (a->address == b->address) {
        return strcmp(a->name, b->name);
    }
    return a->address < b->address ? -1 : 1;
}

static bool is_variable(const Elf32_Sym *symbol, const image_t *image)
{
    return ELF32_ST_TYPE(symbol->st_info) == STT_OBJECT && symbol->st_size > 0 &&
           is_ram_address(symbol->st_value) &&
           (uint64_t)symbol->st_value - RAM_ORIGIN + symbol->st_size <= image->data_end;
}

// Routines written in assembly often have a size but no type.
static bool is_function(const Elf32_Sym *symbol, const image_t *image)
{
    unsigned type = ELF32_ST_TYPE(symbol->st_info);
    return (type == STT_FUNC || (type == STT_NOTYPE && symbol->st_size > 0)) &&
           symbol->st_shndx != SHN_UNDEF && symbol->st_value < image->flash_size;
}

static Elf32_Sym symbol_at(section_t table, size_t index)
{
    const uint8_t *entry = table.bytes + index * sizeof(Elf32_Sym);
    return (Elf32_Sym){
        .st_name = little_endian_32(entry + offsetof(Elf32_Sym, st_name)),
        .st_value = little_endian_32(entry + offsetof(Elf32_Sym, st_value)),
        .st_size = little_endian_32(entry + offsetof(Elf32_Sym, st_size)),
        .st_info = entry[offsetof(Elf32_Sym, st_info)],
        .st_shndx = (Elf32_Section)(little_endian_32(entry + offsetof(Elf32_Sym, st_info)) >> 16),
    };
}

void symbols_read(arena_t *arena, Elf *elf, image_t *image)
{
    section_t table = section_named(elf, ".symtab");
    section_t strings = section_named(elf, ".strtab");
    size_t count = table.size / sizeof(Elf32_Sym);
    variables_t variables = {.items = ARENA_ARRAY(arena, image_variable_t, count + 1)};
    image_function_t *functions = ARENA_ARRAY(arena, image_function_t, count + 1);
    for (size_t i = 0; i < count; i++) {
        Elf32_Sym symbol = symbol_at(table, i);
        const char *name = section_string(strings, symbol.st_name);
        if (name && is_variable(&symbol, image)) {
            variables.items[variables.count++] = (image_variable_t){
                name, (uint16_t)symbol.st_value, (uint16_t)symbol.st_size, VARIABLE_UNKNOWN};
        } else if (name && is_function(&symbol, image)) {
            functions[image->function_count++] =
                (image_function_t){source_name(arena, name), symbol.st_value, symbol.st_size};
        }
    }

    dwarf_find_types(elf, variables);
    stabs_find_types(elf, variables);
    for (size_t i = 0; i < variables.count; i++) {
        variables.items[i].name = source_name(arena, variables.items[i].name);
    }
    qsort(variables.items, variables.count, sizeof *variables.items, by_name);
    qsort(functions, image->function_count, sizeof *functions, by_function_address);
    image->variables = variables.items;
    image->variable_count = variables.count;
    image->functions = functions;
}
