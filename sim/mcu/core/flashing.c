#include "sim/mcu/core/flashing.h"

#include <string.h>

#include "sim/image/opcode.h"
#include "sim/image/startup.h"

#define LPM_REACH_BYTES 0x10000U
#define RJMP_REACH_BYTES 0x2000U

static bool check_fit(const avr_t *avr, const char *chip, const image_t *image, problem_t *problem)
{
    if (image->flash_size > avr->flashend + 1) {
        return FAIL(problem, "%s: the program is %u bytes, but the %s has %u of flash", image->path,
                    image->flash_size, chip, avr->flashend + 1);
    }
    if (image->eeprom_size > avr->e2end + 1) {
        return FAIL(problem, "%s: the EEPROM data is %u bytes, but the %s has %u", image->path,
                    image->eeprom_size, chip, avr->e2end + 1);
    }
    if (image->data_end > avr->ramend + 1) {
        return FAIL(problem, "%s: the variables reach 0x%04x, but the RAM of the %s ends at 0x%04x",
                    image->path, image->data_end - 1U, chip, avr->ramend);
    }
    // An image that does not name its chip still shows where it takes RAM to end.
    uint16_t stack_top = startup_read(image).stack_top;
    return image->chip || stack_top == 0 || stack_top == avr->ramend ||
           FAIL(problem,
                "%s: compiled for another chip, whose RAM ends at 0x%04x; that of the board's %s "
                "ends at 0x%04x",
                image->path, stack_top, chip, avr->ramend);
}

// simavr takes the word of erased flash for a skip. Where it is code and not data, make it fault.
static void poison_erased_code(avr_t *avr, const image_t *image)
{
    for (size_t i = 0; i < image->function_count; i++) {
        const image_function_t *function = &image->functions[i];
        uint64_t end = (uint64_t)function->address + function->size;
        for (uint32_t pc = function->address; pc + 2 <= end && pc + 2 <= image->flash_size;) {
            uint16_t opcode = opcode_at(image->flash, pc);
            if (opcode == OPCODE_ERASED) {
                avr->flash[pc + 1] = OPCODE_NONE >> 8;
            }
            pc += opcode_has_second_word(opcode) ? 4 : 2;
        }
    }
}

bool flashing_load(avr_t *avr, const char *chip, const image_t *image, problem_t *problem)
{
    if (!check_fit(avr, chip, image, problem)) {
        return false;
    }
    uint32_t size = avr->flashend + 1;
    memcpy(avr->flash, image->flash, image->flash_size);
    poison_erased_code(avr, image);
    // The chip ignores the address bits that it has no flash for.
    for (uint32_t mirror = size; mirror + size <= LPM_REACH_BYTES; mirror += size) {
        memcpy(avr->flash + mirror, avr->flash, size);
    }
    // Stop a jump into erased flash where it lands. Small chips need their true size, because
    // their relative jumps wrap around it.
    if (size > RJMP_REACH_BYTES) {
        avr->flashend = (image->flash_size - 1) | 1;
    }
    return true;
}
