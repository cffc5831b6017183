#include "sim/image/elf_file.h"

#include <string.h>

section_t section_named(Elf *elf, const char *name)
{
    size_t names = 0;
    if (elf_getshdrstrndx(elf, &names) != 0) {
        return (section_t){0};
    }
    for (Elf_Scn *section = elf_nextscn(elf, NULL); section; section = elf_nextscn(elf, section)) {
        const Elf32_Shdr *header = elf32_getshdr(section);
        const char *found = header ? elf_strptr(elf, names, header->sh_name) : NULL;
        const Elf_Data *data = found && !strcmp(found, name) ? elf_rawdata(section, NULL) : NULL;
        if (data && data->d_buf) {
            return (section_t){data->d_buf, data->d_size};
        }
    }
    return (section_t){0};
}

const char *section_string(section_t section, size_t offset)
{
    if (offset >= section.size || !memchr(section.bytes + offset, 0, section.size - offset)) {
        return NULL;
    }
    return (const char *)section.bytes + offset;
}

void variables_set_type(variables_t variables, uint64_t address, variable_type_t type)
{
    for (size_t i = 0; i < variables.count && type != VARIABLE_UNKNOWN; i++) {
        if (RAM_ORIGIN + variables.items[i].address == address) {
            variables.items[i].type = type;
        }
    }
}
