#include "sim/image/debug_types.h"

#include <dwarf.h>
#include <elfutils/libdw.h>

// Damaged information may refer to itself.
#define MAX_DEPTH 32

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

static void visit_variable(Dwarf_Die *die, variables_t variables)
{
    Dwarf_Attribute attribute;
    Dwarf_Op *steps = NULL;
    size_t count = 0;
    if (dwarf_attr(die, DW_AT_location, &attribute) &&
        dwarf_getlocation(&attribute, &steps, &count) == 0 && count == 1 &&
        steps[0].atom == DW_OP_addr) {
        variables_set_type(variables, steps[0].number, type_of(die));
    }
}

static void visit_children(Dwarf_Die *parent, variables_t variables, int depth)
{
    Dwarf_Die die;
    for (int end = dwarf_child(parent, &die); !end; end = dwarf_siblingof(&die, &die)) {
        if (dwarf_tag(&die) == DW_TAG_variable) {
            visit_variable(&die, variables);
        } else if (depth < MAX_DEPTH) {
            visit_children(&die, variables, depth + 1);
        }
    }
}

void dwarf_find_types(Elf *elf, variables_t variables)
{
    Dwarf *dwarf = dwarf_begin_elf(elf, DWARF_C_READ, NULL);
    if (!dwarf) {
        return;
    }
    Dwarf_Off next = 0;
    size_t header_size = 0;
    for (Dwarf_Off offset = 0;
         dwarf_nextcu(dwarf, offset, &next, &header_size, NULL, NULL, NULL) == 0; offset = next) {
        Dwarf_Die unit;
        if (dwarf_offdie(dwarf, offset + header_size, &unit)) {
            visit_children(&unit, variables, 0);
        }
    }
    dwarf_end(dwarf);
}
