#include "sim/image/inlined.h"

// An Arduino build inlines setup(), loop() and most that they call into main(), so the symbol table
// alone would blame main() for every crash.
#include <dwarf.h>
#include <elfutils/libdw.h>
#include <stdio.h>

// Damaged information may refer to itself.
#define MAX_DEPTH 64

typedef struct {
    inlined_visitor_t visit;
    void *context;
} walk_t;

// The linker leaves the functions that it discards at address 0.
static bool is_discarded(Dwarf_Die *die)
{
    Dwarf_Addr start = 0;
    return dwarf_tag(die) == DW_TAG_subprogram && dwarf_lowpc(die, &start) == 0 && start == 0;
}

static void visit_ranges(const walk_t *walk, Dwarf_Die *die)
{
    const char *name = dwarf_diename(die);
    Dwarf_Addr base = 0;
    Dwarf_Addr start = 0;
    Dwarf_Addr end = 0;
    for (ptrdiff_t next = 0; name && (next = dwarf_ranges(die, next, &base, &start, &end)) > 0;) {
        walk->visit(walk->context, name, start, end);
    }
}

static void visit_children(const walk_t *walk, Dwarf_Die *parent, int depth)
{
    Dwarf_Die die;
    for (int end = dwarf_child(parent, &die); !end; end = dwarf_siblingof(&die, &die)) {
        if (dwarf_tag(&die) == DW_TAG_inlined_subroutine) {
            visit_ranges(walk, &die);
        }
        if (depth < MAX_DEPTH && !is_discarded(&die)) {
            visit_children(walk, &die, depth + 1);
        }
    }
}

void image_visit_inlined(const image_t *image, inlined_visitor_t visit, void *context)
{
    Elf *elf = image->elf.size ? elf_memory(image->elf.bytes, image->elf.size) : NULL;
    Dwarf *dwarf = elf ? dwarf_begin_elf(elf, DWARF_C_READ, NULL) : NULL;
    Dwarf_CU *unit = NULL;
    Dwarf_Die die;
    while (dwarf && dwarf_get_units(dwarf, unit, &unit, NULL, NULL, &die, NULL) == 0) {
        visit_children(&(walk_t){visit, context}, &die, 0);
    }
    dwarf_end(dwarf);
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
