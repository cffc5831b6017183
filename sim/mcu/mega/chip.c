#include "sim/mcu/mega/chip.h"

#include "models/units.h"
#include "sim/mcu/core/simavr.h"

#define PRR0 0x64
#define PRR1 0x65

// ATmega48, 88, 168 and 328

static const port_layout_t m328_ports[] = {
    {'B', 0x23, 0xFF},
    {'C', 0x26, 0x7F},
    {'D', 0x29, 0xFF},
};

static const timer_layout_t m328_timers[] = {
    {.address = 0x44,
     .first_vector = 14,
     .compare_count = 2,
     .compare_pins = {PIN('D', 6), PIN('D', 5)},
     .clock_pin = PIN('D', 4),
     .capture_pin = MCU_NO_PIN,
     .power = {PRR0, 1 << 5}},
    {.wide = true,
     .address = 0x80,
     .first_vector = 10,
     .compare_count = 2,
     .compare_pins = {PIN('B', 1), PIN('B', 2)},
     .clock_pin = PIN('D', 5),
     .capture_pin = PIN('B', 0),
     .power = {PRR0, 1 << 3}},
    {.own_prescaler = true,
     .address = 0xB0,
     .first_vector = 7,
     .compare_count = 2,
     .compare_pins = {PIN('B', 3), PIN('D', 3)},
     .clock_pin = MCU_NO_PIN,
     .capture_pin = MCU_NO_PIN,
     .power = {PRR0, 1 << 6}},
};

static const usart_layout_t m328_usarts[] = {
    {0xC0, 18, PIN('D', 0), PIN('D', 1), PIN('D', 4), {PRR0, 1 << 1}},
};

static const adc_layout_t m328_adc = {
    .vector = 21,
    .channel_count = 8,
    .pins = {PIN('C', 0), PIN('C', 1), PIN('C', 2), PIN('C', 3), PIN('C', 4), PIN('C', 5),
             PIN_ANALOG_ONLY(6), PIN_ANALOG_ONLY(7)},
    .trigger_vectors = {0, 23, 1, 14, 16, 12, 13, 10},
    .power = {PRR0, 1 << 0},
};

static const singles_layout_t m328_singles = {
    .externals = {2, {PIN('D', 2), PIN('D', 3)}, .asynchronous = 0x00},
    .pin_changes = {3,
                    3,
                    {{WHOLE_PORT('B')},
                     {PIN('C', 0), PIN('C', 1), PIN('C', 2), PIN('C', 3), PIN('C', 4), PIN('C', 5),
                      PIN('C', 6), MCU_NO_PIN},
                     {WHOLE_PORT('D')}}},
    .spi = {17, PIN('B', 2), PIN('B', 5), PIN('B', 3), PIN('B', 4), {PRR0, 1 << 2}},
    .twi = {24, PIN('C', 4), PIN('C', 5), {PRR0, 1 << 7}},
    .comparator = {23, PIN('D', 6), PIN('D', 7)},
    .watchdog_vector = 6,
    .eeprom_vector = 22,
};

static const chip_t m328 = {
    .ports = m328_ports,
    .port_count = COUNT_OF(m328_ports),
    .timers = m328_timers,
    .timer_count = COUNT_OF(m328_timers),
    .usarts = m328_usarts,
    .usart_count = COUNT_OF(m328_usarts),
    .adc = &m328_adc,
    .singles = &m328_singles,
    .currents = &atmega328p_currents,
    .has_bods = true,
};

// ATmega164, 324, 644 and 1284

static const port_layout_t m1284_ports[] = {
    {'A', 0x20, 0xFF},
    {'B', 0x23, 0xFF},
    {'C', 0x26, 0xFF},
    {'D', 0x29, 0xFF},
};

static const timer_layout_t m1284_timers[] = {
    {.address = 0x44,
     .first_vector = 16,
     .compare_count = 2,
     .compare_pins = {PIN('B', 3), PIN('B', 4)},
     .clock_pin = PIN('B', 0),
     .capture_pin = MCU_NO_PIN,
     .power = {PRR0, 1 << 5}},
    {.wide = true,
     .address = 0x80,
     .first_vector = 12,
     .compare_count = 2,
     .compare_pins = {PIN('D', 5), PIN('D', 4)},
     .clock_pin = PIN('B', 1),
     .capture_pin = PIN('D', 6),
     .power = {PRR0, 1 << 3}},
    {.own_prescaler = true,
     .address = 0xB0,
     .first_vector = 9,
     .compare_count = 2,
     .compare_pins = {PIN('D', 7), PIN('D', 6)},
     .clock_pin = MCU_NO_PIN,
     .capture_pin = MCU_NO_PIN,
     .power = {PRR0, 1 << 6}},
    {.wide = true,
     .address = 0x90,
     .first_vector = 31,
     .compare_count = 2,
     .compare_pins = {PIN('B', 6), PIN('B', 7)},
     .clock_pin = PIN('D', 0),
     .capture_pin = PIN('B', 5),
     .power = {PRR1, 1 << 0}},
};

static const usart_layout_t m1284_usarts[] = {
    {0xC0, 20, PIN('D', 0), PIN('D', 1), PIN('B', 0), {PRR0, 1 << 1}},
    {0xC8, 28, PIN('D', 2), PIN('D', 3), PIN('D', 4), {PRR0, 1 << 4}},
};

static const adc_layout_t m1284_adc = {
    .vector = 24,
    .channel_count = 8,
    .pins = {WHOLE_PORT('A')},
    .differential = true,
    .trigger_vectors = {0, 23, 1, 16, 18, 14, 15, 12},
    .power = {PRR0, 1 << 0},
};

static const singles_layout_t m1284_singles = {
    .externals = {3, {PIN('D', 2), PIN('D', 3), PIN('B', 2)}, .asynchronous = 0x07},
    .pin_changes = {4,
                    4,
                    {{WHOLE_PORT('A')}, {WHOLE_PORT('B')}, {WHOLE_PORT('C')}, {WHOLE_PORT('D')}}},
    .spi = {19, PIN('B', 4), PIN('B', 7), PIN('B', 5), PIN('B', 6), {PRR0, 1 << 2}},
    .twi = {26, PIN('C', 1), PIN('C', 0), {PRR0, 1 << 7}},
    .comparator = {23, PIN('B', 2), PIN('B', 3)},
    .watchdog_vector = 8,
    .eeprom_vector = 25,
};

static const chip_t m1284 = {
    .ports = m1284_ports,
    .port_count = COUNT_OF(m1284_ports),
    .timers = m1284_timers,
    .timer_count = COUNT_OF(m1284_timers),
    .usarts = m1284_usarts,
    .usart_count = COUNT_OF(m1284_usarts),
    .adc = &m1284_adc,
    .singles = &m1284_singles,
    .currents = &atmega1284p_currents,
    .has_bods = true,
};

// The smaller ones lack Timer3.
static const chip_t m644 = {
    .ports = m1284_ports,
    .port_count = COUNT_OF(m1284_ports),
    .timers = m1284_timers,
    .timer_count = 3,
    .usarts = m1284_usarts,
    .usart_count = COUNT_OF(m1284_usarts),
    .adc = &m1284_adc,
    .singles = &m1284_singles,
    .currents = &atmega1284p_currents,
    .has_bods = true,
};

// ATmega1280 and 2560

static const port_layout_t m2560_ports[] = {
    {'A', 0x20, 0xFF},  {'B', 0x23, 0xFF},  {'C', 0x26, 0xFF},  {'D', 0x29, 0xFF},
    {'E', 0x2C, 0xFF},  {'F', 0x2F, 0xFF},  {'G', 0x32, 0x3F},  {'H', 0x100, 0xFF},
    {'J', 0x103, 0xFF}, {'K', 0x106, 0xFF}, {'L', 0x109, 0xFF},
};

static const timer_layout_t m2560_timers[] = {
    {.address = 0x44,
     .first_vector = 21,
     .compare_count = 2,
     .compare_pins = {PIN('B', 7), PIN('G', 5)},
     .clock_pin = PIN('D', 7),
     .capture_pin = MCU_NO_PIN,
     .power = {PRR0, 1 << 5}},
    {.wide = true,
     .address = 0x80,
     .first_vector = 16,
     .compare_count = 3,
     .compare_pins = {PIN('B', 5), PIN('B', 6), PIN('B', 7)},
     .clock_pin = PIN('D', 6),
     .capture_pin = PIN('D', 4),
     .power = {PRR0, 1 << 3}},
    {.own_prescaler = true,
     .address = 0xB0,
     .first_vector = 13,
     .compare_count = 2,
     .compare_pins = {PIN('B', 4), PIN('H', 6)},
     .clock_pin = MCU_NO_PIN,
     .capture_pin = MCU_NO_PIN,
     .power = {PRR0, 1 << 6}},
    {.wide = true,
     .address = 0x90,
     .first_vector = 31,
     .compare_count = 3,
     .compare_pins = {PIN('E', 3), PIN('E', 4), PIN('E', 5)},
     .clock_pin = PIN('E', 6),
     .capture_pin = PIN('E', 7),
     .power = {PRR1, 1 << 3}},
    {.wide = true,
     .address = 0xA0,
     .first_vector = 41,
     .compare_count = 3,
     .compare_pins = {PIN('H', 3), PIN('H', 4), PIN('H', 5)},
     .clock_pin = PIN('H', 7),
     .capture_pin = PIN('L', 0),
     .power = {PRR1, 1 << 4}},
    {.wide = true,
     .address = 0x120,
     .first_vector = 46,
     .compare_count = 3,
     .compare_pins = {PIN('L', 3), PIN('L', 4), PIN('L', 5)},
     .clock_pin = PIN('L', 2),
     .capture_pin = PIN('L', 1),
     .power = {PRR1, 1 << 5}},
};

static const usart_layout_t m2560_usarts[] = {
    {0xC0, 25, PIN('E', 0), PIN('E', 1), PIN('E', 2), {PRR0, 1 << 1}},
    {0xC8, 36, PIN('D', 2), PIN('D', 3), PIN('D', 5), {PRR1, 1 << 0}},
    {0xD0, 51, PIN('H', 0), PIN('H', 1), PIN('H', 2), {PRR1, 1 << 1}},
    {0x130, 54, PIN('J', 0), PIN('J', 1), PIN('J', 2), {PRR1, 1 << 2}},
};

static const adc_layout_t m2560_adc = {
    .vector = 29,
    .channel_count = 16,
    .pins = {WHOLE_PORT('F'), WHOLE_PORT('K')},
    .differential = true,
    .trigger_vectors = {0, 28, 1, 21, 23, 18, 20, 16},
    .power = {PRR0, 1 << 0},
};

static const singles_layout_t m2560_singles = {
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
    .spi = {24, PIN('B', 0), PIN('B', 1), PIN('B', 2), PIN('B', 3), {PRR0, 1 << 2}},
    .twi = {39, PIN('D', 1), PIN('D', 0), {PRR0, 1 << 7}},
    .comparator = {28, PIN('E', 2), PIN('E', 3)},
    .watchdog_vector = 12,
    .eeprom_vector = 30,
};

static const chip_t m2560 = {
    .ports = m2560_ports,
    .port_count = COUNT_OF(m2560_ports),
    .timers = m2560_timers,
    .timer_count = COUNT_OF(m2560_timers),
    .usarts = m2560_usarts,
    .usart_count = COUNT_OF(m2560_usarts),
    .adc = &m2560_adc,
    .singles = &m2560_singles,
    .currents = &atmega2560_currents,
};

// One name stands for all that simavr gives the same core.
static const struct {
    const char *name;
    const chip_t *chip;
} chips[] = {
    {"atmega48", &m328},    {"atmega88", &m328},    {"atmega168", &m328},   {"atmega328", &m328},
    {"atmega164p", &m644},  {"atmega324p", &m644},  {"atmega324a", &m644},  {"atmega644", &m644},
    {"atmega1284", &m1284}, {"atmega1280", &m2560}, {"atmega2560", &m2560},
};

const chip_t *chip_find(const char *name)
{
    const avr_kind_t *kind = simavr_find_kind(name);
    for (size_t i = 0; kind && i < COUNT_OF(chips); i++) {
        if (simavr_find_kind(chips[i].name) == kind) {
            return chips[i].chip;
        }
    }
    return NULL;
}
