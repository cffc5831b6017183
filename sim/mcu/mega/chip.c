#include "sim/mcu/mega/chip.h"

#include "models/units.h"
#include "sim/mcu/core/simavr.h"

#define PRR0(bit) (0x0001 << (bit))
#define PRR1(bit) (0x0100 << (bit))
#define NONE MCU_NO_PIN

// A timer's row: address, first vector, compare units, their pins, clock pin, capture pin, power.
// A USART's row: address, first vector, RXD, TXD, XCK, power.

// ATmega48, 88, 168 and 328

static const timer_layout_t m328_timers[] = {
    {0x44, 14, 2, {PIN('D', 6), PIN('D', 5)}, PIN('D', 4), NONE, PRR0(5)},
    {0x80, 10, 2, {PIN('B', 1), PIN('B', 2)}, PIN('D', 5), PIN('B', 0), PRR0(3)},
    {0xB0, 7, 2, {PIN('B', 3), PIN('D', 3)}, NONE, NONE, PRR0(6)},
};

static const usart_layout_t m328_usarts[] = {
    {0xC0, 18, PIN('D', 0), PIN('D', 1), PIN('D', 4), PRR0(1)},
};

static const chip_t m328 = {
    .port_bits = {0x00, 0xFF, 0x7F, 0xFF},
    .timers = m328_timers,
    .usarts = m328_usarts,
    .usart_count = COUNT_OF(m328_usarts),
    .adc = {.vector = 21,
            .channel_count = 8,
            .pins = {PIN('C', 0), PIN('C', 1), PIN('C', 2), PIN('C', 3), PIN('C', 4), PIN('C', 5),
                     PIN_ANALOG_ONLY(6), PIN_ANALOG_ONLY(7)},
            .trigger_vectors = {0, 23, 1, 14, 16, 12, 13, 10},
            .power = PRR0(0)},
    .externals = {2, {PIN('D', 2), PIN('D', 3)}, .asynchronous = 0x00},
    .pin_changes = {3,
                    3,
                    {{WHOLE_PORT('B')},
                     {PIN('C', 0), PIN('C', 1), PIN('C', 2), PIN('C', 3), PIN('C', 4), PIN('C', 5),
                      PIN('C', 6), NONE},
                     {WHOLE_PORT('D')}}},
    .spi = {17, PIN('B', 2), PIN('B', 5), PIN('B', 3), PIN('B', 4), PRR0(2)},
    .twi = {24, PIN('C', 4), PIN('C', 5), PRR0(7)},
    .comparator = {23, PIN('D', 6), PIN('D', 7)},
    .watchdog_vector = 6,
    .eeprom_vector = 22,
    .currents = &atmega328p_currents,
    .has_bods = true,
};

// ATmega164, 324, 644 and 1284

static const timer_layout_t m1284_timers[] = {
    {0x44, 16, 2, {PIN('B', 3), PIN('B', 4)}, PIN('B', 0), NONE, PRR0(5)},
    {0x80, 12, 2, {PIN('D', 5), PIN('D', 4)}, PIN('B', 1), PIN('D', 6), PRR0(3)},
    {0xB0, 9, 2, {PIN('D', 7), PIN('D', 6)}, NONE, NONE, PRR0(6)},
    {0x90, 31, 2, {PIN('B', 6), PIN('B', 7)}, PIN('D', 0), PIN('B', 5), PRR1(0)},
};

static const usart_layout_t m1284_usarts[] = {
    {0xC0, 20, PIN('D', 0), PIN('D', 1), PIN('B', 0), PRR0(1)},
    {0xC8, 28, PIN('D', 2), PIN('D', 3), PIN('D', 4), PRR0(4)},
};

static const chip_t m1284 = {
    .port_bits = {0xFF, 0xFF, 0xFF, 0xFF},
    .timers = m1284_timers,
    .usarts = m1284_usarts,
    .usart_count = COUNT_OF(m1284_usarts),
    .adc = {.vector = 24,
            .channel_count = 8,
            .pins = {WHOLE_PORT('A')},
            .differential = true,
            .trigger_vectors = {0, 23, 1, 16, 18, 14, 15, 12},
            .power = PRR0(0)},
    .externals = {3, {PIN('D', 2), PIN('D', 3), PIN('B', 2)}, .asynchronous = 0x07},
    .pin_changes = {4,
                    4,
                    {{WHOLE_PORT('A')}, {WHOLE_PORT('B')}, {WHOLE_PORT('C')}, {WHOLE_PORT('D')}}},
    .spi = {19, PIN('B', 4), PIN('B', 7), PIN('B', 5), PIN('B', 6), PRR0(2)},
    .twi = {26, PIN('C', 1), PIN('C', 0), PRR0(7)},
    .comparator = {23, PIN('B', 2), PIN('B', 3)},
    .watchdog_vector = 8,
    .eeprom_vector = 25,
    .currents = &atmega1284p_currents,
    .has_bods = true,
};

// ATmega1280 and 2560

static const timer_layout_t m2560_timers[] = {
    {0x44, 21, 2, {PIN('B', 7), PIN('G', 5)}, PIN('D', 7), NONE, PRR0(5)},
    {0x80, 16, 3, {PIN('B', 5), PIN('B', 6), PIN('B', 7)}, PIN('D', 6), PIN('D', 4), PRR0(3)},
    {0xB0, 13, 2, {PIN('B', 4), PIN('H', 6)}, NONE, NONE, PRR0(6)},
    {0x90, 31, 3, {PIN('E', 3), PIN('E', 4), PIN('E', 5)}, PIN('E', 6), PIN('E', 7), PRR1(3)},
    {0xA0, 41, 3, {PIN('H', 3), PIN('H', 4), PIN('H', 5)}, PIN('H', 7), PIN('L', 0), PRR1(4)},
    {0x120, 46, 3, {PIN('L', 3), PIN('L', 4), PIN('L', 5)}, PIN('L', 2), PIN('L', 1), PRR1(5)},
};

static const usart_layout_t m2560_usarts[] = {
    {0xC0, 25, PIN('E', 0), PIN('E', 1), PIN('E', 2), PRR0(1)},
    {0xC8, 36, PIN('D', 2), PIN('D', 3), PIN('D', 5), PRR1(0)},
    {0xD0, 51, PIN('H', 0), PIN('H', 1), PIN('H', 2), PRR1(1)},
    {0x130, 54, PIN('J', 0), PIN('J', 1), PIN('J', 2), PRR1(2)},
};

static const chip_t m2560 = {
    .port_bits = {0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x3F, 0xFF, 0x00, 0xFF, 0xFF, 0xFF},
    .timers = m2560_timers,
    .usarts = m2560_usarts,
    .usart_count = COUNT_OF(m2560_usarts),
    .adc = {.vector = 29,
            .channel_count = 16,
            .pins = {WHOLE_PORT('F'), WHOLE_PORT('K')},
            .differential = true,
            .trigger_vectors = {0, 28, 1, 21, 23, 18, 20, 16},
            .power = PRR0(0)},
    .externals = {8,
                  {PIN('D', 0), PIN('D', 1), PIN('D', 2), PIN('D', 3), PIN('E', 4), PIN('E', 5),
                   PIN('E', 6), PIN('E', 7)},
                  .asynchronous = 0x0F},
    .pin_changes = {9,
                    3,
                    {{WHOLE_PORT('B')},
                     {PIN('E', 0), PIN('J', 0), PIN('J', 1), PIN('J', 2), PIN('J', 3), PIN('J', 4),
                      PIN('J', 5), PIN('J', 6)},
                     {WHOLE_PORT('K')}}},
    .spi = {24, PIN('B', 0), PIN('B', 1), PIN('B', 2), PIN('B', 3), PRR0(2)},
    .twi = {39, PIN('D', 1), PIN('D', 0), PRR0(7)},
    .comparator = {28, PIN('E', 2), PIN('E', 3)},
    .watchdog_vector = 12,
    .eeprom_vector = 30,
    .currents = &atmega2560_currents,
};

// One name stands for all that simavr gives the same core.
static const struct {
    const char *name;
    const chip_t *family;
    size_t timer_count; // the 1284's smaller relatives lack Timer3
} chips[] = {
    {"atmega48", &m328, 3},    {"atmega88", &m328, 3},    {"atmega168", &m328, 3},
    {"atmega328", &m328, 3},   {"atmega164p", &m1284, 3}, {"atmega324p", &m1284, 3},
    {"atmega324a", &m1284, 3}, {"atmega644", &m1284, 3},  {"atmega1284", &m1284, 4},
    {"atmega1280", &m2560, 6}, {"atmega2560", &m2560, 6},
};

const chip_t *chip_find(arena_t *arena, const char *name)
{
    const avr_kind_t *kind = simavr_find_kind(name);
    for (size_t i = 0; kind && i < COUNT_OF(chips); i++) {
        if (simavr_find_kind(chips[i].name) == kind) {
            chip_t *chip = ARENA_NEW(arena, chip_t);
            *chip = *chips[i].family;
            chip->timer_count = chips[i].timer_count;
            return chip;
        }
    }
    return NULL;
}
