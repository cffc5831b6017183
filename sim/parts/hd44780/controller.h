// The instructions and memories of Hitachi's HD44780U, without its bus and its clock.
// Left out: the 5x10 font, and the rule that only the first function set may choose the lines.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define HD44780_CELLS 80
#define HD44780_GLYPH_BYTES 64

typedef struct {
    uint8_t cells[HD44780_CELLS];        // DDRAM, with the second line from the middle on
    uint8_t glyphs[HD44780_GLYPH_BYTES]; // CGRAM
    uint8_t address;
    bool is_in_glyphs; // which of the two the address is in
    int direction;     // in which it moves: 1 or -1
    int shift;         // how many cells the picture has moved to the left
    bool shifts_on_entry;
    bool is_on, has_two_lines, has_wide_bus;
} hd44780_controller_t;

// As its reset circuit leaves it.
hd44780_controller_t hd44780_powered_on(void);

void hd44780_execute(hd44780_controller_t *controller, uint8_t instruction);
const char *hd44780_instruction_name(uint8_t instruction);

// Whether it is one of the two that take 1.52 ms, not 37 us.
bool hd44780_is_slow(uint8_t instruction);

void hd44780_write(hd44780_controller_t *controller, uint8_t byte);

// A read gives the byte at the address, and then moves on.
uint8_t hd44780_peek(const hd44780_controller_t *controller);
void hd44780_move_on(hd44780_controller_t *controller);

// The code that shows at this place of the first or the second line.
uint8_t hd44780_shown(const hd44780_controller_t *controller, int line, int place);
