#include "sim/parts/hd44780/controller.h"

#include <string.h>

#define SECOND_LINE 0x40
#define LINE_CELLS (HD44780_CELLS / 2)

// An instruction is known by its highest bit, and has its flags below that.
typedef enum {
    NO_INSTRUCTION,
    CLEAR,
    HOME,
    ENTRY_MODE,
    DISPLAY_CONTROL,
    SHIFT,
    FUNCTION_SET,
    GLYPH_ADDRESS,
    CELL_ADDRESS,
} kind_t;

enum {
    ENTRY_SHIFTS = 0x01,
    ENTRY_INCREMENTS = 0x02,
    DISPLAY_ON = 0x04,
    SHIFT_RIGHT = 0x04,
    SHIFT_PICTURE = 0x08,
    TWO_LINES = 0x08,
    WIDE_BUS = 0x10,
};

static kind_t kind_of(uint8_t instruction)
{
    int width = 0;
    while (instruction >> width) {
        width++;
    }
    return (kind_t)width;
}

static int wrap(int index, int count)
{
    return (index + count) % count;
}

// The data sheet leaves addresses past the end of a line undefined; here they wrap.
static int cell_index(const hd44780_controller_t *controller)
{
    int address = controller->address;
    bool is_on_second = controller->has_two_lines && address >= SECOND_LINE;
    return (is_on_second ? address - SECOND_LINE + LINE_CELLS : address) % HD44780_CELLS;
}

static void move_address(hd44780_controller_t *controller, int direction)
{
    if (controller->is_in_glyphs) {
        controller->address = (uint8_t)wrap(controller->address + direction, HD44780_GLYPH_BYTES);
        return;
    }
    int index = wrap(cell_index(controller) + direction, HD44780_CELLS);
    bool is_on_second = controller->has_two_lines && index >= LINE_CELLS;
    controller->address = (uint8_t)(is_on_second ? index - LINE_CELLS + SECOND_LINE : index);
}

static void shift_left(hd44780_controller_t *controller, int cells)
{
    controller->shift = wrap(controller->shift + cells, HD44780_CELLS);
}

static void go_home(hd44780_controller_t *controller)
{
    controller->address = 0;
    controller->is_in_glyphs = false;
    controller->shift = 0;
}

static void clear(hd44780_controller_t *controller)
{
    memset(controller->cells, ' ', sizeof controller->cells);
    controller->direction = 1;
    go_home(controller);
}

hd44780_controller_t hd44780_powered_on(void)
{
    hd44780_controller_t controller = {.has_wide_bus = true};
    clear(&controller);
    return controller;
}

void hd44780_execute(hd44780_controller_t *controller, uint8_t instruction)
{
    switch (kind_of(instruction)) {
    case NO_INSTRUCTION:
        break;
    case CLEAR:
        clear(controller);
        break;
    case HOME:
        go_home(controller);
        break;
    case ENTRY_MODE:
        controller->direction = instruction & ENTRY_INCREMENTS ? 1 : -1;
        controller->shifts_on_entry = instruction & ENTRY_SHIFTS;
        break;
    case DISPLAY_CONTROL:
        controller->is_on = instruction & DISPLAY_ON;
        break;
    case SHIFT:
        if (instruction & SHIFT_PICTURE) {
            shift_left(controller, instruction & SHIFT_RIGHT ? -1 : 1);
        } else {
            move_address(controller, instruction & SHIFT_RIGHT ? 1 : -1);
        }
        break;
    case FUNCTION_SET:
        controller->has_wide_bus = instruction & WIDE_BUS;
        controller->has_two_lines = instruction & TWO_LINES;
        break;
    case GLYPH_ADDRESS:
        controller->is_in_glyphs = true;
        controller->address = instruction & 0x3F;
        break;
    case CELL_ADDRESS:
        controller->is_in_glyphs = false;
        controller->address = instruction & 0x7F;
        break;
    }
}

const char *hd44780_instruction_name(uint8_t instruction)
{
    static const char *const names[] = {
        [NO_INSTRUCTION] = "an empty instruction",
        [CLEAR] = "\"clear display\"",
        [HOME] = "\"return home\"",
        [ENTRY_MODE] = "\"entry mode set\"",
        [DISPLAY_CONTROL] = "\"display control\"",
        [SHIFT] = "\"cursor or display shift\"",
        [FUNCTION_SET] = "\"function set\"",
        [GLYPH_ADDRESS] = "\"set CGRAM address\"",
        [CELL_ADDRESS] = "\"set DDRAM address\"",
    };
    return names[kind_of(instruction)];
}

bool hd44780_is_slow(uint8_t instruction)
{
    return kind_of(instruction) == CLEAR || kind_of(instruction) == HOME;
}

void hd44780_write(hd44780_controller_t *controller, uint8_t byte)
{
    if (controller->is_in_glyphs) {
        controller->glyphs[controller->address] = byte;
    } else {
        controller->cells[cell_index(controller)] = byte;
        shift_left(controller, controller->shifts_on_entry ? controller->direction : 0);
    }
    hd44780_move_on(controller);
}

uint8_t hd44780_peek(const hd44780_controller_t *controller)
{
    return controller->is_in_glyphs ? controller->glyphs[controller->address]
                                    : controller->cells[cell_index(controller)];
}

void hd44780_move_on(hd44780_controller_t *controller)
{
    move_address(controller, controller->direction);
}

uint8_t hd44780_shown(const hd44780_controller_t *controller, int line, int place)
{
    if (!controller->is_on || (line > 0 && !controller->has_two_lines)) {
        return ' ';
    }
    int length = controller->has_two_lines ? LINE_CELLS : HD44780_CELLS;
    return controller->cells[line * LINE_CELLS + (place + controller->shift) % length];
}
