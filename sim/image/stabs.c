// A stab is a string such as "count:S(0,53)=B(2,2)": a name, a letter for its kind, and a type.
// A type is a number that means something within one source file, and "=" defines it in passing.
#include "sim/image/elf_file.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ENTRY_BYTES 12
#define MAX_DEPTH 32 // damaged information may refer to itself
#define MAX_NUMBER_LENGTH 24

enum {
    STAB_GLOBAL = 0x20,
    STAB_STATIC_DATA = 0x26,
    STAB_STATIC_BSS = 0x28,
    STAB_SOURCE_FILE = 0x64,
    STAB_INCLUDE = 0x82,
    STAB_EXCLUDED_INCLUDE = 0xC2,
};

typedef struct {
    section_t entries, strings;
    size_t count;
} stabs_t;

typedef struct {
    uint8_t kind;
    const char *text;
    uint32_t value;
} stab_t;

static stab_t stab_at(const stabs_t *stabs, size_t index)
{
    const uint8_t *entry = stabs->entries.bytes + index * ENTRY_BYTES;
    const char *text = section_string(stabs->strings, little_endian_32(entry));
    return (stab_t){entry[4], text ? text : "", little_endian_32(entry + 8)};
}

// A type's number: the header that defines it (0 for the source file), and its place there.
typedef struct {
    size_t unit; // the index of the source file's first stab
    unsigned long header, index;
} type_number_t;

static bool read_number(const char **text, type_number_t *number)
{
    char *end = NULL;
    if (**text != '(') {
        return false;
    }
    number->header = strtoul(*text + 1, &end, 10);
    if (*end != ',') {
        return false;
    }
    number->index = strtoul(end + 1, &end, 10);
    *text = end + (*end == ')');
    return true;
}

static bool in_unit(const stabs_t *stabs, size_t index)
{
    return index < stabs->count && stab_at(stabs, index).kind != STAB_SOURCE_FILE;
}

static const char *search_unit(const stabs_t *stabs, type_number_t number)
{
    char wanted[2 * MAX_NUMBER_LENGTH];
    int length = snprintf(wanted, sizeof wanted, "(%lu,%lu)=", number.header, number.index);
    for (size_t i = number.unit; in_unit(stabs, i); i++) {
        const char *found = strstr(stab_at(stabs, i).text, wanted);
        if (found) {
            return found + length;
        }
    }
    return NULL;
}

static bool is_include(stab_t stab)
{
    return stab.kind == STAB_INCLUDE || stab.kind == STAB_EXCLUDED_INCLUDE;
}

// The linker keeps one copy of a header's stabs. This renumbers a type to lead to that copy.
static bool move_to_first_inclusion(const stabs_t *stabs, type_number_t *number)
{
    stab_t header = {0};
    unsigned long seen = 0;
    for (size_t i = number->unit; in_unit(stabs, i) && seen < number->header; i++) {
        header = stab_at(stabs, i);
        seen += is_include(header);
    }
    for (size_t i = 0; i < stabs->count && header.kind == STAB_EXCLUDED_INCLUDE; i++) {
        stab_t stab = stab_at(stabs, i);
        if (stab.kind == STAB_SOURCE_FILE) {
            *number = (type_number_t){.unit = i + 1, .index = number->index};
        }
        number->header += is_include(stab);
        if (stab.kind == STAB_INCLUDE && stab.value == header.value &&
            strcmp(stab.text, header.text) == 0) {
            return true;
        }
    }
    return false;
}

// "r" type ";" low ";" high ";". A high bound of 0 marks a float. Wide bounds come in octal,
// where a signed type's low bound has its top bit set; plain char claims 0 to 127.
static variable_type_t range_type(const char *text)
{
    const char *low = strchr(text, ';');
    const char *high = low ? strchr(low + 1, ';') : NULL;
    if (!high) {
        return VARIABLE_UNKNOWN;
    }
    if (strncmp(high, ";0;", 3) == 0) {
        return VARIABLE_FLOAT;
    }
    bool from_zero = strncmp(low, ";0;", 3) == 0;
    return from_zero && strncmp(high, ";127;", 5) != 0 ? VARIABLE_UNSIGNED : VARIABLE_SIGNED;
}

static variable_type_t defined_type(const char *text)
{
    switch (*text) {
    case 'r':
        return range_type(text);
    case '-':
        return strncmp(text, "-16", 3) == 0 ? VARIABLE_BOOL : VARIABLE_UNKNOWN;
    case '*':
    case '&':
        return VARIABLE_UNSIGNED;
    case 'e':
        return strstr(text, ":-") ? VARIABLE_SIGNED : VARIABLE_UNSIGNED;
    case 'x': // declared ahead of its definition
        return text[1] == 'e' ? VARIABLE_UNSIGNED : VARIABLE_AGGREGATE;
    case 'a':
    case 's':
    case 'u':
        return VARIABLE_AGGREGATE;
    default:
        return VARIABLE_UNKNOWN;
    }
}

static variable_type_t resolve(const stabs_t *stabs, size_t unit, const char *text)
{
    type_number_t number = {.unit = unit};
    for (int depth = 0; text && depth < MAX_DEPTH; depth++) {
        if (*text == 'B' || *text == 'k' || *text == '=') { // volatile, const
            text++;
        } else if (*text == '@') { // an attribute, such as the size
            text = strchr(text, ';');
            text = text ? text + 1 : NULL;
        } else if (!read_number(&text, &number)) {
            return defined_type(text);
        } else if (*text != '=') {
            text = search_unit(stabs, number);
            if (!text && move_to_first_inclusion(stabs, &number)) {
                text = search_unit(stabs, number);
            }
        }
    }
    return VARIABLE_UNKNOWN;
}

// A global's stab has no address.
static void set_type_by_name(variables_t variables, const char *name, size_t length,
                             variable_type_t type)
{
    for (size_t i = 0; i < variables.count; i++) {
        image_variable_t *variable = &variables.items[i];
        if (variable->type == VARIABLE_UNKNOWN && strncmp(variable->name, name, length) == 0 &&
            variable->name[length] == '\0') {
            variable->type = type;
        }
    }
}

void stabs_find_types(Elf *elf, variables_t variables)
{
    stabs_t stabs = {section_named(elf, ".stab"), section_named(elf, ".stabstr"), 0};
    stabs.count = stabs.entries.size / ENTRY_BYTES;
    size_t unit = 0;
    for (size_t i = 0; i < stabs.count; i++) {
        stab_t stab = stab_at(&stabs, i);
        const char *colon = strchr(stab.text, ':');
        bool has_type = colon && isalpha((unsigned char)colon[1]);
        if (stab.kind == STAB_SOURCE_FILE) {
            unit = i + 1;
        } else if (has_type && stab.kind == STAB_GLOBAL) {
            set_type_by_name(variables, stab.text, (size_t)(colon - stab.text),
                             resolve(&stabs, unit, colon + 2));
        } else if (has_type && (stab.kind == STAB_STATIC_DATA || stab.kind == STAB_STATIC_BSS)) {
            variables_set_type(variables, stab.value, resolve(&stabs, unit, colon + 2));
        }
    }
}
