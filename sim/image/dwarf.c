// What DWARF tells: the types of variables, and which functions were inlined where.
#include <dwarf.h>
#include <elfutils/libdw.h>
#include <stdio.h>

#include "sim/image/elf_file.h"
#include "sim/image/inlined.h"

// Damaged information may refer to itself.
#define MAX_DEPTH 64

// Returns whether to visit the entry's children too.
typedef bool (*visit_t)(Dwarf_Die *die, void *context);

static void visit_children(Dwarf_Die *parent, visit_t visit, void *context, int depth)
{
    Dwarf_Die die;
    for (int end = dwarf_child(parent, &die); !end; end = dwarf_siblingof(&die, &die)) {
        if (visit(&die, context) && depth < MAX_DEPTH) {
            visit_children(&die, visit, context, depth + 1);
        }
    }
}

static void visit_all(Elf *elf, visit_t visit, void *context)
{
    Dwarf *dwarf = elf ? dwarf_begin_elf(elf, DWARF_C_READ, NULL) : NULL;
    Dwarf_CU *unit = NULL;
    Dwarf_Die die;
    while (dwarf && dwarf_get_units(dwarf, unit, &unit, NULL, NULL, &die, NULL) == 0) {
        visit_children(&die, visit, context, 0);
    }
    dwarf_end(dwarf);
}

static bool follow_type(Dwarf_Die *die, Dwarf_Die *type)
{
    Dwarf_Attribute attribute;
    return dwarf_attr_integrate(die, DW_AT_type, &attribute) && dwarf_formref_die(&attribute, type);
}

static variable_type_t base_type(Dwarf_Die *type)
{
    Dwarf_Attribute attribute;
    Dwarf_Word encoding = 0;
    if (dwarf_formudata(dwarf_attr(type, DW_AT_encoding, &attribute), &encoding) != 0) {
        return VARIABLE_UNKNOWN;
    }
    switch (encoding) {
    case DW_ATE_boolean:
        return VARIABLE_BOOL;
    case DW_ATE_float:
        return VARIABLE_FLOAT;
    case DW_ATE_signed:
    case DW_ATE_signed_char:
        return VARIABLE_SIGNED;
    case DW_ATE_unsigned:
    case DW_ATE_unsigned_char:
        return VARIABLE_UNSIGNED;
    default:
        return VARIABLE_UNKNOWN;
    }
}

// For an enumeration that does not name its underlying type.
static variable_type_t enumeration_type(Dwarf_Die *type)
{
    Dwarf_Die child;
    for (int end = dwarf_child(type, &child); !end; end = dwarf_siblingof(&child, &child)) {
        Dwarf_Attribute attribute;
        Dwarf_Sword value = 0;
        if (dwarf_attr(&child, DW_AT_const_value, &attribute) &&
            dwarf_whatform(&attribute) == DW_FORM_sdata &&
            dwarf_formsdata(&attribute, &value) == 0 && value < 0) {
            return VARIABLE_SIGNED;
        }
    }
    return VARIABLE_UNSIGNED;
}

static variable_type_t type_of(Dwarf_Die *variable)
{
    Dwarf_Die type = *variable;
    for (int depth = 0; depth < MAX_DEPTH && follow_type(&type, &type); depth++) {
        switch (dwarf_tag(&type)) {
        case DW_TAG_base_type:
            return base_type(&type);
        case DW_TAG_pointer_type:
        case DW_TAG_reference_type:
            return VARIABLE_UNSIGNED;
        case DW_TAG_array_type:
        case DW_TAG_class_type:
        case DW_TAG_structure_type:
        case DW_TAG_union_type:
            return VARIABLE_AGGREGATE;
        case DW_TAG_enumeration_type:
            if (!dwarf_hasattr(&type, DW_AT_type)) {
                return enumeration_type(&type);
            }
            break;
        default: // a typedef or a qualifier
            break;
        }
    }
    return VARIABLE_UNKNOWN;
}

static bool visit_variable(Dwarf_Die *die, void *context)
{
    const variables_t *variables = context;
    bool is_variable = dwarf_tag(die) == DW_TAG_variable;
    Dwarf_Attribute attribute;
    Dwarf_Op *steps = NULL;
    size_t count = 0;
    if (is_variable && dwarf_attr(die, DW_AT_location, &attribute) &&
        dwarf_getlocation(&attribute, &steps, &count) == 0 && count == 1 &&
        steps[0].atom == DW_OP_addr) {
        variables_set_type(*variables, steps[0].number, type_of(die));
    }
    return !is_variable;
}

void dwarf_find_types(Elf *elf, variables_t variables)
{
    visit_all(elf, visit_variable, &variables);
}

typedef struct {
    inlined_visitor_t visit;
    void *context;
} walk_t;

static bool visit_inlined(Dwarf_Die *die, void *context)
{
    const walk_t *walk = context;
    const char *name = dwarf_tag(die) == DW_TAG_inlined_subroutine ? dwarf_diename(die) : NULL;
    Dwarf_Addr base = 0;
    Dwarf_Addr start = 0;
    Dwarf_Addr end = 0;
    for (ptrdiff_t next = 0; name && (next = dwarf_ranges(die, next, &base, &start, &end)) > 0;) {
        walk->visit(walk->context, name, start, end);
    }
    // The linker leaves the functions that it discards at address 0.
    return dwarf_tag(die) != DW_TAG_subprogram || dwarf_lowpc(die, &start) != 0 || start != 0;
}

void image_visit_inlined(const image_t *image, inlined_visitor_t visit, void *context)
{
    Elf *elf = image->elf.size ? elf_memory(image->elf.bytes, image->elf.size) : NULL;
    visit_all(elf, visit_inlined, &(walk_t){visit, context});
    elf_end(elf);
}

typedef struct {
    uint32_t address;
    char *name;
    size_t size;
} search_t;

static void keep_innermost(void *context, const char *name, uint64_t start, uint64_t end)
{
    const search_t *search = context;
    if (search->address >= start && search->address < end) {
        snprintf(search->name, search->size, "%s", name);
    }
}

bool image_inlined_at(const image_t *image, uint32_t address, char *name, size_t size)
{
    *name = '\0';
    image_visit_inlined(image, keep_innermost, &(search_t){address, name, size});
    return *name != '\0';
}

typedef struct {
    uint32_t address;
    source_place_t *places; // the outermost first
    size_t count, max_count;
} locator_t;

static void set_line(source_place_t *place, const char *file, int line)
{
    snprintf(place->file, sizeof place->file, "%s", file ? file : "");
    place->line = file ? line : 0;
}

static void note_call(Dwarf_Die *inlined, Dwarf_Die *unit, source_place_t *caller)
{
    Dwarf_Attribute attribute;
    Dwarf_Word file = 0;
    Dwarf_Word line = 0;
    Dwarf_Files *files = NULL;
    dwarf_formudata(dwarf_attr(inlined, DW_AT_call_file, &attribute), &file);
    dwarf_formudata(dwarf_attr(inlined, DW_AT_call_line, &attribute), &line);
    bool has_files = line > 0 && dwarf_getsrcfiles(unit, &files, NULL) == 0;
    set_line(caller, has_files ? dwarf_filesrc(files, file, NULL, NULL) : NULL, (int)line);
}

static bool visit_scope(Dwarf_Die *die, void *context)
{
    locator_t *locator = context;
    int tag = dwarf_tag(die);
    Dwarf_Die unit;
    Dwarf_Addr start = 0;
    if (tag != DW_TAG_subprogram && tag != DW_TAG_inlined_subroutine) {
        return true;
    }
    bool is_discarded = tag == DW_TAG_subprogram && dwarf_lowpc(die, &start) == 0 && start == 0;
    if (is_discarded || dwarf_haspc(die, locator->address) != 1 ||
        locator->count == locator->max_count || !dwarf_diecu(die, &unit, NULL, NULL)) {
        return false;
    }
    if (tag == DW_TAG_inlined_subroutine) {
        note_call(die, &unit, &locator->places[locator->count - 1]);
        const char *name = dwarf_diename(die);
        source_place_t *place = &locator->places[locator->count++];
        snprintf(place->function, sizeof place->function, "%s", name ? name : "?");
    }
    Dwarf_Line *row = dwarf_getsrc_die(&unit, locator->address);
    int line = 0;
    dwarf_lineno(row, &line);
    set_line(&locator->places[locator->count - 1], dwarf_linesrc(row, NULL, NULL), line);
    return true;
}

size_t image_places_at(const image_t *image, uint32_t address, source_place_t *places,
                       size_t max_count)
{
    const image_function_t *function = image_function_at(image, address);
    if (!function) {
        return 0;
    }
    places[0] = (source_place_t){0};
    snprintf(places[0].function, sizeof places[0].function, "%s", function->name);
    locator_t locator = {address, places, 1, max_count};
    Elf *elf = image->elf.size ? elf_memory(image->elf.bytes, image->elf.size) : NULL;
    visit_all(elf, visit_scope, &locator);
    elf_end(elf);
    for (size_t i = 0; i < locator.count / 2; i++) {
        source_place_t outer = places[i];
        places[i] = places[locator.count - 1 - i];
        places[locator.count - 1 - i] = outer;
    }
    return locator.count;
}
