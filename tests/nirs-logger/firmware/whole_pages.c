// A careless memory driver, which rewrites the whole page around what it stores. The linker puts it
// between the logger and the real one, to show that the trial of power cuts can fail.
#include <string.h>

#include "firmware/nirs-logger/drivers/memory.h"

bool real_write(uint32_t address, const uint8_t *bytes,
                uint8_t size) __asm__("__real_memory_write");
bool careless_write(uint32_t address, const uint8_t *bytes,
                    uint8_t size) __asm__("__wrap_memory_write");

bool careless_write(uint32_t address, const uint8_t *bytes, uint8_t size)
{
    uint8_t page[PAGE_SIZE];
    uint8_t offset = address % PAGE_SIZE;
    memory_read(address - offset, page, PAGE_SIZE);
    memcpy(&page[offset], bytes, size);
    return real_write(address - offset, page, PAGE_SIZE);
}
